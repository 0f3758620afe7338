"""Lines as they are read, in the order of their rows."""

from collections.abc import Callable

from cython import address, bint, declare, double, pointer, sizeof
from cython.cimports.libc.math import NAN, fabs, isnan
from cython.cimports.pg_contraction.engine.geometry.lines import Lines, new_lines
from cython.cimports.pg_contraction.engine.geometry.metric import are_equal, is_usable
from cython.cimports.pg_contraction.engine.geometry.part_joiner import PartJoiner
from cython.cimports.pg_contraction.engine.geometry.records import (
    LINESTRING,
    MULTILINESTRING,
    XY,
    XYZ,
)
from cython.cimports.pg_contraction.engine.geometry.shape import Shape
from cython.cimports.pg_contraction.engine.geometry.shape_reader import ShapeReader
from cython.cimports.pg_contraction.engine.runtime import (
    Job,
    Kernel,
    Sections,
    copy,
    growing,
    int32,
    int64,
)

from pg_contraction.engine.geometry.faults import Fault, parts_apart, wrong_type
from pg_contraction.shared.notices import Tally

# No map has such coordinates, but files use values such as -3.4e38 for "no data".
NO_DATA = declare(double, 1e15)


class LineList(Kernel):
    """Collects lines from geometries.

    Each line has two coordinates or more, and only one of no length repeats its first. If the rows
    `are_edges`, each must be one line. Otherwise each part of a row is one. With `keeps_z`,
    coordinates that differ in Z alone are no repeats, and a missing Z is 0.
    """

    def __init__(self, job: Job, are_edges: bint, keeps_z: bint) -> None:
        Kernel.__init__(self, job)
        self.reader, self.are_edges, self.keeps_z = ShapeReader(job), are_edges, keeps_z
        self.joiner = PartJoiner(self.reader.shape)
        self.point_memory = growing(job, address(self.points), sizeof(XY))
        self.height_memory = growing(job, address(self.heights), 8)
        self.bound_memory = growing(job, address(self.bounds), 4)
        self.row_memory = growing(job, address(self.rows), 4)
        self.bound_memory.hold(1)
        self.bounds[0] = self.count = self.row_count = self.srid = 0
        self.has_z = False
        self.first_name = self.first_off_the_globe = self.first_joined_at_180 = ""
        self.missing, self.without_z, self.with_no_data = Tally(), Tally(), Tally()
        self.other_srids: dict[int, str] = {}  # with the first line that has each

    def add(self, values: object, name_of: Callable[[int], str]) -> None:
        """Reads a list of geometries.

        `name_of` takes an index among these values, and says what messages call its row.
        """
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

    def as_lines(self, srid: int64, is_geographic: bint) -> Lines:
        """Returns a flat copy."""
        count: int64 = self.bounds[self.count]
        lines = new_lines(Sections(self.job, {}), self.count, count, srid, is_geographic)
        copy(lines.points, self.points, count * sizeof(XY), self.job)
        copy(lines.bounds, self.bounds, 4 * (self.count + 1), self.job)
        return lines

    def take(self, shape: Shape, is_null: bint, row: int64, name_of: Callable[[int], str]) -> int32:
        if not is_null and shape.kind not in (LINESTRING, MULTILINESTRING):
            raise wrong_type(shape.kind, wants_a_point=False)
        if shape.count == 0:
            if self.are_edges:
                hint = "Give the edge a line, or leave it out."
                raise Fault("is NULL", hint, "22004") if is_null else Fault("is empty", hint)
            self.missing.add(name_of, row)
            return 0
        if self.count == 0:
            self.srid, self.first_name = shape.srid, name_of(row)
        if shape.srid != self.srid and shape.srid not in self.other_srids:
            self.other_srids[shape.srid] = name_of(row)
        if self.are_edges and shape.part_ends.count > 1 and not self.joiner.join(wraps=False):
            # Maps cut their lines at the date line. Whether x is a longitude is known only later.
            if not self.joiner.join(wraps=True):
                raise parts_apart()
            self.first_joined_at_180 = self.first_joined_at_180 or name_of(row)
        self.inspect(shape, row, name_of)
        if shape.has_z and not self.has_z:
            self.has_z = True
            self.height_memory.hold(self.bounds[self.count])
            for index in range(self.bounds[self.count]):
                self.heights[index] = 0 if self.keeps_z else NAN
                self.job.tick(1)
        for part in range(shape.part_ends.count):
            start = shape.part_start(part)
            self.add_line(shape.points + start, shape.part_start(part + 1) - start)
        return 0

    def inspect(self, shape: Shape, row: int64, name_of: Callable[[int], str]) -> int32:
        """Notes what the user may have to be told about its coordinates."""
        is_on_the_globe: bint = True
        has_no_data: bint = False
        lacks_z: bint = False
        for index in range(shape.count):
            point = shape.points + index
            if self.keeps_z and isnan(point.z):
                point.z, lacks_z = 0, True
            is_on_the_globe &= is_usable(point.at, is_geographic=True)
            has_no_data |= fabs(point.at.x) > NO_DATA or fabs(point.at.y) > NO_DATA
            has_no_data |= self.keeps_z and fabs(point.z) > NO_DATA
            self.job.tick(1)
        if not is_on_the_globe and not self.first_off_the_globe:
            self.first_off_the_globe = name_of(row)
        if has_no_data:
            self.with_no_data.add(name_of, row)
        if lacks_z:
            self.without_z.add(name_of, row)
        return 0

    def add_line(self, points: pointer[XYZ], count: int64) -> int32:
        start: int64 = self.bounds[self.count]
        self.job.check_count(start + count + 1, b"coordinates")
        self.point_memory.hold(start + count + 1)
        self.height_memory.hold((start + count + 1) * self.has_z)
        self.bound_memory.hold(self.count + 2)
        self.row_memory.hold(self.count + 1)
        end = start
        for index in range(count):
            is_repeat: bint = index > 0 and are_equal(points[index].at, points[index - 1].at)
            if not is_repeat or (self.keeps_z and points[index].z != points[index - 1].z):
                self.points[end] = points[index].at
                if self.has_z:
                    self.heights[end] = points[index].z
                end += 1
            self.job.tick(1)
        end = max(end, start + 2)
        self.points[end - 1] = points[count - 1].at
        if self.has_z:
            self.heights[end - 1] = points[count - 1].z
        self.rows[self.count] = self.row_count
        self.count += 1
        self.bounds[self.count] = end
        return 0
