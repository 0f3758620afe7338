"""Builds a hierarchy in rounds: each contracts vertices that outrank none of their neighbours.

Stages that threads share only read what others write in another stage, and everything that gives
out numbers is done by one thread, so the result is the same at any thread count.
"""

from cython import NULL, address, bint, cast, declare, nogil, p_void, pointer, sizeof, void
from cython.cimports.libc.limits import ULLONG_MAX
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT, Graph
from cython.cimports.pg_contraction.engine.hierarchy.node_priority import priority_of
from cython.cimports.pg_contraction.engine.hierarchy.overlay import Overlay
from cython.cimports.pg_contraction.engine.hierarchy.peeling import Peeler
from cython.cimports.pg_contraction.engine.hierarchy.records import (
    CONFIRM,
    FORBIDDEN,
    FREE,
    NEEDED,
    PRIORITIZE,
    SELECT,
    TIDY,
    Stage,
)
from cython.cimports.pg_contraction.engine.hierarchy.remainder import Remainder
from cython.cimports.pg_contraction.engine.hierarchy.shortcut_finder import ShortcutFinder
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Task,
    ThreadPool,
    View,
    int32,
    int64,
    prefetch,
    sort_ids,
    uint32,
    uint64,
)

EDGES_FOR_EACH_THREAD = 2000
KEPT_PRIORITY = declare(uint32, 1 << 31)
KEPT_KEYS = declare(uint64, 1 << 63)


def build(
    graph: Graph, forbidden: object, old_order: tuple[object, object] | None, peels: bint
) -> Overlay:
    overlay, precedence = Overlay(graph), precedences(graph, forbidden, old_order)
    peeler = Peeler(overlay, precedence)
    graph.job.begin("contracting", graph.vertex_count)
    if peels:
        with nogil:
            peeler.run()
    remainder = Remainder(peeler)
    peeler = None  # frees its memory for the rounds
    builder = Builder(remainder, precedence)
    with builder.pool, nogil:
        builder.contract_all()
    return overlay


def precedences(graph: Graph, forbidden: object, old_order: tuple[object, object] | None) -> Buffer:
    """Returns an int32 for each vertex. Known ones keep their order, which spares all estimates."""
    precedence = Buffer(graph.job, 4 * cast(int64, graph.vertex_count))
    if old_order is not None:
        ids, positions = View(old_order[0], 8), View(old_order[1], 4)
        for index in range(min(ids.count, positions.count)):
            vertex = graph.find(ids.int64s()[index])
            if vertex != NONE:
                precedence.int32s()[vertex] = positions.int32s()[index] + 1
            graph.job.tick(1)
    marks = Buffer(graph.job, graph.vertex_count)
    graph.mark(forbidden, marks.data)
    for vertex in range(graph.vertex_count):
        if marks.data[vertex]:
            precedence.int32s()[vertex] = FORBIDDEN
        graph.job.tick(1)
    return precedence


def key_for(priority: uint32, vertex: int32) -> uint64:
    """Breaks ties by a fixed shuffle of the vertices: by index, a chain would take n rounds."""
    shuffled: uint32 = vertex
    for _ in range(2):
        shuffled = (shuffled ^ (shuffled >> 16)) * cast(uint32, 0x45D9F3B)
    return cast(uint64, priority) << 32 | shuffled


