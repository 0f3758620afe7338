"""The cheapest route between two endpoints: a search up from each, and the best node in both."""

from cython import bint, double
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.runtime import NONE, Job, Kernel, int32, int64
from cython.cimports.pg_contraction.engine.searches.locator import Endpoints, Locator
from cython.cimports.pg_contraction.engine.searches.upward_search import UpwardSearch
from cython.cimports.pg_contraction.engine.stored.search_graph import SearchGraph


class PairSearch(Kernel):
    """Finds the cheapest route of one pair, for one thread at a time.

    So that it may be a worker, refused memory only returns false.
    """

    def __init__(self, graph: SearchGraph, job: Job) -> None:
        Kernel.__init__(self, job)
        self.forward = UpwardSearch(graph, OUT, job)
        self.backward = UpwardSearch(graph, IN, job)
        self.cost = self.measure = 0.0

    def run(
        self, starts: Endpoints, start: int64, ends: Endpoints, end: int64, keeps_start: bint
    ) -> bint:
        """Sets `cost`, and `meeting` to its peak's indices in `reached`, or NONE if `direct`."""
        if not ((keeps_start or self.forward.run(starts, start)) and self.backward.run(ends, end)):
            return False
        first, last = starts.locations[start], ends.locations[end]
        if ends.state == NONE:
            self.direct = starts.locator.along_one_edge(first, last)
        else:
            self.direct = starts.locator.between_states(first, starts.state, last, ends.state)
        self.meeting[OUT] = NONE
        best = self.direct.cost
        forward, backward = self.forward.reached, self.backward.reached
        one: int64 = 0
        other: int64 = 0
        while one < self.forward.count and other < self.backward.count:
            here, there = forward[one].vertex, backward[other].vertex
            if here == there and forward[one].key + backward[other].key < best:
                best = forward[one].key + backward[other].key
                self.meeting[OUT], self.meeting[IN] = one, other
            one += here <= there
            other += there <= here
        self.cost = best
        return True

    def add_measure(self, starts: Endpoints, start: int64, ends: Endpoints, end: int64) -> bint:
        self.measure = starts.measure(self.direct)
        if self.meeting[OUT] != NONE:
            if not (
                self.forward.add_measures(starts, start) and self.backward.add_measures(ends, end)
            ):
                return False
            self.measure = (
                self.forward.measures[self.meeting[OUT]] + self.backward.measures[self.meeting[IN]]
            )
        return True


class OnePair(Kernel):
    """Asks a search about ids, on the calling thread."""

    def __init__(self, search: PairSearch, locator: Locator) -> None:
        Kernel.__init__(self, locator.job)
        self.search = search
        self.starts, self.ends = Endpoints(locator, OUT), Endpoints(locator, IN)

    def find(self, start: int64, end: int64, job: Job) -> int32:
        self.ids[OUT], self.ids[IN] = start, end
        self.starts.locate(self.ids + OUT, 1)
        self.ends.locate(self.ids + IN, 1)
        return self.run(job)

    def run(self, job: Job) -> int32:
        """Searches between the endpoints as they are located."""
        if not self.search.run(self.starts, 0, self.ends, 0, keeps_start=False):
            self.search.job.fail_allocation()
        return job.tick(self.search.forward.work + self.search.backward.work)

    def cost(self, start: int64, end: int64, job: Job) -> double:
        """Returns a route's cost, which is infinite for an unknown id, for no route and for start =
        end.
        """
        if start == end:
            return INFINITY
        self.find(start, end, job)
        return self.search.cost
