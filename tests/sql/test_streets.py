"""Two rows for one street, dead ends, via vertices, and what has no effect."""

import math
import random

import pytest

from support.directions import by_direction, with_distinct_measures
from support.plain_search import near
from support.questions import random_world, some_vertices
from tools.throwaway import ROOT

TWO_ROWS = "SELECT * FROM (VALUES (1, 1, 2, 100), (2, 2, 1, 100)) e (id, source, target, cost)"
TO_POINT = "SELECT agg_cost FROM pgr_chWithPointsCost('h', 'SELECT 2 edge_id, 0.9 fraction', 1, -1)"
NO_RULES = "SELECT ARRAY[1, 2] path, 0 AS cost LIMIT 0"


def told(db, statement, *values):
    """Each remark's severity and its whole text."""
    found = []

    def note(diag):
        found.append(
            (diag.severity, f"{diag.message_primary}|{diag.message_detail}|{diag.message_hint}")
        )

    db.add_notice_handler(note)
    db.execute(statement, values or None)
    db.remove_notice_handler(note)
    return found


@pytest.mark.parametrize("customizable", [False, True])
def test_a_row_for_each_direction_answers_as_one_for_each_street(db, customizable):
    for seed in range(12):
        rng = random.Random(seed)
        world = with_distinct_measures(random_world(rng, seed % 2))
        split = by_direction(world, rng)
        db.load(split.edges)
        db.execute(
            "DROP TABLE IF EXISTS h, rules; CREATE TABLE rules (path int[], cost float8, via_vid int)"
        )
        db.cursor().executemany("INSERT INTO rules VALUES (%s, %s, %s)", split.restrictions or [])
        db.rows(
            "SELECT pgr_chCreate('h', 'SELECT *, id %% 1000 AS m FROM edges', %s, 'm', %s, %s, %s, %s, true)",
            world.directed,
            customizable,
            "TABLE rules" * (seed % 2),
            world.u_turn_cost,
            world.dead_end_cost,
        )
        db.execute("SELECT pgr_chRefresh('h', true)")
        points = ", ".join(str((pid, *point)) for pid, point in split.points.items())
        names = [*some_vertices(world, rng, 4), *(-pid for pid in world.points)]
        found = db.rows(
            "SELECT * FROM pgr_chWithPointsCostMatrix('h', %s, %s::int[], %s)",
            f"SELECT * FROM (VALUES {points}) p (pid, edge_id, fraction, side)",
            names,
            world.driving_side,
        )
        assert {row[:2]: row[2] for row in found} == near({
            (start, end): cost
            for start in names
            for end, cost in zip(names, world.costs(start, names), strict=True)
            if start != end and cost < math.inf
        })  # fmt: skip


@pytest.mark.parametrize(
    ("option", "cost", "warnings"), [("NULL", 190, 1), ("false", 190, 0), ("true", 10, 0)]
)
def test_unsaid_opposites_are_pointed_out_once(db, option, cost, warnings):
    assert told(db, f"SELECT pgr_chCreate('h', '{TWO_ROWS}', opposites => {option})") == []
    remarks = told(db, f"{TO_POINT}; {TO_POINT}")
    assert (len(remarks), db.value(TO_POINT)) == (warnings, near(cost))
    assert all(text.startswith("2 edges have an opposite") for _, text in remarks)
    with_rules = f"SELECT pgr_chCreate('r', '{TWO_ROWS}', restrictions_sql => '{NO_RULES}', dead_end_cost => 0, opposites => {option})"
    assert len(told(db, with_rules)) == warnings


def test_an_update_keeps_to_each_rows_direction(db):
    db.execute(f"SELECT pgr_chCreate('h', '{TWO_ROWS}', customizable => true, opposites => true)")
    error = db.failure("SELECT pgr_chUpdate('h', 'SELECT 1 id, 5 AS cost, 5 reverse_cost')")
    assert (error.sqlstate, "edge 2 is its opposite" in error.message_primary) == ("22023", True)
    db.execute("SELECT pgr_chUpdate('h', 'SELECT 1 id, 5 AS cost, -1 reverse_cost')")
    assert db.value("SELECT pgr_chCostArray('h', '{1,2}')") == [[0, 5], [100, 0]]


@pytest.mark.parametrize(
    ("call", "severity", "words"),
    [
        ("u_turn_cost => 5", "WARNING", "u_turn_cost has no effect"),
        ("opposites => true", "WARNING", "no two of the 18 edges pair"),
        (f"restrictions_sql => '{NO_RULES}'", "NOTICE", "the 7 dead ends|The first is at vertex 1.|Set dead_end_cost"),
        ("restrictions_sql => 'SELECT ARRAY[7, g] path, 1 AS cost FROM generate_series(97, 99) g', u_turn_cost => 0", "WARNING", "3 restrictions can never apply, because of an edge that is not there|The first is in row 1, and names edge 97.|"),
        ("restrictions_sql => 'SELECT ARRAY[7, 15] path, 1 AS cost', u_turn_cost => 0", "WARNING", "do not meet"),
        ("restrictions_sql => 'SELECT ARRAY[7, 8] path, 1 AS cost, 3 via_vid', u_turn_cost => 0", "WARNING", "A via_vid must be"),
    ],
)  # fmt: skip
def test_a_creation_says_what_has_no_effect(db, call, severity, words):
    ((found_severity, text),) = told(db, f"SELECT pgr_chCreate('h', 'TABLE edges', {call})")
    assert (found_severity, words in text) == (severity, True), text


