"""pgr_chFollow through backups by other roles, partial restores, updates and random administration."""

import random
import signal

import pytest

from support.calls import COST, EDGES, LIVE
from support.databases import connect, install_sample
from support.following import (
    ADOPT,
    DEARER,
    FOLLOW,
    FOLLOWING,
    OWN_OBJECTS,
    PROBLEM,
    SHORTCUT,
    assert_in_step,
    checked,
    partition,
    warnings_of,
)
from support.graphs import EFFORT
from tools import releases, throwaway

ROLES = """
    CREATE ROLE ann LOGIN; CREATE ROLE bob LOGIN; CREATE ROLE writer LOGIN;
    GRANT ALL ON SCHEMA public TO ann, bob; ALTER TABLE edges OWNER TO ann;
    GRANT ALL ON edges TO bob, writer"""


def dump(server, *options):
    return server.client("pg_dump", *options, capture_output=True).stdout


def restore(server, script, database, user="postgres"):
    """Returns its warnings."""
    options = ["-Xq", "-v", "ON_ERROR_STOP=1", "-U", user, "-d", database]
    return server.client("psql", *options, input=script, capture_output=True).stderr.decode()


def restored(server, script, name="copy"):
    with connect(server.conninfo) as admin:
        admin.execute(f"CREATE DATABASE {name}")
    assert restore(server, script, name) == ""
    return connect(server.conninfo, dbname=name)


@pytest.fixture
def followed(own_db):
    own_db.execute(f"{ROLES}; SET ROLE ann; {FOLLOWING}; RESET ROLE")
    return own_db


def test_a_backup_role_needs_no_further_right(own_db, server):
    own_db.execute(f"""{LIVE}; CREATE ROLE backup LOGIN;
        GRANT SELECT ON ALL TABLES IN SCHEMA public TO backup; {FOLLOW}""")
    with restored(server, dump(server, "-U", "backup", "postgres")) as db:
        db.execute(DEARER)
        assert (db.value(COST), db.value(PROBLEM)) == (7, None)


def test_a_restore_keeps_new_partitions_followed(own_db, server):
    partition(own_db)
    own_db.execute(FOLLOWING)
    with restored(server, dump(server)) as db:
        db.execute(
            "CREATE TABLE top PARTITION OF edges DEFAULT; INSERT INTO top VALUES (2000, 1, 17, 1, 1)"
        )
        db.execute("TRUNCATE top")
        assert (db.value(COST), db.value(PROBLEM)) == (5, None)


@pytest.mark.parametrize(
    ("option", "problem", "mend"),
    [
        ("--no-owner", "new owner", ADOPT),
        ("--schema-only", "hierarchy emptied", f"SELECT pgr_chDrop('h'); {LIVE}; {FOLLOW}"),
    ],
)
def test_a_partial_restore_leaves_the_table_writable(followed, server, option, problem, mend):
    with restored(server, dump(server, option)) as db:
        assert mend.split()[1].split("(")[0] in warnings_of(db, SHORTCUT)[0]
        assert (bool(db.value(PROBLEM)), checked(db)[0]) == (True, problem)
        db.execute(mend)
        assert (warnings_of(db, "UPDATE edges SET cost = 0.25 WHERE id = 99"), checked(db)) == (
            [],
            [],
        )
        assert db.value(COST) == 0.25


def test_a_schema_beside_its_renamed_self(own_db, server):
    own_db.execute(f"""CREATE SCHEMA app; ALTER TABLE edges SET SCHEMA app; SET search_path = app, public;
        {FOLLOWING}""")
    script = dump(server, "--schema=app")
    assert warnings_of(own_db, "ALTER SCHEMA app RENAME TO old")
    assert restore(server, script, "postgres") == ""
    assert (warnings_of(own_db, DEARER), own_db.value(COST), checked(own_db)) == ([], 7, [])
    own_db.execute("SET search_path = old, public")
    assert (len(warnings_of(own_db, SHORTCUT)), own_db.value(COST)) == (1, 5)
    own_db.execute(f"{ADOPT}; UPDATE edges SET cost = 0.25 WHERE id = 99")
    assert (own_db.value(COST), own_db.value(PROBLEM)) == (0.25, None)
    own_db.execute(f"SET search_path = app, public; DROP SCHEMA old CASCADE; {DEARER}")
    assert (own_db.value(COST), own_db.value(PROBLEM)) == (9, None)


