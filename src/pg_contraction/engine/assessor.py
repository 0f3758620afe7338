"""One thread's tools for finding out which shortcuts a vertex's contraction needs.

A vertex remembers its passages that have no clearly shorter witness. Contracting other vertices
changes no distance, so verdicts last, and only passages over new arcs are searched.
"""

import cython
from cython.cimports.libc.math import INFINITY, frexp
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.inline import NONE
from cython.cimports.pg_contraction.engine.memory import Buffer, Kernel
from cython.cimports.pg_contraction.engine.overlay import Overlay
from cython.cimports.pg_contraction.engine.pool import Pool, capacity_for
from cython.cimports.pg_contraction.engine.records import (
    IN,
    LIVE,
    MOST_ARCS_SCANNED,
    OUT,
    TIED,
    UNSURE,
    WITNESSED,
    End,
    Neighbour,
    Passage,
    Target,
    Verdict,
    Vertex,
)
from cython.cimports.pg_contraction.engine.team import Team
from cython.cimports.pg_contraction.engine.witness_search import WitnessSearch

# A vertex with more passages is a hub: it waits, unassessed, until its neighbours are gone.
HUB_PASSAGES = cython.declare(cython.longlong, 100_000)
HUB_PRIORITY = cython.declare(cython.uint, 1 << 30)
WIDE_NEIGHBOUR = cython.declare(cython.int, 256)
# The weights of the priority's terms, beside a weight of one for the level.
ARCS_WEIGHT = cython.declare(cython.double, 2.0)
HOPS_WEIGHT = cython.declare(cython.double, 1.5)
MASS_WEIGHT = cython.declare(cython.double, 1.7)


def rough_log2(value: cython.double) -> cython.double:
    """Unlike log2, this gives the same bits on every machine."""
    exponent = cython.declare(cython.int, 0)
    mantissa = frexp(value, cython.address(exponent))
    return 2 * mantissa + exponent - 2


def aim(
    target: cython.pointer[Target],
    vertex: cython.int,
    via: cython.double,
    approach: cython.double,
    tag: cython.int,
) -> cython.void:
    """`approach` is the least that a witness's last arc can cost."""
    target.vertex, target.via, target.tag = vertex, via, tag
    target.radius = via - approach + via * 1e-12


