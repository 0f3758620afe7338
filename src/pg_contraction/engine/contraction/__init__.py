"""Dead end and linear contraction, the cycle that runs them, merging without loss, and the rows."""

from pg_contraction.engine.contraction.chains import Chains
from pg_contraction.engine.contraction.change_rows import ContractionRows
from pg_contraction.engine.contraction.cycle import Cycle
from pg_contraction.engine.contraction.edge_rows import ContractedEdgeRows
from pg_contraction.engine.contraction.link_graph import Linker, LinkGraph
from pg_contraction.engine.contraction.merged_rows import MergedRows
from pg_contraction.engine.graph import Follower, Graph
from pg_contraction.engine.runtime import Rows, Values

__all__ = ["Contractor", "Cycle", "Merger"]


class Contractor:
    """Contracts one graph. Passing `follower` to `Graph.add` links the edges as they arrive."""

    def __init__(self, graph: Graph) -> None:
        self._linked = LinkGraph(graph)
        self.follower: Follower = Linker(self._linked)

    def run(self, cycle: Cycle, forbidden: Values = b"", forbidden_edges: Values = b"") -> None:
        self._linked.complete(forbidden, forbidden_edges)
        cycle.run(self._linked)

    @property
    def removed_count(self) -> int:
        return self._linked.removed_count

    def change_rows(self) -> Rows:
        """Returns rows of `Change`."""
        return ContractionRows(self._linked)

    def edge_rows(self) -> Rows:
        """Returns rows of `Edge`."""
        return ContractedEdgeRows(self._linked)


class Merger:
    """Merges a graph's chains. `kinds` has an int64 for each row, and unequal ones stay apart."""

    def __init__(self, graph: Graph, forbidden: Values, kinds: Values | None) -> None:
        self._chains = Chains(graph, forbidden, kinds)
        self.chain_count: int = self._chains.starts.count

    def edge_rows(self) -> Rows:
        """Returns rows of `MergedEdge`."""
        return MergedRows(self._chains)
