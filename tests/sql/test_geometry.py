"""Coordinates in and lines out, with PostGIS as the oracle."""

import random
import struct
from xml.etree import ElementTree

import pytest
import shapely

from pg_contraction import contraction_hierarchy, load
from support.calls import LINES, MAPPED
from support.databases import run
from support.graphs import SAMPLE

ROUTE = "SELECT agg_cost, edges, ST_AsEWKT(line::geometry) FROM pgr_chRoute"
# The sample, near Heidelberg, at about 100 metres a step
STREETS = f"""
    CREATE TABLE streets AS SELECT id, source, target, cost, reverse_cost,
        ST_Translate(ST_Scale(ST_GeomFromText(wkt, 4326), 0.00125, 0.001), 8.5, 49.25) AS geom
    FROM ({LINES}) AS lines"""


@pytest.fixture
def gis(both):
    both.execute(STREETS)
    return both


def at(x, y):
    return f"ST_Point({8.5 + 0.00125 * x}, {49.25 + 0.001 * y}, 4326)"


def test_it_needs_no_postgis(db):
    db.execute(MAPPED)
    assert db.notices == ["The lines have no SRID, so distances are in the plane"]
    ((*totals, line),) = db.rows(
        "SELECT * FROM pgr_chRoute('h', 'POINT(0.5 2.5)'::bytea, 'POINT(2.25 2)')"
    )
    assert totals == [1, 1.75, None, [6, 7, 8]]
    assert shapely.from_wkb(line).wkt == "LINESTRING (0.5 2, 1 2, 2 2, 2.25 2)"
    assert db.rows("SELECT geometry, opposites FROM pgr_hierarchy_definitions") == [("wkt", True)]


@pytest.mark.parametrize(
    "spelling",
    [
        "geom::geography",
        "ST_Multi(geom)",
        "ST_Force4D(geom, 5, 7)",
        "ST_AsEWKB(ST_Force3DM(geom), 'XDR')",
        "ST_AsEWKT(ST_Multi(ST_Force3DM(geom)))",
        "ST_AsEWKT(geom)::varchar",
        "geom::text",
        "geom::street_line",
        "CASE WHEN id % 3 = 0 THEN ST_Reverse(geom) ELSE geom END",
        "ST_MakeLine(ARRAY[ST_StartPoint(geom), ST_StartPoint(geom), ST_EndPoint(geom)])",
        "pg_sleep(0), geom::geography",
        "pg_sleep(0), geom::bytea",
    ],
)
def test_lines_as_they_come(gis, spelling):
    gis.execute(
        "CREATE DOMAIN street_line AS geometry(LineString, 4326); SET bytea_output = escape"
    )
    query = f'SELECT id, source, target, cost, reverse_cost, {spelling} AS "The Line" FROM streets'
    gis.execute("SELECT pgr_chCreate('h', %s, geometry => 'The Line')", [query])
    gis.execute("SELECT pgr_chCreate('plain', 'TABLE streets', geometry => 'geom')")
    found, expected = (
        gis.rows(f"{ROUTE}('{name}', {at(0.5, 2.1)}, {at(3.9, 2.5)})") for name in ("h", "plain")
    )
    assert found == expected
    assert found[0][:2] == (pytest.approx(4), [6, 7, 8, 9, 15])
    assert found[0][2].startswith("SRID=4326;LINESTRING(8.500625 49.252,8.50125 49.252,")
    assert gis.notices == []


@pytest.mark.parametrize(
    ("srid", "units"), [(4326, 1), (4258, 1), (4979, 1), (25832, 1), (3857, 1.53)]
)
def test_distances_are_metres_or_those_of_the_plane(gis, srid, units):
    query = f"SELECT id, source, target, cost, reverse_cost, ST_Transform(geom, {srid}) AS geom FROM streets"
    gis.execute("SELECT pgr_chCreate('h', %s, geometry => 'geom')", [query])
    places = f"SELECT 7 AS pid, ST_Transform({at(0.25, 2.2)}, {srid}) AS geom"
    assert gis.rows("SELECT * FROM pgr_chSnap('h', %s)", places) == [
        (7, 6, pytest.approx(0.25, rel=1e-3), "l", pytest.approx(22.24 * units, rel=0.005))
    ]


