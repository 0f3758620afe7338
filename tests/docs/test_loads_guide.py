"""The guide to edge loads, on Porto and on Barcelona's model."""

from support.pages import LOADS, assert_examples_work, blocks, run_commands

ON_PORTO, _, ON_BARCELONA = LOADS.read_text().partition("## Routes must not pass through a zone")
ERROR = "SELECT sum(abs(load - best_load)) / sum(best_load) FROM assigned JOIN links ON id = edge"


def test_the_examples_on_real_roads(both, roads, tmp_path):
    (tmp_path / "porto.osm.pbf").symlink_to(roads / "porto.osm.pbf")
    run_commands(both, ON_PORTO, tmp_path)
    assert_examples_work(both, blocks(ON_PORTO, "sql"), tmp_path)
    run_commands(both, ON_BARCELONA, tmp_path)
    assert (tmp_path / "loads.png").stat().st_size > 50_000
    rows = (tmp_path / "loads.csv").read_text().count("\n") - 1
    assert rows == both.value("SELECT count(*) FROM today")


def test_the_recipe_for_zones_on_real_roads(db, roads, tmp_path):
    db.execute("""
        CREATE TABLE demand (source int, target int, trips float8);
        CREATE TABLE links (id int, source int, target int, cost float8, capacity float8,
            alpha float8, beta float8, best_load float8)""")
    for table, file in ("links", "barcelona.csv"), ("demand", "barcelona_trips.csv"):
        db.psql("-c", rf"\copy {table} FROM {file} CSV HEADER", cwd=roads.parent / "traffic")
    ((recipe, _),) = blocks(ON_BARCELONA, "sql")
    db.execute(recipe)
    assert db.value(ERROR) < 0.02
    db.execute("DROP VIEW model; DROP TABLE assigned; SELECT pgr_chDrop('barcelona')")
    db.execute(recipe.replace("-target", "target"))
    assert 0.15 < db.value(ERROR) < 0.25
