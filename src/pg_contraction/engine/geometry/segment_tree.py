"""A packed R-tree of segments, and the search around a place in it.

Level 0 is the segments, along a Hilbert curve. Each box of a higher level covers FAN entries of the
level below, so the tree needs no links.
"""

from cython import (
    NULL,
    address,
    bint,
    char,
    declare,
    double,
    nogil,
    p_char,
    pointer,
    sizeof,
    void,
)
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.geometry.curve import index_on_curve
from cython.cimports.pg_contraction.engine.geometry.lines import Lines
from cython.cimports.pg_contraction.engine.geometry.metric import (
    frame_at,
    gap_to,
    is_arc,
    step,
    wrapped,
)
from cython.cimports.pg_contraction.engine.geometry.records import XY, Box, Segment
from cython.cimports.pg_contraction.engine.geometry.segment_tree import FAN, FAN_BITS
from cython.cimports.pg_contraction.engine.geometry.sphere import add_bulge
from cython.cimports.pg_contraction.engine.runtime import (
    Buffer,
    Column,
    Job,
    Kernel,
    copy,
    int32,
    int64,
    prefetch,
    sort_ids,
)


class SegmentTree:
    def __init__(self, lines: Lines, name: str) -> None:
        self.lines, sections = lines, lines.sections
        self.counts[0] = sections.bind(f"{name}_segments", address(self.segments), sizeof(Segment))
        sections.bind(f"{name}_boxes", address(self.boxes), sizeof(Box))
        self.top = self.box_count = 0
        while self.counts[self.top] > FAN:
            self.top += 1
            self.counts[self.top] = (self.counts[self.top - 1] + FAN - 1) >> FAN_BITS
            self.starts[self.top] = self.box_count
            self.box_count += self.counts[self.top]

    def sort(self, job: Job) -> int32:
        """Sorts the segments along the curve.

        A far outlier squeezes all else into one cell of the curve, which is then sorted anew.
        """
        count, memory, scratch = self.counts[0], Kernel(job), Buffer(job)
        keys, order, given = memory.int64s(count), memory.int32s(count), declare(pointer[Segment])
        memory.allocate(address(given), count, sizeof(Segment))
        pending = Column(job)  # ranges, as their begins and ends
        with nogil:
            pending.put(0)
            pending.put(count)
            while pending.count > 0:
                pending.count -= 2
                begin, end = pending.int64s()[pending.count], pending.int64s()[pending.count + 1]
                self.index_range(begin, end, keys, order, job)
                sort_ids(keys + begin, order + begin, end - begin, scratch)
                copy(given + begin, self.segments + begin, (end - begin) * sizeof(Segment), job)
                run = begin
                for index in range(begin, end):
                    self.segments[index] = given[order[index]]
                    if index + 1 == end or keys[index + 1] != keys[run]:
                        if 2 * FAN < index + 1 - run < end - begin:
                            pending.put(run)
                            pending.put(index + 1)
                        run = index + 1
                    job.tick(1)
        return 0

    def index_range(
        self, begin: int64, end: int64, keys: pointer[int64], order: pointer[int32], job: Job
    ) -> int32:
        """Gives some segments their indices on a curve that just covers their middles."""
        whole, at = declare(Box), self.middle(begin)
        whole.left, whole.right, whole.bottom, whole.top = at.x, at.x, at.y, at.y
        for index in range(begin, end):
            at = self.middle(index)
            whole.left, whole.right = min(whole.left, at.x), max(whole.right, at.x)
            whole.bottom, whole.top = min(whole.bottom, at.y), max(whole.top, at.y)
            job.tick(1)
        for index in range(begin, end):
            keys[index], order[index] = index_on_curve(address(whole), self.middle(index)), index
            job.tick(2)
        return 0

    def middle(self, index: int64) -> XY:
        ends, at = self.lines.points + self.segments[index].start, declare(XY)
        at.x, at.y = (ends[0].x + ends[1].x) / 2, (ends[0].y + ends[1].y) / 2
        return at

    def fill_boxes(self, job: Job) -> int32:
        for level in range(self.top):
            for index in range(self.counts[level]):
                box = self.box_of(level, index)
                parent = self.boxes + self.starts[level + 1] + (index >> FAN_BITS)
                parent[0] = around(parent[0], box) if index % FAN else box
                job.tick(1)
        return 0

    def whole(self) -> Box:
        """Returns the box around all segments, of which there must be some."""
        box = self.box_of(self.top, 0)
        for index in range(1, self.counts[self.top]):
            box = around(box, self.box_of(self.top, index))
        return box

    def box_of(self, level: int32, index: int64) -> Box:
        """Returns the box of an entry.

        That of a segment across the date line reaches past 180 degrees.
        """
        if level > 0:
            return self.boxes[self.starts[level] + index]
        half_turn: double = 180 if self.lines.is_geographic else INFINITY
        ends, box = self.lines.points + self.segments[index].start, declare(Box)
        start, end = wrapped(ends[0].x, half_turn), wrapped(ends[1].x, half_turn)
        if abs(end - start) > half_turn:
            end += 360 if end < start else -360
        box.left, box.right = min(start, end), max(start, end)
        box.bottom, box.top = min(ends[0].y, ends[1].y), max(ends[0].y, ends[1].y)
        if self.lines.is_geographic and is_arc(step(ends[0], ends[1], 180)):
            add_bulge(address(box), ends[0], ends[1])
        return box