def test_bad_lines_and_places(gis):
    def failure(geom):
        query = f"SELECT id, source, target, cost, CASE WHEN id = 7 THEN {geom} ELSE geom END AS g FROM streets"
        found = gis.failure("SELECT pgr_chCreate('h', %s, geometry => 'g')", query)
        return found.sqlstate, found.message_primary.removeprefix("The geometry of edge 7 ")

    assert failure("NULL") == ("22004", "is NULL")
    assert failure("ST_Buffer(geom, 1)") == ("22023", "is a POLYGON, and not a line")
    assert failure("ST_SetSRID(geom, 3857)")[1] == "has SRID 3857, but that of edge 6 has SRID 4326"
    assert "no longitude and latitude" in failure("ST_Scale(geom, 1, 9)")[1]
    for query, column, sqlstate in [
        ("TABLE streets", "cost", "42804"),
        ("TABLE streets", "the_geom", "42703"),
        ("SELECT *, pg_sleep(0) FROM streets", "geom", "42804"),
    ]:
        assert (
            gis.failure("SELECT pgr_chCreate('h', %s, geometry => %s)", query, column).sqlstate
            == sqlstate
        )

    gis.execute(
        "SELECT pgr_chCreate('h', 'TABLE streets', geometry => 'geom'), pgr_chCreate('bare', 'TABLE edges')"
    )
    for call, sqlstate, words in [
        (
            f"pgr_chRoute('h', {at(1, 2)}, ST_Point(1, 2, 3857))",
            "22023",
            "SRID 3857, but the hierarchy's lines have SRID 4326",
        ),
        (
            f"pgr_chRoute('h', {at(1, 2)}, ST_Buffer({at(1, 2)}, 1))",
            "22023",
            "place 2 is a POLYGON",
        ),
        (f"pgr_chRoute('h', {at(1, 2)}, ST_Point('Infinity', 2))", "22023", "not finite"),
        (f"pgr_chRoute('h', ARRAY[{at(1, 2)}, NULL])", "22004", "NULL value"),
        (f"pgr_chRoute('h', ARRAY[[{at(1, 2)}], [{at(1, 2)}]])", "22023", "One dimension"),
        (f"pgr_chRoute('h', {at(1, 2)}, {at(2, 2)}, 'x')", "22023", "Invalid side"),
        ("pgr_chRoute('h', 1, 7, keep_direction => true)", "55000", "turn rules"),
        (f"pgr_chRoute('bare', {at(1, 2)}, {at(2, 2)})", "55000", "no geometry"),
        ("pgr_chSnap('bare', 'SELECT NULL::bytea AS geom LIMIT 0')", "55000", "no geometry"),
        ("pgr_chSnap('h', 'SELECT 1 AS pid')", "42703", "'geom' not Found"),
        ("pgr_chReachedEdges('h', 1, -1)", "22023", "distance must not"),
        (
            f"pgr_chReachedEdges('h', {at(1, 2)}, 1, max_distance => -1)",
            "22023",
            "max_distance must not",
        ),
    ]:
        found = gis.failure(f"SELECT * FROM {call}")
        assert (found.sqlstate, words in found.message_primary) == (sqlstate, True), call


def test_null_gives_no_rows_and_what_is_missing_is_null(gis):
    gis.execute(
        "SELECT pgr_chCreate('h', 'TABLE streets', geometry => 'geom'), pgr_chCreate('bare', 'TABLE edges', measure => 'id')"
    )
    for call in [
        f"pgr_chRoute('h', NULL::geometry, {at(1, 2)})",
        "pgr_chRoute('h', 1, NULL::bigint)",
        "pgr_chRoute('h', NULL::bytea[])",
        "pgr_chRoute('h', '{}'::bytea[])",
        "pgr_chRoute('h', ARRAY[1])",
        "pgr_chRoute('h', 99, 99)",
        "pgr_chReachedEdges('h', NULL::geometry, 5)",
        "pgr_chReachedEdges('h', 1, NULL)",
        "pgr_chSnap('h', NULL)",
        "pgr_linkedEdges(NULL)",
        "pgr_linkedEdges('SELECT * FROM streets LIMIT 0')",
    ]:
        assert gis.rows(f"SELECT * FROM {call}") == []
    assert gis.notices == []
    assert gis.rows("SELECT * FROM pgr_chRoute('bare', ARRAY[1, 7, 7])") == [
        (1, 2, 13, [6, 7], None),
        (2, 0, 0, [], None),
    ]
    assert gis.rows("SELECT * FROM pgr_chReachedEdges('bare', 3, 0.25)") == [
        (3, 6, 1, 0.75, 0, 0.25, None),
        (3, 7, 0, 0.25, 0, 0.25, None),
    ]


