"""A hierarchy that follows its table, beside the calls that would keep it in step by hand."""

import itertools
import random
from collections.abc import Callable
from functools import partial

from benchmarks.bench import Bench, Connection, alternating, report, times_as_long
from benchmarks.release import copy_table
from tools import releases

WRITES = 200
NEW_STREETS = 500
PARTITION = "CREATE TABLE part PARTITION OF roads DEFAULT"
DEFERRED_KEY = "ALTER TABLE roads ADD up int8 REFERENCES roads INITIALLY DEFERRED"
VIEW = """CREATE VIEW v AS SELECT id, source, target, reverse_cost,
    cost + ST_Length(ST_Transform(ST_Point(8, 49, 4326), 25832)) AS cost FROM roads"""
# The end of the table's definition, a statement that adds to it, and the Edges SQL
TABLES = {
    "": ("", "", "TABLE roads"),
    ", partitioned": ("PARTITION BY RANGE (id)", PARTITION, "TABLE roads"),
    ", a deferred key": ("", DEFERRED_KEY, "TABLE roads"),
    ", a view with PostGIS": ("", VIEW, "TABLE v"),
}


def against_explicit_calls(bench: Bench) -> None:
    report(bench.labels["city"], "followed, by hand")
    for table in "followed", "unfollowed":
        bench.make_table(table, "TABLE city")
        bench.db.execute(f"ALTER TABLE {table} ADD PRIMARY KEY (id)")
        bench.store(table, f"of_{table}", ", customizable => true")
    bench.db.execute("SELECT pgr_chFollow('of_followed', 'followed')")
    bench.make_pairs("city", 2000)
    single_rows(bench)
    whole_tables(bench)
    new_streets(bench)
    bench.db.execute("SELECT pgr_chDrop('of_followed'), pgr_chDrop('of_unfollowed')")


def against_unchecked_following(bench: Bench) -> None:
    """The same followed writes in two databases. Waiting for the disk would hide the difference."""
    version = "0.3.1"  # the last that made no checks at commit
    for library in releases.built_release(version), None:
        bench.server.installation.install_extension(library)
    bench.db.execute("CREATE DATABASE last_release")
    report(bench.labels["city"], f"today, {version}")
    ids = random.Random(1).sample(bench.value("SELECT array_agg(id) FROM city"), WRITES)
    with bench.connect() as new, bench.connect("last_release") as old:
        old.execute(f"CREATE EXTENSION pg_contraction VERSION '{version}' CASCADE")
        old.execute("CREATE EXTENSION postgis")
        copy_table(bench.db, old, "city")
        for label, (kind, addition, edges_sql) in TABLES.items():
            for db in new, old:
                db.execute(f"""CREATE TABLE roads (LIKE city, PRIMARY KEY (id)) {kind}; {addition};
                    INSERT INTO roads TABLE city; ANALYZE roads""")
                db.execute(f"""
                    SELECT pgr_chCreate('of_roads', '{edges_sql}', customizable => true);
                    SELECT pgr_chFollow('of_roads', 'roads'); SET synchronous_commit = off""")
            for rows, batches in ("one row", [[edge] for edge in ids]), ("200 rows", [ids] * 5):
                writers = (partial(_update_each, db, batches) for db in (new, old))
                times = (seconds / len(batches) for seconds in alternating(*writers, rounds=15))
                report(f"  UPDATE of {rows}{label}", times_as_long(*times))
            for db in new, old:
                db.execute("SELECT pgr_chDrop('of_roads'); DROP TABLE roads CASCADE")


def _update_each(db: Connection, batches: list[list[int]]) -> None:
    for ids in batches:
        db.execute("UPDATE roads SET cost = cost + 1 WHERE id = ANY (%s)", [ids], prepare=True)


