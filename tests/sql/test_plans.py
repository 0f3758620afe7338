"""No plan changes an answer, or runs a question again."""

import json
import re

import pytest

from support.calls import COST, CREATE, EDGES, LINES, READING_CALLS, WRITING_CALLS
from support.load import chain

JOINS = ["nestloop", "hashjoin", "mergejoin"]
PAIRS = "'SELECT source, target FROM edges WHERE (SELECT nextval(''runs'')) > 0'"
POINTS = "'SELECT 6 AS edge_id, 0.5 AS fraction WHERE nextval(''runs'') > 0'"
PLACES = "'SELECT 1 AS id, ''POINT(1 1)'' AS geom WHERE nextval(''runs'') > 0'"
LINE = PLACES.replace("POINT(1 1)", "LINESTRING(0 0, 1 1)")
CAPACITIES = "'SELECT 6 AS id, 2 AS capacity WHERE nextval(''runs'') > 0'"
SOME = "ARRAY[1, 5, 17]"
# Each has start_vid and agg_cost. With it goes how often it counts a run of a user's SQL.
QUESTIONS = {
    "pgr_chDijkstra('h', 1, 17)": 0,
    f"pgr_chDijkstra('h', {SOME}, {SOME})": 0,
    f"pgr_chDijkstra('h', {PAIRS})": 1,
    "pgr_chDijkstraCost('h', 1, 17)": 0,
    f"pgr_chDijkstraCost('h', 1, {SOME})": 0,
    f"pgr_chDijkstraCost('h', {PAIRS})": 1,
    "pgr_chDijkstraMeasure('h', 1, 17)": 0,
    f"pgr_chDijkstraMeasure('h', {SOME}, 7)": 0,
    f"pgr_chDijkstraCostMatrix('h', {SOME})": 0,
    f"pgr_chDijkstraVia('h', {SOME})": 0,
    "pgr_chDrivingDistance('h', 1, 5)": 0,
    f"pgr_chDrivingDistance('h', {SOME}, 5)": 0,
    f"pgr_chNearest('h', 1, {SOME}, 2)": 0,
    f"pgr_chNearest('h', {SOME}, {SOME}, 2)": 0,
    f"pgr_chDrivingDistance(pgr_chWith('h', '', {POINTS}), -1, 5)": 1,
    f"pgr_chWithPoints('h', {POINTS}, -1, 17)": 1,
    f"pgr_chWithPoints('h', {POINTS}, {PAIRS})": 2,
    f"pgr_chWithPointsCost('h', {POINTS}, -1, {SOME})": 1,
    f"pgr_chWithPointsMeasure('h', {POINTS}, -1, 17)": 1,
    f"pgr_chWithPointsCostMatrix('h', {POINTS}, ARRAY[-1, 1, 17])": 1,
    "pgr_chRoute('h', 'POINT(1 1)'::bytea, 'POINT(3 3)') AS r (start_vid)": 0,
    f"pgr_chRoute('h', {SOME}) AS r (start_vid)": 0,
    "pgr_chReachedEdges('h', 1, 5) AS r (start_vid, edge, agg_cost)": 0,
    f"pgr_chSnap('h', {PLACES}) AS r (start_vid, edge, agg_cost)": 1,
    "(SELECT edges[1], distance FROM pgr_chFlaws('h')) AS r (start_vid, agg_cost)": 0,
    f"pgr_chLoads('h', {SOME}, ARRAY[1, 17]) AS r (start_vid, agg_cost)": 0,
    f"pgr_chLoads('h', {PAIRS}) AS r (start_vid, agg_cost)": 1,
    f"pgr_chEquilibrium('h', {PAIRS}, {CAPACITIES}) AS r (start_vid, agg_cost)": 2,
    "pgr_chAlternatives('h', 7, 16) AS r (start_vid)": 0,
    f"pgr_chMatch('h', {PLACES}) AS r (start_vid, agg_cost)": 1,
    f"pgr_linkedEdges({LINE}) AS r (start_vid, agg_cost)": 1,
}


@pytest.fixture
def user(db, role):
    """A policy counts each read of the hierarchy's table in `reads`."""
    user = role()
    db.execute(f"""
        SELECT pgr_chCreate('h', '{LINES}', true, 'id', true, geometry => 'wkt');
        CREATE SEQUENCE runs; CREATE SEQUENCE reads;
        GRANT ALL ON h, runs, reads TO PUBLIC; ALTER TABLE h ENABLE ROW LEVEL SECURITY;
        CREATE POLICY counted ON h USING (part <> 0 OR nextval('reads') > 0)""")
    user.execute("SELECT pgr_chDijkstra('h', 1, 2)")
    return user


