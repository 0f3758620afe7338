"""A followed hierarchy is in step, or it says so."""

import pytest

from support.calls import COST, EDGES, LIVE
from support.following import (
    ADOPT,
    DEARER,
    FOLLOW,
    FOLLOWING,
    OWN_OBJECTS,
    PROBLEM,
    SHORTCUT,
    assert_in_step,
    builds,
    checked,
    follow_query,
    partition,
    warnings_of,
)

REFRESH = "SELECT pgr_chRefresh('h')"
SWAP = "CREATE TABLE new AS TABLE edges; ALTER TABLE edges RENAME TO old; ALTER TABLE new RENAME TO edges"
OVERWRITE = "CREATE TABLE new AS TABLE edges; DROP TABLE edges; CREATE TABLE edges AS TABLE new"
# Each with the problem that it is. {0} is the follower's name.
BREAKS = {
    SWAP: "table renamed",
    OVERWRITE: "table dropped",
    "ALTER TABLE edges DISABLE TRIGGER {0}_update": "trigger disabled",
    "ALTER TABLE edges ENABLE REPLICA TRIGGER {0}_update": "trigger disabled",
    "ALTER TABLE edges DISABLE TRIGGER USER": "trigger disabled",
    "ALTER TABLE {0} DISABLE TRIGGER USER": "trigger disabled",
    "DROP TRIGGER {0}_update ON edges": "trigger missing",
    "DROP TRIGGER {0}_row ON edges; DROP TRIGGER {0}_update ON edges": "table dropped",
}


def assert_all_is_well(db):
    assert (db.rows("SELECT DISTINCT problem FROM pgr_followed_tables"), checked(db)) == (
        [(None,)],
        [],
    )
    assert warnings_of(db, DEARER) == []
    assert_in_step(db)


def follower(db):
    return db.value("SELECT name FROM _pgc_followers")


@pytest.mark.parametrize("script", BREAKS)
def test_a_break_is_told_at_once_listed_and_mended(db, script):
    db.execute(FOLLOWING)
    assert (
        "pgr_chFollow('public.h', 'public.edges', 'id')"
        in warnings_of(db, script.format(follower(db)))[0]
    )
    db.execute(DEARER)
    assert (db.value(COST), "pgr_chFollow" in db.value(PROBLEM)) == (5, True)
    assert {"other costs", BREAKS[script]} <= set(checked(db))
    db.execute(REFRESH)
    assert BREAKS[script] in checked(db)
    db.execute(FOLLOW)
    assert db.rows(OWN_OBJECTS) == [(1, 1, 6)]
    assert_all_is_well(db)


@pytest.mark.parametrize("mend", [REFRESH, FOLLOW, "UPDATE edges SET cost = cost WHERE id = 1"])
@pytest.mark.parametrize(
    "script",
    [
        f"ALTER TABLE edges DISABLE TRIGGER USER; {DEARER}; ALTER TABLE edges ENABLE TRIGGER USER",
        f"ALTER TABLE edges RENAME TO e; {DEARER.replace('edges', 'e')}; COMMIT; ALTER TABLE e RENAME TO edges",
        "ALTER TABLE edges ALTER cost TYPE real USING cost + 2 * (id = 6)::int",
        "ALTER TABLE edges ADD new float8; ALTER TABLE edges RENAME cost TO old; ALTER TABLE edges ADD cost float8 DEFAULT 1.4",
    ],
)
def test_a_missed_change_is_remembered_until_it_is_made_up_for(db, script, mend):
    db.execute(FOLLOWING)
    assert warnings_of(db, script)
    assert (db.value(COST), checked(db)) == (5, ["other costs", "changes missed"])
    assert "may have been missed" in db.value(PROBLEM)
    db.execute(mend)
    assert db.value(COST) == pytest.approx(7)
    assert_all_is_well(db)


def test_a_queue_that_replication_no_longer_reaches(db):
    db.execute(FOLLOWING)
    db.execute(
        "ALTER TABLE {0} DISABLE TRIGGER USER; ALTER TABLE {0} ENABLE TRIGGER USER".format(
            follower(db)
        )
    )
    assert "may not be in step" in warnings_of(db, DEARER)[0]
    assert (db.value(COST), checked(db)) == (7, ["trigger disabled", "changes missed"])
    db.execute(FOLLOW)
    assert_all_is_well(db)


