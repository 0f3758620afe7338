"""pgr_chFollow for one writer: each kind of write, of table and of mistake."""

import random
from itertools import permutations

import pytest

from support.calls import COST, CREATE, EDGES, LINES, LIVE
from support.following import (
    DEARER,
    FOLLOW,
    FOLLOWING,
    OWN_OBJECTS,
    SHORTCUT,
    assert_in_step,
    builds,
    partition,
)
from support.graphs import town
from support.load import grid

# Each with whether it takes a refresh
WRITES = {
    DEARER: False,
    "UPDATE edges SET cost = -1, reverse_cost = 7 WHERE id < 9": False,
    "DELETE FROM edges WHERE id IN (6, 8)": False,
    "DELETE FROM edges": False,
    "WITH gone AS (DELETE FROM edges WHERE id = 8 RETURNING *) INSERT INTO edges TABLE gone": False,
    f"{SHORTCUT}; DELETE FROM edges WHERE id = 99": False,
    "INSERT INTO edges VALUES (6, 1, 3, 9, 9) ON CONFLICT (id) DO UPDATE SET cost = 4": False,
    SHORTCUT: True,
    "INSERT INTO edges VALUES (99, 1, 30, 1, 1)": True,
    "UPDATE edges SET target = 17 WHERE id = 6": True,
    "UPDATE edges SET id = 50, cost = 3 WHERE id = 6": True,
    "TRUNCATE edges": True,
    f"{DEARER}; TRUNCATE edges; {SHORTCUT}": True,
    f"{DEARER}; ALTER TABLE edges ADD COLUMN name text": False,
    "SET session_replication_role = replica; " + DEARER: False,
}


@pytest.mark.parametrize("write", WRITES)
def test_a_write_is_an_update_or_a_refresh(db, write):
    db.execute(f"ALTER TABLE edges ADD UNIQUE (id); {FOLLOWING}")
    before = builds(db)
    db.execute(write)
    assert (builds(db) != before) == WRITES[write]
    assert set(db.notices) <= {"No edges found"}
    with db.another() as other:
        assert_in_step(other)


def test_it_first_catches_up_and_can_be_ended(db):
    db.execute(f"{LIVE}; {DEARER}")
    assert (db.value(FOLLOW), db.value(COST), db.value(FOLLOW)) == (True, 7, False)
    assert db.rows("TABLE pgr_followed_tables") == [("h", "edges", "id", True, None)]
    unfollow = "SELECT pgr_chUnfollow('h', 'edges')"
    assert (db.value(unfollow), db.value(unfollow)) == (True, False)
    db.execute(DEARER)
    assert (db.value(COST), db.rows("TABLE pgr_followed_tables")) == (7, [])
    assert db.rows(OWN_OBJECTS) == [(0, 0, 0)]


def test_the_work_waits_for_the_commit_unless_it_is_asked_for(db):
    db.execute(FOLLOWING)
    with db.another() as other, db.transaction():
        db.execute(DEARER)
        assert db.value(COST) == 5
        db.execute("SET CONSTRAINTS ALL IMMEDIATE")
        assert (db.value(COST), other.value(COST)) == (7, 5)
        db.execute(DEARER)
        assert (db.value(COST), other.value(COST)) == (9, 5)
    assert db.value(COST) == 9


@pytest.mark.parametrize(
    "script",
    [
        f"{DEARER}; SAVEPOINT s; SET CONSTRAINTS ALL IMMEDIATE; ROLLBACK TO s",
        f"SAVEPOINT s; {SHORTCUT}; ROLLBACK TO s; {DEARER}",
        f"{DEARER}; SAVEPOINT s; {SHORTCUT}; SET CONSTRAINTS ALL IMMEDIATE; ROLLBACK TO s",
        f"SET CONSTRAINTS ALL IMMEDIATE; {SHORTCUT}; SET CONSTRAINTS ALL DEFERRED;"
        f" DELETE FROM edges WHERE id = 99; {DEARER}",
        f"DO $$ BEGIN {DEARER}; BEGIN {SHORTCUT}; SET CONSTRAINTS ALL IMMEDIATE; RAISE 'no';"
        " EXCEPTION WHEN raise_exception THEN NULL; END; END $$",
    ],
)
def test_no_note_is_lost_in_a_subtransaction(db, script):
    db.execute(FOLLOWING)
    db.execute(f"BEGIN; {script}; COMMIT")
    assert db.value(COST) == 7


