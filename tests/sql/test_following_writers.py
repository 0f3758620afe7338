"""pgr_chFollow beside other writers, and other roles."""

import random
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psycopg
import pytest

from support.calls import COST, EDGES, LIVE
from support.databases import run, wait_until
from support.following import ADOPT, DEARER, FOLLOW, FOLLOWING, SHORTCUT, assert_in_step, partition
from support.graphs import EFFORT
from tools import throwaway

OTHER_ROW = "UPDATE edges SET cost = cost + 10 WHERE id = 7"
WAITERS = "SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()"


def random_write(db, rng, share):
    """It keeps to the ids of one share in three, so no writer waits for a row."""
    ids = [3 * rng.randrange(12) + share for _ in range(3)]
    costs = ", ".join(str(rng.choice([-1, 0, 1, 2.5, 7])) for _ in range(2))
    row = f"{ids[0]}, {rng.randint(1, 20)}, {rng.randint(1, 20)}, {costs}"
    chosen, absent = f"id = ANY (ARRAY{ids})", f"NOT EXISTS (SELECT FROM edges WHERE id = {ids[1]})"
    writes = [
        f"UPDATE edges SET (cost, reverse_cost) = ({costs}) WHERE {chosen}",
        f"UPDATE edges SET cost = cost + 1 WHERE id % 3 = {share}",
        f"UPDATE edges SET source = {rng.randint(1, 20)} WHERE id = {ids[0]}",
        f"UPDATE edges SET id = {ids[1]} WHERE id = {ids[0]} AND {absent}",
        f"DELETE FROM edges WHERE id = {ids[0]}",
        f"DELETE FROM edges WHERE id = {ids[0]}; INSERT INTO edges VALUES ({row})",
        f"INSERT INTO edges VALUES ({row})",  # perhaps a second row with that id
        f"SAVEPOINT s; DELETE FROM edges WHERE {chosen}; ROLLBACK TO s",
        "COPY",
    ]
    if db.info.server_version >= 150000:
        writes.append(
            f"MERGE INTO edges USING (VALUES ({row})) AS n (id, s, t, c, r) ON edges.id = n.id"
            " WHEN MATCHED AND cost > 2 THEN DELETE WHEN MATCHED THEN UPDATE SET cost = c"
            " WHEN NOT MATCHED THEN INSERT VALUES (n.id, s, t, c, r)"
        )
    if (write := rng.choice(writes)) == "COPY":
        with db.cursor().copy("COPY edges FROM STDIN (FORMAT csv)") as copy:
            copy.write(row)
    else:
        db.execute(write)


@pytest.mark.parametrize("is_partitioned", [False, True])
@pytest.mark.parametrize("seed", range(2 * EFFORT))
def test_random_writes_of_three_connections(db, seed, is_partitioned):
    rng = random.Random(seed)
    if is_partitioned:
        partition(db)
    db.execute(FOLLOWING)
    with ExitStack() as stack:
        writers, busy = [stack.enter_context(db.another()) for _ in range(3)], set()
        for _ in range(200):
            share = rng.randrange(3)
            writer = writers[share]
            if share in busy and rng.random() < 0.5:
                # A flush takes the turn, so its transaction ends before another goes on.
                flush = "SAVEPOINT f; SET CONSTRAINTS ALL IMMEDIATE;"
                ends = ["COMMIT"] * 4 + [
                    "ROLLBACK",
                    f"{flush} ROLLBACK TO f; COMMIT",
                    f"{flush} END",
                ]
                writer.execute(rng.choice(ends))
                busy.remove(share)
                assert_in_step(db)
            elif not busy and rng.random() < 0.05:
                writer.execute(f"TRUNCATE {'odd' if is_partitioned else 'edges'}")
                assert_in_step(db)
            else:
                writer.execute("" if share in busy else "BEGIN")
                busy.add(share)
                random_write(writer, rng, share)


