"""Finds the shortcuts that contracting a vertex needs. Each thread has a finder of its own.

A candidate is a pair of arcs through a vertex. The vertex remembers those candidates that have no
clearly shorter witness. Contracting other vertices changes no distance, so a verdict stays true,
and only candidates over new arcs are searched.
"""

from cython import NULL, address, bint, cast, declare, double, pointer, sizeof, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.hierarchy.detours import DetourFilter
from cython.cimports.pg_contraction.engine.hierarchy.records import (
    LIVE,
    MOST_ARCS_SCANNED,
    TIED,
    UNSURE,
    WITNESSED,
    Candidate,
    End,
    Target,
    Verdict,
    Vertex,
)
from cython.cimports.pg_contraction.engine.hierarchy.remainder import Remainder
from cython.cimports.pg_contraction.engine.hierarchy.witness_search import WitnessSearch
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Kernel,
    Slabs,
    ThreadPool,
    capacity_for,
    growing,
    int32,
    int64,
)

WIDE_NEIGHBOUR = declare(int32, 256)


def aim(
    target: pointer[Target],
    vertex: int32,
    via: double,
    approach: double,
    tag: int32,
) -> void:
    """Sets up a target of the witness search.

    `approach` is the least that a witness's last arc can cost.
    """
    target.vertex, target.via, target.tag = vertex, via, tag
    target.radius = via - approach + via * 1e-12


