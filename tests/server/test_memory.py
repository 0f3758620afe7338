"""Limits, failed allocations and a long life."""

import resource

import pytest

from support.calls import EDGES, SMALL
from support.load import (
    ENDLESS,
    ENDLESS_LINES,
    NO_RULES,
    backend,
    chain,
    dense,
    exploding,
    private_megabytes,
)

# The calls take 32 MB. Python keeps their imports, and each arena in which one object survives.
# That is 3 to 16 MB, depending on its version and on the addresses and hashes of a run.
KEPT_MEGABYTES = 22
STOPS = "ARRAY(SELECT generate_series(1, 100000))"
GREEDY = {
    "endless": f"pgr_contraction('{ENDLESS}')",
    "endless by name": "pgr_chCreate('other', 'endless')",
    "endless combinations": f"pgr_chDijkstraCost('h', '{ENDLESS}')",
    "dense": f"pgr_contractionHierarchies('{dense(3000, 150_000)}')",
    "hub in a core": f"pgr_contractionHierarchies('SELECT 0 id, 0 source, unnest({STOPS}) target, 1 AS cost', {STOPS}, false)",
    "exploding": exploding(50_000),
    "matrix": f"pgr_chDijkstraCostMatrix('h', {STOPS})",
    "reach": f"pgr_chDrivingDistance('h', {STOPS}, 'Infinity')",
    "nearest": f"pgr_chNearest('h', {STOPS}, {STOPS}, 5000)",
    "via": "pgr_chDijkstraVia('h', ARRAY(SELECT 1 + g % 2 * 4999 FROM generate_series(1, 9999) g))",
    "endless points": f"pgr_chWithPoints('h', 'SELECT id edge_id, 0 fraction FROM ({ENDLESS}) e', 1, 2)",
    "points": f"pgr_chWithPointsCostMatrix('h', 'SELECT 1 edge_id, 0 fraction', {STOPS})",
    "measures": f"pgr_chDijkstraMeasure('h', {STOPS}, {STOPS})",
    "array": "pgr_chCostArray('h', ARRAY(SELECT generate_series(1, 5000)))",
    "route": "pgr_chRoute('h', ARRAY(SELECT 1 + g % 2 * 4999 FROM generate_series(1, 9999) g))",
    "reached edges": f"pgr_chReachedEdges('h', {STOPS}, 'Infinity')",
    "endless lines": f"pgr_linkedEdges('{ENDLESS_LINES}')",
    "endless places": f"pgr_chSnap('h', '{ENDLESS_LINES}')",
    "endless kinds": f"pgr_mergedEdges('SELECT *, repeat(id::text, 20) kind FROM ({ENDLESS}) e')",
    "endless changes": f"pgr_chUpdate('h', '{ENDLESS}')",
    "endless extras": f"pgr_chWith('h', '{ENDLESS}')",
    "endless restrictions": f"pgr_chCreate('x', 'TABLE edges', restrictions_sql => 'SELECT ARRAY[id, 1] path, cost FROM ({ENDLESS}) e')",
    "turns at a hub": f"pgr_chCreate('x', 'SELECT 0 id, 0 source, unnest({STOPS}) target, 1 AS cost', false, restrictions_sql => '{NO_RULES}')",
    "endless trips": f"pgr_chLoads('h', '{ENDLESS}')",
    "paths": f"pgr_chDijkstra('h', 1, {STOPS})",
}


def cap_address_space(db, megabytes):
    # From inside, since changing another account's limits takes a privilege that root may lack.
    size = backend(db).memory_info().vms + (megabytes << 20)
    db.execute(
        f"DO LANGUAGE plpython3u 'import resource; resource.setrlimit({resource.RLIMIT_AS}, ({size}, -1))'"
    )


@pytest.fixture
def db(db, shared_server):
    db.execute(f"SELECT pgr_chCreate('h', '{chain(5000)}'); {SMALL}")
    db.execute(f"PREPARE endless AS {ENDLESS}")
    return db


@pytest.mark.parametrize("call", GREEDY)
def test_the_limit_refuses_before_the_system_does(db, call):
    cap_address_space(db, 250)
    db.execute("SET pg_contraction.max_memory = '32MB'")
    before = private_megabytes(db)
    error = db.failure(f"SELECT count(*) FROM {GREEDY[call]}")
    assert error.sqlstate == "53400"
    assert "pg_contraction.max_memory" in error.message_primary
    assert private_megabytes(db) - before < KEPT_MEGABYTES
    assert db.value(SMALL) == 7


def test_what_python_held_returns_after_a_success(db):
    before = private_megabytes(db)
    kinds = f"SELECT *, repeat(id::text, 100) kind FROM ({chain(60_000)}) e"
    assert db.value(f"SELECT count(*) FROM pgr_mergedEdges('{kinds}')") == 60_000
    assert private_megabytes(db) - before < KEPT_MEGABYTES


@pytest.mark.parametrize("call", ["endless", "dense", "hub in a core"])
def test_a_failed_allocation_is_an_error(db, shared_server, call):
    for megabytes in 60, 35, 20, 10, 3:
        cap_address_space(db, megabytes)
        assert db.failure(f"SELECT count(*) FROM {GREEDY[call]}").sqlstate == "53200"
    assert db.value(SMALL) == 7
    assert b"terminated by signal" not in shared_server.log.read_bytes()


def test_a_hundred_thousand_calls_leave_memory_flat(db):
    calls = [
        *["SELECT * FROM pgr_chDijkstraCost('h', 1, 1 + 7 * 9)"] * 80,
        *["SELECT * FROM pgr_chDijkstra('h', 1, 9) LIMIT 1"] * 10,
        "SELECT * FROM pgr_chDijkstraCostMatrix('h', ARRAY[1, 2, 3])",
        "SELECT * FROM pgr_chDijkstra('h', 'SELECT 1 source, 5 target')",
        SMALL,
        "SELECT * FROM pgr_chRoute('h', 1, 9), pgr_chReachedEdges('h', 9, 2)",
        "SELECT * FROM pgr_chDrivingDistance('h', 9, 2), pgr_chNearest('h', 1, ARRAY[5, 6]), pgr_chCostArray('h', '{1,2}')",
        "SELECT * FROM pgr_chWithPoints('h', 'SELECT 3 edge_id, 0.5 fraction', -1, 9)",
        f"SELECT * FROM pgr_contractionHierarchies('{EDGES}') LIMIT 1",
    ]
    failing = [
        *["SELECT * FROM pgr_chDijkstra('h', ARRAY[1, NULL], 2)"] * 3,
        "SELECT * FROM pgr_chDijkstra('nothing', 1, 2)",
        "SELECT * FROM pgr_contraction('SELECT *, 1 / (id - 3) FROM edges')",
        "SELECT * FROM pgr_contraction('TABLE nothing')",
    ]
    sizes = []
    for _ in range(1000):
        db.execute(";".join(calls))
        for call in failing:
            db.failure(call)
        sizes.append(private_megabytes(db))
    assert sizes[-1] - sizes[100] < 1.5
