"""Updating the extension, and upgrading PostgreSQL under it."""

import pytest

from pg_contraction import __version__
from support.calls import COST, CREATE, EDGES, READING_CALLS, use_everything
from support.databases import connect, install_sample, new_database, upgraded
from support.skips import IS_EXPECTED, OTHER_SERVERS_PYTHON
from tools import releases, throwaway

MEMBERS = """
    SELECT pg_describe_object(classid, objid, 0),
        CASE WHEN classid = 'pg_proc'::regclass THEN pg_get_functiondef(objid) ELSE pg_get_viewdef(objid) END,
        (SELECT array_agg(conname || pg_get_constraintdef(oid)) FROM pg_constraint WHERE contypid = objid),
        (SELECT description FROM pg_description WHERE (classoid, objoid) = (classid, objid))
    FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
    WHERE extname = 'pg_contraction' AND deptype = 'e' ORDER BY 1"""
# What users build on a released version.
USERS_OBJECTS = f"""
    CREATE ROLE builder LOGIN; CREATE ROLE reader LOGIN; GRANT ALL ON SCHEMA public TO builder;
    GRANT SELECT ON edges TO builder, reader; INSERT INTO pgr_contraction_limits VALUES ('threads', 1);
    REVOKE ALL ON FUNCTION pgr_chCreate FROM PUBLIC;
    GRANT EXECUTE ON FUNCTION pgr_chCreate TO builder;
    SET ROLE builder; {CREATE}; GRANT SELECT ON h TO reader;
    CREATE VIEW changes AS SELECT * FROM pgr_contraction('TABLE public.edges', ARRAY[1, 2], directed => false);
    CREATE VIEW listed AS SELECT name, vertices FROM pgr_hierarchies;
    CREATE MATERIALIZED VIEW route AS SELECT * FROM pgr_chDijkstra('public.h', 1, 17);
    CREATE FUNCTION make(name text) RETURNS bigint BEGIN ATOMIC SELECT edges FROM pgr_chCreate(name, '{EDGES}'); END;
    GRANT SELECT ON changes, listed TO reader; RESET ROLE"""


def count_rows(db):
    return {call: len(db.rows(f"SELECT * FROM {call}")) for call in READING_CALLS}


def assert_users_objects_work(server, database="postgres"):
    with connect(server.conninfo, user="reader", dbname=database) as reader:
        assert (reader.value(COST), len(reader.rows("TABLE changes"))) == (5, 7)
        assert reader.rows("TABLE listed") == [("h", 17)]
        assert reader.rows("TABLE pgr_contraction_limits") == [("threads", "1")]
        assert reader.failure(f"SELECT pgr_chCreate('pg_temp.t', '{EDGES}')").sqlstate == "42501"
    with connect(server.conninfo, user="builder", dbname=database) as builder:
        builder.execute("SELECT pgr_chRefresh('h', true)")
        assert count_rows(builder) == READING_CALLS
        assert builder.value("SELECT make('another')") == 18
        builder.execute(f"SELECT pgr_chCreate('pg_temp.t', '{EDGES}', opposites => false)")
        builder.execute("REFRESH MATERIALIZED VIEW route")
        assert builder.value("SELECT max(agg_cost) FROM route") == 5


def test_every_function_can_be_replayed(db):
    members = db.rows(MEMBERS)
    functions = [definition for name, definition, *_ in members if name.startswith("function")]
    assert len(functions) > 40
    for definition in functions:
        db.execute(definition)
    db.execute(CREATE)
    assert count_rows(db) == READING_CALLS


def test_a_major_upgrade(own_db, server):
    own_db.execute(USERS_OBJECTS)
    with upgraded(server) as new:
        assert_users_objects_work(new)


