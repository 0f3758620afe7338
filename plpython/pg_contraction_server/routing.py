"""The functions that route on a stored hierarchy."""

import math

from pg_contraction.engine.routing import Pairs
from pg_contraction.engine.runtime import Job
from pg_contraction.errors import InputError, LimitError
from pg_contraction_server import arrays
from pg_contraction_server.replies import Work
from pg_contraction_server.routers import router_for
from pg_contraction_server.settings import Reporter, Settings

# Combinations travel from `read_pairs` to `route` as one row.
MOST_COMBINATIONS = 10_000_000
# One pair needs less memory than the hierarchy, and less time than reading the settings.
ONE_PAIR = Job(progress=Reporter(False))


def one_cost(name: str, start: int, end: int) -> Work:
    """Without the columns and arrays of `route`, which take longer than the search."""
    total = router_for(name).cost(start, end, ONE_PAIR)
    yield [total] if total < math.inf else []


def route(name: str, starts: bytes, ends: bytes, is_product: bool, with_paths: bool) -> Work:
    if is_product:
        starts, ends = arrays.ids(starts, "of starts"), arrays.ids(ends, "of ends")
    if len(starts) % 8 or len(ends) % 8 or not (is_product or len(starts) == len(ends)):
        raise InputError("The starts and ends are not lists of bigint")
    router = router_for(name)
    job = ONE_PAIR if len(starts) == len(ends) == 8 else Settings().job()
    pairs = Pairs(job, starts, ends, is_product)
    yield from map(arrays.pack, router.path_rows(pairs) if with_paths else router.cost_rows(pairs))


def read_pairs(combinations_sql: str) -> Work:
    from pg_contraction.edge_columns import SOURCE, TARGET
    from pg_contraction_server.reader import Reader
    from pg_contraction_server.user_query import resolve

    settings = Settings()
    job = settings.job()
    job.begin("reading combinations", 0)
    starts, ends = bytearray(), bytearray()
    query, wanted = resolve(combinations_sql), (SOURCE, TARGET)
    for batch in Reader(settings.schema, query, "Combinations SQL", wanted):
        starts += batch[SOURCE]
        ends += batch[TARGET]
        job.check_room(8 * len(starts))  # both lists, and their copies on the way
        if len(starts) > 8 * MOST_COMBINATIONS:
            raise LimitError(
                f"Combinations SQL gives more than {MOST_COMBINATIONS} rows",
                hint="Split it, or pass arrays of starts and ends.",
            )
    yield [bytes(starts), bytes(ends)]