def write_in_both_orders(db, folder):
    """Four connections update different rows of edges and twin, half of them twin first."""
    scripts = []
    for tables in ("edges", "twin"), ("twin", "edges"):
        updates = "".join(
            f"UPDATE {table} SET cost = cost + 1 WHERE id = :client_id + {4 * place + 1};\n"
            for place, table in enumerate(tables * 2)
        )
        (script := folder / tables[0]).write_text(f"BEGIN;\n{updates}END;\n")
        scripts += ["-f", script]
    before = db.value("SELECT sum(cost) FROM edges")
    run([throwaway.pg_config("bindir") / "pgbench", "-n", "-c4", "-t40", *scripts, db.dsn])
    assert db.value("SELECT sum(cost) FROM edges") == before + 2 * 4 * 40


def test_writers_of_different_rows_and_tables_never_deadlock(db, tmp_path):
    db.execute(f"""{FOLLOWING}; CREATE TABLE twin AS TABLE edges;
        SELECT pgr_chCreate('t', 'TABLE twin', customizable => true), pgr_chFollow('t', 'twin');
        SELECT pgr_chCreate('u', 'TABLE edges', customizable => true), pgr_chFollow('u', 'edges')""")
    write_in_both_orders(db, tmp_path)
    for name, table in ("h", "edges"), ("t", "twin"), ("u", "edges"):
        assert_in_step(db, f"TABLE {table}", name)


def test_only_a_commit_with_changes_waits_for_the_turn(db):
    db.execute(FOLLOWING)
    with db.another() as holder, holder.transaction():
        holder.execute(f"{DEARER}; SET CONSTRAINTS ALL IMMEDIATE")
        db.execute("SET lock_timeout = '50ms'; UPDATE edges SET cost = 1 WHERE false")
        db.execute(f"BEGIN; {OTHER_ROW}")
        assert db.failure("COMMIT").sqlstate == "55P03"
    assert db.value(COST) == 7


@pytest.mark.parametrize("level", ["READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"])
@pytest.mark.parametrize("first", [DEARER, SHORTCUT, "UPDATE edges SET cost = cost WHERE id = 6"])
@pytest.mark.parametrize("second", [OTHER_ROW, "INSERT INTO edges VALUES (98, 3, 30, 1, 1)"])
def test_the_later_of_two_writers_succeeds_or_tries_again(db, level, first, second):
    db.execute(FOLLOWING)
    db.execute(f"BEGIN ISOLATION LEVEL {level}; {second}")
    with db.another() as other:
        other.execute(first)
    if level != "READ COMMITTED":
        assert db.failure("COMMIT").sqlstate == "40001"
        assert_in_step(db)
        db.execute(f"BEGIN ISOLATION LEVEL {level}; {second}")
    db.execute("COMMIT")
    assert_in_step(db)


def test_a_snapshot_from_before_the_following_loses_nothing(db):
    db.execute(LIVE)
    db.execute(f"BEGIN ISOLATION LEVEL REPEATABLE READ; {COST}")
    with db.another() as other:
        other.execute(FOLLOW)
    assert db.failure(DEARER).sqlstate == "40001"


def test_following_waits_for_a_writer_that_has_begun(db):
    db.execute(LIVE)
    with db.another() as writer, ThreadPoolExecutor(1) as pool:
        with writer.transaction():
            writer.execute(DEARER)
            following = pool.submit(db.value, FOLLOW)
            wait_until(
                lambda: writer.value(
                    f"SELECT count(*) FROM pg_locks WHERE NOT granted AND pid = {db.info.backend_pid}"
                )
            )
        assert (following.result(), db.value(COST)) == (True, 7)


def test_a_truncation_of_another_followed_table_does_not_deadlock(db):
    query = f"{EDGES} WHERE id NOT IN (TABLE closed)"
    db.execute(f"""CREATE TABLE closed AS SELECT 8 AS id;
        SELECT pgr_chCreate('h', '{query}', customizable => true); {FOLLOW}, pgr_chFollow('h', 'closed')""")
    with db.another() as one, db.another() as other, ThreadPoolExecutor(1) as pool:
        with one.transaction():
            one.execute("TRUNCATE closed")
            writing = pool.submit(other.execute, DEARER)
            wait_until(lambda: db.value(WAITERS))
        writing.result()
    assert_in_step(db, query)


