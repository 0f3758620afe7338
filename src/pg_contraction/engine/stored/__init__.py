"""The stored format: making a hierarchy in it, checking it, opening it and changing its costs."""

from typing import TYPE_CHECKING, NamedTuple

from pg_contraction.engine.runtime import Job, Values
from pg_contraction.engine.stored.format import CHANGING, HEADER, Header, StoredHierarchy
from pg_contraction.engine.stored.options import Options, Streets
from pg_contraction.engine.stored.pairing import warn_if_unpaired
from pg_contraction.engine.stored.update_log import Changes, NewCosts, block_size, read_blocks
from pg_contraction.errors import Error

if TYPE_CHECKING:
    from pg_contraction.engine.graph import Graph
    from pg_contraction.engine.hierarchy import Overlay
    from pg_contraction.engine.stored.updater import Updater

__all__ = [
    "CHANGING",
    "HEADER_SIZE",
    "Changes",
    "Difference",
    "Header",
    "NewCosts",
    "Options",
    "StoredHierarchy",
    "Streets",
    "block_size",
    "checked",
    "create",
    "find_differences",
    "read_blocks",
    "require_all_edges",
    "updater_of",
    "warn_if_unpaired",
]

HEADER_SIZE = HEADER.size


class Difference(NamedTuple):
    """One kind of difference between a hierarchy and its input.

    `first` has the id of the first edge of that kind, or the two ids of the first turn.
    """

    kind: str
    how_many: int
    first: tuple[int, ...]


# A connection that only routes on a cached hierarchy neither builds nor updates, so these four
# functions import late.


def create(
    graph: "Graph",
    options: Options,
    old: StoredHierarchy | None = None,
    overlay: "Overlay | None" = None,
) -> StoredHierarchy:
    """Builds a stored hierarchy. A graph that keeps its closed rows gives a customizable hierarchy.

    It keeps the order of `old`. `overlay` is the graph's own hierarchy, if that is built already.
    """
    from pg_contraction.engine.stored import creation

    return creation.create(graph, options, old, overlay)


def checked(content: Values, job: Job) -> StoredHierarchy:
    """Opens writable bytes from anywhere, and proves all that the searches take for granted."""
    from pg_contraction.engine.stored import opening

    return opening.checked(memoryview(content), job)


def find_differences(stored: StoredHierarchy, graph: "Graph", options: Options) -> list[Difference]:
    """Returns how a hierarchy differs from the one that `create` would make of that input."""
    from pg_contraction.engine.stored import creation

    return [Difference(*one) for one in creation.find_differences(stored, graph, options)]


def updater_of(stored: StoredHierarchy) -> "Updater":
    """Returns the object that changes the costs of a customizable hierarchy in place."""
    from pg_contraction.engine.stored.updater import Updater

    return Updater(stored)


def require_all_edges(has_all_edges: bool, which: str) -> None:
    if not has_all_edges:
        raise Error(
            f"A hierarchy of format 1 does not hold the edges {which}",
            "55000",
            hint="One pgr_chRefresh brings a table to format 2. Build a file again.",
        )