def counted(user, statement):
    """Its rows, the runs of users' SQL, and the reads of the hierarchy."""
    counters = "SELECT nextval('runs'), nextval('reads')"
    before, rows, after = user.rows(counters)[0], user.rows(statement), user.rows(counters)[0]
    return rows, after[0] - before[0] - 1, after[1] - before[1] - 1


@pytest.mark.parametrize("method", JOINS)
def test_a_question_runs_once_in_any_join(user, method):
    others = [name for name in [*JOINS, "material", "memoize"] if name != method]
    user.execute("SET jit = off;" + "".join(f"SET enable_{name} = off;" for name in others))
    for call, runs in QUESTIONS.items():
        alone = user.rows(f"SELECT start_vid, agg_cost FROM {call} WHERE agg_cost BETWEEN 0 AND 9")
        joined = f"""
            SELECT start_vid, agg_cost FROM generate_series(-1, 20) g
            LEFT JOIN {call} ON start_vid = g AND agg_cost BETWEEN 0 AND 9"""
        rows, *counts = counted(user, joined)
        assert sorted(row for row in rows if row[0] is not None) == sorted(alone) != []
        assert counts == [runs, call.count("('h'") + call.count("pgr_chWith(")], call


def test_random_combinations_keep_their_number(user):
    user.execute("SET enable_hashjoin = off; SET enable_mergejoin = off; SET enable_material = off")
    trips = "SELECT source, target FROM edges WHERE cost > 0 ORDER BY random() LIMIT 5"
    query = f"""SELECT count(end_vid) FROM edges LEFT JOIN pgr_chDijkstraCost('h', '{trips}')
        ON (start_vid, end_vid) = (source, target)"""
    assert {user.value(query) for _ in range(20)} == {5}


def test_planning_runs_nothing(user):
    array = f"pgr_chCostArray('h', {SOME})"
    statements = [f"SELECT FROM {call}, edges WHERE id = start_vid" for call in QUESTIONS] + [
        f"SELECT unnest({array})",
        f"SELECT FROM edges WHERE id::text = pgr_chWith('h', '', {POINTS})",
        f"SELECT FROM edges WHERE cost < ({array})[1][2]",
        f"SELECT FROM edges WHERE cost = ANY (pgr_chCostArray('h', {SOME}, {SOME}))",
        f"SELECT FROM pgr_contraction({PAIRS})",
    ]
    for statement in statements:
        assert counted(user, f"EXPLAIN {statement}")[1:] == (0, 0), statement


def test_a_matrix_fails_as_itself_wherever_it_stands(db):
    assert db.failure("SELECT unnest(pgr_chCostArray('nosuch', ARRAY[1, 2]))").sqlstate == "42P01"
    db.execute(f"SELECT pgr_chCreate('h', '{chain(10_000)}'); SET statement_timeout = '50ms'")
    large = f"pgr_chCostArray('h', ARRAY{list(range(1, 4000))})"
    assert db.failure(f"SELECT FROM edges WHERE cost < ({large})[1][2]").sqlstate == "57014"


def test_a_matrix_sees_its_statements_snapshot(db):
    db.execute(f"SELECT pgr_chCreate('h', '{EDGES}', customizable => true)")
    array = "pgr_chCostArray('h', ARRAY[1, 17])"
    assert db.rows(f"SELECT pgr_chUpdate('h', 'SELECT 6 id, 11 AS cost'), ({array})[1][2]") == [
        (1, 5)
    ]


@pytest.mark.parametrize(
    ("call", "rows"),
    [
        ("pgr_chDijkstraCost('h', 1, 17)", 1),
        ("pgr_chDijkstraMeasure('h', 1, 17)", 1),
        ("pgr_chRoute('h', 1, 17)", 1),
        (f"pgr_chWithPointsCost('h', {POINTS}, 1, 17)", 1),
        (f"pgr_chNearest('h', 1, {SOME}, 3)", 3),
        ("pgr_chDijkstra('h', 1, 17)", 300),
        ("pgr_chDijkstra('h', (SELECT 1), 17)", 300),
        ("pgr_chDrivingDistance('h', 1, 5)", 1000),
        (f"pgr_chDijkstraCostMatrix('h', {SOME})", 1000),
    ],
)
def test_estimates(db, call, rows):
    db.execute(CREATE)
    plan = db.value(f"EXPLAIN (FORMAT JSON) SELECT * FROM {call}")[0]["Plan"]
    assert (plan["Plan Rows"], plan["Total Cost"] >= 5) == (rows, True), json.dumps(plan)


