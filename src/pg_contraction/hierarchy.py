"""Contraction hierarchies from Python: building, routing, saving and loading."""

import os
import threading
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import Any

from pg_contraction import labels, rows
from pg_contraction.engine.builder import build
from pg_contraction.engine.climber import Climber
from pg_contraction.engine.edge_rows import EdgeRows
from pg_contraction.engine.hierarchy_rows import HierarchyRows
from pg_contraction.engine.image import HEADER, Image, stored_size
from pg_contraction.engine.index import Index
from pg_contraction.engine.job import Job
from pg_contraction.engine.link_graph import LinkGraph
from pg_contraction.engine.memory import zeroed_bytes
from pg_contraction.engine.packer import pack
from pg_contraction.engine.pairs import Pairs
from pg_contraction.engine.route_rows import CostRows, PathRows
from pg_contraction.engine.validation import checked_image
from pg_contraction.errors import DamagedError, Error
from pg_contraction.labels import Labels
from pg_contraction.network import Network, Progress, new_job


class Hierarchy:
    """What `contraction_hierarchy` and `load` return. Threads may query it at the same time.

    As in SQL, an unknown vertex, an unreachable end and start = end have no route.
    """

    def __init__(self, nodes: Labels, edge_names: Labels, max_memory: int) -> None:
        self._nodes = nodes
        self._edge_names = edge_names
        self._max_memory = max_memory
        self._network: Network | None = None
        self._overlay: Any = None
        self._per_thread = threading.local()

    @staticmethod
    def load(path: str | os.PathLike[str], *, max_memory: int | None = None) -> "Hierarchy":
        """Reads what `save` wrote, and checks all of it."""
        job = new_job(max_memory, 1, None)
        with open(path, "rb") as file:
            size, announced = os.fstat(file.fileno()).st_size, stored_size(file.read(HEADER.size))
            if size != announced:
                raise DamagedError(f"it has {size} bytes where its header says {announced}")
            stored = zeroed_bytes(job, size)
            file.seek(0)
            file.readinto(stored)
        image = checked_image(stored, job)
        hierarchy = Hierarchy(*labels.decode(bytes(image.sections["labels"])), job.max_memory)
        hierarchy._index = Index(image)
        return hierarchy

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the stored format. An older file stays whole until the new one is."""
        image, job = self._index.image, Job()
        names = memoryview(labels.encode(self._nodes, self._edge_names))
        image = Image(
            image.directed, image.edges, image.shortcuts, image.sections | {"labels": names}
        )
        draft = f"{os.fspath(path)}.{os.urandom(4).hex()}.part"
        try:
            with open(draft, "xb") as file:
                file.write(image.header(job))
                file.writelines(image.body(job))
            os.replace(draft, path)
        finally:
            if os.path.exists(draft):
                os.unlink(draft)

    def path(self, start: Hashable, end: Hashable) -> list[rows.Step]:
        """The steps of a shortest path along input edges; none if there is no route."""
        found = list(self._query(PathRows, [start], [end]))
        return [
            rows.Step(
                self._nodes.one(node),
                self._edge_names.one(edge) if seq < len(found) else -1,
                cost,
                total,
            )
            for seq, _, _, _, node, edge, cost, total in found
        ]

    def cost(self, start: Hashable, end: Hashable) -> float | None:
        """The cost of a shortest path; None if there is no route."""
        return next((total for _, _, total in self._query(CostRows, [start], [end])), None)

    def matrix(
        self, starts: Iterable[Hashable], ends: Iterable[Hashable] | None = None
    ) -> dict[tuple[Hashable, Hashable], float]:
        """The cost for each (start, end) that has a route. `ends` defaults to `starts`."""
        one = self._nodes.one
        found = self._query(CostRows, starts, ends)
        return {(one(start), one(end)): total for start, end, total in found}

    def __iter__(self) -> Iterator[rows.HierarchyChange]:
        """The rows of `pgr_contractionHierarchies`."""
        nodes = self._source().nodes
        changes = rows.changes(HierarchyRows(self._overlay), nodes)
        return map(rows.HierarchyChange._make, changes)

    def to_networkx(self) -> Any:
        """The input and the shortcuts. Contracted nodes have `vertex_order` and `metric`."""
        from pg_contraction.networkx_adapter import to_graph

        network, changes = self._source(), list(self)
        linked = LinkGraph(network.graph)
        linked.complete(b"", b"")
        untouched = EdgeRows(linked)
        shortcuts = (
            rows.Edge(
                row.id, row.source, row.target, row.cost, -1, True, row.contracted_vertices, []
            )
            for row in changes
            if row.type == "e"
        )
        edges = chain(rows.edges(untouched, network.nodes, network.edge_names), shortcuts)
        graph = to_graph(network, edges, set())
        for row in changes:
            if row.type == "v":
                graph.add_node(row.id, vertex_order=row.vertex_order, metric=row.metric)
        return graph

    def _source(self) -> Network:
        if self._network is None:
            raise Error(
                "A loaded hierarchy routes, but does not hold the edges it was built from", "55000"
            )
        return self._network

    @cached_property
    def _index(self) -> Index:
        graph = self._source().graph
        # Searches only climb, so they need an order for the forbidden vertices as well.
        has_core = self._overlay.ranked_count < graph.vertex_count
        return Index(pack(build(graph, b"") if has_core else self._overlay))

    def _query(self, kind: Any, starts: Any, ends: Any) -> Iterator[tuple[Any, ...]]:
        if not hasattr(self._per_thread, "climber"):
            self._per_thread.climber = Climber(self._index)
        start_ids = self._nodes.ids(starts, "starts")
        end_ids = start_ids if ends is None else self._nodes.ids(ends, "ends")
        pairs = Pairs(Job(self._max_memory), start_ids, end_ids)
        return rows.plain_rows(kind(self._per_thread.climber, pairs))


load = Hierarchy.load


def contraction_hierarchy(
    edges: Any,
    directed: bool | None = None,
    forbidden: Iterable[Hashable] = (),
    *,
    weight: str | None = "weight",
    threads: int | None = None,
    max_memory: int | None = None,
    progress: Progress | None = None,
) -> Hierarchy:
    """Builds a hierarchy, as `pgr_contractionHierarchies` does.

    `threads` defaults to all usable CPUs. The other arguments are those of `contract`.
    """
    job = new_job(max_memory, threads, progress)
    network = Network(edges, directed, weight, job)
    hierarchy = Hierarchy(network.nodes, network.edge_names, job.max_memory)
    hierarchy._network = network
    hierarchy._overlay = build(network.graph, network.nodes.ids(forbidden, "forbidden"))
    return hierarchy
