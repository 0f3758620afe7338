"""A packed R-tree of segments, and the search around a place in it.

Level 0 is the segments, along a Hilbert curve. Each box of a higher level covers FAN entries of the
level below, so the tree needs no links.
"""

from cython import (
    NULL,
    address,
    bint,
    cast,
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
from cython.cimports.pg_contraction.engine.geometry.lines import Lines
from cython.cimports.pg_contraction.engine.geometry.metric import frame_at, wrapped
from cython.cimports.pg_contraction.engine.geometry.records import XY, Box, Frame, Segment
from cython.cimports.pg_contraction.engine.geometry.segment_tree import FAN, FAN_BITS
from cython.cimports.pg_contraction.engine.runtime import (
    Buffer,
    Job,
    Kernel,
    copy,
    int32,
    int64,
    prefetch,
    sort_ids,
    uint32,
)

# For each axis. Around the whole earth, a cell is then 40 metres wide.
CURVE_BITS = declare(int32, 20)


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
        count, memory, scratch = self.counts[0], Kernel(job), Buffer(job)
        keys, order, given = memory.int64s(count), memory.int32s(count), declare(pointer[Segment])
        memory.allocate(address(given), count, sizeof(Segment))
        with nogil:
            whole = self.box_of(0, 0)
            for index in range(count):
                whole = around(whole, self.box_of(0, index))
                job.tick(1)
            side: double = max(whole.right - whole.left, whole.top - whole.bottom, 1e-100)
            scale: double = ((1 << CURVE_BITS) - 1) / side
            for index in range(count):
                box = self.box_of(0, index)
                x = cast(uint32, ((box.left + box.right) / 2 - whole.left) * scale)
                y = cast(uint32, ((box.bottom + box.top) / 2 - whole.bottom) * scale)
                keys[index], order[index] = hilbert(x, y), index
                job.tick(4)
            sort_ids(keys, order, count, scratch)
            copy(given, self.segments, count * sizeof(Segment), job)
            for index in range(count):
                self.segments[index] = given[order[index]]
                job.tick(1)
        return 0

    def fill_boxes(self, job: Job) -> int32:
        for level in range(self.top):
            for index in range(self.counts[level]):
                box = self.box_of(level, index)
                parent = self.boxes + self.starts[level + 1] + (index >> FAN_BITS)
                parent[0] = around(parent[0], box) if index % FAN else box
                job.tick(1)
        return 0

    def box_of(self, level: int32, index: int64) -> Box:
        """That of a segment across the date line reaches past 180 degrees."""
        if level > 0:
            return self.boxes[self.starts[level] + index]
        half_turn: double = 180 if self.lines.is_geographic else INFINITY
        ends, box = self.lines.points + self.segments[index].start, declare(Box)
        start, end = wrapped(ends[0].x, half_turn), wrapped(ends[1].x, half_turn)
        if abs(end - start) > half_turn:
            end += 360 if end < start else -360
        box.left, box.right = min(start, end), max(start, end)
        box.bottom, box.top = min(ends[0].y, ends[1].y), max(ends[0].y, ends[1].y)
        return box


def add_tree(lines: Lines, name: str, groups: p_char, wanted: char) -> SegmentTree:
    """Of the lines in one group, or of all if `groups` is NULL."""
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


def hilbert(x: uint32, y: uint32) -> int64:
    """A cell's place along the curve. Masks stand in for branches, which could not be foreseen."""
    place: int64 = 0
    for bit in range(CURVE_BITS - 1, -1, -1):
        right: uint32 = x >> bit & 1
        up: uint32 = y >> bit & 1
        place = place << 2 | (3 * right) ^ up
        # The curve in a lower quarter is the whole one, mirrored at one of the diagonals.
        exchange: uint32 = ((x ^ y) ^ (0 - right)) & (up - 1)
        x, y = x ^ exchange, y ^ exchange
    return place


def gap_to(frame: pointer[Frame], box: pointer[Box]) -> double:
    """No spot in the box has a smaller squared distance."""
    below, above = box.bottom - frame.at.y, box.top - frame.at.y
    y: double = max(below, -above, 0.0)
    x: double = max(box.left - frame.at.x, frame.at.x - box.right, 0.0)
    x = max(min(x, 2 * frame.half_turn - (box.right - box.left) - x), 0.0)
    across: double = frame.across + min(frame.slope * below, frame.slope * above)
    return across * x * x + frame.up * y * y


class TreeSearch(Kernel):
    """Meets each segment whose squared distance may be within `limit`, the near ones first."""

    def __init__(self, tree: SegmentTree, job: Job) -> None:
        Kernel.__init__(self, job)
        self.tree, self.taken = tree, NULL

    def run(self, at: XY) -> int32:
        self.frame = frame_at(at, self.tree.lines.is_geographic)
        return self.descend(self.tree.top, 0)

    def descend(self, level: int32, first: int64) -> int32:
        """Through up to FAN entries of a level."""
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
            near += gaps[near] <= self.limit and is_left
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
        """It may lower the limit."""
        return 0

    def take_out(self, index: int64) -> void:
        """Once all segments of a box have been taken out, no search enters it."""
        for level in range(1, self.tree.top + 1):
            index >>= FAN_BITS
            self.taken[self.tree.starts[level] + index] += 1