@pytest.mark.parametrize(
    "trigger",
    [
        "TRIGGER z AFTER UPDATE OF source ON edges",
        "CONSTRAINT TRIGGER z AFTER UPDATE OF source ON edges INITIALLY DEFERRED",
    ],
)
def test_what_other_triggers_write(db, trigger):
    db.execute(f"""{FOLLOWING};
        CREATE FUNCTION raise_cost() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN NEW.cost := 3; IF TG_WHEN = 'AFTER' THEN {DEARER}; END IF; RETURN NEW; END $$;
        CREATE TRIGGER a BEFORE UPDATE OF source ON edges FOR EACH ROW EXECUTE FUNCTION raise_cost();
        CREATE {trigger} FOR EACH ROW EXECUTE FUNCTION raise_cost()""")
    db.execute(
        "UPDATE edges SET cost = 2 WHERE id = 1; UPDATE edges SET source = source WHERE id = 7"
    )
    assert db.value(COST) == 9


@pytest.mark.parametrize("column", ["'id'", "NULL"])
def test_partitions(db, column):
    partition(db)
    db.execute(f"{LIVE}; SELECT pgr_chFollow('h', 'edges', {column})")
    for write in [
        DEARER,
        "UPDATE low SET cost = 2 * cost",
        "UPDATE edges SET id = 500, cost = 1 WHERE id = 6",
        "TRUNCATE odd",
        "CREATE TABLE top PARTITION OF edges DEFAULT; INSERT INTO top VALUES (2000, 1, 9, 1, 1)",
        "TRUNCATE top",
        "TRUNCATE edges",
    ]:
        db.execute(write)
        assert_in_step(db)
    assert [row[1] for row in db.rows("TABLE pgr_followed_tables")] == ["edges"]
    db.execute("SELECT pgr_chUnfollow('h', 'edges')")
    assert db.rows(OWN_OBJECTS) == [(0, 0, 0)]


def test_a_followed_partition_and_writes_through_its_parent(db):
    partition(db)
    db.execute(
        "SELECT pgr_chCreate('h', 'TABLE low', customizable => true), pgr_chFollow('h', 'low')"
    )
    db.execute(DEARER)
    assert_in_step(db, "TABLE low")


def test_a_table_that_becomes_a_partition_later(db):
    db.execute(f"""{FOLLOWING}; CREATE TABLE parent (LIKE edges) PARTITION BY RANGE (id);
        ALTER TABLE parent ATTACH PARTITION edges DEFAULT""")
    db.execute(DEARER.replace("edges", "parent"))
    assert db.value(COST) == 7


def test_inheritance(db):
    db.execute(f"CREATE TABLE early () INHERITS (edges); {FOLLOWING}")
    db.execute("CREATE TABLE late () INHERITS (edges)")
    for write in [
        "INSERT INTO early VALUES (98, 1, 9, 1, 1)",
        "INSERT INTO late VALUES (99, 1, 17, 1, 1)",
        "UPDATE edges SET cost = 0.5 WHERE id > 90",
        "TRUNCATE late",
    ]:
        db.execute(write)
        assert_in_step(db)


def test_costs_from_several_tables_with_a_filter(db):
    query = (
        "SELECT id, source, target, cost * factor + coalesce(delay, 0) AS cost, reverse_cost"
        " FROM edges LEFT JOIN jams ON edge = id, weather WHERE cost < 50 -- why not"
    )
    db.execute("""CREATE TABLE jams (edge smallint, delay float8);
        CREATE TABLE weather AS SELECT 1.0 AS factor""")
    db.rows("SELECT pgr_chCreate('h', %s, customizable => true)", query + "\n;")
    db.execute(f"""{FOLLOW}, pgr_chFollow('h', 'jams', 'edge'), pgr_chFollow('h', 'weather', NULL);
        SELECT pgr_chCreate('"Other one"', '{EDGES}', customizable => true);
        SELECT pgr_chFollow('"Other one"', 'edges')""")
    for write in [
        "INSERT INTO jams VALUES (6, 4), (NULL, 1), (777, 1)",
        "UPDATE jams SET edge = 7 WHERE edge = 6",
        "UPDATE edges SET cost = 60 WHERE id = 8",
        "UPDATE weather SET factor = 2",
        "UPDATE edges SET cost = 6 WHERE id = 8; DELETE FROM jams",
    ]:
        db.execute(write)
        assert_in_step(db, query)
        assert_in_step(db, name='"Other one"')
    assert len(db.rows("TABLE pgr_followed_tables")) == 4