class Builder(Task):
    def __init__(self, remainder: Remainder, precedence: Buffer) -> None:
        Task.__init__(self, remainder.job)
        self.remainder, self.overlay = remainder, remainder.overlay
        threads = min(self.job.threads, self.overlay.graph.edge_count // EDGES_FOR_EACH_THREAD)
        self.pool = ThreadPool(self.job, max(1, threads))
        self.finders = [
            ShortcutFinder(remainder, self.pool, worker) for worker in range(self.pool.size)
        ]
        self.allocate(address(self.workers), self.pool.size, sizeof(p_void))
        for worker, finder in enumerate(self.finders):
            self.workers[worker] = cast(p_void, finder)
        self.keys = self.uint64s(remainder.count)
        self.waiting = self.int32s(remainder.count)
        self.touched = self.int32s(remainder.count)
        self.chosen = self.int32s(remainder.count)
        self.is_minimum = self.flags(remainder.count)
        self.is_stale = self.flags(remainder.count)
        self.threshold = ULLONG_MAX
        self.scratch = Buffer(self.job)
        self.waiting_count = self.unordered_count = 0
        self.touched_count = remainder.count
        for vertex in range(remainder.count):
            given = precedence.int32s()[remainder.to_graph[vertex]]
            self.touched[vertex], self.keys[vertex] = vertex, ULLONG_MAX
            remainder.vertices[vertex].keeps_priority = given != FREE
            self.unordered_count += given == FREE
            if given != FORBIDDEN:
                self.keys[vertex] = key_for(KEPT_PRIORITY + given, vertex)
                self.waiting[self.waiting_count] = vertex
                self.waiting_count += 1
            self.job.tick(1)

    def contract_all(self) -> int32:
        self.share(TIDY, self.touched_count, 256)
        last_rank = self.overlay.ranked_count + self.waiting_count
        while self.overlay.ranked_count < last_rank:
            if self.unordered_count > 0:
                self.put_off()
                self.share(PRIORITIZE, self.touched_count, 64)
            self.choose()
            self.share(CONFIRM, self.chosen_count, 64)
            for index in range(self.chosen_count):
                self.fetch_ahead(
                    self.chosen + index, self.chosen_count - index, with_neighbours=True
                )
                self.contract(self.chosen[index])
            self.share(TIDY, self.touched_count, 256)
            if self.unordered_count == 0 and self.threshold == ULLONG_MAX:
                # No key changes any more, so only a vertex that lost a neighbour can be next.
                self.waiting, self.touched = self.touched, self.waiting
                self.waiting_count = self.touched_count
        return self.remainder.hand_back()

    def put_off(self) -> int32:
        """Puts off the update of a vertex's priority.

        A vertex above the threshold keeps its key, since its arcs will change again anyway.
        """
        count, self.touched_count = self.touched_count, 0
        for index in range(count):
            vertex = self.touched[index]
            self.is_stale[vertex] = self.threshold < self.keys[vertex] < KEPT_KEYS
            self.touched[self.touched_count] = vertex
            self.touched_count += not self.is_stale[vertex]
        return self.job.tick(count)

    def touch(self, vertex: int32) -> void:
        record = self.remainder.vertices + vertex
        if not record.touched:
            record.touched, record.is_current = True, False
            self.touched[self.touched_count] = vertex
            self.touched_count += 1

    def share(self, stage: Stage, count: int32, most_at_a_time: int32) -> int32:
        self.stage = stage
        # Late rounds have few vertices, each with much to search.
        fewest_at_a_time = 1 if stage in (PRIORITIZE, CONFIRM) else 32
        chunk = max(fewest_at_a_time, min(most_at_a_time, count // (16 * self.pool.size)))
        return self.pool.run(self, count, chunk)

    def work(self, worker: int32, begin: int64, end: int64) -> void:
        finder = self.workers[worker]
        for index in range(begin, end):
            if self.stage == CONFIRM:
                self.fetch_ahead(self.chosen + index, end - index, with_neighbours=True)
            elif self.stage != SELECT:
                self.fetch_ahead(self.touched + index, end - index, self.stage == PRIORITIZE)
            if self.stage == SELECT:
                self.is_minimum[index] = self.is_local_minimum(self.waiting[index])
            elif self.stage == TIDY:
                self.remainder.vertices[self.touched[index]].touched = False
                self.remainder.tidy(self.touched[index], cast(ShortcutFinder, finder).indices)
            elif self.pool.halted:
                break
            elif self.stage == CONFIRM:
                cast(ShortcutFinder, finder).confirm(self.chosen[index])
            elif not self.remainder.vertices[self.touched[index]].keeps_priority:
                vertex = self.touched[index]
                priority = priority_of(vertex, self.remainder, cast(ShortcutFinder, finder))
                self.keys[vertex] = key_for(priority, vertex)

    def fetch_ahead(self, coming: pointer[int32], count: int64, with_neighbours: bint) -> void:
        """Prefetches what the next contractions will read.

        Each step reads what an earlier call has fetched, and fetches what that points to.
        """
        vertices = self.remainder.vertices
        if count > 9:
            prefetch(vertices + coming[9])
        if count > 6:
            record = vertices + coming[6]
            prefetch(record.side[OUT].items)
            prefetch(record.side[IN].items)
            prefetch(record.candidates)
        if count > 3 and with_neighbours:
            for side in range(self.remainder.incoming + 1):
                adjacency = vertices[coming[3]].side + side
                for index in range(min(adjacency.count, 4)):
                    prefetch(vertices + adjacency.items[index].vertex)
                    prefetch(self.overlay.arcs + adjacency.items[index].arc)

    def is_local_minimum(self, vertex: int32) -> bint:
        key = self.keys[vertex]
        if key > self.threshold or key == ULLONG_MAX or self.is_stale[vertex]:
            return False
        for side in range(self.remainder.incoming + 1):
            adjacency = self.remainder.vertices[vertex].side + side
            for index in range(adjacency.count):
                if self.keys[adjacency.items[index].vertex] < key:
                    return False
        return True

    def set_threshold(self) -> int32:
        """Holds back local minima from the worse half of the graph, judged by a sample."""
        self.threshold = ULLONG_MAX
        if self.unordered_count > 0:
            sample = declare(int64[128])
            count: int64 = min(self.waiting_count, 128)
            for index in range(count):
                sample[index] = self.keys[self.waiting[index * self.waiting_count // count]] >> 1
            sort_ids(sample, NULL, count, self.scratch)
            self.threshold = cast(uint64, sample[count // 2]) << 1 | 1
        return 0

    def choose(self) -> int32:
        """Ranks this round's vertices, no two of them neighbours."""
        self.set_threshold()
        self.share(SELECT, self.waiting_count, 1024)
        count, self.waiting_count, self.chosen_count = self.waiting_count, 0, 0
        self.touched_count = 0
        for index in range(count):
            vertex = self.waiting[index]
            if self.is_stale[vertex] and self.keys[vertex] <= self.threshold:
                self.touch(vertex)
            if self.is_minimum[index]:
                self.remainder.rank[vertex] = self.overlay.ranked_count + self.chosen_count
                self.chosen[self.chosen_count] = vertex
                self.chosen_count += 1
            else:
                self.waiting[self.waiting_count] = vertex
                self.waiting_count += 1
            self.job.tick(1)
        return 0

    def contract(self, vertex: int32) -> int32:
        record = self.remainder.vertices + vertex
        share = (record.mass + 1) / max(1, record.side[OUT].count + record.side[IN].count)
        self.unordered_count -= not record.keeps_priority
        for side in range(self.remainder.incoming + 1):
            for index in range(record.side[side].count):
                neighbour = record.side[side].items + index
                self.overlay.retire(neighbour.arc)
                other = self.remainder.vertices + neighbour.vertex
                other.level = max(other.level, record.level + 1)
                other.mass += share
                self.touch(neighbour.vertex)
            self.job.tick(record.side[side].count)
            self.remainder.slabs.give(record.side[side].items, record.side[side].capacity)
        for index in range(record.candidate_count):
            candidate = record.candidates + index
            if candidate.verdict == NEEDED:
                arc = self.overlay.add_shortcut(vertex, candidate.arc_in, candidate.arc_out)
                self.remainder.add_arc(arc)
            self.job.tick(4)
        worker = self.workers[self.remainder.rank[vertex] % self.pool.size]
        cast(ShortcutFinder, worker).slabs.give(record.candidates, record.candidate_capacity)
        return self.overlay.give_rank(self.remainder.to_graph[vertex])
