"""The spots at which lines may be cut into edges, and which of them are one junction."""

from cython import address, declare, double, gil, sizeof, void
from cython.cimports.pg_contraction.engine.geometry.lines import Lines
from cython.cimports.pg_contraction.engine.linking.cuts import Cut
from cython.cimports.pg_contraction.engine.runtime import Job, Kernel, growing, int32, int64

from pg_contraction.errors import LimitError

# If each line meets most others, the result itself is quadratic.
MOST_CUTS, MOST_PER_COORDINATE = declare(int64, 4_000_000), declare(int64, 10)


class Cuts(Kernel):
    """The list of cuts.

    The first ones are the ends: line i starts at cut 2 * i and ends at cut 2 * i + 1. Junctions are
    a union-find forest, in which the root is a junction's first cut.
    """

    def __init__(self, lines: Lines, tolerance: double, z_tolerance: double, job: Job) -> None:
        Kernel.__init__(self, job)
        self.lines, self.tolerance, self.z_tolerance = lines, tolerance, z_tolerance
        self.has_levels, self.levels = False, self.int32s(lines.count)
        self.count, self.end_count = 0, 2 * lines.count
        self.limit = MOST_CUTS + MOST_PER_COORDINATE * lines.bounds[lines.count]
        self.memory = growing(job, address(self.items), sizeof(Cut))
        self.memory.hold(self.end_count)
        for line in range(lines.count):
            self.add(line, lines.bounds[line], 0)
            self.add(line, lines.bounds[line + 1] - 2, 1)

    def add(self, line: int32, segment: int32, along: double) -> int32:
        """Returns its index."""
        if self.count == self.limit:
            with gil:
                self.refuse()
        self.job.check_count(self.count + 1, b"cuts")
        self.memory.hold(self.count + 1)
        cut = self.items + self.count
        cut.spot, cut.along = self.lines.spot_on(segment, along), along if 0 < along < 1 else 0
        cut.line, cut.parent = line, self.count
        self.count += 1
        self.job.tick(1)
        return self.count - 1

    def refuse(self) -> int32:
        raise LimitError(
            f"The lines meet so often that they would be cut more than {self.limit:,} times",
            detail=f"The limit is {MOST_CUTS:,} cuts, and {MOST_PER_COORDINATE} more for each"
            " coordinate.",
            hint="Use a smaller tolerance, or leave out lines that lie on top of each other.",
        )

    def root(self, cut: int32) -> int32:
        while self.items[cut].parent != cut:
            self.items[cut].parent = self.items[self.items[cut].parent].parent
            cut = self.items[cut].parent
        return cut

    def join(self, one: int32, other: int32) -> void:
        one, other = self.root(one), self.root(other)
        self.items[max(one, other)].parent = min(one, other)
