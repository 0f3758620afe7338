"""The tutorial, on real imports."""

import asyncio
import gzip
import json
import re

import geopandas
import pytest

from support.databases import run
from support.osm_rules import LegalSearch, read_rules
from support.pages import RECIPES, TUTORIAL, assert_examples_work, blocks, run_example

OSLO = "## OpenStreetMap's turn restrictions"


def imported(db, file):
    """Returns the text. A block under a comment that names a version is for that osm2pgrouting alone."""
    text, info = TUTORIAL.read_text(), db.info
    db.execute("CREATE EXTENSION postgis")
    command = re.search(r"^osm2pgrouting --file.*", text, re.MULTILINE)[0].split()
    command[2], command[4] = file, info.dbname
    command += ["--host", info.host, "--port", str(info.port), "--username", info.user]
    run([*command, "--password", info.password or "none"])
    major = re.search(r"Version (\d+)", run(["osm2pgrouting", "--version"]))[1]
    return re.sub(rf"(?s)<!-- osm2pgrouting (?!{major} ).*?\n```\n", "", text)


def import_a_shapefile(db, folder):
    ways = db.rows(
        "SELECT ST_MakeLine(geom ORDER BY id)::bytea FROM streets GROUP BY osm_id ORDER BY osm_id"
    )
    geopandas.GeoSeries.from_wkb([line for (line,) in ways], crs=4326).to_file(folder / "roads.shp")
    command = re.search(r"^(shp2pgsql .*) \|", TUTORIAL.read_text(), re.MULTILINE)[1]
    (folder / "raw.sql").write_text(run(command.split(), cwd=folder))
    db.psql("-f", folder / "raw.sql")


def test_the_tutorial_and_the_recipes_on_a_real_import(db, role, andorra_osm, tmp_path):
    from_osm, _, from_lines = imported(db, andorra_osm).partition("## From raw lines")
    assert_examples_work(db, blocks(from_osm, "sql"), tmp_path)
    import_a_shapefile(db, tmp_path)
    assert_examples_work(
        db, blocks(from_lines + RECIPES.read_text().partition(OSLO)[0], "sql"), tmp_path
    )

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


@pytest.mark.parametrize("makes_all_only", [False, True])
def test_the_recipe_for_restrictions_on_real_roads(db, roads, tmp_path, makes_all_only):
    """Few of the real rules with via ways are of the kind only_*, so a second run changes that."""
    file, content = tmp_path / "oslo.osm", gzip.decompress((roads / "oslo.osm.gz").read_bytes())
    file.write_bytes(content.replace(b'v="no_', b'v="only_') if makes_all_only else content)
    text = imported(db, file)
    examples = [blocks(text, "sql")[0], *blocks(RECIPES.read_text().partition(OSLO)[2], "sql")]
    assert_examples_work(db, examples, tmp_path, cwd=tmp_path)

    streets = db.rows("SELECT id, osm_id, source_osm, target_osm, cost, reverse_cost FROM streets")
    rules = list(read_rules(file))
    legal, free = LegalSearch(streets, rules, 20), LegalSearch(streets, [], 20)
    ids = dict(
        db.rows(
            "SELECT source_osm, source FROM streets UNION SELECT target_osm, target FROM streets"
        )
    )
    matter = []
    for rule in rules:
        for start in {
            head for _, way, head, _ in legal.leaving[rule.nodes[0]] if way == rule.from_way
        }:
            expected = legal.costs(start, 150)
            found = db.value(
                "SELECT pgr_chCostArray('legal', %s, %s)",
                [ids[start]],
                [ids[node] for node in expected],
            )
            assert found[0] == pytest.approx(list(expected.values())), rule
            if expected != free.costs(start, 150):
                matter.append(rule)
    assert len(matter) > 50
    assert sum(bool(rule.via_ways) for rule in matter) >= 5
