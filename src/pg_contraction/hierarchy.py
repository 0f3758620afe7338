"""Contraction hierarchies from Python: building, routing, saving and loading."""

import math
import os
import threading
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy

from pg_contraction import rows
from pg_contraction.engine.hierarchy import Overlay, build, change_rows, edge_rows
from pg_contraction.engine.routing import Pairs, Router
from pg_contraction.engine.runtime import Job, Progress, zeroed_bytes
from pg_contraction.engine.stored import (
    HEADER_SIZE,
    StoredHierarchy,
    check_size,
    checked,
    pack,
)
from pg_contraction.errors import Error
from pg_contraction.inputs import labels
from pg_contraction.inputs.columns import Renaming
from pg_contraction.inputs.labels import Labels
from pg_contraction.inputs.network import DEFAULT_WEIGHT, Network, new_job
from pg_contraction.results import RowIterator, batches_of, named_changes, plain_rows


class _Built(NamedTuple):
    network: Network
    overlay: Overlay


class Hierarchy:
    """What `contraction_hierarchy` and `load` return. Threads may query it at the same time.

    As in SQL, an unknown vertex, an unreachable end and start = end have no route.
    """

    def __init__(
        self, source: "_Built | StoredHierarchy", names: tuple[Labels, Labels], max_memory: int
    ) -> None:
        self._source = source
        self._nodes, self._edge_names = names
        self._max_memory = max_memory
        self._per_thread = threading.local()

    @staticmethod
    def load(path: str | os.PathLike[str], *, max_memory: int | None = None) -> "Hierarchy":
        """Reads what `save` wrote, and checks all of it."""
        job = new_job(max_memory, 1, None)
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            check_size(file.read(HEADER_SIZE), size)
            content = zeroed_bytes(job, size)
            file.seek(0)
            file.readinto(content)
        stored = checked(content, job)
        return Hierarchy(stored, labels.decode(bytes(stored.sections["labels"])), job.max_memory)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the stored format. An older file stays whole until the new one is."""
        stored, job = self._stored, Job()
        names = memoryview(labels.encode(self._nodes, self._edge_names))
        stored = StoredHierarchy(
            stored.directed, stored.edges, stored.shortcuts, stored.sections | {"labels": names}
        )
        draft = f"{os.fspath(path)}.{os.urandom(4).hex()}.part"
        try:
            with open(draft, "xb") as file:
                file.write(stored.header(job))
                file.writelines(stored.body(job))
            os.replace(draft, path)
        finally:
            if os.path.exists(draft):
                os.unlink(draft)

    def path(self, start: Hashable, end: Hashable) -> list[rows.Step]:
        """The steps of a shortest path along input edges; none if there is no route."""
        steps: list[rows.Step] = []
        for *_, nodes, edges, costs, totals in batches_of(
            self._router.path_rows(self._pairs([start], [end]))
        ):
            steps += map(
                rows.Step._make, plain_rows([[self._nodes.name(nodes), edges, costs, totals]])
            )
        names = self._edge_names.name(
            numpy.array([step.edge for step in steps[:-1]], "int64")
        ).tolist()
        return [step._replace(edge=name) for step, name in zip(steps, [*names, -1], strict=False)]

    def cost(self, start: Hashable, end: Hashable) -> float | None:
        """The cost of a shortest path; None if there is no route."""
        ids = self._nodes.ids([start, end], "vertices")
        total = self._router.cost(ids[0], ids[1], Job()) if len(ids) == 2 else math.inf
        return total if total < math.inf else None

    def matrix(
        self, starts: Iterable[Hashable], ends: Iterable[Hashable] | None = None
    ) -> dict[tuple[Hashable, Hashable], float]:
        """The cost for each (start, end) that has a route. `ends` defaults to `starts`."""
        name = self._nodes.name
        found = batches_of(self._router.cost_rows(self._pairs(starts, ends)))
        named = ([name(starts), name(ends), totals] for starts, ends, totals in found)
        return {(start, end): total for start, end, total in plain_rows(named)}

    def __iter__(self) -> Iterator[rows.HierarchyChange]:
        return iter(self.changes())

    def changes(self) -> RowIterator[rows.HierarchyChange]:
        """The rows of `pgr_contractionHierarchies`."""
        overlay = self._built.overlay
        return RowIterator(
            rows.HierarchyChange, lambda: named_changes(change_rows(overlay), self._nodes)
        )

    def to_pandas(self) -> Any:
        return self.changes().to_pandas()

    def to_networkx(self, sums: Iterable[Hashable] = ()) -> Any:
        """The input and the shortcuts. Contracted nodes have `vertex_order` and `metric`."""
        from pg_contraction.networkx_output import to_graph

        graph = to_graph(self._built.network, edge_rows(self._built.overlay), (), sums)
        for row in self:
            if row.type == "v":
                graph.add_node(row.id, vertex_order=row.vertex_order, metric=row.metric)
        return graph

    @property
    def _built(self) -> _Built:
        if not isinstance(self._source, _Built):
            raise Error(
                "A loaded hierarchy routes, but does not hold the edges it was built from", "55000"
            )
        return self._source

    @cached_property
    def _stored(self) -> StoredHierarchy:
        if isinstance(self._source, StoredHierarchy):
            return self._source
        # Searches only climb, so they need an order for the forbidden vertices as well.
        overlay = self._source.overlay
        return pack(build(overlay.graph) if overlay.has_core else overlay)

    @property
    def _router(self) -> Router:
        if not hasattr(self._per_thread, "router"):
            self._per_thread.router = Router(self._stored)
        router: Router = self._per_thread.router
        return router

    def _pairs(self, starts: Iterable[Hashable], ends: Iterable[Hashable] | None) -> Pairs:
        start_ids = self._nodes.ids(starts, "starts")
        end_ids = start_ids if ends is None else self._nodes.ids(ends, "ends")
        return Pairs(Job(self._max_memory), start_ids, end_ids)


load = Hierarchy.load


def contraction_hierarchy(
    edges: Any,
    directed: bool | None = None,
    forbidden: Iterable[Hashable] = (),
    *,
    weight: str | None = DEFAULT_WEIGHT,
    columns: Renaming = None,
    threads: int | None = None,
    max_memory: int | None = None,
    progress: Progress | None = None,
) -> Hierarchy:
    """Builds a hierarchy, as `pgr_contractionHierarchies` does.

    `threads` defaults to all usable CPUs. The other arguments are those of `contract`.
    """
    job = new_job(max_memory, threads, progress)
    network = Network(edges, directed, weight, job, columns)
    overlay = build(network.graph, network.nodes.ids(forbidden, "forbidden"))
    return Hierarchy(_Built(network, overlay), (network.nodes, network.edge_names), job.max_memory)
