"""Results as networkx graphs."""

from collections.abc import Hashable, Iterable
from typing import Any

import networkx

from pg_contraction.inputs.network import Network
from pg_contraction.rows import Edge


def to_graph(network: Network, edges: Iterable[Edge], removed: set[Hashable]) -> Any:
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