HOSTILE = (
    "SET jit_above_cost = 1e9; SET plan_cache_mode = force_custom_plan; SET enable_seqscan = off;"
    " SET enable_indexscan = off; SET enable_bitmapscan = off; SET enable_nestloop = off;"
    " SET enable_sort = off; SET enable_hashagg = off; SET parallel_setup_cost = 0;"
    " SET parallel_tuple_cost = 0; SET min_parallel_table_scan_size = 0"
)


def plans_of(db, statement):
    """Of all that it runs, as the server explains them."""
    db.execute(
        "LOAD 'auto_explain'; SET auto_explain.log_nested_statements = on;"
        " SET auto_explain.log_level = notice; SET auto_explain.log_min_duration = 0"
    )
    db.notices.clear()
    db.execute(statement)
    return db.notices[:]


def test_our_statements_ignore_the_callers_planner_settings(db):
    db.execute(f"{CREATE}; {HOSTILE}")
    plans = [
        plan
        for call in [*READING_CALLS, *WRITING_CALLS]
        if "(" in call
        for plan in plans_of(db, f"SELECT * FROM {call}")
        if not re.search(r"Query Text: (TABLE|SELECT.* FROM) public.edges", plan)
    ]
    assert sum("xidsend" in plan for plan in plans) > 15
    assert [plan for plan in plans if re.search(r"JIT:|Gather|Seq Scan on (h|other)\b", plan)] == []


def test_a_users_sql_has_the_callers_planner_settings(db):
    names = "jit", "plan_cache_mode", "enable_indexscan", "enable_seqscan", "enable_bitmapscan"
    shown = f"concat_ws(' ', {', '.join(f'current_setting({name!r})' for name in names)})"
    db.execute(f"""
        CREATE FUNCTION tell() RETURNS int LANGUAGE plpgsql AS $$ BEGIN RAISE NOTICE '%', {shown}; RETURN 1; END $$;
        CREATE FUNCTION tell_planner() RETURNS int IMMUTABLE RETURN tell(); SET enable_indexscan = off""")
    rows = "SELECT 6 id, tell_planner() source, 2 target, tell() AS cost"
    with db.transaction():
        db.execute("SET LOCAL plan_cache_mode = force_generic_plan")
        expected = db.value(f"SELECT {shown}")
        db.execute(f"""
            SELECT FROM pgr_contraction('{rows}'); SELECT pgr_chCreate('h', '{rows}', customizable => true);
            SELECT pgr_chUpdate('h', '{rows}'); SELECT FROM pgr_chDijkstra('h', '{rows}'); SELECT tell()""")
    assert db.notices == [expected] * 9
    assert db.rows(
        "SELECT current_setting('plan_cache_mode'), current_setting('enable_indexscan')"
    ) == [("auto", "off")]


def test_dead_space_does_not_slow_a_question(db):
    def pages():
        plans = plans_of(reader, f"{COST}; {COST}")
        return int(re.findall(r"xidsend.*?shared hit=(\d+)", "".join(plans), re.DOTALL)[-1])

    db.execute(f"SELECT pgr_chCreate('h', '{EDGES}', customizable => true)")
    db.execute("VACUUM ANALYZE h")
    with db.another() as old, db.another() as reader:
        reader.execute("SET auto_explain.log_analyze = on; SET auto_explain.log_buffers = on")
        before = pages()
        with old.transaction():
            old.execute(f"SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; {COST}")
            db.execute("""DO $$ BEGIN FOR n IN 1..1500 LOOP
                PERFORM pgr_chUpdate('h', ARRAY[6], ARRAY[n], NULL); COMMIT; END LOOP; END $$""")
            assert db.value("SELECT pg_relation_size('h') / 8192") > 150
            assert pages() < before + 30
            assert (old.value(COST), reader.value(COST)) == (5, 1504)
        db.execute("VACUUM h")
        assert pages() < before + 15


def test_unpacking_is_not_estimated_above_the_search(db):
    """Or half a second's routes would pay for a JIT compilation that cannot help them."""
    routes = "generate_series(1, 2000) g, pgr_chDijkstra('h', g, 17)"
    plan = db.value(f"EXPLAIN (FORMAT json) SELECT count(*) FROM {routes}")[0]["Plan"]
    assert plan["Total Cost"] < float(db.value("SHOW jit_above_cost"))
