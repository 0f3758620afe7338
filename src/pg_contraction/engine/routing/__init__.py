"""Questions to a stored hierarchy: upward searches, unpacking shortcuts, many to many."""

from pg_contraction.engine.routing.pairs import Pairs
from pg_contraction.engine.routing.route_rows import CostRows, PathRows
from pg_contraction.engine.routing.upward_search import UpwardSearch
from pg_contraction.engine.runtime import Job, Rows
from pg_contraction.engine.stored import StoredHierarchy
from pg_contraction.engine.stored.search_graph import SearchGraph

__all__ = ["Pairs", "Router"]


class Router:
    """Has scratch space, so it serves one thread at a time. Many may share a hierarchy."""

    def __init__(self, stored: StoredHierarchy) -> None:
        self._search = UpwardSearch(SearchGraph(stored))

    def cost(self, start: int, end: int, job: Job) -> float:
        """Infinite for an unknown vertex, for no route and for start = end."""
        return float(self._search.cost(start, end, job))

    def cost_rows(self, pairs: Pairs) -> Rows:
        """start_vid, end_vid, agg_cost"""
        return CostRows(self._search, pairs)

    def path_rows(self, pairs: Pairs) -> Rows:
        """seq, path_seq, start_vid, end_vid, node, edge, cost, agg_cost"""
        return PathRows(self._search, pairs)
