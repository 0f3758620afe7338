"""Judges routes by the raw tags of an OpenStreetMap file. It shares no code with the importer."""

import random
import struct
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import osmium

from pg_contraction import Roads

Tags = dict[str, str]
MODES = {
    "car": ["motorcar", "motor_vehicle", "vehicle"],
    "bike": ["bicycle", "vehicle"],
    "foot": ["foot"],
}
STREETS = {"trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "road"}
STREETS |= {"living_street", "service"}
# Where each may go without a sign
BY_RIGHT = {
    "car": STREETS | {"motorway"},
    "bike": STREETS | {"cycleway", "path", "track", "ferry"},
    "foot": STREETS
    | {"footway", "path", "track", "pedestrian", "steps", "ferry", "platform"}
    | {"corridor", "elevator"},
}
ALLOWING = {"yes", "designated", "permissive", "destination", "customers", "dismount"}
WALLS = {"wall", "fence"}
OBSTACLES = {
    "car": WALLS | {"bollard", "block", "chain", "cycle_barrier", "kissing_gate", "stile", "yes"},
    "bike": WALLS | {"kissing_gate", "stile", "turnstile"},
    "foot": WALLS,
}


class Move(NamedTuple):
    """A step from one node of a way to the next."""

    way: int
    tail: int
    head: int
    is_forward: bool


class Checker:
    def __init__(self, file: Path) -> None:
        self.places: dict[int, tuple[int, int]] = {}
        self.barriers: dict[int, Tags] = {}
        self.ways: dict[int, tuple[Tags, list[int]]] = {}
        self.rules: dict[int, list[tuple[Tags, dict[str, list[int]]]]] = defaultdict(list)
        one: Any
        for one in osmium.FileProcessor(file):
            if one.is_node():
                self.places[one.id] = one.location.x, one.location.y
                if "barrier" in one.tags:
                    self.barriers[one.id] = dict(one.tags)
            elif one.is_way():
                self.ways[one.id] = dict(one.tags), [node.ref for node in one.nodes]
            elif one.tags.get("type") == "restriction":
                members = defaultdict(list)
                for member in one.members:
                    members[f"{member.role} {member.type}"].append(member.ref)
                for way in members["from w"]:
                    self.rules[way].append((dict(one.tags), members))

    def moves(self, way: int, tail: int, line: bytes, is_forward: bool) -> list[Move]:
        """Finds an edge's line among its way's nodes, and raises if it is no run of those."""
        points = [(round(x * 1e7), round(y * 1e7)) for x, y in struct.iter_unpack("<2d", line[13:])]
        listed = self.ways[way][1]
        nodes = [node for node, after in pairwise([*listed, 0]) if node != after]
        if not is_forward:
            nodes, points = nodes[::-1], points[::-1]
        for start in (index for index, node in enumerate(nodes) if node == tail):
            run = nodes[start : start + len(points)]
            if list(map(self.places.get, run)) == points:
                return [Move(way, *pair, is_forward) for pair in pairwise(run)]
        raise AssertionError(f"The line from node {tail} does not follow way {way}")

    def offences(self, route: list[Move], profile: str) -> Iterator[str]:
        """Yields each rule that a route breaks."""
        for way, is_forward in {(move.way, move.is_forward) for move in route}:
            if not _may_use(self.ways[way][0], profile, "forward" if is_forward else "backward"):
                yield f"uses closed way {way}"
            if not _may_go(self.ways[way][0], profile, is_forward):
                yield f"goes against one-way {way}"
        for index, (move, after) in enumerate(pairwise(route)):
            tags = self.barriers.get(move.head)
            if tags and after.head != move.tail and not _may_pass(tags, profile):
                yield f"passes barrier {move.head}"
            for tags, members in self.rules.get(move.way, ()) if profile != "foot" else ():
                is_exempt = set(tags.get("except", "").split(";")) & set(MODES[profile])
                is_timed = {"time", "day_on", "hour_on"} & tags.keys()
                kind = "" if is_exempt or is_timed else tags.get("restriction", "")
                if kind and self._breaks(kind, members, route[index:]):
                    yield f"breaks {kind} from way {move.way}"

    def _breaks(self, kind: str, members: dict[str, list[int]], route: list[Move]) -> bool:
        """Returns whether the route breaks a restriction, from whose from way it begins."""
        vias, tos = members["via w"], members["to w"]
        if not tos or not all(way in self.ways for way in vias + tos):
            return False
        ends = [node for way in vias for node in self.ways[way][1]] or members["via n"]
        meets = [node for node in ends if any(node in self.ways[way][1] for way in tos)]
        if route[0].head not in ends or not meets:
            return False
        step = 1
        while step < len(route) and route[step].way in vias:
            step += 1
        if step == len(route):
            return False
        before, move = route[step - 1], route[step]
        is_named = {one.way for one in route[1:step]} == set(vias) and move.way in tos
        if move.way == before.way:
            is_named &= kind.endswith("u_turn") == (move.head == before.tail)
        return is_named != kind.startswith("only")


def _sign(tags: Tags, keys: list[str]) -> bool | None:
    """Returns whether the first of these tags allows it, or None if there is none."""
    value = next((tags[key] for key in keys if key in tags), None)
    return None if value is None else bool(ALLOWING & set(value.replace(" ", "").split(";")))


def _may_use(tags: Tags, profile: str, direction: str) -> bool:
    own = _sign(tags, [key for mode in MODES[profile] for key in (f"{mode}:{direction}", mode)])
    kind = tags.get("highway", tags.get("route", "")).removesuffix("_link")
    by_right = kind in BY_RIGHT[profile] and (profile == "car" or tags.get("motorroad") != "yes")
    return own if own is not None else by_right and _sign(tags, ["access"]) is not False


def _may_go(tags: Tags, profile: str, is_forward: bool) -> bool:
    own = next((tags[f"oneway:{mode}"] for mode in MODES[profile] if f"oneway:{mode}" in tags), "")
    has_lane = any(
        key.startswith("cycleway") and value.startswith("opposite") for key, value in tags.items()
    )
    if not own and (profile == "foot" or (profile == "bike" and has_lane)):
        return True
    is_implied = tags.get("junction") == "roundabout" or tags.get("highway") == "motorway"
    value = own or tags.get("oneway", "yes" if is_implied else "no")
    return value in (("no", "yes", "1", "true") if is_forward else ("no", "-1"))


def _may_pass(tags: Tags, profile: str) -> bool:
    own = _sign(tags, MODES[profile])
    is_free = tags["barrier"] not in OBSTACLES[profile] and _sign(tags, ["access"]) is not False
    return own if own is not None else is_free


def random_routes(checker: Checker, roads: Roads, count: int) -> list[list[Move]]:
    """Returns that many routes between seeded random vertices, as moves along the raw ways."""
    edges, hierarchy, rng = list(roads.edges), roads.hierarchy(), random.Random(1)
    known: dict[tuple[Any, Any], list[Move]] = {}
    routes: list[list[Move]] = []
    while len(routes) < count:
        route = []
        for step in hierarchy.path(rng.choice(edges).source, rng.choice(edges).target)[:-1]:
            if (step.edge, step.node) not in known:
                edge = edges[int(str(step.edge)) - 1]
                is_forward = edge.source == step.node
                tail = edge.source if is_forward else edge.target
                known[step.edge, step.node] = checker.moves(
                    edge.osm_id, tail, edge.geom, is_forward
                )
            route += known[step.edge, step.node]
        routes += [route] if route else []
    return routes
