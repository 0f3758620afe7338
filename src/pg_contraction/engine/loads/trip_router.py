"""Puts trips on the arcs of their cheapest routes, and lists no path (Buchhold, Sanders, Wagner).

A route climbs from its near end to a peak, and goes down to its far end. Loads run against that:
from the far ends up to the peaks, and then down the tree of the near end's search. Like a path that
is traced, they follow the arcs whose costs account for the distances.
"""

from cython import NULL, address, bint, cast, declare, double, p_double, sizeof, void
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.loads.records import Addend, Branch
from cython.cimports.pg_contraction.engine.loads.sums import LoadSums
from cython.cimports.pg_contraction.engine.loads.trips import Trips
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Kernel,
    ThreadPool,
    growing,
    int32,
    int64,
)
from cython.cimports.pg_contraction.engine.searches.locator import Endpoints, no_route
from cython.cimports.pg_contraction.engine.searches.pair_search import PairSearch
from cython.cimports.pg_contraction.engine.searches.records import Seed
from cython.cimports.pg_contraction.engine.searches.selection import Selection
from cython.cimports.pg_contraction.engine.searches.sweeps import fill_table, sweep_table
from cython.cimports.pg_contraction.engine.searches.upward_search import UpwardSearch

UNSET = declare(int32, -2)


