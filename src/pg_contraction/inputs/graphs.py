"""Reads a networkx graph."""

from numbers import Integral
from typing import Any

from pg_contraction.errors import InputError
from pg_contraction.inputs.labels import ID_RANGE, Labels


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
