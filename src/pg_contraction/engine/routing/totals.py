"""The costs and measures of many routes, as arrays."""

from typing import NamedTuple

from pg_contraction.engine.routing.query import Query
from pg_contraction.engine.runtime import Values
from pg_contraction.engine.searches.bulk_costs import Costs
from pg_contraction.engine.searches.cost_matrix import matrix
from pg_contraction.engine.searches.pair_costs import pair_costs
from pg_contraction.errors import Error


class Totals(NamedTuple):
    """The costs and the measures, as a float64 for each pair.

    `measures` is empty unless they were asked for.
    """

    costs: memoryview
    measures: memoryview


def find_totals(
    query: Query, starts: Values, ends: Values, *, is_product: bool, has_measure: bool = False
) -> Totals:
    """Returns them in the order given, with 0 from an id to itself and infinity for no route."""
    found = search_costs(query, starts, ends, is_product=is_product, has_measure=has_measure)
    return Totals(memoryview(found.cost_memory), memoryview(found.measure_memory))


def search_costs(
    query: Query,
    starts: Values,
    ends: Values,
    *,
    is_product: bool,
    has_measure: bool,
    in_blocks: bool = False,
) -> Costs:
    """Runs the search that suits a matrix or a list of pairs.

    A matrix `in_blocks` holds only some of its rows at a time.
    """
    if has_measure and not query.router.stored.has_measure:
        raise Error(
            "The hierarchy has no measure",
            "55000",
            hint="Create it again with the argument measure, naming a column of the edges.",
        )
    search, locator = query.router.search, query.locator()
    if is_product:
        return matrix(search, locator, starts, ends, has_measure, in_blocks)
    return pair_costs(search, locator, starts, ends, has_measure)
