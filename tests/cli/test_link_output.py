"""What goes into link comes out, and going through its output changes no route."""

import csv
import io
import json
from datetime import date, datetime, time, timezone

import geopandas
import numpy
import pyarrow.parquet
import pyogrio
import pyproj
import pytest
import shapely

from pg_contraction import contraction_hierarchy, link, load
from support.command import cli, complaint, rows, warned

OWN_CRS = "+proj=tmerc +lat_0=49 +lon_0=8.3 +ellps=GRS80"
OUTPUTS = ["csv", "geojson", "gpkg", "fgb", "shp", "parquet"]
# A triangle with a side street, and the attributes that real files have
ROADS = geopandas.GeoDataFrame(
    {
        "id": [1, 2, 3],
        "WKT": ["LINESTRING(0 0, 1 1)"] * 3,
        "LENGTH": [7, 8, 9],
        "SOURCE": ["survey"] * 3,
        "cost": [1.25, 2.5, 1250],
        "reverse_co": [3.5, -1, 1],
        "co2": [0.5, 1.5, 2.5],
    },
    geometry=shapely.from_wkt(
        [
            "LINESTRING(10 10, 11 10, 12 10)",
            "LINESTRING(12 10, 12 11, 10 10)",
            "MULTILINESTRING((11 10, 11 9))",
        ]
    ),
)


def answers(hierarchy):
    vertices = sorted(hierarchy.vertices)
    lines = shapely.from_wkb(hierarchy.route(vertices, frame=False)["line"])
    totals = numpy.round(hierarchy.measure_matrix(vertices), 6).tolist()
    return totals, shapely.to_wkt(lines).tolist(), hierarchy.snap(11, 9.5, frame=False)["side"]


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
@pytest.mark.parametrize("output", OUTPUTS)
@pytest.mark.parametrize(
    ("kind", "crs", "weight"),
    [("shp", OWN_CRS, "length"), ("gpkg", 4326, "cost"), ("fgb", None, "length")],
)
def test_the_way_through_a_file_is_the_way_in_memory(tmp_path, kind, crs, weight, output):
    given, edges = tmp_path / f"roads.{kind}", tmp_path / f"edges.{output}"
    (ROADS.set_crs(crs) if crs else ROADS).to_file(given, SPATIAL_INDEX="NO")
    warned("link", given, "--split", "--output", edges)
    options = "--weight", weight, "--measure", "co2", "--save", tmp_path / "ch", "--geometry"
    warned("hierarchy", edges, *options)
    in_memory = contraction_hierarchy(
        link(geopandas.read_file(given), split=True), weight=weight, measure="co2", geometry=True
    )
    through_files = load(tmp_path / "ch")
    assert answers(through_files) == answers(in_memory)
    assert through_files.cost(2, 1) == pytest.approx(3.5 if weight == "cost" else 1)
    assert (through_files.crs is None) == (crs is None)
    assert crs is None or pyproj.CRS(through_files.crs).to_dict() == pyproj.CRS(crs).to_dict()


@pytest.mark.parametrize("options", [["--decimal", ","], []])
def test_decimal_commas_become_points(tmp_path, options):
    text = "cost;reverse_cost;ref;wkt\n1,5;1.250;B 1,2;LINESTRING(500 0, 501 0)\n"
    edges, said = warned("link", *options, input=text)
    assert [rows(edges)[0][name] for name in ("cost", "reverse_cost", "ref")] == [
        "1.5",
        "1250",
        "B 1,2",
    ]
    assert ("cost, reverse_cost are written with decimal points" in said) == (not options)
    assert "--decimal" in warned("link", input=text.replace("1,5", "2"))[1]


TYPED = {
    "id": [2**62 + 1, None],
    "big": [2**62 + 3, None],
    "flag": [True, None],
    "list": [[1, 2**62 + 1], None],
    "time": [datetime(2026, 1, 2, 3, 4, 5, 6000, timezone.utc), None],
    "day": [date(2026, 1, 2), None],
    "hour": [time(12, 30), None],
    "blob": [b"\0\xff", None],
    "fid": [7, 7],
    "text": [' =1+1\u200b "x" , \n', ""],
}
LINE = shapely.LineString([(500, 0), (501, 0)])


@pytest.fixture
def typed(tmp_path):
    pyarrow.parquet.write_table(pyarrow.table(TYPED | {"geom": [LINE.wkb] * 2}), tmp_path / "typed")
    return tmp_path / "typed"


def test_map_formats_keep_types(typed, tmp_path):
    cli("link", typed, "--output", tmp_path / "a.parquet")
    found = pyarrow.parquet.read_table(tmp_path / "a.parquet").to_pydict()
    assert {name: found["line_id" if name == "id" else name] for name in TYPED} == TYPED
    assert geopandas.read_parquet(tmp_path / "a.parquet").geometry[0] == LINE
    cli("link", typed, "--output", tmp_path / "b.gpkg")
    cli("link", tmp_path / "b.gpkg", "--output", tmp_path / "c.gpkg")
    found = pyogrio.read_arrow(tmp_path / "c.gpkg")[1].to_pydict()
    for name in "big", "flag", "time", "day", "blob", "fid", "text":
        assert found[name] == TYPED[name]


