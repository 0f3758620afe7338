"""Makes one line of a multi-line's parts, which may come in any order and direction.

The parts are the edges of a small graph, and the line is an Eulerian trail in it, found by
Hierholzer's method. The way 2 * i runs along part i, and the way 2 * i + 1 against it.
"""

from cython import bint, cast, pointer, sizeof
from cython.cimports.libc.string import memmove
from cython.cimports.pg_contraction.engine.geometry.equal_points import first_equals
from cython.cimports.pg_contraction.engine.geometry.records import XY, XYZ
from cython.cimports.pg_contraction.engine.geometry.shape import Shape
from cython.cimports.pg_contraction.engine.runtime import NONE, Buffer, Column, Kernel, int32, int64


class PartJoiner(Kernel):
    def __init__(self, shape: Shape) -> None:
        Kernel.__init__(self, shape.job)
        self.shape, self.memory = shape, Buffer(self.job)
        self.stack, self.trail = Column(self.job), Column(self.job)

    def join(self, wraps: bint) -> bint:
        """Leaves the shape with one part, which runs as the first did. False if they do not join.

        With `wraps`, the x values 180 and -180 are one.
        """
        self.list_ways(wraps)
        if not self.find_trail():
            return False
        self.rewrite()
        return True

    def list_ways(self, wraps: bint) -> int32:
        count: int64 = 2 * self.shape.part_ends.count
        self.job.check_count(count, b"parts")
        self.memory.clear(count * (sizeof(XY) + 16))
        starts = cast(pointer[XY], self.memory.data)
        self.waiting = cast(pointer[int32], starts + count)
        self.later, self.degrees = self.waiting + count, self.waiting + 2 * count
        self.is_used = self.waiting + 3 * count
        for way in range(count):
            starts[way] = self.shape.points[self.shape.part_start((way + 1) >> 1) - (way & 1)].at
            if wraps and starts[way].x == -180:
                starts[way].x = 180
            self.waiting[way] = NONE
            self.job.tick(1)
        self.joints = first_equals(starts, count, sizeof(XY), is_geographic=False, job=self.job)
        for way in range(count - 1, -1, -1):
            joint = self.joints.int32s()[way]
            self.later[way], self.waiting[joint] = self.waiting[joint], way
            self.degrees[joint] += 1
            self.job.tick(1)
        return 0

    def find_trail(self) -> bint:
        """Fills `trail` with the ways from last to first."""
        joints, parts = self.joints.int32s(), self.shape.part_ends.count
        start: int32 = 0
        odd: int64 = 0
        for joint in range(2 * parts - 1, -1, -1):
            if self.degrees[joint] & 1:
                start, odd = joint, odd + 1
            self.job.tick(1)
        self.stack.count = self.trail.count = 0
        while odd <= 2:
            last: int64 = self.stack.int64s()[self.stack.count - 1] if self.stack.count else NONE
            way = self.next_way(start if last == NONE else joints[last ^ 1])
            if way != NONE:
                self.stack.put(way)
            elif last == NONE:
                break
            else:
                self.trail.put(last)
                self.stack.count -= 1
        return self.trail.count == parts

    def next_way(self, joint: int32) -> int32:
        """Takes the first unused part that leaves the joint. NONE if there is none."""
        while self.waiting[joint] != NONE:
            way = self.waiting[joint]
            self.waiting[joint] = self.later[way]
            self.job.tick(1)
            if not self.is_used[way >> 1]:
                self.is_used[way >> 1] = True
                return way
        return NONE

    def rewrite(self) -> int32:
        shape, ways, parts = self.shape, self.trail.int64s(), self.trail.count
        given: int64 = shape.count
        is_turned: bint = False
        for step in range(parts):
            is_turned |= ways[step] == 1
        for step in range(parts):
            way = ways[step] ^ 1 if is_turned else ways[parts - 1 - step]
            begin, end = shape.part_start(way >> 1), shape.part_start((way >> 1) + 1)
            for index in range(end - begin):
                point = shape.points[end - 1 - index if way & 1 else begin + index]
                shape.add(point.at.x, point.at.y, point.z)
        shape.count -= given
        memmove(shape.points, shape.points + given, shape.count * sizeof(XYZ))
        shape.part_ends.count = 0
        return shape.end_part()
