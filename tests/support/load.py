"""Work that takes long or much, and ways to watch a backend do it."""

from contextlib import suppress

import psutil

from support.databases import wait_until

ENDLESS = (
    "WITH RECURSIVE n (g) AS (SELECT 1::bigint UNION ALL SELECT g + 1 FROM n)"
    " SELECT g AS id, g AS source, g + 1 AS target, 1 AS cost FROM n"
)
ENDLESS_LINES = f"SELECT *, format(''LINESTRING(0 0,%s 200)'', id) AS geom FROM ({ENDLESS}) e"
NO_RULES = "SELECT ARRAY[1, 2] path, 0 AS cost LIMIT 0"


def grid(side):
    return (
        "SELECT g AS id, g AS source, g + step AS target, 1 + g % 3 AS cost, 2 AS reverse_cost"
        f" FROM generate_series(0, {side * side - 1}) g, unnest(ARRAY[1, {side}]) step"
    )


def chain(length):
    return (
        "SELECT g AS id, g AS source, g + 1 AS target, 1 AS cost, 1 AS reverse_cost"
        f" FROM generate_series(1, {length}) g"
    )


def dense(vertices, edges):
    return (
        f"SELECT g AS id, hashint4(g) % {vertices // 2} AS source,"
        f" hashint4(-g) % {vertices // 2} AS target, 10 + g % 7 AS cost, 13 AS reverse_cost"
        f" FROM generate_series(1, {edges}) g"
    )


def exploding(count):
    """A call in which each of `count` vertices inherits the same chain of `count`."""
    edges = (
        f"SELECT g id, g source, g + 1 target, 1 AS cost FROM generate_series(1, {count}) g UNION ALL"
        f" SELECT 0, {count + 1}, -g, 1 FROM generate_series(1, {count}) g"
    )
    return f"pgr_contractionDeadEnd('{edges}', true, ARRAY(SELECT -generate_series(1, {count})))"


def backend(connection):
    return psutil.Process(connection.info.backend_pid)


def private_megabytes(connection):
    with open(f"/proc/{connection.info.backend_pid}/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("RssAnon")) / 1024


def assert_threads(process, count):
    """The system lists a thread for a moment after it has been joined, until it has run again."""
    wait_until(lambda: process.num_threads() == count, seconds=5)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False
