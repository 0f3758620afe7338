"""One geometry as a reader has found it: its type, its SRID, and its parts without M."""

from cython import address, double, sizeof, void
from cython.cimports.libc.math import NAN, fabs, isfinite
from cython.cimports.pg_contraction.engine.geometry.metric import LARGEST, is_usable
from cython.cimports.pg_contraction.engine.geometry.records import XYZ
from cython.cimports.pg_contraction.engine.runtime import Column, Job, Kernel, growing, int32, int64

from pg_contraction.engine.geometry.faults import Fault


class Shape(Kernel):
    """Holds the geometry that was last read.

    No part is empty. A Z that cannot be used counts as missing.
    """

    def __init__(self, job: Job) -> None:
        Kernel.__init__(self, job)
        self.memory = growing(job, address(self.points), sizeof(XYZ))
        self.part_ends = Column(job)
        self.clear()

    def clear(self) -> void:
        self.kind = self.srid = self.count = self.part_ends.count = 0
        self.has_z = False

    def set_srid(self, srid: int64) -> int32:
        """Sets the SRID. PostGIS once wrote -1 for none."""
        if srid >= 1 << 31:
            raise Fault(f"has the impossible SRID {srid}")
        self.srid = max(srid, 0)
        return 0

    def add(self, x: double, y: double, z: double) -> int32:
        self.memory.hold(self.count + 1)
        point = self.points + self.count
        point.at.x, point.at.y, point.z = x + 0.0, y + 0.0, NAN
        if not is_usable(point.at, is_geographic=False):
            cause = "too large" if isfinite(x) and isfinite(y) else "not finite"
            raise Fault(f"has a coordinate that is {cause}: ({x} {y})")
        if fabs(z) <= LARGEST:
            point.z, self.has_z = z + 0.0, True
        self.count += 1
        return self.job.tick(1)

    def end_part(self) -> int32:
        if self.count > self.part_start(self.part_ends.count):
            self.part_ends.put(self.count)
        return self.job.tick(1)

    def part_start(self, part: int64) -> int64:
        return self.part_ends.int64s()[part - 1] if part > 0 else 0
