"""Every function, from every place that a function can be called from."""

import re

import pytest

from support.calls import CREATE, DOUBLE, READING_CALLS, WRITING_CALLS

COUNTS = " UNION ALL ".join(
    f"SELECT {place} AS place, count(*) AS found FROM public.{call}"
    for place, call in enumerate(READING_CALLS)
)
EXPECTED = list(enumerate(READING_CALLS.values()))
WRITES = "".join(f"PERFORM * FROM public.{call};" for call in WRITING_CALLS)
RECORD = f"INSERT INTO public.seen {COUNTS};"


@pytest.fixture
def db(db):
    db.execute(f"{CREATE}; CREATE TABLE seen (place int, found bigint)")
    return db


def test_these_tests_call_every_public_function(db):
    called = {re.match(r"\w+", call)[0].lower() for call in [*READING_CALLS, *WRITING_CALLS]}
    declared = {name for (name,) in db.rows("SELECT proname FROM pg_proc WHERE proname ~ '^pgr_'")}
    assert declared - called == {"pgr_chfollow"}  # it needs a right on the table


def test_a_materialized_view_and_its_refreshes(db, role):
    owner = role()
    db.execute(f"GRANT SELECT ON h TO {owner.role}")
    owner.execute(f"CREATE MATERIALIZED VIEW m AS {COUNTS}; CREATE UNIQUE INDEX ON m (place)")
    assert db.rows("TABLE m ORDER BY 1") == EXPECTED
    for manner in "", "CONCURRENTLY":
        db.execute(f"REFRESH MATERIALIZED VIEW {manner} m")
        assert db.rows("TABLE m ORDER BY 1") == EXPECTED
    db.execute("DELETE FROM edges; REFRESH MATERIALIZED VIEW CONCURRENTLY m")
    assert db.value("SELECT found FROM m WHERE place = 0") == 0


@pytest.mark.parametrize(
    "trigger",
    [
        "TRIGGER t BEFORE INSERT ON events FOR EACH ROW",
        "TRIGGER t AFTER INSERT ON events REFERENCING NEW TABLE AS added FOR EACH STATEMENT",
        "CONSTRAINT TRIGGER t AFTER INSERT ON events INITIALLY DEFERRED FOR EACH ROW",
    ],
)
def test_a_trigger(db, trigger):
    db.execute(f"""
        CREATE TABLE events (n int);
        CREATE FUNCTION react() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {WRITES} {RECORD} RETURN NEW; END $$;
        CREATE {trigger} EXECUTE FUNCTION react(); INSERT INTO events VALUES (1)""")
    assert db.rows("TABLE seen") == EXPECTED


def test_a_trigger_on_the_edges_refreshes_their_hierarchy(db):
    db.execute(f"""
        CREATE FUNCTION follow() RETURNS trigger LANGUAGE plpgsql AS
            $$ BEGIN PERFORM pgr_chRefresh('h'); RETURN NULL; END $$;
        CREATE TRIGGER t AFTER UPDATE ON edges EXECUTE FUNCTION follow(); {DOUBLE}""")
    assert db.value("SELECT agg_cost FROM pgr_chDijkstraCost('h', 1, 17)") == 10


def test_security_definer_with_an_empty_search_path(db, role):
    db.execute(f"""CREATE FUNCTION f() RETURNS void LANGUAGE plpgsql SECURITY DEFINER
        SET search_path = '' AS $$ BEGIN {WRITES} {RECORD} END $$""")
    caller = role()
    caller.execute("SELECT f()")
    assert (db.rows("TABLE seen"), caller.value("SHOW search_path")) == (
        EXPECTED,
        '"$user", public',
    )


def test_a_procedure_that_commits_between_rows(db):
    loops = "".join(
        f"n := 0; FOR r IN SELECT * FROM {call} LOOP n := n + 1; COMMIT; END LOOP;"
        f" INSERT INTO seen VALUES ({place}, n); COMMIT; {WRITES} ROLLBACK;"
        for place, call in enumerate(READING_CALLS)
    )
    db.execute(
        f"CREATE PROCEDURE p() LANGUAGE plpgsql AS $$ DECLARE n int; r record; BEGIN {loops} END $$"
    )
    db.execute("CALL p()")
    assert db.rows("TABLE seen") == EXPECTED


@pytest.mark.parametrize("fetched_early", [0, 1])
def test_a_cursor_with_hold(db, fetched_early):
    with db.transaction():
        db.execute(f"DECLARE c CURSOR WITH HOLD FOR {COUNTS}")
        early = db.rows(f"FETCH {fetched_early} FROM c")
    assert early + db.rows("FETCH ALL FROM c") == EXPECTED
    assert db.rows("SELECT name FROM pg_cursors WHERE name <> ''") == [("c",)]


def test_a_read_only_transaction(db):
    db.execute(
        "SET default_transaction_read_only = on; SET default_transaction_isolation = serializable"
    )
    assert db.rows(COUNTS) == EXPECTED
    for call in "pgr_chCreate('other', 'TABLE edges')", "pgr_chRefresh('h')", "pgr_chDrop('h')":
        assert db.failure(f"SELECT {call}").sqlstate == "25006"


def test_an_index_build_and_analyze(db):
    db.execute(f"""
        CREATE FUNCTION total(int) RETURNS numeric LANGUAGE plpgsql IMMUTABLE AS
            $$ BEGIN RETURN (SELECT sum(counts.found) FROM ({COUNTS}) AS counts); END $$;
        INSERT INTO seen VALUES (1, 1); CREATE INDEX ON seen (total(place)); ANALYZE seen;
        SET enable_seqscan = off""")
    assert db.rows(
        f"SELECT found FROM seen WHERE total(place) = {sum(READING_CALLS.values())}"
    ) == [(1,)]


def test_a_hierarchy_outside_the_search_path_is_pointed_out(db, role):
    user = role()
    db.execute("""CREATE SCHEMA "My maps"; SELECT pgr_chCreate('"My maps".roads', 'TABLE edges');
        CREATE SCHEMA plain; CREATE TABLE plain.roads ()""")
    call = "SELECT * FROM pgr_chDijkstra('roads', 1, 2)"
    assert 'write "My maps".roads. ' in db.failure(call).message_hint
    for right in 'SELECT ON "My maps".roads', 'USAGE ON SCHEMA "My maps"':
        assert "pgr_chCreate builds one" in user.failure(call).message_hint
        db.execute(f"GRANT {right} TO {user.role}")
    assert '"My maps".roads' in user.failure(call).message_hint
    db.execute("SET search_path = ''")
    assert "public.h" in db.failure("SELECT public.pgr_chRefresh('h')").message_hint