@pytest.mark.parametrize("limits", [0, 1])
def test_a_restore_by_an_ordinary_role(followed, server, limits):
    followed.execute(f"INSERT INTO pgr_contraction_limits SELECT 'threads', 1 LIMIT {limits}")
    followed.execute("CREATE DATABASE copy OWNER ann")
    with connect(server.conninfo, dbname="copy") as db:
        db.execute("CREATE EXTENSION pg_contraction CASCADE; ALTER SCHEMA public OWNER TO ann")
        warnings = restore(server, dump(server, "--no-comments"), "copy", "ann")
        assert (
            warnings.count("threads = 1 was left out"),
            db.rows("TABLE pgr_contraction_limits"),
        ) == (limits, [])
        db.execute(f"SET ROLE ann; {DEARER}")
        assert db.value(COST) == 7
        assert (
            db.failure("INSERT INTO pgr_contraction_limits VALUES ('threads', 9)").sqlstate
            == "42501"
        )


def test_an_unlogged_table_after_a_crash(own_db, server):
    own_db.execute(f"ALTER TABLE edges SET UNLOGGED; {FOLLOWING}")
    server.stop(signal.SIGQUIT)
    server.start()
    with connect(server.conninfo) as db:
        assert "a crash empties" in db.value(PROBLEM)
        assert checked(db) == ["extra edges", "table not logged"]


@pytest.mark.parametrize("version", ["0.3.0", "0.3.1"])
@pytest.mark.usefixtures("installation")
def test_the_followers_of_an_earlier_release(version):
    with throwaway.installation(with_extension=False) as private:
        private.install_extension(releases.built_release(version))
        with (
            throwaway.Server(private, **throwaway.FOR_TESTS) as server,
            connect(server.conninfo) as db,
        ):
            query = EDGES.replace(" cost,", " cost * speed() AS cost,")
            install_sample(db).execute(f"""{ROLES}; CREATE ROLE backup LOGIN; SET ROLE ann;
                CREATE TABLE speeds AS SELECT 1.0::float8 AS kmh; CREATE TABLE gone (id int);
                CREATE FUNCTION speed() RETURNS float8 LANGUAGE sql SET search_path = public AS $$
                    SELECT kmh + extract(hour FROM timestamptz '2020-01-01 00:00+09') FROM speeds $$;
                SET timezone = 'Asia/Tokyo'; SELECT pgr_chCreate('h', '{query}', customizable => true); {FOLLOW};
                GRANT SELECT ON edges, speeds, h, gone TO backup; RESET ROLE; RESET timezone""")
            old_dump = dump(server)
            db.execute(
                f"SELECT pgr_chCreate('g', '{EDGES}', customizable => true), pgr_chFollow('g', 'gone')"
            )
            db.execute("DROP TABLE g")
            private.install_extension()
            assert warnings_of(db, "ALTER EXTENSION pg_contraction UPDATE") == []
            assert db.value("SELECT pgr_chUnfollow(NULL, 'gone')")
            assert db.rows("TABLE pgr_followed_tables") == [("h", "edges", "id", True, None)]
            with restored(server, dump(server, "-U", "backup", "postgres"), "again") as again:
                assert (again.value(PROBLEM), bool(dump(server, "-U", "backup", "again"))) == (
                    None,
                    True,
                )
            with restored(server, old_dump) as copy:
                assert "version 0.3" in copy.value(PROBLEM)
                for one in db, copy:
                    one.execute(f"SET ROLE writer; CREATE TEMP TABLE staging (); {DEARER}")
                    error = one.failure(f"CREATE TEMP VIEW speeds AS SELECT 2.0 AS kmh; {DEARER}")
                    assert "could stand in" in error.message_primary
                    one.execute("SET ROLE ann")
                    assert one.value(COST) == 7
                copy.execute(f"SET timezone = 'Asia/Tokyo'; {FOLLOW}")
                assert (copy.value(PROBLEM), copy.rows(OWN_OBJECTS)) == (None, [(1, 1, 6)])
            assert warnings_of(db, "ALTER TABLE edges RENAME TO old")
            db.execute("RESET ROLE; DROP EXTENSION pg_contraction CASCADE; UPDATE old SET cost = 1")
            assert db.rows(OWN_OBJECTS) == [(0, 1, 0)]


