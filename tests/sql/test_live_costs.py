"""pgr_chUpdate through transactions."""

import math
import random
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from pg_contraction import load
from support.calls import COST, CREATE, DOUBLE, EDGES, LIVE
from support.databases import wait_until
from support.graphs import EFFORT, random_multigraph, town
from support.load import dense
from support.oracles import close_to, digraph, distances

ARRAYS = "SELECT pgr_chUpdate('h', %s::bigint[], %s::float8[], %s::float8[])"
SLOW = "SELECT pgr_chUpdate('h', 'SELECT 6 id, 11 AS cost')"
UPDATED = "SELECT updated_edges FROM pgr_hierarchy_options"


def assert_follows(connection, edges, directed, rng):
    graph, start = digraph(edges.values(), directed), rng.randrange(64)
    expected = distances(graph, start) if start in graph else {start: 0}
    rows = connection.rows(
        "SELECT end_vid, agg_cost FROM pgr_chDijkstraCost('h', %s, ARRAY(SELECT generate_series(0, 64)))",
        start,
    )
    assert dict(rows) | {start: 0} == close_to(expected)


@pytest.mark.parametrize("seed", range(4 * EFFORT))
def test_any_history_of_two_connections(db, seed):
    rng, directed = random.Random(seed), seed % 4 > 0
    rows = town(8) + [
        (edge[0] + 500, *edge[1:]) for edge in random_multigraph(rng, 63, 40, (1.0, -1.0))
    ]
    db.load(rows)
    db.rows("SELECT pgr_chCreate('h', %s, %s, customizable => true)", EDGES, directed)
    table = {edge[0]: edge for edge in rows}
    committed = seen = (table, frozenset())
    saved = []  # the states at BEGIN and at each savepoint
    with db.another() as other:
        writer, reader = db, other
        for _ in range(150):
            action = rng.choices(
                ["update", "begin", "commit", "rollback", "refresh"], [12, 3, 2, 2, 0.3]
            )[0]
            if action == "update":
                ids = rng.sample(list(table), rng.choice([1, 1, 1, 5, 30, 110, 110]))
                costs, backs = (
                    rng.choices([-1, 0, 0.5, 1, 8, math.inf], k=len(ids)) for _ in range(2)
                )
                if rng.random() < 0.5:
                    assert writer.value(
                        ARRAYS, ids, list(map(float, costs)), list(map(float, backs))
                    ) == len(ids)
                else:
                    changes = f"SELECT unnest(ARRAY{ids}) id, unnest('{{{str(costs)[1:-1]}}}'::real[]) AS cost"
                    assert writer.value("SELECT pgr_chUpdate('h', %s)", changes) == len(ids)
                    backs = [seen[0][number][4] for number in ids]
                changed = {
                    n: (*table[n][:3], cost, back)
                    for n, cost, back in zip(ids, costs, backs, strict=True)
                }
                seen = seen[0] | changed, seen[1] | set(ids)
            elif action == "refresh":
                writer.rows("SELECT pgr_chRefresh('h', %s)", rng.random() < 0.8)
                seen = table, frozenset()
            elif action == "begin":
                writer.execute(f"SAVEPOINT s{len(saved)}" if saved else "BEGIN")
                saved.append(seen)
            elif saved and action == "commit":
                writer.execute("COMMIT")
                saved = []
            elif saved:
                seen = saved.pop()
                writer.execute(f"ROLLBACK TO s{len(saved)}" if saved else "ROLLBACK")
            committed = committed if saved else seen
            if rng.random() < 0.7:
                assert_follows(writer, seen[0], directed, rng)
            assert_follows(reader, committed[0], directed, rng)
            assert writer.value(UPDATED) == len(seen[1])
            if not saved and rng.random() < 0.2:
                writer, reader = reader, writer


@pytest.mark.parametrize("isolation", ["READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"])
@pytest.mark.parametrize("count", [1, 100])
def test_two_writers_take_turns_and_lose_nothing(db, isolation, count):
    db.execute(
        f"INSERT INTO edges SELECT 100 + g, 99, 99, 1, 1 FROM generate_series(1, 100) g; {LIVE}"
    )
    second = f"SELECT pgr_chUpdate('h', 'SELECT id, 101 AS cost FROM edges WHERE id = 7 OR id BETWEEN 102 AND {100 + count}')"
    with db.another() as other, db.another() as reader, ThreadPoolExecutor(1) as pool:
        other.execute(f"SET default_transaction_isolation = '{isolation}'")
        with db.transaction():
            db.execute(SLOW)
            running = start_behind(db, other, pool, second)
            assert reader.value(COST) == 5
        if isolation != "READ COMMITTED":
            assert running.exception().sqlstate == "40001"
            other.execute(second)
        else:
            assert running.exception() is None
        assert db.value(COST) == other.value(COST) == reader.value(COST) == 115


