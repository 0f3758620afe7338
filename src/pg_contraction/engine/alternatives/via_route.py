"""The cheapest route through a node, and the tests for needless detours in it."""

from cython import address, bint, declare, double, sizeof
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.alternatives.via_route import Joint
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Column,
    Kernel,
    growing,
    int32,
    int64,
    sort_ids,
)
from cython.cimports.pg_contraction.engine.searches.path_finder import PathFinder

# Of a route's cost: by this much the sums of one way's steps may differ.
ROUNDING = declare(double, 1e-11)


class ViaRoute(Kernel):
    """Keeps its steps in the finder. Step i runs from *joint* i to joint i + 1."""

    def __init__(self, finder: PathFinder, start: int64, end: int64) -> None:
        Kernel.__init__(self, finder.job)
        self.finder, self.road = finder, finder.locator.road
        self.ids[OUT], self.ids[IN] = start, end
        self.joint_memory = growing(self.job, address(self.joints), sizeof(Joint))
        self.keys, self.window_ends = Column(self.job), Column(self.job)
        self.order, self.scratch = Buffer(self.job), Buffer(self.job)

    def find(self, via: int32) -> bint:
        """Finds the route through a position, or for NONE the cheapest of all."""
        self.finder.count, self.cost = 0, self.search(NONE, via)
        if self.cost < INFINITY:
            self.finder.add_found()
        self.via_joint = self.finder.count
        if via != NONE:
            self.cost += self.search(via, NONE)
            if self.cost < INFINITY:
                self.finder.add_found()
        if self.cost == INFINITY:
            return False
        self.list_joints()
        return True

    def search(self, start: int32, end: int32) -> double:
        """Returns the cost between two positions. NONE stands for the route's own start or end."""
        if start == NONE:
            self.finder.pair.starts.locate(self.ids + OUT, 1)
        else:
            self.finder.pair.starts.locate_position(start)
        if end == NONE:
            self.finder.pair.ends.locate(self.ids + IN, 1)
        else:
            self.finder.pair.ends.locate_position(end)
        self.finder.pair.run(self.job)
        return self.finder.pair.search.cost

    def list_joints(self) -> int32:
        steps, count = self.finder.steps, self.finder.count
        self.joint_memory.hold(count + 1)
        self.joints[0].cost, self.joints[0].position = 0, NONE
        node: int32 = NONE
        for index in range(count):
            node = self.road.node_after(node, steps[index].way)
            self.joints[index + 1].cost = self.joints[index].cost + steps[index].cost
            self.joints[index + 1].position = self.finder.locator.graph.positions[node]
        self.joints[count].position = NONE
        return self.job.tick(count)

    def is_cheapest(self, first: int64, last: int64) -> bint:
        """Returns whether the part between two joints is a cheapest route."""
        least = self.search(self.joints[first].position, self.joints[last].position)
        return least >= self.joints[last].cost - self.joints[first].cost - ROUNDING * self.cost

    def has_needless_loop(self) -> bint:
        """Returns whether it comes to a vertex twice, other than as the turn rules demand."""
        steps, count = self.finder.steps, self.finder.count
        self.keys.count = 0
        keys = self.keys.extend(count + 1)
        self.order.reserve(4 * count + 4)
        joints = self.order.int32s()
        for joint in range(count + 1):
            keys[joint] = self.road.head(steps[joint - 1].way) if joint > 0 else NONE
            joints[joint] = joint
        # A route's own ends may be points, which are no vertices.
        for side in range(2):
            location = self.finder.locator.location_of(self.ids[side])
            keys[count if side == IN else 0] = location
        sort_ids(keys, joints, count + 1, self.scratch)
        for index in range(count):
            if keys[index] == keys[index + 1]:
                before, after = max(joints[index] - 1, 0), min(joints[index + 1] + 1, count)
                if not (self.road.has_turns and self.is_cheapest(before, after)):
                    return True
        return False

    def is_locally_cheapest(self, span: double) -> bint:
        """Returns whether each part that costs up to `span` is a cheapest route.

        Only a part across the via node can fail. A *window* is the longest part from some joint.
        """
        span += ROUNDING * self.cost
        self.keys.count = self.window_ends.count = 0
        last = self.via_joint
        for first in range(self.via_joint):
            furthest = last
            while furthest < self.finder.count and (
                self.joints[furthest + 1].cost - self.joints[first].cost <= span
            ):
                furthest += 1
            if furthest > last:
                self.keys.put(first)
                self.window_ends.put(furthest)
            last = furthest
        count = self.keys.count
        # Most bad routes fail in the middle window, which is quicker to try first.
        return count == 0 or (
            self.are_windows_cheapest(count // 2, count // 2 + 1)
            and self.are_windows_cheapest(0, count)
        )

    def are_windows_cheapest(self, begin: int64, end: int64) -> bint:
        """Tries the part that covers some windows, and if that fails then each half of them."""
        if self.is_cheapest(self.keys.int64s()[begin], self.window_ends.int64s()[end - 1]):
            return True
        middle = (begin + end) // 2
        return (
            end - begin > 1
            and self.are_windows_cheapest(begin, middle)
            and self.are_windows_cheapest(middle, end)
        )
