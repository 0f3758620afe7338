"""Living beside the other PL/Python code of a connection."""

import pytest

from support.calls import COST, CREATE, SMALL


def python(db, code):
    """Returns the last notice."""
    db.execute(f"DO LANGUAGE plpython3u $$\n{code}\n$$")
    return db.notices[-1] if db.notices else None


def use_the_extension(db):
    db.execute(f"SELECT pgr_chDrop('h', true); {CREATE}")
    assert (db.value(COST), db.value(SMALL)) == (5, 7)
    error = db.failure(
        "SELECT * FROM pgr_contraction('SELECT 1 id, 1 source, 2 target, ''NaN''::real AS cost')"
    )
    assert error.message_primary == "Unexpected NaN in column cost"


def test_the_interpreter_is_left_as_it_was(db):
    state = "[sys.path[:], sys.meta_path[:], dict(GD), builtins.__import__, codecs.lookup_error('strict')]"
    python(db, f"import builtins, codecs, sys; sys.before = {state}, dict(sys.modules)")
    use_the_extension(db)
    added = python(
        db,
        f"""import builtins, codecs, sys
assert {state} == sys.before[0]
assert sys.before[1].items() <= sys.modules.items()
assert all(type(sys.modules[name]) is type(sys) for name in sys.modules.keys() & sys.stdlib_module_names)
assert not any("pg_contraction" in folder for folder in sys.path_importer_cache)
names = sys.modules.keys() - sys.before[1].keys()
plpy.notice(*(n for n in names if n.partition(".")[0] not in sys.stdlib_module_names and "cython" not in n))""",
    )
    assert added == f"pg_contraction {db.value('SELECT _pgc_engine()')}"


def test_clearing_gd_changes_nothing(db):
    for _ in range(2):
        use_the_extension(db)
        python(db, "GD.clear()")


@pytest.mark.parametrize(("encoding", "is_swapped"), [("UTF8", False), ("LATIN1", True)])
def test_the_codec_handler_is_swapped_only_where_needed(encoding, is_swapped, database_in):
    other = database_in(encoding)
    other.execute("""CREATE FUNCTION handler() RETURNS int LANGUAGE plpython3u AS
        'import codecs; plpy.notice(codecs.lookup_error("strict").__name__)'""")
    other.execute("SELECT pgr_contraction('SELECT *, handler() FROM edges LIMIT 1')")
    assert (other.notices != ["strict_errors"]) == is_swapped


def test_a_first_route_loads_nothing_that_builds_reads_or_follows(db):
    db.execute(CREATE)
    with db.another() as fresh:
        assert len(fresh.rows("SELECT * FROM pgr_chDijkstra('h', 1, 17)")) == 6
        version = fresh.value("SELECT _pgc_engine()")
        loaded = python(
            fresh,
            f"import sys; plpy.notice(list(sys.modules['pg_contraction {version}']._modules))",
        )
    assert "searches.upward_search" in loaded
    unwanted = (
        "hierarchy.builder",
        "stored.creation",
        "stored.updater",
        "nested_dissection",
        "pipeline",
        "geometry.snapper",
        "reading.reader",
        "following",
    )
    assert [name for name in unwanted if name in loaded] == []


@pytest.mark.parametrize("switch", ["enable", "disable"])
def test_the_garbage_collector_stays_as_it_was(db, switch):
    python(db, f"import gc; gc.{switch}()")
    use_the_extension(db)
    assert python(db, "import gc; plpy.notice(gc.isenabled())") == str(switch == "enable")
