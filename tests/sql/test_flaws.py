"""pgr_chFlaws, and the notices that lead to it."""

import csv
import math

import pytest

from support.calls import CREATE, EDGES
from support.flaws import PLANTED, assert_rows, groups, sound_grid

GRID = "SELECT pgr_chCreate('h', 'TABLE streets', geometry => 'wkt', customizable => true{})"
NO_U_TURNS = (
    ", restrictions_sql => 'SELECT ARRAY[1, 2] path, 0 AS cost', dead_end_cost => 'Infinity'"
)
NO_ROUTE = "There is no route, since "


def create(db, edges, options=""):
    db.execute("""CREATE TABLE streets
        (id bigint, source bigint, target bigint, cost float8, reverse_cost float8, wkt text)""")
    with db.cursor().copy("COPY streets FROM STDIN") as copy:
        for *columns, line in edges:
            copy.write_row([*columns, f"SRID=25832;{line.wkt}"])
    db.execute(GRID.format(options))
    db.notices[:] = [notice for notice in db.notices if "spatial_ref_sys" not in notice]


def planted(*names):
    """The sound grid with several flaws, each under ids of its own."""
    return sound_grid() + [
        (edge[0] + 10 * index, *(v - 10 * index * (v < 0) for v in edge[1:3]), *edge[3:])
        for index, name in enumerate(names)
        for edge in PLANTED[name][0]
    ]


@pytest.mark.parametrize("name", PLANTED)
def test_a_planted_flaw_gives_just_its_rows(db, name):
    create(db, planted(name))
    assert_rows(db.rows("SELECT * FROM pgr_chFlaws('h')"), PLANTED[name][1])


def test_it_sees_updates_and_other_costs(db):
    create(db, sound_grid())
    cut = "'SELECT id, 1 AS cost, -1 AS reverse_cost FROM streets WHERE source = 0'"
    rows = "SELECT flaw, edges FROM pgr_chFlaws({})"
    assert db.rows(rows.format(f"pgr_chWith('h', {cut})")) == [("no way in", [1, 2])]
    assert db.rows(rows.format("'h'")) == []
    db.execute(
        f"SELECT pgr_chUpdate('h', {cut}); CREATE MATERIALIZED VIEW v AS {rows.format('$$public.h$$')}"
    )
    assert db.rows("TABLE v") == [("no way in", [1, 2])]


def test_without_geometry(db):
    db.execute(CREATE)
    expected = [("island", [17], None, None), ("island", [18], None, None)]
    assert (db.rows("SELECT * FROM pgr_chFlaws('h')"), db.notices) == (expected, [])
    assert db.rows(
        "SELECT * FROM pgr_chFlaws(pgr_chWith('h', '', 'SELECT 1 edge_id, 0.5 fraction'), 3)"
    )
    assert db.notices == [
        "Points have no effect on the flaws of a network",
        "max_gap has no effect without geometry",
    ]
    assert db.rows("SELECT pgr_chFlaws(NULL)") == db.rows("SELECT pgr_chFlaws('h', NULL)") == []
    assert db.failure("SELECT pgr_chFlaws('h', -1)").sqlstate == "22023"


def test_real_roads_against_networkx_and_postgis(both, roads):
    with (roads / "heidelberg.csv").open() as file:
        rows = [(*map(int, r[:3]), *map(float, r[3:5]), r[7]) for r in list(csv.reader(file))[1:]]
    both.execute("""CREATE TABLE streets (id bigint PRIMARY KEY, source bigint, target bigint,
        cost float8, reverse_cost float8, wkt geometry, is_main bool)""")
    expected, main = groups(rows)
    main_ids = {edge[0] for edge in main}
    with both.cursor().copy("COPY streets FROM STDIN") as copy:
        for row in rows:
            copy.write_row([*row[:5], f"SRID=4326;{row[5]}", row[0] in main_ids])
    both.execute(GRID.format(", opposites => false"))
    both.execute("CREATE TABLE f AS SELECT * FROM pgr_chFlaws('h')")
    both.execute("CREATE INDEX ON streets USING gist (wkt); ANALYZE streets")
    assert both.rows("SELECT flaw, edges FROM f WHERE flaw ~ 'island|way'") == expected
    islands = both.rows("""SELECT distance, (SELECT min(ST_Distance(geom::geometry::geography, wkt))
        FROM (SELECT wkt FROM streets WHERE is_main ORDER BY wkt <-> geom::geometry LIMIT 30) near)
        FROM f WHERE flaw = 'island'""")
    gaps = both.rows("""SELECT distance, ST_Distance(dead_end::geography, b.wkt)
        FROM f JOIN streets a ON a.id = edges[1] JOIN streets b ON b.id = edges[2],
        ST_StartPoint(ST_GeometryN(geom::geometry, 1)) AS dead_end
        WHERE flaw = 'gap' AND dead_end IN (ST_StartPoint(a.wkt), ST_EndPoint(a.wkt))""")
    assert len(gaps) == both.value("SELECT count(*) FROM f WHERE flaw = 'gap'")
    assert min(len(islands), len(gaps)) > 10
    assert [p for p in islands + gaps if not math.isclose(*p, rel_tol=0.01, abs_tol=0.01)] == []


