"""pgr_mergedEdges, and its column kind."""

import pytest

from pg_contraction import merge
from support.calls import EDGES
from support.graphs import town
from support.load import chain


@pytest.mark.parametrize("directed", [True, False])
def test_sql_gives_the_engines_rows(db, directed):
    edges = town(130)
    db.load(edges)
    rows = db.rows("SELECT * FROM pgr_mergedEdges(%s, %s, forbidden => '{5,6}')", EDGES, directed)
    assert rows == list(merge(edges, directed, [5, 6]))


@pytest.mark.parametrize(
    ("kinds", "lengths"),
    [
        ("'a', 'a', '', NULL, NULL", [1, 2, 2]),
        ("1.0, 1.00, 2, 2.0, NULL", [1, 2, 2]),
        ("0::float8, '-0', 'NaN', 'NaN', 1", [1, 2, 2]),
        ("'1 day'::interval, '24 hours', '1 day', '1 s', '1 s'", [2, 3]),
        ("'a'::bpchar, 'a  ', 'é%s', 'é%s', 'é%s'", [2, 3]),
        ("'[1,2]'::int4range, '[1,3)', 'empty', 'empty', NULL", [1, 2, 2]),
        ("'{\"a\": 1}'::jsonb, '{\"a\": 1.0}', 'null', NULL, NULL", [1, 2, 2]),
        ("'ok'::mood, 'ok', 'ok', 'sad', 'sad'", [2, 3]),
        ("ROW(1, 'a'::text), ROW(1, 'a'::text), ROW(1, 'b'::text), ROW(2, 'b'::text), ROW(2, 'b'::text)", [1, 2, 2]),
        ("NULL::numeric, NULL, NULL, NULL, NULL", [5]),
    ],
)  # fmt: skip
def test_kinds_of_any_type_are_compared_by_equality(db, kinds, lengths):
    db.execute("CREATE TYPE mood AS ENUM ('ok', 'sad')")
    edges_sql = f"SELECT *, (ARRAY[{kinds}])[id] AS kind FROM ({chain(5)}) e"
    call = "SELECT cardinality(path_edges) FROM pgr_mergedEdges(%s) ORDER BY 1"
    assert db.rows(call, edges_sql) == [(length,) for length in lengths]


def test_kinds_hold_across_batches(db):
    edges_sql = f"SELECT *, round(id / 40000, (id % 3)::int) AS kind FROM ({chain(60_000)}) e"
    assert db.rows("SELECT cost FROM pgr_mergedEdges(%s)", edges_sql) == [(39_999,), (20_001,)]


def test_a_kind_without_equality_is_an_error(db):
    error = db.failure("SELECT pgr_mergedEdges('SELECT *, ''{}''::json AS kind FROM edges')")
    assert (error.sqlstate, "json" in error.message_primary) == ("42883", True)
