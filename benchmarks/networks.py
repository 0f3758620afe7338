"""Generated graphs."""

import random
from collections.abc import Iterator
from itertools import pairwise

Edge = tuple[int, int, int, float, float]


def road_like(side: int, most_bends: int) -> Iterator[Edge]:
    """Streets on a grid with gaps, one-ways and bends. Every 8th is fast, every 64th more so."""
    rng = random.Random(side)
    number, spare_vertex = 0, side * side
    for vertex in range(side * side):
        row, column = divmod(vertex, side)
        for step, line, place in ((1, row, column), (side, column, row)):
            speed = 1 + 2 * (line % 8 == 0) + 3 * (line % 64 == 0)
            if place == side - 1 or (speed == 1 and rng.random() < 0.35):
                continue
            bends = range(spare_vertex, spare_vertex + rng.randint(0, most_bends))
            spare_vertex += len(bends)
            way = [vertex, *bends, vertex + step]
            is_one_way = speed == 1 and rng.random() < 0.15
            if rng.random() < 0.5:
                way.reverse()
            for source, target in pairwise(way):
                number += 1
                cost = rng.randint(6000, 18000) // (speed * (len(way) - 1))
                yield number, source, target, cost, -1 if is_one_way else cost


def chain(edges: int) -> str:
    return f"SELECT g, g, g + 1, 1, 1 FROM generate_series(1, {edges}) g"


def star(edges: int) -> str:
    return f"SELECT g, 0, g, 1, 1 FROM generate_series(1, {edges}) g"


def ladder(edges: int) -> str:
    """One-way rails and rungs."""
    return (
        f"SELECT g, g, g + step, 1, -1 FROM generate_series(0, {edges * 2 // 3}) g,"
        " unnest(ARRAY[1, 2]) step WHERE step = 2 OR g % 2 = 0"
    )


def wheel(spokes: int) -> str:
    rim = f"SELECT -g, g, g % {spokes} + 1, 1, 1 FROM generate_series(1, {spokes}) g"
    return f"{star(spokes)} UNION ALL {rim}"


def unit_grid(side: int) -> str:
    return (
        f"SELECT g, g, g + step, 1, 1 FROM generate_series(0, {side * side - 1}) g,"
        f" unnest(ARRAY[1, {side}]) step"
        f" WHERE g + step < {side * side} AND (step > 1 OR g % {side} < {side - 1})"
    )


def random_graph(vertices: int, edges: int) -> str:
    return (
        f"SELECT g, hashint4(g) % {vertices // 2}, hashint4(-g) % {vertices // 2}, 10 + g % 7, 13"
        f" FROM generate_series(1, {edges}) g"
    )


def some_turns(table: str) -> str:
    """Restrictions that forbid 2% of the turns from one edge to another, chosen by a hash."""
    return f"""
        WITH ends AS (SELECT id, unnest(ARRAY[source, target]) AS vertex FROM {table})
        SELECT row_number() OVER () AS id, ARRAY[a.id, b.id] AS path, 'Infinity'::float8 AS cost
        FROM ends a JOIN ends b USING (vertex)
        WHERE a.id <> b.id AND hashint8(a.id * 1000003 + b.id) % 50 = 0"""