def test_restrictions_measures_and_lines(db):
    db.execute(f"""
        CREATE TABLE streets AS {LINES}; ALTER TABLE streets ADD metres int DEFAULT 1;
        CREATE TABLE rules (path bigint[], cost float8);
        SELECT pgr_chCreate('h', 'TABLE streets', true, 'metres', true, 'TABLE rules', geometry => 'wkt');
        SELECT pgr_chFollow('h', 'streets'), pgr_chFollow('h', 'rules', NULL)""")
    db.execute("INSERT INTO rules VALUES ('{6,7}', 10)")
    db.execute("UPDATE streets SET metres = 100 WHERE id = 6")
    db.execute("UPDATE streets SET wkt = 'LINESTRING(0 2,0.5 1,1 2)' WHERE id = 6")
    assert db.rows("SELECT agg_cost, agg_measure FROM pgr_chDijkstraMeasure('h', 1, 17)") == [
        (15, 104)
    ]
    snapped = "SELECT distance FROM pgr_chSnap('h', 'SELECT ''POINT(0.5 1)'' AS geom')"
    assert db.value(snapped) == 0


def test_many_ids_at_once(db):
    db.execute(f"""CREATE TABLE big AS SELECT row_number() OVER () AS id, source, target, cost
        FROM ({grid(165)}) AS g; CREATE INDEX ON big (id);
        SELECT pgr_chCreate('h', 'TABLE big', customizable => true), pgr_chFollow('h', 'big')""")
    question = "SELECT agg_cost FROM pgr_chDijkstraCost('{}', 0, 27000)"
    for rows in "id < 30000", "true":
        db.execute(f"UPDATE big SET cost = cost + id % 5 WHERE {rows}")
        db.execute("SELECT pgr_chDrop('new', true), pgr_chCreate('new', 'TABLE big')")
        assert db.value(question.format("h")) == db.value(question.format("new"))


@pytest.mark.parametrize("rules", ["", "SELECT ARRAY[1, 2] AS path, 1 AS cost"])
def test_a_town_keeps_its_order_until_that_is_poor(db, rules):
    db.load(town(26))
    options = f"'{EDGES}', customizable => true, restrictions_sql => '{rules}'"
    db.execute(f"CREATE INDEX ON edges (id); SELECT pgr_chCreate('h', {options}); {FOLLOW}")
    rng, question = random.Random(1), "SELECT pgr_chCostArray(%s, '{-1,1,100,333,500,670}')"
    for number in range(1, 200):
        one, other = rng.sample(range(676), 2)
        db.execute(f"""DELETE FROM edges WHERE id = {3 * number}; INSERT INTO edges
            VALUES ({5000 + number}, {one}, {-number}, 2, 2), ({-number}, {-number}, {other}, 2, -1);
            SELECT pgr_chDrop('new', true), pgr_chCreate('new', {options})""")
        with db.another() as fresh:
            assert fresh.value(question, "h") == db.value(question, "new")
        if any("had become poor" in notice for notice in db.notices):
            break
    assert 5 < number < 199


@pytest.mark.parametrize(
    ("write", "sqlstate", "words"),
    [
        ("UPDATE edges SET cost = NULL WHERE id = 6", "22004", "cost"),
        ("INSERT INTO edges VALUES (NULL, 1, 2, 1, 1)", "22004", "id"),
        ("UPDATE edges SET cost = 'NaN' WHERE id = 6", "22023", "NaN"),
        (f"ALTER TABLE edges DROP COLUMN reverse_cost; {DEARER}", "42703", "reverse_cost"),
    ],
)
def test_a_change_that_the_edges_sql_cannot_take(db, write, sqlstate, words):
    db.execute(FOLLOWING)
    error = db.failure(write)
    assert error.message_primary.startswith('Hierarchy "public.h" cannot follow this change: ')
    assert (error.sqlstate, words in error.message_primary) == (sqlstate, True)
    assert "pgr_chUnfollow" in error.message_hint
    db.execute(DEARER)
    assert db.value(COST) == 7


@pytest.mark.parametrize(
    ("script", "sqlstate"),
    [
        (f"{CREATE}; {FOLLOW}", "55000"),
        (FOLLOW, "42P01"),
        ("SELECT pgr_chUnfollow('h', 'edges')", "42P01"),
        (f"{LIVE}; SELECT pgr_chFollow('h', 'edges', 'nosuch')", "42703"),
        (f"{LIVE}; SELECT pgr_chFollow('h', 'edges', 'cost')", "42804"),
        (f"{LIVE}; SELECT pgr_chFollow('h', 'h', NULL)", "42809"),
        (f"{LIVE}; SELECT pgr_chFollow('h', 0)", "42P01"),
        (f"{LIVE}; CREATE VIEW v AS TABLE edges; SELECT pgr_chFollow('h', 'v')", "42809"),
        (LIVE.replace("'h'", "'pg_temp.h'") + f"; {FOLLOW}", "55000"),
        (f"BEGIN ISOLATION LEVEL REPEATABLE READ; {LIVE}; {FOLLOW}", "25001"),
        (f"PREPARE p AS {EDGES}; {LIVE.replace(EDGES, 'EXECUTE p')}; {FOLLOW}", "55000"),
    ],
)
def test_what_cannot_be_followed(db, script, sqlstate):
    assert db.failure(script).sqlstate == sqlstate


