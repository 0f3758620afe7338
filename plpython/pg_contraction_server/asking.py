"""Opens what a question names: a hierarchy, perhaps with the extras of pgr_chWith on top."""

from pg_contraction.engine.runtime import Job, Values
from pg_contraction.shared import notices
from pg_contraction_server import extras as values
from pg_contraction_server import routers, spi
from pg_contraction_server.extras import Extras
from pg_contraction_server.opened import OpenHierarchy
from pg_contraction_server.settings import SMALL_JOB, Settings

SMALL_VALUE, SMALL_KEPT_VALUE = 10_000, 1 << 20
MOST_KEPT, LARGEST_KEPT = 4, 32 << 20

# The latest values, so that a LATERAL join decodes its own once. Comparing beats hashing them.
_kept: list[tuple[str, Extras]] = []
_has_mentioned_points = False


def open_asked(name: str) -> OpenHierarchy:
    if not values.is_value(name):
        return routers.open_hierarchy(name)
    extras = read_value(name)
    return routers.open_hierarchy(extras.name, extras)


def read_value(value: str) -> Extras:
    extras = next((extras for known, extras in _kept if known == value), None)
    is_small = len(value) < (SMALL_KEPT_VALUE if extras else SMALL_VALUE)
    job = SMALL_JOB if is_small else Settings().job()
    job.check_room(4 * len(value))  # with the copies on the way
    return extras or keep(value, values.decode(value, job))


def keep(value: str, extras: Extras) -> Extras:
    if len(value) <= LARGEST_KEPT:
        _kept.insert(0, (value, extras))
        while len(_kept) > MOST_KEPT or sum(len(known) for known, _ in _kept) > LARGEST_KEPT:
            _kept.pop()
    return extras


def mention_points(opened: OpenHierarchy, job: Job, *lists: Values) -> None:
    """Once in a connection, if one of the ids was probably meant for a point."""
    global _has_mentioned_points
    for ids in () if _has_mentioned_points else lists:
        if (unknown_id := opened.router.unknown_negative_id(ids, job, opened.points)) is not None:
            _has_mentioned_points = True
            spi.notify(notices.unknown_negative_id(unknown_id))
            return
