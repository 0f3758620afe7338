"""The life of a stored hierarchy, and routing on it."""

import random

import psycopg
import pytest

from pg_contraction import load
from support.calls import COST, DOUBLE, EDGES
from support.stored import mutate
from tools.throwaway import ROOT


@pytest.fixture
def db(db):
    db.summary = db.rows("SELECT * FROM pgr_chCreate('h', %s)", EDGES)[0]
    return db


def test_the_summary_and_the_view(db):
    size = db.value("SELECT sum(octet_length(ch_data)) FROM h")
    assert (db.summary[:2], db.summary[3]) == ((17, 18), size)
    shortcuts = "SELECT count(*) FROM pgr_contractionHierarchies(%s) WHERE type = 'e'"
    assert db.summary[2] == db.value(shortcuts, EDGES)
    listed = db.rows(
        "SELECT name, edges_sql, directed, vertices, edges, shortcuts, bytes, build_time,"
        " built_at > now() - interval '1 minute', owner = current_user FROM pgr_hierarchies"
    )
    assert listed == [("h", EDGES, True, *db.summary, True, True)]


def test_every_signature(db):
    forms = {
        "1, 17": [(1, 17, 5)],
        "1, ARRAY[17, 3, 3, 1, 2, 99]": [(1, 3, 1), (1, 17, 5)],
        "ARRAY[7, 1], 3": [(1, 3, 1), (7, 3, 1)],
        "start_vids => ARRAY[3, 1], end_vids => ARRAY[7, 3]": [(1, 3, 1), (1, 7, 2), (3, 7, 1)],
        "'SELECT * FROM (VALUES (7, 1), (1, 3), (7, 1), (2, 1)) p (source, target)'": [
            (1, 3, 1),
            (7, 1, 2),
        ],
        "'SELECT source, target FROM edges WHERE false'": [],
        "1, 1": [],
        "NULL::int, 17": [],
        "NULL::text": [],
        "'{}'::int[], 17": [],
    }
    db.execute("SET default_transaction_read_only = on")
    for form, expected in forms.items():
        assert db.rows(f"SELECT * FROM pgr_chDijkstraCost('h', {form})") == expected
        ends = (
            f"SELECT start_vid, end_vid, agg_cost FROM pgr_chDijkstra('h', {form}) WHERE edge = -1"
        )
        assert db.rows(ends) == expected
    assert db.rows("SELECT * FROM pgr_chDijkstraCostMatrix('h', ARRAY[3, 1])") == [
        (1, 3, 1),
        (3, 1, 1),
    ]
    lateral = (
        "SELECT sum(agg_cost) FROM edges, pgr_chDijkstraCost('h', source, target) WHERE cost > 0"
    )
    assert db.value(lateral) == 16
    assert db.rows("SELECT DISTINCT provolatile FROM pg_proc WHERE proname ~ '^pgr_chdijk'") == [
        ("s",)
    ]


@pytest.mark.parametrize(
    ("call", "sqlstate"),
    [
        ("pgr_chDijkstra('nothing', 1, 2) WHERE agg_cost > 0", "42P01"),
        ("pgr_chDijkstra('nothing', 1, 2) WHERE start_vid = 9", "42P01"),
        ("pgr_chDijkstraCost('nothing', ARRAY[1], 2) WHERE end_vid = 9", "42P01"),
        ("pgr_chDijkstraCost('edges', 1, 2) WHERE agg_cost > 0", "42809"),
        ("pgr_chDijkstraCost('h', ARRAY[1, NULL], 2)", "22004"),
        ("pgr_chDijkstraCostMatrix('h', ARRAY[[1], [2]])", "22023"),
        ("pgr_chDijkstra('h', 'SELECT 1 AS source')", "42703"),
        ("pgr_chDijkstraCost('h', 'SELECT 1 AS source, NULL::int AS target')", "22004"),
        ("pgr_chCreate('h', 'TABLE edges')", "42P07"),
        ("pgr_chCreate('', 'TABLE edges')", "42602"),
        ("pgr_chCreate('a.b.c', 'TABLE edges')", "42602"),
        ("pgr_chCreate(repeat('é', 32), 'TABLE edges')", "42622"),
        ("pgr_chCreate('other', 'SELECT 1')", "42703"),
        ("pgr_chRefresh('nothing')", "42P01"),
        ("pgr_chDrop('nothing')", "42P01"),
        ("pgr_chDrop('edges', true)", "42809"),
        ("_pgc_totals('h', 'x', 'y', false)", "22023"),
    ],
)
def test_errors_leave_everything_as_it_was(db, call, sqlstate):
    assert db.failure(f"SELECT * FROM {call}").sqlstate == sqlstate
    assert db.rows("SELECT name FROM pgr_hierarchies") == [("h",)]
    assert db.value(COST) == 5