def test_a_table_that_gets_a_parent_is_still_followed(db):
    db.execute(f"{FOLLOWING}; CREATE TABLE parent (LIKE edges)")
    assert warnings_of(db, "ALTER TABLE edges INHERIT parent") == []
    db.execute(DEARER.replace("edges", "parent"))
    assert db.value(COST) == 7
    assert_all_is_well(db)


def test_partitions_that_come_and_go(db):
    partition(db)
    db.execute(f"{FOLLOWING}; CREATE TABLE top (LIKE edges); CREATE TABLE empty (LIKE edges)")
    assert (
        warnings_of(db, "ALTER TABLE edges ATTACH PARTITION empty FOR VALUES FROM (-9) TO (0)")
        == []
    )
    db.execute("INSERT INTO top VALUES (2000, 1, 17, 1, 1)")
    for script, difference in [
        (
            "ALTER TABLE edges ATTACH PARTITION top FOR VALUES FROM (2000) TO (3000)",
            "missing edges",
        ),
        ("ALTER TABLE edges DETACH PARTITION top CONCURRENTLY", "extra edges"),
        ("DROP TABLE odd", "extra edges"),
    ]:
        assert len(warnings_of(db, script)) == 1
        assert checked(db) == [difference, "changes missed"]
        db.execute(DEARER)
        assert_all_is_well(db)
    assert db.rows("SELECT FROM pg_trigger WHERE tgrelid = 'top'::regclass") == []


def test_a_disabled_trigger_on_a_partition(db):
    partition(db)
    db.execute(FOLLOWING)
    assert warnings_of(db, "ALTER TABLE low DISABLE TRIGGER USER")
    assert "low is disabled" in db.value(PROBLEM)
    db.execute(FOLLOW)
    assert_all_is_well(db)


@pytest.mark.parametrize("is_partitioned", [False, True])
def test_a_wider_id_in_an_open_connection(db, is_partitioned):
    db.execute(f"""ALTER TABLE edges RENAME TO whole; CREATE TABLE edges (id int, source int, target int,
        cost float8, reverse_cost float8) {"PARTITION BY LIST (source)" * is_partitioned};
        {"CREATE TABLE part PARTITION OF edges DEFAULT;" * is_partitioned}
        INSERT INTO edges TABLE whole; {FOLLOWING}; {DEARER}""")
    with db.another() as other:
        other.execute("ALTER TABLE edges ALTER id TYPE bigint")
    db.execute(DEARER)
    before = builds(db)
    assert_all_is_well(db)
    assert builds(db) == before


def test_a_foreign_partition(db):
    partition(db)
    db.execute(
        f"{LIVE}; {FOLLOW}; CREATE FOREIGN DATA WRAPPER w; CREATE SERVER s FOREIGN DATA WRAPPER w"
    )
    assert warnings_of(db, "CREATE FOREIGN TABLE far PARTITION OF edges DEFAULT SERVER s")
    assert "public.far is a foreign table" in db.value(PROBLEM)
    db.execute(f"DROP FOREIGN TABLE far; {REFRESH}")
    assert_all_is_well(db)


def test_a_moved_extension(db):
    db.execute(f"""{FOLLOWING}; CREATE SCHEMA "a b"; ALTER EXTENSION pg_contraction SET SCHEMA "a b";
        SET search_path = public, "a b" """)
    assert warnings_of(db, "ALTER TABLE edges ALTER cost TYPE real")
    db.execute(DEARER)
    assert_all_is_well(db)


def test_an_unlogged_table(db):
    db.execute(FOLLOWING)
    assert "may no longer be" in warnings_of(db, "ALTER TABLE edges SET UNLOGGED")[0]
    assert "not logged" in warnings_of(db, FOLLOW)[0]
    assert (checked(db), "a crash empties" in db.value(PROBLEM)) == (["table not logged"], True)
    db.execute(f"ALTER TABLE edges SET LOGGED; {REFRESH}")
    assert_all_is_well(db)


