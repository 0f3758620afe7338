"""pgr_chFollow through dumps, upgrades, crashes and logical replication."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.calls import COST, EDGES
from support.databases import connect, install_sample, upgraded, wait_until
from support.following import (
    DEARER,
    FOLLOW,
    FOLLOWING,
    SHORTCUT,
    assert_in_step,
    partition,
    warnings_of,
)
from tools import throwaway

LISTED = [("h", "edges", "id", True, None)]


def assert_still_follows(conninfo, database="postgres"):
    with connect(conninfo, dbname=database) as db:
        assert (db.rows("TABLE pgr_followed_tables"), db.value(COST)) == (LISTED, 7)
        for write in DEARER, SHORTCUT, "TRUNCATE edges":
            db.execute(write)
            assert_in_step(db)
        with db.transaction(force_rollback=True):
            assert warnings_of(db, "ALTER TABLE edges RENAME TO old")


@pytest.mark.parametrize("is_partitioned", [False, True])
def test_a_restore_and_an_upgrade(own_db, server, is_partitioned):
    if is_partitioned:
        partition(own_db)
    own_db.execute(f"{FOLLOWING}; {DEARER}")
    dump = server.installation.root / f"{server.folder.name}.dump"
    server.client("pg_dump", "-Fc", "--file", dump)
    own_db.execute("CREATE DATABASE restored")
    for options in ["-j2"], ["--clean", "--if-exists", "--single-transaction"]:
        server.client("pg_restore", "--exit-on-error", "-d", "restored", *options, dump)
        assert_still_follows(server.conninfo, "restored")
    with upgraded(server) as new:
        assert_still_follows(new.conninfo)


def test_a_server_killed_during_the_commit(own_db, server):
    slow = f"{EDGES} WHERE cost < 9 OR pg_sleep(60) IS NULL"
    own_db.execute(f"SELECT pgr_chCreate('h', '{slow}', customizable => true); {FOLLOW}; {DEARER}")
    with own_db.another() as writer, ThreadPoolExecutor(1) as pool:
        writing = pool.submit(writer.execute, "UPDATE edges SET cost = 9 WHERE id = 6")
        wait_until(lambda: own_db.rows("SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))
        server.stop(signal.SIGQUIT)
        assert writing.exception() is not None
    server.start()
    assert_still_follows(server.conninfo)


def test_prepared_transactions(installation):
    with throwaway.Server(installation, max_prepared_transactions="2") as server:
        with connect(server.conninfo) as db:
            install_sample(db).execute(FOLLOWING)
            db.execute(f"BEGIN; {SHORTCUT}; PREPARE TRANSACTION 'one'")
            db.execute("ROLLBACK PREPARED 'one'")
            db.execute(f"BEGIN; {DEARER}; PREPARE TRANSACTION 'two'")
            assert db.value(COST) == 5
        server.stop(signal.SIGQUIT)
        server.start()
        with connect(server.conninfo) as db:
            db.execute("COMMIT PREPARED 'two'")
        assert_still_follows(server.conninfo)


def test_a_subscriber(installation):
    with (
        throwaway.Server(installation, wal_level="logical", **throwaway.FOR_TESTS) as server,
        connect(server.conninfo) as publisher,
    ):
        install_sample(publisher).execute(f"ALTER TABLE edges ADD PRIMARY KEY (id); {FOLLOWING}")
        publisher.execute("CREATE PUBLICATION p FOR TABLE edges")
        publisher.execute("SELECT pg_create_logical_replication_slot('s', 'pgoutput')")
        publisher.execute("CREATE DATABASE copy")
        with connect(server.conninfo, dbname="copy") as db:
            install_sample(db).execute("TRUNCATE edges; ALTER TABLE edges ADD PRIMARY KEY (id)")
            db.execute(FOLLOWING)
            db.execute(
                f"CREATE SUBSCRIPTION s CONNECTION '{server.conninfo}' PUBLICATION p"
                " WITH (create_slot = false)"
            )
            for write in "", DEARER, SHORTCUT, "DELETE FROM edges WHERE id = 8", "TRUNCATE edges":
                publisher.execute(write)
                everything = "TABLE edges ORDER BY id"
                wait_until(lambda query=everything: db.rows(query) == publisher.rows(query), 20)
                assert_in_step(db)
