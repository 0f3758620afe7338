"""Lines as they are read, in the order of their rows."""

from collections.abc import Callable

from cython import address, bint, pointer, sizeof
from cython.cimports.pg_contraction.engine.geometry.metric import is_usable
from cython.cimports.pg_contraction.engine.geometry.records import LINESTRING, MULTILINESTRING, XY
from cython.cimports.pg_contraction.engine.geometry.shape import Shape
from cython.cimports.pg_contraction.engine.geometry.shape_reader import ShapeReader
from cython.cimports.pg_contraction.engine.runtime import (
    Job,
    Kernel,
    copy,
    growing,
    int32,
    int64,
)

from pg_contraction.engine.geometry.faults import Fault, wrong_type


class LineList(Kernel):
    """Each line has two coordinates or more, and only one of no length repeats its first.

    If the rows `are_edges`, each must be one line. Otherwise each part of a row is one.
    """

    def __init__(self, job: Job, are_edges: bint) -> None:
        Kernel.__init__(self, job)
        self.reader, self.are_edges = ShapeReader(job), are_edges
        self.point_memory = growing(job, address(self.points), sizeof(XY))
        self.bound_memory = growing(job, address(self.bounds), 4)
        self.row_memory = growing(job, address(self.rows), 4)
        self.bound_memory.hold(1)
        self.bounds[0] = self.count = self.row_count = self.srid = self.missing_count = 0
        self.first_name = self.first_missing = self.first_off_the_globe = ""

    def add(self, values: object, name_of: Callable[[int], str]) -> None:
        """`name_of` takes a place among these values, and says what messages call its row."""
        self.reader.start(values)
        row: int64 = 0
        try:
            while self.reader.has_more():
                self.take(self.reader.shape, not self.reader.read_next(), row, name_of)
                row += 1
                self.row_count += 1
                self.job.check_count(self.row_count, b"lines")
        except Fault as fault:
            raise fault.of(name_of(row)) from None

    def take(self, shape: Shape, is_null: bint, row: int64, name_of: Callable[[int], str]) -> int32:
        if not is_null and shape.kind not in (LINESTRING, MULTILINESTRING):
            raise wrong_type(shape.kind, False)
        if shape.count == 0:
            if self.are_edges:
                hint = "Give the edge a line, or leave it out."
                raise Fault("is NULL", hint, "22004") if is_null else Fault("is empty", hint)
            self.first_missing = self.first_missing or name_of(row)
            self.missing_count += 1
            return 0
        if self.count == 0:
            self.srid, self.first_name = shape.srid, name_of(row)
        if shape.srid != self.srid:
            raise Fault(
                f"has SRID {shape.srid}, but that of {self.first_name} has SRID {self.srid}",
                "ST_Transform or ST_SetSRID makes them agree.",
            )
        if self.are_edges and shape.part_ends.count > 1:
            shape.join_parts()
        for index in range(0 if self.first_off_the_globe else shape.count):
            if not is_usable(shape.points[index], True):
                self.first_off_the_globe = name_of(row)
                break
        for part in range(shape.part_ends.count):
            start = shape.part_start(part)
            self.add_line(shape.points + start, shape.part_start(part + 1) - start)
        return 0

    def add_line(self, points: pointer[XY], count: int64) -> int32:
        start: int64 = self.bounds[self.count]
        end = start + max(count, 2)
        self.job.check_count(end, b"coordinates")
        self.point_memory.hold(end)
        self.bound_memory.hold(self.count + 2)
        self.row_memory.hold(self.count + 1)
        copy(self.points + start, points, count * sizeof(XY), self.job)
        self.points[end - 1] = points[count - 1]
        self.rows[self.count] = self.row_count
        self.count += 1
        self.bounds[self.count] = end
        return 0