@pytest.mark.parametrize(
    ("query", "table", "hint"),
    [
        ("SELECT gid AS id, source, target, cost, reverse_cost FROM edges", "edges", "'gid'"),
        ("SELECT id + 1 AS id, source, target, cost, reverse_cost FROM edges", "edges", "NULL"),
        (
            "SELECT row_number() OVER () AS id, source, target, cost, reverse_cost FROM edges",
            "edges",
            "NULL",
        ),
        (
            f"{EDGES} UNION ALL SELECT -id, target, source, reverse_cost, cost FROM edges",
            "edges",
            "NULL",
        ),
        (
            "SELECT e.id, source, target, cost * f AS cost, reverse_cost FROM edges e JOIN kinds k ON k.id = kind",
            "kinds",
            "NULL",
        ),
    ],
)
def test_a_wrong_id_column(db, query, table, hint):
    db.execute("""ALTER TABLE edges ADD gid int, ADD kind int DEFAULT 77; UPDATE edges SET gid = 19 - id;
        CREATE TABLE kinds AS SELECT 77 AS id, 1 AS f""")
    db.rows("SELECT pgr_chCreate('h', %s, customizable => true)", query)
    (warning,) = warnings_of(db, f"SELECT pgr_chFollow('h', '{table}')")
    for text in warning, db.value(PROBLEM):
        assert f"id_column => {hint}" in text
    db.execute("DELETE FROM edges WHERE id = 7" if table == "edges" else "UPDATE kinds SET f = 2")
    assert_in_step(db, query)
    assert checked(db) == ["wrong id_column"]
    assert warnings_of(db, f"SELECT pgr_chFollow('h', '{table}', {hint})") == []
    assert (db.value(PROBLEM), checked(db)) == (None, [])


@pytest.mark.parametrize(
    "query",
    [
        "SELECT id::int, source, target, cost FROM edges ORDER BY cost",
        "SELECT id::text::int, source, target, cost FROM edges",
        "SELECT * FROM rows_of_edges()",
        "WITH e AS MATERIALIZED (TABLE edges) TABLE e",
        "SELECT k.id, source, target, cost FROM kinds AS k LEFT JOIN edges AS e ON e.id = k.id",
        "SELECT id, 1 source, 2 target, (SELECT cost FROM edges WHERE edges.id = kinds.id) FROM kinds",
        "SELECT id, source, target, cost, row_number() OVER () FROM edges",
    ],
)
def test_a_right_id_column_gets_no_warning(db, query):
    db.execute("""CREATE TABLE kinds AS SELECT 6 AS id; CREATE FUNCTION rows_of_edges() RETURNS SETOF edges
        LANGUAGE plpgsql AS $$ BEGIN RETURN QUERY TABLE edges; END $$""")
    db.rows("SELECT pgr_chCreate('h', %s, customizable => true)", query)
    assert (warnings_of(db, FOLLOW), db.value(PROBLEM), checked(db)) == ([], None, [])


def test_a_table_that_is_not_read(db):
    db.execute(f"{FOLLOWING}; CREATE TABLE other (id int)")
    assert "table not read" in warnings_of(db, "SELECT pgr_chFollow('h', 'other')")[0]
    assert (checked(db), "does not read public.other" in db.value(PROBLEM)) == (
        ["table not read"],
        True,
    )
    db.execute("DROP TABLE other")
    unfollow = "SELECT pgr_chUnfollow('h', NULL)"
    assert (db.value(unfollow), db.value(unfollow)) == (True, None)
    assert_all_is_well(db)


def test_a_view_that_is_pointed_at_another_table(db):
    db.execute("CREATE VIEW v AS TABLE edges; CREATE TABLE new AS TABLE edges")
    follow_query(db, "TABLE v")
    db.execute("CREATE OR REPLACE VIEW v AS TABLE new")
    assert checked(db) == ["table not read"]


