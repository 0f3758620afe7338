"""The rules that keep the packages apart."""

import ast
import importlib
import pickle
import re

import pytest

import pg_contraction
from tools.throwaway import ROOT

ENGINE = ROOT / "src/pg_contraction/engine"
ADAPTER = ROOT / "plpython/pg_contraction_server"
ENGINE_LAYERS = "runtime graph contraction hierarchy customizable turns geometry linking stored searches routing flaws loads alternatives matching"
ADAPTER_LAYERS = "postgres reading storage session following functions"
# From the bottom. Each may use itself and those before it.
LAYERS = [
    "pg_contraction.errors",
    "pg_contraction.rows",
    "pg_contraction.shared",
    *(f"pg_contraction.engine.{name}" for name in ENGINE_LAYERS.split()),
    *(f"pg_contraction_server.{name}" for name in ADAPTER_LAYERS.split()),
]


def imported_names(text):
    """The full name of all that a module or a .pxd file imports, in any form."""
    text = re.sub(r"cython\.cimports\.", "", text)
    for module, names in re.findall(r"(?m)^ *from ([\w.]+) c?import (\([^)]*\)|.*)", text):
        for name in re.sub(r"#.*| as \w+|[()]", "", names).replace(",", " ").split():
            yield f"{module}.{name}"
    yield from re.findall(r"(?m)^ *c?import ([\w.]+)", text)


def layer_of(name):
    return next(
        (rank for rank, layer in enumerate(LAYERS) if f"{name}.".startswith(f"{layer}.")), None
    )


def sources(folder):
    return [file for file in folder.rglob("*") if file.suffix in (".py", ".pxd", ".pyi")]


def module_of(file):
    return ".".join(file.relative_to(ROOT).with_suffix("").parts[1:])


def test_every_form_of_import_is_seen():
    text = "from a import b as c, d\n    import e.f\nfrom cython.cimports.g import (\n h,\n)\nfrom i cimport j"
    assert sorted(imported_names(text)) == ["a.b", "a.d", "e.f", "g.h", "i.j"]


@pytest.mark.parametrize("rank", range(len(LAYERS)), ids=LAYERS)
def test_a_package_uses_only_those_before_it(rank):
    files = [
        file
        for file in sources(ENGINE.parent) + sources(ADAPTER)
        if layer_of(module_of(file)) == rank
    ]
    assert files
    for file in files:
        for name in imported_names(file.read_text()):
            if name.startswith("pg_contraction") and name != "pg_contraction.__version__":
                assert layer_of(name) is not None, (file, name)
                assert layer_of(name) <= rank, (file, name)


def test_every_module_of_the_engine_and_the_adapter_is_in_a_layer():
    outside = {
        file.name
        for file in sources(ENGINE) + sources(ADAPTER)
        if layer_of(module_of(file)) is None
    }
    assert outside == {"__init__.py", "loader.py"}


def test_callers_use_only_the_front_doors():
    callers = [
        file for file in sources(ENGINE.parent) + sources(ADAPTER) if ENGINE not in file.parents
    ]
    used = {
        tuple(name.split(".")[2:])
        for file in callers
        for name in imported_names(file.read_text())
        if name.startswith("pg_contraction.engine.")
    }
    assert len(used) > 30
    for package, *inner in used:
        door = importlib.import_module(f"pg_contraction.engine.{package}")
        assert inner in ([], *([name] for name in door.__all__)), (package, inner)


def test_each_sql_file_calls_the_module_of_its_own_name():
    called = {
        (file.stem, module)
        for file in (ROOT / "sql/functions").glob("*.sql")
        for module in re.findall(r'\.call\(\s*"([\w.]+)"', file.read_text())
    }
    assert called == {
        (file.stem, f"functions.{file.stem}") for file in ADAPTER.glob("functions/[a-z]*.py")
    }


def test_what_sql_and_the_adapter_must_both_know_agrees():
    def constant(module, name):
        (value,) = (
            node.value
            for node in ast.parse((ADAPTER / module).read_text()).body
            if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == name
        )
        return ast.literal_eval(value)

    def found(file, pattern):
        return set(re.findall(pattern, (ROOT / "sql" / file).read_text()))

    settings = found("postgres/own_plans.sql", r"SET (\w+) = (\w+)")
    assert settings == set(constant("postgres/planning.py", "OWN").items())
    limits = found("following/triggers.sql", r"(?:AS r LIMIT|cardinality\(ids\) <) (\d\d+)")
    assert limits == {str(2 * constant("following/catching_up.py", "MOST_IDS"))}
    prefixes = found("following/events.sql", r"'([^']*)' \|\| cause")
    prefixes |= found("following/followers.sql", r"description, '\^([^(]*)\(")
    assert prefixes == {constant("following/followers.py", "STALE")}


def test_released_names_stay_in_their_modules():
    homes = {
        "contraction": "Contraction contract",
        "errors": "DamagedError Error InputError LimitError",
        "hierarchy": "Hierarchy contraction_hierarchy load",
        "merging": "Merge merge",
        "results": "Table",
        "rows": "Change Edge HierarchyChange MergedEdge Nearest PathStep Reached Step ViaStep",
    }
    for module, names in homes.items():
        for name in names.split():
            assert name in pg_contraction.__all__
            assert getattr(importlib.import_module(f"pg_contraction.{module}"), name) is getattr(
                pg_contraction, name
            )


def test_the_root_holds_only_public_modules():
    homes = {getattr(pg_contraction, name).__module__ for name in pg_contraction.__all__}
    modules = {f"pg_contraction.{file.stem}" for file in ENGINE.parent.glob("[a-z]*.py")}
    assert modules == homes


def test_a_released_pickle_opens():
    hierarchy, table, steps, changes = pickle.loads(
        (ROOT / "tests/data/objects-0.2.1.pickle").read_bytes()
    )
    assert (list(table), steps) == (list(hierarchy.reach("mill")), hierarchy.path("mill", "inn"))
    assert hierarchy.with_costs({("mill", "ford", 0): 1}).cost("mill", "inn") == 3
    assert [change.id for change in changes] == ["inn"]
