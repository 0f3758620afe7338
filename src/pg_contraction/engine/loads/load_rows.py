"""The loads of the edges as rows, by id."""

from cython import bint, declare, double
from cython.cimports.pg_contraction.engine.loads.equilibrium import Equilibrium
from cython.cimports.pg_contraction.engine.loads.loading import Loading
from cython.cimports.pg_contraction.engine.runtime import BATCH_ROWS, Rows

from pg_contraction.rows import EquilibriumLoad, Load


class LoadRows(Rows):
    """Gives rows of `Load` for the loaded edges, or of `EquilibriumLoad` for all open ones."""

    def __init__(self, loading: Loading, equilibrium: Equilibrium | None = None) -> None:
        Rows.__init__(self, loading.job, Load if equilibrium is None else EquilibriumLoad)
        self.sums, self.road, self.equilibrium = loading.sums, loading.sums.graph.road, equilibrium
        self.edges = self.columns["edge"]
        self.loads = self.columns["load"]
        self.reverse_loads = self.columns["reverse_load"]
        self.costs = self.columns.get("cost")
        self.reverse_costs = self.columns.get("reverse_cost")
        self.next_edge = 0

    def fill(self) -> bint:
        loads = declare(double[2])
        while self.next_edge < self.road.edge_count and self.edges.count < BATCH_ROWS:
            way = 2 * self.next_edge
            self.next_edge += 1
            self.job.tick(1)
            if self.equilibrium is None:
                loads[0], loads[1] = self.sums.on_way(way), self.sums.on_way(way + 1)
                if loads[0] + loads[1] == 0:
                    continue
            elif max(self.road.costs[way], self.road.costs[way + 1]) < 0:
                continue
            else:
                loads[0], loads[1] = self.equilibrium.flow[way], self.equilibrium.flow[way + 1]
                self.costs.put_float(self.road.costs[way])
                self.reverse_costs.put_float(self.road.costs[way + 1])
            self.edges.put(self.road.edge_ids[way >> 1])
            self.loads.put_float(loads[0])
            self.reverse_loads.put_float(loads[1])
        return self.edges.count > 0
