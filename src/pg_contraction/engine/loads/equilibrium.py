"""A user equilibrium, by the bi-conjugate Frank-Wolfe method of Mitradjieva and Lindberg."""

from cython import address, declare, double, nogil, p_double
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.pg_contraction.engine.graph.road_graph import RoadGraph
from cython.cimports.pg_contraction.engine.loads.congestion import Congestion, delay_at, slope_at
from cython.cimports.pg_contraction.engine.loads.loading import Loading
from cython.cimports.pg_contraction.engine.loads.trips import Trips
from cython.cimports.pg_contraction.engine.runtime import Job, Kernel, Sections, int32, int64
from cython.cimports.pg_contraction.engine.searches.locator import Locator
from cython.cimports.pg_contraction.engine.stored.search_graph import SearchGraph

from pg_contraction.engine.customizable.customization import Customization
from pg_contraction.engine.routing import Query
from pg_contraction.errors import InputError

MOST_TRIALS = declare(int32, 60)  # of a line search
PRECISION = declare(double, 1e-6)  # of a line search, as a share of the slope at its start


class Equilibrium(Kernel):
    """Moves a *flow* towards the equilibrium, on a private copy of the hierarchy's costs.

    A flow has the load of each way, then what is driven of those loads, and last the cost of all
    turns. Only points leave a part of a way undriven, so without them the first two are one.
    """

    def __init__(self, query: Query, trips: Trips, congestion: Congestion) -> None:
        job: Job = query.job
        Kernel.__init__(self, job)
        self.stored_road, self.congestion = congestion.road, congestion
        self.ways = 2 * self.stored_road.edge_count
        self.driven = 0 if query.points is None else self.ways
        self.turns = self.driven + self.ways
        self.size = self.turns + 1
        self.flow, self.cheapest = self.doubles(self.size), self.doubles(self.size)
        self.targets[0], self.targets[1] = self.doubles(self.size), self.doubles(self.size)
        self.moving, self.known_targets = self.int32s(congestion.count), 0
        self.last_step, self.gap = 0.0, 1.0
        # The two ways of an edge get different costs, so the copy is directed in any case.
        self.road = RoadGraph(_with_own_costs(query, job), directed=True)
        for way in range(self.ways):
            cost = self.stored_road.cost(way)
            self.road.costs[way] = cost if cost < INFINITY else -1
            job.tick(1)
        graph = SearchGraph(self.road)
        self.customization = Customization(graph.chordal, job)
        self.loading = Loading(Locator(graph, query.points, job), trips)
        self.customization.run()
        self.loading.run("loading trips")
        self.take_loading(self.flow)

    def measure_gap(self, iteration: int) -> float:
        """Gives the ways their costs under the flow, and loads the cheapest routes under those."""
        with nogil:
            for index in range(self.congestion.count):
                delay = self.congestion.delays + index
                factor: double = 1 + delay_at(delay, self.flow[delay.way])
                self.road.costs[delay.way] = self.stored_road.cost(delay.way) * factor
                self.job.tick(4)
        total = self.cost_of(self.flow)
        if not total < INFINITY:
            raise InputError("The cost of all trips is too large for a float8")
        self.customization.run()
        self.loading.run(f"routing in iteration {iteration}, from a gap of {self.gap:.2g}")
        self.take_loading(self.cheapest)
        least = self.loading.sums.values[self.loading.sums.total_cost]
        self.gap = max(0.0, (total - least) / total) if total > 0 else 0
        return self.gap

    def step(self) -> None:
        """Moves the flow as far towards a target as lowers Beckmann's objective."""
        with nogil:
            self.aim()
            if self.known_targets > 1 and self.cost_of(self.targets[0]) >= self.cost_of(self.flow):
                self.known_targets = 0  # that mixture leads uphill
                self.aim()
            step = self.last_step = self.best_step()
            for index in range(self.size):
                self.flow[index] = (1 - step) * self.flow[index] + step * self.targets[0][index]
                self.job.tick(1)
            if not 1e-12 < step < 1 - 1e-9:  # the flow no longer lies between its old self and that
                self.known_targets = 0

    def take_loading(self, flow: p_double) -> int32:
        values = self.loading.sums.values
        loads, unused = (
            values + self.loading.sums.first_way,
            values + self.loading.sums.first_unused,
        )
        for way in range(self.ways):
            flow[way] = loads[way]
            if self.driven > 0:
                flow[self.driven + way] = max(0.0, loads[way] - unused[way])
            self.job.tick(1)
        flow[self.turns] = 0
        if self.road.has_turns:
            flow[self.turns] = max(0.0, values[self.loading.sums.total_cost] - self.cost_of(flow))
        return 0

    def cost_of(self, flow: p_double) -> double:
        """Returns the cost of all trips of a flow, at the present costs of the ways."""
        total = flow[self.turns]
        for way in range(self.ways):
            total += flow[self.driven + way] * max(0.0, self.road.costs[way])
            self.job.tick(1)
        return total

    def aim(self) -> int32:
        """Mixes the cheapest flow with the last two targets, so that the three steps are conjugate.

        The weights `mu` and `nu` are named as in the paper.
        """
        last, older, step = self.targets[0], self.targets[1], self.last_step
        last_on_new: double = 0
        last_on_last: double = 0
        older_on_new: double = 0
        older_on_targets: double = 0
        for index in range(self.congestion.count if self.known_targets > 0 else 0):
            delay = self.congestion.delays + index
            way = delay.way
            load = self.flow[way]
            hessian = self.stored_road.cost(way) * slope_at(delay, load, delay_at(delay, load))
            new_direction, last_direction = self.cheapest[way] - load, last[way] - load
            older_direction = step * last[way] + (1 - step) * older[way] - load
            last_on_new += last_direction * hessian * new_direction
            last_on_last += last_direction * hessian * last_direction
            older_on_new += older_direction * hessian * new_direction
            older_on_targets += older_direction * hessian * (older[way] - last[way])
            self.job.tick(4)
        mu: double = 0
        nu: double = 0
        if self.known_targets > 1 and older_on_targets != 0:
            mu = max(0.0, -older_on_new / older_on_targets)
        if last_on_last > 0:
            nu = max(0.0, mu * step / (1 - step) - last_on_new / last_on_last)
        if not mu + nu < 1e9:  # which leaves nothing of the cheapest flow, or is no number
            mu = nu = 0
        share: double = 1 / (1 + mu + nu)
        for index in range(self.size):
            older[index] = share * (self.cheapest[index] + nu * last[index] + mu * older[index])
            self.job.tick(1)
        self.targets[0], self.targets[1] = older, last
        self.known_targets += 1
        return 0

    def best_step(self) -> double:
        """Returns the step at which the target costs as much as the flow does, or else 1.

        It uses Newton's method, and bisects whenever that leaves the range or creeps.
        """
        target, driven = self.targets[0], self.driven
        free_slope: double = target[self.turns] - self.flow[self.turns]
        for way in range(self.ways):
            if self.road.costs[way] >= 0:
                change = target[driven + way] - self.flow[driven + way]
                free_slope += change * self.stored_road.cost(way)
            self.job.tick(1)
        count: int64 = 0
        for index in range(self.congestion.count):
            way = self.congestion.delays[index].way
            self.moving[count] = index
            count += (
                target[way] != self.flow[way] or target[driven + way] != self.flow[driven + way]
            )
        low: double = 0
        high: double = 1
        step: double = 0
        last_move: double = 2
        first_slope: double = 0
        for trial in range(MOST_TRIALS):
            slope, curvature = free_slope, declare(double, 0)
            for index in range(count):
                delay = self.congestion.delays + self.moving[index]
                way = delay.way
                load = self.flow[way] + step * (target[way] - self.flow[way])
                weight = (target[driven + way] - self.flow[driven + way]) * self.stored_road.cost(
                    way
                )
                there = delay_at(delay, load)
                slope += weight * there
                curvature += weight * (target[way] - self.flow[way]) * slope_at(delay, load, there)
                self.job.tick(4)
            first_slope = slope if trial == 0 else first_slope
            if first_slope >= 0 or fabs(slope) <= -PRECISION * first_slope:
                break
            if step == 1 and slope < 0:
                break
            low, high = (step, high) if slope < 0 else (low, step)
            guess: double = min(1.0, step - slope / curvature) if curvature > 0 else 1
            if not (low < guess <= high and 2 * fabs(guess - step) <= last_move):
                guess = (low + high) / 2
            step, last_move = guess, fabs(guess - step)
        return step


def _with_own_costs(query: Query, job: Job) -> Sections:
    """Returns the hierarchy's sections with room for other costs, and no measures of arcs."""
    shared, unused = query.router.stored.sections, declare(p_double)
    kept = {name: shared[name] for name in shared.keys() - {"up_measures", "down_measures"}}
    sections = Sections(job, kept)
    for name in "edge_costs", "up_costs", "down_costs", "up_origins", "down_origins":
        sections.add(name, address(unused), len(shared[name]) // 4, 4)
    return sections
