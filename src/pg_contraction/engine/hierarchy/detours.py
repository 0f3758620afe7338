"""Recognizes candidates that need no witness search, because part of them has a witness already."""

from cython import cast, pointer, void
from cython.cimports.libc.string import memset
from cython.cimports.pg_contraction.engine.graph.input_graph import OUT
from cython.cimports.pg_contraction.engine.hierarchy.records import Neighbour
from cython.cimports.pg_contraction.engine.hierarchy.remainder import Remainder
from cython.cimports.pg_contraction.engine.runtime import NONE, Kernel, int32, int64


class DetourFilter(Kernel):
    def __init__(self, remainder: Remainder) -> None:
        Kernel.__init__(self, remainder.job)
        self.remainder, self.overlay = remainder, remainder.overlay
        self.stamp = 0
        self.stamps = self.int32s(remainder.count)

    def gate(self, vertex: int32, neighbour: pointer[Neighbour]) -> Neighbour:
        """Returns the part of an arc next to `vertex` that was there when it was last searched, if
        any.
        """
        first_unseen = self.remainder.vertices[vertex].first_unseen_arc
        gate: Neighbour = neighbour[0]
        if first_unseen == 0:
            gate.vertex = NONE
        elif gate.arc >= first_unseen:
            while gate.arc >= first_unseen:
                arc = self.overlay.arcs + gate.arc
                gate.arc = arc.first if arc.tail == vertex else arc.second
            gate.vertex = self.overlay.across(gate.arc, vertex)
            gate.cost = self.overlay.arcs[gate.arc].cost
        return gate

    def mark_partners(self, vertex: int32, side: int32, gate: Neighbour, remembered: int32) -> void:
        """Marks just the far ends on `side` of the remembered candidates through a gate."""
        self.stamp += 1
        if self.stamp == 0:
            memset(self.stamps, 0, 4 * cast(int64, self.remainder.count))
            self.stamp = 1
        candidates = self.remainder.vertices[vertex].candidates
        for index in range(remembered if gate.vertex != NONE else 0):
            if side == OUT and candidates[index].arc_in == gate.arc:
                self.stamps[self.overlay.across(candidates[index].arc_out, vertex)] = self.stamp
            elif side == self.remainder.incoming and candidates[index].arc_out == gate.arc:
                self.stamps[self.overlay.across(candidates[index].arc_in, vertex)] = self.stamp