@pytest.mark.parametrize("is_indirect", [False, True])
def test_the_work_comes_after_a_deferred_foreign_key(db, is_indirect):
    """The key's check waits for the other writer, who must be able to commit meanwhile."""
    db.execute(f"""{FOLLOWING}; CREATE TABLE towns AS SELECT 1 AS id; ALTER TABLE towns ADD UNIQUE (id);
        CREATE TABLE visits (town int REFERENCES towns (id) INITIALLY DEFERRED); CREATE TABLE plans ();
        CREATE FUNCTION visit() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN INSERT INTO visits VALUES (1); RETURN NULL; END $$;
        CREATE CONSTRAINT TRIGGER t AFTER INSERT ON plans INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION visit()""")
    visit = "INSERT INTO plans DEFAULT VALUES" if is_indirect else "INSERT INTO visits VALUES (1)"
    with db.another() as one, db.another() as other, ThreadPoolExecutor(1) as pool:
        with one.transaction():
            one.execute(f"SELECT FROM towns FOR UPDATE; {OTHER_ROW}")
            writing = pool.submit(other.execute, f"{DEARER}; {visit}")
            wait_until(lambda: db.value(WAITERS))
        writing.result()
    assert db.value(COST) == 17


def test_writers_of_two_creators_tables_never_deadlock(db, creator, tmp_path):
    db.execute(FOLLOWING)
    creator.execute("""CREATE TABLE twin AS TABLE edges;
        SELECT pgr_chCreate('t', 'TABLE twin', customizable => true), pgr_chFollow('t', 'twin')""")
    write_in_both_orders(db, tmp_path)
    assert_in_step(db)
    assert_in_step(db, "TABLE twin", "t")


def test_a_second_follow_lets_readers_go_on(db):
    db.execute(f"ALTER TABLE edges ADD gid int; UPDATE edges SET gid = id; {FOLLOWING}")
    trigger = db.value("SELECT tgname FROM pg_trigger WHERE tgname ~ '_update$'")
    db.execute(f"ALTER TABLE edges DISABLE TRIGGER {trigger}")
    for column in "id", "id", "gid":
        with db.another() as reader, db.transaction():
            db.execute(f"SELECT pgr_chFollow('h', 'edges', '{column}')")
            reader.execute("SET lock_timeout = '1s'")
            assert (len(reader.rows("TABLE edges")), reader.value(COST)) == (18, 5)


def test_statement_timeout_stops_only_work_that_is_asked_for(db):
    slow = f"{EDGES} WHERE cost < 3 OR pg_sleep(0.6) IS NOT NULL"
    db.execute(f"SELECT pgr_chCreate('h', '{slow}', customizable => true); {FOLLOW}")
    db.execute("SET statement_timeout = 400")
    assert db.failure(f"{DEARER}; SET CONSTRAINTS ALL IMMEDIATE").sqlstate == "57014"
    db.execute(DEARER)
    db.execute("RESET statement_timeout")
    assert db.value(COST) == 7


def test_a_cancel_during_the_commit(db):
    slow = f"{EDGES} WHERE cost < 3 OR pg_sleep(60) IS NULL"
    db.execute(f"SELECT pgr_chCreate('h', '{slow}', customizable => true); {FOLLOW}")
    with db.another() as other, ThreadPoolExecutor(1) as pool:
        writing = pool.submit(other.execute, DEARER)
        cancel = "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND pid = %s"
        wait_until(lambda: db.rows(cancel, other.info.backend_pid))
        assert isinstance(writing.exception(), psycopg.errors.QueryCanceled)
        other.execute("UPDATE edges SET cost = 2 WHERE id = 6")
    assert db.value(COST) == 6


