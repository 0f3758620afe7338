"""Turn restrictions, as a rewriting of the road graph into a graph of states."""

from typing import NamedTuple

from pg_contraction.engine.runtime import Values
from pg_contraction.errors import InputError
from pg_contraction.shared.notices import NO_RULES_HINT, NoticeReceiver, idle_u_turn_cost

__all__ = ["Restrictions", "TurnCosts"]


class Restrictions(NamedTuple):
    """The columns of turn restrictions.

    Restriction i is the edge ids `paths[bounds[i]:bounds[i + 1]]`, and costs `costs[i]`. Those in
    `via_rows` hold only where their first turn is at the vertex in `via_ids`.
    """

    paths: Values
    bounds: Values
    costs: Values
    via_rows: Values = b""
    via_ids: Values = b""


class TurnCosts(NamedTuple):
    """What turning round costs. A `dead_end_cost` of None is unsaid."""

    u_turn_cost: float = float("inf")
    dead_end_cost: float | None = None

    def check(self, has_restrictions: bool, receiver: NoticeReceiver) -> None:
        for name, cost in self._asdict().items():
            is_unsaid = cost is None and name == "dead_end_cost"
            if not is_unsaid and not (isinstance(cost, int | float) and cost >= 0):
                raise InputError(
                    f"{name} must not be negative or NaN, but is {cost!r}",
                    hint="Infinity forbids U-turns.",
                )
        if self.dead_end_cost is not None and not has_restrictions:
            raise InputError("dead_end_cost has no effect without restrictions", hint=NO_RULES_HINT)
        if self.u_turn_cost < float("inf") and not has_restrictions:
            receiver.notify(idle_u_turn_cost())

    @property
    def in_dead_ends(self) -> float:
        return self.u_turn_cost if self.dead_end_cost is None else self.dead_end_cost
