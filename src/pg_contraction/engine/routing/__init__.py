"""The results of questions to a stored hierarchy, as rows and as arrays.

A caller opens a `Router` on a hierarchy, makes a `Query` for each question, and passes that to the
class or the function of the result that it wants.
"""

from pg_contraction.engine.routing.leg_rows import LegRows
from pg_contraction.engine.routing.nearest_rows import NearestRows
from pg_contraction.engine.routing.pairs import Pairs
from pg_contraction.engine.routing.point_columns import PointColumns, side_code
from pg_contraction.engine.routing.query import Query
from pg_contraction.engine.routing.reach_rows import ReachRows
from pg_contraction.engine.routing.route_rows import PATH_ROW_BYTES, CostRows, PathRows, via_rows
from pg_contraction.engine.routing.router import Router
from pg_contraction.engine.routing.stretch_rows import StretchRows
from pg_contraction.engine.routing.totals import Totals, find_totals
from pg_contraction.engine.searches.points import Points

__all__ = [
    "PATH_ROW_BYTES",
    "CostRows",
    "LegRows",
    "NearestRows",
    "Pairs",
    "PathRows",
    "PointColumns",
    "Points",
    "Query",
    "ReachRows",
    "Router",
    "StretchRows",
    "Totals",
    "find_totals",
    "side_code",
    "via_rows",
]
