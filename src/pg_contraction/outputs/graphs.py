"""Results as networkx graphs."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from importlib.util import find_spec
from itertools import chain
from typing import Any

import networkx
import numpy

from pg_contraction.engine.runtime import Rows
from pg_contraction.errors import warn
from pg_contraction.inputs.garbage import collector_paused
from pg_contraction.inputs.network import Attributes, Network
from pg_contraction.outputs.attributes import Point, combine, line_along
from pg_contraction.outputs.batches import batches_of, named_edges, rows_of
from pg_contraction.rows import Edge, MergedEdge

KINDS = {
    (False, False): networkx.Graph,
    (False, True): networkx.MultiGraph,
    (True, False): networkx.DiGraph,
    (True, True): networkx.MultiDiGraph,
}
# tail, head, key, attributes
Arc = tuple[Hashable, Hashable, Hashable, Attributes]


@collector_paused()
def to_graph(
    network: Network,
    edge_rows: Rows,
    removed: Collection[Hashable],
    sums: Iterable[Hashable],
    is_merged: bool = False,
) -> Any:
    """Returns a graph of the input's kind; for rows, and for merged edges, always a multigraph."""
    original = network.source.graph if network.source else None
    is_multi = is_merged or original is None or original.is_multigraph()
    graph: Any = KINDS[network.graph.directed, is_multi]()
    if original is not None:
        graph.graph.update(original.graph)
        graph.add_nodes_from(item for item in original.nodes(data=True) if item[0] not in removed)
    maker = _ArcMaker(network, {sums} if isinstance(sums, str) else set(sums), is_merged)
    for name in maker.sums:
        if not any(name in data for _, _, data in network.edge_data.values()):
            warn(f"{name!r} in sums has no effect, since no edge has that attribute.")
    arcs = list(maker.arcs(edge_rows))
    maker.draw_lines()
    # OSMnx's mark, without which it projects a graph's nodes and leaves its lines as they are
    if (is_merged or maker.lines) and graph.graph.keys() & {"crs", "simplified"}:
        graph.graph["simplified"] = True
    for tail, head, key, data in arcs:
        if is_multi:
            is_taken = key is not None and graph.has_edge(tail, head, key)
            key = graph.add_edge(tail, head, None if is_taken else key)
            graph.edges[tail, head, key].update(data)
        elif (
            not graph.has_edge(tail, head)
            or data[network.weight] < graph[tail][head][network.weight]
        ):
            graph.add_edge(tail, head)
            graph[tail][head].clear()
            graph[tail][head].update(data)
    return graph


class _ArcMaker:
    def __init__(self, network: Network, sums: set[Hashable], is_merged: bool) -> None:
        self.network = network
        self.sums = sums
        self.is_merged = is_merged
        self.can_draw = find_spec("shapely") is not None
        self.lines: list[tuple[Attributes, list[Point]]] = []
        nodes = network.source.graph.nodes(data=True) if network.source and self.can_draw else ()
        self.points = {
            node: (data["x"], data["y"]) for node, data in nodes if "x" in data and "y" in data
        }

    def arcs(self, edge_rows: Rows) -> Iterator[Arc]:
        network = self.network
        row_type: Any = MergedEdge if self.is_merged else Edge
        for batch in batches_of(edge_rows):
            rows: Any = rows_of(row_type, [named_edges(batch, network.nodes, network.edge_names)])
            for row, numbers in zip(rows, batch["path_edges"].tolist(), strict=True):
                ways = [(row.source, row.target, row.cost, 1)]
                if network.graph.directed or row.reverse_cost != row.cost:
                    ways.append((row.target, row.source, row.reverse_cost, -1))
                for tail, head, weight, step in ways:
                    if weight < 0:
                        continue
                    if row.is_new:
                        key, data = None, self._inherited(tail, numbers[::step])
                        if self.is_merged:
                            data["path_vertices"] = row.path_vertices[::step]
                        else:
                            data["contracted_vertices"] = row.contracted_vertices
                        data["path_edges"] = row.path_edges[::step]
                    else:
                        key, data = self._own(row.id, numbers[0])
                    data[network.weight], data["is_new"] = weight, row.is_new
                    yield tail, head, key, data

    def _own(self, name: Any, number: int) -> tuple[Hashable, Attributes]:
        data = self.network.edge_data[number][2] if self.network.edge_data else {}
        if self.network.source is None:
            return None, {**data, "id": name}
        return name[2] if len(name) == 3 else None, dict(data)

    def _inherited(self, start: Hashable, numbers: list[int]) -> Attributes:
        edge_data = self.network.edge_data
        if not edge_data:
            return {}
        vertices, pieces = [start], []
        for number in numbers:
            source, target, piece = edge_data[number]
            vertices.append(target if source == vertices[-1] else source)
            pieces.append(piece)
        data = combine(pieces, self.sums)
        if self.can_draw and (line := line_along(vertices, pieces, self.points)):
            self.lines.append((data, line))
        return data

    def draw_lines(self) -> None:
        """Makes all geometries of one dimension in one call, which is many times as fast."""
        for width in {len(line[0]) for _, line in self.lines}:
            import shapely

            owners, lines = zip(
                *(item for item in self.lines if len(item[1][0]) == width), strict=True
            )
            indices = numpy.repeat(numpy.arange(len(lines)), [len(line) for line in lines])
            shapes: Any = shapely.linestrings(
                numpy.array(list(chain(*lines)), float), indices=indices
            )
            for data, shape in zip(owners, shapes, strict=True):
                data["geometry"] = shape
