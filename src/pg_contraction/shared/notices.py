"""What a user is told about an option, a column or a row that has no effect."""

from collections.abc import Callable
from typing import NamedTuple

from pg_contraction.shared.reference_systems import WELL_KNOWN

NO_RULES_HINT = "To rule on U-turns alone, pass restrictions without rows."
MAX_DISTANCE_HINT = "To snap it all the same, raise max_distance."
ACCURACY_HINT = "If the fixes are that poor, raise accuracy."
# Lines whose Z differs by more than this are taken to be on different floors.
FLOOR_HEIGHT = 2.0


class Notice(NamedTuple):
    """A warning, or a notice about what may well be meant.

    One that `is_about_argument` is about an argument, which a join may pass again for each of its
    rows. One that `is_about_edges` is about the edges as they are now, and not about the choice of
    options.
    """

    message: str
    detail: str = ""
    hint: str = ""
    is_warning: bool = True
    is_about_argument: bool = False
    is_about_edges: bool = False


class Tally:
    """Counts the rows that a message will be about, and keeps the name of the first."""

    def __init__(self) -> None:
        self.count, self.first = 0, ""

    def add(self, name_of: Callable[[int], str], row: int) -> None:
        self.count, self.first = self.count + 1, self.first or name_of(row)


class NoticeReceiver:
    """Gets the notices of a call.

    A subclass may know edges and vertices by other names than their ids.
    """

    unknown_edge_hint = (
        "If edges were filtered, that is harmless. If they were merged, forbid the ends of the"
        " restricted edges, which then keep their ids."
    )
    srid_hint = "ST_SetSRID(geom, 4326), or SRID=4326; in front of WKT, says that they are."
    transform_hint = "ST_Transform(geom, {}) converts it."
    snap_hint = "To snap it all the same, take the points from pgr_chSnap, which has max_distance."
    flaws_hint = "pgr_chFlaws lists the flaws of the network, with their lines."

    def __init__(self, notify: Callable[[Notice], object]) -> None:
        self.notify = notify

    def definition_of(self, srid: int) -> str:
        """Returns an SRID's definition, as `reference_systems` takes it."""
        return WELL_KNOWN.get(srid, "")

    def name_of(self, edge_id: int) -> str:
        return str(edge_id)

    def name_of_vertex(self, vertex_id: int) -> str:
        return str(vertex_id)

    def name_in_path(self, index: int, edge_id: int) -> str:
        """Returns what a message calls an edge of a restriction.

        `index` counts through the edges of all restrictions.
        """
        return str(edge_id)


SILENT = NoticeReceiver(lambda _: None)


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def unknown_edges(count: int, row: int, edge: str, receiver: NoticeReceiver) -> Notice:
    return Notice(
        f"{counted(count, 'restriction')} can never apply, because of an edge that is not there",
        f"The first is in row {row + 1}, and names edge {edge}.",
        receiver.unknown_edge_hint,
    )


def edges_apart(count: int, row: int, has_opposites: bool) -> Notice:
    hint = "List the edges in the order of driving, with all that lie between."
    if has_opposites:
        hint += " Of two opposites, name the one for the direction that is driven."
    return Notice(
        f"{counted(count, 'restriction')} can never apply, because of edges that do not meet",
        f"The first is in row {row + 1}.",
        f"{hint} A via_vid must be where the first two meet.",
    )


def closed_dead_ends(count: int, vertex: str) -> Notice:
    return Notice(
        f"No route can turn round in the {counted(count, 'dead end')}",
        f"The first is at vertex {vertex}.",
        "Set dead_end_cost to allow it, or to Infinity to say that this is meant.",
        is_warning=False,
    )


def cut_column_name(cut: str, name: str) -> Notice:
    return Notice(
        f"The column {cut} has no effect",
        f"It may be {name}, as a shapefile cuts that name.",
        f"If so, write {cut} AS {name}.",
        is_warning=False,
    )


def idle_u_turn_cost() -> Notice:
    return Notice("u_turn_cost has no effect without restrictions", hint=NO_RULES_HINT)


def no_opposites(edges: int, has_lines: bool) -> Notice:
    lines = ", and their lines mirror each other" if has_lines else ""
    return Notice(
        f"opposites has no effect, since no two of the {counted(edges, 'edge')} pair",
        f"Two pair if they have swapped ends and no open way back{lines}.",
    )


def unpaired_opposites(count: int, one: str, other: str) -> Notice:
    return Notice(
        f"{count:,} edges have an opposite, but each counts as a street of its own",
        f"The first two are {one} and {other}. A point lies on just one of them, and going from one"
        " onto the other is no U-turn.",
        "Create the hierarchy with opposites set to true, or to false to say that this is meant.",
    )


def overruled_costs(count: int, edge: str) -> Notice:
    return Notice(
        f"The new cost has no effect on {counted(count, 'edge')}, whose way back stays cheaper",
        f"The first is edge {edge}. In an undirected hierarchy, the cheaper cost holds both ways.",
        "Give reverse_cost too, or the new cost of the edge's opposite.",
    )


def idle_driving_side(points: int, is_directed: bool) -> Notice:
    cause = "none has a side" if is_directed else "the hierarchy is undirected"
    message = f"driving_side has no effect on the {counted(points, 'point')}, since {cause}"
    return Notice(message, is_about_argument=True)


def idle_argument(name: str, needs: str) -> Notice:
    return Notice(f"{name} has no effect without {needs}", is_about_argument=True)


def idle_points(question: str) -> Notice:
    return Notice(f"Points have no effect on {question}", is_about_argument=True)


