"""Reach, nearest, via, points, measures and arrays in SQL, on every kind of hierarchy."""

import math
import random
from dataclasses import replace

import pytest

from support.calls import CREATE, EDGES
from support.graphs import town
from support.questions import build, random_world, some_vertices
from tools.throwaway import ROOT

POINT = "SELECT 1 pid, 6 edge_id, 0.5 fraction"


def store(db, world, customizable):
    db.execute(
        "DROP TABLE IF EXISTS h, rules, points; CREATE TABLE rules (path int[], cost float8, via_vid int)"
    )
    db.execute("CREATE TABLE points (pid int, edge_id bigint, fraction float8, side char)")
    db.load(world.edges)
    db.cursor().executemany("INSERT INTO rules VALUES (%s, %s, %s)", world.restrictions or [])
    db.cursor().executemany(
        "INSERT INTO points VALUES (%s, %s, %s, upper(%s))",
        [(pid, *p) for pid, p in world.points.items()],
    )
    edges_sql = f'SELECT *, (ARRAY{world.measures})[id] AS "the %s; metres"'
    if world.reverse_measures:
        backs = str(world.reverse_measures).replace("None", "NULL")
        edges_sql += f', (ARRAY{backs}::int[])[id] AS "reverse_the %s; metres"'
    rules = "" if world.restrictions is None else "TABLE rules"
    db.rows(
        "SELECT pgr_chCreate('h', %s, %s, 'the %%s; metres', %s, %s, %s, %s)",
        f"{edges_sql} FROM edges",
        world.directed,
        customizable,
        rules,
        world.u_turn_cost,
        world.dead_end_cost,
    )


@pytest.mark.parametrize("has_rules", [False, True])
@pytest.mark.parametrize("customizable", [False, True])
def test_sql_gives_the_engines_answers(db, has_rules, customizable):
    for seed in range(6):
        rng = random.Random(seed)
        world = random_world(rng, has_rules, 14)
        store(db, world, customizable)
        hierarchy, some = (
            build(world, customizable=customizable),
            sorted(some_vertices(world, rng, 5)),
        )
        # A kept order may break ties in another way, so the full refresh comes last.
        for keep_order in True, False:
            db.rows("SELECT pgr_chRefresh('h', %s)", keep_order)
            assert (
                db.value("SELECT pgr_chCostArray('h', %s::int[])", some)
                == hierarchy.cost_matrix(some).tolist()
            )
        flag = rng.random() < 0.5
        for call, values, expected in [
            (
                "DrivingDistance('h', %s::int[], 4, %s, reverse => %s)",
                (some, flag, not flag),
                hierarchy.reach(some, 4, flag, not flag),
            ),
            ("DrivingDistance('h', %s, 'Infinity')", some[:1], hierarchy.reach(some[0])),
            (
                "Nearest('h', %s::int[], %s::int[], 2, 6, %s)",
                (some, some[2:], flag),
                hierarchy.nearest(some, some[2:], 2, 6, flag),
            ),
            (
                "Nearest('h', %s, %s::int[])",
                (some[0], some[1:]),
                hierarchy.nearest(some[0], some[1:]),
            ),
            ("DijkstraVia('h', %s::int[], strict => %s)", (some, flag), hierarchy.via(some, flag)),
        ]:
            assert db.rows(f"SELECT * FROM pgr_ch{call}", *values) == list(expected)
        order = [*some[::-1], some[0]]
        assert (
            db.value("SELECT pgr_chCostArray('h', %s::int[])", order)
            == hierarchy.cost_matrix(order).tolist()
        )
        assert (
            db.value("SELECT pgr_chCostArray('h', %s::int[], %s::int[])", order, some[:2])
            == hierarchy.cost_matrix(order, some[:2]).tolist()
        )
        assert_five_forms(db, hierarchy, world, some)


