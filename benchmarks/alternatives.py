"""Alternative routes, beside trying every via vertex, pgr_chRoute and OSRM."""

import logging
import shutil
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy
import pandas
import shapely
from scipy.spatial import KDTree

from benchmarks.alternative_checker import Checker, Route
from benchmarks.bench import Bench, alternating, report, times_as_long
from benchmarks.geometry import STREETS, load_corners
from benchmarks.osrm_runner import ask_osrm, has_osrm
from pg_contraction import contraction_hierarchy, read_osm

PAIRS = {"heidelberg": 500, "new_york": 200, "porto": 300}
OSRM_ROUNDING = 2e-6  # it keeps millionths of a degree


def against_every_via_vertex(bench: Bench) -> None:
    roads = bench.require_roads()
    logging.getLogger("pg_contraction").setLevel(logging.ERROR)
    load_corners(bench, roads)
    for name, query in STREETS.items():
        quality(name, pandas.read_csv(roads / f"{name}.csv"))
        bench.db.execute(f"DROP TABLE IF EXISTS streets; CREATE TABLE streets AS {query}")
        bench.make_pairs("streets", 1000)
        for label, option in ("plain", ""), ("customizable", ", customizable => true"):
            bench.store("streets", options=f", geometry => 'geom'{option}")
            calls = (
                f"pairs, pgr_ch{one}('h', source, target)" for one in ("Alternatives", "Route")
            )
            ours, route = alternating(*map(bench.counting, calls), rounds=3)
            report(f"  {label}: k => 3, pgr_chRoute", times_as_long(ours / 1000, route / 1000))
    if has_osrm("porto"):
        against_osrm(Path(shutil.copy(roads / "porto.osm.pbf", bench.server.folder)))


class Streets:
    """Gives edges with numbered vertices to the checker, and their routes too."""

    def __init__(self, edges: Any) -> None:
        ends = numpy.unique(edges[["source", "target"]].to_numpy(), return_inverse=True)[1]
        self.edges = edges.assign(
            source=ends.reshape(-1, 2)[:, 0], target=ends.reshape(-1, 2)[:, 1]
        )
        self.by_id = {row.id: row for row in self.edges.itertuples()}
        tails, heads, costs = (
            numpy.append(self.edges[one], self.edges[other])
            for one, other in (("source", "target"), ("target", "source"), ("cost", "reverse_cost"))
        )
        self.checker = Checker(tails[costs >= 0], heads[costs >= 0], costs[costs >= 0])
        self.hierarchy = contraction_hierarchy(self.edges)

    def route(self, start: int, edge_ids: Sequence[int]) -> Route:
        vertices, costs = [start], []
        for edge in map(self.by_id.__getitem__, edge_ids):
            is_forward = edge.source == vertices[-1]
            vertices.append(edge.target if is_forward else edge.source)
            costs.append(edge.cost if is_forward else edge.reverse_cost)
        return Route(vertices, list(edge_ids), numpy.array(costs))

    def leads_to(self, route: Route, end: int) -> bool:
        """Says whether a route's edges join up, are open its way, and end at a vertex."""
        steps = zip(map(self.by_id.__getitem__, route.edges), route.vertices, strict=False)
        is_joined = all(vertex in (edge.source, edge.target) for edge, vertex in steps)
        return is_joined and route.vertices[-1] == end and bool((route.costs >= 0).all())

    def alternatives(self, start: int, end: int) -> list[Route]:
        rows = self.hierarchy.alternatives(start, end, frame=False)
        return [self.route(start, row.edges) for row in rows]

    def pairs(self, count: int, among: Any) -> list[list[int]]:
        """Returns random pairs of different vertices that have a route."""
        drawn = numpy.random.default_rng(2026).choice(among, (3 * count, 2))
        costs = self.hierarchy.costs(*drawn.T)
        pairs: list[list[int]] = drawn[(costs > 0) & (costs < numpy.inf)][:count].tolist()
        return pairs


def quality(name: str, edges: Any) -> None:
    streets = Streets(edges)
    found = [
        streets.alternatives(*pair)
        for pair in streets.pairs(PAIRS[name], streets.hierarchy.vertices)
    ]
    verdicts = [verdict for routes in found for verdict in streets.checker.judge(routes)]
    report(f"{name}: alternatives that break a rule", f"{verdicts.count(False)} of {len(verdicts)}")
    # Each of ours is the route through some vertex, so only the other pairs need trying.
    ours = sum(len(routes) > 1 for routes in found)
    alone = (routes[0].vertices for routes in found if len(routes) == 1)
    others = sum(streets.checker.has_alternative(one, streets.hierarchy.costs) for one in alone)
    report(f"  of {len(found)} pairs; with every via vertex", f"{ours}; {ours + others}")


def against_osrm(porto: Path) -> None:
    """Judges the routes of both under our costs, and without turn rules."""
    edges = read_osm(porto).edges.to_pandas()
    streets = Streets(edges[edges[["cost", "reverse_cost"]].max(axis=1) >= 0])
    public = streets.edges[
        (streets.edges["access"] == "yes") & (streets.edges["highway"] != "service")
    ]
    pairs, lines = streets.pairs(PAIRS["porto"], public["source"]), EdgeLines(streets.edges)
    theirs = ask_osrm(porto, [[lines.places[v] for v in pair] for pair in pairs], "alternatives")
    counts = numpy.zeros(4, int)
    for (start, end), drawn in zip(pairs, theirs["routes"], strict=True):
        ours = streets.alternatives(start, end)
        routes = [streets.route(start, lines.edges_along(line)) for line in drawn[1:]]
        whole = [route for route in routes if streets.leads_to(route, end)]
        is_good = any(any(streets.checker.judge([ours[0], route])) for route in whole)
        counts += any(streets.checker.judge(ours)), len(routes) > 0, len(whole) > 0, is_good
    report(f"porto: of {len(pairs)} pairs", f"{counts[0]} get an alternative that keeps the rules")
    report("  OSRM: any; one on our edges; a good one", "; ".join(map(str, counts[1:])))


class EdgeLines:
    """Finds the edges along a line of OSRM's, by the first segment of each direction."""

    def __init__(self, edges: Any) -> None:
        self.places: dict[int, Any] = {}
        self.ids, segments = numpy.repeat(edges["id"].to_numpy(), 2), []
        for edge in edges.itertuples():
            points = shapely.get_coordinates(shapely.from_wkb(edge.geom))
            self.places[edge.source], self.places[edge.target] = points[0], points[-1]
            segments += [own[:2].ravel() for own in (points, points[::-1])]
        self.tree = KDTree(segments)

    def edges_along(self, line: Any) -> list[int]:
        segments = numpy.hstack([line[:-1], line[1:]])
        distances, nearest = self.tree.query(segments)
        return [one for one, _ in groupby(self.ids[nearest[distances < OSRM_ROUNDING]].tolist())]
