"""pgr_chLoads and pgr_chEquilibrium."""

import pytest

from pg_contraction import contraction_hierarchy
from support.calls import CREATE, LIVE
from support.graphs import town
from support.load import grid
from support.loads import BRAESS, BRAESS_CAPACITIES, total_cost

TRIPS = "SELECT 1 AS source, 4 AS target, 6 AS trips"


@pytest.fixture
def braess(db):
    db.load(BRAESS)
    db.load(BRAESS_CAPACITIES, "given")
    db.execute(f"""{LIVE}; CREATE VIEW capacities (id, capacity, reverse_capacity, alpha, beta)
        AS TABLE given""")
    db.notices.clear()
    return db


@pytest.mark.filterwarnings("ignore:.*no route")
def test_sql_has_the_rows_of_python(db):
    edges = town(100)
    trips = [(a, b, a % 7 / 3) for a in range(0, 10_000, 97) for b in range(5, 10_000, 61)]
    db.load(edges)
    db.load([(0, a, b, amount, 0) for a, b, amount in trips], "given")
    db.execute(LIVE)
    hierarchy = contraction_hierarchy(edges, customizable=True)
    query = "SELECT source, target, cost AS trips FROM given"
    assert db.rows("SELECT * FROM pgr_chLoads('h', %s)", query) == list(hierarchy.loads(trips))
    found = db.rows("SELECT * FROM pgr_chLoads('h', %s::int8[], ARRAY[7, 7, 9])", [*range(300)])
    assert found == list(hierarchy.loads(starts=range(300), ends=[7, 9]))
    found = db.rows(
        "SELECT * FROM pgr_chEquilibrium('h', %s, 'SELECT id, 300 capacity FROM edges', 0.01)",
        query,
    )
    assert found == list(hierarchy.equilibrium(trips, [(e[0], 300) for e in edges], 0.01))


def test_braess_paradox_in_a_read_only_transaction(braess):
    braess.execute("BEGIN READ ONLY")
    call = "SELECT e.* FROM pgr_chWith('h', %s) h, pgr_chEquilibrium(h, %s, 'TABLE capacities', 1e-9) e"
    costs = [braess.rows(call, closed, TRIPS) for closed in ("SELECT 5 id, -1 AS cost", "")]
    assert [total_cost(rows) / 6 for rows in costs] == pytest.approx([83, 92])
    assert [notice[:10] for notice in braess.notices] == ["The gap is"] * 2
    assert braess.value("SELECT agg_cost FROM pgr_chDijkstraCost('h', 1, 4)") == pytest.approx(10)


def test_an_equilibrium_is_a_changes_sql(braess):
    call = f"SELECT edge AS id, * FROM pgr_chEquilibrium('h', '{TRIPS}', 'TABLE capacities', 1e-9)"
    assert braess.value("SELECT pgr_chUpdate('h', %s)", call) == 5
    assert braess.value("SELECT agg_cost FROM pgr_chDijkstraCost('h', 1, 4)") == pytest.approx(92)


def test_too_few_iterations_give_a_warning(braess):
    levels = []
    braess.add_notice_handler(lambda notice: levels.append(notice.severity))
    braess.rows("SELECT pgr_chEquilibrium('h', %s, 'TABLE capacities', max_iterations => 1)", TRIPS)
    # All six take the new road, for 136, where 110 is the least.
    assert braess.notices == ["The gap is 0.191 after 1 iteration, and so above 0.0001"]
    assert levels == ["WARNING"]


def test_points_and_the_trips_without_a_route(db):
    db.execute(CREATE)
    trips = "SELECT * FROM (VALUES (-1, 7, 2), (1, 2, 1), (99, 1, 1.5), (1, 2, 1)) v (source, target, trips)"
    call = "SELECT l.* FROM pgr_chWith('h', '', 'SELECT 6 edge_id, 0.9 fraction') h, pgr_chLoads(h, %s) l"
    assert db.rows(call, trips) == [(6, 2, 0), (7, 2, 0)]
    assert db.notices == ["3.5 trips have no route, in 2 pairs. The largest is 2 from 1 to 2"]


def test_null_and_nothing_give_no_rows(braess):
    for call in (
        "pgr_chLoads('h', NULL)",
        "pgr_chLoads('h', NULL, ARRAY[1])",
        "pgr_chLoads('h', '{}', ARRAY[1])",
        "pgr_chLoads('h', ARRAY[1], '{}')",
        "pgr_chLoads('h', 'TABLE edges LIMIT 0')",
        "pgr_chEquilibrium('h', 'TABLE edges', NULL)",
    ):
        assert braess.rows(f"SELECT * FROM {call}") == []
    free = braess.rows(
        "SELECT * FROM pgr_chEquilibrium('h', 'TABLE edges LIMIT 0', 'TABLE capacities')"
    )
    assert free == [(edge[0], 0, 0, *edge[3:]) for edge in BRAESS]


@pytest.mark.parametrize(
    ("trips", "capacities", "sqlstate"),
    [
        ("SELECT 1 AS source", "TABLE capacities", "42703"),
        ("SELECT 1 AS source, 4 AS target, NULL::int AS trips", "TABLE capacities", "22004"),
        ("SELECT 1 AS source, 4 AS target, -1 AS trips", "TABLE capacities", "22023"),
        (TRIPS, "SELECT 1 id", "42703"),
        (TRIPS, "SELECT 1 id, NULL::int capacity", "22004"),
        (TRIPS, "SELECT 1 id, 0 capacity", "22023"),
        (TRIPS, "SELECT 9 id, 1 capacity", "22023"),
    ],
)
def test_bad_input(braess, trips, capacities, sqlstate):
    assert (
        braess.failure("SELECT pgr_chEquilibrium('h', %s, %s)", trips, capacities).sqlstate
        == sqlstate
    )


def test_null_is_a_default_and_a_closed_way_needs_no_capacity(braess):
    given = "SELECT 5 id, 6 capacity, -1 reverse_capacity, NULL::real alpha"
    rows = braess.rows(
        "SELECT cost FROM pgr_chEquilibrium('h', %s, %s) WHERE edge = 5", TRIPS, given
    )
    assert rows == [(11.5,)]


def test_a_plain_hierarchy_is_refused(db):
    db.execute(CREATE)
    error = db.failure("SELECT pgr_chEquilibrium('h', 'TABLE edges', 'SELECT 1 id, 1 capacity')")
    assert (error.sqlstate, error.message_primary) == ("55000", 'Hierarchy "h" is not customizable')


def test_max_memory_and_a_timeout_stop_an_equilibrium(db):
    db.execute(f"""CREATE TABLE big AS {grid(150)}; UPDATE big SET id = 2 * id + (target > source + 1)::int;
        SELECT pgr_chCreate('h', 'TABLE big', customizable => true)""")
    call = """SELECT pgr_chEquilibrium('h', 'SELECT id source, 22499 - id target FROM big WHERE id < 500',
        'SELECT id, 1 capacity FROM big', 0)"""
    db.execute("SET statement_timeout = '1s'")
    assert db.failure(call).sqlstate == "57014"
    db.execute("RESET statement_timeout; SET pg_contraction.max_memory = '8MB'")
    assert db.failure(call).sqlstate == "53400"