def test_csv_is_exact_for_copy(typed, db):
    cli("link", typed, "--dsn", db.dsn, "--into", "linked")
    selected = ", ".join(f'"{name}"' for name in TYPED).replace('"id"', "line_id")
    expected = list(zip(*TYPED.values(), strict=True))
    assert db.rows(f"SELECT {selected} FROM linked ORDER BY id") == expected
    db.execute("TRUNCATE linked")
    with db.cursor().copy("COPY linked FROM STDIN (FORMAT csv, HEADER)") as copy:
        copy.write(cli("link", typed))
    assert db.rows(f"SELECT {selected} FROM linked ORDER BY id") == expected


def test_geojson_keeps_its_properties():
    properties = [
        {"big": 2**62 + 1, "flag": True, "list": ["a", "b"], "object": {"a": [1]}, "mixed": 1},
        {"time": "2020-01-02T03:04:05.123456+01:00", "day": "2020/01/02", "hour": "12:30"},
        {"mixed": "a", "text": "\u200e =1 "},
    ]
    line = {"type": "LineString", "coordinates": [[8, 49], [9, 49]]}
    features = [
        {"type": "Feature", "id": row, "properties": own, "geometry": line}
        for row, own in enumerate(properties)
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    found = [
        row["properties"] for row in json.loads(cli("link", "--geojson", input=text))["features"]
    ]
    for own, given in zip(found, properties, strict=True):
        assert repr({name: own[name] for name in given}) == repr(given)
    assert (found[1]["big"], found[1]["flag"]) == (None, None)


def test_text_in_csv_keeps_every_character():
    cells = [" a ", '""', "", "\u200bb\u200f", '"say ""hi"" , or, """" "', '"x\ny"', "007", "1.50"]
    text = "id,name,wkt\n" + "".join(f'0{n},{cell},"{LINE}"\n' for n, cell in enumerate(cells))
    edges = cli("link", input=text)
    for row, cell in enumerate(cells):
        assert f"\n{row + 1},0{row},1,2,0,1,1,{cell}," in edges


def test_a_guard_for_spreadsheets():
    cells = ["=1+1", "+cmd", "-2+3", "@x", " =1", "-1.5", "a=b"]
    text = "=name,wkt\n" + "".join(f'{cell},"{LINE}"\n' for cell in cells)
    assert [row["=name"] for row in rows(cli("link", input=text))] == cells
    guarded = [row["'=name"] for row in rows(cli("link", "--escape-formulas", input=text))]
    assert guarded == [*(f"'{cell}" for cell in cells[:5]), *cells[5:]]
    assert "no effect" in warned("link", "--escape-formulas", "--geojson", input=text)[1]


def test_levels_and_heights(tmp_path):
    lines = ["LINESTRING Z(491 0 0, 509 0 0)", "LINESTRING Z(500 -9 6, 500 9 6)"]
    text = io.StringIO()
    csv.writer(text).writerows([["Layer", "wkt"], *enumerate(lines)])
    for options in ["--level", "layer"], ["--z-tolerance", "1"]:
        found = rows(cli("link", "--crossings", *options, input=text.getvalue()))
        assert [row["Layer"] for row in found] == ["0", "1"]
    assert shapely.from_wkt(found[1]["line"]) == shapely.from_wkt(lines[1])
    cli("link", *options, "--output", tmp_path / "z.gpkg", input=text.getvalue())
    assert (
        geopandas.read_file(tmp_path / "z.gpkg").geometry.to_wkt()[1].replace("Z ", "Z") == lines[1]
    )
    assert "Z differs by more than 2" in warned("link", "--crossings", input=text.getvalue())[1]


def test_geojson_is_cut_at_the_date_line(tmp_path):
    text = 'wkt\n"LINESTRING(178 0, 179 0, -179 0)"\n"LINESTRING(-179 0, -179 1)"\n'
    cli("link", "--srid", "4326", "--output", tmp_path / "sea.geojson", input=text)
    options = "--weight", "length", "--undirected", "--save", tmp_path / "ch", "--geometry"
    cli("hierarchy", tmp_path / "sea.geojson", *options)
    (route,) = json.loads(cli("route", tmp_path / "ch", "3", "1", "--geojson"))["features"]
    assert route["geometry"] == {
        "type": "MultiLineString",
        "coordinates": [[[-179, 1], [-179, 0], [-180, 0]], [[180, 0], [179, 0], [178, 0]]],
    }


def test_an_output_takes_the_place_of_no_other_data(tmp_path):
    given, edges = tmp_path / "roads.gpkg", tmp_path / "a!b;c.gpkg"
    ROADS[["id", "geometry"]].set_crs(4326).to_file(given, layer="raw")
    for _ in range(2):
        cli("link", given, "--output", edges)
    assert "is also the input" in complaint("link", given, "--output", given)
    assert "has other layers: raw" in complaint("link", edges, "--output", given)
    assert "ends in one of" in complaint("link", given, "--output", "edges.dxf")
    cli("link", edges, "--output", given, "--replace")
    assert sorted(file.name for file in tmp_path.iterdir()) == [edges.name, given.name]
