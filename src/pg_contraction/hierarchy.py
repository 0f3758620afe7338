"""Contraction hierarchies from Python: building, changing costs, saving and loading."""

import math
import os
import threading
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from pg_contraction.engine import hierarchy as builder
from pg_contraction.engine.runtime import Job, Progress, zeroed_bytes
from pg_contraction.engine.stored import (
    CHANGING,
    HEADER_SIZE,
    Header,
    Options,
    StoredHierarchy,
    checked,
    create,
    new_updater,
)
from pg_contraction.engine.turns import check_u_turn_cost
from pg_contraction.errors import Error, InputError
from pg_contraction.inputs import labels
from pg_contraction.inputs.columns import Renaming, as_numbers
from pg_contraction.inputs.labels import Labels
from pg_contraction.inputs.network import DEFAULT_WEIGHT, Network, new_job
from pg_contraction.inputs.side_tables import read_changes, read_restrictions
from pg_contraction.inputs.tables import Values
from pg_contraction.outputs.batches import named_changes
from pg_contraction.queries import Queries
from pg_contraction.results import RowIterator
from pg_contraction.rows import HierarchyChange
from pg_contraction.shared.edge_columns import Field

if TYPE_CHECKING:
    import pandas


class _Built(NamedTuple):
    network: Network
    overlay: builder.Overlay


