"""From raw lines to GeoJSON."""

import io
import json
import os
import shutil
import zipfile

import geopandas
import pytest
import shapely

from support.command import cli, complaint, rows, warned

# A main street of 200 metres with a side street from its middle, near the equator
STREETS = geopandas.GeoDataFrame(
    {"id": [10, 20], "Name": ['Main, "old"', "Süd"], "length": [1.5, None]},
    geometry=shapely.from_wkt(
        ["LINESTRING(-0.0009 0, 0.0009 0)", "MULTILINESTRING((0 0, 0 -0.0009))"]
    ),
    crs=4326,
)
WEST, SOUTH = "-0.00045,0.0001", "0.0001,-.00045"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("maps")
    for name in "streets.gpkg", "streets.shp", "streets.geojson":
        STREETS.to_file(folder / name)
    with zipfile.ZipFile(folder / "streets.shp.zip", "w") as archive:
        for suffix in "shp", "shx", "dbf", "prj", "cpg":
            archive.write(folder / f"streets.{suffix}", f"streets.{suffix}")
    STREETS.to_csv(folder / "streets.csv", index=False, sep=";")
    (folder / "edges.csv").write_text(cli("link", folder / "streets.gpkg", "--split"))
    options = "--weight", "length", "--measure", "length", "--undirected"
    cli("hierarchy", folder / "edges.csv", *options, "--save", folder / "town.ch", "--geometry")
    return folder


@pytest.mark.parametrize("kind", ["gpkg", "shp", "geojson", "shp.zip", "csv"])
def test_link_reads_every_kind_and_keeps_the_columns(folder, kind):
    found = rows(cli("link", folder / f"streets.{kind}", "--split", "--srid", "4326"))
    assert [list(row.values())[:6] for row in found] == [
        ["1", "10", "1", "2", "0", "0.5"],
        ["2", "10", "2", "3", "0.5", "1"],
        ["3", "20", "2", "4", "0", "1"],
    ]
    assert [float(row["length"]) for row in found] == pytest.approx([100, 100, 100], rel=0.01)
    assert [(row["Name"], row["line_length"]) for row in found[1:]] == [
        ('Main, "old"', "1.5"),
        ("Süd", ""),
    ]
    assert found[2]["line"] == "SRID=4326;LINESTRING(0.0 0.0,0.0 -0.0009)"


def test_a_route_between_coordinates_as_geojson(folder):
    text = cli("route", folder / "town.ch", WEST, SOUTH, "--geojson", SOUTH, SOUTH)
    route, none = geopandas.read_file(io.BytesIO(text.encode())).itertuples()
    assert route.geometry.equals_exact(
        shapely.from_wkt("LINESTRING(-0.00045 0, 0 0, 0 -0.00045)"), 1e-12
    )
    assert (route.leg, route.agg_cost, none.leg, none.agg_cost) == (
        1,
        pytest.approx(100, rel=0.01),
        2,
        0,
    )
    assert json.loads(text)["features"][0]["properties"]["edges"] == [1, 3]
    assert [row["node"] for row in rows(cli("route", folder / "town.ch", WEST, SOUTH))] == [
        "-1",
        "2",
        "-2",
    ]
    (leg,) = rows(cli("via", folder / "town.ch", "1", "4", "--lines"))
    assert (leg["edges"], leg["line"][:21]) == ("{1,3}", "SRID=4326;LINESTRING(")


def test_tables_of_places(folder):
    (folder / "homes.csv").write_text(f"pid,x,y\n7,{WEST}\n9,{SOUTH}\n")
    (folder / "trips.csv").write_text(f"x1,y1,x2,y2\n{WEST},{SOUTH}\n")
    shops = geopandas.GeoSeries.from_xy([0.0008], [0], crs=4326)
    shops.to_file(folder / "shops.geojson")
    town, homes = folder / "town.ch", ["--vertices", folder / "homes.csv"]

    def costs(*arguments):
        found = rows(cli(*arguments))
        return [(row["start_vid"], row["end_vid"], round(float(row["agg_cost"]))) for row in found]

    assert costs("matrix", town, *homes) == [("-7", "-9", 100), ("-9", "-7", 100)]
    assert costs("route", town, "--pairs", folder / "trips.csv", "--costs") == [("-1", "-2", 100)]
    assert costs("nearest", town, *homes, "--ends", folder / "shops.geojson") == [
        ("-9", "-10", 139),
        ("-7", "-10", 139),
    ]
    assert costs("matrix", town, "--points", folder / "homes.csv", "--to", "2", "--", "-7") == [
        ("-7", "2", 50)
    ]
    features = json.loads(cli("matrix", town, *homes, "--geojson"))["features"]
    assert features[0]["geometry"]["coordinates"] == [[-0.00045, 0.0001], [0.0001, -0.00045]]
    shops.to_crs(3857).to_file(folder / "other.gpkg")
    assert "have SRID 3857, but" in complaint("reach", town, "--vertices", folder / "other.gpkg")


