"""Times one piece of work in a process of its own, through the API that every release has.

Its arguments are the work's name, a file of edges, and the file of their hierarchy, which the first
build saves. It prints the seconds and the peak memory in MB.
"""

import os
import sys
import time
from collections import deque
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy

from pg_contraction import contraction_hierarchy, load

Work = Callable[[], Any]


def prepare(name: str, edges: dict[str, Any], saved: str) -> Work:
    contraction_hierarchy([(1, 1, 2, 1)], customizable=True)  # imports the kernels
    if name in ("build", "customizable"):
        return lambda: contraction_hierarchy(edges, customizable=name != "build", threads=2)
    hierarchy, rng = load(saved, threads=2), numpy.random.default_rng(1)
    if name == "update":
        costs = [
            edges[side] * rng.uniform(1, 2, len(edges["id"])) for side in edges if "cost" in side
        ]
        return lambda: hierarchy.update(edges["id"], *costs)
    question, count = name.split()
    starts, ends = rng.choice(hierarchy.vertices, (2, int(count)))
    if question == "costs":
        return lambda: hierarchy.costs(starts, ends)
    if question == "loads":
        return lambda: hierarchy.loads({"source": starts, "target": ends})
    if question == "batches":
        return lambda: deque(hierarchy.paths(starts, ends).batches(), 0)
    if question == "rows":
        return lambda: deque(hierarchy.paths(starts, ends), 0)
    import_module("pandas")
    return lambda: hierarchy.paths(starts, ends).to_pandas()


def main(name: str, edges: str, saved: str) -> None:
    work = prepare(name, dict(numpy.load(edges)), saved)
    start = time.perf_counter()
    result = work()
    seconds = time.perf_counter() - start
    # getrusage would count the parent's memory too.
    print(seconds, int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024)
    if not os.path.exists(saved):
        result.save(saved)


if __name__ == "__main__":
    main(*sys.argv[1:])