class Assessor(Kernel):
    def __init__(self, overlay: Overlay, team: Team, worker: cython.int) -> None:
        Kernel.__init__(self, overlay.job)
        self.overlay = overlay
        self.team = team
        self.worker = worker
        self.search = WitnessSearch(overlay)
        self.pool = Pool(self.job, cython.sizeof(Passage))
        self.target_memory = Buffer(self.job)
        self.end_memory = Buffer(self.job)
        self.places = self.ints(overlay.graph.vertex_count)
        self.is_partner = cython.cast(cython.p_char, self.allocate(overlay.graph.vertex_count, 1))

    def priority(self, vertex: cython.int) -> cython.uint:
        """Lower goes first. Arcs added for each one removed keep the hierarchy small; the same in
        hops, the level and the mass spread contraction evenly, which keeps searches small.
        """
        record = self.overlay.vertices + vertex
        arcs = self.overlay.arcs
        ins: cython.longlong = record.side[self.overlay.incoming].count
        outs: cython.longlong = record.side[OUT].count
        if ins * outs > HUB_PASSAGES:
            return HUB_PRIORITY + cython.cast(cython.uint, min(ins + outs, HUB_PRIORITY - 1))
        self.update(vertex, False)
        added: cython.double = 0
        added_hops: cython.double = 0
        for index in range(record.passage_count):
            passage = record.passages + index
            if passage.verdict != TIED:
                added += 1
                added_hops += arcs[passage.arc_in].hops + arcs[passage.arc_out].hops
        removed: cython.double = 0
        removed_hops: cython.double = 0
        for side in range(self.overlay.incoming + 1):
            for index in range(record.side[side].count):
                removed += 1
                removed_hops += arcs[record.side[side].items[index].arc].hops
        priority: cython.double = record.level + MASS_WEIGHT * rough_log2(record.mass + 1)
        if removed > 0:
            priority += ARCS_WEIGHT * added / removed + HOPS_WEIGHT * added_hops / removed_hops
        return cython.cast(cython.uint, min(1024 * priority, HUB_PRIORITY - 1))

    def confirm(self, vertex: cython.int) -> cython.void:
        """Leaves a chosen vertex with final verdicts: NEEDED or WITNESSED."""
        self.update(vertex, True)
        record = self.overlay.vertices + vertex
        arcs, passages = self.overlay.arcs, record.passages
        for start in range(record.passage_count):
            if passages[start].verdict != TIED and passages[start].verdict != UNSURE:
                continue
            arc_in = passages[start].arc_in
            count: cython.int = 0
            for index in range(start, record.passage_count):
                passage = passages + index
                if passage.arc_in == arc_in and (
                    passage.verdict == TIED or passage.verdict == UNSURE
                ):
                    other = self.overlay.across(passage.arc_out, vertex)
                    via = arcs[arc_in].cost + arcs[passage.arc_out].cost
                    approach = self.cheapest_approach(other, self.overlay.incoming, vertex)
                    aim(self.targets + count, other, via, approach, index)
                    count += 1
            source = self.overlay.across(arc_in, vertex)
            allowance = self.allowance(vertex, True)
            work = self.search.decide(source, OUT, vertex, self.targets, count, allowance)
            for index in range(count):
                passages[self.targets[index].tag].verdict = self.targets[index].verdict
            if self.team.must_stop(self.worker, work + record.passage_count):
                return

    def allowance(self, vertex: cython.int, is_final: cython.bint) -> cython.int:
        """How many arcs one search may scan. It grows with the density around the vertex."""
        record = self.overlay.vertices + vertex
        degree: cython.double = record.side[OUT].count + record.side[self.overlay.incoming].count
        arcs: cython.double = degree * (4 + 2 * degree if is_final else 2 + degree / 2)
        return cython.cast(cython.int, min(arcs, MOST_ARCS_SCANNED))

    def make_room(self, record: cython.pointer[Vertex]) -> cython.bint:
        most = max(record.side[OUT].count, record.side[IN].count)
        if not (
            self.target_memory.try_reserve(most * cython.sizeof(Target))
            and self.end_memory.try_reserve(most * cython.sizeof(End))
        ):
            self.team.halt()
            record.passage_count = 0
            return False
        self.targets = cython.cast(cython.pointer[Target], self.target_memory.data)
        self.ends = cython.cast(cython.pointer[End], self.end_memory.data)
        return True

    def update(self, vertex: cython.int, is_final: cython.bint) -> cython.void:
        """Assesses the passages over new arcs, and forgets those over arcs that are gone."""
        record = self.overlay.vertices + vertex
        if not self.make_room(record):
            return
        self.team.must_stop(
            self.worker, record.passage_count + record.side[OUT].count + record.side[IN].count
        )
        if record.is_current:
            return
        remembered = record.passage_count
        allowance = self.allowance(vertex, is_final)
        self.assess_side(vertex, OUT, record.side[OUT].count, remembered, allowance)
        if self.overlay.graph.directed:
            # New arcs in have met all arcs out; new arcs out still have to meet the old arcs in.
            old = record.side[IN].count
            while old > 0 and record.side[IN].items[old - 1].arc >= record.first_unseen_arc:
                old -= 1
            self.assess_side(vertex, IN, old, remembered, allowance)
        record.first_unseen_arc = self.overlay.arc_count
        record.is_current = True
        arcs = self.overlay.arcs
        kept: cython.int = 0
        for index in range(record.passage_count):
            passage = record.passages + index
            if index >= remembered or (
                arcs[passage.arc_in].state == LIVE and arcs[passage.arc_out].state == LIVE
            ):
                record.passages[kept] = passage[0]
                kept += 1
        record.passage_count = kept

    def assess_side(
        self,
        vertex: cython.int,
        side: cython.int,
        end_count: cython.int,
        remembered: cython.int,
        allowance: cython.int,
    ) -> cython.void:
        """Searches from each new neighbour opposite `side` towards the first ones on that side."""
        record = self.overlay.vertices + vertex
        opposite = self.overlay.incoming - side
        sources, neighbours = record.side + opposite, record.side[side].items
        newest = sources.count - 1
        if end_count == 0 or newest < 0 or sources.items[newest].arc < record.first_unseen_arc:
            return
        for index in range(end_count):
            self.ends[index].approach = -1
            self.ends[index].gate = self.gate(vertex, neighbours + index)
        for place in range(newest, -1, -1):
            source = sources.items + place
            if source.arc < record.first_unseen_arc:
                break
            gate = self.gate(vertex, source)
            self.mark_partners(vertex, side, gate, remembered, True)
            count: cython.int = 0
            # Undirected, a pair is assessed once: from its newer arc.
            for index in range(end_count if self.overlay.graph.directed else place):
                neighbour, end = neighbours + index, self.ends + index
                via = source.cost + neighbour.cost
                if neighbour.vertex == source.vertex or via == INFINITY:
                    continue
                if (
                    gate.vertex != NONE
                    and end.gate.vertex != NONE
                    and self.is_detour(gate, end.gate)
                ):
                    continue
                if end.approach < 0:
                    end.approach = self.cheapest_approach(neighbour.vertex, opposite, vertex)
                aim(self.targets + count, neighbour.vertex, via, end.approach, neighbour.arc)
                count += 1
            self.mark_partners(vertex, side, gate, remembered, False)
            work: cython.longlong = end_count + remembered
            if count > 0:
                work += self.search.decide(
                    source.vertex, side, vertex, self.targets, count, allowance
                )
            for index in range(count):
                target = self.targets + index
                if target.verdict != WITNESSED:
                    arc_in: cython.int = source.arc if side == OUT else target.tag
                    arc_out: cython.int = target.tag if side == OUT else source.arc
                    self.remember(record, arc_in, arc_out, target.verdict)
            if self.team.must_stop(self.worker, work):
                return

    def gate(self, vertex: cython.int, neighbour: cython.pointer[Neighbour]) -> Neighbour:
        """The part of an arc next to `vertex` that was there when it was last assessed, if any."""
        first_unseen = self.overlay.vertices[vertex].first_unseen_arc
        gate: Neighbour = neighbour[0]
        if gate.arc >= first_unseen:
            gate.vertex = NONE
            if first_unseen > 0:
                arc = self.overlay.arcs + gate.arc
                gate.arc = arc.first if arc.tail == vertex else arc.second
                if gate.arc < first_unseen:
                    gate.vertex = self.overlay.across(gate.arc, vertex)
                    gate.cost = self.overlay.arcs[gate.arc].cost
        return gate

    def mark_partners(
        self,
        vertex: cython.int,
        side: cython.int,
        gate: Neighbour,
        remembered: cython.int,
        mark: cython.bint,
    ) -> cython.void:
        """Marks, or unmarks, the far ends on `side` of the remembered passages through a gate."""
        passages = self.overlay.vertices[vertex].passages
        for index in range(remembered if gate.vertex != NONE else 0):
            if side == OUT and passages[index].arc_in == gate.arc:
                self.is_partner[self.overlay.across(passages[index].arc_out, vertex)] = mark
            elif side == self.overlay.incoming and passages[index].arc_out == gate.arc:
                self.is_partner[self.overlay.across(passages[index].arc_in, vertex)] = mark

    def is_detour(self, one: Neighbour, other: Neighbour) -> cython.bint:
        """A passage that extends a witnessed one, or turns back on itself, needs no search."""
        if one.vertex == other.vertex:
            return one.cost + other.cost > self.overlay.margin
        return not self.is_partner[other.vertex]

    def cheapest_approach(
        self, target: cython.int, side: cython.int, avoided: cython.int
    ) -> cython.double:
        adjacency = self.overlay.vertices[target].side + side
        if adjacency.count > WIDE_NEIGHBOUR:
            return 0
        cheapest: cython.double = INFINITY
        for index in range(adjacency.count):
            if adjacency.items[index].vertex != avoided:
                cheapest = min(cheapest, adjacency.items[index].cost)
        return cheapest

    def remember(
        self,
        record: cython.pointer[Vertex],
        arc_in: cython.int,
        arc_out: cython.int,
        verdict: Verdict,
    ) -> cython.void:
        if record.passage_count == record.passage_capacity:
            passages: cython.pointer[Passage] = cython.NULL
            capacity: cython.int = 0
            if record.passage_count < 1 << 30:
                capacity = capacity_for(record.passage_count + 1)
                passages = cython.cast(cython.pointer[Passage], self.pool.take(capacity))
            if passages == cython.NULL:
                self.team.halt()
                return
            if record.passage_count > 0:
                memcpy(passages, record.passages, record.passage_count * cython.sizeof(Passage))
            self.pool.give(record.passages, record.passage_capacity)
            record.passages, record.passage_capacity = passages, capacity
        passage = record.passages + record.passage_count
        passage.arc_in, passage.arc_out, passage.verdict = arc_in, arc_out, verdict
        record.passage_count += 1