class ShortcutFinder(Kernel):
    def __init__(self, remainder: Remainder, pool: ThreadPool, worker: int32) -> None:
        Kernel.__init__(self, remainder.job)
        self.remainder, self.overlay = remainder, remainder.overlay
        self.pool = pool
        self.worker = worker
        self.search = WitnessSearch(remainder)
        self.slabs = Slabs(self.job, sizeof(Candidate))
        self.target_memory = growing(self.job, address(self.targets), sizeof(Target))
        self.end_memory = growing(self.job, address(self.ends), sizeof(End))
        self.indices = self.int32s(remainder.count)
        self.detours = DetourFilter(remainder)

    def confirm(self, vertex: int32) -> void:
        """Leaves a chosen vertex with final verdicts: NEEDED or WITNESSED."""
        self.update(vertex, is_final=True)
        record = self.remainder.vertices + vertex
        arcs, candidates = self.overlay.arcs, record.candidates
        for start in range(record.candidate_count):
            if candidates[start].verdict != TIED and candidates[start].verdict != UNSURE:
                continue
            arc_in = candidates[start].arc_in
            count: int32 = 0
            for index in range(start, record.candidate_count):
                candidate = candidates + index
                if candidate.arc_in == arc_in and (
                    candidate.verdict == TIED or candidate.verdict == UNSURE
                ):
                    other = self.overlay.across(candidate.arc_out, vertex)
                    via = arcs[arc_in].cost + arcs[candidate.arc_out].cost
                    approach = self.cheapest_approach(other, self.remainder.incoming, vertex)
                    aim(self.targets + count, other, via, approach, index)
                    count += 1
            source = self.overlay.across(arc_in, vertex)
            allowance = self.allowance(vertex, is_final=True)
            work = self.search.decide(source, OUT, vertex, self.targets, count, allowance)
            for index in range(count):
                candidates[self.targets[index].tag].verdict = self.targets[index].verdict
            if self.pool.must_stop(self.worker, work + record.candidate_count):
                return

    def allowance(self, vertex: int32, is_final: bint) -> int32:
        """Returns how many arcs one search may scan.

        It grows with the density around the vertex.
        """
        record = self.remainder.vertices + vertex
        degree: double = record.side[OUT].count + record.side[self.remainder.incoming].count
        arcs: double = degree * (2.4 + 1.6 * degree if is_final else 0.7 + 0.25 * degree)
        return cast(int32, min(arcs, MOST_ARCS_SCANNED))

    def make_room(self, record: pointer[Vertex]) -> bint:
        most = max(record.side[OUT].count, record.side[IN].count)
        if not (self.target_memory.try_hold(most) and self.end_memory.try_hold(most)):
            self.pool.halt()
            record.candidate_count = 0
            return False
        return True

    def update(self, vertex: int32, is_final: bint) -> void:
        """Searches the candidates over new arcs, and forgets those over arcs that are gone."""
        record = self.remainder.vertices + vertex
        if not self.make_room(record):
            return
        self.pool.must_stop(
            self.worker, record.candidate_count + record.side[OUT].count + record.side[IN].count
        )
        if record.is_current:
            return
        remembered = record.candidate_count
        allowance = self.allowance(vertex, is_final)
        self.search_side(vertex, OUT, record.side[OUT].count, remembered, allowance)
        if self.overlay.directed:
            # New arcs in have met all arcs out; new arcs out still have to meet the old arcs in.
            old = record.side[IN].count
            while old > 0 and record.side[IN].items[old - 1].arc >= record.first_unseen_arc:
                old -= 1
            self.search_side(vertex, IN, old, remembered, allowance)
        record.first_unseen_arc = self.overlay.arc_count
        record.is_current = True
        arcs = self.overlay.arcs
        kept: int32 = 0
        for index in range(record.candidate_count):
            candidate = record.candidates + index
            if index >= remembered or (
                arcs[candidate.arc_in].state == LIVE and arcs[candidate.arc_out].state == LIVE
            ):
                record.candidates[kept] = candidate[0]
                kept += 1
        record.candidate_count = kept

    def search_side(
        self,
        vertex: int32,
        side: int32,
        end_count: int32,
        remembered: int32,
        allowance: int32,
    ) -> void:
        """Searches from each new neighbour opposite `side` towards the first ones on that side."""
        record = self.remainder.vertices + vertex
        opposite = self.remainder.incoming - side
        sources, neighbours = record.side + opposite, record.side[side].items
        newest = sources.count - 1
        if end_count == 0 or newest < 0 or sources.items[newest].arc < record.first_unseen_arc:
            return
        for index in range(end_count):
            self.ends[index].approach = -1
            self.ends[index].gate = self.detours.gate(vertex, neighbours + index)
        for slot in range(newest, -1, -1):
            source = sources.items + slot
            if source.arc < record.first_unseen_arc:
                break
            gate = self.detours.gate(vertex, source)
            self.detours.mark_partners(vertex, side, gate, remembered)
            count: int32 = 0
            # Undirected, a pair is searched once: from its newer arc.
            for index in range(end_count if self.overlay.directed else slot):
                neighbour, end = neighbours + index, self.ends + index
                via = source.cost + neighbour.cost
                if neighbour.vertex == source.vertex or via == INFINITY:
                    continue
                if (
                    gate.vertex != NONE
                    and end.gate.vertex != NONE
                    and self.detours.is_detour(gate, end.gate)
                ):
                    continue
                if end.approach < 0:
                    end.approach = self.cheapest_approach(neighbour.vertex, opposite, vertex)
                aim(self.targets + count, neighbour.vertex, via, end.approach, neighbour.arc)
                count += 1
            work: int64 = end_count + remembered
            if count > 0:
                work += self.search.decide(
                    source.vertex, side, vertex, self.targets, count, allowance
                )
            for index in range(count):
                target = self.targets + index
                if target.verdict != WITNESSED:
                    arc_in: int32 = source.arc if side == OUT else target.tag
                    arc_out: int32 = target.tag if side == OUT else source.arc
                    self.remember(record, arc_in, arc_out, target.verdict)
            if self.pool.must_stop(self.worker, work):
                return

    def cheapest_approach(self, target: int32, side: int32, avoided: int32) -> double:
        adjacency = self.remainder.vertices[target].side + side
        if adjacency.count > WIDE_NEIGHBOUR:
            return 0
        cheapest: double = INFINITY
        for index in range(adjacency.count):
            if adjacency.items[index].vertex != avoided:
                cheapest = min(cheapest, adjacency.items[index].cost)
        return cheapest

    def remember(
        self,
        record: pointer[Vertex],
        arc_in: int32,
        arc_out: int32,
        verdict: Verdict,
    ) -> void:
        if record.candidate_count == record.candidate_capacity:
            candidates: pointer[Candidate] = NULL
            capacity: int32 = 0
            if record.candidate_count < 1 << 30:
                capacity = capacity_for(record.candidate_count + 1)
                candidates = cast(pointer[Candidate], self.slabs.take(capacity))
            if candidates == NULL:
                self.pool.halt()
                return
            if record.candidate_count > 0:
                memcpy(candidates, record.candidates, record.candidate_count * sizeof(Candidate))
            self.slabs.give(record.candidates, record.candidate_capacity)
            record.candidates, record.candidate_capacity = candidates, capacity
        candidate = record.candidates + record.candidate_count
        candidate.arc_in, candidate.arc_out, candidate.verdict = arc_in, arc_out, verdict
        record.candidate_count += 1