def test_a_cost_that_loses_to_its_way_back_is_pointed_out(db):
    db.execute("SELECT pgr_chCreate('h', 'TABLE edges', false, customizable => true)")
    ((_, text),) = told(db, "SELECT pgr_chUpdate('h', 'SELECT 1 AS id, -1 AS cost')")
    assert "no effect on 1 edge" in text
    for changes in "1 id, -1 AS cost, -1 reverse_cost", "4 id, 0.5 AS cost":
        assert told(db, f"SELECT pgr_chUpdate('h', 'SELECT {changes}')") == []
    sided = "pgr_chWithPointsCost('h', 'SELECT 6 edge_id, 0.5 fraction, ''r'' side', g, -1, 'r')"
    assert len(told(db, f"SELECT FROM generate_series(1, 9) g, {sided}")) == 1


@pytest.mark.parametrize(
    ("arguments", "sqlstate"),
    [
        ("dead_end_cost => 1", "22023"),
        (f"restrictions_sql => '{NO_RULES}', dead_end_cost => -1", "22023"),
        ("restrictions_sql => 'SELECT ARRAY[7, 8] path, 1 AS cost, 0.5 via_vid'", "42804"),
    ],
)
def test_errors(db, arguments, sqlstate):
    assert db.failure(f"SELECT pgr_chCreate('h', 'TABLE edges', {arguments})").sqlstate == sqlstate


def test_the_options_are_shown_and_any_other_null_does_nothing(db):
    db.psql("-f", ROOT / "tests/data/sample-v1.sql")
    assert db.value("SELECT pgr_chCreate('none', 'TABLE edges', NULL)") is None
    db.execute(
        f"SELECT pgr_chCreate('new', '{TWO_ROWS}', true, '', false, '{NO_RULES}', 9, 3, true)"
    )
    assert db.rows(
        "SELECT name, u_turn_cost, dead_end_cost, opposites FROM pgr_hierarchy_definitions ORDER BY 1"
    ) == [
        ("h", math.inf, math.inf, False),
        ("new", 9, 3, True),
    ]


@pytest.fixture
def heidelberg(db, roads):
    db.execute("""
        DROP TABLE edges; CREATE TABLE restrictions (id bigint, path bigint[], cost float8);
        CREATE TABLE edges (id bigint, source bigint, target bigint, cost float8, reverse_cost float8, length_m float8, highway text, wkt text)""")
    for table, file in ("edges", "heidelberg"), ("restrictions", "heidelberg_restrictions"):
        db.psql("-c", f"\\copy {table} FROM {file}.csv CSV HEADER", cwd=roads)
    db.execute(
        "SELECT pgr_chCreate('legal', 'TABLE edges', restrictions_sql => 'TABLE restrictions', dead_end_cost => 20)"
    )
    return db


def test_kerbside_stops_on_real_roads_keep_their_routes(heidelberg):
    heidelberg.execute("""SELECT pgr_chCreate('free', 'TABLE edges');
        SELECT pgr_chCreate('strict', 'TABLE edges', restrictions_sql => 'TABLE restrictions')""")
    points = "SELECT id edge_id, 0.5 fraction, 'r' side FROM edges WHERE id % 97 = 0 ORDER BY id"
    count = "SELECT count(*) FROM pgr_chWithPointsCostMatrix(%s, %s, ARRAY(SELECT -generate_series(1, 140)), 'r')"
    free, strict, legal = (
        heidelberg.value(count, name, points) for name in ("free", "strict", "legal")
    )
    assert strict < 0.85 * free < 0.97 * free < legal


def test_the_recipe_for_merging_real_roads_keeps_their_restrictions(heidelberg):
    db, page = heidelberg, (ROOT / "docs/turn-restrictions.md").read_text()
    plainly = "SELECT pgr_chCreate('lossy', 'SELECT * FROM pgr_mergedEdges(''TABLE edges'')', restrictions_sql => 'TABLE restrictions', dead_end_cost => 20)"
    assert told(db, plainly)[0][1].startswith("124 restrictions can never apply")
    recipe = page[page.index("CREATE TABLE merged") :].partition("```")[0]
    assert [level for level, text in told(db, recipe) if "main pieces" not in text] == []
    assert db.value("SELECT count(*) FROM merged") < 0.9 * db.value("SELECT count(*) FROM edges")
    costs = "SELECT pgr_chCostArray(%s, ARRAY(SELECT DISTINCT source FROM merged WHERE source %% 61 = 0 ORDER BY 1))"
    expected = [near(row) for row in db.value(costs, "legal")]
    assert db.value(costs, "small") == expected != db.value(costs, "lossy")
