"""Reads changed costs, from anything that could have built the hierarchy and from shorter forms."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy

from pg_contraction.engine.stored import NewCosts, StoredHierarchy
from pg_contraction.errors import InputError, warn
from pg_contraction.inputs import tables
from pg_contraction.inputs.columns import Renaming, as_list, as_numbers, find, own_names
from pg_contraction.inputs.graphs import GraphEdges
from pg_contraction.inputs.labels import Ids, Labels
from pg_contraction.inputs.notice_receiver import PythonReceiver
from pg_contraction.inputs.reading_options import (
    DEFAULT_WEIGHT,
    NO_COLUMNS_IN_GRAPHS,
    ReadingOptions,
)
from pg_contraction.inputs.side_tables import as_side_table, find_edges
from pg_contraction.inputs.tables import InputTable, Values
from pg_contraction.shared.edge_columns import COST, ID, REVERSE_COST, SOURCE, TARGET
from pg_contraction.shared.notices import counted


class ChangeReader:
    """Reads the changes of an update, in any of their forms.

    `weight` and `columns` default to those with which the hierarchy was built.
    """

    def __init__(
        self,
        stored: StoredHierarchy,
        nodes: Labels,
        edges: Labels,
        reading_options: ReadingOptions,
        weight: str | None,
        columns: Renaming,
    ) -> None:
        self.stored, self.nodes, self.edges, self.reading_options = (
            stored,
            nodes,
            edges,
            reading_options,
        )
        self.weight, self.columns = weight, own_names(columns)

    def read(self, changes: Any, costs: Values, reverse_costs: Values) -> NewCosts:
        if costs is not None:
            return self._from_lists(changes, costs, reverse_costs)
        if reverse_costs is not None:
            warn("reverse_costs has no effect without costs.")
        if hasattr(type(changes), "is_multigraph"):
            return self._from_graph(GraphEdges(changes))
        if hasattr(type(changes), "to_frame") and hasattr(type(changes), "index"):  # a Series
            return self._from_lists(list(changes.index), changes, None)
        if isinstance(changes, Mapping) and all(isinstance(c, Real) for c in changes.values()):
            return self._from_lists(list(changes), list(changes.values()), None)
        return self._from_table(self._as_table(changes))

    def _from_lists(self, names: Values, costs: Values, reverse_costs: Values) -> NewCosts:
        if self.weight is not DEFAULT_WEIGHT or self.columns:
            warn("weight and columns have no effect where the costs themselves are given.")
        backward = None if reverse_costs is None else as_numbers(REVERSE_COST, reverse_costs, 0)
        return self._new_costs(self._ids(names), as_numbers(COST, costs, 0), backward)

    def _from_graph(self, graph: GraphEdges) -> NewCosts:
        if self.columns:
            warn(NO_COLUMNS_IN_GRAPHS)
        weight = self.weight
        if weight is DEFAULT_WEIGHT:
            has_own = graph.has(self.reading_options.weight) or not graph.has(weight)
            weight = self.reading_options.weight if has_own else weight
        ids = self._ids(graph.names)
        if lacking := numpy.setdiff1d(self._section("edge_ids", "int64"), ids).tolist():
            first = PythonReceiver(self.nodes, self.edges).name_of(lacking[0])
            warn(
                f"The graph lacks {counted(len(lacking), 'edge')} of the hierarchy, such as"
                f" {first}. Their costs stay as they are: a cost of -1 would close them."
            )
        return self._new_costs(ids, as_numbers(COST, graph.costs(weight), 0), None)

    def _from_table(self, table: InputTable) -> NewCosts:
        """Reads the changes from a table.

        A remembered name holds only if the table has such a column.
        """
        names = {
            ours: theirs
            for ours, theirs in (self.reading_options.columns or {}).items()
            if find(table, theirs) is not None
        }
        weight = self.weight
        if weight is DEFAULT_WEIGHT:
            wanted = [self.reading_options.weight or "cost", names.get("cost", "cost")]
            has_own, has_cost = (find(table, name) is not None for name in wanted)
            if has_own != (self.reading_options.weight is None) or not has_cost:
                weight = self.reading_options.weight
        reading_options = ReadingOptions(weight, names | self.columns).for_table(table)
        given = reading_options.column(table, ID, may_lack=True)
        ids = (
            self._ids(given)
            if given is not None
            else self._ids_without_column(table, reading_options)
        )
        return self._new_costs(ids, *reading_options.costs(table, len(ids), 0))

    def _as_table(self, changes: Any) -> InputTable:
        """Returns rows as a table.

        Rows are (id, cost) or (id, cost, reverse_cost), unless they are whole edges.
        """
        is_array = tables.is_matrix(changes)
        table = None if is_array else tables.as_table(changes)
        if table is not None:
            return table
        if isinstance(changes, Iterable) and not isinstance(changes, str | bytes):
            changes = numpy.asarray(changes).tolist() if is_array else list(changes)
            width = len(changes[0]) if changes and isinstance(changes[0], tuple | list) else 0
            if width > 3 or (width == 3 and self.reading_options.has_triples):
                whole = tables.of_rows(changes)
                if width > 3 or self._has_all_ends(whole):
                    return whole
        return as_side_table(changes, (ID, COST, REVERSE_COST))

    def _ids_without_column(self, table: InputTable, reading_options: ReadingOptions) -> Ids:
        """Returns the ids of a table that has no column for them.

        As at the build, an edge goes by its pandas index, or else by its row number from 0.
        """
        if table.index is not None and table.index.dtype.kind not in "iu":
            return self._ids(list(table.index))
        if find(table, (reading_options.columns or {}).get("source", "source")) is None:
            if table.index is None or type(table.index).__name__ == "RangeIndex":
                find(table, "id", is_optional=False, wanted="id, cost, reverse_cost")
            return self._ids(table.index)
        count = len(reading_options.column(table, SOURCE))
        ids = self._ids(numpy.arange(count) if table.index is None else table.index)
        if len(wrong := self._with_other_ends(ids, table, reading_options)):
            raise InputError(
                f"Row {wrong[0] + 1} does not have the ends of edge {ids[wrong[0]]}",
                detail="Without a column id, an edge goes by its pandas index, or else its place.",
                hint="Give the rows as they were at the build, or add a column id.",
            )
        return ids

    def _has_all_ends(self, table: InputTable) -> bool:
        ids = self._section("edge_ids", "int64")
        try:
            count = len(table.column("source"))
            return count == len(ids) and not len(
                self._with_other_ends(ids, table, ReadingOptions())
            )
        except InputError:
            return False  # what would be the target is a cost, and no vertex

    def _with_other_ends(self, ids: Ids, table: InputTable, reading_options: ReadingOptions) -> Ids:
        """Returns the indices of the rows that cannot be the edges `ids`."""
        edge_ids = self._section("edge_ids", "int64")
        if not len(edge_ids):
            return numpy.arange(len(ids))
        edges = numpy.searchsorted(edge_ids, ids).clip(max=len(edge_ids) - 1)
        ends = self._section("ids", "int64")[
            self._section("edge_ends", "int32").reshape(-1, 2)[edges]
        ]
        given = [
            self.nodes.find_all(
                as_list(field.name, reading_options.column(table, field)), field.name
            )[0]
            for field in (SOURCE, TARGET)
        ]
        return numpy.flatnonzero((ends != numpy.column_stack(given)).any(axis=1))

    def _ids(self, names: Values) -> Ids:
        ids, unknown_names, _ = find_edges(
            names, self.edges, bool(self.reading_options.is_symmetric)
        )
        for name in unknown_names.values():
            raise InputError(f"Edge {name!r} is not in the hierarchy")
        return ids

    def _new_costs(self, ids: Ids, costs: Values, reverse_costs: Values) -> NewCosts:
        if reverse_costs is None and self.reading_options.is_symmetric:
            reverse_costs = costs
        return NewCosts(ids.data, costs.data, None if reverse_costs is None else reverse_costs.data)

    def _section(self, name: str, kind: str) -> Any:
        return numpy.frombuffer(self.stored.sections[name], kind)