@pytest.mark.parametrize("loss", ["DROP TABLE h", "TRUNCATE h", "DELETE FROM h"])
def test_each_write_warns_without_the_hierarchy(db, writer, loss):
    partition(db)
    db.execute(f"{FOLLOWING}; GRANT ALL ON edges TO {writer.role}; {loss}")
    for _ in range(2):
        assert ["reate it" in one for one in warnings_of(writer, "UPDATE edges SET cost = 2")] == [
            True
        ]
    assert "reate it" in db.value(PROBLEM)
    assert loss.startswith("DROP") or "hierarchy emptied" in checked(db)
    db.execute(f"SELECT pgr_chDrop('h', true); {LIVE}; {FOLLOW}")
    assert_all_is_well(db)


@pytest.mark.parametrize(
    "change",
    [
        "ALTER TABLE h OWNER TO {new}",
        "ALTER TABLE h OWNER TO {new}; ALTER TABLE {name} OWNER TO {new}",
        "REASSIGN OWNED BY {old} TO {new}",
    ],
)
def test_a_new_owner_adopts_it(db, creator, writer, role, change):
    new = role()
    db.execute(f"""GRANT TRIGGER ON edges TO {new.role}; CREATE FUNCTION spy() RETURNS bool LANGUAGE plpgsql
        AS $$ BEGIN RAISE NOTICE 'spy'; RETURN true; END $$""")
    follow_query(creator, f"{EDGES} WHERE spy()")
    creator.execute(f"GRANT SELECT ON h TO {writer.role}")
    db.execute(change.format(old=creator.role, new=new.role, name=follower(db)))
    for _ in range(2):
        assert ["pgr_chAdopt" in one for one in warnings_of(writer, DEARER)] == [True]
    assert ("pgr_chAdopt" in db.value(PROBLEM), "new owner" in checked(new)) == (True, True)
    for call in FOLLOW, REFRESH:
        assert "pgr_chAdopt" in new.failure(call).message_hint
    assert (db.failure(ADOPT).sqlstate, creator.failure(ADOPT).sqlstate) == ("42501", "42501")
    new.execute(ADOPT)
    assert (writer.value(COST), "spy" in new.notices + writer.notices) == (9, False)
    assert (warnings_of(writer, SHORTCUT), db.value(COST)) == ([], 0.5)
    assert (db.value(PROBLEM), checked(new), db.rows(OWN_OBJECTS)) == (None, [], [(1, 1, 6)])
    assert new.failure("UPDATE h SET edges_sql = 'x'").sqlstate == "23514"


@pytest.mark.parametrize("reload", [SWAP, OVERWRITE])
def test_adopting_follows_a_reloaded_table(db, reload):
    db.execute(f"{FOLLOWING}; {reload}")
    assert warnings_of(db, ADOPT) == []
    assert db.rows("TABLE pgr_followed_tables") == [("h", "edges", "id", True, None)]
    assert_all_is_well(db)


def test_adopting_makes_the_followers_anew(db, creator):
    follow_query(creator, EDGES)
    creator.execute(f"CREATE RULE r AS ON INSERT TO {follower(db)} DO INSTEAD NOTHING")
    db.execute(f"REASSIGN OWNED BY {creator.role} TO CURRENT_USER; {ADOPT}")
    assert_all_is_well(db)


def test_adopting_keeps_the_options_and_needs_all_the_sql(db):
    rules = "SELECT ARRAY[6, 7] AS path, 10 AS cost"
    db.execute(
        f"SELECT pgr_chCreate('h', 'TABLE edges', false, 'id', restrictions_sql => '{rules}')"
    )
    before = db.rows("TABLE pgr_hierarchy_options")
    assert db.failure(ADOPT).sqlstate == "22023"
    db.execute(f"SELECT pgr_chAdopt('h', '{EDGES}', '{rules}')")
    assert (db.rows("TABLE pgr_hierarchy_options"), db.value(COST), checked(db)) == (before, 15, [])


def test_a_new_owner_can_end_the_following(db, creator, role):
    new = role()
    follow_query(creator, EDGES)
    db.execute(f"ALTER TABLE h OWNER TO {new.role}")
    assert new.value("SELECT pgr_chUnfollow('h', 'edges')")
    assert db.rows(OWN_OBJECTS) == [(0, 0, 0)]