ISLAND, YARD, DEAD_END = (
    "an island",
    "a one-way street out of a yard",
    "a one-way street into a dead end",
)
CORNER, ON_ISLAND, IN_YARD, IN_DEAD_END = "0 50", "150 140", "350 370", "540 540"


def reason(db, start, end, name="'h'"):
    """The notices of a route that is missing."""
    db.notices.clear()
    assert db.rows(f"SELECT pgr_chRoute({name}, 'POINT({start})'::bytea, 'POINT({end})')") == []
    return [notice.removeprefix(NO_ROUTE) for notice in db.notices]


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        (ON_ISLAND, CORNER, "the start, on edge 901, lies on an island"),
        (CORNER, ON_ISLAND, "the end, on edge 901, lies on an island"),
        (CORNER, IN_YARD, "the end, on edge 912, lies behind a one-way street, with no way in"),
        (IN_YARD, ON_ISLAND, "the end, on edge 901, lies on an island"),
        (
            IN_DEAD_END,
            ON_ISLAND,
            "the start, on edge 921, lies behind a one-way street, with no way out,"
            " and the end, on edge 901, lies on an island",
        ),
    ],
)
def test_a_missing_route_is_explained_once(db, start, end, expected):
    create(db, planted(ISLAND, YARD, DEAD_END))
    hints = []
    db.add_notice_handler(lambda notice: hints.append(notice.message_hint))
    assert reason(db, start, end) == [expected]
    assert "pgr_chFlaws" in hints[0]
    assert reason(db, start, end) == []


def test_closures_are_the_cause(db):
    create(db, sound_grid())
    closed = "pgr_chWith('h', 'SELECT id, -1 AS cost, -1 AS reverse_cost FROM streets"
    closed += " WHERE source < 1000 AND target >= 1000')"
    assert reason(db, CORNER, "500 550", closed) == ["closed edges bar every way, such as edge 12"]


def test_turn_rules_are_the_cause(db):
    spur = (901, 0, -1, 1, 1, PLANTED["a short spur, which is no gap"][0][0][5])
    create(db, [*sound_grid(), spur], NO_U_TURNS)
    assert db.rows("SELECT leg FROM pgr_chRoute('h', ARRAY[5, -1, 5], keep_direction => true)") == [
        (1,)
    ]
    assert db.notices == [f"{NO_ROUTE}the turn rules forbid every way"]


@pytest.mark.parametrize(
    ("end", "expected"),
    [(1, "one-way streets bar every way"), (9, "the start and the end lie in separate pieces")],
)
def test_rivers(db, end, expected):
    db.load([(1, 1, 2, 1, -1), (2, 2, 3, 1, -1), (3, 8, 9, 1, -1)])
    db.notices.clear()
    db.execute(f"{CREATE}; SELECT pgr_chRoute('h', 2, {end})")
    assert [notice[: len(NO_ROUTE + expected)] for notice in db.notices] == [NO_ROUTE + expected]


def test_what_names_nothing_does_not_use_up_the_notice(db):
    create(db, planted(ISLAND))
    assert reason(db, "9000 9000", CORNER)[0].startswith("No open edge")
    assert db.rows("SELECT leg FROM pgr_chRoute('h', ARRAY[77777, 1, 2, -1])") == [(2,)]
    assert db.notices[1:] == [f"{NO_ROUTE}the end, at vertex -1, lies on an island"]


def test_too_little_memory_to_explain_is_no_error(db):
    chain = "SELECT g id, g source, g + 1 target, 1 AS cost FROM generate_series(1, 300000) g"
    db.execute(f"SELECT pgr_chCreate('h', '{chain}'); SET pg_contraction.max_memory = '1MB'")
    assert db.rows("SELECT pgr_chRoute('h', 9, 1)") == []
    assert "max_memory leaves no room" in db.notices[-1]


@pytest.mark.parametrize("geometry", ["", "wkt"])
@pytest.mark.parametrize(("islands", "is_said"), [(13, False), (14, True)])
def test_creating_mentions_many_islands(db, geometry, islands, is_said):
    line = PLANTED[ISLAND][0][0][5]
    create(db, sound_grid() + [(-n, -n, -n - 50, 1, 1, line) for n in range(1, islands + 1)])
    db.notices.clear()
    db.execute(f"SELECT pgr_chCreate('g', 'TABLE streets', geometry => '{geometry}')")
    db.execute("SELECT pgr_chRefresh('g')")
    said = "14 of the 278 open streets (5%) lie outside the main pieces of the network"
    assert [notice for notice in db.notices if "spatial_ref" not in notice] == [said] * is_said


@pytest.mark.parametrize("directed", [True, False])
def test_creating_the_sample_is_silent(db, directed):
    db.execute(f"SELECT pgr_chCreate('h', '{EDGES}', {directed})")
    assert db.notices == []
