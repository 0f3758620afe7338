"""The caller's edges, loaded into the engine, with the names to give results back under."""

import sys
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy

from pg_contraction.engine.graph import Graph
from pg_contraction.engine.runtime import Job, Progress, usable_cpus, usable_memory
from pg_contraction.engine.stored import Streets
from pg_contraction.errors import InputError, warn
from pg_contraction.inputs import osmnx, tables
from pg_contraction.inputs.columns import (
    Renaming,
    as_list,
    as_numbers,
    find,
    has_names,
    is_null,
    own_names,
    require_name,
    without_fractions,
)
from pg_contraction.inputs.graphs import GraphEdges
from pg_contraction.inputs.labels import Ids, Labels
from pg_contraction.inputs.reading_options import NO_COLUMNS_IN_GRAPHS, ReadingOptions
from pg_contraction.inputs.tables import InputTable
from pg_contraction.shared.edge_columns import ID, SOURCE, TARGET

Attributes = dict[Hashable, Any]


def new_job(max_memory: int | None, threads: int | None, progress: Progress | None) -> Job:
    for name, value in (("max_memory", max_memory), ("threads", threads)):
        if value is not None and (not isinstance(value, int) or value < 1):
            raise InputError(f"Invalid value for {name}: {value!r}", hint="Use a positive integer.")
    cpus = usable_cpus()
    return Job(max_memory or usable_memory(), min(threads or cpus, cpus), progress)


def is_graph(edges: object) -> bool:
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(edges, networkx.Graph)


class Network:
    """Loads the caller's edges into the engine's graph.

    `extras` has the values, row by row, of the other columns or attributes that were wanted. Those
    that are `optional` may be missing, which gives None.
    """

    def __init__(
        self,
        edges: object,
        directed: bool | None,
        weight: str | None,
        job: Job,
        columns: Renaming = None,
        wanted: Sequence[Hashable] = (),
        is_customizable: bool = False,
        optional: Sequence[Hashable] = (),
    ) -> None:
        require_name("weight", weight)
        self.nodes, self.edge_names = Labels(), Labels()
        self.weight = str(weight or "weight")
        self.extras: dict[Hashable, list[Any]] = {name: [] for name in [*wanted, *optional]}
        self._optional = optional
        self._id_batches: list[Ids] = []
        self.reading_options = ReadingOptions(weight, own_names(columns) or None)
        self.source = GraphEdges(edges) if is_graph(edges) else None
        if directed is None:
            directed = self.source is None or self.source.graph.is_directed()
        self.graph = Graph(job, directed, is_customizable)
        job.begin("reading edges", 0)
        self._table = None
        if self.source:
            self._add_graph(self.source)
            return
        self._table = tables.as_table(edges)
        for table in [self._table] if self._table else tables.batches_of_rows(edges):
            self.reading_options = self.reading_options.for_table(table)._replace(
                has_triples=table.are_triples
            )
            self._add(table, self.reading_options)
            for name, values in self.extras.items():
                column = find(table, name, name in optional)
                values += [None] * len(self._ids) if column is None else as_list(name, column)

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
        renamed = (self.reading_options.columns or {}).values()
        taken.update(map(str, [*renamed, *getattr(self._table.index, "names", ())]))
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

    def name_in_row(self, row: int) -> str:
        for ids in self._id_batches:
            if row < len(ids):
                return f"edge {self.edge_names.name(ids[row : row + 1]).tolist()[0]!r}"
            row -= len(ids)
        raise InputError("There are more lines than edges")

    def streets(self) -> Streets | None:
        """Returns the columns that say which edges pair, if the edges are OSMnx's."""
        if self.source:
            return osmnx.streets_of_graph(self.source)
        return osmnx.streets_of_frame(self._table) if self._table else None

    def _add_graph(self, source: GraphEdges) -> None:
        if self.reading_options.columns:
            warn(NO_COLUMNS_IN_GRAPHS)
        self.reading_options = ReadingOptions(
            self.reading_options.weight, is_symmetric=self.is_symmetric
        )
        self._add(source.table(self.reading_options.weight), ReadingOptions())
        self.nodes, self.edge_names = source.nodes, Labels(source.names)
        for name in self.extras:
            self.extras[name] = source.values(name)
            if name not in self._optional and source.names and not source.has(name):
                raise InputError(
                    f"Column '{name}' not Found", "42703", "No edge has that attribute."
                )

    def _add(self, table: InputTable, reading_options: ReadingOptions) -> None:
        before = self.graph.row_count
        ends = {
            field: without_fractions(reading_options.column(table, field))
            for field in (SOURCE, TARGET)
        }
        if before == 0 and any(map(has_names, ends.values())):
            self.nodes = Labels([])
        self._ends = [
            as_numbers(field, values, before, self.nodes) for field, values in ends.items()
        ]
        self._ids = self._edge_ids(table, reading_options, len(self._ends[0]))
        self._id_batches.append(self._ids)
        costs, reverse_costs = reading_options.costs(table, len(self._ids), before)
        backward = None if reverse_costs is None else reverse_costs.data
        self.graph.add(self._ids.data, self._ends[0].data, self._ends[1].data, costs.data, backward)

    def _edge_ids(self, table: InputTable, reading_options: ReadingOptions, count: int) -> Ids:
        """Returns the ids of a table's edges.

        Without a column, an edge goes by its pandas index, or else by its row number from 0.
        """
        before, values = self.graph.row_count, reading_options.column(table, ID, may_lack=True)
        if values is None and table.index is None:
            return numpy.arange(before, before + count)
        if values is None and table.index.dtype.kind not in "iu":
            return self.edge_names.add(list(table.index))
        return as_numbers(ID, table.index if values is None else values, before, self.edge_names)
