"""Dead end and linear contraction from Python."""

from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy

from pg_contraction.engine.contraction import Contractor, Cycle
from pg_contraction.engine.runtime import Progress
from pg_contraction.errors import InputError, warn
from pg_contraction.inputs.columns import Renaming
from pg_contraction.inputs.labels import Labels
from pg_contraction.inputs.network import Network, new_job
from pg_contraction.inputs.reading_options import DEFAULT_WEIGHT
from pg_contraction.inputs.side_tables import find_edges
from pg_contraction.outputs.batches import edge_batches, named_changes
from pg_contraction.results import RowIterator
from pg_contraction.rows import Change, Edge
from pg_contraction.shared.notices import counted

if TYPE_CHECKING:
    import pandas


class Contraction:
    """The result of `contract`. Iterating over it gives the rows of `pgr_contraction`."""

    def __init__(self, network: Network, contractor: Contractor) -> None:
        self._network = network
        self._contractor = contractor

    def __iter__(self) -> Iterator[Change]:
        return iter(self.changes())

    def __repr__(self) -> str:
        return f"<Contraction of {self._network}: {self._contractor.removed_count:,} contracted>"

    def changes(self) -> RowIterator[Change]:
        """Returns the rows of `pgr_contraction`."""
        return RowIterator(
            Change, lambda: named_changes(self._contractor.change_rows(), self._network.nodes)
        )

    def edges(self) -> RowIterator[Edge]:
        """Returns the graph that remains: the rows of `pgr_contractedEdges`."""
        names = self._network.nodes, self._network.edge_names
        return RowIterator(Edge, lambda: edge_batches(self._contractor.edge_rows(), *names))

    def to_pandas(self) -> "pandas.DataFrame":
        """Returns the changes. `edges().to_pandas()` gives the graph that remains."""
        return self.changes().to_pandas()

    def to_networkx(self, sums: Iterable[Hashable] = ()) -> Any:
        """Returns the graph that remains.

        Nodes and shortcuts that hold any have `contracted_vertices`. A shortcut adds up `length`,
        `travel_time` and the attributes in `sums`.
        """
        from pg_contraction.outputs.graphs import to_graph

        changes = list(self)
        removed = {vertex for change in changes for vertex in change.contracted_vertices}
        graph = to_graph(self._network, self._contractor.edge_rows(), removed, sums)
        for change in changes:
            if change.type == "v":
                graph.add_node(change.id, contracted_vertices=change.contracted_vertices)
        return graph


def contract(
    edges: object,
    directed: bool | None = None,
    methods: Iterable[int] = (1, 2),
    cycles: int = 1,
    forbidden: Iterable[Hashable] = (),
    forbidden_edges: Iterable[Hashable] = (),
    *,
    weight: str | None = DEFAULT_WEIGHT,
    columns: Renaming = None,
    contract_sources: bool = True,
    max_memory: int | None = None,
    progress: Progress | None = None,
) -> Contraction:
    """Contracts dead ends (method 1) and linear vertices (method 2), as `pgr_contraction` does.

    `edges` is rows, columns, a data frame or a networkx graph. `weight` names the column or the
    attribute that holds the costs, and `columns` gives your names for the others. `directed`
    defaults to true, or to a graph's own kind. `max_memory` is in bytes, and
    `progress(phase, fraction)` is called often.
    """
    if not isinstance(cycles, int):
        raise InputError(f"cycles must be an integer, not {cycles!r}", "42804")
    methods = list(methods) if isinstance(methods, Iterable) else [methods]
    Labels().ids(methods if cycles > 0 else [], "methods")  # refuses what is no integer
    cycle = Cycle(methods, cycles, contract_sources, "contraction_hierarchy")
    network = Network(edges, directed, weight, new_job(max_memory, 1, progress), columns)
    kept, unknown_names, _ = find_edges(forbidden_edges, network.edge_names, network.is_symmetric)
    if unknown_names and network.edge_names.names:
        warn(
            f"forbidden_edges has {counted(len(unknown_names), 'name')} of no edge, such as"
            f" {next(iter(unknown_names.values()))!r}. An edge is named like"
            f" {network.edge_names.names[0]!r}."
        )
    contractor = Contractor(network.graph)
    contractor.run(
        cycle,
        network.nodes.ids(forbidden, "forbidden"),
        numpy.delete(kept, list(unknown_names)).data,
    )
    return Contraction(network, contractor)
