"""What a user is told about trips and about an equilibrium."""

from pg_contraction.shared.notices import Notice, NoticeReceiver, counted

GAP, MAX_ITERATIONS = 1e-4, 1000


def unrouted_trips(
    trips: float, pairs: int, largest: float, start: int, end: int, receiver: NoticeReceiver
) -> Notice:
    first, last = map(receiver.name_of_vertex, (start, end))
    return Notice(
        f"{trips:,.10g} {'trip has' if trips == 1 else 'trips have'} no route, in"
        f" {counted(pairs, 'pair')}. The largest is {largest:,.10g} from {first} to {last}",
        "Such trips load no edge.",
        f"See that those ids are in the network. {receiver.flaws_hint}",
    )


def gap_reached(reached: float, wanted: float, iterations: int) -> Notice:
    message = f"The gap is {reached:.3g} after {counted(iterations, 'iteration')}"
    if reached <= wanted:
        return Notice(message, is_warning=False)
    return Notice(
        f"{message}, and so above {wanted:g}",
        "Some trips could still gain by taking another route.",
        "Raise max_iterations, or allow a larger gap.",
    )