def test_what_does_not_snap_or_has_no_effect_is_said(gis):
    gis.execute("SELECT pgr_chCreate('h', 'TABLE streets', geometry => 'geom')")
    swapped = f"ST_FlipCoordinates({at(1, 2)})"
    assert gis.rows(
        f"SELECT leg FROM pgr_chRoute('h', ARRAY[{swapped}, {at(1, 2)}, {at(2, 2)}])"
    ) == [(2,)]
    assert (
        gis.rows(f"SELECT FROM pgr_chRoute('h', {at(1, 2.5)}, {at(2, 2)}, max_distance => 5)") == []
    )
    places = f"SELECT *, 'r' AS side FROM (VALUES (4, {at(1, 2)}), (5, NULL), (6, {swapped})) AS v (pid, geom)"
    assert gis.value(
        "SELECT pgr_chCostArray(pgr_chWith('h', '', %s), ARRAY[-4], ARRAY[-5, -6, 1])", places
    ) == [[float("inf"), float("inf"), 1]]
    gis.execute(
        "SELECT FROM generate_series(1, 3) g, pgr_chRoute('h', g, 7, 'r', max_distance => 5)"
    )
    assert gis.notices == [
        "No open edge is within 1,000 of place 1, at (49.252 8.50125). Are x and y swapped?",
        "No open edge is within 5 of place 1, at (8.50125 49.2525). The nearest is 55.6073 away",
        "The column side has no effect, since a place has the side that it lies on",
        "No open edge is within 1,000 of place 5, which is NULL or empty, nor near 1 other",
        "driving_side has no effect without places or points",
        "max_distance has no effect without places",
        "There is no route, since the start, at vertex 2, lies on an island",
    ]


def test_no_hint_names_what_the_call_lacks(gis):
    hints = []
    gis.add_notice_handler(lambda notice: hints.append(notice.message_hint))
    gis.execute(f"""
        SELECT pgr_chCreate('h', 'TABLE streets', geometry => 'geom');
        SELECT pgr_chRoute('h', {at(1, 200)}, {at(1, 2)});
        SELECT pgr_chWithPointsCost('h', 'SELECT {at(1, 200)} AS geom', -1, 1)""")
    assert ["raise max_distance" in hints[0], "from pgr_chSnap" in hints[1]] == [True, True]
    for column, words in [
        ("md5(id::text)::uuid", 'Ids are integers, so number them, as the recipe "Text and UUID'),
        ("id::text", "all digits, write id::bigint. Otherwise number them"),
        ("id::numeric", "Add a cast: id::bigint"),
    ]:
        lines = f"SELECT {column} AS id, geom FROM streets"
        assert words in gis.failure("SELECT pgr_linkedEdges(%s)", lines).message_hint


@pytest.mark.parametrize(("flat", "high"), [(4326, 4979), (4258, 4937), (28992, 7415)])
def test_a_system_and_its_3d_form_are_one(gis, flat, high):
    lines = f"SELECT id, source, target, cost, ST_SetSRID(geom, CASE id WHEN 7 THEN {high} ELSE {flat} END) AS geom FROM streets"
    gis.execute("SELECT pgr_chCreate('h', %s, geometry => 'geom')", (lines,))
    snapped = "SELECT edge_id FROM pgr_chSnap('h', %s)"
    assert gis.value(snapped, f"SELECT ST_SetSRID({at(1.5, 2)}, {high}) AS geom") == 7
    foreign = gis.failure(snapped, f"SELECT ST_SetSRID({at(1.5, 2)}, 4269) AS geom")
    assert "has SRID 4269" in foreign.message_primary


