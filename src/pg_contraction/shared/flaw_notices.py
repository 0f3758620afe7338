"""What a user is told about the flaws of a network, and about a route that is missing."""

from pg_contraction.errors import LimitError
from pg_contraction.shared.notices import Cause, Notice, NoticeReceiver, counted

KINDS = ("island", "no way in", "no way out", "gap", "torn", "duplicate")
MAX_GAP = 10.0

TURN_RULES = Cause(
    "the turn rules forbid every way",
    "If a route has to turn round, set dead_end_cost or u_turn_cost.",
)
ONE_WAYS = Cause("one-way streets bar every way")
SEPARATE_PIECES = Cause("the start and the end lie in separate pieces of the network")
UNKNOWN_CAUSE = Cause("the network does not join them; max_memory leaves no room to say why")


def closures(edge: str) -> Cause:
    return Cause(f"closed edges bar every way, such as edge {edge}")


def cut_off(where: str, is_start: bool, is_island: bool) -> str:
    """Returns the clause for an end of a route that is cut off from the main pieces."""
    behind = f"behind a one-way street, with no way {'out' if is_start else 'in'}"
    end = "start" if is_start else "end"
    return f"the {end}, {where}, lies {'on an island' if is_island else behind}"


def ends_cut_off(clauses: list[str]) -> Cause:
    return Cause(", and ".join(clauses))


def no_route(cause: Cause, receiver: NoticeReceiver) -> Notice:
    return Notice(
        f"There is no route, since {cause.sentence}",
        "Only the first missing route is explained.",
        f"{cause.hint} {receiver.flaws_hint}".strip(),
        is_warning=False,
    )


def many_islands(outside: int, edges: int, receiver: NoticeReceiver) -> Notice:
    return Notice(
        f"{outside:,} of the {counted(edges, 'open street')} ({outside / edges:.0%}) lie outside"
        " the main pieces of the network",
        "They have no route to the rest of it, or none from it.",
        receiver.flaws_hint,
        is_warning=False,
    )


def no_main_pieces() -> Notice:
    return Notice(
        "No edge is listed as an island, or as lacking a way in or out",
        "Half of the edges or more would be islands, as on rivers, so none counts as one.",
        "If these are roads, mend the gaps first, and see that reverse_cost is given.",
        is_warning=False,
    )


def max_gap_too_wide(max_gap: float, is_geographic: bool) -> LimitError:
    unit = "metres" if is_geographic else "the lines' own unit, which may be degrees"
    return LimitError(
        f"A max_gap of {max_gap:g} reaches too much of the network from each dead end",
        hint=f"Make it smaller. It is in {unit}.",
    )
