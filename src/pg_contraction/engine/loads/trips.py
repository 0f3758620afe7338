"""A table of trips, with each pair once, in groups that share their start or their end."""

from cython import NULL, bint, declare, double, nogil, p_double
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_contraction.engine.graph.input_graph import IN, OUT
from cython.cimports.pg_contraction.engine.runtime import (
    Buffer,
    Job,
    Kernel,
    View,
    distinct_ids,
    int32,
    int64,
)
from cython.cimports.pg_contraction.engine.searches.grouped_ids import GroupedIds

from pg_contraction.errors import InputError

# Of all trips together, so that no sum of loads or of their costs overflows
MOST_TRIPS = declare(double, 1e100)


class Trips(Kernel):
    """Groups the pairs by the side that has fewer ids, which is the *near* one.

    Group i has the pairs from `first_of(i)` up to `first_of(i + 1)`, by their *far* ids.
    """

    def __init__(
        self, job: Job, sources: object, targets: object, trips: object, is_product: bint
    ) -> None:
        Kernel.__init__(self, job)
        self.bounds = NULL
        if is_product:
            starts, ends = distinct_ids(job, sources), distinct_ids(job, targets)
            self.side = OUT if starts.count <= ends.count else IN
            self.near_ids, self.far_ids = (starts, ends) if self.side == OUT else (ends, starts)
            self.count = starts.count * ends.count
            return
        amounts: View = None if trips is None else View(trips, 8)
        check_amounts(View(sources, 8), View(targets, 8), amounts, self)
        near, far = GroupedIds(job, sources), GroupedIds(job, targets)
        self.side = OUT if near.ids.count <= far.ids.count else IN
        if self.side == IN:
            near, far = far, near
        self.near_ids, self.far_ids = near.ids, far.ids
        self.add_up(near, far, NULL if amounts is None else amounts.doubles())

    def add_up(self, near: GroupedIds, far: GroupedIds, given: p_double) -> int32:
        """Sorts the rows into their groups, and adds up those of one pair."""
        groups, ends = near.numbers(), Buffer(self.job, 4 * near.ids.count)
        self.bounds, filled = self.int32s(near.ids.count + 1), ends.int32s()
        self.far_numbers, self.amounts = self.int32s(near.pair_count), self.doubles(near.pair_count)
        with nogil:
            for number in range(far.ids.count):
                for index in range(far.bounds[number], far.bounds[number + 1]):
                    row = far.pairs[index]
                    group = groups.int32s()[row]
                    pair: int64 = near.bounds[group] + filled[group]
                    if filled[group] > 0 and self.far_numbers[pair - 1] == number:
                        pair -= 1
                    else:
                        filled[group] += 1
                    self.far_numbers[pair] = number
                    self.amounts[pair] += 1 if given == NULL else given[row]
                    self.job.tick(4)
            self.count = 0
            for group in range(near.ids.count):
                for pair in range(near.bounds[group], near.bounds[group] + filled[group]):
                    self.far_numbers[self.count] = self.far_numbers[pair]
                    self.amounts[self.count] = self.amounts[pair]
                    self.count += 1
                    self.job.tick(1)
                self.bounds[group + 1] = self.count
        return 0


def check_amounts(sources: View, targets: View, amounts: View, owner: Kernel) -> int32:
    if sources.count != targets.count or (amounts is not None and amounts.count != sources.count):
        raise InputError("The columns of the trips differ in length")
    owner.job.check_count(sources.count, b"rows of trips")
    total: double = 0
    for row in range(0 if amounts is None else amounts.count):
        amount = amounts.doubles()[row]
        if not 0 <= amount < INFINITY:
            raise InputError(
                "The number of trips must be finite and not negative",
                detail=f"Row {row + 1} has {amount}.",
            )
        total += amount
        owner.job.tick(1)
    if total > MOST_TRIPS:
        raise InputError(f"The trips add up to more than {MOST_TRIPS}")
    return 0
