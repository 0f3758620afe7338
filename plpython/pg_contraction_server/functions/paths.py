"""pgr_chDijkstra."""

from pg_contraction.engine.routing import PathRows
from pg_contraction_server.postgres import arrays
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.postgres.shared_ends import pack_by_start, pack_one_path
from pg_contraction_server.session.queries import query_with_pairs


def paths(name: str, starts: bytes, ends: bytes, details: bool) -> Work:
    query, pairs = query_with_pairs(name, starts, ends)
    if details:
        query.check_details(query.receiver)
    is_one_pair = len(starts) == len(ends) == 8
    for batch in query.batches(PathRows(query, pairs, details=details)):
        if is_one_pair:
            yield pack_one_path(batch, starts, ends)
            continue
        is_first_path = arrays.numbers(batch["seq"])[-1] == arrays.numbers(batch["path_seq"])[-1]
        yield from pack_by_start(batch, ("seq",) if is_first_path else ())