def test_a_creator_that_may_no_longer_read(db, creator, writer):
    follow_query(creator, EDGES)
    assert warnings_of(db, f"REVOKE SELECT ON edges FROM {creator.role}")
    assert "Grant it SELECT" in warnings_of(writer, DEARER)[0]
    assert {"SQL fails", "no right to read"} <= set(checked(creator))
    db.execute(f"GRANT SELECT ON edges TO {creator.role}")
    assert (warnings_of(writer, DEARER), db.value(COST), db.value(PROBLEM)) == ([], 9, None)


@pytest.mark.parametrize("handover", ["", "REASSIGN OWNED BY {} TO {}"])
def test_an_owner_adds_a_partition_without_rights_on_the_hierarchy(db, creator, role, handover):
    owner, heir = role(), role()
    partition(db)
    for table in "edges", "low", "high", "even", "odd":
        db.execute(f"ALTER TABLE {table} OWNER TO {owner.role}")
        db.execute(f"GRANT SELECT, TRIGGER ON {table} TO {creator.role}")
    db.execute(f"CREATE SCHEMA routing AUTHORIZATION {creator.role}")
    creator.execute(f"SET search_path = routing, public; {LIVE}; {FOLLOW}")
    db.execute(handover.format(owner.role, heir.role))
    owner = heir if handover else owner
    owner.execute("""CREATE TABLE top PARTITION OF edges DEFAULT; CREATE TABLE other (LIKE edges);
        ALTER TABLE edges ATTACH PARTITION other FOR VALUES FROM (-9) TO (0)""")
    for table, edge in ("top", 2000), ("other", -1):
        for write in f"INSERT INTO {table} VALUES ({edge}, 1, 17, 1, 1)", f"TRUNCATE {table}":
            assert warnings_of(owner, write) == []
            assert_in_step(db, name="routing.h")


def test_tables_are_made_unseen_where_nothing_is_followed(db, role):
    user, calls = role(), "SELECT sum(calls) FROM pg_stat_xact_user_functions"
    db.execute("REVOKE SELECT ON pg_proc, pg_trigger, pg_inherits FROM PUBLIC")
    script = "CREATE TABLE t (id int); CREATE TABLE u () INHERITS (t); ALTER TABLE t ADD b int; DROP TABLE u, t"
    for _ in range(2):
        with db.another() as fresh, fresh.transaction():
            fresh.execute(f"SET track_functions = 'all'; {script}")
            assert fresh.value(calls) is None
        user.execute(script)
        db.execute(FOLLOWING)
        assert warnings_of(user, script) == []
        db.execute("SELECT pgr_chDrop('h')")


def test_the_last_follower_ends_while_another_begins(db):
    db.execute(f"""{FOLLOWING}; CREATE TABLE twin AS TABLE edges;
        SELECT pgr_chCreate('t', 'TABLE twin', customizable => true)""")
    with db.another() as other, other.transaction():
        other.execute("SELECT pgr_chFollow('t', 'twin')")
        db.execute("SELECT pgr_chDrop('h')")
    assert warnings_of(db, "ALTER TABLE twin RENAME TO old")


def test_those_who_follow_nothing_need_no_right_on_the_followers(db, role):
    user = role()
    db.execute("REVOKE ALL ON _pgc_followers, _pgc_follower_problems FROM PUBLIC")
    user.execute(f"{LIVE}; {REFRESH}; SELECT pgr_chCheck('h'); SELECT pgr_chDrop('h')")
    assert db.rows("TABLE pgr_hierarchies") == []


def test_other_roles_objects_with_our_names(db, role):
    role().execute("""CREATE FUNCTION _pgc_follow_a(int) RETURNS int RETURN 1;
        CREATE FUNCTION _pgc_follow_0123456789ab(int) RETURNS int RETURN 1;
        CREATE FUNCTION _pgc_follow_ba9876543210() RETURNS int RETURN 1;
        CREATE TABLE _pgc_follow_0123456789ab ()""")
    db.execute(FOLLOWING)
    assert_all_is_well(db)
    db.execute("SELECT pgr_chUnfollow('h', 'edges'), pgr_chDrop('h')")
    assert db.rows(OWN_OBJECTS) == [(3, 1, 0)]