@pytest.mark.parametrize(
    "query",
    [
        "TABLE edges",
        f"{EDGES} WHERE cost > 0 ORDER BY id",
        " /* all */ (with e AS (TABLE public.edges) TABLE e)",
    ],
)
def test_a_query_in_place_of_the_name_is_explained(db, query):
    for call in "pgr_chDijkstra(%s, 1, 2)", "pgr_chDijkstraCostMatrix(%s, ARRAY[1, 2])":
        error = db.failure(f"SELECT * FROM {call}", query)
        assert error.message_primary == "Expected the name of a hierarchy, but got a query"
        assert "pgr_chCreate" in error.message_hint


def test_an_empty_hierarchy(db):
    assert db.rows("SELECT * FROM pgr_chCreate('none', 'TABLE edges LIMIT 0')")[0][:3] == (0, 0, 0)
    db.execute("CREATE TABLE copy AS TABLE none; SELECT pgr_chRefresh('none', true)")
    assert db.rows("SELECT * FROM pgr_chDijkstraCostMatrix('copy', ARRAY[1, 2])") == []


@pytest.mark.parametrize("keep_order", [False, True])
def test_refresh_follows_commits_and_rollbacks(db, keep_order):
    with db.another() as reader:
        reader.execute("SET lock_timeout = '5s'")
        db.execute(DOUBLE)
        assert (db.value(COST), reader.value(COST)) == (5, 5)
        for rolls_back, after in (True, 5), (False, 10):
            with db.transaction(force_rollback=rolls_back):
                db.rows("SELECT pgr_chRefresh('h', %s)", keep_order)
                assert (db.value(COST), reader.value(COST)) == (10, 5)
            assert (db.value(COST), reader.value(COST)) == (after, after)
        with reader.transaction():
            reader.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT")
            db.execute(
                "DELETE FROM edges WHERE id = 6; INSERT INTO edges VALUES (20, 1, 50, 1, -1), (21, 50, 16, 1, 1)"
            )
            db.rows("SELECT pgr_chRefresh('h', %s)", keep_order)
            assert (db.value(COST), reader.value(COST)) == (4, 10)
        assert reader.value(COST) == 4


def test_a_failed_refresh_keeps_the_old_hierarchy(db):
    db.execute("UPDATE edges SET cost = NULL; SET search_path = public, pg_catalog")
    assert db.failure("SELECT pgr_chRefresh('h')").sqlstate == "22004"
    assert (db.value(COST), db.value("SHOW search_path")) == (5, "public, pg_catalog")


def test_drop_and_recreate(db):
    with db.another() as reader:
        assert reader.value(COST) == 5
        with db.transaction(force_rollback=True):
            assert db.value("SELECT pgr_chDrop('h')")
        assert (db.value(COST), reader.value(COST)) == (5, 5)
        db.execute(f"{DOUBLE}; DROP TABLE h; SELECT pgr_chCreate('h', '{EDGES}')")
        assert reader.value(COST) == 10
        db.execute("SELECT pgr_chDrop('h')")
        assert reader.failure(COST).sqlstate == "42P01"
        assert not db.value("SELECT pgr_chDrop('h', if_exists => true)")