def assert_five_forms(db, hierarchy, world, some):
    points = {
        "points": [(pid, *p) for pid, p in world.points.items()],
        "driving_side": world.driving_side,
    }
    for family, before, after, options, names in [
        ("Dijkstra", "", "", {}, some),
        (
            "WithPoints",
            "'TABLE points',",
            f", '{world.driving_side}'",
            points,
            [-3, -2, -1, *some[:2]],
        ),
    ]:
        one, other = names[:2]
        forms = {
            f"{one}, {other}": [(one, other)],
            f"{one}, ARRAY{names}": [(one, end) for end in names],
            f"ARRAY{names}, {one}": [(start, one) for start in names],
            f"ARRAY{names}, ARRAY{names}": [(start, end) for start in names for end in names],
            f"'SELECT {other} source, {one} target UNION ALL SELECT {one}, {other}'": [
                (one, other),
                (other, one),
            ],
        }
        for form, pairs in forms.items():
            arguments, ends = f"('h', {before} {form} {after}", list(zip(*pairs, strict=True))
            costs = hierarchy.costs(*ends, **options)
            expected = [
                (*pair, cost)
                for pair, cost in zip(pairs, costs, strict=True)
                if pair[0] != pair[1] and cost < math.inf
            ]
            assert db.rows(f"SELECT * FROM pgr_ch{family}Cost{arguments})") == expected
            measured = db.rows(f"SELECT * FROM pgr_ch{family}Measure{arguments})")
            assert [row[:3] for row in measured] == expected
            assert all(row[3] >= next(world.totals(row[0], [row[1]]))[1] for row in measured)
            details = ", details => true" if options else ""
            assert db.rows(f"SELECT * FROM pgr_ch{family}{arguments}{details})") == list(
                hierarchy.paths(*ends, details=True, **options)
            )
            if len(pairs) == len(names) ** 2:
                assert (
                    db.rows(
                        f"SELECT * FROM pgr_ch{family}CostMatrix('h', {before} ARRAY{names} {after})"
                    )
                    == expected
                )


@pytest.mark.parametrize(
    ("call", "sqlstate", "cause"),
    [
        ("pgr_chDrivingDistance('h', 1, -1)", "22023", "distance"),
        ("pgr_chDrivingDistance('h', ARRAY[1], 'NaN')", "22023", "distance"),
        ("pgr_chDrivingDistance('h', ARRAY[1, NULL], 1)", "22004", "root_vids"),
        ("pgr_chNearest('h', 1, ARRAY[2], 0)", "22023", "k must"),
        ("pgr_chNearest('h', 1, ARRAY[2], 1, 'NaN')", "22023", "max_cost"),
        ("pgr_chDijkstraVia('h', ARRAY[[1], [2]])", "22023", "via_vids"),
        ("pgr_chCostArray('h', ARRAY[1, NULL])", "22004", "start_vids"),
        ("pgr_chCostArray('nothing', ARRAY[1])", "42P01", "nothing"),
        ("pgr_chCostArray('h', array_fill(1, ARRAY[8000]))", "54000", "fewer starts"),
        ("pgr_chDijkstraMeasure('h', 1, 2)", "55000", "measure"),
        (f"pgr_chWithPointsMeasure('h', '{POINT}', -1, 2)", "55000", "measure"),
        ("pgr_chWithPoints('h', 'SELECT 7 pid, 6 edge_id, 1.5 fraction', 1, 2)", "22023", "Point 7 has the fraction 1.5"),
        ("pgr_chWithPoints('h', 'SELECT 6 edge_id, ''NaN''::real fraction', 1, 2)", "22023", "Point 1 has the fraction nan"),
        (f"pgr_chWithPointsCost('h', '{POINT}, ''x'' side', 1, 2)", "22023", "'x' for point 1"),
        (f"pgr_chWithPointsCost('h', '{POINT}', 1, 2, 'left')", "22023", "driving_side"),
        (f"pgr_chWithPointsCost('h', '{POINT} UNION SELECT 1, 6, 0.6', 1, 2)", "22023", "Point 1 is given at two places"),
        ("pgr_chWithPointsCost('h', 'SELECT 3 pid, 99 edge_id, 0 fraction', 1, 2)", "22023", "Point 3 lies on edge 99, which is not"),
        ("pgr_chWithPointsCost('h', 'SELECT 3 pid, 18 edge_id, 0 fraction', 1, 2)", "22023", "Point 3 lies on edge 18, but several"),
        ("pgr_chWithPointsCost('h', 'SELECT 6 edge_id', 1, 2)", "42703", "fraction"),
        ("pgr_chWithPointsCost('h', 'SELECT 6 edge_id, NULL::real fraction', 1, 2)", "22004", "row 1"),
        ("pgr_chCreate('x', 'TABLE edges', measure => 'metres')", "42703", "metres"),
        ("pgr_chCreate('x', 'SELECT *, id - 7 AS m FROM edges', measure => 'm')", "22023", "id 1 has -6"),
        ("pgr_chCreate('x', 'SELECT *, nullif(id, 7) AS m FROM edges', measure => 'm')", "22004", "id 7"),
        ("pgr_chCreate('x', 'SELECT *, ''a'' AS m FROM edges', measure => 'm')", "42804", "'m'"),
        ("pgr_chCreate('x', 'TABLE edges', restrictions_sql => 'SELECT ARRAY[1] path, 1 AS cost')", "22023", "Row 1 has 1"),
        ("pgr_chCreate('x', 'TABLE edges', restrictions_sql => 'SELECT ''{}''::int[] path, 1 AS cost')", "22023", "Row 1 has 0"),
        ("pgr_chCreate('x', 'TABLE edges', restrictions_sql => 'SELECT ARRAY[1, 2] path, 1 - generate_series(1, 2) AS cost')", "22023", "Row 2 has -1"),
        ("pgr_chCreate('x', 'TABLE edges', restrictions_sql => 'SELECT ARRAY[1, 2] path, ''NaN''::real AS cost')", "22023", "Row 1 has nan"),
        ("pgr_chCreate('x', 'TABLE edges', restrictions_sql => 'SELECT ARRAY[1, NULL] path, 1 AS cost')", "22004", "row 1"),
        ("pgr_chCreate('x', 'TABLE edges', restrictions_sql => 'SELECT NULL::int[] path, 1 AS cost')", "22004", "row 1"),
        ("pgr_chCreate('x', 'TABLE edges', restrictions_sql => 'SELECT ARRAY[1, 2] path, NULL::int AS cost')", "22004", "row 1"),
        ("pgr_chCreate('x', 'TABLE edges', restrictions_sql => 'SELECT ARRAY[[1, 2]] path, 1 AS cost')", "42804", "Row 1"),
        ("pgr_chCreate('x', 'TABLE edges', u_turn_cost => -1)", "22023", "u_turn_cost"),
    ],
)  # fmt: skip
def test_errors(db, call, sqlstate, cause):
    db.execute(f"INSERT INTO edges VALUES (18, 50, 51, -1, -1); {CREATE}")
    error = db.failure(f"SELECT * FROM {call}")
    assert error.sqlstate == sqlstate
    assert cause in f"{error.message_primary} {error.message_detail} {error.message_hint}"