@pytest.mark.usefixtures("installation")
def test_an_update_finds_the_followers_that_were_broken():
    with throwaway.installation(with_extension=False) as private:
        private.install_extension(releases.built_release("0.3.1"))
        with (
            throwaway.Server(private, **throwaway.FOR_TESTS) as server,
            connect(server.conninfo) as db,
        ):
            partition(install_sample(db))
            db.execute(FOLLOWING)
            for name in "disabled", "dropped", "child", "given":
                db.execute(f"""CREATE TABLE {name} AS TABLE edges;
                    SELECT pgr_chCreate('of_{name}', 'TABLE {name}', customizable => true);
                    SELECT pgr_chFollow('of_{name}', '{name}')""")
            db.execute("""ALTER TABLE disabled DISABLE TRIGGER USER; DROP TABLE dropped;
                CREATE TABLE parent (); ALTER TABLE child INHERIT parent;
                CREATE ROLE heir; ALTER TABLE of_given OWNER TO heir""")
            private.install_extension()
            assert len(warnings_of(db, "ALTER EXTENSION pg_contraction UPDATE")) == 3
            sound = "SELECT name FROM pgr_followed_tables WHERE problem IS NULL"
            assert (db.rows(sound), len(db.rows("TABLE pgr_followed_tables"))) == ([("h",)], 5)
            db.execute(f"""{DEARER}; CREATE TABLE dropped AS TABLE edges; DELETE FROM given;
                ALTER TABLE of_given OWNER TO CURRENT_USER""")
            for name in "disabled", "dropped", "child", "given":
                db.execute(f"SELECT pgr_chFollow('of_{name}', '{name}')")
                assert checked(db, f"of_{name}") == []
            assert (db.value(COST), db.value(PROBLEM), db.rows(OWN_OBJECTS)[0][:2]) == (
                7,
                None,
                (5, 5),
            )


def test_a_parallel_restore_of_several_followers(own_db, server):
    partition(own_db)
    for name in "habc":
        own_db.execute(f"{LIVE}; {FOLLOW}".replace("'h'", f"'{name}'"))
    file = server.installation.root / f"{server.folder.name}.dump"
    dump(server, "-Fc", "--file", file)
    own_db.execute("CREATE DATABASE copy")
    done = server.client(
        "pg_restore", "-j4", "--exit-on-error", "-d", "copy", file, capture_output=True
    )
    with connect(server.conninfo, dbname="copy") as db:
        assert (done.stderr, db.value(PROBLEM), warnings_of(db, DEARER), db.value(COST)) == (
            b"",
            None,
            [],
            7,
        )


def test_a_look_alike_does_not_hold_up_the_update(db, role):
    db.execute("DROP EXTENSION pg_contraction; CREATE EXTENSION pg_contraction VERSION '0.3.1'")
    role().execute("""CREATE FUNCTION _pgc_follow_0123456789ab() RETURNS SETOF trigger
        LANGUAGE plpgsql AS 'BEGIN END'""")
    assert [
        "not renewed" in one for one in warnings_of(db, "ALTER EXTENSION pg_contraction UPDATE")
    ] == [True]
    db.execute(f"{FOLLOWING}; {DEARER}")
    assert (db.value(COST), db.value(PROBLEM)) == (7, None)


