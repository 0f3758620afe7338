"""The command loads."""

import json

import pytest

from pg_contraction import contraction_hierarchy
from support.command import cli, complaint, rows, warned

EDGES = [("old", "a", "b", 10, 10), ("new", "a", "b", 20, 20), ("on", "b", "c", 1, 1)]
LINES = ["LINESTRING(0 0, 500 0)", "LINESTRING(0 0, 250 300, 500 0)", "LINESTRING(500 0, 900 0)"]


@pytest.fixture
def ask(tmp_path):
    contraction_hierarchy(EDGES, geometry=LINES, customizable=True).save(tmp_path / "h")
    (tmp_path / "trips.csv").write_text("Source;Target;Trips\na;c;299,5\na;b;0,5\n")
    (tmp_path / "places.csv").write_text("x1,y1,x2,y2,trips\n800,5,100,-5,2\n")
    (tmp_path / "capacities.csv").write_text("id,capacity,alpha,beta\nold,100,1,1\non,1e9,,\n")
    return lambda words, run=cli: run("loads", "h", *words.split(), cwd=tmp_path)


def test_trips_from_a_file_from_places_and_from_vertices(ask):
    head = "edge,load,reverse_load\n"
    assert ask("--trips trips.csv") == f"{head}old,300,0\non,299.5,0\n"
    assert ask("--trips places.csv") == f"{head}old,0,2\non,0,2\n"
    assert ask("a b c") == f"{head}old,2,2\non,2,2\n"
    assert ask("a b --to c") == f"{head}old,1,0\non,2,0\n"


def test_an_equilibrium_with_lines_and_a_picture(ask, tmp_path):
    words = "--trips trips.csv --capacities capacities.csv --gap 1e-9 --geojson --plot map.svg"
    output, said = ask(words, warned)
    old, new, _ = json.loads(output)["features"]
    assert list(old["properties"].values()) == ["old", pytest.approx(100), 0, pytest.approx(20), 10]
    assert new["geometry"]["coordinates"] == [[0, 0], [250, 300], [500, 0]]
    assert said.startswith("pg-contraction: The gap is")
    assert "<!-- 3 loaded edges -->" in (tmp_path / "map.svg").read_text()


def test_through_a_database(db, tmp_path):
    contraction_hierarchy([(1, 1, 2, 1)]).save(tmp_path / "h")
    trips = "SELECT 1 AS source, 2 AS target, 0.5 AS trips"
    cli("loads", tmp_path / "h", "--dsn", db.dsn, "--trips-sql", trips, "--into", "loads")
    assert db.rows("TABLE loads") == [(1, 0.5, 0)]


def test_no_loads_still_make_a_picture(ask, tmp_path):
    assert rows(ask("a --plot map.svg")) == []
    assert "<!-- 0 loaded edges -->" in (tmp_path / "map.svg").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "Give the trips once"),
        ("a b --trips x", "Give the trips once"),
        ("a b --gap 1", "go with"),
    ],
)
def test_options_that_do_not_fit(ask, tmp_path, words, message):
    assert message in complaint("loads", tmp_path / "h", *words.split())