def test_a_name_follows_the_search_path(db):
    db.execute("CREATE SCHEMA s; SET search_path = s, public")
    assert db.value(COST) == 5
    db.execute(f"{DOUBLE}; SELECT pgr_chCreate('h', '{EDGES}')")
    assert db.value(COST) == 10
    db.execute("RESET search_path")
    assert db.value(COST) == 5
    assert db.value("SELECT agg_cost FROM pgr_chDijkstraCost('s.h', 1, 17)") == 10


def test_refresh_resolves_names_as_at_creation(db):
    db.execute(f"PREPARE p AS {EDGES}")
    db.execute("SELECT pgr_chCreate('by_name', 'p')")
    db.execute(
        f"{DOUBLE}; CREATE SCHEMA s; CREATE TABLE s.edges (); CREATE TEMP TABLE edges (); DEALLOCATE p"
    )
    with db.transaction():
        db.execute("SET LOCAL search_path = s, public")
        assert db.value("SELECT edges FROM pgr_chRefresh('by_name')") == 18
        db.execute("SELECT pgr_chRefresh('h')")
        assert (db.value(COST), db.value("SHOW search_path")) == (10, "s, public")


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("Upper", "upper"),
        ("public._plain_9", "_plain_9"),
        ('"Upper"', "Upper"),
        ('public . "a.b ""c"""', 'a.b "c"'),
        ("x'; DROP TABLE edges; --", "x'; DROP TABLE edges; --"),
        ('%s {0} \\ "', '%s {0} \\ "'),
        ("дороги", "дороги"),
        ("select", "select"),
        ("table of roads", "table of roads"),
        ("pg_temp.t", "t"),
    ],
)
def test_odd_names_stay_names(db, name, table):
    db.rows("SELECT pgr_chCreate(%s, %s)", name, EDGES)
    listed = db.value(
        "SELECT name FROM pgr_hierarchies JOIN pg_class ON oid = name::regclass WHERE relname = %s",
        table,
    )
    for spelling in name, listed:
        assert db.value("SELECT edges FROM pgr_chRefresh(%s, true)", spelling) == 18
        assert db.value("SELECT agg_cost FROM pgr_chDijkstraCost(%s, 1, 17)", spelling) == 5
    assert db.value("SELECT pgr_chDrop(%s)", name)


def test_more_hierarchies_than_a_connection_keeps_open(db):
    for scale in range(1, 21):
        db.rows(
            "SELECT pgr_chCreate(%s, %s)",
            f"h{scale}",
            f"SELECT id, source, target, cost * {scale} AS cost FROM edges",
        )
    costs = "SELECT sum(agg_cost) FROM generate_series(0, 39) g, pgr_chDijkstraCost('h' || g % 20 + 1, 1, 3)"
    assert db.value(costs) == 420


def store(db, stored):
    db.rows(
        "UPDATE h SET ch_data = CASE part WHEN 0 THEN %s ELSE %s END RETURNING 1",
        stored[:64],
        stored[64:],
    )


def test_the_table_holds_the_stored_format(db, tmp_path):
    (tmp_path / "h").write_bytes(db.value("SELECT string_agg(ch_data, '' ORDER BY part) FROM h"))
    assert load(tmp_path / "h").cost(1, 17) == 5


def test_a_table_of_version_1_opens_and_refreshes(db):
    db.execute("DROP TABLE h")
    db.psql("-f", ROOT / "tests/data/sample-v1.sql")
    assert db.value(COST) == 5
    assert db.rows("SELECT name, vertices FROM pgr_hierarchies") == [("h", 17)]
    db.execute(f"{DOUBLE}; SELECT pgr_chRefresh('h', true)")
    assert db.value(COST) == 10


