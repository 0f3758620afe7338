"""Every question answered by a plain Dijkstra search over states of recent edges.

A point splits no edge here. It is only an end, so a route's first and last edges count in part.
"""

import heapq
import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

import pytest


def near(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-12)


@dataclass
class World:
    """A way is (row, is_backward). A point is pid: (edge id, fraction, side).

    A restriction is (path, cost) or (path, cost, via vertex).
    """

    edges: list
    directed: bool = True
    restrictions: list | None = None
    u_turn_cost: float = math.inf
    points: dict = field(default_factory=dict)
    driving_side: str = "b"
    measures: list | None = None
    dead_end_cost: float | None = None
    reverse_measures: list | None = None

    def __post_init__(self):
        self.leaving, self.rules = defaultdict(list), defaultdict(float)
        for row in range(len(self.edges)):
            for way in (row, 0), (row, 1):
                if self.cost(way) < math.inf:
                    self.leaving[self.tail(way)].append(way)
        for path, cost, *via in self.restrictions or ():
            self.rules[tuple(path), next(iter(via), None)] += cost
        self.streets = Counter(vertex for edge in self.edges for vertex in set(edge[1:3]))
        self.memory = (
            max((len(path) for path, _ in self.rules), default=2) - 1
            if self.restrictions is not None
            else 0
        )
        self.rows = {edge[0]: row for row, edge in enumerate(self.edges)}
        # A world never changes, and the checks ask the same of it many times.
        self.states, self.cost, self.penalty = map(cache, (self.states, self.cost, self.penalty))

    def tail(self, way):
        return self.edges[way[0]][1 + way[1]]

    def head(self, way):
        return self.edges[way[0]][2 - way[1]]

    def cost(self, way):
        costs = self.edges[way[0]][3:]
        return min(
            (c for c in ([costs[way[1]]] if self.directed else costs) if c >= 0), default=math.inf
        )

    def penalty(self, history, way):
        if not history:
            return 0
        ids = tuple(self.edges[row][0] for row, _ in (*history, way))
        total = sum(
            self.rules.get((ids[start:], via), 0)
            for start in range(len(history))
            for via in (None, self.head(history[start]))
        )
        if history[-1] != (way[0], 1 - way[1]):
            return total
        is_dead_end = self.streets[self.tail(way)] == 1 and self.dead_end_cost is not None
        return total + (self.dead_end_cost if is_dead_end else self.u_turn_cost)

    def after(self, history, way):
        return (*history, way)[-self.memory :] if self.memory else ()

    def place(self, name):
        """(vertex, {}), or (None, how far along each of its ways a point lies)."""
        if -name not in self.points:
            return name, {}
        edge_id, fraction, side = self.points[-name]
        ways = [
            way
            for way in ((self.rows[edge_id], 0), (self.rows[edge_id], 1))
            if self.cost(way) < math.inf
        ]
        if ways and fraction in (0, 1):
            return self.edges[self.rows[edge_id]][1 + int(fraction)], {}
        if len(ways) == 2 and self.directed and "b" not in (side, self.driving_side):
            ways = [ways[side != self.driving_side]]
        return None, {way: 1 - fraction if way[1] else fraction for way in ways}

    def measure(self, way):
        back = self.reverse_measures[way[0]] if way[1] and self.reverse_measures else None
        if back is not None and back >= 0:
            return back
        return self.measures[way[0]] if self.measures else 0

    def states(self, start, sign=1):
        """(vertex, history): (cost, measure). Ties go to the least measure times `sign`."""
        vertex, offsets = self.place(start)
        heap = [] if vertex is None else [(0, 0, vertex, ())]
        for way, offset in offsets.items():
            heap.append(
                (
                    (1 - offset) * self.cost(way),
                    sign * (1 - offset) * self.measure(way),
                    self.head(way),
                    self.after((), way),
                )
            )
        heap.sort()
        settled = {}
        while heap:
            cost, measure, vertex, history = heapq.heappop(heap)
            if (vertex, history) not in settled and cost < math.inf:
                settled[vertex, history] = cost, measure
                for way in self.leaving.get(vertex, ()):
                    further = cost + self.cost(way) + self.penalty(history, way)
                    heapq.heappush(
                        heap,
                        (
                            further,
                            measure + sign * self.measure(way),
                            self.head(way),
                            self.after(history, way),
                        ),
                    )
        return settled

    def totals(self, start, ends, sign=1):
        by_vertex = defaultdict(list)
        for (vertex, history), total in self.states(start, sign).items():
            by_vertex[vertex].append((history, *total))
        own = self.place(start)[1]
        for end in ends:
            vertex, offsets = self.place(end)
            found = [state[1:] for state in by_vertex[vertex]] + [
                (0 if start == end else math.inf, 0)
            ]
            for way, offset in offsets.items():
                part = offset * self.cost(way), sign * offset * self.measure(way)
                found += [
                    (c + self.penalty(h, way) + part[0], m + part[1])
                    for h, c, m in by_vertex[self.tail(way)]
                ]
                if own.get(way, 2) <= offset:
                    found.append(
                        (
                            (offset - own[way]) * self.cost(way),
                            sign * (offset - own[way]) * self.measure(way),
                        )
                    )
            cost, measure = min(found)
            yield cost, sign * measure

    def costs(self, start, ends):
        return [cost for cost, _ in self.totals(start, ends)]

    def assert_walks(self, steps, start, end, total):
        """`steps` of (node, edge, cost, agg_cost) are a real route, and pay for each of its turns."""
        assert (steps[0][0], steps[0][3]) == (start, 0)
        assert tuple(steps[-1]) == (end, -1, 0, near(total))
        if self.place(start)[0] is not None and self.place(start)[0] == self.place(end)[0]:
            return
        histories = {((), None)}  # with the way that a point was reached on; a loop allows two
        for (node, edge, cost, so_far), following in pairwise(steps):
            assert following[3] == so_far + cost
            (tail, lows), (head, highs) = self.place(node), self.place(following[0])
            possible = set()
            for row in (row for row, given in enumerate(self.edges) if given[0] == edge):
                for way in (row, 0), (row, 1):
                    low = 0 if tail == self.tail(way) else lows.get(way, 2)
                    high = 1 if head == self.head(way) else highs.get(way, -1)
                    for history, under_way in (
                        histories if low <= high and self.cost(way) < math.inf else ()
                    ):
                        expected = (high - low) * self.cost(way) + (
                            0 if under_way else self.penalty(history, way)
                        )
                        if under_way in (None, way) and cost == near(expected):
                            possible.add(
                                (
                                    history if under_way else self.after(history, way),
                                    way if highs else None,
                                )
                            )
            histories = possible
            assert histories, (node, edge, cost)