def test_linking_with_levels_crossings_and_heights(gis):
    gis.execute("""CREATE TABLE raw (id, "Layer", tags, geom) AS VALUES
        (1, 1.0, NULL::jsonb, 'LINESTRING Z(500 0 0, 520 0 0)'::geometry),
        (2, 1.00, '{"a": 1}', 'LINESTRING Z(505 -9 0, 505 9 2)'),
        (3, NULL, NULL, 'LINESTRING Z(515 -9 6, 515 9 6)')""")

    def cut_lines(options):
        return gis.value(
            f"SELECT array_agg(line_id) FROM pgr_linkedEdges('TABLE raw', {options}) WHERE from_fraction > 0"
        )

    assert cut_lines("split => true") is None
    assert cut_lines("crossings => true, level => 'Layer'") == [1, 2]
    assert cut_lines("crossings => true, z_tolerance => 1") == [1, 2]
    assert gis.notices == []
    assert cut_lines("crossings => true, level => 'tags'") == [1, 3]
    assert cut_lines("crossings => true") == [1, 1, 2, 3]
    assert gis.notices == ["Z differs by more than 2 between the lines at 1 joint"] * 2
    assert gis.value(
        """SELECT bool_and(abs(length - ST_3DLength(line::geometry)) < 1e-9 AND ST_NDims(line::geometry) = 3)
        FROM pgr_linkedEdges('TABLE raw', 0, false, true, z_tolerance => 1)"""
    )
    assert gis.failure("SELECT pgr_linkedEdges('TABLE raw', level => 'layer')").sqlstate == "42703"
    assert gis.rows("SELECT pgr_linkedEdges('TABLE raw', level => NULL)") == []


def test_a_column_that_a_shapefile_has_cut_is_named(db):
    db.execute(
        "SELECT pgr_chCreate('h', 'SELECT id, source, target, cost, 1 AS reverse_co FROM edges')"
    )
    assert db.notices == ["The column reverse_co has no effect"]


def test_lengths_that_are_no_metres_get_a_notice(gis):
    for srid in 3857, 3395, 2274, 25832, 7415, 4937:
        gis.execute(
            f"SELECT pgr_linkedEdges('SELECT id, ST_SetSRID(geom, {srid}) geom FROM streets')"
        )
    assert [notice[-14:] for notice in gis.notices] == ["s Web Mercator"] * 2 + ["US survey foot"]


def test_a_points_sql_takes_places_and_prefers_edges(gis):
    gis.execute(f"""
        SELECT pgr_chCreate('h', 'TABLE streets', geometry => 'geom');
        CREATE TABLE stops (pid, geom) AS VALUES (1, {at(0.5, 1.9)}), (2, {at(2.5, 2.1)});
        CREATE VIEW snapped AS SELECT * FROM pgr_chSnap('h', 'TABLE stops')""")
    for side, cost in ("b", 2), ("r", 3), ("l", 3):
        for points in (
            "TABLE stops",
            "TABLE snapped",
            "SELECT *, 'not a place' AS geom FROM snapped",
        ):
            assert gis.value(
                "SELECT agg_cost FROM pgr_chWithPointsCost('h', %s, -1, -2, %s)", points, side
            ) == pytest.approx(cost)
        assert gis.value(
            "SELECT agg_cost FROM pgr_chRoute(pgr_chWith('h', '', 'TABLE stops'), -1, -2, %s)", side
        ) == pytest.approx(cost)
    mixed = "pgr_chWith(pgr_chWith('h', '', 'TABLE stops'), '', 'SELECT 2 pid, 7 edge_id, 0.5 fraction')"
    assert gis.value(f"SELECT agg_cost FROM pgr_chDijkstraCost({mixed}, -1, -2)") == pytest.approx(
        1
    )


def test_places_follow_updates_other_costs_and_a_refresh(gis):
    gis.execute(
        "SELECT pgr_chCreate('h', 'TABLE streets', customizable => true, geometry => 'geom')"
    )
    place = f"SELECT {at(2.4, 2.1)} AS geom"
    closing = "SELECT 8 AS id, -1 AS cost, -1 AS reverse_cost"

    def snapped(name, connection=gis):
        return connection.value("SELECT edge_id FROM pgr_chSnap(%s, %s)", name, place)

    with_place = gis.value("SELECT pgr_chWith('h', '', %s)", place)
    assert snapped(gis.value("SELECT pgr_chWith('h', %s)", closing)) == 10
    assert (snapped("h"), gis.value("SELECT edge FROM pgr_chDijkstra(%s, -1, 7)", with_place)) == (
        8,
        8,
    )
    gis.execute("SELECT pgr_chUpdate('h', %s)", [closing])
    with gis.another() as other:
        assert (
            snapped("h", other)
            == gis.value("SELECT edge FROM pgr_chDijkstra(%s, -1, 7)", with_place)
            == 10
        )
    gis.execute(f"UPDATE streets SET geom = ST_AddPoint(geom, {at(2.4, 2.11)}, 1) WHERE id = 11")
    gis.execute("SELECT pgr_chRefresh('h', keep_order => true)")
    assert snapped("h") == 11