def test_reach_as_geojson_in_a_projection(folder, tmp_path):
    STREETS.to_crs(3857).to_file(tmp_path / "streets.gpkg")
    edges, said = warned("link", tmp_path / "streets.gpkg", "--split", "--geojson")
    assert "not metres on the ground" in said
    (tmp_path / "edges.geojson").write_text(edges)
    cli(
        "hierarchy",
        tmp_path / "edges.geojson",
        "--weight",
        "length",
        "--save",
        tmp_path / "ch",
        "--geometry",
    )
    reached = geopandas.read_file(
        io.BytesIO(cli("reach", tmp_path / "ch", "-30,5", "--distance", "70", "--geojson").encode())
    )
    assert (reached.crs, reached.length.round(6).tolist()) == ("EPSG:3857", [30, 40, 40])
    assert json.loads(cli("reach", tmp_path / "ch", "3", "--geojson"))["features"] == []


def test_a_shapefile_keeps_its_reverse_cost(tmp_path):
    """It cuts that name to ten letters."""
    edges = STREETS.assign(source=[1, 2], target=[2, 3], cost=1.0, reverse_co=5.0)
    edges.to_file(tmp_path / "edges.shp")
    cli("hierarchy", tmp_path / "edges.shp", "--save", tmp_path / "ch")
    assert rows(cli("route", tmp_path / "ch", "3", "1", "--costs"))[0]["agg_cost"] == "10"


def test_what_is_wrong_or_idle_is_said(folder, tmp_path):
    town, layers = folder / "town.ch", shutil.copy(folder / "streets.gpkg", tmp_path)
    STREETS[:1].to_file(layers, layer="paths")
    (tmp_path / "broken.geojson").write_text('{"type": "FeatureCollection", "features": [')
    (tmp_path / "both.csv").write_text("id,x,y\n1,0,0\n")
    cli("hierarchy", folder / "edges.csv", "--weight", "length", "--save", tmp_path / "bare")
    for arguments, words in [
        (["link", layers], "streets, paths. Name one with --layer"),
        (["link", tmp_path / "broken.geojson"], "cannot be read"),
        (["link", tmp_path / "both.csv"], "no column of lines"),
        (["link", folder / "streets.gpkg", "--srid", "3857"], "have SRID 4326, and not SRID 3857"),
        (["hierarchy", folder / "edges.csv", "--geometry"], "goes with --save"),
        (["route", tmp_path / "bare", "1", "2", "--geojson"], "Save it with --geometry"),
        (["route", tmp_path / "bare", WEST, SOUTH], "no geometry"),
        (["matrix", town, "1", "2", "--geojson"], "only between coordinates"),
        (
            ["via", town, WEST, SOUTH, "--keep-direction", "--lines"],
            "needs a hierarchy with turn rules",
        ),
    ]:
        assert words in complaint(*arguments)
    assert len(rows(cli("link", layers, "--layer", "paths"))) == 1
    assert "within 5 of place 1" in warned("route", town, WEST, "4", "--max-distance", "5")[1]
    assert (
        "--max-distance has no effect" in warned("route", town, "1", "4", "--max-distance", "5")[1]
    )


def test_through_a_database(both, folder, tmp_path):
    database = "--dsn", both.dsn
    cli("link", folder / "streets.gpkg", "--split", *database, "--into", "linked")
    assert both.rows(
        'SELECT "Name", line_length, ST_NPoints(line::geometry) FROM linked WHERE id = 3'
    ) == [("Süd", None, 2)]
    lines = "SELECT id, line::geography AS geom FROM linked"
    assert [row["target"] for row in rows(cli("link", *database, "--lines-sql", lines))] == [
        "2",
        "3",
        "4",
    ]
    edges = "SELECT id, source, target, length AS cost, line::geometry AS way FROM linked"
    cli(
        "hierarchy", *database, "--edges-sql", edges, "--geometry", "way", "--save", tmp_path / "ch"
    )
    places = "SELECT ST_Point(-0.00045, 0, 4326) AS geom"
    cli(
        "reach",
        tmp_path / "ch",
        *database,
        "--vertices-sql",
        places,
        "--lines",
        "--into",
        "reached",
    )
    assert both.value("SELECT sum(ST_Length(line::geography)) FROM reached") == pytest.approx(
        250, rel=0.01
    )


def test_text_in_a_code_page_and_any_locale(tmp_path):
    (tmp_path / "file").write_bytes(
        'name,wkt\nSüd,"SRID=25832;LINESTRING(0 0,1 1)"'.encode("cp1252")
    )
    assert "read as cp1252" in warned("link", tmp_path / "file")[1]
    plain = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    assert ",Süd," in cli("link", tmp_path / "file", "--encoding", "cp1252", env=plain)
