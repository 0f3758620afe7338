"""The internal functions are no interface, but any role can call them."""

import random
import struct
from contextlib import suppress

import psycopg
import pytest
from psycopg import sql

from pg_contraction import __version__
from support.calls import COST, EDGES, LINES
from support.graphs import EFFORT

# The header of an array of fifty million, and nothing after it
FORGED = r"'\x01000000000000001400000080f0fa02010000000000000000000000'::bytea"
INTERNAL = """
    SELECT proname, proargtypes::regtype[]::text[], proargnames, proretset FROM pg_proc
    WHERE proname ~ '^_pgc_' ORDER BY proname, proargtypes::text"""
TEXTS = ["h", "", "edges", EDGES, "points", "r", "SELECT 1", "\\x00", "{1}", "c", "%s"]
VALUES = {
    "bigint": [0, 1, 17, -1, 2**63 - 1, -(2**63)],
    "integer": [0, 1, 2, -1, 2**31 - 1, -(2**31)],
    "double precision": [0, 3, -1, "NaN", "Infinity"],
    "boolean": [True, False],
    "bigint[]": ["{}", "{1,2}", "{1,NULL}", "{{1},{2}}", "[-5:-4]={1,17}"],
    "double precision[]": ["{}", "{1,NaN}", "{{1},{2}}"],
    "bytea[]": ["{}", "{NULL}", "{UTF8,22023,a}", "{x,y}", "{{a},{b}}"],
    "oid": [0, 20, 25, 2281, 1259],
    "regclass": ["h", "edges", "pg_authid", 0],
    "_pgc_checked": ["(,,)"],
}


@pytest.fixture
def user(db, role):
    """With all that a generous administrator might grant."""
    user = role()
    db.execute(f"GRANT ALL ON ALL ROUTINES IN SCHEMA public TO {user.role}")
    db.execute(f"GRANT pg_read_all_data, pg_write_all_data TO {user.role}")
    user.execute(
        f"SELECT pgr_chCreate('h', '{LINES}', measure => 'id', customizable => true, geometry => 'wkt')"
    )
    return user


def bad_bytes(rng):
    """Mostly arrays that are nearly right."""
    count = rng.choice([0, 1, 2, 4, 8])
    values = struct.pack(f"={count}q", *rng.choices([0, 1, 6, 17, -1, 98, 114, 2**62], k=count))
    words = [1, 0, rng.choice([20, 701]), count, 1]
    if rng.random() < 0.2:
        words = [2, 0, 701, count, 1, 1, 1]
    if rng.random() < 0.5:
        words[rng.randrange(len(words))] = rng.choice([0, 2, 7, 24, 25, -1, 50_000_000, -(2**31)])
    array = struct.pack(f"={len(words)}i", *words) + values
    sent = (
        struct.pack(">6i", 1, 0, 17, 1, 1, rng.choice([21, 21, -1, 99]))
        + b"\1\1\0\0\0"
        + values[:16]
    )
    return rng.choice(
        [array] * 4 + [sent, array[: rng.randrange(len(array))], values, b"p" + values]
    )


def bad_argument(rng, name, kind):
    if name == "engine":
        value = __version__
    elif rng.random() < 0.03:
        value = None
    elif name == "name" and rng.random() < 0.9:
        value = "h"
    elif kind in ("bytea", "_pgc_raw"):
        value = "\\x" + bad_bytes(rng).hex()
    else:
        value = str(rng.choice(VALUES.get(kind, TEXTS)))
    return f"{sql.quote(value)}::{kind}"


def test_no_argument_crashes_the_server(db, user):
    rng, functions = random.Random(1), db.rows(INTERNAL)
    succeeded = set()
    for function, kinds, names, returns_set in functions:
        for _ in range(40 * EFFORT):
            named = zip(names or [""] * len(kinds), kinds, strict=False)
            call = f"{function}({', '.join(bad_argument(rng, *one) for one in named)})"
            statements = [f"SELECT {call}::text", f"EXPLAIN SELECT * FROM {call}"]
            if not returns_set:
                statements += [
                    f"EXPLAIN SELECT FROM edges WHERE id::text < {call}::text",
                    f"EXPLAIN SELECT FROM edges WHERE id = ANY ({call})",
                    f"EXPLAIN SELECT unnest({call})",
                ]
            for statement in statements:
                user.execute("BEGIN; DECLARE c CURSOR FOR TABLE edges")
                with suppress(psycopg.Error):
                    user.execute(statement)
                    succeeded.add(function)
                assert not user.broken, statement
                user.execute("ROLLBACK")
    assert len(succeeded) > len(functions) // 2
    assert user.value(COST) == 5


@pytest.mark.parametrize("function", ["_pgc_ints", "_pgc_floats", "_pgc_matrix"])
def test_the_planner_gets_no_forged_array(user, function):
    """It skips domain checks, also on the way into a function of the user's."""
    domain = f"{function.removesuffix('s')}_bytes"
    user.execute(f"""
        CREATE FUNCTION wrapped(forged {domain}) RETURNS text IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN
            RETURN array_dims({function}({FORGED}, ROW(forged::_pgc_raw, NULL, NULL)));
        END $$;
        CREATE FUNCTION converted(forged {domain}) RETURNS text IMMUTABLE LANGUAGE plpgsql AS
            $$ BEGIN RETURN array_dims(forged::float8[]); END $$""")
    planned = "EXPLAIN SELECT FROM edges WHERE "
    assert user.failure(f"{planned} id = ANY ({function}({FORGED}))").sqlstate == "23514"
    for wrapper, sqlstate in ("wrapped", "23514"), ("converted", "42501"):
        call = f"{wrapper}({FORGED}::_pgc_raw::{domain})"
        assert user.failure(f"{planned} id::text = {call}").sqlstate == sqlstate


@pytest.mark.parametrize(("function", "kind"), [("ints", "bigint[]"), ("floats", "float8[]")])
def test_no_grant_opens_the_unchecked_conversions(user, function, kind):
    unchecked = f"_pgc_unchecked_{function}"
    user.execute(f"""
        CREATE OPERATOR ### (RIGHTARG = _pgc_raw, FUNCTION = {unchecked});
        CREATE FUNCTION same(raw _pgc_raw) RETURNS _pgc_raw RETURN raw;
        CREATE AGGREGATE forge(*) (STYPE = _pgc_raw, INITCOND = 'x', SFUNC = same, FINALFUNC = {unchecked})""")
    raw = f"{FORGED}::_pgc_raw"
    for call in f"{unchecked}({raw})", f"{raw}::{kind}", f"### {raw}", "forge(*)":
        assert "dynamic_library_path" in user.failure(f"SELECT {call}").message_primary


def test_only_these_functions_are_built_in_or_run_as_their_owner(db):
    """Each is accounted for in sql/arrays.sql, sql/engine.sql or sql/following."""
    assert db.value("""
        SELECT array_agg(DISTINCT substr(proname, 6)) FROM pg_proc JOIN pg_language l ON l.oid = prolang
        WHERE proname ~ '^(_pgc|pgr)_' AND (prosecdef OR lanname IN ('internal', 'c'))""") == [
        *(
            "after_create_trigger",
            "after_ddl",
            "after_last_drop",
            "before_ddl",
            "bytes",
            "drop_follower",
            "engine",
        ),
        *("floats", "ints", "matrix", "part", "raw_in", "raw_out", "size"),
        *("unchecked_floats", "unchecked_ints"),
    ]
