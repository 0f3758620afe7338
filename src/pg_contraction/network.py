"""The caller's edges, loaded into the engine, with the names to give results back under."""

import sys
from collections.abc import Callable
from typing import Any

from pg_contraction.edge_input import add_edges
from pg_contraction.engine.graph import Graph
from pg_contraction.engine.job import Job
from pg_contraction.engine.machine import usable_cpus, usable_memory
from pg_contraction.errors import InputError
from pg_contraction.labels import Labels

Progress = Callable[[str, float | None], object]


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
            from pg_contraction import networkx_adapter

            self.original = edges
            directed = edges.is_directed() if directed is None else directed
            edges, self.nodes, self.edge_names = networkx_adapter.to_columns(edges, weight)
        self.graph = Graph(job, directed is None or directed)
        add_edges(self.graph, edges)
