"""The rules that keep the engine's packages apart."""

import importlib
import pickle
import re

import pg_contraction
from tools.throwaway import ROOT

ENGINE = ROOT / "src/pg_contraction/engine"
LAYERS = [
    "runtime",
    "graph",
    "contraction",
    "hierarchy",
    "customizable",
    "turns",
    "geometry",
    "linking",
    "stored",
    "routing",
]


def engine_imports(file):
    return re.findall(r"pg_contraction\.engine\.([\w.]+) c?import", file.read_text())


def test_a_package_uses_only_those_before_it():
    files = [
        file
        for file in ENGINE.rglob("*.p[xy]*")
        if file.suffix != ".pyc" and file != ENGINE / "__init__.py"
    ]
    assert len(files) > 50
    for file in files:
        own = LAYERS.index(file.relative_to(ENGINE).parts[0].split(".")[0])
        assert all(LAYERS.index(name.split(".")[0]) <= own for name in engine_imports(file)), file


def test_callers_use_only_the_front_doors():
    callers = [file for folder in ("src", "plpython") for file in (ROOT / folder).rglob("*.py")]
    used = {name for file in callers if ENGINE not in file.parents for name in engine_imports(file)}
    assert set() < used <= set(LAYERS)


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