def test_sql_has_the_rows_and_the_bytes_of_python(gis, tmp_path):
    rules = "SELECT ARRAY[7, 8] AS path, 5 AS cost"
    gis.execute(
        "SELECT pgr_chCreate('h', 'TABLE streets', true, 'id', false, %s, 9, 1, geometry => 'geom')",
        [rules],
    )
    lines = [line for (line,) in gis.rows("SELECT geom FROM streets")]
    built = contraction_hierarchy(
        SAMPLE,
        measure="id",
        restrictions=[([7, 8], 5)],
        u_turn_cost=9,
        dead_end_cost=1,
        geometry=lines,
    )
    built.save(tmp_path / "file")
    assert (
        gis.value("SELECT string_agg(ch_data, '' ORDER BY part) FROM h")
        == (tmp_path / "file").read_bytes()
    )
    rng, hierarchy = random.Random(1), load(tmp_path / "file")
    places = [(8.5 + rng.random() / 200, 49.25 + rng.random() / 250) for _ in range(30)]
    stops = [struct.pack("<BIdd", 1, 1, *place) for place in places]
    for keeps in False, True:
        assert gis.rows("SELECT * FROM pgr_chRoute('h', %s, 'r', %s)", stops, keeps) == list(
            hierarchy.route(places, driving_side="r", keep_direction=keeps, frame=False)
        )
        assert gis.rows(
            "SELECT * FROM pgr_chReachedEdges('h', %s, 2.5, %s, true)", stops, keeps
        ) == list(hierarchy.reached_edges(places, 2.5, equicost=keeps, reverse=True, frame=False))


def test_linking_in_sql(gis):
    gis.execute("""
        CREATE TABLE raw (id, geom) AS VALUES (10, 'SRID=25832;LINESTRING(0 0, 100 0)'::geometry), (20, NULL),
            (30, 'SRID=25832;MULTILINESTRING((40 0.5, 40 30.5), (100 0, 100 10))')""")
    assert gis.rows("SELECT source, target FROM pgr_linkedEdges('TABLE raw')") == [
        (1, 2),
        (3, 4),
        (2, 5),
    ]
    rows = gis.rows(
        "SELECT *, ST_AsEWKT(line::geometry) FROM pgr_linkedEdges('TABLE raw', 1, split => true)"
    )
    assert [(*row[:7], row[8].removeprefix("SRID=25832;LINESTRING")) for row in rows] == [
        (1, 10, 1, 2, 0, 0.4, 40, "(0 0,40 0)"),
        (2, 10, 2, 3, 0.4, 1, 60, "(40 0,100 0)"),
        (3, 30, 2, 4, 0, 0.75, 30, "(40 0.5,40 30.5)"),
        (4, 30, 3, 5, 0.75, 1, 10, "(100 0,100 10)"),
    ]
    assert gis.notices == ["No edge comes of 1 NULL or empty line"] * 2
    points = "SELECT id, ST_Centroid(geom) AS geom FROM raw"
    assert "line 10 is a POINT" in gis.failure("SELECT pgr_linkedEdges(%s)", points).message_primary


@pytest.fixture
def heidelberg(both, roads):
    both.psql("-f", "load_more.sql", cwd=roads)
    both.execute("""
        CREATE TABLE streets AS SELECT *, ST_GeomFromText(wkt, 4326) AS geom FROM heidelberg;
        CREATE INDEX ON streets USING gist ((geom::geography)); ANALYZE streets""")
    return both


