"""The questions whose answers are rows: paths, via, reach and nearest."""

from collections.abc import Callable, Hashable, Iterator
from numbers import Integral

from pg_contraction.engine.routing import Pairs
from pg_contraction.errors import InputError, warn
from pg_contraction.outputs.batches import Batch
from pg_contraction.questions.many_paths import path_batches
from pg_contraction.questions.question import Question, Vertices, number


def paths(
    question: Question, starts: Vertices, ends: Vertices, details: bool
) -> Callable[[], Iterator[Batch]]:
    """A function, since the result may be read again, and on another thread."""
    if details and question.points is None:
        warn("details has no effect without points.")
    start_ids, end_ids = question.ids(starts, "starts"), question.ids(ends, "ends")
    if len(start_ids) != len(end_ids):
        raise InputError("The starts and the ends differ in length")
    return lambda: map(question.name, path_batches(question, start_ids, end_ids, details))


def cost(question: Question, start: Hashable, end: Hashable) -> float:
    ids = int(question.ids([start], "starts")[0]), int(question.ids([end], "ends")[0])
    return question.index.router.cost(*ids, question.job, question.points)


def costs(question: Question, starts: Vertices, ends: Vertices | None) -> Iterator[Batch]:
    start_ids = question.known_ids(starts, "starts")
    end_ids = start_ids if ends is None else question.known_ids(ends, "ends")
    pairs = Pairs(question.job, start_ids.data, end_ids.data)
    return question.named(question.index.router.cost_rows(pairs, question.points))


def via(question: Question, vertices: Vertices, strict: bool) -> Iterator[Batch]:
    ids = question.ids(vertices, "vertices")
    return question.named(
        question.index.router.via_rows(ids.data, strict, question.job, question.points)
    )


def reach(
    question: Question, roots: Hashable | Vertices, distance: float, equicost: bool, reverse: bool
) -> Iterator[Batch]:
    ids, radius = question.ids(question.as_list(roots), "roots"), number(distance, "distance")
    rows = question.index.router.reach_rows(
        ids.data, radius, equicost, reverse, question.job, question.points
    )
    return question.named(rows)


def nearest(
    question: Question,
    starts: Hashable | Vertices,
    ends: Vertices,
    k: int,
    max_cost: float,
    reverse: bool,
) -> Iterator[Batch]:
    if not isinstance(k, Integral):
        raise InputError(f"k must be an integer, not {k!r}", "42804")
    start_ids = question.known_ids(question.as_list(starts), "starts")
    end_ids, radius = question.known_ids(ends, "ends"), number(max_cost, "max_cost")
    rows = question.index.router.nearest_rows(
        start_ids.data, end_ids.data, int(k), radius, reverse, question.job, question.points
    )
    return question.named(rows)
