"""pgr_chMatch."""

from itertools import chain

from pg_contraction.engine.matching import match_traces
from pg_contraction_server.postgres import arrays, planning, spi
from pg_contraction_server.postgres.replies import Work
from pg_contraction_server.reading.fixes import read_fixes
from pg_contraction_server.session.queries import SqlQuery


@planning.many_replies
def match(name: str, fixes_sql: str, accuracy: float) -> Work:
    query = SqlQuery(name)
    query.job.begin("reading fixes", 0)
    fixes = read_fixes(spi.own_schema(), fixes_sql, query.job)
    # The user's SQL runs inside `batches`, so no question of its own can change this one's costs.
    results = chain.from_iterable(match_traces(query, fixes, accuracy, query.receiver))
    yield from map(arrays.pack, query.batches(results))
