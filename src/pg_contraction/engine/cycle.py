"""The table of contraction methods, and the cycle that runs them."""

from collections.abc import Sequence
from typing import Any

from pg_contraction.engine.dead_end import DeadEnd
from pg_contraction.engine.linear import Linear
from pg_contraction.engine.link_graph import LinkGraph
from pg_contraction.errors import InputError, not_one_dimension

DEAD_END = 1
LINEAR = 2
METHODS: dict[int, Any] = {DEAD_END: DeadEnd, LINEAR: Linear}
HIERARCHIES = 3


class Options:
    """The checked arguments of a contraction. The two id lists are int64 buffers."""

    def __init__(
        self,
        methods: Sequence[int],
        cycles: int,
        forbidden: Any,
        forbidden_edges: Any,
        contract_sources: bool,
    ) -> None:
        if cycles < 1:
            methods = []  # as in pgRouting, which then does not look at them
        elif len(methods) == 0:
            raise not_one_dimension("The list of methods is empty.")
        for method in set(methods) - set(METHODS):
            raise InputError(
                "Invalid contraction type found",
                detail=f"There is no method {method!r}.",
                hint="For contraction hierarchies, call pgr_contractionHierarchies."
                if method == HIERARCHIES
                else "The methods are 1 (dead end) and 2 (linear).",
            )
        self.methods = methods
        self.cycles = cycles
        self.forbidden = forbidden
        self.forbidden_edges = forbidden_edges
        self.contract_sources = contract_sources


def run_cycles(linked: LinkGraph, options: Options) -> LinkGraph:
    linked.complete(options.forbidden, options.forbidden_edges)
    methods = {number: METHODS[number](linked, options) for number in set(options.methods)}
    linked.job.begin("contracting", linked.graph.vertex_count)
    for _ in range(options.cycles):
        removed_before = linked.removed_count
        for number in options.methods:
            methods[number].run()
        if linked.removed_count == removed_before:
            break
    return linked
