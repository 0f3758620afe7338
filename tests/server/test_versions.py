"""Installing, and keeping the SQL and the engine of a version together."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from pg_contraction import __version__
from support.databases import EDGES, connect, install_sample, new_database, run
from tools import throwaway

COST = "SELECT agg_cost FROM pgr_chDijkstraCost('h', 1, 17)"
SQL = throwaway.ROOT / "sql"
SCRIPT = SQL / f"pg_contraction--{__version__}.sql"
MEMBERS = """
    SELECT pg_describe_object(classid, objid, 0),
        CASE WHEN classid = 'pg_proc'::regclass THEN pg_get_functiondef(objid) ELSE pg_get_viewdef(objid) END
    FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
    WHERE extname = 'pg_contraction' AND deptype = 'e' ORDER BY 1"""


@pytest.fixture
def installation(installation):
    """These tests change the installed files, so each has its own."""
    with throwaway.installation() as private:
        yield private


def test_every_released_version_updates_to_this_one(server):
    assert f"default_version = '{__version__}'" in (SQL / "pg_contraction.control").read_text()
    assert f'version = "{__version__}"' in SCRIPT.read_text()
    results = {}
    for script in SQL.glob("pg_contraction--*.sql"):
        _, version, *later = script.stem.split("--")
        if not later:
            with new_database(server.conninfo) as db:
                db.execute(f"CREATE EXTENSION pg_contraction VERSION '{version}' CASCADE")
                db.execute("ALTER EXTENSION pg_contraction UPDATE")
                results[version] = db.rows(MEMBERS)
    assert len(results[__version__]) > 40
    assert all(members == results[__version__] for members in results.values())


def test_an_update_switches_engines_in_live_connections(own_db, installation):
    engines = installation.private("pkglibdir") / "pg_contraction"
    loader = re.search(r"CREATE (FUNCTION _pgc_engine.*?\n\$\$;)", SCRIPT.read_text(), re.DOTALL)[1]
    script = installation.private("sharedir") / f"extension/pg_contraction--{__version__}--99.0.sql"
    script.write_text("CREATE OR REPLACE " + loader.replace(__version__, "99.0"))
    own_db.execute(f"SELECT pgr_chCreate('h', '{EDGES}')")
    with own_db.another() as old:
        assert old.value(COST) == 5
        own_db.execute("ALTER EXTENSION pg_contraction UPDATE TO '99.0'")
        assert "needs its engine" in message_of(old, COST)
        shutil.copytree(engines / __version__, engines / "99.0")
        with own_db.another() as new:
            assert "needs its engine" in message_of(new, COST)
        marker = engines / "99.0/pg_contraction/__init__.py"
        marker.write_text(marker.read_text().replace(__version__, "99.0"))
        assert (old.value(COST), own_db.value(COST)) == (5, 5)
        old.execute(
            """DO LANGUAGE plpython3u 'import sys; plpy.notice(sys.modules["pg_contraction.engine.climber"].__file__)'"""
        )
        assert "/99.0/" in old.notices[-1]


def message_of(connection, query):
    with pytest.raises(Exception, match="pg_contraction") as caught:
        connection.execute(query)
    assert caught.value.sqlstate == "58P01"
    return str(caught.value)


def test_the_server_imports_only_the_standard_library(own_db):
    own_db.execute("DO LANGUAGE plpython3u 'import sys; GD[0] = set(sys.modules), list(sys.path)'")
    own_db.execute(
        f"SELECT pgr_chCreate('h', '{EDGES}'); {COST}; SELECT pgr_contraction('{EDGES}')"
    )
    own_db.execute("""DO LANGUAGE plpython3u $$
import sys
assert sys.path == GD[0][1]
for name in {name.split(".")[0] for name in set(sys.modules) - GD[0][0]} - sys.stdlib_module_names:
    plpy.notice(name)
$$""")
    assert {name for name in own_db.notices if "cython" not in name} == {
        "pg_contraction",
        "pg_contraction_server",
    }


def test_make_install_and_uninstall(installation):
    with throwaway.installation(with_extension=False) as private:
        before = set(private.root.rglob("*"))
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        make = [
            "make",
            "-C",
            throwaway.ROOT,
            f"DESTDIR={private.root}",
            f"PG_CONFIG={throwaway.PG_CONFIG}",
        ]
        run([*make, "install"], env=environment, umask=0o077)
        with throwaway.Server(private) as server, connect(server.conninfo) as db:
            install_sample(db).execute(f"SELECT pgr_chCreate('h', '{EDGES}')")
            run([*make, "install"], env=environment)
            assert db.value(COST) == 5
        run([*make, "uninstall"], env=environment)
        assert set(private.root.rglob("*")) == before


def test_install_says_what_is_missing(installation):
    def complaint(pg_config):
        command = [sys.executable, "-m", "pg_contraction", "install", "--pg-config", pg_config]
        done = subprocess.run(command, capture_output=True, text=True)
        assert (done.returncode, done.stderr.count("\n")) == (1, 1)
        return done.stderr

    assert "--pg-config" in complaint(installation.root / "nothing")
    (installation.private("pkglibdir") / "plpython3.so").unlink()
    assert "lacks plpython3u" in complaint(installation.bindir / "pg_config")
