"""The command import, on a real server."""

import shlex
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from pg_contraction import read_osm
from support.command import COMMAND, cli, complaint, warned
from support.databases import wait_until
from support.osm_files import write_osm

NAME = "Rua \\N 'São'\t\"João\" 100%"
WAYS = {
    1: ([12, 22], f"highway=primary, name={NAME}, maxheight=3.5"),
    2: [22, 23],
    3: [22, 32, 33, 23],
    4: ([23, 24], "highway=service, access=private"),
    5: [12, 2],
}
RULE = "from:w1 via:n22 to:w2", "restriction=no_left_turn"
ROUTE = "SELECT array_agg(node ORDER BY seq) FROM pgr_chDijkstra('town', 2, 23)"
RELATIONS = "SELECT array_agg(relname::text ORDER BY oid) FROM pg_class WHERE relname ~ 'town'"


@pytest.fixture
def old(tmp_path):
    return write_osm(tmp_path / "old.osm", WAYS, relations=[RULE])


@pytest.fixture
def new(tmp_path):
    return write_osm(tmp_path / "new.osm", {6: ([2, 3, 23], "highway=motorway"), **WAYS})


def into(db, file, *more, name="town"):
    return "import", file, "--dsn", db.dsn, "--into", name, *more


def test_the_tables_hold_what_python_reads(db, old):
    summary = cli(*into(db, old))
    roads = read_osm(old)
    expected = [tuple(None if value != value else value for value in edge) for edge in roads.edges]
    assert db.rows("TABLE town_edges ORDER BY id") == expected
    assert expected[0][7] == NAME
    assert db.rows("TABLE town_turns") == [([1, 2], float("inf"), 22, 1)]
    assert db.value("SELECT array_agg(edge) FROM pgr_chDijkstra('town', 2, 23)") == [5, 1, 3, -1]
    assert summary.startswith("Imported 5 edges with 1 km of road, and 1 forbidden turns.")
    ((seconds, metres),) = db.rows(summary.splitlines()[-1])
    assert 0 < seconds < metres
    assert db.rows("SELECT * FROM pgr_chCheck('town')") == []


def test_the_tables_work_with_postgis_pgrouting_and_the_other_functions(both, old):
    cli(*into(both, old))
    assert (
        both.value("SELECT max(abs(ST_Length(geom::geography) - length_m)) FROM town_edges") < 1e-6
    )
    edges = "'TABLE town_edges'"
    for call, expected in [
        (f"pgr.pgr_dijkstra({edges}, 2, 23)", [5, 1, 2, -1]),
        (f"pgr.pgr_trsp({edges}, 'TABLE town_turns', 2, 23)", [5, 1, 3, -1]),
        ("pgr_chDijkstra(pgr_chWith('town', 'SELECT 3 id, -1 AS cost'), 22, 23)", [2, -1]),
    ]:
        assert both.value(f"SELECT array_agg(edge ORDER BY seq) FROM {call}") == expected
    assert both.rows(f"SELECT * FROM pgr_contraction({edges})")


def test_a_managed_server_gets_the_tables_alone(db, old):
    db.execute("DROP EXTENSION pg_contraction")
    summary = cli(*into(db, old))
    assert "lacks the extension" in summary
    assert len(db.rows(summary.splitlines()[-1])) == 3
    assert db.value(RELATIONS) == ["town_edges", "town_edges_pkey", "town_turns"]


@pytest.mark.parametrize("profile", ["car", "foot"])
def test_any_name_as_an_ordinary_role_off_the_search_path(db, role, old, profile):
    owner, name = role().role, '"a %s {}"."Town\'s; ""x"" %"'
    db.execute(f'CREATE SCHEMA "a %s {{}}" AUTHORIZATION {owner}')
    option = "-c search_path=pg_catalog -c role=" + owner.strip('"').replace(" ", "\\\\ ")
    arguments = "import", old, "--dsn", f"{db.dsn} options='{option}'", "--into", name
    cli(*arguments, "--profile", profile)
    summary = cli(*arguments, "--profile", profile, "--replace")
    assert db.rows("SELECT name, quote_ident(owner) FROM pgr_hierarchies") == [(name, owner)]
    assert len(db.rows(summary.splitlines()[-1])) == 1


