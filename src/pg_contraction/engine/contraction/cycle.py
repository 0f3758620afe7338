"""The table of contraction methods, and the cycle that runs them."""

from collections.abc import Sequence

from pg_contraction.engine.contraction.dead_end import DeadEnd
from pg_contraction.engine.contraction.linear import Linear
from pg_contraction.engine.contraction.link_graph import LinkGraph
from pg_contraction.errors import InputError, not_one_dimension

DEAD_END = 1
LINEAR = 2
METHODS = {DEAD_END: DeadEnd, LINEAR: Linear}
HIERARCHIES = 3


class Cycle:
    """The methods to run, in order, and how often at most. Making one checks them.

    `hierarchies` is the function that a hint names to those who ask for method 3.
    """

    def __init__(
        self,
        methods: Sequence[int],
        cycles: int,
        contract_sources: bool = True,
        hierarchies: str = "",
    ) -> None:
        if cycles < 1:
            methods = []  # as in pgRouting, which then does not look at them
        elif len(methods) == 0:
            raise not_one_dimension("The list of methods is empty.")
        for method in set(methods) - set(METHODS):
            raise InputError(
                "Invalid contraction type found",
                detail=f"There is no method {method!r}.",
                hint=f"For contraction hierarchies, call {hierarchies}."
                if method == HIERARCHIES
                else "The methods are 1 (dead end) and 2 (linear).",
            )
        self.methods = methods
        self.cycles = cycles
        self.contract_sources = contract_sources

    def run(self, linked: LinkGraph) -> None:
        methods = {
            number: METHODS[number](linked, self.contract_sources) for number in set(self.methods)
        }
        linked.job.begin("contracting", linked.graph.vertex_count)
        for _ in range(self.cycles):
            removed_before = linked.removed_count
            for number in self.methods:
                methods[number].run()
            if linked.removed_count == removed_before:
                break
