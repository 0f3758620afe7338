"""Sends every trip along one cheapest route, which is called an all-or-nothing loading."""

from cython import address, bint, cast, declare, double, nogil, p_void, sizeof, void
from cython.cimports.pg_contraction.engine.graph.input_graph import OUT
from cython.cimports.pg_contraction.engine.loads.records import Chunk
from cython.cimports.pg_contraction.engine.loads.sums import LoadSums
from cython.cimports.pg_contraction.engine.loads.trip_router import TripRouter
from cython.cimports.pg_contraction.engine.loads.trips import Trips
from cython.cimports.pg_contraction.engine.runtime import Task, ThreadPool, int32, int64
from cython.cimports.pg_contraction.engine.searches.locator import Endpoints, Locator
from cython.cimports.pg_contraction.engine.searches.records import LANES
from cython.cimports.pg_contraction.engine.searches.selection import Selection

PAIRS_FOR_EACH_THREAD = 200
MOST_CHUNKS_FOR_EACH_THREAD = declare(int64, 32)
ADDENDS_IN_A_WAVE = declare(int64, 200_000)  # for each thread
# Measured on road networks: a pair takes as long as sweeping this many times its search's arcs.
SWEPT_FOR_EACH_SEARCHED = declare(double, 10)


class Loading(Task):
    """Routes the groups of trips in waves, and after each adds its loads up in the groups' order.

    So every sum is the same to the last bit, however many threads there are.
    """

    def __init__(self, locator: Locator, trips: Trips) -> None:
        Task.__init__(self, locator.job)
        self.trips = trips
        self.sums = LoadSums(locator.graph, self.job, has_points=locator.points is not None)
        self.near, self.far = Endpoints(locator, trips.side), Endpoints(locator, 1 - trips.side)
        chunks = (trips.near_ids.count + LANES - 1) // LANES
        threads = max(1, min(self.job.threads, chunks, trips.count // PAIRS_FOR_EACH_THREAD))
        self.pool = ThreadPool(self.job, threads)
        self.routers = [
            TripRouter(trips, self.near, self.far, self.sums, self.pool, worker)
            for worker in range(threads)
        ]
        self.allocate(address(self.workers), threads, sizeof(p_void))
        self.allocate(address(self.chunks), threads * MOST_CHUNKS_FOR_EACH_THREAD, sizeof(Chunk))
        for worker in range(threads):
            self.workers[worker] = cast(p_void, self.routers[worker])

    def run(self, phase: str) -> None:
        """Fills the sums anew, under the costs that the hierarchy has now."""
        groups = self.trips.near_ids.count
        self.job.begin(phase, groups)
        with nogil:
            self.sums.clear()
            self.near.locate(self.trips.near_ids.int64s(), groups)
            self.far.locate(self.trips.far_ids.int64s(), self.trips.far_ids.count)
        self.choose_method()
        self.missing.trips = self.missing.largest = self.missing.pairs = self.wave_start = 0
        with self.pool, nogil:
            while self.wave_start < groups:
                count = min(self.wave_size, groups - self.wave_start)
                self.pool.run(self, count, self.chunk_size)
                self.add_wave(count)
                self.wave_start += count
        with nogil:
            self.sums.unpack()

    def choose_method(self) -> int32:
        """Chooses between a sweep for each group and a search for each pair.

        The two may break ties differently, so neither threads nor memory have a say in that.
        """
        groups, threads = self.trips.near_ids.count, self.pool.size
        selection: Selection = None
        if self.trips.count > 2 * groups:
            selection = Selection(self.far, has_measure=False, keeps_arc_numbers=True)
            swept: double = cast(double, groups) * (selection.arc_count + 4 * selection.count)
            if swept > SWEPT_FOR_EACH_SEARCHED * self.trips.count * self.search_work():
                selection = None
        self.sweeps, self.chunk_size = selection is not None, LANES
        chunks = MOST_CHUNKS_FOR_EACH_THREAD
        if self.sweeps:
            room = self.job.max_memory - self.job.used
            has_room: bint = 32 * LANES * selection.count * threads < room // 2
            self.chunk_size = LANES if groups > 2 and has_room else 1
            addends: int64 = self.chunk_size * (1 + selection.count // 4)
            chunks = max(1, min(chunks, ADDENDS_IN_A_WAVE // addends)) if has_room else 1
        self.wave_size = threads * chunks * self.chunk_size
        breaks_ties: bint = self.sweeps and self.has_free_ways()
        for router in self.routers:
            cast(TripRouter, router).use_sweeps(selection, self.chunk_size, breaks_ties)
        return 0

    def has_free_ways(self) -> bint:
        costs, ways = self.sums.graph.road.costs, 2 * self.sums.graph.road.edge_count
        for way in range(ways):
            if costs[way] == 0:
                return True
            self.job.tick(1)
        return False

    def search_work(self) -> int64:
        """Returns the most arcs that the first few upward searches take."""
        router: TripRouter = self.routers[0]
        most: int64 = 1
        for group in range(min(self.near.count, LANES)):
            if not router.near_search.run(self.near, group):
                self.job.fail_allocation()
            most = max(most, router.near_search.work + router.near_search.count)
        return most

    def work(self, worker: int32, begin: int64, end: int64) -> void:
        router, chunk = self.workers[worker], self.chunks + begin // self.chunk_size
        chunk.worker, chunk.begin = worker, cast(TripRouter, router).count
        if self.sweeps:
            cast(TripRouter, router).route_by_sweep(self.wave_start + begin, self.wave_start + end)
        else:
            for group in range(self.wave_start + begin, self.wave_start + end):
                cast(TripRouter, router).route_pairs(group)
        chunk.end = cast(TripRouter, router).count

    def add_wave(self, count: int64) -> int32:
        for number in range((count + self.chunk_size - 1) // self.chunk_size):
            chunk = self.chunks[number]
            addends = cast(TripRouter, self.workers[chunk.worker]).addends
            for index in range(chunk.begin, chunk.end):
                key, load = addends[index].key, addends[index].load
                if key >= 0:
                    self.sums.add(key, load)
                else:
                    self.missing.pairs += 1
                    self.missing.trips += load
                    if load > self.missing.largest:
                        self.missing.largest, self.missing.largest_pair = load, -1 - key
                self.job.tick(1)
        for worker in range(self.pool.size):
            cast(TripRouter, self.workers[worker]).count = 0
        return self.job.advance(count)

    def unrouted(self) -> tuple[float, int, float, int, int] | None:
        """Returns the trips and the pairs without a route, and the largest with its two ids."""
        if self.missing.pairs == 0:
            return None
        group: int64 = 0
        while self.trips.first_of(group + 1) <= self.missing.largest_pair:
            group += 1
        near = self.near.ids[group]
        far = self.far.ids[self.trips.far_of(group, self.missing.largest_pair)]
        start, end = (near, far) if self.trips.side == OUT else (far, near)
        return self.missing.trips, self.missing.pairs, self.missing.largest, start, end