def test_addresses_on_real_roads(heidelberg):
    db = heidelberg
    db.execute("""
        SELECT pgr_chCreate('h', 'TABLE streets', measure => 'length_m', geometry => 'geom'), setseed(0.5);
        CREATE TABLE places AS SELECT row_number() OVER () AS pid,
            ST_Project(ST_LineInterpolatePoint(geom, random())::geography, 40 * random(), 6.28 * random())::geometry AS geom
        FROM streets WHERE id % 29 = 0;
        CREATE TABLE main AS SELECT unnest(nodes) FROM (
            SELECT array_agg(node) FROM pgr_strongComponents('TABLE heidelberg') GROUP BY component ORDER BY count(*) DESC LIMIT 1
        ) AS largest (nodes);
        CREATE TABLE mainland AS SELECT * FROM streets WHERE source IN (TABLE main) AND target IN (TABLE main);
        CREATE INDEX ON mainland USING gist ((geom::geography))""")
    rows = db.rows("""
        SELECT distance, ST_Distance(p.geom::geography, s.geom::geography), (
            SELECT ST_Distance(geom::geography, p.geom::geography) FROM mainland
            ORDER BY geom::geography <-> p.geom::geography LIMIT 1)
        FROM pgr_chSnap('h', 'TABLE places') JOIN places AS p USING (pid) JOIN streets AS s ON s.id = edge_id""")
    on_the_mainland = [row for row in rows if row[2] < 990 and (row[0] > 1 or row[2] < 1)]
    assert len(on_the_mainland) > 450
    for distance, own, nearest in on_the_mainland:
        assert (
            distance
            == pytest.approx(own, abs=0.02, rel=1e-3)
            == pytest.approx(nearest, abs=0.02, rel=0.005)
        )
    legs = db.rows("""
        SELECT agg_measure, ST_Length(line::geometry::geography), line::geometry = ST_RemoveRepeatedPoints(line::geometry)
        FROM pgr_chRoute('h', ARRAY(SELECT geom FROM places ORDER BY md5(pid::text)))""")
    assert len(legs) >= len(on_the_mainland) - 1 - 2 * (len(rows) - len(on_the_mainland))
    assert all(
        length == pytest.approx(measure, rel=0.005, abs=0.5) and is_clean
        for measure, length, is_clean in legs
    )


def test_linking_real_roads_as_pgrouting_does(heidelberg):
    db = heidelberg
    db.execute("""
        CREATE TABLE part AS SELECT id, geom FROM streets WHERE id <= 2500;
        CREATE TABLE vertices AS SELECT * FROM pgr_extractVertices('SELECT id, geom FROM part')""")
    ours = db.rows("SELECT source, target, length FROM pgr_linkedEdges('TABLE part ORDER BY id')")
    theirs = db.rows("""
        SELECT source, target, ST_Length(geom::geography) FROM part
        JOIN (SELECT unnest(out_edges) AS id, id AS source FROM vertices) AS sources USING (id)
        JOIN (SELECT unnest(in_edges) AS id, id AS target FROM vertices) AS targets USING (id)
        ORDER BY id""")
    same = {
        pair
        for one, other in zip(ours, theirs, strict=True)
        for pair in zip(one[:2], other[:2], strict=True)
    }
    assert len(same) == len(dict(same)) == len({other for _, other in same})
    assert [row[2] for row in ours] == pytest.approx([row[2] for row in theirs], rel=1e-5)


def test_splitting_real_roads_as_osm2pgrouting_does(both, andorra_osm):
    info = both.info
    run(
        [
            *(
                "osm2pgrouting",
                "--file",
                andorra_osm,
                "--dbname",
                info.dbname,
                "--username",
                info.user,
            ),
            *("--host", info.host, "--port", str(info.port), "--password", info.password or "none"),
            *("--conf", "/usr/share/osm2pgrouting/mapconfig_for_cars.xml"),
        ]
    )
    # It also cuts where a road meets a way that it leaves out, such as a path.
    root = ElementTree.parse(andorra_osm).getroot()
    nodes = {node.get("id"): f"{node.get('lon')} {node.get('lat')}" for node in root.iter("node")}
    both.execute("CREATE TABLE raw (id bigint, geom text)")
    with both.cursor().copy("COPY raw FROM STDIN") as copy:
        for way in root.iter("way"):
            points = [nodes[part.get("ref")] for part in way.iter("nd") if part.get("ref") in nodes]
            copy.write_row(
                (way.get("id"), f"SRID=4326;LINESTRING({','.join(points)})" if points else None)
            )
    ours = both.rows("""SELECT line_id, ST_AsText(ST_Normalize(line::geometry))
        FROM pgr_linkedEdges('TABLE raw', split => true) WHERE line_id IN (SELECT osm_id FROM ways)""")
    geom = both.value("SELECT f_geometry_column FROM geometry_columns WHERE f_table_name = 'ways'")
    assert len(ours) > 2000
    assert sorted(ours) == sorted(
        both.rows(f"SELECT osm_id, ST_AsText(ST_Normalize({geom})) FROM ways")
    )