def start_behind(db, other, pool, statement):
    running = pool.submit(other.execute, statement)
    wait_until(lambda: db.value("SELECT pg_blocking_pids(%s)", other.info.backend_pid))
    return running


@pytest.mark.parametrize("first", [SLOW, "SELECT pgr_chRefresh('h', true)"])
@pytest.mark.parametrize("second", ["pgr_chUpdate('h', 'TABLE edges')", "pgr_chRefresh('h')"])
def test_a_writer_reads_its_rows_once_it_has_the_turn(db, first, second):
    db.execute(LIVE)
    with db.another() as other, ThreadPoolExecutor(1) as pool:
        with db.transaction():
            db.execute(f"UPDATE edges SET cost = 11 WHERE id = 6; {first}")
            running = start_behind(db, other, pool, f"SELECT {second}")
        running.result()
    assert db.value(COST) == 15


@pytest.mark.parametrize(
    ("then", "sqlstate"),
    [
        ("SELECT pgr_chRefresh('h', true)", None),
        ("GRANT SELECT ON h TO PUBLIC; ALTER TABLE h ADD note text", None),
        ("SELECT pgr_chDrop('h')", "42P01"),
        (f"SELECT pgr_chDrop('h'); {LIVE}", "40001"),
    ],
)
@pytest.mark.parametrize("waiting", [SLOW, "SELECT pgr_chRefresh('h')"])
def test_the_owner_of_the_turn_never_waits_for_the_next_writer(db, then, sqlstate, waiting):
    db.execute(LIVE)
    with db.another() as other, ThreadPoolExecutor(1) as pool:
        with db.transaction():
            db.execute(SLOW)
            running = start_behind(db, other, pool, waiting)
            db.execute(then)
        assert getattr(running.exception(), "sqlstate", None) == sqlstate


@pytest.mark.parametrize("count", [5, 500])
def test_a_half_read_cursor_keeps_its_costs(db, count):
    db.load(town(25))
    db.execute(LIVE)
    paths = f"SELECT * FROM pgr_chDijkstra('h', 300, ARRAY{list(range(625))})"
    before = db.rows(paths)
    with db.transaction():
        db.execute(f"DECLARE c CURSOR FOR {paths}")
        first = db.rows("FETCH 1 FROM c")
        db.execute(
            f"SELECT pgr_chUpdate('h', 'SELECT id, 0 AS cost, 0 reverse_cost FROM edges ORDER BY abs(source - 300) LIMIT {count}')"
        )
        assert db.rows(paths) != before
        assert first + db.rows("FETCH ALL FROM c") == before
    assert len(before) > 8192


def test_an_old_snapshot_keeps_its_costs(db):
    db.load(town(12))
    db.execute(LIVE)
    matrix = "SELECT pgr_chCostArray('h', ARRAY[5, 70, 140])"
    before = db.value(matrix)
    with db.another() as old, old.transaction():
        old.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT")
        for count in 3, 200:
            db.execute(
                f"SELECT pgr_chUpdate('h', 'SELECT id, 50 AS cost, 60 reverse_cost FROM edges LIMIT {count}')"
            )
            assert old.value(matrix) == before
        assert db.value(matrix) != before


@pytest.mark.parametrize(
    ("arguments", "sqlstate", "cause"),
    [
        ("'SELECT unnest(ARRAY[6, 99]) id, 9 AS cost'", "22023", "Edge 99 is not in"),
        (
            "ARRAY[6, 18], ARRAY[9, 9], NULL",
            "22023",
            "Several edges of the hierarchy have the id 18",
        ),
        ("ARRAY[6, 6], ARRAY[9, 9], NULL", "22023", "Edge 6 comes twice"),
        ("ARRAY[6, 7], ARRAY[9], ARRAY[9, 9]", "22023", "differ in length"),
        ("ARRAY[6], NULL, NULL", "22023", "differ in length"),
        ("ARRAY[6], ARRAY[9], ARRAY['NaN'::real]", "22023", "NaN in column reverse_cost"),
        ("ARRAY[6], ARRAY[NULL::real], NULL", "22004", "NULL value"),
        ("'SELECT 6 id'", "42703", "cost"),
    ],
)
def test_a_bad_update_changes_nothing(db, arguments, sqlstate, cause):
    db.execute(f"INSERT INTO edges VALUES (18, 50, 51, 1, 1); {LIVE}")
    error = db.failure(f"SELECT pgr_chUpdate('h', {arguments})")
    assert (error.sqlstate, cause in error.message_primary) == (sqlstate, True)
    assert (db.value(COST), db.value(UPDATED), db.value(ARRAYS, None, None, None)) == (5, 0, 0)


