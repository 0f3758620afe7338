"""Installing, and keeping the SQL and the engine of a version together."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy
import pytest

import pg_contraction
from pg_contraction import __version__
from pg_contraction.cli.installation import Server, install
from support.calls import COST, EDGES
from support.databases import connect, install_sample, run
from support.load import backend
from tools import throwaway

SQL = throwaway.ROOT / "sql"


@pytest.fixture
def installation(installation):
    """These tests change the installed files, so each has its own."""
    with throwaway.installation() as private:
        yield private


def test_an_update_switches_engines_in_live_connections(own_db, installation):
    engines = installation.private("pkglibdir") / "pg_contraction"
    loader = re.search(
        r"CREATE (FUNCTION _pgc_engine.*?\n\$\$;)",
        (SQL / "postgres/engine.sql").read_text(),
        re.DOTALL,
    )[1]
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
        assert any("/99.0/" in mapped.path for mapped in backend(old).memory_maps())


def message_of(connection, query):
    with pytest.raises(Exception, match="pg_contraction") as caught:
        connection.execute(query)
    assert caught.value.sqlstate == "58P01"
    return str(caught.value)


@pytest.mark.parametrize("is_user_first", [True, False])
def test_a_users_function_imports_its_own_copy(own_db, installation, is_user_first):
    library = installation.root / "site-packages"
    for package in pg_contraction, numpy:
        home = Path(package.__file__).parent
        for folder in home.parent.glob(f"{home.name}*"):
            shutil.copytree(folder, library / folder.name)
    own_db.execute(f"""CREATE FUNCTION theirs() RETURNS float8 LANGUAGE plpython3u AS $$
import sys
sys.path.append("{library}")
from pg_contraction import InputError, contract
try:
    contract([(1, 2, 3, float("nan"))])
except InputError:
    return next(iter(contract([(1, 1, 2, 3), (2, 2, 3, 4)], methods=[2]))).cost
$$""")
    if is_user_first:
        assert own_db.value("SELECT theirs()") == 7
    assert own_db.value("SELECT count(*) FROM pgr_contraction('TABLE edges', false)") == 7
    own_db.execute("SELECT pgr_chCreate('h', 'SELECT * FROM edges WHERE theirs() = 7')")
    assert (own_db.value(COST), own_db.value("SELECT theirs()")) == (5, 7)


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


def test_a_newer_python_installs_stable_abi_kernels(installation, monkeypatch):
    monkeypatch.setattr(sys, "version_info", SimpleNamespace(minor=sys.version_info.minor + 1))
    verdict = install(Server(throwaway.PG_CONFIG, str(installation.root)))
    assert "loads the engine" in verdict


def test_install_says_what_is_missing(installation):
    def complaint(pg_config):
        command = [sys.executable, "-m", "pg_contraction", "install", "--pg-config", pg_config]
        done = subprocess.run(command, capture_output=True, text=True)
        assert (done.returncode, done.stderr.count("\n")) == (1, 1)
        return done.stderr

    assert "--pg-config" in complaint(installation.root / "nothing")
    (installation.private("pkglibdir") / "plpython3.so").unlink()
    assert "lacks plpython3u" in complaint(installation.bindir / "pg_config")
