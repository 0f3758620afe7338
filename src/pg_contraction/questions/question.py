"""What every question does first and last: names into ids, and ids into names."""

from collections.abc import Hashable, Iterable, Iterator
from numbers import Integral, Real
from typing import Any, TypedDict

import numpy
from numpy.typing import NDArray

from pg_contraction.engine.routing import Query
from pg_contraction.engine.runtime import Progress, Rows
from pg_contraction.errors import InputError
from pg_contraction.inputs.labels import Ids
from pg_contraction.inputs.notice_receiver import PythonReceiver
from pg_contraction.outputs.batches import Batch, batches_of
from pg_contraction.questions.index import Index

Vertices = Iterable[Hashable]
VERTEX_COLUMNS = ("start_vid", "end_vid", "pred", "node")


class PointOptions(TypedDict, total=False):
    """The keywords that give a question its points.

    With `points`, a table of pid, edge_id, fraction and side, the id -pid names a point.
    """

    points: object
    driving_side: str


class Question(Query):
    """A query that knows the user's own names for vertices and edges."""

    def __init__(
        self,
        index: Index,
        points: object = None,
        driving_side: str = "b",
        progress: Progress | None = None,
    ) -> None:
        self.index = index
        self._point_list = index.points_with(points, driving_side)
        located = self._point_list.locate(index) if self._point_list else None
        super().__init__(index.router, index.limits.job(progress), located)
        # The names that cannot be in the graph, by the ids that stand in for them
        self.unknown_names: dict[int, object] = {}
        self._spare_ids = iter(range(1 << 62, 1 << 63))
        self._stand_ins: dict[object, int] = {}

    @property
    def receiver(self) -> PythonReceiver:
        return _QuestionReceiver(self)

    def as_list(self, given: Any) -> Vertices:
        """Returns one vertex or several as a list.

        A tuple is one name where the vertices have names.
        """
        is_name = isinstance(given, tuple) and self.index.names.nodes.names is not None
        is_one = is_name or isinstance(given, str | bytes) or not isinstance(given, Iterable)
        return [given] if is_one else given

    def ids(self, names: Vertices, argument: str) -> Ids:
        """Returns the ids of names.

        Each name that cannot be in the graph gets an id that is not.
        """
        ids, unnamed = self.index.names.nodes.find_all(names, argument)
        pids = self._point_list.pids if unnamed and self._point_list else ()
        for index, name in unnamed.items():
            if isinstance(name, Integral) and int(name) < 0 and -int(name) in pids:
                ids[index] = int(name)
            else:
                ids[index] = self._stand_in(name)
        return ids

    def known_ids(self, names: Vertices, argument: str) -> Ids:
        """Returns the ids of those names that can be in the graph."""
        ids = self.ids(names, argument)
        return ids[~numpy.isin(ids, list(self.unknown_names))] if self.unknown_names else ids

    def named(self, rows: Rows) -> Iterator[Batch]:
        return map(self.name, batches_of(rows))

    def name(self, batch: Batch) -> Batch:
        batch |= {name: self.names_of(batch[name]) for name in VERTEX_COLUMNS if name in batch}
        if "edge" in batch:
            batch["edge"] = self.index.names.edges.name(batch["edge"], batch["edge"] > 0)
        return batch

    def _stand_in(self, name: object) -> int:
        if name not in self._stand_ins:
            vertices = Query(self.router, self.job)
            spare = next(n for n in self._spare_ids if vertices.unknown(numpy.array([n]).data))
            self._stand_ins[name], self.unknown_names[spare] = spare, name
        return self._stand_ins[name]

    def names_of(self, ids: Ids) -> NDArray[Any]:
        """Returns the names of ids. Where vertices have names, a negative id is a point's."""
        nodes = self.index.names.nodes
        is_unknown = numpy.isin(ids, list(self.unknown_names)) if self.unknown_names else None
        if is_unknown is None or not is_unknown.any():
            return nodes.name(ids, None if nodes.names is None or ids.min() > 0 else ids > 0)
        named = nodes.name(ids, ~is_unknown & (ids > 0)).astype(object)
        for index in numpy.flatnonzero(is_unknown):
            named[index] = self.unknown_names[ids[index]]
        return named


class _QuestionReceiver(PythonReceiver):
    """Also knows the names of a question's points, and of its vertices that are not there."""

    def __init__(self, question: Question) -> None:
        super().__init__(*question.index.names)
        self._question = question

    def name_of_vertex(self, vertex_id: int) -> str:
        return repr(self._question.names_of(numpy.array([vertex_id])).tolist()[0])


def number(value: object, name: str) -> float:
    if not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {value!r}", "42804")
    return float(value)


def whole_number(value: object, name: str) -> int:
    if not isinstance(value, Integral):
        raise InputError(f"{name} must be an integer, not {value!r}", "42804")
    return int(value)
