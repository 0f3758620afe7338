"""networkx graphs in and out."""

from collections.abc import Hashable, Iterable
from numbers import Integral
from typing import TYPE_CHECKING, Any

import networkx

from pg_contraction.errors import InputError
from pg_contraction.labels import ID_RANGE, Labels
from pg_contraction.rows import Edge

if TYPE_CHECKING:
    from pg_contraction.network import Network


def to_columns(graph: Any, weight: str | None) -> tuple[dict[str, Any], Labels, Labels]:
    """The columns, the nodes' labels, and the edges': (u, v) or (u, v, key)."""
    are_ids = all(
        isinstance(node, Integral) and not isinstance(node, bool) and int(node) in ID_RANGE
        for node in graph
    )
    nodes = Labels(None if are_ids else list(graph))
    names = list(graph.edges)
    costs = [graph.edges[name].get(weight) for name in names]
    missing = [name for name, cost in zip(names, costs, strict=True) if cost is None]
    if len(missing) == len(names) and weight in (None, "weight"):
        costs = [1.0] * len(names)
    elif missing:
        raise InputError(
            f"Column '{weight}' not Found",
            "42703",
            f"The edge {missing[0]!r} has no such attribute.",
            "Name the costs with weight=..., or count edges with weight=None.",
        )
    columns = {
        "id": range(1, len(names) + 1),
        "source": nodes.ids((name[0] for name in names), "nodes"),
        "target": nodes.ids((name[1] for name in names), "nodes"),
        "cost": costs,
    }
    if not graph.is_directed():
        columns["reverse_cost"] = costs
    return columns, nodes, Labels(names)


def to_graph(network: "Network", edges: Iterable[Edge], removed: set[Hashable]) -> Any:
    """A graph of the input's kind, with its attributes; or a multigraph if the input was rows."""
    original, weight = network.original, network.weight
    is_multi = original is None or original.is_multigraph()
    kinds = {
        (False, False): networkx.Graph,
        (False, True): networkx.MultiGraph,
        (True, False): networkx.DiGraph,
        (True, True): networkx.MultiDiGraph,
    }
    graph: Any = kinds[network.graph.directed, is_multi]()
    if original is not None:
        graph.graph.update(original.graph)
        graph.add_nodes_from(item for item in original.nodes(data=True) if item[0] not in removed)
    for edge in edges:
        key = None
        attributes: dict[str, Any] = {"id": edge.id}
        if edge.is_new:
            attributes = {"contracted_vertices": edge.contracted_vertices}
            attributes |= {"path_edges": edge.path_edges} if edge.path_edges else {}
        elif original is not None:
            name: Any = edge.id
            key, attributes = name[2] if is_multi else None, original.edges[name]
        arcs = [(edge.source, edge.target, edge.cost)]
        if graph.is_directed() or edge.reverse_cost != edge.cost:
            arcs.append((edge.target, edge.source, edge.reverse_cost))
        for tail, head, cost in arcs:
            if cost >= 0:
                _add_arc(
                    graph,
                    tail,
                    head,
                    key,
                    weight,
                    {**attributes, weight: cost, "is_new": edge.is_new},
                )
    return graph


def _add_arc(graph: Any, tail: Any, head: Any, key: Any, weight: str, data: dict[Any, Any]) -> None:
    if graph.is_multigraph():
        taken = key is not None and graph.has_edge(tail, head, key)
        graph.add_edges_from([(tail, head, None if taken else key, data)])
    elif not graph.has_edge(tail, head) or data[weight] < graph[tail][head][weight]:
        graph.add_edge(tail, head)
        graph[tail][head].clear()
        graph[tail][head].update(data)
