"""Dead end and linear contraction: the methods, the cycle that runs them, and their rows."""

from pg_contraction.engine.contraction.change_rows import ContractionRows
from pg_contraction.engine.contraction.cycle import Cycle
from pg_contraction.engine.contraction.edge_rows import EdgeRows
from pg_contraction.engine.contraction.link_graph import Linker, LinkGraph
from pg_contraction.engine.graph import Follower, Graph
from pg_contraction.engine.runtime import Rows, Values

__all__ = ["Contractor", "Cycle"]


class Contractor:
    """Contracts one graph. Passing `follower` to `Graph.add` links the edges as they arrive."""

    def __init__(self, graph: Graph) -> None:
        self._linked = LinkGraph(graph)
        self.follower: Follower = Linker(self._linked)

    def run(self, cycle: Cycle, forbidden: Values = b"", forbidden_edges: Values = b"") -> None:
        self._linked.complete(forbidden, forbidden_edges)
        cycle.run(self._linked)

    def change_rows(self) -> Rows:
        """is_edge, id, contracted_vertices, source, target, cost"""
        return ContractionRows(self._linked)

    def edge_rows(self) -> Rows:
        """id, source, target, cost, reverse_cost, is_new, contracted_vertices, path_edges"""
        return EdgeRows(self._linked)
