"""The stored format: making a hierarchy in it, checking it, opening it and changing its costs."""

from typing import TYPE_CHECKING, NamedTuple

from pg_contraction.engine.runtime import Job, Values
from pg_contraction.engine.stored.format import CHANGING, HEADER, Header, StoredHierarchy
from pg_contraction.engine.stored.update_log import Changes, block_size, read_blocks

if TYPE_CHECKING:
    from pg_contraction.engine.graph import Graph
    from pg_contraction.engine.hierarchy import Overlay
    from pg_contraction.engine.stored.updater import Updater
    from pg_contraction.engine.turns import TurnRules

__all__ = [
    "CHANGING",
    "HEADER_SIZE",
    "Changes",
    "Header",
    "Options",
    "StoredHierarchy",
    "block_size",
    "checked",
    "create",
    "new_updater",
    "read_blocks",
]

HEADER_SIZE = HEADER.size


class Options(NamedTuple):
    """`measures` has a float64 for each row of the graph."""

    measures: Values | None = None
    rules: "TurnRules | None" = None


# A connection that routes on a cached hierarchy needs none of the following, so they import late.


def create(
    graph: "Graph",
    options: Options,
    old: StoredHierarchy | None = None,
    overlay: "Overlay | None" = None,
) -> StoredHierarchy:
    """A graph that keeps its closed rows gives a customizable hierarchy.

    It keeps the order of `old`. `overlay` is the graph's own hierarchy, if that is built already.
    """
    from pg_contraction.engine.stored import creation

    return creation.create(graph, options.measures, options.rules, old, overlay)


def checked(content: Values, job: Job) -> StoredHierarchy:
    """Opens writable bytes from anywhere, and proves all that the searches take for granted."""
    from pg_contraction.engine.stored import opening

    return opening.checked(memoryview(content), job)


def new_updater(stored: StoredHierarchy) -> "Updater":
    from pg_contraction.engine.stored.updater import Updater

    return Updater(stored)