def add_tree(lines: Lines, name: str, groups: p_char, wanted: char) -> SegmentTree:
    """Adds a tree of the lines in one group, or of all if `groups` is NULL."""
    sections, job = lines.sections, lines.sections.job
    count: int64 = 0
    for line in range(lines.count):
        if groups == NULL or groups[line] == wanted:
            count += lines.bounds[line + 1] - lines.bounds[line] - 1
        job.tick(1)
    segment = declare(pointer[Segment])
    sections.add(f"{name}_segments", address(segment), count, sizeof(Segment))
    for line in range(lines.count):
        if groups == NULL or groups[line] == wanted:
            for start in range(lines.bounds[line], lines.bounds[line + 1] - 1):
                segment.start, segment.line = start, line
                segment += 1
                job.tick(1)
    tree = SegmentTree(lines, name)
    sections.add(f"{name}_boxes", address(tree.boxes), tree.box_count, sizeof(Box))
    if tree.top > 0:
        tree.sort(job)
        with nogil:
            tree.fill_boxes(job)
    return tree


def around(one: Box, other: Box) -> Box:
    one.left, one.right = min(one.left, other.left), max(one.right, other.right)
    one.bottom, one.top = min(one.bottom, other.bottom), max(one.top, other.top)
    return one


class TreeSearch(Kernel):
    """Meets each segment whose squared distance may be within `limit`, the near ones first."""

    def __init__(self, tree: SegmentTree, job: Job) -> None:
        Kernel.__init__(self, job)
        self.tree, self.taken = tree, NULL

    def run(self, at: XY) -> int32:
        self.frame = frame_at(at, self.tree.lines.is_geographic)
        return self.descend(self.tree.top, 0)

    def descend(self, level: int32, first: int64) -> int32:
        """Searches up to FAN entries of a level."""
        count: int64 = min(self.tree.counts[level] - first, FAN)
        if level == 0:
            for index in range(first, first + count):
                prefetch(self.tree.lines.points + self.tree.segments[index].start)
            for index in range(first, first + count):
                self.meet(index)
            return self.job.tick(FAN)
        gaps, entries = declare(double[FAN]), declare(int64[FAN])
        near: int64 = 0
        for index in range(first, first + count):
            box = self.tree.starts[level] + index
            gaps[near], entries[near] = gap_to(address(self.frame), self.tree.boxes + box), index
            is_left: bint = self.taken == NULL or self.taken[box] >> FAN_BITS * level == 0
            near += (gaps[near] <= self.limit) & is_left
        while near > 0:
            best: int64 = 0
            for index in range(1, near):
                best = index if gaps[index] < gaps[best] else best
            if gaps[best] > self.limit:
                break
            self.descend(level - 1, entries[best] << FAN_BITS)
            near -= 1
            gaps[best], entries[best] = gaps[near], entries[near]
        return self.job.tick(FAN)

    def meet(self, index: int64) -> int32:
        """Handles a segment that the search has reached, and may lower the limit."""
        return 0

    def take_out(self, index: int64, count: int64) -> void:
        """Takes a segment out of the search.

        Once all segments of a box are out, no search enters it. A count of -1 puts one back.
        """
        for level in range(1, self.tree.top + 1):
            index >>= FAN_BITS
            self.taken[self.tree.starts[level] + index] += count
