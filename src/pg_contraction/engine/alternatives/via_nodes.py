"""Lists the nodes through which a good alternative is likely to lead.

A detour leaves the first route and comes back to it, so its highest node lies above that route in
the hierarchy. Two sweeps give all such nodes their exact costs from the start and to the end. Nodes
whose routes are the same form a *plateau*, and a long plateau means a route without a needless
loop.
"""

from cython import address, bint, double, nogil, sizeof, void
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pg_contraction.engine.alternatives.via_nodes import Via
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Column,
    Kernel,
    int32,
    int64,
    sort_ids,
    sort_key,
)
from cython.cimports.pg_contraction.engine.searches.locator import Endpoints, Locator
from cython.cimports.pg_contraction.engine.searches.pair_search import PairSearch
from cython.cimports.pg_contraction.engine.searches.records import NODES_AT_A_TIME
from cython.cimports.pg_contraction.engine.searches.selection import Selection
from cython.cimports.pg_contraction.engine.searches.sweeps import sweep_one
from cython.cimports.pg_contraction.engine.searches.upward_search import UpwardSearch


class Distances(Kernel):
    """The costs between the end of an upward search and each node above some endpoints."""

    def __init__(self, search: UpwardSearch, ends: Endpoints) -> None:
        Kernel.__init__(self, ends.job)
        self.selection = Selection(ends, has_measure=False)
        count = self.selection.count
        self.values = self.doubles(count + 1)  # the last takes what lies outside the selection
        with nogil:
            for node in range(count):
                self.values[node] = INFINITY
            for entry in range(search.count):
                reached = search.reached[entry]
                self.values[self.selection.local(reached.vertex)] = reached.key
            self.values[count] = INFINITY
            for part in range(count // NODES_AT_A_TIME + 1):
                top: int64 = count - part * NODES_AT_A_TIME
                sweep_one(self.selection.arcs, max(0, top - NODES_AT_A_TIME), top, self.values)
                self.job.tick(4 * min(top, NODES_AT_A_TIME))

    def parent_of(self, node: int64) -> int32:
        """Returns the position of the higher node that accounts for a node's cost, or NONE."""
        arcs = address(self.selection.arcs)
        for arc in range(arcs.begin[arcs.stride * node], arcs.end[arcs.stride * node]):
            if self.values[arcs.heads[arc]] + arcs.costs[arc] == self.values[node]:
                return self.selection.position_of(arcs.heads[arc])
        return NONE


class ViaNodes(Kernel):
    """Fills `positions` with up to `count` nodes, those of the cheapest routes first.

    `search` has just found the first route, which has the `own_positions`. The nodes lie above
    the `vertex_ids`, which are those on and near that route.
    """

    def __init__(
        self,
        search: PairSearch,
        vertex_ids: Column,
        own_positions: Column,
        most_cost: double,
        most_shared: double,
        count: int64,
    ) -> None:
        Kernel.__init__(self, vertex_ids.job)
        locator = Locator(search.forward.graph, None, self.job)
        arrivals, departures = Endpoints(locator, IN), Endpoints(locator, OUT)
        arrivals.locate(vertex_ids.int64s(), vertex_ids.count)
        departures.locate(vertex_ids.int64s(), vertex_ids.count)
        self.forward = Distances(search.forward, arrivals)
        self.backward = Distances(search.backward, departures)
        self.tolerance, self.positions = 1e-12 * search.cost, Column(self.job)
        self.allocate(address(self.vias), self.forward.selection.count + 1, sizeof(Via))
        with nogil:
            for index in range(own_positions.count):
                self.vias[self.forward.selection.local(own_positions.int64s()[index])].leader = NONE
            self.find_plateaus(most_cost)
        self.shortlist(most_shared, count)

    def find_plateaus(self, most_cost: double) -> int32:
        """Goes from the top down, so that each node can take over what its two parents know."""
        self.vias[self.forward.selection.count].cost = INFINITY
        for node in range(self.forward.selection.count - 1, -1, -1):
            via, other = self.vias + node, self.forward.selection.position_of(node)
            other = self.backward.selection.local(other)
            before, after = self.forward.values[node], self.backward.values[other]
            via.cost = before + after if before + after <= most_cost else INFINITY
            self.job.tick(4)
            # The two ends lie on the first route too. As leaders they would swallow a tied route.
            if via.leader == NONE or before == 0 or after == 0:
                via.leader, via.shared[OUT], via.shared[IN] = NONE, before, after
            elif via.cost < INFINITY:
                via.leader, via.low, via.high = node, before, before
                self.inherit(node, OUT, self.forward.parent_of(node))
                self.inherit(node, IN, self.backward.parent_of(other))
                leader = self.vias + via.leader
                leader.low, leader.high = min(leader.low, before), max(leader.high, before)
                for side in range(2):
                    leader.shared[side] = max(leader.shared[side], via.shared[side])
        return 0

    def inherit(self, node: int64, side: int32, parent_position: int32) -> void:
        if parent_position == NONE:
            return
        via, parent = self.vias + node, self.vias + self.forward.selection.local(parent_position)
        if parent.cost < INFINITY:
            via.shared[side] = parent.shared[side]
            if parent.leader != NONE and fabs(parent.cost - via.cost) <= self.tolerance:
                via.leader = parent.leader

    def shortlist(self, most_shared: double, count: int64) -> int32:
        """Keeps the leaders of the longest plateaus, and in a tie the highest."""
        size, scratch = self.forward.selection.count, Buffer(self.job)
        keys, nodes = self.int64s(size), self.int32s(size)
        found: int64 = 0
        for node in range(size):
            via = self.vias + node
            is_new: bint = via.shared[OUT] + via.shared[IN] <= most_shared
            if via.cost < INFINITY and via.leader == node and is_new:
                keys[found], nodes[found] = sort_key(via.high - via.low), node
                found += 1
            self.job.tick(1)
        sort_ids(keys, nodes, found, scratch)
        nodes, count = nodes + max(0, found - count), min(found, count)
        for index in range(count):
            keys[index] = sort_key(self.vias[nodes[index]].cost)
        sort_ids(keys, nodes, count, scratch)
        for index in range(count):
            self.positions.put(self.forward.selection.position_of(nodes[index]))
        return 0