def test_replace_keeps_grants_views_and_following(db, role, old, new):
    cli(*into(db, old))
    reader = role()
    db.execute(f"""GRANT SELECT ON town, town_edges TO {reader.role};
        CREATE VIEW names AS SELECT name FROM town_edges;
        SELECT pgr_chFollow('town', 'town_edges'), pgr_chFollow('town', 'town_turns', NULL)""")
    assert "exists already" in complaint(*into(db, new))
    cli(*into(db, new, "--replace"))
    assert reader.value(ROUTE) == [2, 23]
    assert reader.value("SELECT count(*) FROM town_edges") == db.value("SELECT count(*) FROM names")
    db.execute("UPDATE town_edges SET cost = -1 WHERE osm_id = 6")
    assert reader.value(ROUTE) == [2, 12, 22, 23]
    assert db.rows("SELECT * FROM pgr_chCheck('town')") == []


def test_readers_have_the_old_roads_until_the_commit(db, old, new):
    cli(*into(db, old))
    db.execute("""CREATE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END';
        CREATE TRIGGER pause AFTER INSERT ON town EXECUTE FUNCTION pause();
        SELECT pg_advisory_lock(1); SET lock_timeout = '5s'""")
    waiting = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'advisory' AND datname = current_database()"
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(cli, *into(db, new, "--replace"))
        try:
            wait_until(lambda: running.done() or db.value(waiting))
            assert db.value(ROUTE) == [2, 12, 22, 23]
            assert db.value("SELECT count(*) FROM town_edges, town_turns") == 5
        finally:
            db.execute("SELECT pg_advisory_unlock(1)")
        running.result()
    assert db.value(ROUTE) == [2, 23]


def test_a_failure_leaves_the_database_as_it_was(db, old, new, tmp_path):
    assert "No such file" in complaint(*into(db, old, "--save", tmp_path / "no" / "town.ch"))
    assert db.value(RELATIONS) is None
    cli(*into(db, old))
    before = db.rows("TABLE town_edges"), db.value(ROUTE)
    assert "turn rules, unlike" in complaint(*into(db, new, "--replace", "--profile", "foot"))
    db.execute("ALTER TABLE town_edges ADD CHECK (osm_id < 6)")
    assert "violates check" in complaint(*into(db, new, "--replace"))
    new.write_bytes(new.read_bytes()[:-20])
    assert "cut short" in complaint(*into(db, new, "--replace"))
    assert (db.rows("TABLE town_edges"), db.value(ROUTE)) == before


def test_replace_says_what_it_cannot_keep(db, old):
    cli(*into(db, old))
    db.execute("ALTER TABLE town_edges ADD remark text")
    _, said = warned(*into(db, old, "--replace", "--profile", "bike"))
    assert "hold their defaults: remark" in said
    assert "keeps its costs for U-turns" in said
    db.execute("CREATE TABLE jams (edge bigint REFERENCES town_edges ON DELETE CASCADE)")
    assert "foreign key of jams" in complaint(*into(db, old, "--replace"))


def test_replace_leaves_other_things_of_that_name_alone(db, old):
    db.execute("CREATE TABLE town (); SELECT pgr_chCreate('city', 'TABLE edges')")
    for name in "town", "city":
        assert "not the hierarchy of an earlier" in complaint(
            *into(db, old, "--replace", name=name)
        )


def test_a_file_and_the_command_that_the_summary_suggests(old, tmp_path):
    summary = cli("import", old, "--profile", "bike", "--save", tmp_path / "my town.ch")
    route = subprocess.check_output([*COMMAND, *shlex.split(summary.splitlines()[-1])[1:]])
    assert b"LineString" in route


def test_options_that_do_not_fit(old):
    assert "--into NAME or --save" in complaint("import", old)
    assert "go with --into" in complaint("import", old, "--save", "a.ch", "--replace")
    assert "that the import reads" in complaint("import", old, "--save", old)
    assert "not car, bike or foot" in complaint("import", old, "--save", "a.ch", "--profile", "bus")