def test_nulls_and_empty_lists_give_no_rows(db):
    db.execute(f"INSERT INTO edges VALUES (30, 1, 3, -1, -1); {CREATE}")
    for call in [
        "DrivingDistance('h', NULL::int, 1)",
        "DrivingDistance('h', '{}'::int[], 1)",
        "DrivingDistance('h', 1, NULL)",
        "Nearest('h', NULL::int, ARRAY[1])",
        "Nearest('h', 1, '{}')",
        "DijkstraVia('h', NULL)",
        "DijkstraVia('h', '{}')",
        "WithPoints('h', NULL, 1, 3)",
        f"WithPoints('h', '{POINT}', -1, 3, NULL)",
        "WithPoints('h', 'SELECT 30 edge_id, 0.5 fraction', -1, 3)",
        "WithPoints('h', 'SELECT 6 edge_id, 0.5 fraction, ''r'' side LIMIT 0', -1, 3)",
    ]:
        assert db.rows(f"SELECT * FROM pgr_ch{call}") == []
    arrays = "SELECT pgr_chCostArray('h', NULL), pgr_chCostArray('h', '{}', '{1}'), pgr_chCostArray('h', '{1,99}')"
    assert db.rows(arrays) == [(None, [], [[0, math.inf], [math.inf, 0]])]


def test_only_the_bytes_of_a_real_matrix_become_one(db):
    good = db.value("SELECT _pgc_bytes('{{1,2,3},{4,5,6}}'::float8[])")
    assert db.value("SELECT _pgc_matrix(%s)", good) == [[1, 2, 3], [4, 5, 6]]
    forged = [good[:length] for length in range(len(good))] + [good + bytes(8)]
    forged += [
        good[:place] + byte + good[place + 1 :]
        for place in range(28)
        for byte in (b"\x7f", b"\xff")
    ]
    for attempt in forged:
        assert db.failure("SELECT _pgc_matrix(%s)", attempt).sqlstate == "23514"