def test_a_table_of_version_2_opens_with_its_updates_and_refreshes(db):
    """It is customizable and has turn rules. One update changed all edges, and another edge 6."""
    db.execute("DROP TABLE h")
    db.psql("-f", ROOT / "tests/data/sample-v2.sql")
    measured = "SELECT agg_cost, agg_measure FROM pgr_chDijkstraMeasure('h', 1, 12)"
    assert db.rows(measured) == [(5 + 2 + 2 + 2, 6 + 7 + 10 + 12)]
    assert db.rows("SELECT format_version, updated_edges FROM pgr_hierarchy_options") == [(2, 18)]
    db.execute("SELECT pgr_chUpdate('h', 'SELECT 7 id, 3 AS cost')")
    assert db.value(measured) == 12
    db.execute("SELECT pgr_chRefresh('h', true)")
    assert db.value(measured) == 4


def test_a_table_of_version_3_opens_with_its_updates_and_refreshes(db):
    """Edge 6 and its opposite lead to a dead end, and an update gave the first the cost 5."""
    db.execute("DROP TABLE h")
    db.psql("-f", ROOT / "tests/data/sample-v3.sql")
    kerb = "SELECT agg_cost FROM pgr_chWithPointsCost('h', 'SELECT 6 edge_id, 0.5 fraction, ''r'' side', 3, -1, 'r')"
    assert db.value(kerb) == 1 + 10 + 2.5
    db.execute("SELECT pgr_chRefresh('h', true)")
    assert (db.value(kerb), db.value("SELECT format_version FROM pgr_hierarchy_options")) == (
        11.5,
        3,
    )


@pytest.mark.parametrize(
    ("edit", "sqlstate"),
    [
        (
            "UPDATE h SET ch_data = set_byte(ch_data, 9, get_byte(ch_data, 9) # 1) WHERE part = 1",
            "XX001",
        ),
        ("UPDATE h SET ch_data = '' WHERE part = 0", "XX001"),
        ("UPDATE h SET ch_data = ch_data || 'x' WHERE part = 1", "XX001"),
        ("UPDATE h SET part = 5 WHERE part = 1", "XX001"),
        ("DELETE FROM h WHERE part = 0", "XX001"),
        ("DELETE FROM h WHERE part = 1", "XX001"),
        ("INSERT INTO h (part, ch_data) VALUES (-1, 'x')", "XX001"),
        (
            "ALTER TABLE h ALTER ch_data DROP NOT NULL; UPDATE h SET ch_data = NULL WHERE part = 1",
            "XX001",
        ),
        ("TRUNCATE h", "55000"),
        ("ALTER TABLE h ALTER ch_data TYPE text", "42809"),
        ("ALTER TABLE h RENAME TO old; CREATE VIEW h AS SELECT *, xmin, ctid FROM old", "42809"),
    ],
)
def test_an_edited_table_is_noticed_at_once(db, edit, sqlstate):
    assert db.value(COST) == 5
    db.execute(edit)
    with db.another() as fresh:
        assert db.failure(COST).sqlstate == fresh.failure(COST).sqlstate == sqlstate


def test_damage_under_a_matching_checksum(db):
    stored, rng = db.value("SELECT string_agg(ch_data, '' ORDER BY part) FROM h"), random.Random(1)
    outcomes = set()
    for _ in range(300):
        store(db, mutate(stored, rng))
        try:
            db.rows("SELECT * FROM pgr_chDijkstra('h', ARRAY[1, 5, 9], ARRAY[12, 15])")
            outcomes.add("harmless")
        except psycopg.Error as error:
            outcomes.add(error.sqlstate)
    assert outcomes - {"0A000"} == {"harmless", "XX001"}
    db.execute("SELECT pgr_chRefresh('h')")
    assert db.value(COST) == 5


def test_hierarchies_outlive_the_extension(db):
    assert db.value(COST) == 5
    db.execute('DROP EXTENSION pg_contraction CASCADE; CREATE SCHEMA "New one"')
    db.execute(
        'CREATE EXTENSION pg_contraction SCHEMA "New one"; ALTER SCHEMA "New one" RENAME TO s'
    )
    db.execute("SELECT s.pgr_chRefresh('h')")
    assert db.value("SELECT agg_cost FROM s.pgr_chDijkstraCost('h', 1, 17)") == 5
