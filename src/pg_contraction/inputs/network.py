"""The caller's edges, loaded into the engine, with the names to give results back under."""

import sys
from array import array
from collections.abc import Iterable
from typing import Any

from pg_contraction.engine.graph import Graph
from pg_contraction.engine.runtime import Job, Progress, usable_cpus, usable_memory
from pg_contraction.errors import InputError
from pg_contraction.inputs import graphs
from pg_contraction.inputs.labels import Labels
from pg_contraction.inputs.tables import add_edges


def new_job(max_memory: int | None, threads: int | None, progress: Progress | None) -> Job:
    for name, value in (("max_memory", max_memory), ("threads", threads)):
        if value is not None and (not isinstance(value, int) or value < 1):
            raise InputError(f"Invalid value for {name}: {value!r}", hint="Use a positive integer.")
    cpus = usable_cpus()
    return Job(max_memory or usable_memory(), min(threads or cpus, cpus), progress)


class Network:
    def __init__(self, edges: Any, directed: bool | None, weight: str | None, job: Job) -> None:
        self.nodes, self.edge_names = Labels(), Labels()
        self.weight = weight or "weight"
        self.original: Any = None
        networkx = sys.modules.get("networkx")
        if networkx and isinstance(edges, networkx.Graph):
            self.original = edges
            directed = edges.is_directed() if directed is None else directed
            edges, self.nodes, self.edge_names = graphs.to_columns(edges, weight)
        self.graph = Graph(job, directed is None or directed)
        add_edges(self.graph, edges)

    def edge_ids(self, names: Iterable[Any]) -> "array[int]":
        """An undirected graph's edge goes by either order of its ends."""
        if self.original is not None and not self.original.is_directed():
            names = list(names)
            names += [(name[1], name[0], *name[2:]) for name in names]
        return self.edge_names.ids(names, "forbidden_edges")
