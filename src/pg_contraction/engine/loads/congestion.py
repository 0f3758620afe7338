"""How a way's cost grows with its load, by the formula of the US Bureau of Public Roads."""

from collections.abc import Callable, Sequence

from cython import address, declare, double, pointer, sizeof
from cython.cimports.libc.math import INFINITY, NAN, isnan, pow
from cython.cimports.pg_contraction.engine.customizable.changes import edge_named_once
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.loads.records import Delay
from cython.cimports.pg_contraction.engine.runtime import Buffer, Job, Kernel, View, int32, int64

from pg_contraction.errors import InputError

ALPHA, BETA = declare(double, 0.15), declare(double, 4)
# A delay that overflowed would close its way, and the trips on it would vanish.
LONGEST_DELAY = declare(double, 1e50)


class Congestion(Kernel):
    """Checks the columns of capacities, and lists the open ways whose costs can grow."""

    def __init__(
        self, road: RoadGraph, columns: Sequence[object], name_of: Callable[[int], str], job: Job
    ) -> None:
        Kernel.__init__(self, job)
        views = [None if column is None else View(column, 8) for column in columns]
        ids: View = views[0]
        if any(column is not None and len_of(column) != ids.count for column in views):
            raise InputError("The columns of the capacities differ in length")
        self.road, self.count, seen = road, 0, Buffer(job, road.edge_count)
        self.allocate(address(self.delays), 2 * ids.count, sizeof(Delay))
        for row in range(ids.count):
            edge = edge_named_once(road, ids.int64s()[row], seen, name_of, "the capacities")
            capacity = given_or(views[1], row, NAN)
            reverse = given_or(views[2], row, capacity)
            alpha, beta = given_or(views[3], row, ALPHA), given_or(views[4], row, BETA)
            if not capacity > 0:
                raise _invalid("capacity", "above 0", capacity, name_of(ids.int64s()[row]))
            if not reverse > 0 and road.cost(2 * edge + 1) < INFINITY:
                raise _invalid("reverse_capacity", "above 0", reverse, name_of(ids.int64s()[row]))
            if not (0 <= alpha < INFINITY and 0 <= beta < INFINITY):
                name, value = ("beta", beta) if 0 <= alpha < INFINITY else ("alpha", alpha)
                raise _invalid(name, "finite and not negative", value, name_of(ids.int64s()[row]))
            self.add(2 * edge, capacity, alpha, beta)
            self.add(2 * edge + 1, reverse, alpha, beta)

    def add(self, way: int32, capacity: double, alpha: double, beta: double) -> int32:
        if alpha > 0 and 0 < self.road.cost(way) < INFINITY:
            delay = self.delays + self.count
            delay.way, delay.capacity, delay.alpha, delay.beta = way, capacity, alpha, beta
            self.count += 1
        return self.job.tick(4)


def len_of(column: View) -> int:
    return column.count


def _invalid(column: str, rule: str, value: float, edge: str) -> InputError:
    return InputError(
        f"{column} must be {rule}",
        detail=f"Edge {edge} has {value}.",
        hint="An edge that is not listed keeps its cost.",
    )


def given_or(column: View, row: int64, default_value: double) -> double:
    return (
        default_value if column is None or isnan(column.doubles()[row]) else column.doubles()[row]
    )


def delay_at(delay: pointer[Delay], load: double) -> double:
    """Returns the share of its stored cost that a way costs more under a load."""
    ratio: double = max(load, 0.0) / delay.capacity
    # The usual power takes a tenth of the time that pow does.
    power: double = ratio * ratio * (ratio * ratio) if delay.beta == 4 else pow(ratio, delay.beta)
    return min(delay.alpha * power, LONGEST_DELAY)


def slope_at(delay: pointer[Delay], load: double, delay_there: double) -> double:
    """Returns the derivative of a delay by the load."""
    if load > 0:
        return min(delay.beta * delay_there / load, LONGEST_DELAY)
    return min(delay.alpha / delay.capacity, LONGEST_DELAY) if delay.beta == 1 else 0
