"""Finds where lines are to be cut into edges: at their ends, and perhaps where they meet others."""

from cython import NULL, address, bint, declare, double, nogil, pointer, sizeof
from cython.cimports.libc.string import memcpy
from cython.cimports.pg_contraction.engine.geometry.equal_points import first_equals
from cython.cimports.pg_contraction.engine.geometry.lines import Lines
from cython.cimports.pg_contraction.engine.geometry.metric import foot_on
from cython.cimports.pg_contraction.engine.geometry.records import XY, Cut, Foot
from cython.cimports.pg_contraction.engine.geometry.segment_tree import (
    SegmentTree,
    TreeSearch,
    add_tree,
)
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Buffer,
    Column,
    Job,
    Kernel,
    copy,
    growing,
    int32,
    int64,
    sort_ids,
)


class Cuts(Kernel):
    """They come line by line, from each one's first coordinate to its last."""

    def __init__(self, lines: Lines, tolerance: double, splits: bint, job: Job) -> None:
        Kernel.__init__(self, job)
        self.lines, self.count = lines, 0
        self.memory = growing(job, address(self.items), sizeof(Cut))
        self.memory.hold(2 * lines.count)
        with nogil:
            self.add_ends()
        if splits:
            self.add_meetings(tolerance)
            self.sort()

    def add(self, segment: int32, along: double, joins: int32) -> int32:
        self.job.check_count(self.count + 1, b"cuts")
        self.memory.hold(self.count + 1)
        cut = self.items + self.count
        cut.spot, cut.joins = self.lines.spot_on(segment, along), joins
        cut.along = along if along < 1 else 0
        self.count += 1
        return self.job.tick(1)

    def add_ends(self) -> int32:
        for line in range(self.lines.count):
            self.add(self.lines.bounds[line], 0, NONE)
            self.add(self.lines.bounds[line + 1] - 2, 1, NONE)
        return 0

    def add_meetings(self, tolerance: double) -> int32:
        lines, job = self.lines, self.job
        count: int64 = lines.bounds[lines.count]
        memory = first_equals(lines.points, count, sizeof(XY), lines.is_geographic, job)
        firsts, marks = memory.int32s(), Buffer(job, count)
        search = NearLines(add_tree(lines, "all", NULL, 0), tolerance, job)
        with nogil:
            for index in range(count):
                marks.data[firsts[index]] = firsts[index] != index
                job.tick(1)
            for line in range(lines.count):
                for index in range(lines.bounds[line] + 1, lines.bounds[line + 1] - 1):
                    if marks.data[firsts[index]]:
                        self.add(index, 0, NONE)
                    job.tick(1)
            marks.clear(count)
            for way in range(2 * lines.count):
                end: int32 = lines.spot_of(way).segment
                if not marks.data[firsts[end]]:
                    marks.data[firsts[end]] = True
                    search.cut_beside(end, self)
                job.tick(1)
        return 0

    def sort(self) -> int32:
        memory, scratch, given = Kernel(self.job), Buffer(self.job), declare(pointer[Cut])
        keys, order = memory.int64s(self.count), memory.int32s(self.count)
        memory.allocate(address(given), self.count, sizeof(Cut))
        with nogil:
            copy(given, self.items, self.count * sizeof(Cut), self.job)
            # Floats that are not negative sort as their bits do.
            for index in range(self.count):
                memcpy(keys + index, address(given[index].along), 8)
                order[index] = index
                self.job.tick(1)
            sort_ids(keys, order, self.count, scratch)
            for index in range(self.count):
                keys[index] = given[order[index]].spot.segment
                self.job.tick(1)
            sort_ids(keys, order, self.count, scratch)
            for index in range(self.count):
                self.items[index] = given[order[index]]
                self.job.tick(1)
        return 0


class NearLines(TreeSearch):
    def __init__(self, tree: SegmentTree, tolerance: double, job: Job) -> None:
        TreeSearch.__init__(self, tree, job)
        self.limit = tolerance * tolerance
        self.allocate(address(self.feet), tree.lines.count, sizeof(Foot))
        self.segments, self.met = self.filled_int32s(tree.lines.count, NONE), Column(job)

    def cut_beside(self, end: int32, cuts: Cuts) -> int32:
        """Cuts each line where it is nearest to a line's end, unless its own end is near enough."""
        at, self.met.count = self.tree.lines.points[end], 0
        self.run(at)
        for index in range(self.met.count):
            line = self.met.int64s()[index]
            if not (
                self.is_near(self.tree.lines.spot_of(2 * line).at)
                or self.is_near(self.tree.lines.spot_of(2 * line + 1).at)
            ):
                cuts.add(self.segments[line], self.feet[line].along, end)
                if self.feet[line].squared == 0:
                    cuts.items[cuts.count - 1].spot.at = at
            self.segments[line] = NONE
        return 0

    def is_near(self, at: XY) -> bint:
        return foot_on(address(self.frame), at, at).squared <= self.limit

    def meet(self, index: int64) -> int32:
        segment = self.tree.segments[index]
        ends, line = self.tree.lines.points + segment.start, segment.line
        foot = foot_on(address(self.frame), ends[0], ends[1])
        if foot.squared > self.limit:
            return 0
        if self.segments[line] == NONE:
            self.met.put(line)
        elif foot.squared > self.feet[line].squared or (
            foot.squared == self.feet[line].squared and segment.start > self.segments[line]
        ):
            return 0
        self.segments[line], self.feet[line] = segment.start, foot
        return 0
