"""Crashes, races, backups and standbys."""

import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import psycopg
import pytest

from support.calls import COST, CREATE, DOUBLE, EDGES, LIVE
from support.databases import connect, wait_until
from support.following import DEARER, FOLLOWING, PROBLEM, checked
from support.load import chain, is_alive
from tools.throwaway import Server, pg_config


def kill(server, busy):
    postmaster = psutil.Process(server.process.pid)
    processes = [psutil.Process(busy.info.backend_pid), postmaster, *postmaster.children()]
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(signal.SIGKILL)
    server.process.wait()
    wait_until(lambda: not any(map(is_alive, processes)))


def standby_of(server, installation):
    standby = Server(installation, hot_standby_feedback="on")
    program = pg_config("bindir") / "pg_basebackup"
    server.run_as_server(program, "--checkpoint=fast", "--no-sync", "-R", "-D", standby.data)
    return standby


def wait_for_replay(primary, replica):
    written = primary.value("SELECT pg_current_wal_lsn()::text")
    wait_until(lambda: replica.value("SELECT pg_last_wal_replay_lsn() >= %s::pg_lsn", written))


def is_waiting(db, other):
    return db.value("SELECT pg_blocking_pids(%s)", other.info.backend_pid) != []


@pytest.mark.parametrize("is_refresh", [False, True])
def test_a_killed_server_keeps_the_old_hierarchy_or_none(own_db, server, is_refresh):
    db = own_db
    db.execute(CREATE if is_refresh else f"SELECT pgr_chCreate('bystander', '{EDGES}')")
    db.execute(f"TRUNCATE edges; INSERT INTO edges {chain(600_000)}")
    with db.another() as builder, ThreadPoolExecutor(1) as pool:
        position = db.value("SELECT pg_current_wal_insert_lsn()::text")
        running = pool.submit(
            builder.execute, "SELECT pgr_chRefresh('h')" if is_refresh else CREATE
        )
        is_storing = "SELECT pg_current_wal_insert_lsn() - %s::pg_lsn > 15e6"
        wait_until(lambda: db.value(is_storing, position))
        kill(server, builder)
        assert isinstance(running.exception(), psycopg.OperationalError)
    server.start()
    with connect(server.conninfo) as db:
        ((name, vertices),) = db.rows("SELECT name, vertices FROM pgr_hierarchies")
        assert (name, vertices) == ("h" if is_refresh else "bystander", 17)
        assert db.value(COST.replace("'h'", f"'{name}'")) == 5


@pytest.mark.parametrize(
    ("first", "outcome"), [("pgr_chRefresh('h')", None), ("pgr_chDrop('h')", "42P01")]
)
def test_a_refresh_waits_for_another_change(own_db, first, outcome):
    db = own_db
    db.execute(f"{CREATE}; {DOUBLE}")
    with db.another() as second, ThreadPoolExecutor(1) as pool:
        with db.transaction():
            db.execute(f"SELECT {first}")
            running = pool.submit(second.execute, "SELECT pgr_chRefresh('h', true)")
            wait_until(lambda: is_waiting(db, second))
        assert getattr(running.exception(), "sqlstate", None) == outcome
    if outcome is None:
        assert (db.value(COST), db.value("SELECT count(*) FROM h")) == (10, 2)


def test_queries_during_refreshes_and_drops_end_cleanly(own_db):
    db = own_db
    db.execute(CREATE)
    outcomes, is_over = set(), False

    def keep_asking():
        with db.another() as reader:
            while not is_over:
                try:
                    outcomes.add(reader.value(COST))
                except psycopg.Error as error:
                    outcomes.add(error.sqlstate)

    with ThreadPoolExecutor(2) as pool:
        readers = [pool.submit(keep_asking) for _ in range(2)]
        try:
            for _ in range(40):
                db.execute("SELECT pgr_chRefresh('h')")
            wait_until(lambda: outcomes)
            assert outcomes == {5}
            for _ in range(40):
                db.execute("SELECT pgr_chDrop('h')")
                db.execute(CREATE)
        finally:
            is_over = True
    assert [reader.exception() for reader in readers] == [None, None]
    assert outcomes <= {5, "42P01", "40001", "55000"}


