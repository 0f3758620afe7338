"""Builds a hierarchy in rounds: each contracts vertices that outrank none of their neighbours.

Stages that threads share only read what others write in another stage, and everything that gives
out numbers is done by one thread, so the result is the same at any thread count.
"""

from cython import NULL, address, bint, cast, declare, nogil, p_void, pointer, sizeof, void
from cython.cimports.libc.limits import ULLONG_MAX
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT, Graph
from cython.cimports.pg_contraction.engine.hierarchy.node_priority import priority_of
from cython.cimports.pg_contraction.engine.hierarchy.overlay import Overlay
from cython.cimports.pg_contraction.engine.hierarchy.records import (
    CONFIRM,
    NEEDED,
    PRIORITIZE,
    RETIRED,
    SELECT,
    TIDY,
    Stage,
)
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


def build(
    graph: Graph, forbidden: object, old_order: tuple[object, object] | None = None
) -> Overlay:
    builder = Builder(graph, forbidden)
    if old_order is not None:
        builder.keep_order(old_order[0], old_order[1])
    graph.job.begin("contracting", builder.contractible_count)
    with builder.pool, nogil:
        builder.contract_all()
    return builder.overlay


def key_for(priority: uint32, vertex: int32) -> uint64:
    """Breaks ties by a fixed shuffle of the vertices: by index, a chain would take n rounds."""
    shuffled: uint32 = vertex
    for _ in range(2):
        shuffled = (shuffled ^ (shuffled >> 16)) * cast(uint32, 0x45D9F3B)
    return cast(uint64, priority) << 32 | shuffled


