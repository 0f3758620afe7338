"""The command flaws, the notice of a missing route, and --plot."""

import json
import math
import re

import geopandas
import numpy
import pytest
import shapely
from matplotlib.colors import to_rgb
from matplotlib.image import imread

from pg_contraction import contraction_hierarchy
from pg_contraction.cli.plots.canvas import COLOURS
from support.command import FILE, cli, complaint, rows, warned
from support.flaws import PLANTED, sound_grid

ADDED = [*PLANTED["an island"][0], (903, 0, -7, 1, 1, PLANTED["a gap of a millimetre"][0][0][5])]
EXPECTED = [["island", [901, 902], 25], ["gap", [903, 1], pytest.approx(0.001)]]


def save(path, edges, crs, transform=lambda points: points):
    lines = [shapely.transform(edge[5], transform) for edge in edges]
    rows = [edge[:5] for edge in edges]
    contraction_hierarchy(rows, geometry=lines, crs=crs, customizable=True).save(path)
    return path


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return save(tmp_path_factory.mktemp("town") / "town.ch", sound_grid() + ADDED, 25832)


def test_csv_and_geojson(town):
    island, gap = rows(cli("flaws", town))
    assert (island["edges"], gap["flaw"]) == ("{901,902}", "gap")
    assert island["geom"] == (
        "SRID=25832;MULTILINESTRING((130.0 130.0,170.0 150.0),(170.0 150.0,150.0 175.0))"
    )
    features = json.loads(cli("flaws", town, "--geojson"))["features"]
    assert [list(feature["properties"].values()) for feature in features] == EXPECTED
    assert [feature["geometry"]["type"] for feature in features] == ["MultiLineString"] * 2
    assert [row["flaw"] for row in rows(cli("flaws", town, "--max-gap", "0"))] == ["island"]


@pytest.mark.parametrize("suffix", [".gpkg", ".fgb", ".shp", ".parquet"])
def test_a_map_file_has_one_type_and_the_crs(town, tmp_path, suffix):
    warned("flaws", town, "--output", file := tmp_path / f"flaws{suffix}")
    frame = geopandas.read_parquet(file) if suffix == ".parquet" else geopandas.read_file(file)
    assert (frame["flaw"].tolist(), frame.crs) == (["island", "gap"], 25832)
    assert frame.length.tolist() == pytest.approx([math.hypot(40, 20) + math.hypot(20, 25), 0.001])
    assert suffix == ".shp" or set(frame.geom_type) == {"MultiLineString"}


def test_into_a_table_with_other_costs(db, town, tmp_path):
    (tmp_path / "c.csv").write_text("id,cost,reverse_cost\n901,-1,-1\n")
    cli("flaws", town, "--costs-from", tmp_path / "c.csv", "--dsn", db.dsn, "--into", "f")
    assert db.rows("SELECT flaw, edges, distance FROM f LIMIT 1") == [("island", [902], 25)]


@pytest.mark.parametrize(
    "command", ["route", "route --costs", "route --geojson", "via", "via --lines"]
)
def test_a_missing_route_is_explained_once(town, command):
    stops = "0,50", "0,150", "9000,9000", "0,50", "0,50", "150,140", "0,50", "160,145"
    _, said = warned(*command.split(), town, *stops)
    (line,) = (line for line in said.splitlines() if "There is no route" in line)
    assert "the end, on edge 901, lies on an island" in line
    assert "pgr_chFlaws" in line


def test_a_place_that_does_not_snap_is_no_vertex_of_its_number(town):
    found, said = warned("route", town, "9000,9000", "-3", "--costs")
    assert (rows(found), said.count("\n")) == ([], 1)


def pixels_of(picture, colour):
    """The rows and the columns that have just that colour."""
    return numpy.nonzero(numpy.abs(imread(picture)[..., :3] - to_rgb(colour)).max(axis=2) < 0.01)


@pytest.mark.parametrize(
    ("arguments", "labels"),
    [
        ("flaws", ["2 flaws", "island: 1", "gap: 1", "network"]),
        ("route 0,50 500,500", ["route 1: cost 9.5", "start", "end", "place as given"]),
        ("via 0 5 5005 --geojson", ["2 legs", "leg 1: cost 5", "leg 2: cost 5"]),
        ("reach 5005 --distance 1.5", ["16 edges within reach", "cost", "root"]),
    ],
)
def test_a_picture_has_a_legend_and_leaves_the_rows_alone(town, tmp_path, arguments, labels):
    command, *others = arguments.split()
    picture = tmp_path / "map.svg"
    assert cli(command, town, *others, "--plot", picture) == cli(command, town, *others)
    assert set(labels) <= set(re.findall("<!-- (.*) -->", picture.read_text()))


@pytest.mark.parametrize("west", [8, 179.99])
def test_a_square_on_the_ground_is_a_square_in_the_picture(tmp_path, west):
    def at_60_north(points):
        degrees = points / [55_800, 111_412] + [west, 60]
        return numpy.column_stack([(degrees[:, 0] + 180) % 360 - 180, degrees[:, 1]])

    file = save(tmp_path / "north.ch", sound_grid(), 4326, at_60_north)
    cli("via", file, "0", "11", "11011", "--plot", tmp_path / "map.png")
    north, east = (pixels_of(tmp_path / "map.png", colour) for colour in COLOURS[:2])
    height = numpy.bincount(north[1]).max()
    assert height > 600
    assert numpy.bincount(east[0]).max() == pytest.approx(height, rel=0.03)


def test_an_empty_result_shows_the_network(town, tmp_path):
    warned("route", town, "0", "-1", "--plot", tmp_path / "map.svg")
    assert "<!-- 0 routes -->" in (tmp_path / "map.svg").read_text()


def test_a_picture_that_cannot_be_made(town, tmp_path):
    cli("hierarchy", FILE, "--save", tmp_path / "bare.ch")
    assert "no lines" in complaint("flaws", tmp_path / "bare.ch", "--plot", tmp_path / "a.png")
    assert ".png, .svg" in complaint("flaws", town, "--plot", tmp_path / "a.txt")
    assert "no folder" in complaint("flaws", town, "--plot", tmp_path / "no/a.png")
    assert len(rows(cli("flaws", tmp_path / "bare.ch"))) == 2
