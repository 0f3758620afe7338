"""Building a contraction hierarchy: node priorities, witness searches, rounds, and its rows."""

from pg_contraction.engine.graph import Graph
from pg_contraction.engine.hierarchy import builder
from pg_contraction.engine.hierarchy.hierarchy_rows import HierarchyRows
from pg_contraction.engine.hierarchy.overlay import Overlay
from pg_contraction.engine.hierarchy.shortcut_paths import ShortcutPaths
from pg_contraction.engine.runtime import Rows, Values

__all__ = ["Overlay", "build", "change_rows", "edge_rows"]

# A smaller graph takes no time, so even its chains get their witness searches.
FEWEST_PEELED_EDGES = 2000


def build(
    graph: Graph, forbidden: Values = b"", old_order: tuple[Values, Values] | None = None
) -> Overlay:
    """Contracts all vertices that are not forbidden.

    `old_order` holds vertex ids (int64) and their positions (int32) in an earlier hierarchy.
    """
    peels = graph.edge_count >= FEWEST_PEELED_EDGES
    overlay: Overlay = builder.build(graph, forbidden, old_order, peels)
    return overlay


def change_rows(overlay: Overlay) -> Rows:
    """Returns rows of `HierarchyChange`."""
    return HierarchyRows(overlay)


def edge_rows(overlay: Overlay) -> Rows:
    """Returns rows of `Edge`."""
    return ShortcutPaths(overlay)
