"""The caller's edges, loaded into the engine, with the names to give results back under."""

import sys
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy
from numpy.typing import NDArray

from pg_contraction.engine.graph import Graph
from pg_contraction.engine.runtime import Job, Progress, usable_cpus, usable_memory
from pg_contraction.errors import InputError, warn
from pg_contraction.inputs import tables
from pg_contraction.inputs.columns import (
    Renaming,
    as_list,
    as_numbers,
    find,
    has_names,
    is_null,
    own_names,
)
from pg_contraction.inputs.graphs import GraphEdges
from pg_contraction.inputs.labels import Ids, Labels
from pg_contraction.inputs.tables import Table
from pg_contraction.shared.edge_columns import COST, ID, REVERSE_COST, SOURCE, TARGET, Field

Attributes = dict[Hashable, Any]


class _Unspoken(str):
    """A default that can be told from the same word given on purpose."""


DEFAULT_WEIGHT: str = _Unspoken("weight")


def new_job(max_memory: int | None, threads: int | None, progress: Progress | None) -> Job:
    for name, value in (("max_memory", max_memory), ("threads", threads)):
        if value is not None and (not isinstance(value, int) or value < 1):
            raise InputError(f"Invalid value for {name}: {value!r}", hint="Use a positive integer.")
    cpus = usable_cpus()
    return Job(max_memory or usable_memory(), min(threads or cpus, cpus), progress)


