"""Turn restrictions, as a rewriting of the road graph into a graph of states."""

from typing import NamedTuple

from pg_contraction.engine.runtime import Values
from pg_contraction.errors import InputError

__all__ = ["TurnRules", "check_u_turn_cost"]


class TurnRules(NamedTuple):
    """Restriction i is the edge ids `paths[bounds[i]:bounds[i + 1]]`, and costs `costs[i]`."""

    paths: Values
    bounds: Values
    costs: Values
    u_turn_cost: float


def check_u_turn_cost(cost: object) -> None:
    if not isinstance(cost, int | float) or not cost >= 0:
        raise InputError(
            f"u_turn_cost must not be negative or NaN, but is {cost!r}",
            hint="Infinity forbids U-turns.",
        )
