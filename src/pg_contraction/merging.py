"""Merging without loss from Python."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy

from pg_contraction.engine.contraction import Merger
from pg_contraction.engine.runtime import Progress
from pg_contraction.inputs.columns import Renaming, is_null, require_name
from pg_contraction.inputs.network import Network, new_job
from pg_contraction.inputs.reading_options import DEFAULT_WEIGHT
from pg_contraction.outputs.batches import batches_of, edge_batches
from pg_contraction.results import RowIterator
from pg_contraction.rows import MergedEdge

if TYPE_CHECKING:
    import pandas


class Merge:
    """The result of `merge`. Iterating over it gives the rows of `pgr_mergedEdges`."""

    def __init__(self, network: Network, merger: Merger) -> None:
        self._network = network
        self._merger = merger

    def __iter__(self) -> Iterator[MergedEdge]:
        return iter(self.edges())

    def __repr__(self) -> str:
        return f"<Merge of {self._network}: {self._merger.chain_count:,} chains>"

    def edges(self) -> RowIterator[MergedEdge]:
        names = self._network.nodes, self._network.edge_names
        return RowIterator(MergedEdge, lambda: edge_batches(self._merger.edge_rows(), *names))

    def to_pandas(self) -> "pandas.DataFrame":
        return self.edges().to_pandas()

    def to_networkx(self, sums: Iterable[Hashable] = ()) -> Any:
        """Returns the merged edges as a multigraph.

        A merged edge adds up `length`, `travel_time` and those in `sums`.
        """
        from pg_contraction.outputs.graphs import to_graph

        removed = set()
        for batch in batches_of(self._merger.edge_rows()):
            ends = numpy.concatenate([batch["source"], batch["target"]])
            inner = numpy.setdiff1d(batch["path_vertices"].values, ends)
            removed.update(self._network.nodes.name(inner).tolist())
        return to_graph(self._network, self._merger.edge_rows(), removed, sums, is_merged=True)


def merge(
    edges: object,
    directed: bool | None = None,
    forbidden: Iterable[Hashable] = (),
    keep_apart: Iterable[Hashable] = (),
    weight: str | None = DEFAULT_WEIGHT,
    *,
    columns: Renaming = None,
    max_memory: int | None = None,
    progress: Progress | None = None,
) -> Merge:
    """Makes one edge of each chain between two junctions, as `pgr_mergedEdges` does.

    Edges that differ in a column or an attribute named in `keep_apart` are not joined. The other
    arguments are those of `contract`.
    """
    apart = [keep_apart] if isinstance(keep_apart, str) else list(keep_apart)
    for name in apart:
        require_name("keep_apart", name)
    network = Network(edges, directed, weight, new_job(max_memory, 1, progress), columns, apart)
    kinds = None
    if apart:
        numbers: dict[Hashable, int] = defaultdict(count().__next__)
        values = zip(*(map(_comparable, column) for column in network.extras.values()), strict=True)
        kinds = numpy.fromiter(map(numbers.__getitem__, values), numpy.int64).data
    return Merge(network, Merger(network.graph, network.nodes.ids(forbidden, "forbidden"), kinds))


def _comparable(value: Any) -> Hashable:
    """Returns something hashable that is equal for equal values.

    All that is missing is one value.
    """
    if type(value) is str:
        return value
    if isinstance(value, list | tuple | numpy.ndarray):
        return tuple(map(_comparable, value))
    if isinstance(value, Mapping):
        return frozenset((key, _comparable(item)) for key, item in value.items())
    return frozenset(value) if isinstance(value, set) else None if is_null(value) else value
