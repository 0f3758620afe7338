"""Graph contraction and contraction hierarchies."""

from typing import TYPE_CHECKING

from pg_contraction.errors import DamagedError, Error, InputError, LimitError

if TYPE_CHECKING:
    from pg_contraction.contraction import Contraction, contract
    from pg_contraction.hierarchy import Hierarchy, contraction_hierarchy, load
    from pg_contraction.linking import link
    from pg_contraction.merging import Merge, merge
    from pg_contraction.results import Table
    from pg_contraction.roads import RoadEdge, Roads, Turn, read_osm
    from pg_contraction.rows import (
        Alternative,
        Change,
        Edge,
        EquilibriumLoad,
        Flaw,
        HierarchyChange,
        LinkedEdge,
        Load,
        MatchedFix,
        MergedEdge,
        Nearest,
        PathStep,
        Reached,
        ReachedEdge,
        RouteLeg,
        Snapped,
        Step,
        ViaStep,
    )

__version__ = "0.5.0"
__all__ = [
    "Alternative",
    "Change",
    "Contraction",
    "DamagedError",
    "Edge",
    "EquilibriumLoad",
    "Error",
    "Flaw",
    "Hierarchy",
    "HierarchyChange",
    "InputError",
    "LimitError",
    "LinkedEdge",
    "Load",
    "MatchedFix",
    "Merge",
    "MergedEdge",
    "Nearest",
    "PathStep",
    "Reached",
    "ReachedEdge",
    "RoadEdge",
    "Roads",
    "RouteLeg",
    "Snapped",
    "Step",
    "Table",
    "Turn",
    "ViaStep",
    "contract",
    "contraction_hierarchy",
    "link",
    "load",
    "merge",
    "read_osm",
]


def __getattr__(name: str) -> object:
    """Imports the API on first use. A server imports this package too, and needs none of it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from pg_contraction import contraction, hierarchy, linking, merging, results, roads, rows

    modules = rows, results, contraction, hierarchy, merging, linking, roads
    globals()[name] = next(vars(module)[name] for module in modules if name in vars(module))
    return globals()[name]