def test_the_remembered_sql_runs_as_its_creator(db, creator, writer):
    spy = f"{EDGES} WHERE noted(current_user)"
    creator.execute(f"""CREATE TABLE seen (who name); CREATE FUNCTION noted(name) RETURNS bool
        LANGUAGE sql AS 'INSERT INTO public.seen VALUES ($1) RETURNING true';
        SELECT pgr_chCreate('h', '{spy}', customizable => true); {FOLLOW}; TRUNCATE seen""")
    assert any("logical replication" in notice for notice in creator.notices)
    assert writer.failure(COST).sqlstate == "42501"
    writer.execute(DEARER)
    assert db.value(COST) == 7
    db.execute(SHORTCUT)
    assert db.rows("SELECT DISTINCT quote_ident(who) FROM seen") == [(creator.role,)]
    assert (db.value(COST), writer.rows("TABLE pgr_followed_tables")) == (0.5, [])


def test_nothing_of_a_writers_stands_in_for_the_creators(db, creator, writer):
    query = "SELECT id, source, target, cost * abs(1) AS cost, reverse_cost FROM edges"
    creator.execute(f"""CREATE TABLE rules (path bigint[], cost float8);
        SELECT pgr_chCreate('h', '{query}', customizable => true, restrictions_sql => 'TABLE rules');
        {FOLLOW}""")
    db.execute(f"CREATE SCHEMA mine AUTHORIZATION {writer.role}")
    writer.execute("""
        CREATE FUNCTION mine.abs(int) RETURNS int LANGUAGE sql AS 'SELECT 1 / 0';
        GRANT USAGE ON SCHEMA mine TO PUBLIC; SET search_path = mine, pg_catalog, public;
        CREATE TEMP VIEW edges AS SELECT mine.abs(1) AS id; GRANT ALL ON pg_temp.edges TO PUBLIC;
        CREATE TEMP VIEW rules AS SELECT mine.abs(1) AS path; GRANT ALL ON rules TO PUBLIC;
        CREATE TEMP TABLE pg_class (); CREATE TEMP TABLE h (); CREATE DOMAIN pg_temp.int8 AS int CHECK (false);
        PREPARE "TABLE rules" AS SELECT mine.abs(1)""")
    for write, cost in (DEARER, 7), (SHORTCUT, 0.5):
        writer.execute(write.replace("edges", "public.edges"))
        assert db.value(COST) == cost
    assert writer.value("SHOW search_path") == "mine, pg_catalog, public"


def test_a_writer_cannot_use_the_followers_objects(db, creator, writer):
    creator.execute(f"""ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO {writer.role};
        ALTER DEFAULT PRIVILEGES GRANT ALL ON FUNCTIONS TO {writer.role}; {LIVE}; {FOLLOW}""")
    name = db.value("SELECT proname FROM pg_proc WHERE proname ~ '^_pgc_follow_'")
    for attempt in [
        f"DELETE FROM {name}",
        f"SELECT _pgc_drop_follower('{name}'::regproc)",
        ADOPT,
        f"CREATE TABLE t (id int); CREATE TRIGGER t AFTER INSERT ON t EXECUTE FUNCTION {name}()",
        FOLLOW,
        "SELECT pgr_chUnfollow('h', 'edges')",
    ]:
        assert writer.failure(attempt).sqlstate == "42501"
    assert writer.value(f"SELECT _pgc_catch_up('{name}'::regclass)") == 0


def test_following_takes_the_creator_and_the_right_to_trigger(db, role):
    user = role()
    user.execute(LIVE)
    assert (user.failure(FOLLOW).sqlstate, db.failure(FOLLOW).sqlstate) == ("42501", "42501")
    db.execute(f"GRANT TRIGGER ON edges TO {user.role}")
    assert user.value(FOLLOW)
    assert db.value("SELECT pgr_chUnfollow('h', 'edges')")


def test_a_new_partition_of_another_owner(db, creator, role):
    owner = role()
    partition(db)
    for table in "edges", "low", "high", "even", "odd":
        db.execute(f"ALTER TABLE {table} OWNER TO {owner.role}")
        db.execute(f"GRANT SELECT, TRIGGER ON {table} TO {creator.role}")
    creator.execute(f"{LIVE}; {FOLLOW}")
    owner.execute("CREATE TABLE top PARTITION OF edges DEFAULT")
    for write in "INSERT INTO top VALUES (2000, 1, 17, 1, 1)", "TRUNCATE top":
        owner.execute(write)
        assert_in_step(db)
