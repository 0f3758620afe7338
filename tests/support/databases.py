"""Fixtures for real servers, and a connection with short ways to ask things."""

import os
import subprocess
import time
import uuid
from contextlib import ExitStack, contextmanager

import asyncpg
import psycopg
import pytest
from psycopg import sql
from pytest_postgresql.janitor import DatabaseJanitor

from support.graphs import SAMPLE
from support.skips import NO_OWN_SERVER, NO_PGROUTING
from tools import throwaway

RUNNING_SERVER = os.environ.get("PG_CONTRACTION_TEST_SERVER")
TEMPLATE = f"pgc_template_{os.getpid()}"


class Connection(psycopg.Connection):
    def rows(self, query, *values):
        return self.execute(query, values or None).fetchall()

    def value(self, query, *values):
        return self.rows(query, *values)[0][0]

    def failure(self, query, *values):
        """The diagnostics of a statement that must fail."""
        with pytest.raises(psycopg.Error) as caught:
            self.execute(query, values or None)
        assert "Traceback" not in (caught.value.diag.context or "")
        return caught.value.diag

    def load(self, edges, table="edges"):
        self.execute(
            f"CREATE TABLE IF NOT EXISTS {table}"
            " (id bigint, source bigint, target bigint, cost float8, reverse_cost float8);"
            f" DELETE FROM {table}"
        )
        with self.cursor().copy(f"COPY {table} FROM STDIN") as copy:
            for edge in edges:
                copy.write_row(edge)

    def psql(self, *arguments, cwd=throwaway.ROOT):
        command = [throwaway.pg_config("bindir") / "psql", "-XqAt", "-v", "ON_ERROR_STOP=1"]
        return run([*command, self.dsn, *arguments], cwd=cwd)

    @property
    def dsn(self):
        parts = "host", "port", "user", "password", "dbname"
        return psycopg.conninfo.make_conninfo(**{p: getattr(self.info, p) or None for p in parts})

    def another(self):
        return connect(self.dsn)

    def through_asyncpg(self):
        parts = {part: getattr(self.info, part) for part in ("host", "port", "user", "password")}
        return asyncpg.connect(**parts, database=self.info.dbname)


def run(command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def connect(conninfo, **options):
    connection = Connection.connect(conninfo, autocommit=True, prepare_threshold=None, **options)
    notices = connection.notices = []
    connection.add_notice_handler(lambda notice: notices.append(notice.message_primary))
    return connection


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


@contextmanager
def new_database(conninfo, name=None, template=None):
    name = name or f"pgc_{uuid.uuid4().hex}"
    with connect(conninfo) as admin:
        info = admin.info
        janitor = DatabaseJanitor(
            user=info.user,
            host=info.host,
            port=info.port,
            password=info.password or None,
            dbname=name,
            template_dbname=template,
        )
    with janitor, connect(conninfo, dbname=name) as connection:
        yield connection


def upgraded(old, installation=None):
    """A new server with the old one's data."""
    old.stop()
    new = throwaway.Server(installation or old.installation)
    bindir = new.installation.bindir
    new.make_cluster()
    folders = ["-b", old.installation.bindir, "-B", bindir, "-d", old.data, "-D", new.data]
    try:
        new.run_as_server(bindir / "pg_upgrade", *folders, "-U", "postgres")
    except subprocess.CalledProcessError:
        pytest.fail("".join(log.read_text()[-2000:] for log in new.folder.rglob("*dump_*.log")))
    return new


def install_sample(connection):
    connection.execute("CREATE EXTENSION pg_contraction CASCADE")
    connection.load(SAMPLE)
    connection.notices.clear()
    return connection


@pytest.fixture(scope="session")
def installation():
    if RUNNING_SERVER:
        pytest.skip(NO_OWN_SERVER)
    with throwaway.installation() as private:
        yield private


@pytest.fixture(scope="session")
def shared_server(installation):
    """Each worker has one. Tests that watch a backend's process ask for it, to be sure it is local."""
    with throwaway.Server(installation, **throwaway.FOR_TESTS) as server:
        yield server
        assert "terminated by signal" not in server.log.read_text(errors="replace")


@pytest.fixture(scope="session")
def conninfo(request):
    return RUNNING_SERVER or request.getfixturevalue("shared_server").conninfo


@pytest.fixture(scope="session")
def template(conninfo):
    with new_database(conninfo, TEMPLATE) as connection:
        install_sample(connection).close()
        yield TEMPLATE


@pytest.fixture
def db(conninfo, template):
    """A new database with the extension, and the manual's sample in the table edges."""
    with new_database(conninfo, template=template) as connection:
        yield connection


@pytest.fixture(scope="session")
def pgrouting_template(conninfo, template):
    with new_database(conninfo, template=template) as connection:
        if not connection.rows("SELECT FROM pg_available_extensions WHERE name = 'pgrouting'"):
            pytest.skip(NO_PGROUTING)
        connection.execute("CREATE SCHEMA pgr; CREATE EXTENSION postgis")
        connection.execute("CREATE EXTENSION pgrouting SCHEMA pgr")
        name = connection.info.dbname
        connection.close()
        yield name


@pytest.fixture
def both(conninfo, pgrouting_template):
    """As `db`, with pgRouting in the schema pgr. Unqualified names that both have are ours."""
    with new_database(conninfo, template=pgrouting_template) as connection:
        connection.execute("SET search_path = public, pgr")
        yield connection


@pytest.fixture
def database_in(db):
    """Makes a database like `db` in another encoding."""
    name = f"{db.info.dbname}_encoded"

    def make(encoding):
        db.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING '{encoding}' LOCALE 'C'")
        connection = connect(db.dsn, dbname=name, client_encoding="UTF8")
        return install_sample(stack.enter_context(connection))

    with ExitStack() as stack:
        yield make
    db.execute(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")


@pytest.fixture
def role(db):
    """Makes a connection that acts as a new ordinary role, which may read edges and create."""
    names = []

    def make():
        names.append(f"Role {uuid.uuid4().hex[:8]}")
        name = sql.Identifier(names[-1]).as_string(db)
        db.execute(f"CREATE ROLE {name}; GRANT CREATE ON SCHEMA public TO {name}")
        db.execute(f"GRANT SELECT ON edges TO {name}")
        connection = stack.enter_context(db.another())
        connection.execute(f"SET SESSION AUTHORIZATION {name}")
        connection.role = name
        return connection

    with ExitStack() as stack:
        yield make
    for name in names:
        db.execute(sql.SQL("DROP OWNED BY {0} CASCADE; DROP ROLE {0}").format(sql.Identifier(name)))


@pytest.fixture
def server(installation):
    """A server for this test alone."""
    with throwaway.Server(installation, autovacuum="off") as own:
        yield own


@pytest.fixture
def own_db(server):
    with connect(server.conninfo) as connection:
        yield install_sample(connection)
