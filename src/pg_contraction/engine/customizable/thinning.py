"""Ranks the dead ends and chains first, and takes them out of the skeleton.

They are much of a road network, and a separator never needs them. A round takes nodes with at most
two neighbours, no two of them side by side. That halves a chain, so the elimination tree stays low.
"""

from cython import declare, nogil, pointer
from cython.cimports.pg_contraction.engine.customizable.skeleton import Skeleton
from cython.cimports.pg_contraction.engine.runtime import NONE, Kernel, int32, int64

# A round visits the whole skeleton, and so must take one in this many nodes.
NODES_FOR_EACH_TAKEN = declare(int64, 50)


def thin(skeleton: Skeleton, ranks: pointer[int32]) -> "Thinning":
    thinning, scratch = Thinning(skeleton.job), Kernel(skeleton.job)
    thinning.skeleton, thinning.ranks, thinning.ranked_count = skeleton, ranks, 0
    thinning.nodes = thinning.int32s(skeleton.count)
    thinning.numbers = scratch.int32s(skeleton.count)
    thinning.both_ends = scratch.int32s(skeleton.count)
    thinning.last_seen_from = scratch.int32s(skeleton.count)
    with nogil:
        for node in range(skeleton.count):
            thinning.nodes[node] = node
        while skeleton.count > 0:
            before: int64 = skeleton.count
            thinning.close_up(thinning.choose())
            if (before - skeleton.count) * NODES_FOR_EACH_TAKEN < before:
                break
    return thinning


class Thinning(Kernel):
    def choose(self) -> int32:
        """Ranks this round's nodes, gives the others new `numbers`, and counts those."""
        bounds, neighbours = self.skeleton.bounds, self.skeleton.neighbours
        kept: int32 = 0
        for node in range(self.skeleton.count):
            degree = bounds[node + 1] - bounds[node]
            one = neighbours[bounds[node]] if degree > 0 else node
            other = neighbours[bounds[node + 1] - 1] if degree > 0 else node
            if (
                degree > 2
                or (one < node and self.numbers[one] == NONE)
                or (other < node and self.numbers[other] == NONE)
            ):
                self.numbers[node], self.nodes[kept] = kept, self.nodes[node]
                self.last_seen_from[kept] = NONE
                kept += 1
            else:
                self.numbers[node], self.both_ends[node] = NONE, one ^ other
                self.ranks[self.nodes[node]] = self.ranked_count
                self.ranked_count += 1
            self.job.tick(1)
        return kept

    def close_up(self, count: int32) -> int32:
        """Joins the two neighbours of each node that is gone. No list gets longer."""
        bounds, neighbours = self.skeleton.bounds, self.skeleton.neighbours
        kept: int64 = 0
        for node in range(self.skeleton.count):
            number, begin, end = self.numbers[node], bounds[node], bounds[node + 1]
            if number == NONE:
                continue
            bounds[number], self.last_seen_from[number] = kept, number
            for index in range(begin, end):
                other = self.numbers[neighbours[index]]
                if other == NONE:
                    other = self.numbers[self.both_ends[neighbours[index]] ^ node]
                neighbours[kept] = other
                kept += self.last_seen_from[other] != number
                self.last_seen_from[other] = number
            self.job.tick(1 + end - begin)
        bounds[count], self.skeleton.count = kept, count
        return 0
