"""Reads a networkx graph as a table."""

from collections.abc import Hashable
from numbers import Integral, Real
from typing import Any

import numpy

from pg_contraction.errors import InputError, warn
from pg_contraction.inputs.garbage import collector_paused
from pg_contraction.inputs.labels import ID_RANGE, Ids, Labels
from pg_contraction.inputs.tables import InputTable


class GraphEdges:
    """The edges of a networkx graph.

    An edge's name is (u, v) or (u, v, key), and its id is its number from 1.
    """

    @collector_paused()
    def __init__(self, graph: Any) -> None:
        are_ids = all(
            (type(node) is int or (isinstance(node, Integral) and not isinstance(node, bool)))
            and int(node) in ID_RANGE
            for node in graph
        )
        self.graph = graph
        self.nodes = Labels(None if are_ids else list(graph))
        found = (
            graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
        )
        edges = [edge for edge in found]  # noqa: C416 (list would first count them, in a loop)
        self.names: list[Any] = [edge[:-1] for edge in edges]
        self.attributes: list[dict[Hashable, Any]] = [edge[-1] for edge in edges]

    def values(self, attribute: Hashable) -> list[Any]:
        return [data.get(attribute) for data in self.attributes]

    def has(self, attribute: Hashable) -> bool:
        return any(attribute in data for data in self.attributes)

    def table(self, weight: str | None) -> InputTable:
        columns: dict[Hashable, Any] = {
            "id": numpy.arange(1, len(self.names) + 1),
            "source": self._node_ids([name[0] for name in self.names]),
            "target": self._node_ids([name[1] for name in self.names]),
            "cost": self.costs(weight),
        }
        if not self.graph.is_directed():
            columns["reverse_cost"] = columns["cost"]
        return InputTable(list(columns), columns.__getitem__)

    def _node_ids(self, ends: list[Any]) -> Ids:
        """Returns the ids of the edges' ends.

        To networkx 1 and 1.0 are one node, so an edge may have a float for an integer.
        """
        if self.nodes.names is None:
            return numpy.fromiter(map(int, ends), numpy.int64, len(ends))
        return self.nodes.find_all(ends, "nodes")[0]

    def costs(self, weight: str | None) -> Any:
        costs = self.values(weight)
        missing = [name for name, cost in zip(self.names, costs, strict=True) if cost is None]
        if len(missing) == len(costs) and weight in (None, "weight"):
            if weight is not None:
                self._warn_of_counting()
            return numpy.ones(len(costs))
        if missing:
            raise InputError(
                f"Column '{weight}' not Found",
                "42703",
                f"The edge {missing[0]!r} has no such attribute.",
                "Name the costs with weight=..., or count edges with weight=None.",
            )
        return costs

    def _warn_of_counting(self) -> None:
        numeric = {
            name: None
            for data in self.attributes[:1000]
            for name, value in data.items()
            if isinstance(value, Real) and not isinstance(value, bool)
        }
        if numeric:
            warn(
                f"No edge has the attribute 'weight', so each costs 1. The edges have"
                f" {', '.join(map(repr, numeric))}: name one with weight=..., or pass weight=None."
            )
