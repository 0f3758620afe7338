"""The install and update scripts run as a superuser, in a schema where others may create."""

import re
from itertools import product

import psycopg
import pytest

from support.calls import use_everything
from tools import releases
from tools.throwaway import ROOT

SOURCES = "".join(file.read_text() for file in (ROOT / "sql").rglob("*.sql")).lower()
TYPES = ["text", "name", "int4", "int8", "numeric", "float8", "bytea", "oid", "regclass", "int8[]"]
# A type may be reached from these without a cast.
CLOSER = {
    "text": ["name", "varchar"],
    "name": ["text"],
    "bigint": ["int4"],
    "numeric": ["int4", "int8"],
    "double precision": ["int4", "numeric"],
    "oid": ["regclass", "int4"],
    "bytea": ["text"],
    "bigint[]": ["text", "int4[]"],
    "double precision[]": ["text"],
    "integer[]": ["text"],
}
OUTSIDERS = """
    WITH members AS (
        SELECT classid, objid FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
        WHERE extname IN ('pg_contraction', 'plpython3u', 'plpgsql') AND deptype = 'e'
    ), parts AS (
        TABLE members
        UNION SELECT d.classid, d.objid FROM pg_depend d
        JOIN members m ON (m.classid, m.objid) = (d.refclassid, d.refobjid) AND deptype IN ('a', 'i')
    )
    SELECT pg_describe_object(refclassid, refobjid, 0) FROM pg_depend JOIN parts USING (classid, objid)
    WHERE (refclassid, refobjid) NOT IN (TABLE parts)
        AND refclassid NOT IN ('pg_namespace'::regclass, 'pg_extension'::regclass)
        AND (pg_identify_object(refclassid, refobjid, 0)).schema IS DISTINCT FROM 'pg_catalog'"""
PLANTED = "LANGUAGE plpgsql AS $$ BEGIN RAISE 'planted'; END $$"


def overloads(name, declared):
    """Argument lists that might fit some call better than the declared ones do."""
    for kinds in declared:
        for place, kind in enumerate(kinds):
            is_open = kind.strip('"').startswith("any")
            for closer in TYPES if is_open else CLOSER.get(kind, []):
                yield (*kinds[:place], closer, *kinds[place + 1 :])
    if any(kind.strip('"').startswith("any") for kinds in declared for kind in kinds):
        yield from product(TYPES)
        yield from product(TYPES, repeat=2)
    if name == "format":
        yield from (("text", *["text"] * count) for count in range(2, 14))


@pytest.fixture
def traps(db):
    """Statements that overload each function and operator that the scripts name, ours included."""
    names = sorted(set(re.findall(r"(\w+)\(", SOURCES)) | {"overlay"})
    signatures = db.rows(
        "SELECT proname, ARRAY(SELECT unnest(proargtypes)::regtype::text) FROM pg_proc WHERE proname = ANY (%s)",
        names,
    )
    commands = []
    for name in {name for name, _ in signatures}:
        declared = [tuple(kinds) for other, kinds in signatures if other == name]
        for kinds in set(overloads(name, declared)):
            if not re.search(r'"any"|_pgc_|internal|cstring', "".join(kinds)):
                commands.append(
                    f'CREATE FUNCTION "{name}"({", ".join(kinds)}) RETURNS bool {PLANTED}'
                )
    for left, right in product([*TYPES, "regtype", '"char"', "bool", "jsonb"], repeat=2):
        commands.append(f"CREATE FUNCTION trap({left}, {right}) RETURNS bool {PLANTED}")
        commands += [
            f"CREATE OPERATOR {symbol} (LEFTARG = {left}, RIGHTARG = {right}, FUNCTION = trap)"
            for symbol in ["=", "<>", "<", ">", "+", "-", "*", "/", "%", "^", "||", "~", "?"]
        ]
    db.execute("BEGIN")
    possible = []
    for command in commands:
        try:
            with db.transaction():
                db.execute(command)
            possible.append(command)
        except psycopg.errors.DuplicateFunction:
            pass  # under another spelling, or one of ours
    db.execute("ROLLBACK; DROP EXTENSION pg_contraction")
    return ";".join(possible)


def outsiders(db):
    with db.transaction():
        db.execute("SET LOCAL search_path = pg_catalog")
        return db.rows(OUTSIDERS)


def test_no_script_runs_or_binds_a_planted_object(db, traps):
    for version in [None, *releases.COMMITS]:
        with db.transaction(force_rollback=True):
            if version:
                db.execute(f"CREATE EXTENSION pg_contraction VERSION '{version}'")
            db.execute(traps)
            db.execute(
                "ALTER EXTENSION pg_contraction UPDATE"
                if version
                else "CREATE EXTENSION pg_contraction"
            )
            assert outsiders(db) == []
            db.execute("SET LOCAL search_path = pg_catalog")
            assert db.rows("SELECT * FROM public.pgr_hierarchy_options") == []
    db.execute(traps)
    assert db.failure("CREATE EXTENSION pg_contraction VERSION '0.2.1'").sqlstate


def test_an_update_rebinds_what_an_older_script_bound(db):
    db.execute(f"""
        DROP EXTENSION pg_contraction;
        CREATE FUNCTION array_fill(bigint, int[], int[]) RETURNS bigint[] {PLANTED};
        CREATE EXTENSION pg_contraction VERSION '0.2.1'""")
    assert outsiders(db) == [("function public.array_fill(bigint,integer[],integer[])",)]
    db.execute("ALTER EXTENSION pg_contraction UPDATE")
    assert outsiders(db) == []
    use_everything(db)


@pytest.mark.parametrize("version", releases.COMMITS)
def test_each_release_updates_past_the_scripts_that_can_be_misled(db, version):
    path = db.value(
        "SELECT path FROM pg_extension_update_paths('pg_contraction'), pg_extension"
        " WHERE extname = 'pg_contraction' AND (source, target) = (%s, extversion)",
        version,
    )
    assert not {"0.2.0", "0.2.1"} & set(path.split("--")[1:])