def test_options_are_listed_and_remembered(db, role):
    owner, writer = role(), role()
    rules = "SELECT ARRAY[7, 8] path, 10 AS cost"
    owner.rows("SELECT pgr_chCreate('h', %s, false, 'id', true, %s, 2.5)", EDGES, rules)
    owner.execute(
        f"SELECT pgr_chUpdate('h', 'SELECT 3 id, 9 AS cost'); GRANT ALL ON h TO {writer.role}"
    )
    assert owner.rows("TABLE pgr_hierarchy_options") == [("h", False, "id", True, rules, 2.5, 2, 1)]
    assert (
        writer.failure("UPDATE h SET restrictions_sql = 'mine' WHERE part = 0").sqlstate == "23514"
    )
    owner.execute("SELECT pgr_chRefresh('h')")
    assert owner.rows("TABLE pgr_hierarchy_options") == [("h", False, "id", True, rules, 2.5, 2, 0)]
    assert owner.value("SELECT agg_cost FROM pgr_chDijkstraCost('h', 1, 11)") == 5


def test_a_table_of_format_1_answers_or_asks_for_a_refresh(db):
    db.psql("-f", ROOT / "tests/data/sample-v1.sql")
    db.execute(f"SELECT pgr_chCreate('new', '{EDGES}')")
    for call in (
        "DrivingDistance(%s, 1, 3)",
        "Nearest(%s, ARRAY[1, 5], ARRAY[12, 15])",
        "DijkstraVia(%s, ARRAY[1, 11, 3])",
    ):
        assert (
            db.rows(f"SELECT * FROM pgr_ch{call}", "h")
            == db.rows(f"SELECT * FROM pgr_ch{call}", "new")
            != []
        )
    points = f"SELECT agg_cost FROM pgr_chWithPointsCost('h', '{POINT}', -1, 7)"
    options = "SELECT format_version, customizable FROM pgr_hierarchy_options WHERE name = 'h'"
    error = db.failure(points)
    assert (error.sqlstate, "pgr_chRefresh" in error.message_hint, db.rows(options)) == (
        "55000",
        True,
        [(1, False)],
    )
    db.execute("SELECT pgr_chRefresh('h')")
    assert (db.value(points), db.rows(options)) == (1.5, [(2, False)])


@pytest.mark.parametrize("customizable", [False, True])
def test_a_matrix_of_several_blocks_is_whole_and_stays_as_it_began(db, customizable):
    db.load(town(25))
    db.rows("SELECT pgr_chCreate('h', %s, true, 'id', %s)", EDGES, customizable)
    ends = "ARRAY(SELECT generate_series(-3, 624))"
    points = "SELECT generate_series(1, 3) * 100 edge_id, 0.25 fraction"
    call = f"pgr_chWithPointsMeasure('h', '{points}', {{}}, ends)"
    source = f"(SELECT {ends} OFFSET 0) AS given (ends)"
    digest = "SELECT count(*), sum(hashtext(r::text)) FROM"
    one_by_one = db.rows(f"{digest} {source}, unnest(ends) AS start, {call.format('start')} AS r")
    assert one_by_one[0][0] > 300_000
    assert db.rows(f"{digest} {source}, {call.format('ends')} AS r") == one_by_one
    if customizable:
        rows = f"SELECT r.* FROM {source}, {call.format('ends')} AS r"
        last = db.rows(f"{rows} OFFSET 300000 LIMIT 50")
        with db.transaction():
            db.execute(f"DECLARE c CURSOR FOR {rows}; MOVE 1 IN c")
            db.execute("SELECT pgr_chUpdate('h', 'SELECT id, 99 AS cost FROM edges LIMIT 50')")
            db.execute("SELECT pgr_chDijkstra('h', 1, 600); MOVE 299999 IN c")
            assert db.rows("FETCH 50 FROM c") == last


@pytest.mark.parametrize(
    ("has_rules", "customizable"), [(False, True), (True, False), (True, True)]
)
def test_a_kept_dissection_takes_any_new_costs(db, has_rules, customizable):
    for seed in range(8):
        rng = random.Random(seed)
        world = random_world(rng, has_rules, 20)
        store(db, world, customizable)
        # Without closures the chordal graph is kept too, even where closed edges are left out.
        costs = [0.0, 1.0, 4.0, -1.0][: 3 + seed % 2]
        edges = [
            (
                *edge[:3],
                *(rng.choice(costs) if cost >= 0 or seed % 2 else cost for cost in edge[3:]),
            )
            for edge in world.edges
        ]
        db.load(edges)
        db.execute("SELECT pgr_chRefresh('h', keep_order => true)")
        world = replace(world, edges=edges)
        some = some_vertices(world, rng, 8)
        found = db.value("SELECT pgr_chCostArray('h', %s::int[])", some)
        assert found == [list(world.costs(start, some)) for start in some]
