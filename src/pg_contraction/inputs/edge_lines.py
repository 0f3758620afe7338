"""The arguments `geometry` and `crs` of a hierarchy."""

from collections.abc import Hashable
from typing import Any

from pg_contraction.engine.geometry import Geometry
from pg_contraction.errors import InputError
from pg_contraction.inputs import shapes
from pg_contraction.inputs.columns import as_list, find
from pg_contraction.inputs.crs import space_of
from pg_contraction.inputs.network import Network, is_graph
from pg_contraction.inputs.tables import as_table


class EdgeLines:
    """Reads the lines of a hierarchy's edges.

    `geometry` is a column's name, True for the usual one, or a list of the lines themselves.
    """

    def __init__(self, edges: Any, geometry: Any, crs: object) -> None:
        self._given = None if geometry is True or isinstance(geometry, str) else geometry
        self._name: Hashable = geometry if isinstance(geometry, str) else "geometry"
        # What `Network` is to keep for us
        self.columns: list[Hashable] = []
        own = getattr(self._given, "crs", None)
        if is_graph(edges):
            own = edges.graph.get("crs") if own is None else own
        elif self._given is None:
            if (table := as_table(edges)) is not None:
                if geometry is True:
                    self._name = shapes.column_name(edges, table) or self._name
                own = getattr(find(table, self._name), "crs", None)
            self.columns = [self._name]
        self.space = shapes.agreed(space_of(crs), space_of(own))

    def read(self, network: Network) -> Geometry:
        if self._given is not None:
            lines = as_list("geometry", self._given)
        elif network.source:
            lines = shapes.lines_of_graph(network.source, self._name)
        else:
            lines = network.extras.pop(self._name)
        if len(lines) != network.graph.row_count:
            raise InputError("The lines and the edges differ in number")
        return shapes.read_lines(
            lines, self.space, network.name_in_row, network.graph.job, are_edges=True
        )


def edge_lines(edges: Any, geometry: Any, crs: object) -> EdgeLines | None:
    if geometry is None or geometry is False:
        if crs is not None:
            raise InputError("crs has no effect without geometry", hint="Pass geometry=True too.")
        return None
    return EdgeLines(edges, geometry, crs)
