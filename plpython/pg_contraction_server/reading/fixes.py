"""Reads a Fixes SQL trace by trace, in whatever order its rows come."""

import math
import struct
from collections.abc import Iterator

from pg_contraction.engine.geometry import read_places
from pg_contraction.engine.matching import Fixes
from pg_contraction.engine.runtime import Job
from pg_contraction.shared.edge_columns import GEOM, Field, null_in_row
from pg_contraction.shared.side_columns import ACCURACY, FIX_FIELDS, TIME, TRACE_ID
from pg_contraction_server.reading.reader import Batch, Reader
from pg_contraction_server.reading.user_query import resolve

ROLE = "Fixes SQL"
SEQ, NULL_KEY = Field("seq", "int8"), Field("null_key", "int8")
KEYS = TRACE_ID, TIME


def read_fixes(schema: str, sql: str, job: Job) -> Iterator[Fixes]:
    """Gives batches in order. The server sorts the rows, since it can do that on disk."""
    given = Reader(schema, resolve(sql), ROLE, FIX_FIELDS)
    for batch in Reader(schema, _sorted(given), ROLE, (GEOM, TRACE_ID, ACCURACY, SEQ, NULL_KEY)):
        yield _as_fixes(batch, job)
    given.close()


def _sorted(given: Reader) -> str:
    """Returns the query for that order. A row with a NULL among the KEYS comes first of all."""
    source, values = given.whole_source()
    trace, time = (values.get(key, "1::pg_catalog.int8") for key in KEYS)
    accuracy = f", {values[ACCURACY]} AS accuracy" if ACCURACY in values else ""
    return (
        f"SELECT CASE WHEN {trace} IS NULL THEN 1 WHEN {time} IS NULL THEN 2 ELSE 0 END"
        f" AS null_key, COALESCE({trace}, 0) AS trace_id, ordinality AS seq,"
        f" {values[GEOM]} AS geom{accuracy} FROM {source} ORDER BY 1 DESC, 2, {time}, 3"
    )


def _as_fixes(batch: Batch, job: Job) -> Fixes:
    seqs = memoryview(batch[SEQ]).cast("q")
    if null_key := memoryview(batch[NULL_KEY]).cast("q")[0]:
        raise null_in_row(KEYS[null_key - 1], seqs[0], None)
    places = read_places(batch[GEOM], lambda row: f"fix {seqs[row]}", job)
    accuracies = batch.get(ACCURACY) or struct.pack("=d", math.nan) * len(seqs)
    return Fixes(*(memoryview(one) for one in (batch[TRACE_ID], batch[SEQ], places, accuracies)))
