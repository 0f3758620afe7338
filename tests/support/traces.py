"""A small map in metres for GPS traces, and drives on it."""

import math

import numpy
import shapely

from pg_contraction import contraction_hierarchy

RING = [
    (3025 - 25 * math.cos(n * math.pi / 12), -25 * math.sin(n * math.pi / 12)) for n in range(24)
]
RING[0], RING[12] = (3000, 0), (3050, 0)
# By id: source, target, speed, whether it is one-way, and the line
STREETS = {
    **{n + 1: (n, n + 1, 14, False, [(200 * n, 0), (200 * n + 200, 0)]) for n in range(15)},
    # Side streets, of which the first is short
    21: (2, 21, 8, False, [(400, 0), (400, 30)]),
    22: (3, 22, 8, False, [(600, 0), (600, -900)]),
    # A service road beside the main one
    31: (5, 8, 4, False, [(1000, 0), (1020, 25), (1580, 25), (1600, 0)]),
    # A roundabout, and the road beyond it
    41: (15, 16, 8, True, RING[:13]),
    42: (16, 15, 8, True, [*RING[12:], RING[0]]),
    43: (16, 17, 14, False, [(3050, 0), (3600, 0)]),
    # A tunnel that bends, and an island
    51: (17, 18, 20, False, [(3600, 0), (4600, 1500), (5600, 0)]),
    52: (18, 19, 14, False, [(5600, 0), (6400, 0)]),
    61: (61, 62, 14, False, [(0, 500), (800, 500)]),
}
LINES = {edge: shapely.LineString(street[4]) for edge, street in STREETS.items()}
EDGES = [
    (edge, u, v, LINES[edge].length / speed, -1 if is_one_way else LINES[edge].length / speed)
    for edge, (u, v, speed, is_one_way, _) in STREETS.items()
]


def small_map(**options):
    return contraction_hierarchy(EDGES, geometry=list(LINES.values()), crs=25832, **options)


def drive(points, noise=0, seed=0, step=10):
    """The fixes along some points, a step apart."""
    line = shapely.LineString(points)
    along = numpy.linspace(0, line.length, round(line.length / step) + 1)
    fixes = shapely.get_coordinates(shapely.line_interpolate_point(line, along))
    return fixes + numpy.random.default_rng(seed).normal(0, noise, fixes.shape)


def length_of(rows):
    return sum(shapely.from_wkb(row.line).length for row in rows if row.piece)