def test_the_notice_about_an_index(db):
    db.execute(f"{LIVE}; {FOLLOW}")
    assert ["no index" in notice for notice in db.notices] == [True]
    db.execute(f"CREATE INDEX ON edges (id); {FOLLOW}")
    assert len(db.notices) == 1


def test_renaming(db):
    db.execute(f"""CREATE VIEW v AS TABLE edges;
        SELECT pgr_chCreate('h', 'TABLE v', customizable => true); {FOLLOW}; CREATE SCHEMA s;
        ALTER TABLE h RENAME TO "é'"; ALTER TABLE "é'" SET SCHEMA s; ALTER TABLE edges RENAME TO e""")
    for write in "", "ALTER TABLE e RENAME id TO gid", "ALTER SCHEMA s RENAME TO t":
        db.execute(f"{write}; UPDATE e SET cost = cost + 1 WHERE source = 1")
        assert_in_step(db, "TABLE v", db.value("SELECT name FROM pgr_followed_tables"))


def test_names_in_another_encoding(database_in):
    db = database_in("LATIN1")
    db.execute("""CREATE SCHEMA "é"; SET search_path = "é", public;
        CREATE TABLE "Straße" AS SELECT id AS "n°'\\""$$", * FROM edges;
        SELECT pgr_chCreate('ü', 'TABLE "Straße"', customizable => true);
        SELECT pgr_chFollow('ü', '"Straße"', 'n°''\\"$$'); RESET search_path""")
    before = builds(db, '"é".ü')
    db.execute(DEARER.replace("edges", '"é"."Straße"'))
    assert (db.value(COST.replace("'h'", "'é.ü'")), builds(db, '"é".ü')) == (7, before)
    assert db.value("SELECT id_column FROM pgr_followed_tables") == "n°'\\\"$$"
    assert "cannot follow" in db.failure('UPDATE "é"."Straße" SET cost = NULL').message_primary


DROPS = {
    "hierarchy": "DROP TABLE IF EXISTS h",
    "table": "DROP TABLE edges",
    "column": "ALTER TABLE IF EXISTS edges DROP COLUMN key",
    "extension": "DROP EXTENSION pg_contraction CASCADE",
}


def test_dropping_in_any_order_leaves_the_table_writable(db):
    db.execute(f"""ALTER TABLE edges ADD key bigint; UPDATE edges SET key = id; {LIVE};
        SELECT pgr_chFollow('h', 'edges', 'key')""")
    for order in permutations(DROPS):
        with db.transaction(force_rollback=True):
            db.execute("SET CONSTRAINTS ALL IMMEDIATE")
            for place, thing in enumerate(order):
                db.execute(DROPS[thing])
                if "table" not in order[: place + 1]:
                    db.execute(DEARER)
                    if order[: place + 1] == ("column",):
                        assert_in_step(db)


@pytest.mark.parametrize("drop", ["SELECT pgr_chDrop('h')", "DROP TABLE h", DROPS["extension"]])
def test_dropping_between_a_write_and_its_commit(db, drop):
    db.execute(FOLLOWING)
    db.execute(f"BEGIN; {DEARER}; {drop}; {DEARER}; COMMIT")
    db.execute(SHORTCUT)
    assert db.value("SELECT cost FROM edges WHERE id = 6") == 5


def test_what_a_plain_drop_leaves_is_swept_up(db):
    db.execute(f"{FOLLOWING}; SELECT pgr_chDrop('h')")
    assert db.rows(OWN_OBJECTS) == [(0, 0, 0)]
    db.execute(f"{FOLLOWING}; DROP TABLE h; {LIVE}; {DEARER}")
    assert db.value(COST) == 5
    assert [row[:2] for row in db.rows("TABLE pgr_followed_tables")] == [(None, "edges")]
    db.execute("DROP TABLE h; SELECT pgr_chUnfollow('h', 'edges')")
    assert db.rows(OWN_OBJECTS) == [(0, 0, 0)]