class Builder(Task):
    def __init__(self, graph: Graph, forbidden: object) -> None:
        Task.__init__(self, graph.job)
        vertices = graph.vertex_count
        self.overlay = Overlay(graph)
        threads = min(self.job.threads, max(1, graph.edge_count // EDGES_FOR_EACH_THREAD))
        self.pool = ThreadPool(self.job, threads)
        self.finders = [
            ShortcutFinder(self.overlay, self.pool, worker) for worker in range(threads)
        ]
        self.allocate(address(self.workers), threads, sizeof(p_void))
        for worker, finder in enumerate(self.finders):
            self.workers[worker] = cast(p_void, finder)
        self.keys = self.uint64s(vertices)
        self.waiting = self.int32s(vertices)
        self.touched = self.int32s(vertices)
        self.chosen = self.flags(vertices)
        self.scratch = Buffer(self.job)
        self.waiting_count = 0
        self.touched_count = vertices
        graph.mark(forbidden, self.chosen)
        for vertex in range(vertices):
            self.touched[vertex] = vertex
            if self.chosen[self.overlay.to_graph[vertex]]:
                self.keys[vertex] = ULLONG_MAX
                self.overlay.vertices[vertex].keeps_priority = True
            else:
                self.waiting[self.waiting_count] = vertex
                self.waiting_count += 1
            self.job.tick(1)
        self.contractible_count = self.unordered_count = self.waiting_count

    def keep_order(self, ids: object, positions: object) -> int32:
        """Known vertices keep their order, which spares all estimates. New ones go before them."""
        id_view, position_view = View(ids, 8), View(positions, 4)
        for index in range(min(id_view.count, position_view.count)):
            vertex = self.overlay.graph.find(id_view.int64s()[index])
            if vertex != NONE:
                vertex = self.overlay.from_graph[vertex]
            if vertex != NONE and not self.overlay.vertices[vertex].keeps_priority:
                position: uint32 = position_view.int32s()[index]
                self.keys[vertex] = key_for(KEPT_PRIORITY + position, vertex)
                self.overlay.vertices[vertex].keeps_priority = True
                self.unordered_count -= 1
            self.job.tick(1)
        return 0

    def contract_all(self) -> int32:
        self.share(TIDY, self.touched_count, 256)
        while self.overlay.ranked_count < self.contractible_count:
            if self.unordered_count > 0:
                self.share(PRIORITIZE, self.touched_count, 64)
            self.round_start = self.overlay.ranked_count
            self.choose()
            self.share(CONFIRM, self.overlay.ranked_count - self.round_start, 64)
            self.touched_count = 0
            for rank in range(self.round_start, self.overlay.ranked_count):
                self.fetch_ahead(self.overlay.order + rank, self.overlay.ranked_count - rank, True)
                self.contract(self.overlay.order[rank])
            self.share(TIDY, self.touched_count, 256)
            if self.unordered_count == 0 and self.threshold == ULLONG_MAX:
                # No key changes any more, so only a vertex that lost a neighbour can be next.
                self.waiting, self.touched = self.touched, self.waiting
                self.waiting_count = self.touched_count
        return 0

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
                self.fetch_ahead(self.overlay.order + self.round_start + index, end - index, True)
            elif self.stage != SELECT:
                self.fetch_ahead(self.touched + index, end - index, self.stage == PRIORITIZE)
            if self.stage == SELECT:
                self.chosen[index] = self.is_local_minimum(self.waiting[index])
            elif self.stage == TIDY:
                self.overlay.vertices[self.touched[index]].touched = False
                self.overlay.tidy(self.touched[index], cast(ShortcutFinder, finder).places)
            elif self.pool.halted:
                break
            elif self.stage == CONFIRM:
                cast(ShortcutFinder, finder).confirm(self.overlay.order[self.round_start + index])
            elif not self.overlay.vertices[self.touched[index]].keeps_priority:
                vertex = self.touched[index]
                priority = priority_of(vertex, self.overlay, cast(ShortcutFinder, finder))
                self.keys[vertex] = key_for(priority, vertex)

    def fetch_ahead(self, coming: pointer[int32], count: int64, with_neighbours: bint) -> void:
        """Each step reads what an earlier call has fetched, and fetches what that points to."""
        vertices = self.overlay.vertices
        if count > 9:
            prefetch(vertices + coming[9])
        if count > 6:
            record = vertices + coming[6]
            prefetch(record.side[OUT].items)
            prefetch(record.side[IN].items)
            prefetch(record.candidates)
        if count > 3 and with_neighbours:
            for side in range(self.overlay.incoming + 1):
                adjacency = vertices[coming[3]].side + side
                for index in range(min(adjacency.count, 4)):
                    prefetch(vertices + adjacency.items[index].vertex)
                    prefetch(self.overlay.arcs + adjacency.items[index].arc)

    def is_local_minimum(self, vertex: int32) -> bint:
        key = self.keys[vertex]
        if key > self.threshold or key == ULLONG_MAX:
            return False
        for side in range(self.overlay.incoming + 1):
            adjacency = self.overlay.vertices[vertex].side + side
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
        count, self.waiting_count = self.waiting_count, 0
        for index in range(count):
            vertex = self.waiting[index]
            if self.chosen[index]:
                self.overlay.rank[vertex] = self.overlay.ranked_count
                self.overlay.order[self.overlay.ranked_count] = vertex
                self.overlay.ranked_count += 1
            else:
                self.waiting[self.waiting_count] = vertex
                self.waiting_count += 1
            self.job.tick(1)
        return 0

    def contract(self, vertex: int32) -> int32:
        record = self.overlay.vertices + vertex
        share = (record.mass + 1) / max(1, record.side[OUT].count + record.side[IN].count)
        self.unordered_count -= not record.keeps_priority
        for side in range(self.overlay.incoming + 1):
            for index in range(record.side[side].count):
                neighbour = record.side[side].items + index
                self.overlay.arcs[neighbour.arc].state = RETIRED
                other = self.overlay.vertices + neighbour.vertex
                other.level = max(other.level, record.level + 1)
                other.mass += share
                if not other.touched:
                    other.touched, other.is_current = True, False
                    self.touched[self.touched_count] = neighbour.vertex
                    self.touched_count += 1
            self.job.tick(record.side[side].count)
        for index in range(record.candidate_count):
            candidate = record.candidates + index
            if candidate.verdict == NEEDED:
                self.overlay.add_shortcut(vertex, candidate.arc_in, candidate.arc_out)
            self.job.tick(4)
        worker = self.workers[self.overlay.rank[vertex] % self.pool.size]
        cast(ShortcutFinder, worker).slabs.give(record.candidates, record.candidate_capacity)
        record.candidates, record.candidate_count, record.candidate_capacity = NULL, 0, 0
        return self.job.advance(1)
