"""Turns the search's last search into steps along input edges."""

from cython import address, bint, cast, double, gil, pointer, sizeof
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph import IN, OUT
from cython.cimports.pg_contraction.engine.routing.records import Pending, Step
from cython.cimports.pg_contraction.engine.routing.upward_search import UpwardSearch
from cython.cimports.pg_contraction.engine.runtime import (
    Buffer,
    Job,
    Kernel,
    growing,
    int32,
    int64,
    prefetch,
    sort_ids,
    uint32,
)
from cython.cimports.pg_contraction.engine.stored.records import HALF_MASK

from pg_contraction.errors import DamagedError


class ShortcutUnpacker(Kernel):
    def __init__(self, search: UpwardSearch, job: Job) -> None:
        Kernel.__init__(self, job)
        self.search = search
        self.index = search.index
        self.stack_memory = growing(job, address(self.stack), sizeof(Pending))
        self.step_memory = growing(job, address(self.steps), sizeof(Step))
        self.loop_memory = Buffer(job)
        self.scratch = Buffer(job)
        self.depth = self.count = 0

    def unpack(self, end_id: int64) -> int32:
        """Fills `steps`. The last stands at the end, with edge -1."""
        self.depth = self.count = 0
        self.trace(IN)
        for low in range(self.depth // 2):
            high = self.depth - 1 - low
            self.stack[low], self.stack[high] = self.stack[high], self.stack[low]
        self.trace(OUT)
        total: double = 0
        cheapest: double = INFINITY
        while self.depth > 0:
            self.depth -= 1
            pending = self.stack[self.depth]
            detail = self.index.details + pending.arc
            if detail.content.bits >= 0:
                self.add_step(pending.node, detail.id, detail.content.cost)
                cheapest = min(cheapest, detail.content.cost)
                total += detail.content.cost
                continue
            lower, upper = detail.content.halves.lower, detail.content.halves.upper & HALF_MASK
            self.push(upper if pending.upward else lower, True, detail.id)
            self.push(lower if pending.upward else upper, False, pending.node)
        self.add_step(end_id, -1, 0)
        return self.cut_loops() if cheapest <= total * 1e-12 else 0

    def trace(self, side: int32) -> int32:
        """Pushes one side's arcs from the peak down.

        The search keeps no parents, which would slow every query. An arc whose cost accounts for
        the difference in distance serves as well.
        """
        reached, bounds = self.search.reached[side], self.index.bounds + side
        upper = reached[self.search.meeting[side]]
        for entry in range(self.search.meeting[side] - 1, -1, -1):
            lower = reached[entry]
            if lower.key > upper.key:
                continue
            position: int64 = lower.vertex
            first, end = bounds[3 * position], bounds[3 * position + 2]
            self.job.tick(end - first)
            for arc in range(first, end):
                if (
                    self.index.heads[arc] == cast(uint32, upper.vertex)
                    and lower.key + self.index.costs[arc] == upper.key
                ):
                    node = self.index.id_at(lower.vertex if side == OUT else upper.vertex)
                    self.push(arc, side == OUT, node)
                    upper = lower
                    break
        return 0

    def push(self, arc: uint32, upward: bint, node: int64) -> int32:
        prefetch(self.index.details + arc)
        self.stack_memory.hold(self.depth + 1)
        pending = self.stack + self.depth
        pending.arc, pending.upward, pending.node = arc, upward, node
        self.depth += 1
        return 0

    def add_step(self, node: int64, edge: int64, cost: double) -> int32:
        # Well-formed shortcuts can still nest so as to double the length at each level.
        if self.count > 4 * self.index.vertex_count + 64:
            with gil:
                raise DamagedError("a route unpacks to far more steps than there are vertices")
        self.job.check_count(self.count, b"steps")
        self.step_memory.hold(self.count + 1)
        step = self.steps + self.count
        step.node, step.edge, step.cost = node, edge, cost
        self.count += 1
        return self.job.tick(4)

    def cut_loops(self) -> int32:
        """Where edges cost nothing, or less than rounding, a route may pass a vertex twice."""
        count = self.count
        self.loop_memory.reserve(16 * count)
        nodes = self.loop_memory.int64s()
        visits = cast(pointer[int32], nodes + count)
        last_visit = visits + count
        for step in range(count):
            nodes[step], visits[step] = self.steps[step].node, step
        sort_ids(nodes, visits, count, self.scratch)
        for entry in range(count - 1, -1, -1):
            returns: bint = entry + 1 < count and nodes[entry + 1] == nodes[entry]
            last_visit[visits[entry]] = last_visit[visits[entry + 1]] if returns else visits[entry]
        self.count = 0
        step = 0
        while step < count:
            step = last_visit[step]
            self.steps[self.count] = self.steps[step]
            self.count += 1
            step += 1
        return 0
