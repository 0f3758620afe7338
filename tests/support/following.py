"""A hierarchy that follows the table edges, and the check that it has kept up."""

import pytest

from support.calls import EDGES, LIVE
from support.oracles import close_to, digraph, distances

FOLLOW = "SELECT pgr_chFollow('h', 'edges')"
FOLLOWING = f"CREATE INDEX ON edges (id); {LIVE}; {FOLLOW}"
# Edge 6 is the only one at vertex 1, so each of these changes the cost from 1 to 17, which is 5.
DEARER = "UPDATE edges SET cost = cost + 2 WHERE id = 6"
SHORTCUT = "INSERT INTO edges VALUES (99, 1, 17, 0.5, -1)"
OWN_OBJECTS = """
    SELECT (SELECT count(*) FROM pg_proc WHERE proname ~ '^_pgc_follow_'),
        (SELECT count(*) FROM pg_class WHERE relname ~ '^_pgc_follow_' AND relkind = 'r'),
        (SELECT count(*) FROM pg_trigger WHERE tgname ~ '^_pgc_follow_')"""

PROBLEM = "SELECT max(problem) FROM pgr_followed_tables"
ADOPT = f"SELECT pgr_chAdopt('h', '{EDGES}')"


@pytest.fixture
def creator(db, role):
    connection = role()
    db.execute(f"GRANT TRIGGER ON edges TO {connection.role}")
    return connection


@pytest.fixture
def writer(db, role):
    connection = role()
    db.execute(f"GRANT INSERT, UPDATE ON edges TO {connection.role}")
    return connection


def checked(db, name="h"):
    """The kinds of problem that pgr_chCheck finds."""
    return [row[0] for row in db.rows("SELECT * FROM pgr_chCheck(%s)", name)]


def follow_query(db, query, *options):
    db.rows(
        f"SELECT pgr_chCreate({', '.join(['%s', '%s', 'customizable => true', *options])})",
        "h",
        query,
    )
    db.execute(FOLLOW)


def warnings_of(db, script):
    """The hints of the warnings that a script gives."""
    hints = []

    def keep(notice):
        if notice.severity_nonlocalized == "WARNING":
            hints.append(f"{notice.message_primary}. {notice.message_hint}")

    db.add_notice_handler(keep)
    db.execute(script)
    db.remove_notice_handler(keep)
    return hints


def assert_in_step(db, query=EDGES, name="h"):
    """All costs are those of networkx on the query's rows."""
    graph = digraph(db.rows(query), True)
    expected = {
        (start, end): cost
        for start in graph
        for end, cost in distances(graph, start).items()
        if start != end
    }
    rows = db.rows(
        "SELECT * FROM pgr_chDijkstraCostMatrix(%s, ARRAY(SELECT generate_series(1, 40)))", name
    )
    assert {row[:2]: row[2] for row in rows} == close_to(expected)


def builds(db, name="h"):
    """A value that each refresh changes, and no update."""
    return db.value(f"SELECT xmin::text || cmin::text FROM {name} WHERE part = 0")


def partition(db):
    db.execute("""
        ALTER TABLE edges RENAME TO whole; CREATE TABLE edges (LIKE whole) PARTITION BY RANGE (id);
        CREATE TABLE low PARTITION OF edges FOR VALUES FROM (0) TO (10);
        CREATE TABLE high PARTITION OF edges FOR VALUES FROM (10) TO (1000) PARTITION BY HASH (source);
        CREATE TABLE even PARTITION OF high FOR VALUES WITH (MODULUS 2, REMAINDER 0);
        CREATE TABLE odd PARTITION OF high FOR VALUES WITH (MODULUS 2, REMAINDER 1);
        INSERT INTO edges TABLE whole; DROP TABLE whole""")
