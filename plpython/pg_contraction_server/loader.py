"""Imports this version's packages without showing them to the rest of the interpreter.

All PL/Python code of a connection shares one interpreter, and a user's function may import its own
pg_contraction, of any version. So our modules stand in `sys.modules` only while one of our own
import statements runs. `_pgc_engine` loads this file by its path, and every SQL function enters
through `call`.
"""

import builtins
import gc
import os
import sys
from importlib.machinery import (
    EXTENSION_SUFFIXES,
    ExtensionFileLoader,
    FileFinder,
    ModuleSpec,
    SourceFileLoader,
)
from types import ModuleType
from typing import Any

FOLDER = os.path.dirname(os.path.dirname(__file__))
PACKAGES = ("pg_contraction", "pg_contraction_server")

_modules: dict[str, ModuleType] = {}


class _PrivateLoader(SourceFileLoader):
    """Sends a module's import statements, also those inside its functions, to `_import`."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = _BUILTINS
        super().exec_module(module)


class _Finder:
    def __init__(self) -> None:
        self.folders: dict[str, FileFinder] = {}

    def find_spec(self, name: str, path: Any, target: object = None) -> ModuleSpec | None:
        if not _is_ours(name):
            return None
        folder = path[0] if path else FOLDER
        if folder not in self.folders:
            loaders = (ExtensionFileLoader, EXTENSION_SUFFIXES), (_PrivateLoader, [".py"])
            self.folders[folder] = FileFinder(folder, *loaders)
        spec = self.folders[folder].find_spec(name)
        if spec is None:  # the next finder might offer somebody else's copy
            raise ModuleNotFoundError(f"No module named {name!r} in {FOLDER}", name=name)
        return spec


def _is_ours(name: str) -> bool:
    return name.partition(".")[0] in PACKAGES


def _exchange(incoming: dict[str, ModuleType]) -> dict[str, ModuleType]:
    """Puts `incoming` under our names in `sys.modules`, and returns what stood there."""
    outgoing = {name: sys.modules.pop(name) for name in list(sys.modules) if _is_ours(name)}
    sys.modules.update(incoming)
    return outgoing


def _import(name: str, *arguments: Any) -> ModuleType:
    # An import inside a function runs at every call, and the exchange takes as long as a route.
    wanted = arguments[2] if len(arguments) > 2 else None
    known = _modules.get(name)
    if wanted and known and all(hasattr(known, one) for one in wanted):
        return known
    if not _is_ours(name) or _FINDER in sys.meta_path:
        return builtins.__import__(name, *arguments)
    others = _exchange(_modules)
    sys.meta_path.insert(0, _FINDER)
    collects = gc.isenabled()
    gc.disable()  # modules make much that it would visit, and no garbage
    try:
        return builtins.__import__(name, *arguments)
    finally:
        if collects:
            gc.enable()
        sys.meta_path.remove(_FINDER)
        _modules.update(_exchange(others))


_FINDER = _Finder()
_BUILTINS = vars(builtins) | {"__import__": _import}


def load(name: str) -> ModuleType:
    if name not in _modules:
        _import(name)
    return _modules[name]


def call(module: str, function: str, *arguments: object) -> Any:
    """Calls a function of the adapter. A connection imports only the modules that it uses."""
    work = getattr(load(f"pg_contraction_server.{module}"), function)(*arguments)
    return load("pg_contraction_server.postgres.replies").Replies(work)
