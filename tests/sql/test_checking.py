"""pgr_chCheck's comparison of a hierarchy with its remembered SQL."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.calls import CREATE, EDGES, LINES, LIVE
from support.databases import wait_until
from support.following import DEARER, FOLLOW, checked
from support.graphs import EFFORT
from support.load import chain
from tools.throwaway import ROOT

CHANGES = {
    "INSERT INTO streets SELECT 99, 1, 17, 1, 1, 'LINESTRING(0 2,4 3)', 1": (
        "missing edges",
        "1 edge that",
        "edge 99.",
    ),
    "DELETE FROM streets WHERE id IN (4, 9)": ("extra edges", "2 open edges", "edge 4."),
    "UPDATE streets SET target = 11 WHERE id = 2": ("other ends", "1 edge.", "edge 2."),
    "UPDATE streets SET cost = cost / 2 WHERE id > 15": ("other costs", "3 edges", "edge 16."),
    "UPDATE streets SET metres = 2 WHERE id = 7": ("other measures", "1 edge.", "edge 7."),
    "UPDATE streets SET wkt = 'LINESTRING(0 2,0.5 1,1 2)' WHERE id = 6": (
        "other lines",
        "1 edge.",
        "edge 6.",
    ),
    "UPDATE rules SET cost = 11": ("other restrictions", "1 turn", "edge 7 to edge 8."),
    "DELETE FROM rules": ("other restrictions", "1 turn", "edge 7 to edge 8."),
    "INSERT INTO rules VALUES ('{4,8}', 'Infinity')": (
        "other restrictions",
        "1 turn",
        "edge 4 to edge 8.",
    ),
}


@pytest.mark.parametrize("options", ["true", "false", "true, customizable => true"])
def test_each_kind_of_difference(db, options):
    db.execute(f"""CREATE TABLE streets AS {LINES}; ALTER TABLE streets ADD metres int DEFAULT 1;
        CREATE TABLE rules AS SELECT ARRAY[6, 7, 8] AS path, 10::float8 AS cost;
        SELECT pgr_chCreate('h', 'TABLE streets', {options}, measure => 'metres', geometry => 'wkt',
            restrictions_sql => 'TABLE rules')""")
    db.execute(
        "UPDATE streets SET cost = cost WHERE id % 2 = 0; UPDATE streets SET cost = -7 WHERE cost < 0"
    )
    assert checked(db) == []
    for change, (kind, count, example) in CHANGES.items():
        with db.transaction(force_rollback=True):
            db.execute(change)
            ((problem, detail, hint),) = db.rows("SELECT * FROM pgr_chCheck('h')")
            assert (problem, count in detail, detail.endswith(example)) == (kind, True, True), (
                detail
            )
            assert "pgr_chRefresh('h')" in hint


@pytest.mark.parametrize("options", ["", ", customizable => true"])
def test_it_has_a_row_just_if_the_rows_differ(db, options):
    """Ids repeat, and the rows come in any order."""
    rng = random.Random(1)

    def edge():
        return (*(rng.randint(1, 3) for _ in range(3)), rng.choice([0, 1]), rng.choice([-1, 2]))

    outcomes = set()
    for _ in range(60 * EFFORT):
        before = [edge() for _ in range(rng.randint(0, 6))]
        after = [
            edge() if rng.random() < 0.15 else row
            for row in before + [edge()] * (rng.random() < 0.1)
        ]
        db.load(before)
        db.execute(f"SELECT pgr_chDrop('h', true), pgr_chCreate('h', 'TABLE edges'{options})")
        db.load(rng.sample(after, len(after)))
        outcomes.add(is_same := sorted(before) == sorted(after))
        assert (checked(db) == []) == is_same, (before, after)
    assert outcomes == {False, True}


def test_updates_count_as_differences(db):
    db.execute(f"{LIVE}; SELECT pgr_chUpdate('h', 'SELECT 6 id, 3 AS cost')")
    assert checked(db) == ["other costs"]
    db.execute(DEARER)
    assert checked(db) == []


def test_it_changes_nothing_and_takes_the_creator(db, role):
    db.execute(f"""CREATE TABLE seen (); CREATE FUNCTION see() RETURNS bool LANGUAGE sql
        AS 'INSERT INTO seen DEFAULT VALUES RETURNING true';
        SELECT pgr_chCreate('g', '{EDGES} WHERE see()'); TRUNCATE seen; {CREATE}; GRANT ALL ON h TO PUBLIC""")
    assert (checked(db, "g"), db.rows("TABLE seen")) == ([], [])
    assert role().failure("SELECT pgr_chCheck('h')").sqlstate == "42501"
    with db.transaction():
        db.execute("SET TRANSACTION READ ONLY")
        assert (checked(db), checked(db, None)) == ([], [])
    assert db.failure("SELECT pgr_chCheck('nothing')").sqlstate == "42P01"


@pytest.mark.parametrize(
    ("script", "problem", "words"),
    [
        ("DROP TABLE edges", "SQL fails", '"edges" does not exist'),
        ("UPDATE edges SET cost = NULL", "SQL fails", "Null value in column cost"),
        ("UPDATE h SET ch_data = set_byte(ch_data, 600, 77) WHERE part = 1", "damaged", "checksum"),
        ("DELETE FROM h WHERE part = 1", "damaged", "sizes of its parts"),
        ("DELETE FROM h WHERE part > 1", "damaged", "recent updates"),
        ("TRUNCATE h", "hierarchy emptied", "without its rows"),
    ],
)
def test_a_failure_is_a_row(db, script, problem, words):
    db.execute(f"{LIVE}; {script}")
    ((found, detail, _),) = db.rows("SELECT * FROM pgr_chCheck('h')")
    assert (found, words in detail) == (problem, True), detail


def test_a_table_of_format_1_needs_one_refresh(db):
    db.psql("-f", ROOT / "tests/data/sample-v1.sql")
    name = db.value("SELECT name FROM pgr_hierarchies")
    assert "pgr_chRefresh" in db.failure("SELECT pgr_chCheck(%s)", name).message_hint
    db.rows("SELECT pgr_chAdopt(%s, 'TABLE edges')", name)
    assert checked(db, name) == []


def test_a_cancel_or_a_limit_is_an_error_and_no_row(db):
    slow = f"{EDGES} WHERE cost < 3 OR pg_sleep(60) IS NULL"
    db.execute(
        f"SELECT pgr_chCreate('h', '{slow}'), pgr_chCreate('big', '{chain(50_000)}'); {DEARER}"
    )
    assert db.failure("SET statement_timeout = 300; SELECT pgr_chCheck('h')").sqlstate == "57014"
    limited = "SET pg_contraction.max_memory = '1MB'; SELECT pgr_chCheck('big')"
    assert (db.failure(limited).sqlstate, checked(db, "big")) == ("53400", [])


def test_a_commit_in_between_is_no_difference(db):
    waiting = f"{EDGES} WHERE id NOT IN (TABLE gate)"
    db.execute(f"""CREATE TABLE gate (id int); SELECT pgr_chCreate('h', '{waiting}', customizable => true);
        {FOLLOW}""")
    with db.another() as writer, ThreadPoolExecutor(1) as pool:
        with writer.transaction():
            writer.execute(f"LOCK gate; {DEARER}")
            checking = pool.submit(checked, db)
            wait_until(lambda: writer.rows("SELECT FROM pg_locks WHERE NOT granted"))
        assert checking.result() == []