def unknown_negative_id(vertex_id: int) -> Notice:
    return Notice(
        f"The id {vertex_id} names neither a vertex nor a point, so it has no routes",
        hint="For points, pass pgr_chWith(name, points_sql => ...) in place of the name.",
        is_warning=False,
    )


def no_srid(receiver: NoticeReceiver) -> Notice:
    return Notice(
        "The lines have no SRID, so distances are in the plane",
        "Their coordinates could be longitudes and latitudes.",
        receiver.srid_hint,
        is_warning=False,
    )


def unknown_srid(srid: int) -> Notice:
    return Notice(
        f"No spatial_ref_sys says what SRID {srid} is, so distances are in the plane",
        is_warning=False,
    )


def missing_lines(lines: Tally) -> Notice:
    return Notice(
        f"No edge comes of {counted(lines.count, 'NULL or empty line')}",
        f"The first is {lines.first}.",
    )


def no_data_coordinates(lines: Tally) -> Notice:
    return Notice(
        f"A coordinate beyond 1e15 is taken as it is in {counted(lines.count, 'line')}",
        f"The first is {lines.first}.",
        'Such a value usually stands for "no data". Mend the line, or leave it out.',
    )


class Heights(NamedTuple):
    """A place on the map at which lines have different Z."""

    x: float
    y: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"({self.x:.10g} {self.y:.10g}), where Z is {self.low:.6g} and {self.high:.6g}"


def fused_heights(count: int, first: Heights) -> Notice:
    return Notice(
        f"Z differs by more than {FLOOR_HEIGHT:g} between the lines at {counted(count, 'joint')}",
        f"The first is at {first}.",
        "Set z_tolerance to keep floors, and bridges and the roads below them, apart.",
    )


def stored_flat(first: Heights) -> Notice:
    return Notice(
        "Some lines lie above one another, but a hierarchy stores them flat, without Z",
        f"One such place is {first}. A place there may snap to either line.",
        'The recipe "Snapping to one floor" in docs/geometry.md chooses among them.',
        is_warning=False,
    )


def lines_without_z(lines: Tally) -> Notice:
    return Notice(
        f"A missing Z is taken for 0 in {counted(lines.count, 'line')}",
        f"The first is {lines.first}.",
    )


def collapsed_lines(count: int, x: float, y: float) -> Notice:
    return Notice(
        f"The tolerance joins the two ends of {counted(count, 'short line')}",
        f"The first starts at ({x:.10g} {y:.10g}). Such a line is a loop, which routes skip.",
        "A smaller tolerance keeps them.",
        is_warning=False,
    )


def stretched_lengths() -> Notice:
    return Notice(
        "Lengths and the tolerance are not metres on the ground, since the lines are in a"
        " projection such as Web Mercator",
        "It stretches them away from the equator, to twice their length at a latitude of 60.",
        "Transform the lines to 4326, or to a local system in metres.",
        is_warning=False,
    )


def lengths_in_unit(unit: str) -> Notice:
    return Notice(
        f"Lengths and the tolerance are not in metres, but in the lines' own unit: {unit}",
        hint="For metres, transform the lines to 4326, or to a local system in metres.",
        is_warning=False,
    )


def islands_passed_over(
    count: int, worst: str, distance: float, further: float, island: str
) -> Notice:
    return Notice(
        f"Passing over an island moves {counted(count, 'place')} much further",
        f"The worst is {worst}, which snaps {distance:,.6g} away, though edge {island} is only"
        f" {distance - further:,.6g} away. An island is a small piece that cannot be driven both"
        " to and from the rest of the network.",
        "Join the island to the network, or snap such places with a smaller max_distance.",
    )


class Cause(NamedTuple):
    """Why a place does not snap, or why a route is missing."""

    sentence: str = ""
    hint: str = ""


SWAPPED = Cause("Are x and y swapped?", "The longitude or easting comes first.")


def in_degrees(srid: int, receiver: NoticeReceiver) -> Cause:
    hint = receiver.transform_hint.format(srid) if srid else ""
    return Cause("It seems to be in degrees, but the lines are projected", hint)


def not_in_degrees(srid: int, receiver: NoticeReceiver) -> Cause:
    sentence = "It seems to be projected, but the lines are in degrees"
    return Cause(sentence, receiver.transform_hint.format(srid or 4326))


def too_far(nearest: float, hint: str) -> Cause:
    if nearest == float("inf"):
        return Cause("No edge is open")
    return Cause(f"The nearest is {nearest:,.6g} away", hint)


def unsnapped(
    count: int, first: str, at: tuple[float, float], max_distance: float, cause: Cause
) -> Notice:
    others = f", nor near {counted(count - 1, 'other')}" if count > 1 else ""
    where = "at ({:.10g} {:.10g})".format(*at) if cause.sentence else "which is NULL or empty"
    message = f"No open edge is within {max_distance:,.10g} of {first}, {where}{others}"
    return Notice(
        f"{message}. {cause.sentence}" if cause.sentence else message,
        "Such a place has no rows and no routes.",
        cause.hint,
    )


def nothing_matched(cause: Cause) -> Notice:
    """`cause` is that of the first fix."""
    message = "No fix is near an open edge"
    return Notice(
        f"{message}, not even the first. {cause.sentence}" if cause.sentence else message,
        hint=cause.hint,
    )


def poor_order() -> Notice:
    return Notice(
        "The old order of the vertices had become poor, so it was made anew",
        "That takes a few times as long as keeping it.",
        is_warning=False,
        is_about_edges=True,
    )
