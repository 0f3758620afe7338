"""Builds a hierarchy in rounds: each contracts vertices that outrank none of their neighbours.

Stages that threads share only read what others write in another stage, and everything that gives
out numbers is done by one thread, so the result is the same at any thread count.
"""

from typing import Any

import cython
from cython.cimports.libc.limits import ULLONG_MAX
from cython.cimports.pg_contraction.engine.assessor import Assessor
from cython.cimports.pg_contraction.engine.graph import Graph
from cython.cimports.pg_contraction.engine.inline import NONE
from cython.cimports.pg_contraction.engine.memory import Buffer, View
from cython.cimports.pg_contraction.engine.overlay import Overlay
from cython.cimports.pg_contraction.engine.records import (
    CONFIRM,
    IN,
    NEEDED,
    OUT,
    PRIORITIZE,
    RETIRED,
    SELECT,
    TIDY,
    Stage,
)
from cython.cimports.pg_contraction.engine.sorting import sort_ids
from cython.cimports.pg_contraction.engine.team import Task, Team

EDGES_FOR_EACH_THREAD = 2000
KEPT_PRIORITY = cython.declare(cython.uint, 1 << 31)


def build(graph: Graph, forbidden: Any, old_order: tuple[Any, Any] | None = None) -> Overlay:
    """`old_order` holds vertex ids (int64) and their places (int32) in an earlier hierarchy."""
    builder = Builder(graph, forbidden)
    if old_order is not None:
        builder.keep_order(old_order[0], old_order[1])
    graph.job.begin("contracting", builder.contractible_count)
    with builder.team, cython.nogil:
        builder.contract_all()
    return builder.overlay


def key_for(priority: cython.uint, vertex: cython.int) -> cython.ulonglong:
    """Breaks ties by a fixed shuffle of the vertices: by index, a chain would take n rounds."""
    shuffled: cython.uint = vertex
    for _ in range(2):
        shuffled = (shuffled ^ (shuffled >> 16)) * cython.cast(cython.uint, 0x45D9F3B)
    return cython.cast(cython.ulonglong, priority) << 32 | shuffled


class Builder(Task):
    def __init__(self, graph: Graph, forbidden: Any) -> None:
        Task.__init__(self, graph.job)
        vertices = graph.vertex_count
        self.overlay = Overlay(graph)
        threads = min(self.job.threads, max(1, graph.edge_count // EDGES_FOR_EACH_THREAD))
        self.team = Team(self.job, threads)
        self.assessors = [Assessor(self.overlay, self.team, worker) for worker in range(threads)]
        self.workers = cython.cast(
            cython.pp_void, self.allocate(threads, cython.sizeof(cython.p_void))
        )
        for worker, assessor in enumerate(self.assessors):
            self.workers[worker] = cython.cast(cython.p_void, assessor)
        self.keys = cython.cast(cython.p_ulonglong, self.allocate(vertices, 8))
        self.waiting = self.ints(vertices)
        self.touched = self.ints(vertices)
        self.chosen = cython.cast(cython.p_char, self.allocate(vertices, 1))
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

    def keep_order(self, ids: Any, positions: Any) -> cython.int:
        """Known vertices keep their order, which spares all estimates. New ones go before them."""
        id_view, position_view = View(ids, 8), View(positions, 4)
        for index in range(min(id_view.count, position_view.count)):
            vertex = self.overlay.graph.find(cython.cast(cython.p_longlong, id_view.data)[index])
            if vertex != NONE:
                vertex = self.overlay.from_graph[vertex]
            if vertex != NONE and not self.overlay.vertices[vertex].keeps_priority:
                position = cython.cast(cython.p_uint, position_view.data)[index]
                self.keys[vertex] = key_for(KEPT_PRIORITY + position, vertex)
                self.overlay.vertices[vertex].keeps_priority = True
                self.unordered_count -= 1
            self.job.tick(1)
        return 0

    def contract_all(self) -> cython.int:
        self.share(TIDY, self.touched_count, 256)
        while self.overlay.ranked_count < self.contractible_count:
            if self.unordered_count > 0:
                self.share(PRIORITIZE, self.touched_count, 64)
            self.round_start = self.overlay.ranked_count
            self.choose()
            self.share(CONFIRM, self.overlay.ranked_count - self.round_start, 64)
            self.touched_count = 0
            for rank in range(self.round_start, self.overlay.ranked_count):
                self.contract(self.overlay.order[rank])
            self.share(TIDY, self.touched_count, 256)
            if self.unordered_count == 0 and self.threshold == ULLONG_MAX:
                # No key changes any more, so only a vertex that lost a neighbour can be next.
                self.waiting, self.touched = self.touched, self.waiting
                self.waiting_count = self.touched_count
        return 0

    def share(self, stage: Stage, count: cython.int, most_at_a_time: cython.int) -> cython.int:
        self.stage = stage
        # Late rounds have few vertices, each with much to search.
        fewest_at_a_time = 1 if stage in (PRIORITIZE, CONFIRM) else 32
        chunk = max(fewest_at_a_time, min(most_at_a_time, count // (16 * self.team.size)))
        return self.team.run(self, count, chunk)

    def work(self, worker: cython.int, begin: cython.longlong, end: cython.longlong) -> cython.void:
        assessor = self.workers[worker]
        for index in range(begin, end):
            if self.stage == SELECT:
                self.chosen[index] = self.is_local_minimum(self.waiting[index])
            elif self.stage == TIDY:
                self.overlay.vertices[self.touched[index]].touched = False
                self.overlay.tidy(self.touched[index], cython.cast(Assessor, assessor).places)
            elif self.team.halted:
                break
            elif self.stage == CONFIRM:
                cython.cast(Assessor, assessor).confirm(
                    self.overlay.order[self.round_start + index]
                )
            elif not self.overlay.vertices[self.touched[index]].keeps_priority:
                vertex = self.touched[index]
                self.keys[vertex] = key_for(
                    cython.cast(Assessor, assessor).priority(vertex), vertex
                )

    def is_local_minimum(self, vertex: cython.int) -> cython.bint:
        key = self.keys[vertex]
        if key > self.threshold or key == ULLONG_MAX:
            return False
        for side in range(self.overlay.incoming + 1):
            adjacency = self.overlay.vertices[vertex].side + side
            for index in range(adjacency.count):
                if self.keys[adjacency.items[index].vertex] < key:
                    return False
        return True

    def set_threshold(self) -> cython.int:
        """Holds back local minima from the worse half of the graph, judged by a sample."""
        self.threshold = ULLONG_MAX
        if self.unordered_count > 0:
            sample = cython.declare(cython.longlong[128])
            count: cython.longlong = min(self.waiting_count, 128)
            for index in range(count):
                sample[index] = self.keys[self.waiting[index * self.waiting_count // count]] >> 1
            sort_ids(sample, cython.NULL, count, self.scratch)
            self.threshold = cython.cast(cython.ulonglong, sample[count // 2]) << 1 | 1
        return 0

    def choose(self) -> cython.int:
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

    def contract(self, vertex: cython.int) -> cython.int:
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
        for index in range(record.passage_count):
            passage = record.passages + index
            if passage.verdict == NEEDED:
                self.overlay.add_shortcut(vertex, passage.arc_in, passage.arc_out)
            self.job.tick(4)
        worker = self.workers[self.overlay.rank[vertex] % self.team.size]
        cython.cast(Assessor, worker).pool.give(record.passages, record.passage_capacity)
        record.passages, record.passage_count, record.passage_capacity = cython.NULL, 0, 0
        return self.job.advance(1)
