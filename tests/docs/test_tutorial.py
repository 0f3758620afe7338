"""The tutorial, on real imports."""

import asyncio
import itertools
import json
import math
import re
import shlex

import geopandas
import pytest

from pg_contraction import read_osm
from support.command import cli
from support.databases import run
from support.osm_files import as_pbf, write_osm
from support.pages import IMPORTING, RECIPES, TUTORIAL, assert_examples_work, blocks, run_example
from tools.throwaway import ROOT


def run_imports(db, page, folder):
    """Returns what each import on a page prints."""
    lines = re.findall(r"(?m)^pg-contraction (import .*)", page.read_text())
    commands = [
        [db.dsn if word == "dbname=roads" else word for word in shlex.split(line)] for line in lines
    ]
    return [cli(*command, cwd=folder) for command in commands]


def import_a_shapefile(db, folder):
    ways = db.rows(
        "SELECT ST_MakeLine(geom ORDER BY id)::bytea FROM driving_edges GROUP BY osm_id ORDER BY osm_id"
    )
    geopandas.GeoSeries.from_wkb([line for (line,) in ways], crs=4326).to_file(folder / "roads.shp")
    command = re.search(r"^(shp2pgsql .*) \|", TUTORIAL.read_text(), re.MULTILINE)[1]
    (folder / "raw.sql").write_text(run(command.split(), cwd=folder))
    db.psql("-f", folder / "raw.sql")


def test_the_tutorial_and_the_recipes_on_a_real_import(db, role, andorra_osm, tmp_path):
    db.execute("CREATE EXTENSION postgis")
    as_pbf(andorra_osm, tmp_path / "andorra.osm.pbf")
    assert run_imports(db, TUTORIAL, tmp_path) == [blocks(TUTORIAL, "sh")[0][1]]
    from_osm, _, from_lines = TUTORIAL.read_text().partition("## From raw lines")
    assert_examples_work(db, blocks(from_osm, "sql"), tmp_path)
    import_a_shapefile(db, tmp_path)
    assert_examples_work(db, blocks(from_lines + RECIPES.read_text(), "sql"), tmp_path)

    async def request():
        connection = await db.through_asyncpg()
        await connection.execute(f"GRANT SELECT ON driving TO {web}; SET ROLE {web}")
        body = (await run_example(TUTORIAL, connection))["body"]
        nowhere = await connection.fetchval("SELECT route_geojson(42.5, 1.5, 42.6, 1.6)")
        await connection.close()
        return json.loads(body), json.loads(nowhere)

    web = role().role
    found, nowhere = asyncio.run(request())
    (route,) = geopandas.GeoDataFrame.from_features(found, 4326).to_crs(32631).itertuples()
    assert route.geometry.length == pytest.approx(route.metres, rel=0.005)
    assert nowhere == {"type": "FeatureCollection", "features": []}


def test_the_readme_from_a_download_to_a_route(db, andorra_osm, tmp_path):
    as_pbf(andorra_osm, tmp_path / "andorra.osm.pbf")
    run_imports(db, ROOT / "README.md", tmp_path)
    query = re.search(r'psql roads -c "(.*)"', (ROOT / "README.md").read_text())[1]
    ((seconds, metres),) = db.rows(query)
    assert 20 < metres / seconds * 3.6 < 70


def test_the_page_on_importing(db, tmp_path):
    town = write_osm(tmp_path / "town.osm", {1: [10, 11, 12]}, {11: "barrier=cycle_barrier"})
    as_pbf(town, tmp_path / "town.osm.pbf")
    assert [text.split()[0] for text in run_imports(db, IMPORTING, tmp_path)] == ["Imported"] * 4
    (tmp_path / "cargo.toml").write_text(blocks(IMPORTING, "toml")[0][0])
    assert read_osm(town, "bike").hierarchy().cost(10, 12) > 0
    assert read_osm(town, tmp_path / "cargo.toml").hierarchy().cost(10, 12) is None


def test_the_order_of_stops_is_the_best(both, tmp_path):
    ways = {1: ([10, 11, 12, 22, 32, 31, 30, 20, 10], "highway=primary, oneway=yes"), 2: [11, 31]}
    cli(
        "import",
        write_osm(tmp_path / "a.osm", ways | {3: [80, 81]}),
        "--dsn",
        both.dsn,
        "--into",
        "driving",
    )
    both.execute("""CREATE TABLE places (pid, edge_id, fraction) AS
        VALUES (1, 1, 0.5), (2, 3, 0.5), (3, 2, 0.7), (4, 4, 0.5), (5, 2, 0.2)""")

    async def solve():
        connection = await both.through_asyncpg()
        try:
            return await run_example(RECIPES, connection)
        finally:
            await connection.close()

    def seconds(order):
        return sum(names["matrix"][leg] for leg in itertools.pairwise(order))

    names = asyncio.run(solve())
    best = min(seconds([0, *order, 0]) for order in itertools.permutations(range(1, 5)))
    assert sorted(names["order"]) == [0, 0, 1, 2, 3, 4]
    assert math.isclose(seconds(names["order"]), best, abs_tol=3)
    both.execute("INSERT INTO places VALUES (6, 5, 0.5)")
    with pytest.raises(ValueError, match="no route"):
        asyncio.run(solve())
    matrix = "SELECT * FROM pgr_chDijkstraCostMatrix('driving', ARRAY[10, 11, 31, 80])"
    assert {node for (node,) in both.rows("SELECT node FROM pgr.pgr_TSP(%s)", matrix)} == {
        10,
        11,
        31,
    }