@pytest.mark.parametrize("form", ["plain", "custom"])
def test_dump_and_restore(own_db, server, tmp_path, form):
    own_db.execute(f"""
        CREATE ROLE builder LOGIN; CREATE ROLE reader LOGIN; GRANT ALL ON SCHEMA public TO builder;
        GRANT SELECT ON edges TO builder; INSERT INTO pgr_contraction_limits VALUES ('threads', 1);
        SET ROLE builder; {CREATE}; GRANT SELECT ON h TO reader; SELECT pgr_chCreate('private', '{chain(200_000)}');
        RESET ROLE; CREATE MATERIALIZED VIEW kept AS
            SELECT count(*) FROM pgr_contraction('TABLE public.edges', false)
            UNION ALL SELECT count(*) FROM pgr_chDijkstra('public.h', 'SELECT 1 source, 17 target');
        GRANT SELECT ON kept TO reader""")
    own_db.execute("CREATE DATABASE restored")
    server.client("pg_dump", "--format", form, "--file", tmp_path / "dump")
    if form == "plain":
        server.psql("-d", "restored", "-f", tmp_path / "dump", "-o", tmp_path / "output")
    else:
        server.client("pg_restore", "-d", "restored", "--jobs", "2", tmp_path / "dump")
    with connect(server.conninfo, dbname="restored", user="reader") as reader:
        assert (reader.value(COST), reader.rows("SELECT name FROM pgr_hierarchies")) == (
            5,
            [("h",)],
        )
        assert reader.rows("TABLE pgr_contraction_limits") == [("threads", "1")]
        assert reader.rows("TABLE kept") == [(7,), (6,)]
    with connect(server.conninfo, dbname="restored", user="builder") as builder:
        assert (
            builder.value("SELECT agg_cost FROM pgr_chDijkstraCost('private', 1, 200001)")
            == 200_000
        )
        assert builder.value("SELECT edges FROM pgr_chRefresh('h')") == 18


def test_checking_on_a_hot_standby(own_db, server, installation):
    own_db.execute(f"{FOLLOWING}; {DEARER}")
    with standby_of(server, installation) as standby, connect(standby.conninfo) as replica:
        assert (checked(replica), replica.value(PROBLEM)) == ([], None)
        own_db.execute(f"ALTER TABLE edges DISABLE TRIGGER USER; {DEARER}")
        wait_for_replay(own_db, replica)
        assert checked(replica) == ["other costs", "trigger disabled", "changes missed"]


def test_routing_on_a_hot_standby(own_db, server, installation):
    own_db.execute(CREATE)
    with standby_of(server, installation) as standby, connect(standby.conninfo) as replica:
        assert (replica.value("SELECT pg_is_in_recovery()"), replica.value(COST)) == (True, 5)
        assert (
            len(replica.rows("SELECT * FROM pgr_chDijkstra('h', 'SELECT 1 source, 17 target')"))
            == 6
        )
        assert replica.value(f"SELECT count(*) FROM pgr_contraction('{EDGES}', false)") == 7
        assert replica.failure("SELECT pgr_chRefresh('h')").sqlstate == "25006"
        own_db.execute(f"{DOUBLE}; SELECT pgr_chRefresh('h')")
        wait_for_replay(own_db, replica)
        assert replica.value(COST) == 10


def slow_down(edge, cost):
    return f"SELECT pgr_chUpdate('h', 'SELECT {edge} id, {cost} AS cost')"


@pytest.mark.parametrize("ending", ["cancel", "kill"])
def test_an_update_that_is_cut_short_leaves_the_last_commit(own_db, server, ending):
    own_db.execute(
        f"TRUNCATE edges; INSERT INTO edges {chain(600_000)}; {LIVE}; {slow_down(6, 11)}"
    )
    with own_db.another() as writer, ThreadPoolExecutor(1) as pool:
        position = own_db.value("SELECT pg_current_wal_insert_lsn()::text")
        running = pool.submit(
            writer.execute,
            "SELECT pgr_chUpdate('h', 'SELECT id, 7 AS cost FROM edges'), pg_sleep(60)",
        )
        wait_until(
            lambda: own_db.value("SELECT pg_current_wal_insert_lsn() - %s::pg_lsn > 2e6", position)
        )
        if ending == "cancel":
            writer.cancel()
            assert (running.exception().sqlstate, writer.value(COST)) == ("57014", 26)
        else:
            kill(server, writer)
            server.start()
    with connect(server.conninfo) as db:
        assert (db.value(COST), db.value(slow_down(7, 3)), db.value(COST)) == (26, 1, 28)


def test_updates_reach_a_standby_and_a_dump(own_db, server, installation, tmp_path):
    own_db.execute(f"TRUNCATE edges; INSERT INTO edges {chain(300)}; {LIVE}")
    with standby_of(server, installation) as standby, connect(standby.conninfo) as replica:
        for change, cost in (
            (slow_down(6, 11), 26),
            (slow_down("generate_series(1, 200)", 2), 32),
            (slow_down(1, 0), 30),
        ):
            own_db.execute(change)
            wait_for_replay(own_db, replica)
            assert replica.value(COST) == cost
            other = (
                "pgr_chWith('h', 'SELECT 250 id, 9 AS cost', 'SELECT 250 edge_id, 0.5 fraction')"
            )
            to_the_point = f"SELECT pgr_chCostArray({other}, '{{1,250}}', '{{17,-1}}')"
            found = replica.value(to_the_point)
            assert (found[0][0], found[1][1]) == (cost, 4.5)
        assert replica.failure(slow_down(1, 5)).sqlstate == "25006"
    own_db.execute("CREATE DATABASE restored")
    server.client("pg_dump", "--file", tmp_path / "dump")
    server.psql("-d", "restored", "-f", tmp_path / "dump", "-o", tmp_path / "output")
    with connect(server.conninfo, dbname="restored") as db:
        assert (db.value(COST), db.value(slow_down(2, 0)), db.value(COST)) == (30, 1, 28)
