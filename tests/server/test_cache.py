"""The files through which connections share a hierarchy."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from support.calls import COST, CREATE, DOUBLE, EDGES
from support.databases import install_sample, new_database
from support.load import backend, chain, private_megabytes


@pytest.fixture
def folder(server):
    return server.data / "base/pgsql_tmp/pgsql_tmp_pg_contraction"


def fresh_cost(db):
    with db.another() as fresh:
        return fresh.value(COST)


def test_connections_share_one_private_file(own_db, folder):
    size = own_db.value(f"SELECT bytes FROM pgr_chCreate('h', '{chain(600_000)}')") / 2**20
    shutil.rmtree(folder)
    with ExitStack() as stack, ThreadPoolExecutor(6) as pool:
        readers = [stack.enter_context(own_db.another()) for _ in range(6)]
        assert list(pool.map(lambda reader: reader.value(COST), readers)) == [16] * 6
        (entry,) = folder.iterdir()
        for reader in readers:
            reader.execute(
                "SELECT FROM generate_series(1, 599000, 100) g, pgr_chDijkstraCost('h', g, 600000 - g)"
            )
            assert private_megabytes(reader) < size / 2
    assert (folder.stat().st_mode & 0o777, entry.stat().st_mode & 0o777) == (0o700, 0o600)


@pytest.mark.parametrize(
    "content", [lambda good: b"", lambda good: good[:64] + b"\xff" * (len(good) - 64)]
)
def test_a_damaged_entry_is_rebuilt(own_db, folder, content):
    own_db.execute(CREATE)
    (entry,) = folder.iterdir()
    good = entry.read_bytes()
    entry.write_bytes(content(good))
    assert (fresh_cost(own_db), entry.read_bytes()) == (5, good)


def test_an_unwritable_folder_does_not_stop_routing(own_db, folder):
    own_db.execute(CREATE)
    next(folder.iterdir()).unlink()
    folder.chmod(0o500)
    own_db.execute("SELECT pgr_chRefresh('h', true)")
    assert (fresh_cost(own_db), list(folder.iterdir())) == (5, [])
    folder.rmdir()
    folder.touch()
    assert fresh_cost(own_db) == 5
    assert own_db.value("SELECT pgr_chDrop('h')")


def test_a_full_folder_does_not_stop_routing(own_db, folder):
    own_db.execute(CREATE)
    next(folder.iterdir()).unlink()
    # A limit on file size fails a write half way, as a full disk does.
    own_db.execute(
        "DO LANGUAGE plpython3u 'import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (500, -1))'"
    )
    assert (own_db.value(COST), list(folder.iterdir())) == (5, [])


def test_the_cache_is_bounded_and_cleaned(own_db, server, folder):
    def count():
        return len(list(folder.iterdir()))

    with new_database(server.conninfo) as other:
        install_sample(other).execute(CREATE)
        size = next(folder.iterdir()).stat().st_size
        own_db.execute(CREATE)
        own_db.execute("SELECT pgr_chRefresh('h') FROM generate_series(1, 3)")
        assert (count(), own_db.value(COST), count()) == (3, 5, 2)
    own_db.execute(f"DROP TABLE h; {CREATE}")
    assert count() == 1
    own_db.execute(f"INSERT INTO pgr_contraction_limits VALUES ('cache_size', '{3 * size}B')")
    own_db.execute(f"SELECT pgr_chCreate('h' || g, '{EDGES}') FROM generate_series(1, 5) g")
    assert (count(), fresh_cost(own_db), count()) == (3, 5, 3)
    own_db.execute("SELECT pgr_chDrop('h')")
    assert count() == 2
    server.process.terminate()
    own_db.close()
    server.process.wait()
    server.start()
    assert not folder.exists()


def test_connections_share_most_of_an_updated_hierarchy(own_db, folder):
    own_db.execute(f"SELECT pgr_chCreate('h', '{chain(600_000)}', customizable => true)")
    with own_db.another() as reader:
        reader.execute(COST)
        before = private_megabytes(reader)
        for edge in range(100, 600_000, 4000):
            own_db.rows("SELECT pgr_chUpdate('h', ARRAY[%s], ARRAY[2], NULL)", edge)
            assert (
                reader.value("SELECT agg_cost FROM pgr_chDijkstraCost('h', 1, 600001)")
                == 600_001 + edge // 4000
            )
        (entry,) = folder.iterdir()
        assert private_megabytes(reader) - before < entry.stat().st_size / 2**20 / 10
        # Strict overcommit charges for all that is private and writable, touched or not.
        mapped = [one for one in backend(reader).memory_maps(False) if entry.name in one.path]
        assert 0 < sum(one.size for one in mapped if "w" in one.perms) < 0.4 * entry.stat().st_size


def files(folder):
    return {entry.stat().st_ino for entry in folder.iterdir()}


def update(db, first, count):
    db.rows("SELECT pgr_chUpdate('h', %s, %s)", list(range(first, first + count)), [2] * count)


@pytest.mark.parametrize(
    "write",
    [
        lambda db: update(db, 1, 300),
        lambda db: [update(db, 1, 2000) for _ in range(3)],
        lambda db: [update(db, edge, 60) for edge in range(1, 1500, 60)],
        lambda db: db.execute("SELECT pgr_chRefresh('h') FROM generate_series(1, 2)"),
    ],
)
def test_an_uncommitted_writer_leaves_the_committed_file(own_db, folder, write):
    own_db.execute(f"SELECT pgr_chCreate('h', '{chain(3000)}', customizable => true)")
    (committed,) = folder.iterdir()
    with committed.open() as held:  # so that no new file gets its inode
        for _ in range(3):
            with own_db.transaction(force_rollback=True):
                write(own_db)
                assert os.fstat(held.fileno()).st_nlink == 1
            assert (fresh_cost(own_db), os.fstat(held.fileno()).st_nlink) == (16, 1)
            assert len(files(folder)) <= 2


def test_an_old_snapshot_leaves_the_newer_file(own_db, folder):
    own_db.execute(CREATE)
    with own_db.another() as old, old.transaction():
        old.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT")
        own_db.execute(f"{DOUBLE}; SELECT pgr_chRefresh('h')")
        assert own_db.value(COST) == 10
        (newer,) = folder.iterdir()
        assert (old.value(COST), newer.exists()) == (5, True)
    assert (fresh_cost(own_db), list(folder.iterdir())) == (10, [newer])


def test_a_small_what_if_writes_no_file_however_many_changes_are_committed(own_db, folder):
    def written():
        return int(
            own_db.value("SELECT substring(pg_read_file('/proc/self/io') FROM 'wchar: ([0-9]+)')")
        )

    own_db.execute(f"SELECT pgr_chCreate('h', '{chain(30_000)}', customizable => true)")
    size, whole = (
        next(folder.iterdir()).stat().st_size,
        "SELECT pgr_chCostArray('h', '{1}', '{30001}')",
    )
    for committed in range(49, 2400, 49):
        update(own_db, committed - 48, 49)
        for attempt in range(3):
            before = written()
            with own_db.transaction(force_rollback=True):
                update(own_db, 20_000, 1)
                assert own_db.value(whole) == [[30_001 + committed]]
            assert own_db.value(whole) == [[30_000 + committed]]
            # The first writer after a committed block files that.
            assert attempt == 0 or written() - before < size / 10
        with own_db.another() as fresh:
            assert fresh.value(whole) == [[30_000 + committed]]
        assert len(files(folder)) == 1
    assert own_db.value("SELECT count(*) FROM h") <= 12


def test_own_costs_neither_wait_nor_pile_up(own_db):
    own_db.execute(f"SELECT pgr_chCreate('h', '{chain(400_000)}', customizable => true)")
    area = "format('SELECT generate_series(%s, %s + 299) id, 2 AS cost', g, g)"

    def avoid(reader, first, count):
        return reader.value(
            f"SELECT array_agg(DISTINCT agg_cost) FROM generate_series({first}, {first} + 1500 * {count}, 1500) g,"
            f" pgr_chDijkstraCost(pgr_chWith('h', {area}), 1, 400001)"
        )

    def growth(reader):
        reader.execute("SET lock_timeout = '1ms'")
        avoid(reader, 1, 10)
        before = private_megabytes(reader)
        assert avoid(reader, reader.info.backend_pid % 1000 + 1, 250) == [400_300]
        return private_megabytes(reader) - before

    with ExitStack() as stack, ThreadPoolExecutor(4) as pool, own_db.transaction():
        update(own_db, 1, 5)
        assert max(pool.map(growth, [stack.enter_context(own_db.another()) for _ in range(4)])) < 3
