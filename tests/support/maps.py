"""Lines for the random worlds, and the plain answers to the questions about them."""

import heapq
import math
from dataclasses import fields

import shapely
from shapely.ops import substring

from support.plain_search import World


def drawn(world, rng):
    """Each edge's line from its source to its target, by id."""
    vertices = sorted({vertex for edge in world.edges for vertex in edge[1:3]})
    at = {vertex: (rng.uniform(200, 900), rng.uniform(200, 900)) for vertex in vertices}
    lines = {}
    for edge_id, source, target, *_ in world.edges:
        bends = [(rng.uniform(200, 900), rng.uniform(200, 900)) for _ in range(rng.randint(1, 3))]
        lines[edge_id] = shapely.LineString([at[source], *bends, at[target]])
    return lines


def piece(line, low, high):
    return substring(line, low, high, normalized=True)


def assert_same_line(found, expected):
    """`found` is EWKB, and `expected` has coordinates, which may repeat."""
    wanted = shapely.remove_repeated_points(shapely.LineString([expected[0], *expected]), 1e-9)
    assert shapely.from_wkb(found).equals_exact(wanted, 1e-6), (shapely.from_wkb(found), wanted)


class Probed(World):
    """The name (way, offset) is a point on that one way."""

    @classmethod
    def of(cls, world):
        return cls(*(getattr(world, field.name) for field in fields(world)))

    def place(self, name):
        return (None, dict([name])) if isinstance(name, tuple) else super().place(name)


def cost_through(world, stops):
    """Of the cheapest single route that passes the stops in order."""
    places = [world.place(stop) for stop in stops]
    heap, settled, best = [], set(), math.inf

    def drive(cost, passed, way, offset, history):
        nonlocal best
        start = offset
        while passed < len(places) and places[passed][1].get(way, -1) >= offset:
            offset, passed = places[passed][1][way], passed + 1
        if passed == len(places):
            best = min(best, cost + (offset - start) * world.cost(way))
        further = cost + (1 - start) * world.cost(way)
        heapq.heappush(heap, (further, passed, world.head(way), world.after(history, way)))

    if places[0][0] is not None:
        heap.append((0, 0, places[0][0], ()))
    for way, offset in places[0][1].items():
        drive(0, 0, way, offset, ())
    while heap:
        cost, passed, vertex, history = heapq.heappop(heap)
        while passed < len(places) and places[passed][0] == vertex:
            passed += 1
        if passed == len(places):
            best = min(best, cost)
        elif cost < math.inf and (passed, vertex, history) not in settled:
            settled.add((passed, vertex, history))
            for way in world.leaving.get(vertex, ()):
                drive(cost + world.penalty(history, way), passed, way, 0, history)
    return best