@pytest.mark.parametrize("version", releases.COMMITS)
@pytest.mark.usefixtures("installation")
def test_a_real_release_updates_and_then_upgrades(version):
    if version.startswith("0.2.") and IS_EXPECTED[OTHER_SERVERS_PYTHON]:
        pytest.skip(OTHER_SERVERS_PYTHON)
    library = releases.built_release(version)
    scripts = list((library / "pg_contraction_server/sql").glob("*.sql"))
    assert scripts
    for script in scripts:
        assert (throwaway.ROOT / "sql/released" / script.name).read_text() == script.read_text()
    with throwaway.installation(with_extension=False) as private:
        private.install_extension(library)
        with throwaway.Server(private) as server, connect(server.conninfo) as db:
            install_sample(db).execute(USERS_OBJECTS)
            assert (
                db.value("SELECT extversion FROM pg_extension WHERE extname = 'pg_contraction'")
                == version
            )
            private.install_extension()
            with db.another() as fresh:
                assert fresh.value(COST) == 5
            db.execute("ALTER EXTENSION pg_contraction UPDATE")
            assert (db.value("SELECT _pgc_engine()"), db.value(COST)) == (__version__, 5)
            with new_database(server.conninfo) as other:
                assert install_sample(other).rows(MEMBERS) == db.rows(MEMBERS)
            db.execute("CREATE DATABASE restored")
            server.client("pg_dump", "--file", private.root / "dump")
            server.psql(
                "-d", "restored", "-f", private.root / "dump", "-o", private.root / "output"
            )
            assert_users_objects_work(server, "restored")
            with upgraded(server) as new:
                assert_users_objects_work(new)


@pytest.mark.parametrize("version", releases.COMMITS)
@pytest.mark.parametrize("defaults", ["REVOKE ALL ON {} FROM PUBLIC", "GRANT ALL ON {} TO PUBLIC"])
@pytest.mark.parametrize("is_restricted", [False, True])
def test_an_update_neither_takes_nor_gives_rights(db, role, version, defaults, is_restricted):
    user, other = role(), role()
    db.execute(
        f"DROP EXTENSION pg_contraction; CREATE EXTENSION pg_contraction VERSION '{version}'"
    )
    if is_restricted:
        db.execute("REVOKE ALL ON ALL FUNCTIONS IN SCHEMA public FROM PUBLIC")
        db.execute(f"GRANT EXECUTE ON ALL FUNCTIONS IN SCHEMA public TO {user.role}")
    for kind in "FUNCTIONS", "TYPES":
        db.execute(f"ALTER DEFAULT PRIVILEGES {defaults.format(kind)}")
    db.execute("REVOKE ALL ON pgr_hierarchies FROM PUBLIC")
    db.execute(f"GRANT SELECT ON pgr_hierarchies TO {user.role}")
    db.execute("ALTER EXTENSION pg_contraction UPDATE")
    use_everything(user)
    assert other.rows(
        "SELECT DISTINCT has_function_privilege(oid, 'EXECUTE') FROM pg_proc WHERE proname ~ '^(pgr|_pgc)_'"
    ) == [(not is_restricted,)]
    assert other.failure("TABLE pgr_hierarchies").sqlstate == "42501"


def test_an_update_drops_nothing_of_a_users(db):
    db.execute("DROP EXTENSION pg_contraction; CREATE EXTENSION pg_contraction VERSION '0.2.1'")
    db.execute("CREATE VIEW mine AS SELECT _pgc_bytes(ARRAY[1::bigint])")
    assert "view public.mine" in db.failure("ALTER EXTENSION pg_contraction UPDATE").message_detail


@pytest.mark.parametrize("version", ["0.3.0", "0.4.0"])
def test_a_view_of_linked_edges_outlasts_the_new_arguments(db, version):
    db.execute(f"""
        DROP EXTENSION pg_contraction; CREATE EXTENSION pg_contraction VERSION '{version}';
        CREATE VIEW linked AS SELECT length FROM pgr_linkedEdges(
            $$SELECT 1 AS id, 'LINESTRING(500 0, 503 4)' AS geom$$, split => true);
        ALTER EXTENSION pg_contraction UPDATE""")
    assert db.value("TABLE linked") == 5
