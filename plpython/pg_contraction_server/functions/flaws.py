"""pgr_chFlaws."""

from pg_contraction.engine.flaws import KINDS, find_flaws
from pg_contraction_server.postgres import arrays
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.session.queries import SqlQuery


def flaws(name: str, max_gap: float) -> Work:
    query = SqlQuery(name)
    for batch in query.batches(find_flaws(query, max_gap, query.receiver)):
        for row in arrays.each_row(batch):
            yield row | {"flaw": KINDS[row["flaw"]]}
