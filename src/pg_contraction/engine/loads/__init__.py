"""Which edges carry a table of trips: along cheapest routes, or in a traffic equilibrium."""

from typing import NamedTuple

from pg_contraction.engine.loads.congestion import Congestion
from pg_contraction.engine.loads.equilibrium import Equilibrium
from pg_contraction.engine.loads.load_rows import LoadRows
from pg_contraction.engine.loads.loading import Loading
from pg_contraction.engine.loads.trips import Trips
from pg_contraction.engine.routing import Query
from pg_contraction.engine.runtime import Rows, Values
from pg_contraction.engine.stored import require_all_edges
from pg_contraction.errors import InputError, not_customizable, require_not_negative
from pg_contraction.shared import load_notices
from pg_contraction.shared.notices import NoticeReceiver

__all__ = ["CapacityColumns", "TripColumns", "find_equilibrium", "find_loads"]


class TripColumns(NamedTuple):
    """Int64 sources and targets, and float64 trips. Without those, each row is one trip.

    A product has one trip from each distinct source to each distinct target.
    """

    sources: Values
    targets: Values
    trips: Values | None = None
    is_product: bool = False


class CapacityColumns(NamedTuple):
    """Int64 ids, and float64 for the others. None for a column, or NaN in it, is its default."""

    ids: Values
    capacities: Values
    reverse_capacities: Values | None = None
    alphas: Values | None = None
    betas: Values | None = None


def find_loads(query: Query, trips: TripColumns, receiver: NoticeReceiver) -> Rows:
    """Returns rows of `Load`."""
    require_all_edges(query.router.stored.has_all_edges, "that carry loads")
    loading = Loading(query.locator(), Trips(query.job, *trips))
    loading.run("loading trips")
    _warn_of_unrouted(loading, receiver)
    return LoadRows(loading)


def find_equilibrium(
    query: Query,
    trips: TripColumns,
    capacities: CapacityColumns,
    gap: float,
    max_iterations: int,
    receiver: NoticeReceiver,
) -> Rows:
    """Returns rows of `EquilibriumLoad`."""
    if not query.router.stored.is_customizable:
        raise not_customizable(None)
    require_not_negative(gap, "gap")
    if max_iterations < 1:
        raise InputError(f"max_iterations must be at least 1, but is {max_iterations}")
    congestion = Congestion(query.router.road, capacities, receiver.name_of, query.job)
    equilibrium = Equilibrium(query, Trips(query.job, *trips), congestion)
    _warn_of_unrouted(equilibrium.loading, receiver)
    iterations = 1
    while (reached := equilibrium.measure_gap(iterations)) > gap and iterations < max_iterations:
        equilibrium.step()
        iterations += 1
    receiver.notify(load_notices.gap_reached(reached, gap, iterations))
    return LoadRows(equilibrium.loading, equilibrium)


def _warn_of_unrouted(loading: Loading, receiver: NoticeReceiver) -> None:
    if unrouted := loading.unrouted():
        receiver.notify(load_notices.unrouted_trips(*unrouted, receiver))
