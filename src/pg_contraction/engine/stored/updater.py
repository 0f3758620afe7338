"""Changes the costs of a customizable hierarchy in place."""

from collections.abc import Iterable

from pg_contraction.engine.customizable import changes as kernels
from pg_contraction.engine.customizable.chordal_graph import ChordalGraph
from pg_contraction.engine.customizable.customization import customize
from pg_contraction.engine.customizable.partial_customization import recustomize
from pg_contraction.engine.graph import Graph
from pg_contraction.engine.graph.road_graph import RoadGraph
from pg_contraction.engine.runtime import Job, Sections, Values
from pg_contraction.engine.stored.differences import Comparison
from pg_contraction.engine.stored.format import StoredHierarchy
from pg_contraction.engine.stored.options import Options
from pg_contraction.engine.stored.update_log import Changes
from pg_contraction.shared import notices
from pg_contraction.shared.notices import SILENT, NoticeReceiver


class Updater:
    """Changes the costs of a customizable hierarchy.

    No query may run meanwhile. After a failure, only `customize_all` makes the costs right.
    """

    def __init__(self, stored: StoredHierarchy) -> None:
        self._road = RoadGraph(Sections(Job(), stored.sections), stored.directed)
        self._graph = ChordalGraph(self._road)
        self.marks = stored.sections["updated"]

    def find(
        self,
        ids: Values,
        costs: Values,
        reverse_costs: Values | None,
        job: Job,
        receiver: NoticeReceiver = SILENT,
    ) -> Changes:
        """Checks an update, and changes nothing."""
        road = self._road
        found = Changes(
            *kernels.find_changes(road, ids, costs, reverse_costs, receiver.name_of, job)
        )
        if not road.directed:
            count, first = kernels.overruled(road, *found, reverse_costs is not None, job)
            if count:
                receiver.notify(notices.overruled_costs(count, receiver.name_of(first)))
        return found

    def compare(self, ids: Values, rows: Graph, options: Options) -> Changes | None:
        """Returns the update that gives the edges with those ids these rows; None if it takes a
        refresh.
        """
        found = Comparison(self._road, rows, options)
        if not found.run(ids):
            return None
        return self.find(found.ids.view(), found.costs.view(), found.reverse_costs.view(), rows.job)

    def current(self, edges: bytes | None, job: Job) -> Changes:
        """Returns the costs as they are, of some edges or else of all that are marked."""
        edges = kernels.marked_edges(self._road, job) if edges is None else edges
        return Changes(edges, kernels.read_costs(self._road, edges, job))

    def apply(self, changes: Changes, job: Job, marks_them: bool = False) -> None:
        kernels.write_costs(self._road, *changes, marks_them, job)
        recustomize(self._graph, changes.edges, job)

    def mark(self, changes: Changes, job: Job) -> None:
        """Writes the edges' costs and notes them in `marks`, but customizes nothing."""
        kernels.write_costs(self._road, *changes, marks_them=True, job=job)

    def customize_all(self, log: Iterable[Changes], job: Job) -> None:
        for changes in log:
            self.mark(changes, job)
        customize(self._graph, job)
