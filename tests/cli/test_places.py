"""Places on the command line and in tables."""

import json

import geopandas
import pytest

from pg_contraction import contraction_hierarchy
from support.command import cli, complaint, rows, warned

LINES = ["LINESTRING(-0.01 51.5, 0 51.5)", "LINESTRING(0 51.5, 0.01 51.5)"]
WEST, EAST = "-0.005,51.5", "0.005,51.5"


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """Eastwards an edge costs 10, and westwards 30."""
    path = tmp_path_factory.mktemp("places") / "town.ch"
    edges = [(1, 1, 2, 10, 30), (2, 2, 3, 10, 30)]
    contraction_hierarchy(edges, geometry=LINES, crs=4326).save(path)
    return path


def costs(text, *names):
    return [(*(row[name] for name in names), round(float(row["agg_cost"]))) for row in rows(text)]


def test_negative_coordinates_keep_their_order(town):
    for arguments in (
        [WEST, EAST, "--costs"],
        [WEST, "--costs", EAST],
        ["--costs", WEST, EAST],
        ["--costs", "--", WEST, EAST],
    ):
        assert costs(cli("route", town, *arguments)) == [(10,)]
    assert costs(cli("route", town, EAST, WEST, WEST, EAST, "--costs")) == [(30,), (10,)]


@pytest.mark.parametrize(
    "columns", ["lon,lat", "lng,lat", "Longitude,Latitude", "easting,northing", "x,y"]
)
@pytest.mark.parametrize("ids", [("1", "2"), ("mill", "007")])
def test_a_table_of_places_keeps_its_ids(town, columns, ids):
    text = f"id,name,{columns}\n{ids[0]},A,{WEST}\n{ids[1]},B,{EAST}\n"
    found = cli("matrix", town, "--vertices", "-", input=text)
    assert costs(found, "start_vid", "start_id", "end_id") == [
        ("-1", *ids, 10),
        ("-2", *ids[::-1], 30),
    ]


def test_ids_are_carried_by_every_question(town, db):
    text = "lat,lon,id\n51.5,-0.005,mill\n51.5,0.005,inn\n"
    places = "--vertices", "-"
    (leg,) = json.loads(cli("via", town, *places, "--geojson", input=text))["features"]
    assert (leg["properties"]["start_id"], leg["properties"]["end_id"]) == ("mill", "inn")
    reached = rows(cli("reach", town, *places, "--lines", input=text))
    assert {(row["start_vid"], row["start_id"]) for row in reached} == {
        ("-1", "mill"),
        ("-2", "inn"),
    }
    cli("nearest", town, *places, "--to", "3", "--dsn", db.dsn, "--into", "t", input=text)
    assert db.rows("SELECT start_id, end_id, round(agg_cost) FROM t ORDER BY 1") == [
        ("inn", None, 5),
        ("mill", None, 15),
    ]


def test_a_table_of_vertices_may_have_their_coordinates(town):
    found, said = warned(
        "matrix", town, "--vertices", "-", input="id,x,y\n1,-0.01,51.5\n3,0.01,51.5\n"
    )
    assert found == "start_vid,end_vid,agg_cost\n1,3,20\n3,1,60\n"
    assert "go by their column id" in said


def test_a_blank_coordinate_costs_only_its_own_place(town, tmp_path):
    found, said = warned("matrix", town, "--vertices", "-", input=f"lon,lat\n{WEST}\n0,\n{EAST}\n")
    assert costs(found, "end_vid") == [("-3", 10), ("-1", 30)]
    assert "place 2, which is NULL or empty" in said
    pairs = f"lon1,lat1,lon2,lat2\n{WEST},,51.5\n{EAST},{WEST}\n"
    assert costs(warned("route", town, "--pairs", "-", "--costs", input=pairs)[0]) == [(30,)]
    (tmp_path / "file").write_text("name,lon\nmill,0\n")
    assert "no id, and no places" in complaint("reach", town, "--vertices", tmp_path / "file")


def test_ends_as_coordinates(town):
    assert costs(cli("nearest", town, "3", "--to", WEST)) == [(45,)]
    for ends in ["--to", WEST, "--to", EAST], ["--to", f"{WEST} {EAST}"]:
        assert costs(cli("matrix", town, "1", *ends)) == [(5,), (15,)]
    assert costs(cli("matrix", town, "1", "--to", "2, 3"), "end_vid") == [("2", 10), ("3", 20)]
    assert "(0 52)" in warned("matrix", town, "1", "--to", "0,52")[1]
    assert "read as two ids" in warned("matrix", town, "1", "--to", "2,52")[1]


def test_layers_of_places(town, tmp_path):
    package = tmp_path / "all.gpkg"
    geopandas.GeoSeries.from_wkt(LINES, crs=4326).to_file(package, layer="roads")

    def add(layer, x):
        place = geopandas.points_from_xy([x], [51.5], [30], crs=4979)
        geopandas.GeoDataFrame({"id": [layer]}, geometry=place).to_file(package, layer=layer)

    add("homes", -0.005)
    found, said = warned("nearest", town, "--vertices", package, "--to", "3")
    assert (costs(found, "start_id"), "homes is read" in said) == ([("homes", 15)], True)
    add("shops", 0.005)
    assert "Name one with --layer" in complaint("reach", town, "--vertices", package)
    both = "--vertices", package, "--layer", "homes", "--ends", package, "--ends-layer", "shops"
    assert costs(cli("matrix", town, *both), "start_id", "end_id") == [("homes", "shops", 10)]
    cli("matrix", town, *both, "--output", tmp_path / "pairs.gpkg")
    assert geopandas.read_file(tmp_path / "pairs.gpkg")["end_id"].tolist() == ["shops"]


def test_a_route_as_a_map_file(town, tmp_path):
    cli("route", town, WEST, EAST, "--output", tmp_path / "route.parquet")
    route = geopandas.read_parquet(tmp_path / "route.parquet")
    assert (route.crs, list(route["edges"][0])) == ("EPSG:4326", [1, 2])
    cli("route", town, "1", "99", "--output", tmp_path / "none.gpkg")
    assert len(geopandas.read_file(tmp_path / "none.gpkg")) == 0