class Network:
    """`extras` has the values, row by row, of the other columns or attributes that were wanted."""

    def __init__(
        self,
        edges: object,
        directed: bool | None,
        weight: str | None,
        job: Job,
        columns: Renaming = None,
        wanted: Sequence[Hashable] = (),
        keeps_closed: bool = False,
    ) -> None:
        self.nodes, self.edge_names = Labels(), Labels()
        self.weight = str(weight or "weight")
        self.extras: dict[Hashable, list[Any]] = {name: [] for name in wanted}
        self._names = own_names(columns)
        networkx = sys.modules.get("networkx")
        self.source = GraphEdges(edges) if networkx and isinstance(edges, networkx.Graph) else None
        if directed is None:
            directed = self.source is None or self.source.graph.is_directed()
        self.graph = Graph(job, directed, keeps_closed)
        job.begin("reading edges", 0)
        self._table = None
        if self.source:
            self._add_graph(self.source, weight)
            return
        self._table = tables.as_table(edges)
        for table in [self._table] if self._table else tables.batches_of_rows(edges):
            self._add(table, weight)
            for name, values in self.extras.items():
                values += as_list(name, find(table, name, is_optional=False))

    def __str__(self) -> str:
        kind = "directed" if self.graph.directed else "undirected"
        return f"{self.graph.vertex_count:,} vertices and {self.graph.edge_count:,} {kind} edges"

    @property
    def is_symmetric(self) -> bool:
        """Whether an edge goes by either order of its ends, as in an undirected graph."""
        return self.source is not None and not self.source.graph.is_directed()

    @cached_property
    def edge_data(self) -> Mapping[int, tuple[Hashable, Hashable, Attributes]]:
        """Each edge's ends and attributes by its id. Rows, and ids that repeat, keep none."""
        if self.source:
            pairs = enumerate(zip(self.source.names, self.source.attributes, strict=True), 1)
            return {number: (name[0], name[1], data) for number, (name, data) in pairs}
        if self._table is None:
            return {}
        ids, ends, taken = self._ids, self._ends, {"id", "source", "target", "cost", "reverse_cost"}
        taken.update(map(str, [*self._names.values(), *getattr(self._table.index, "names", ())]))
        names = [name for name in self._table.names if str(name).lower() not in taken]
        columns = [as_list(name, self._table.column(name)) for name in names]
        sources, targets = (self.nodes.name(end).tolist() for end in ends)
        data = {
            number: (
                source,
                target,
                {k: v for k, v in zip(names, row, strict=True) if not is_null(v)},
            )
            for number, source, target, *row in zip(
                ids.tolist(), sources, targets, *columns, strict=True
            )
        }
        return data if len(data) == len(ids) else {}

    def _add_graph(self, source: GraphEdges, weight: str | None) -> None:
        self._names = {}
        self._add(source.table(weight), DEFAULT_WEIGHT)
        self.nodes, self.edge_names = source.nodes, Labels(source.names)
        for name in self.extras:
            self.extras[name] = source.values(name)
            if source.names and not any(name in data for data in source.attributes):
                raise InputError(
                    f"Column '{name}' not Found", "42703", "No edge has that attribute."
                )

    def _add(self, table: Table, weight: str | None) -> None:
        before = self.graph.row_count
        if (
            list(getattr(table.index, "names", ()))[:2] == ["u", "v"]
            and find(table, "source") is None
        ):
            self._names = {"source": "u", "target": "v", **self._names}  # as OSMnx has them
        ends = {field: self._column(table, field) for field in (SOURCE, TARGET)}
        if before == 0 and any(map(has_names, ends.values())):
            self.nodes = Labels([])
        self._ends = [
            as_numbers(field, values, before, self.nodes) for field, values in ends.items()
        ]
        self._ids = self._edge_ids(table, len(self._ends[0]))
        costs, reverse_costs = self._costs(table, weight, len(self._ids))
        backward = None if reverse_costs is None else reverse_costs.data
        self.graph.add(self._ids.data, self._ends[0].data, self._ends[1].data, costs.data, backward)

    def _column(self, table: Table, field: Field, may_lack: bool = False) -> tables.Values:
        is_optional = may_lack and field.name not in self._names
        return find(table, self._names.get(field.name, field.name), is_optional)

    def _edge_ids(self, table: Table, count: int) -> Ids:
        """Without a column, an edge goes by its pandas index, or else by its place from 0."""
        before, values = self.graph.row_count, self._column(table, ID, may_lack=True)
        if values is None and table.index is None:
            return numpy.arange(before, before + count)
        if values is None and table.index.dtype.kind not in "iu":
            return self.edge_names.add(list(table.index))
        return as_numbers(ID, table.index if values is None else values, before, self.edge_names)

    def _costs(
        self, table: Table, weight: str | None, count: int
    ) -> tuple[NDArray[Any], NDArray[Any] | None]:
        def numbers(field: Field, values: tables.Values) -> NDArray[Any]:
            return as_numbers(field, values, self.graph.row_count)

        costs = self._column(table, COST, may_lack=True)
        reverse_costs = self._column(table, REVERSE_COST, may_lack=True)
        is_asked_for = weight is not None and weight is not DEFAULT_WEIGHT
        weights: tables.Values
        if weight is None and costs is None:
            weights = numpy.ones(count)
        else:
            weights = find(table, weight) if is_asked_for or costs is None else None
        if weights is None or weight == self._names.get("cost", "cost"):
            costs = numbers(COST, self._column(table, COST))
            if weights is None and is_asked_for and self.graph.row_count == 0:
                warn(f"The edges have no column {weight!r}, so their column 'cost' is used.")
            return costs, None if reverse_costs is None else numbers(REVERSE_COST, reverse_costs)
        weights = numbers(Field(self.weight, "float8"), weights)
        if (backward := find(table, f"reverse_{weight}")) is not None:
            return weights, numbers(Field(f"reverse_{weight}", "float8"), backward)

        # The columns cost and reverse_cost are in another unit, but still say which ways are open.
        def where_open(field: Field, values: tables.Values) -> NDArray[Any]:
            signs = numbers(field, values)
            if len(signs) != len(weights):
                raise InputError("The columns of the edges differ in length")
            return numpy.where(signs < 0, -1.0, weights)

        forward = weights if costs is None else where_open(COST, costs)
        return forward, None if reverse_costs is None else where_open(REVERSE_COST, reverse_costs)
