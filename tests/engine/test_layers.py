"""The rules that keep the engine's packages apart."""

import importlib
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
        "rows": "Change Edge HierarchyChange Step",
    }
    for module, names in homes.items():
        for name in names.split():
            assert name in pg_contraction.__all__
            assert getattr(importlib.import_module(f"pg_contraction.{module}"), name) is getattr(
                pg_contraction, name
            )
