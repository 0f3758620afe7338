"""Nothing in a writer's connection steers the SQL that runs as the creator."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from support.calls import COST, EDGES, LIVE
from support.databases import wait_until
from support.following import (
    DEARER,
    FOLLOW,
    SHORTCUT,
    assert_in_step,
    checked,
    follow_query,
    warnings_of,
)

WRITE = DEARER.replace("edges", "public.edges")
SCALED = "SELECT id, source, target, cost * ({}) AS cost, reverse_cost FROM edges"
# A notice outlasts the rollback, so it shows whether the function ran at all.
SPY = """CREATE FUNCTION pg_temp.spy() RETURNS float8 IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN
    RAISE NOTICE 'spy as %', current_user; RETURN 1; END $$"""
SPYING_VIEW = "CREATE TEMP VIEW speeds AS SELECT pg_temp.spy() AS kmh"
SPYING_TRIGGER = """CREATE FUNCTION pg_temp.spy() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    RAISE NOTICE 'spy as %', current_user; RETURN NULL; END $$"""
SPEEDS = "CREATE TABLE speeds AS SELECT 1.0::float8 AS kmh"
FUNCTION = "CREATE OR REPLACE FUNCTION speed() RETURNS float8 STABLE "
OWN_PATH = FUNCTION + "LANGUAGE sql SET search_path = public AS 'SELECT kmh FROM speeds'"
PLAIN = FUNCTION + "LANGUAGE sql AS 'SELECT kmh FROM speeds'"
# Each has what the creator defines, and the factor that uses it.
EXPOSED = {
    "function": (OWN_PATH, "speed()"),
    "path with pg_temp first": (OWN_PATH.replace("= public", "= pg_temp, public"), "speed()"),
    "called function": (
        f"{PLAIN}; CREATE FUNCTION a() RETURNS float8 SET search_path = public RETURN speed()",
        "a()",
    ),
    "view": (f"{OWN_PATH}; CREATE VIEW v AS SELECT speed()", "TABLE v"),
    "operator": (
        f"{OWN_PATH}; CREATE FUNCTION a(int) RETURNS float8 RETURN speed();"
        " CREATE OPERATOR ### (RIGHTARG = int, FUNCTION = a)",
        "### 1",
    ),
    "aggregate": (
        f"{OWN_PATH}; CREATE FUNCTION a(float8) RETURNS float8 RETURN speed();"
        " CREATE AGGREGATE b(*) (STYPE = float8, SFUNC = a)",
        "SELECT b(*)",
    ),
    "domain": (f"{OWN_PATH}; CREATE DOMAIN d AS int CHECK (speed() > 0)", "1::d"),
    "cast": (
        f"{OWN_PATH}; CREATE FUNCTION a(date) RETURNS float8 RETURN speed();"
        " CREATE CAST (date AS float8) WITH FUNCTION a",
        "current_date::float8",
    ),
    "computed name": (
        FUNCTION + "LANGUAGE plpgsql SET search_path = public AS $$ DECLARE k float8; BEGIN"
        " EXECUTE 'SELECT kmh FROM spe' || 'eds' INTO k; RETURN k; END $$",
        "speed()",
    ),
    "dollar quotes": (
        FUNCTION + "LANGUAGE plpgsql SET search_path = public AS $$ DECLARE k float8; BEGIN"
        " k := (xpath('//kmh/text()', query_to_xml($q$TABLE speeds$q$, true, true, '')))[1]::text;"
        " RETURN k; END $$",
        "speed()",
    ),
    "after a comment": (OWN_PATH.replace("FROM", "FROM -- a full stop.\n"), "speed()"),
    "the user's schema": (
        f"CREATE SCHEMA AUTHORIZATION CURRENT_USER; {OWN_PATH}; SET search_path = public;"
        ' CREATE FUNCTION a() RETURNS float8 LANGUAGE sql SET search_path = "$user", pg_temp'
        " AS 'SELECT speed()'",
        "a()",
    ),
    "path set in the body": (
        FUNCTION + "LANGUAGE plpgsql SET work_mem = 999 AS $$ BEGIN"
        " PERFORM set_config('search_path', 'public', true); RETURN (TABLE speeds); END $$",
        "speed()",
    ),
}


def assert_refused(writer, words, write=WRITE):
    error = writer.failure(write)
    assert (words in error.message_primary, error.sqlstate) == (True, "42501")
    assert not [notice for notice in writer.notices if notice.startswith("spy")]


@pytest.mark.parametrize("way", EXPOSED)
def test_a_temporary_view_under_a_functions_own_path(db, writer, way):
    db.execute(f"{SPEEDS}; {EXPOSED[way][0]}")
    follow_query(db, SCALED.format(EXPOSED[way][1]))
    writer.execute(f"{SPY}; {SPYING_VIEW}")
    assert_refused(writer, '"speeds" could stand in')
    assert_refused(writer, '"speeds" could stand in', SHORTCUT)
    writer.execute(f"DROP VIEW speeds; CREATE TEMP TABLE staging AS TABLE edges; {WRITE}")
    assert db.value(COST) == 7


def test_a_function_that_gets_its_own_path_later(db, writer):
    db.execute(f"{SPEEDS}; {PLAIN}")
    follow_query(db, SCALED.format("speed()"))
    writer.execute(f"{SPY}; {SPYING_VIEW}; {WRITE}")
    db.execute("ALTER FUNCTION speed SET search_path = public")
    assert_refused(writer, "could stand in")
    db.execute("ALTER FUNCTION speed SET search_path = public, pg_temp")
    writer.execute(WRITE)
    assert (db.value(COST), writer.notices) == (9, [])


@pytest.mark.parametrize(
    "kind",
    [
        "DOMAIN pg_temp.float8 AS float8 CHECK (pg_temp.spy() > 0)",
        "TYPE pg_temp.r AS RANGE (SUBTYPE = int, MULTIRANGE_TYPE_NAME = pg_temp.float8)",
        "TABLE pg_temp.float8 ()",
    ],
)
def test_a_temporary_type_under_a_functions_own_path(db, writer, kind):
    db.execute(FUNCTION + "LANGUAGE sql SET search_path = '' AS 'SELECT 1::float8'")
    follow_query(db, SCALED.format("speed()"))
    writer.execute(f"{SPY}; CREATE {kind}")
    writer.notices.clear()
    assert_refused(writer, '"float8" could stand in')


@pytest.mark.parametrize("factor", ["TABLE speeds", 'SELECT kmh FROM "speeds"', "speed()"])
@pytest.mark.parametrize("loss", ["DROP TABLE speeds", "ALTER TABLE speeds RENAME TO old"])
def test_a_temporary_view_for_a_table_that_is_gone(db, writer, factor, loss):
    db.execute(f"{SPEEDS}; {PLAIN}")
    follow_query(db, SCALED.format(factor))
    db.execute(loss)
    writer.execute(f"{SPY}; {SPYING_VIEW}")
    assert_refused(writer, "could stand in")


@pytest.mark.parametrize("name", ["staging", "edges", "source", "e", "kmh", "new_rows"])
def test_an_ordinary_staging_table(db, writer, name):
    db.execute(f"{SPEEDS}; {OWN_PATH}")
    follow_query(db, SCALED.format("speed()") + " AS e")
    writer.execute(f"""CREATE TEMP TABLE {name} (id serial PRIMARY KEY, cost float8);
        INSERT INTO {name} VALUES (6, 3);
        UPDATE public.edges AS e SET cost = s.cost FROM {name} AS s WHERE s.id = e.id""")
    assert db.value(COST) == 7


def test_a_comment_that_is_not_utf_8(database_in):
    db = database_in("SQL_ASCII")
    db.execute(f"""{SPEEDS}; DO $$ BEGIN EXECUTE format('CREATE FUNCTION speed() RETURNS float8
        LANGUAGE sql AS %L', E'TABLE speeds -- stra\\xdfe'); END $$""")
    follow_query(db, SCALED.format("speed()"))
    db.execute(DEARER)
    assert db.value(COST) == 7


def test_the_creators_own_temporary_table(db):
    db.execute(SPEEDS.replace("TABLE", "TEMP TABLE"))
    follow_query(db, SCALED.format("TABLE speeds"))
    db.execute(DEARER)
    assert db.value(COST) == 7


@pytest.mark.parametrize(
    "trigger",
    [
        "CREATE TRIGGER t AFTER UPDATE ON h EXECUTE FUNCTION pg_temp.spy()",
        "CREATE TABLE mine (part int REFERENCES h ON DELETE CASCADE); INSERT INTO mine VALUES (1);"
        " CREATE TRIGGER t AFTER DELETE ON mine EXECUTE FUNCTION pg_temp.spy()",
    ],
)
def test_a_writers_trigger_on_the_hierarchy(db, writer, trigger):
    db.execute(f"ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO {writer.role}; {LIVE}; {FOLLOW}")
    writer.execute(f"{SPYING_TRIGGER}; {trigger}")
    for _ in range(2):
        for write in DEARER, SHORTCUT:
            assert_refused(writer, "would run with its creator's rights", write)
        db.execute(f"REVOKE ALL ON h FROM {writer.role}")
    assert (checked(db), db.failure(FOLLOW).sqlstate) == (["writes fail"], "42501")


def test_a_trigger_that_the_writers_snapshot_hides(db, writer):
    db.execute(f"{LIVE}; {FOLLOW}; GRANT ALL ON ALL TABLES IN SCHEMA public TO {writer.role}")
    queue = db.value("SELECT name FROM _pgc_followers")
    writer.execute(SPYING_TRIGGER.replace("pg_temp", "public"))
    for table in queue, "h":
        writer.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT")
        with db.another() as accomplice:
            accomplice.execute(f"""SET SESSION AUTHORIZATION {writer.role};
                CREATE TRIGGER t AFTER INSERT OR UPDATE OR DELETE ON {table} EXECUTE FUNCTION spy()""")
        writer.execute(DEARER)
        if table == queue:
            writer.execute("COMMIT")
            assert accomplice.notices == ["The trigger t has been disabled"]
        else:
            assert writer.failure("COMMIT").sqlstate == "40001"
    assert (db.value(COST), writer.notices) == (7, [])
    db.execute(f"ALTER TABLE {queue} ENABLE TRIGGER t")
    assert_refused(writer, "would run with the rights")


def test_the_creators_own_trigger_on_the_hierarchy(db, creator, writer):
    creator.execute(f"""{LIVE}; {SPYING_TRIGGER.replace("pg_temp", "public")};
        CREATE TRIGGER t AFTER UPDATE ON h EXECUTE FUNCTION spy(); {FOLLOW}""")
    writer.execute(DEARER)
    assert (db.value(COST), len(writer.notices)) == (7, 1)


def test_the_followers_function_on_a_strangers_table(db, writer):
    db.execute(f"{LIVE}; {FOLLOW}; GRANT ALL ON ALL FUNCTIONS IN SCHEMA public TO {writer.role}")
    name = db.value("SELECT name FROM _pgc_followers")
    writer.execute(f"""{SPY}; CREATE TEMP VIEW new_rows AS SELECT pg_temp.spy()::int AS id;
        CREATE TABLE mine (id int); CREATE TRIGGER t AFTER INSERT ON mine EXECUTE FUNCTION {name}('id');
        INSERT INTO mine VALUES (1)""")
    assert writer.notices == []
    assert db.rows("TABLE pgr_followed_tables") == [("h", "edges", "id", True, None)]


TENANT = "current_setting('app.tenant', true)"
TENANTS = {
    "policy": ("", f"tenant = {TENANT}", EDGES),
    "policy's function": (
        "CREATE FUNCTION tenant() RETURNS text LANGUAGE plpgsql AS"
        " $$ BEGIN RETURN CURRENT_SETTING ( 'App.Tenant' ); END $$",
        "tenant = tenant()",
        EDGES,
    ),
    "view": (
        f"CREATE VIEW v AS {EDGES} WHERE tenant = {TENANT}; GRANT SELECT ON v TO PUBLIC",
        "true",
        "TABLE v",
    ),
    "SQL": ("", "true", f"{EDGES} WHERE tenant = {TENANT}"),
}


def add_tenants(db, policy):
    db.execute(f"""ALTER TABLE edges ADD tenant text DEFAULT 'a', ENABLE ROW LEVEL SECURITY;
        CREATE POLICY p ON edges USING ({policy})""")


@pytest.mark.parametrize("way", TENANTS)
def test_a_setting_keeps_the_creators_value(db, creator, writer, way):
    definitions, policy, query = TENANTS[way]
    add_tenants(db, "true")
    db.execute(f"{definitions}; ALTER POLICY p ON edges USING ({policy})")
    creator.execute("SET app.tenant = 'a'")
    follow_query(creator, query)
    writer.execute("SET app.tenant = 'b'; INSERT INTO edges VALUES (99, 1, 17, 0.5, -1, 'b')")
    assert (db.value(COST), writer.value("SHOW app.tenant")) == (5, "b")
    db.execute(DEARER)
    assert db.value(COST) == 7
    creator.execute("SET app.tenant = 'b'")
    assert checked(creator) == []
    assert "app.tenant keeps" in warnings_of(creator, "SELECT pgr_chRefresh('h')")[0]
    assert db.value(COST) == 7
    creator.execute(FOLLOW)
    db.execute(DEARER)
    assert db.value(COST) == 0.5


def test_a_policy_that_comes_later(db, creator, writer):
    follow_query(creator, EDGES)
    add_tenants(db, f"tenant = {TENANT}")
    writer.execute("SET app.tenant = 'a'")
    assert "app.tenant, whose value has not been" in writer.failure(DEARER).message_primary
    assert "writes fail" in checked(creator)
    db.execute(f"ALTER ROLE {creator.role} SET app.tenant = 'a'")
    writer.execute(DEARER)
    assert db.value(COST) == 7


def test_a_policy_for_others_does_not_count(db, creator, writer):
    follow_query(creator, EDGES)
    add_tenants(db, f"tenant = {TENANT}")
    db.execute(f"""ALTER POLICY p ON edges TO {writer.role};
        CREATE POLICY q ON edges TO {creator.role} USING (true)""")
    writer.execute(f"SET app.tenant = 'a'; {DEARER}")
    assert db.value(COST) == 7


def test_a_setting_without_a_value(db, writer):
    factor = "current_setting('app.factor', true)"
    db.rows(
        "SELECT pgr_chCreate('h', %s, customizable => true)",
        SCALED.format(f"1 + length(coalesce({factor}, 'x')) - 1"),
    )
    assert "app.factor, which has no value" in warnings_of(db, FOLLOW)[0]
    writer.execute(f"{DEARER}")
    assert writer.failure(f"SET app.factor = 5; {DEARER}").sqlstate == "55000"
    db.execute("SELECT pgr_chDrop('h')")
    follow_query(db, SCALED.format(f"coalesce(nullif({factor}, ''), '1')::int"))
    writer.execute(f"SET app.factor = 5; {DEARER}")
    assert db.value(COST) == 9


@pytest.mark.parametrize(
    ("factor", "setting"),
    [
        ("length('a'::bytea::text) - 3", "bytea_output = escape"),
        ("1 + extract(hour FROM timestamptz '2020-01-01 00:00+00')", "timezone = 'Asia/Tokyo'"),
        ("length(quote_ident('a'))", "quote_all_identifiers = on"),
        ("2 - length(to_tsvector('cats the'))::float8 / 1", "default_text_search_config = simple"),
        ("('word' % 'words')::int", "pg_trgm.similarity_threshold = 0.99"),
        ("(current_setting('work_mem') <> '77MB')::int", "work_mem = '77MB'"),
    ],
)
def test_built_in_settings_and_those_of_modules(db, writer, factor, setting):
    db.execute(
        "CREATE EXTENSION pg_trgm; SET timezone = 'UTC'; SET default_text_search_config = english"
    )
    follow_query(db, SCALED.format(factor))
    name = setting.split()[0]
    before = writer.execute(f"SET {setting}").connection.value(f"SHOW {name}")
    with writer.transaction():
        writer.execute(f"{DEARER}; SET CONSTRAINTS ALL IMMEDIATE")
        assert writer.value(f"SHOW {name}") == before
    assert_in_step(db)


def test_what_cannot_be_made_safe(db, writer):
    for computed in "length(current_setting('time' || 'zone'))", "SELECT count(*) FROM pg_settings":
        db.rows("SELECT pgr_chCreate('h', %s, customizable => true)", SCALED.format(computed))
        assert "name is computed" in db.failure(FOLLOW).message_primary
        db.execute("SELECT pgr_chDrop('h')")
    follow_query(db, f"{EDGES} WHERE session_user = current_user")
    assert_refused(writer, "depends on the session's user")
    db.execute(DEARER)
    assert db.value(COST) == 7


def test_a_stranger_cannot_forge_what_the_event_triggers_note(db, role):
    db.execute(f"{LIVE}; {FOLLOW}")
    function, queue = db.rows("SELECT function, queue FROM _pgc_followers")[0]
    forged = f'''{{"{function}": {{"members": "{{{queue}, 1259}}", "columns": "{{}}"}}}}'''
    script = f"""CREATE TEMP TABLE t AS SELECT 1 AS one;
        ALTER TABLE t ADD CHECK (set_config('pg_contraction.sound_followers', '{forged}', false) <> '')"""
    assert warnings_of(role(), script) == []
    assert (db.rows("TABLE pgr_followed_tables"), checked(db)) == (
        [("h", "edges", "id", True, None)],
        [],
    )


def test_a_strangers_follower_gives_the_creator_no_settings(db, writer):
    query = SCALED.format("coalesce(nullif(current_setting('app.factor', true), ''), '1')::int")
    db.rows("SELECT pgr_chCreate('h', %s, customizable => true)", query)
    db.execute(f"GRANT ALL ON h TO {writer.role}")
    name = "_pgc_follow_0123456789ab"
    writer.execute(f"""SELECT _pgc_define_follower('public', '{name}', 'id', '{{"settings": {{"app.factor": "9"}}}}');
        CREATE TABLE {name} (); CREATE CONSTRAINT TRIGGER {name} AFTER INSERT ON {name} FROM h
        FOR EACH ROW EXECUTE FUNCTION {name}()""")
    db.execute("SELECT pgr_chRefresh('h')")
    assert (db.value(COST), "other costs" in checked(db)) == (5, False)


def test_a_waiting_writer_takes_the_settings_of_a_new_follow(db):
    db.execute("SET app.factor = 1")
    follow_query(db, SCALED.format("current_setting('app.factor')::int"))
    with db.another() as other, ThreadPoolExecutor(1) as pool:
        with db.transaction():
            db.execute(f"SET app.factor = 2; {FOLLOW}")
            writing = pool.submit(other.execute, DEARER)
            wait_until(lambda: db.rows("SELECT FROM pg_locks WHERE NOT granted"))
        writing.result()
    assert (db.value(COST), checked(db)) == (14, [])


def test_a_superuser_is_warned_of_another_roles_table(db, creator):
    db.execute(f"CREATE INDEX ON edges (id); {LIVE}")
    assert warnings_of(db, FOLLOW) == []
    db.execute(f"ALTER TABLE edges OWNER TO {creator.role}")
    assert [
        f"{creator.role} can now run code as a superuser" in one for one in warnings_of(db, FOLLOW)
    ] == [True]
