"""Dead end and linear contraction from Python."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from pg_contraction import rows
from pg_contraction.engine.change_rows import ContractionRows
from pg_contraction.engine.cycle import Options, run_cycles
from pg_contraction.engine.edge_rows import EdgeRows
from pg_contraction.engine.link_graph import LinkGraph
from pg_contraction.errors import InputError
from pg_contraction.labels import Labels
from pg_contraction.network import Network, Progress, new_job


class Contraction:
    """What `contract` returns. Iterating over it gives the rows of `pgr_contraction`."""

    def __init__(self, network: Network, options: Options) -> None:
        self._network = network
        self._linked = run_cycles(LinkGraph(network.graph), options)

    def __iter__(self) -> Iterator[rows.Change]:
        changes = rows.changes(ContractionRows(self._linked), self._network.nodes)
        return map(rows.Change._make, changes)

    def edges(self) -> Iterator[rows.Edge]:
        """The graph that remains: the rows of `pgr_contractedEdges`."""
        return rows.edges(EdgeRows(self._linked), self._network.nodes, self._network.edge_names)

    def to_networkx(self) -> Any:
        """The graph that remains. Nodes and shortcuts that hold any have `contracted_vertices`."""
        from pg_contraction.networkx_adapter import to_graph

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
    options = Options(methods, cycles, b"", b"", contract_sources)
    network = Network(edges, directed, weight, new_job(max_memory, 1, progress))
    options.forbidden = network.nodes.ids(forbidden, "forbidden")
    if network.original is not None and not network.original.is_directed():
        named: list[Any] = list(forbidden_edges)
        forbidden_edges = named + [(name[1], name[0], *name[2:]) for name in named]
    options.forbidden_edges = network.edge_names.ids(forbidden_edges, "forbidden_edges")
    return Contraction(network, options)