class TripRouter(Kernel):
    """Serves one worker of a pool, and lists what its trips add to the sums.

    Refused memory halts the pool.
    """

    def __init__(
        self,
        trips: Trips,
        near: Endpoints,
        far: Endpoints,
        sums: LoadSums,
        pool: ThreadPool,
        worker: int32,
    ) -> None:
        Kernel.__init__(self, trips.job)
        self.trips, self.near, self.far, self.sums = trips, near, far, sums
        self.starts, self.ends = (near, far) if trips.side == OUT else (far, near)
        self.pool, self.worker, self.count = pool, worker, 0
        self.search = PairSearch(sums.graph, self.job)
        self.near_search = self.search.forward if trips.side == OUT else self.search.backward
        self.addend_memory = growing(self.job, address(self.addends), sizeof(Addend))
        self.branch_memory = growing(self.job, address(self.branches), sizeof(Branch))
        self.table_memory = growing(self.job, address(self.table), 8)
        self.chosen_memory = growing(self.job, address(self.chosen), 4)
        self.entries = self.int32s(sums.graph.count)

    def use_sweeps(self, selection: Selection, lanes: int64, breaks_ties: bint) -> int32:
        """Sets the part of the hierarchy above the far ends, which may be None."""
        self.selection, self.lanes, self.breaks_ties = selection, lanes, breaks_ties
        if selection is not None:
            # The last node of a table takes what lies outside the selection.
            self.table_memory.hold((lanes + 1) * (selection.count + 1))
            self.chosen_memory.hold(selection.count if breaks_ties else 0)
            self.node_loads = self.table + lanes * (selection.count + 1)
        return 0

    def route_pairs(self, group: int64) -> void:
        """Routes a group with a search for each pair."""
        keeps_start: bint = False
        for pair in range(self.trips.first_of(group), self.trips.first_of(group + 1)):
            load, column = self.trips.amount(group, pair), self.trips.far_of(group, pair)
            if load == 0:
                continue
            start, end = (group, column) if self.near.side == OUT else (column, group)
            if not self.search.run(self.starts, start, self.ends, end, keeps_start):
                self.pool.halt()
            if self.pool.must_stop(self.worker, 4 * self.search.backward.work):
                return
            keeps_start = self.near.side == OUT
            if self.search.cost == INFINITY:
                self.add(-1 - pair, load)
                continue
            self.add(self.sums.total_cost, load * self.search.cost)
            if self.search.meeting[OUT] == NONE:
                self.add_seed(self.search.direct, load)
                continue
            if self.prepare_branches(self.search.forward):
                self.branches[self.search.meeting[OUT]].load = load
                self.pass_down(self.search.forward, self.starts, start, self.search.meeting[OUT])
            if self.prepare_branches(self.search.backward):
                self.branches[self.search.meeting[IN]].load = load
                self.pass_down(self.search.backward, self.ends, end, self.search.meeting[IN])

    def route_by_sweep(self, begin: int64, end: int64) -> void:
        """Routes up to `lanes` groups with one sweep."""
        count = self.selection.count
        if not fill_table(self.table, self.lanes * (count + 1), INFINITY, self.pool, self.worker):
            return
        if not fill_table(self.node_loads, count + 1, 0, self.pool, self.worker):
            return
        for group in range(begin, end):
            if not self.near_search.run(self.near, group):
                self.pool.halt()
                return
            for entry in range(self.near_search.count):
                node = self.selection.local(self.near_search.reached[entry].vertex)
                self.table[self.lanes * node + group - begin] = self.near_search.reached[entry].key
        if not sweep_table(self.selection, self.table, NULL, self.lanes, self.pool, self.worker):
            return
        for group in range(begin, end):
            # Searching again costs little beside the sweep, and spares keeping each lane's nodes.
            if not self.near_search.run(self.near, group):
                self.pool.halt()
            if self.pool.must_stop(self.worker, 1) or not self.prepare_branches(self.near_search):
                return
            self.add(self.sums.total_cost, self.load_far_ends(group, self.table + group - begin))
            self.pass_up(self.table + group - begin)
            self.pass_down(self.near_search, self.near, group, self.near_search.count - 1)

    def load_far_ends(self, group: int64, lane: p_double) -> double:
        """Puts each pair's trips on the node of its best seed, and returns the cost of them all."""
        total: double = 0
        for pair in range(self.trips.first_of(group), self.trips.first_of(group + 1)):
            load, column = self.trips.amount(group, pair), self.trips.far_of(group, pair)
            if pair & 1023 == 0 and self.pool.must_stop(self.worker, 4096):
                break
            if load == 0:
                continue
            best = self.direct(group, column)
            cost, node = best.cost, cast(int64, NONE)
            for number in range(self.far.count_of(column)):
                seed = self.far.seed(column, number)
                own = self.selection.local(seed.position)
                if lane[self.lanes * own] + seed.cost < cost:
                    best, cost, node = seed, lane[self.lanes * own] + seed.cost, own
            if cost == INFINITY:
                self.add(-1 - pair, load)
                continue
            total += load * cost
            self.add_seed(best, load)
            if node != NONE:
                self.node_loads[node] += load
        return total

    def pass_up(self, lane: p_double) -> void:
        """Passes the nodes' loads up to their peaks, where the branches take them."""
        loads = self.node_loads
        if self.breaks_ties:
            self.choose_arcs(lane)
        for node in range(self.selection.count):
            load = loads[node]
            if node & 1023 == 0 and self.pool.must_stop(self.worker, 4096):
                return
            if load == 0:
                continue
            loads[node] = 0
            arc = self.chosen[node] if self.breaks_ties else self.tight_arc(node, lane, NONE)
            if arc == NONE:
                self.branches[self.entries[self.selection.position_of(node)]].load = load
            else:
                loads[self.selection.arcs.heads[arc]] += load
                self.add(2 * self.selection.whole_arc(arc) + self.far.side, load)

    def is_peak(self, node: int64, lane: p_double) -> bint:
        """Returns whether the near end's own search accounts for a node's distance."""
        entry = self.entry_of(self.near_search, self.selection.position_of(node))
        return entry != NONE and self.near_search.reached[entry].key == lane[self.lanes * node]

    def entry_of(self, search: UpwardSearch, position: int64) -> int32:
        """Returns a position's index in the search that the branches are for, or NONE."""
        entry = self.entries[position]
        return entry if entry < search.count and search.reached[entry].vertex == position else NONE

    def tight_arc(self, node: int64, lane: p_double, after: int32) -> int32:
        """Returns a node's next arc whose cost accounts for its distance, or NONE."""
        arcs, lanes = address(self.selection.arcs), self.lanes
        first: int32 = max(after + 1, arcs.begin[arcs.stride * node])
        found: int32 = NONE
        # An exit at the first one would be mispredicted, which costs more than the other arcs do.
        for arc in range(arcs.end[arcs.stride * node] - 1, first - 1, -1):
            further = lane[lanes * arcs.heads[arc]] + arcs.costs[arc]
            found = arc if further <= lane[lanes * node] else found
        return found

    def choose_arcs(self, lane: p_double) -> void:
        """Gives each node the tight arc whose route avoids the highest node that another has.

        A route that loops along edges without cost has all the nodes of one that does not, and so
        it loses.
        """
        heads, chosen = self.selection.arcs.heads, self.chosen
        for node in range(self.selection.count - 1, -1, -1):
            if node & 1023 == 0 and self.pool.must_stop(self.worker, 16384):
                return
            is_last: bint = lane[self.lanes * node] == INFINITY or self.is_peak(node, lane)
            arc = chosen[node] = NONE if is_last else self.tight_arc(node, lane, NONE)
            while arc != NONE:
                arc = self.tight_arc(node, lane, arc)
                if arc != NONE and self.stays_lower(heads[arc], heads[chosen[node]]):
                    chosen[node] = arc

    def stays_lower(self, one: int64, other: int64) -> bint:
        """Follows the chosen arcs up from two nodes, until they meet or pass their peaks."""
        is_lower: bint = False
        while one != other:
            is_lower = other < one
            arc = self.chosen[min(one, other)]
            upper = self.selection.count if arc == NONE else self.selection.arcs.heads[arc]
            one, other = (one, upper) if is_lower else (upper, other)
        return is_lower

    def prepare_branches(self, search: UpwardSearch) -> bint:
        if not self.branch_memory.try_hold(search.count):
            self.pool.halt()
            return False
        for entry in range(search.count):
            self.branches[entry].load, self.branches[entry].parent = 0, UNSET
            self.entries[search.reached[entry].vertex] = entry
        return True

    def pass_down(self, search: UpwardSearch, ends: Endpoints, index: int64, top: int64) -> void:
        """Passes the loads of the branches up to `top` down to the seeds.

        In a tie the lowest parent wins, which keeps routes from looping along edges without cost.
        """
        arcs, reached, branches = search.arcs, search.reached, self.branches
        for number in range(ends.count_of(index)):
            seed = ends.seed(index, number)
            entry = self.entries[seed.position]
            if reached[entry].key == seed.cost and branches[entry].parent == UNSET:
                branches[entry].parent, branches[entry].link = NONE, number
        furthest: double = 0
        for entry in range(top + 1):
            furthest = max(furthest, reached[entry].key if branches[entry].load > 0 else 0)
        for entry in range(top):
            first, distance = arcs.stride * reached[entry].vertex, reached[entry].key
            for arc in range(arcs.begin[first], arcs.end[first] if distance <= furthest else 0):
                further = distance + arcs.costs[arc]
                upper: int32 = (
                    self.entry_of(search, arcs.heads[arc]) if further <= furthest else NONE
                )
                if (
                    upper != NONE
                    and further == reached[upper].key
                    and branches[upper].parent == UNSET
                ):
                    branches[upper].parent, branches[upper].link = entry, arc
        for entry in range(top, -1, -1):
            branch = branches[entry]
            if branch.load > 0 and branch.parent == NONE:
                self.add_seed(ends.seed(index, branch.link), branch.load)
            elif branch.load > 0:
                branches[branch.parent].load += branch.load
                self.add(2 * cast(int64, branch.link) + ends.side, branch.load)

    def direct(self, group: int64, column: int64) -> Seed:
        """Returns the route of a pair that passes no node, if there is one."""
        near, far = self.near.locations[group], self.far.locations[column]
        if near != far and min(near, far) >= NONE:  # as nearly always
            return no_route()
        if self.near.side == OUT:
            return self.near.locator.along_one_edge(near, far)
        return self.near.locator.along_one_edge(far, near)

    def add_seed(self, seed: Seed, load: double) -> void:
        if seed.way != NONE:
            self.add(self.sums.first_way + seed.way, load)
            if seed.share < 1:
                self.add(self.sums.first_unused + seed.way, load * (1 - seed.share))

    def add(self, key: int64, load: double) -> void:
        if self.addend_memory.try_hold(self.count + 1):
            self.addends[self.count].key, self.addends[self.count].load = key, load
            self.count += 1
        else:
            self.pool.halt()
