"""One bounded Dijkstra search that decides all candidates from one neighbour of a vertex."""

from cython import address, bint, cast, declare, double, pointer, sizeof
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.hierarchy.frontier import (
    CHILDREN,
    EMPTY,
    dequeue,
    enqueue,
    entry_for,
)
from cython.cimports.pg_contraction.engine.hierarchy.records import (
    MOST_ARCS_SCANNED,
    NEEDED,
    TIED,
    UNRANKED,
    UNSURE,
    WITNESSED,
    Label,
    Target,
)
from cython.cimports.pg_contraction.engine.hierarchy.remainder import Remainder
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Kernel,
    int32,
    int64,
    prefetch,
)

# A path must be shorter by more than rounding could explain. Otherwise two equal paths, summed in
# different orders, could each pass for shorter than the other, and both would be lost.
CLEARLY_SHORTER = declare(double, 1 - 1e-9)


class WitnessSearch(Kernel):
    def __init__(self, remainder: Remainder) -> None:
        Kernel.__init__(self, remainder.job)
        self.remainder, self.overlay = remainder, remainder.overlay
        vertices = remainder.count
        self.allocate(address(self.labels), vertices, sizeof(Label))
        for vertex in range(vertices):
            self.labels[vertex].distance, self.labels[vertex].goal = INFINITY, -1
            self.job.tick(1)
        # Each scanned arc adds at most one entry, and no graph has more arcs than pairs.
        entries = 1 + min(MOST_ARCS_SCANNED, cast(int64, vertices) * vertices)
        self.frontier = self.int64s(entries + CHILDREN)
        for index in range(entries + CHILDREN):
            self.frontier[index] = EMPTY
        self.reached, self.picked = self.int32s(entries), self.int32s(entries)

    def decide(
        self,
        source: int32,
        side: int32,
        avoided: int32,
        targets: pointer[Target],
        count: int32,
        allowance: int32,
    ) -> int64:
        """Gives each target a verdict, scanning at most `allowance` arcs. Returns the work done.

        While `avoided` has no rank, only a clearly shorter path is a witness: that verdict holds
        whatever is contracted later. Once it is chosen a tie is enough, but then the path must not
        use the vertices ranked before it in the same round, which may be counting on it in turn.
        """
        labels, frontier, rank = self.labels, self.frontier, self.remainder.rank
        vertices, picked = self.remainder.vertices, self.picked
        lowest_usable: int32 = rank[avoided] if rank[avoided] != UNRANKED else 0
        is_final: bint = rank[avoided] != UNRANKED
        farthest: int32 = 0
        for index in range(count):
            via = targets[index].via
            goal: double = via if is_final else via * CLEARLY_SHORTER
            # Zero and the tiniest costs have nothing clearly below them.
            labels[targets[index].vertex].goal = goal if is_final or goal < via else -0.5
            if targets[index].radius > targets[farthest].radius:
                farthest = index
        radius: double = targets[farthest].radius
        covered: double = INFINITY
        labels[source].distance = 0
        self.reached[0] = source
        reached_count: int64 = 1
        frontier[0] = entry_for(0, source)
        size: int64 = 1
        work: int64 = 0
        while farthest != NONE and frontier[0] <= entry_for(radius, NONE):
            entry = frontier[0]
            vertex = cast(int32, entry)
            distance = labels[vertex].distance
            dequeue(frontier, size)
            size -= 1
            if entry != entry_for(distance, vertex) or vertex == avoided:
                continue
            if is_final and rank[vertex] < lowest_usable:
                continue
            adjacency = vertices[vertex].side + side
            prefetch(vertices[max(0, cast(int32, frontier[0]))].side[side].items)
            if work + adjacency.count > allowance:
                covered = min(covered, distance)
                if 2 * work > allowance:
                    break
                continue  # a hub: the other paths may still do
            work += adjacency.count
            # Few arcs improve a label, and which is hard to predict. So a first loop, without
            # branches, picks them out.
            improving: int64 = 0
            for index in range(adjacency.count):
                neighbour = adjacency.items + index
                label = labels + neighbour.vertex
                further: double = distance + neighbour.cost
                is_shorter: int64 = further < label.distance
                is_near: int64 = further <= radius
                is_target: int64 = label.goal > -1
                picked[improving] = index
                improving += is_shorter & (is_near | is_target)
            for index in range(improving):
                neighbour = adjacency.items + picked[index]
                label = labels + neighbour.vertex
                further = distance + neighbour.cost
                self.reached[reached_count] = neighbour.vertex
                reached_count += 1
                label.distance = further
                if further <= label.goal:
                    label.goal = -1
                    if neighbour.vertex == targets[farthest].vertex:
                        farthest = next_farthest(targets, count, farthest, labels)
                        if farthest == NONE:
                            break
                        if targets[farthest].radius < radius:
                            work += count
                        radius = targets[farthest].radius
                if further <= radius:
                    prefetch(vertices + neighbour.vertex)
                    enqueue(frontier, size, entry_for(further, neighbour.vertex))
                    size += 1

        for index in range(count):
            target = targets + index
            label = labels + target.vertex
            if label.goal != -1 and target.radius >= covered:
                # The search was cut short. A step back from the target finds most that it missed.
                adjacency = vertices[target.vertex].side + self.remainder.incoming - side
                for slot in range(min(adjacency.count, allowance)):
                    neighbour = adjacency.items + slot
                    further = labels[neighbour.vertex].distance + neighbour.cost
                    if (
                        further <= target.via
                        and neighbour.vertex != avoided
                        and rank[neighbour.vertex] >= lowest_usable
                    ):
                        label.distance = min(label.distance, further)
                        if further <= label.goal:
                            label.goal = -1
                            break
                work += min(adjacency.count, allowance)
            if label.goal == -1 and (is_final or label.distance < target.via - self.overlay.margin):
                target.verdict = WITNESSED
            elif label.distance <= target.via:
                target.verdict = TIED
            else:
                target.verdict = NEEDED if is_final or target.radius < covered else UNSURE
        for index in range(count):
            label = labels + targets[index].vertex
            label.distance, label.goal = INFINITY, -1
        for slot in range(reached_count):
            labels[self.reached[slot]].distance = INFINITY
            frontier[slot] = EMPTY
        return work + count


def next_farthest(
    targets: pointer[Target],
    count: int32,
    farthest: int32,
    labels: pointer[Label],
) -> int32:
    """Returns the undecided target of largest radius, now that `farthest` is decided; or NONE."""
    best: int32 = NONE
    index = farthest
    for _ in range(count - 1):
        index = index + 1 if index + 1 < count else 0
        if labels[targets[index].vertex].goal == -1:
            continue
        if targets[index].radius == targets[farthest].radius:
            return index
        if best == NONE or targets[index].radius > targets[best].radius:
            best = index
    return best