def single_rows(bench: Bench) -> None:
    """By hand, it is the same statement with a pgr_chUpdate of what that returns."""
    ids = random.Random(1).sample(bench.value("SELECT array_agg(id) FROM city"), 10 * WRITES)
    unused = {table: iter(ids) for table in ("followed", "unfollowed")}
    start, end = bench.db.execute("SELECT source, target FROM pairs WHERE n = 1").fetchall()[0]
    with bench.connect() as other:

        def writing(table: str, statement: str) -> Callable[[], None]:
            cost = f"SELECT * FROM pgr_chDijkstraCost('of_{table}', {start}, {end})"

            def write_and_ask() -> None:
                for edge in itertools.islice(unused[table], WRITES):
                    bench.db.execute(statement.format(table), [edge], prepare=True)
                    other.execute(cost, prepare=True)

            return write_and_ask

        for label, write, costs in [
            ("UPDATE", "UPDATE {} SET cost = 2 * cost WHERE id = %s", "cost, reverse_cost"),
            ("DELETE", "DELETE FROM {} WHERE id = %s", "-1, -1"),
        ]:
            by_hand = (
                f"WITH w (id, c, r) AS ({write} RETURNING id, {costs})"
                " SELECT pgr_chUpdate('of_unfollowed', ARRAY[id], ARRAY[c], ARRAY[r]) FROM w"
            )
            times = alternating(writing("followed", write), writing("unfollowed", by_hand))
            report(
                f"  {label}, commit, cost elsewhere", times_as_long(*(t / WRITES for t in times))
            )


def whole_tables(bench: Bench) -> None:
    numbers = itertools.count(1)
    refresh = "SELECT pgr_chRefresh('of_unfollowed', keep_order => true)"
    insert = (
        "INSERT INTO {} SELECT -{number}, source, -{number}, 1, 1 FROM pairs WHERE n = {number}"
    )

    def inserting(table: str, then: str = "") -> Callable[[], object]:
        return lambda: bench.db.execute(f"{insert.format(table, number=next(numbers))}; {then}")

    ours, with_insert, alone = alternating(
        inserting("followed"), inserting("unfollowed", refresh), lambda: bench.db.execute(refresh)
    )
    report("  INSERT, and a refresh with keep_order", times_as_long(ours, with_insert))
    report("    a refresh of the same edges", times_as_long(ours, alone))
    everything = "UPDATE {} SET cost = cost * 1.01"
    ours, bare, alone = alternating(
        lambda: bench.db.execute(everything.format("followed")),
        lambda: bench.db.execute(everything.format("unfollowed")),
        lambda: bench.db.execute(refresh),
    )
    report("  UPDATE of all, the bare one and a refresh", times_as_long(ours, bare + alone))


def new_streets(bench: Bench) -> None:
    """Each has two edges and a new junction, between two vertices that are up to 8 edges apart."""
    bench.db.execute("CREATE INDEX ON followed (source); ANALYZE followed")
    bench.db.execute("""
        CREATE TEMP TABLE streets AS WITH RECURSIVE walk (n, start, here, steps) AS (
            SELECT n, source, source, 0 FROM pairs
            UNION ALL SELECT n, start, (
                SELECT target FROM followed WHERE source = here ORDER BY hashint8(id + n) LIMIT 1
            ), steps + 1 FROM walk WHERE steps < 8 AND here IS NOT NULL
        ) SELECT DISTINCT ON (n) n, start, here FROM walk WHERE here IS NOT NULL AND steps > 1
        ORDER BY n, steps DESC""")
    for batch in range(50):
        bench.db.execute(f"""
            INSERT INTO followed SELECT -1000 - 2 * n - half, ends[half + 1], -1000 - n, 500, 500
            FROM (SELECT n, ARRAY[start, here] AS ends FROM streets
                ORDER BY n LIMIT {NEW_STREETS // 50} OFFSET {batch * NEW_STREETS // 50}) AS streets,
                generate_series(0, 1) AS half""")
    bench.store("followed", "fresh", ", customizable => true")
    costs = "pairs, pgr_chDijkstraCost('{}', source, target)"
    matrix = "pgr_chDijkstraCost('{}', 'SELECT source, target FROM pairs')"
    count = bench.value("SELECT count(*) FROM followed WHERE id < -1000")
    for label, call in ("one call each", costs), ("in one call", matrix):
        times = alternating(
            *(bench.counting(call.format(name)) for name in ("of_followed", "fresh"))
        )
        report(f"  costs after {count:,} new edges, {label}", times_as_long(*times))
    bench.db.execute("DROP TABLE streets")