class Hierarchy(Queries):
    """What `contraction_hierarchy` and `load` return. Threads may query it at the same time."""

    def __init__(
        self,
        stored: StoredHierarchy | None,
        built: _Built | None,
        names: tuple[Labels, Labels],
        max_memory: int,
        threads: int,
    ) -> None:
        """What is built is packed for its first query, unless `stored` is given."""
        super().__init__(*names, max_memory, threads)
        self._packed = stored
        self._built = built
        self._packing = threading.Lock()

    def __repr__(self) -> str:
        if self._packed is None:
            return f"<Hierarchy of {self._require_built().network}>"
        stored = self._packed
        kind = "directed" if stored.directed else "undirected"
        options = {
            "customizable": stored.is_customizable,
            "with turn rules": stored.has_turns,
            "with a measure": stored.has_measure,
        }
        extras = "".join(f", {option}" for option, is_set in options.items() if is_set)
        return (
            f"<Hierarchy of {stored.vertices:,} vertices and {stored.edges:,} {kind} edges{extras}>"
        )

    @staticmethod
    def load(
        path: str | os.PathLike[str], *, max_memory: int | None = None, threads: int | None = None
    ) -> "Hierarchy":
        """Reads what `save` wrote, and checks all of it."""
        job = new_job(max_memory, threads, None)
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            Header(file.read(HEADER_SIZE)).check_size(size)
            content = zeroed_bytes(job, size)
            file.seek(0)
            file.readinto(content)
        stored = checked(content, job)
        names = labels.decode(bytes(stored.sections["labels"]))
        return Hierarchy(stored, None, names, job.max_memory, job.threads)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the stored format. An older file stays whole until the new one is."""
        names = memoryview(labels.encode(self._nodes, self._edge_names))
        stored, job = self._stored.replacing({"labels": names}), Job()
        draft = f"{os.fspath(path)}.{os.urandom(4).hex()}.part"
        try:
            with open(draft, "xb") as file:
                file.write(stored.header(job))
                file.writelines(stored.body(job))
            os.replace(draft, path)
        finally:
            if os.path.exists(draft):
                os.unlink(draft)

    def __reduce__(self) -> tuple[object, ...]:
        """Like a saved one, it arrives without its rows and its graph."""
        content = b"".join([self._stored.header(Job()), *self._stored.body(Job())])
        return _unpickle, (
            content,
            (self._nodes, self._edge_names),
            self._max_memory,
            self._threads,
        )

    def __copy__(self) -> "Hierarchy":
        """It shares all that never changes."""
        stored, job = self._packed, self._job()
        if stored is not None and stored.is_customizable:
            own = set(CHANGING) & set(stored.sections)
            stored = stored.replacing({name: _copied(stored.sections[name], job) for name in own})
        return Hierarchy(
            stored, self._built, (self._nodes, self._edge_names), self._max_memory, self._threads
        )

    def __deepcopy__(self, _: object) -> "Hierarchy":
        return self.__copy__()

    def update(
        self,
        changes: object,
        costs: Values = None,
        reverse_costs: Values = None,
        *,
        weight: str = "weight",
    ) -> int:
        """Changes some edges' costs in place, and counts them. No query may run meanwhile.

        `changes` is a mapping from edge ids to costs; a table or rows of id, cost and perhaps
        reverse_cost; a list of ids beside `costs`; or a networkx graph with the attribute `weight`.
        """
        if not self._stored.is_customizable:
            raise Error(
                "The hierarchy is not customizable",
                "55000",
                hint="Build it with customizable=True.",
            )
        updater, job = new_updater(self._stored), self._job()
        columns = read_changes(
            changes, costs, reverse_costs, weight, self._edge_names, self._is_symmetric
        )
        wanted = updater.find(*columns, job)
        undo = updater.current(wanted.edges, job)
        try:
            updater.apply(wanted, job)
        except BaseException:
            updater.customize_all([undo], Job())
            raise
        return wanted.edge_count

    def with_costs(
        self,
        changes: object,
        costs: Values = None,
        reverse_costs: Values = None,
        *,
        weight: str = "weight",
    ) -> "Hierarchy":
        """A second hierarchy on the same order, with the costs that `update` would give."""
        other = self.__copy__()
        other.update(changes, costs, reverse_costs, weight=weight)
        return other

    def __iter__(self) -> Iterator[HierarchyChange]:
        return iter(self.changes())

    def changes(self) -> RowIterator[HierarchyChange]:
        """The rows of `pgr_contractionHierarchies`."""
        overlay = self._require_built().overlay
        return RowIterator(
            HierarchyChange, lambda: named_changes(builder.change_rows(overlay), self._nodes)
        )

    def to_pandas(self) -> "pandas.DataFrame":
        return self.changes().to_pandas()

    def to_networkx(self, sums: Iterable[Hashable] = ()) -> Any:
        """The input and the shortcuts. Contracted nodes have `vertex_order` and `metric`."""
        from pg_contraction.outputs.graphs import to_graph

        network, overlay = self._require_built()
        graph = to_graph(network, builder.edge_rows(overlay), (), sums)
        for row in self:
            if row.type == "v":
                graph.add_node(row.id, vertex_order=row.vertex_order, metric=row.metric)
        return graph

    @property
    def _is_symmetric(self) -> bool:
        """Whether its edges are those of an undirected networkx graph, or could be."""
        return not self._stored.directed and isinstance((self._edge_names.names or [0])[0], tuple)

    def _require_built(self) -> _Built:
        if self._built is None:
            raise Error(
                "A loaded hierarchy routes, but has no rows and no graph",
                "55000",
                "Nor has one that was unpickled, is customizable or has turn rules.",
            )
        return self._built

    @property
    def _stored(self) -> StoredHierarchy:
        with self._packing:
            if self._packed is None:
                self._packed = _pack(self._require_built().overlay, Options())
            return self._packed


load = Hierarchy.load


def _pack(overlay: builder.Overlay, options: Options) -> StoredHierarchy:
    # Searches only climb, so they need an order for the forbidden vertices as well.
    return create(overlay.graph, options, overlay=None if overlay.has_core else overlay)


def _copied(content: bytes | memoryview, job: Job) -> memoryview:
    copy = zeroed_bytes(job, len(content))
    copy[:] = content
    return copy


def _unpickle(
    content: bytes, names: tuple[Labels, Labels], max_memory: int, threads: int
) -> Hierarchy:
    job = new_job(max_memory, threads, None)
    return Hierarchy(checked(_copied(content, job), job), None, names, max_memory, job.threads)


def contraction_hierarchy(
    edges: object,
    directed: bool | None = None,
    forbidden: Iterable[Hashable] = (),
    *,
    weight: str | None = DEFAULT_WEIGHT,
    columns: Renaming = None,
    measure: str | None = None,
    customizable: bool = False,
    restrictions: object = None,
    u_turn_cost: float = math.inf,
    threads: int | None = None,
    max_memory: int | None = None,
    progress: Progress | None = None,
) -> Hierarchy:
    """Builds a hierarchy, as `pgr_contractionHierarchies` and `pgr_chCreate` do.

    `measure` names a second column or attribute to sum along routes. `restrictions` is a table or
    rows of path and cost. `threads` defaults to all usable CPUs. The others are as for `contract`.
    """
    check_u_turn_cost(u_turn_cost)
    job = new_job(max_memory, threads, progress)
    network = Network(
        edges, directed, weight, job, columns, [measure] if measure else [], customizable
    )
    options = Options()
    if measure:
        options = Options(as_numbers(Field(measure, "float8"), network.extras.pop(measure), 0).data)
    if restrictions is not None:
        rules = read_restrictions(
            restrictions, u_turn_cost, network.edge_names, network.is_symmetric
        )
        options = options._replace(rules=rules)
    core = network.nodes.ids(forbidden, "forbidden")
    built, stored = None, None
    if customizable or restrictions is not None:
        if len(core) > 0:
            raise InputError("forbidden goes with neither customizable nor restrictions")
        stored = create(network.graph, options)
    else:
        built = _Built(network, builder.build(network.graph, core))
        stored = _pack(built.overlay, options) if measure else None
    return Hierarchy(
        stored, built, (network.nodes, network.edge_names), job.max_memory, job.threads
    )