class Administration:
    """A database whose administrator does random things. Each method is one of them."""

    def __init__(self, server, db, rng):
        self.server, self.db, self.rng, self.serial = server, db, rng, 0

    def fresh_name(self):
        self.serial += 1
        return f"n{self.serial}"

    def owner(self):
        return self.db.value(
            "SELECT relowner::regrole::text FROM pg_class WHERE oid = 'h'::regclass"
        )

    def as_role(self, role, script):
        with self.db.transaction():
            self.db.execute(f"SET LOCAL ROLE {role}; {script}; SET CONSTRAINTS ALL IMMEDIATE")

    def write(self):
        edge, ends = self.rng.randint(1, 25), (self.rng.randint(1, 17), self.rng.randint(1, 17))
        writes = [
            f"UPDATE edges SET cost = {self.rng.randint(-1, 9)} WHERE id % 5 = {edge % 5}",
            f"DELETE FROM edges WHERE id = {edge}",
            f"DELETE FROM edges WHERE id = {edge}; INSERT INTO edges VALUES {(edge, *ends, 0.5, 3)}",
        ]
        self.as_role("writer", self.rng.choice(writes))

    def change_owners(self):
        tables = [
            name
            for (name,) in self.db.rows(
                "SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename !~ '^pgr' ORDER BY tablename ~ '^_', 1"
            )
        ]
        new, old = self.rng.sample(["ann", "bob"], 2)
        some = self.rng.choice([tables, [self.rng.choice(tables)], None])
        self.db.execute(
            ";".join(f"ALTER TABLE {table} OWNER TO {new}" for table in some)
            if some
            else f"REASSIGN OWNED BY {old} TO {new}"
        )

    def change_grants(self):
        role = self.rng.choice(["ann", "bob"])
        self.db.execute(
            self.rng.choice(
                [
                    f"REVOKE ALL ON edges FROM {role}",
                    "GRANT ALL ON ALL TABLES IN SCHEMA public TO ann, bob, writer",
                ]
            )
        )

    def toggle_triggers(self):
        tables = ["edges", *(name for (name,) in self.db.rows("SELECT name FROM _pgc_followers"))]
        self.db.execute(
            f"ALTER TABLE {self.rng.choice(tables)} {self.rng.choice(['DISABLE', 'ENABLE'])} TRIGGER USER"
        )

    def rename_and_back(self):
        self.db.execute("ALTER TABLE edges RENAME TO away")
        self.db.execute("UPDATE away SET cost = cost + 1 WHERE cost >= 0")
        self.db.execute("ALTER TABLE away RENAME TO edges")

    def reload(self):
        away = self.rng.choice(
            ["DROP TABLE edges", f"ALTER TABLE edges RENAME TO {self.fresh_name()}"]
        )
        self.db.execute(f"""CREATE TABLE new AS TABLE edges; UPDATE new SET cost = 2 * cost; {away};
            ALTER TABLE new RENAME TO edges; ALTER TABLE edges OWNER TO ann; GRANT ALL ON edges TO bob, writer""")

    def rewrite(self):
        self.db.execute("ALTER TABLE edges ALTER cost TYPE float8 USING cost * 2")

    def dump_and_restore(self):
        script = dump(self.server, self.db.info.dbname, *self.rng.choice([[], ["--no-owner"]]))
        self.db.close()
        with connect(self.server.conninfo) as admin:
            admin.execute(f"CREATE DATABASE {(name := self.fresh_name())}")
        restore(self.server, script, name)
        self.db = connect(self.server.conninfo, dbname=name)

    def mend(self):
        self.db.execute("GRANT ALL ON ALL TABLES IN SCHEMA public TO ann, bob")
        self.as_role(self.owner(), f"{ADOPT}; {FOLLOW}")
        assert self.problems() == ([], None)

    def problems(self):
        with self.db.transaction():
            self.db.execute(f"SET LOCAL ROLE {self.owner()}")
            found = checked(self.db)
        return found, self.db.value(PROBLEM)


@pytest.mark.parametrize("seed", range(3 * EFFORT))
def test_after_each_step_it_is_right_or_says_so(followed, server, seed):
    admin = Administration(server, followed.another(), random.Random(seed))
    steps = [admin.change_owners, admin.change_grants, admin.toggle_triggers, admin.rename_and_back]
    steps += [
        admin.reload,
        admin.rewrite,
        admin.dump_and_restore,
        *[admin.mend] * 5,
        *[admin.write] * 14,
    ]
    outcomes = set()
    for _ in range(80):
        step = admin.rng.choice(steps)
        step()
        found, listed = admin.problems()
        assert bool(found) == bool(listed), (step.__name__, found, listed)
        if not found:
            assert_in_step(admin.db)
        outcomes.add(bool(found))
    assert outcomes == {False, True}
    admin.db.close()
