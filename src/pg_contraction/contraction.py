"""Dead end and linear contraction from Python."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from pg_contraction import rows
from pg_contraction.engine.contraction import Contractor, Cycle
from pg_contraction.engine.runtime import Progress
from pg_contraction.errors import InputError
from pg_contraction.inputs.labels import Labels
from pg_contraction.inputs.network import Network, new_job


class Contraction:
    """What `contract` returns. Iterating over it gives the rows of `pgr_contraction`."""

    def __init__(self, network: Network, contractor: Contractor) -> None:
        self._network = network
        self._contractor = contractor

    def __iter__(self) -> Iterator[rows.Change]:
        changes = rows.changes(self._contractor.change_rows(), self._network.nodes)
        return map(rows.Change._make, changes)

    def edges(self) -> Iterator[rows.Edge]:
        """The graph that remains: the rows of `pgr_contractedEdges`."""
        return rows.edges(
            self._contractor.edge_rows(), self._network.nodes, self._network.edge_names
        )

    def to_networkx(self) -> Any:
        """The graph that remains. Nodes and shortcuts that hold any have `contracted_vertices`."""
        from pg_contraction.networkx_output import to_graph

        changes = list(self)
        removed = {vertex for change in changes for vertex in change.contracted_vertices}
        graph = to_graph(self._network, self.edges(), removed)
        for change in changes:
            if change.type == "v":
                graph.add_node(change.id, contracted_vertices=change.contracted_vertices)
        return graph


def contract(
    edges: Any,
    directed: bool | None = None,
    methods: Iterable[int] = (1, 2),
    cycles: int = 1,
    forbidden: Iterable[Hashable] = (),
    forbidden_edges: Iterable[Hashable] = (),
    *,
    weight: str | None = "weight",
    contract_sources: bool = True,
    max_memory: int | None = None,
    progress: Progress | None = None,
) -> Contraction:
    """Contracts dead ends (method 1) and linear vertices (method 2), as `pgr_contraction` does.

    `edges` is an iterable of tuples `(id, source, target, cost[, reverse_cost])` or of mappings
    with those keys; or columns of those names (a mapping, a data frame, a structured array); or a
    networkx graph, whose costs are the attribute `weight`. `directed` defaults to true, or to the
    graph's own kind. `max_memory` is in bytes. `progress(phase, fraction)` is called often.
    """
    if not isinstance(cycles, int):
        raise InputError(f"cycles must be an integer, not {cycles!r}", "42804")
    methods = list(methods) if isinstance(methods, Iterable) else [methods]
    Labels().ids(methods, "methods")  # refuses what is no integer
    cycle = Cycle(methods, cycles, contract_sources)
    network = Network(edges, directed, weight, new_job(max_memory, 1, progress))
    contractor = Contractor(network.graph)
    contractor.run(
        cycle, network.nodes.ids(forbidden, "forbidden"), network.edge_ids(forbidden_edges)
    )
    return Contraction(network, contractor)