def test_it_takes_a_customizable_hierarchy_and_the_right_to_write(db, role):
    db.execute(CREATE)
    error = db.failure(SLOW)
    assert (error.sqlstate, "customizable" in error.message_hint) == ("55000", True)
    user = role()
    db.execute(f"DROP TABLE h; {LIVE}; GRANT SELECT, UPDATE ON h TO {user.role}")
    assert user.failure(SLOW).sqlstate == "42501"
    db.execute(f"GRANT INSERT, DELETE ON h TO {user.role}")
    assert (user.value(SLOW), db.value(COST)) == (1, 15)


def test_a_refresh_keeps_the_order_only_while_it_fits(db):
    db.execute(f"{LIVE}; {SLOW}; {DOUBLE}; SELECT pgr_chRefresh('h', true)")
    assert db.value(COST) == 10
    db.execute(
        "INSERT INTO edges VALUES (30, 1, 50, 1, -1), (31, 50, 17, 1, -1); SELECT pgr_chRefresh('h', true)"
    )
    assert db.value(COST) == 2


@pytest.fixture
def logged(db):
    """With two immutable blocks and an open one."""
    db.load(town(25))
    db.execute(LIVE)
    for first, count in (0, 400), (400, 100), (0, 2):
        db.execute(
            f"SELECT pgr_chUpdate('h', 'SELECT id, {count} AS cost FROM edges OFFSET {first} LIMIT {count}')"
        )
    assert db.value("SELECT count(*) FROM h") == 5
    return db


def test_the_table_with_its_updates_is_a_file(logged, tmp_path):
    (tmp_path / "h").write_bytes(
        logged.value("SELECT string_agg(ch_data, '' ORDER BY part) FROM h")
    )
    assert load(tmp_path / "h").cost_matrix([1, 300, 600]).tolist() == logged.value(
        "SELECT pgr_chCostArray('h', '{1,300,600}')"
    )


@pytest.mark.parametrize("part", [1_000_000, 1_000_001, 2**31 - 1])
def test_damaged_update_rows_are_noticed(logged, part):
    for edit in [
        "DELETE FROM h",
        "UPDATE h SET ch_data = ''",
        "UPDATE h SET ch_data = substr(ch_data, 1, 30)",
        "UPDATE h SET ch_data = ch_data || ch_data",
        "UPDATE h SET ch_data = set_byte(ch_data, 20, get_byte(ch_data, 20) # 1)",
        "UPDATE h SET part = 1000007",
    ]:
        logged.execute(f"BEGIN; {COST}; {edit} WHERE part = {part}")
        assert logged.failure(COST).sqlstate == "XX001"
        logged.execute("ROLLBACK")
    logged.execute(f"DELETE FROM h WHERE part = {part}; SELECT pgr_chRefresh('h'); {COST}")


@pytest.mark.usefixtures("shared_server")
def test_updates_do_not_pile_up(db):
    """Another worker's open transaction on the same server would keep the dead rows."""
    db.load(town(40))
    db.execute(LIVE)
    db.execute("""DO $$ BEGIN FOR n IN 1..2500 LOOP
        PERFORM pgr_chUpdate('h', ARRAY[1 + n % 1500], ARRAY[n], NULL); COMMIT; END LOOP; END $$""")
    assert db.value("SELECT count(*) <= 12 AND pg_relation_size('h') <= 32768 FROM h")
    assert db.value(UPDATED) == 1500


def test_a_graph_without_small_separators_is_refused(db):
    db.execute("SET pg_contraction.max_memory = '64MB'")
    with pytest.raises(psycopg.errors.ConfigurationLimitExceeded, match="use a plain hierarchy"):
        db.execute(f"SELECT pgr_chCreate('h', '{dense(40_000, 150_000)}', customizable => true)")
