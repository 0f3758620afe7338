"""Ordinary roles, their grants, and what they might plant."""

import pytest

from pg_contraction import contract
from support.calls import COST, CREATE, use_everything
from support.graphs import SAMPLE


def test_an_ordinary_role_can_call_everything(role):
    use_everything(role())


def test_edges_sql_has_the_callers_grants_and_policies(db, role):
    user = role()
    db.execute("""
        CREATE TABLE secret AS TABLE edges; CREATE SCHEMA hidden; CREATE DOMAIN hidden.d AS int;
        ALTER TABLE edges ADD extra hidden.d, ENABLE ROW LEVEL SECURITY;
        CREATE POLICY few ON edges USING (id < 9)""")
    assert user.failure("SELECT * FROM pgr_contraction('TABLE secret')").sqlstate == "42501"
    expected = list(contract(edge for edge in SAMPLE if edge[0] < 9))
    assert user.rows("SELECT * FROM pgr_contraction('TABLE edges')") == expected


def test_routing_follows_grant_and_revoke(db, role):
    owner, reader = role(), role()
    owner.execute(CREATE)
    for _ in range(2):
        assert reader.failure(COST).sqlstate == "42501"
        assert reader.rows("TABLE pgr_hierarchies") == []
        owner.execute(f"GRANT SELECT ON h TO {reader.role}")
        assert (reader.value(COST), reader.value("SELECT name FROM pgr_hierarchies")) == (5, "h")
        assert reader.failure("SELECT pgr_chDrop('h')").sqlstate == "42501"
        owner.execute(f"REVOKE SELECT ON h FROM {reader.role}")
    assert db.value(COST) == 5
    db.execute(f"SET ROLE {reader.role}")
    assert db.failure(COST).sqlstate == "42501"
    db.execute("RESET ROLE")


def test_a_copied_header_opens_nobody_elses_cache_entry(db, role):
    other = role()
    db.execute(
        f"{CREATE}; CREATE TABLE stub AS SELECT * FROM h WHERE part = 0; GRANT SELECT ON stub TO PUBLIC"
    )
    assert other.failure("SELECT * FROM pgr_chDijkstraCost('stub', 1, 17)").sqlstate == "XX001"


def test_a_refresh_never_runs_another_roles_sql(db, role):
    owner, writer = role(), role()
    owner.execute(f"{CREATE}; GRANT ALL ON h TO {writer.role}")
    for other in db, writer:
        assert other.failure("SELECT pgr_chRefresh('h')").sqlstate == "42501"
    for column in "edges_sql", "search_path", "created_by":
        assert writer.failure(f"UPDATE h SET {column} = 'mine' WHERE part = 0").sqlstate == "23514"
    db.execute("ALTER TABLE h OWNER TO CURRENT_USER")
    assert "creator" in db.failure("SELECT pgr_chRefresh('h')").message_primary


def test_only_the_administrator_sets_limits(db, role):
    user = role()
    db.execute("INSERT INTO pgr_contraction_limits VALUES ('max_memory', '1MB')")
    assert user.failure("DELETE FROM pgr_contraction_limits").sqlstate == "42501"
    user.execute(
        "SET pg_contraction.max_memory = '1TB'; CREATE TEMP TABLE pgr_contraction_limits ()"
    )
    many = "SELECT g id, g source, g + 1 target, 1 AS cost FROM generate_series(1, 50000) g"
    assert "(1024 kB)" in user.failure("SELECT * FROM pgr_contraction(%s)", many).message_primary


def test_planted_objects_stand_in_for_nothing(db, role):
    """Shadows every built-in function, operator, type and catalog that could be of use."""
    db.execute(r"""
        CREATE SCHEMA trap; GRANT USAGE ON SCHEMA trap TO PUBLIC;
        DO $do$ DECLARE r record; BEGIN
            FOR r IN SELECT proname, oidvectortypes(proargtypes) AS types FROM pg_proc
                WHERE pronamespace IN ('pg_catalog'::regnamespace, 'public'::regnamespace)
            LOOP BEGIN
                EXECUTE format('CREATE FUNCTION trap.%I(%s) RETURNS bool LANGUAGE plpgsql'
                    ' AS $$ BEGIN RAISE ''planted''; END $$', r.proname,
                    replace(r.types, '"any"', 'anyelement'));
            EXCEPTION WHEN OTHERS THEN END; END LOOP;
            FOR r IN SELECT oprname, oprleft::regtype, oprright::regtype, proname
                FROM pg_operator JOIN pg_proc p ON p.oid = oprcode WHERE oprleft <> 0
            LOOP BEGIN
                EXECUTE format('CREATE OPERATOR trap.%s (LEFTARG = %s, RIGHTARG = %s, FUNCTION = trap.%I)',
                    r.oprname, r.oprleft, r.oprright, r.proname);
            EXCEPTION WHEN OTHERS THEN END; END LOOP;
        END $do$""")
    user = role()
    names = db.rows("SELECT typname FROM pg_type WHERE typnamespace = 11 AND typname !~ '^_'")
    user.execute(";".join(f'CREATE TEMP TABLE "{name}" ()' for (name,) in names))
    user.execute("SET search_path = public, pg_temp, trap, pg_catalog")
    assert user.failure("SELECT 1 = 1").message_primary == "planted"
    use_everything(user)
    assert user.failure("SELECT * FROM pgr_contraction('SELECT; SELECT')").sqlstate == "42601"


@pytest.mark.parametrize(("function", "kind"), [("_pgc_ints", "bigint"), ("_pgc_floats", "float8")])
def test_only_the_bytes_of_a_real_array_become_one(db, function, kind):
    good = db.value(f"SELECT _pgc_bytes('{{1,2,3}}'::{kind}[])")
    assert db.value(f"SELECT {function}(%s)", good) == [1, 2, 3]
    forged = [good[:length] for length in range(len(good))] + [good + bytes(8)]
    forged.append(good[:12] + bytes(4) + good[16:20])  # one dimension, of no length
    forged += [good[:place] + b"\x7f" + good[place + 1 :] for place in range(20)]
    for attempt in forged:
        assert db.failure(f"SELECT {function}(%s)", attempt).sqlstate == "23514"
