import random
from itertools import pairwise

import pytest
from hypothesis import given

from pg_contraction import merge
from support.chains import assert_merged
from support.graphs import EFFORT, multigraphs


def test_the_contracts_example():
    edges = [(1, 1, 2, 10, 10), (2, 2, 3, 20, 20), (3, 3, 4, 30, 30), (4, 4, 2, 40, 40)]
    assert list(merge(edges)) == [
        (1, 1, 2, 10, 10, False, [1, 2], [1]),
        (5, 2, 2, 90, 90, True, [2, 3, 4, 2], [2, 3, 4]),
    ]


@given(multigraphs())
def test_rows_follow_the_rules(case):
    edges, directed, forbidden = case
    assert_merged(list(merge(edges, directed, forbidden)), edges, directed, forbidden)


def winding_roads(rng):
    """Chains and rings, stored in any direction, as two-way rows or as pairs of one-way rows."""
    rows, spare = [], 10
    for _ in range(rng.randint(1, 5)):
        inner = rng.sample(range(spare, spare + 9), rng.randint(1, 5))
        spare += 9
        way = (
            [*inner, inner[0]]
            if rng.random() < 0.3
            else [rng.randrange(3), *inner, rng.randrange(3)]
        )
        usual = rng.choice([[(1, 2)], [(1, -1)], [(1, -1), (-1, 3)]])
        for tail, head in pairwise(way):
            for costs in usual if rng.random() < 0.9 else [(2, 2), (0, -1)][: rng.randint(1, 2)]:
                rows.append(
                    (tail, head, *costs) if rng.random() < 0.5 else (head, tail, *costs[::-1])
                )
    rng.shuffle(rows)
    return [(number, *row) for number, row in enumerate(rows, 1)]


def test_rows_follow_the_rules_on_chains_and_rings():
    rng, merged = random.Random(1), 0
    for _ in range(600 * EFFORT):
        edges, directed = winding_roads(rng), rng.random() < 0.7
        kinds = rng.choices([None, "a", ["b"]], [1, 20, 1], k=len(edges))
        columns = dict(
            zip(
                ("id", "source", "target", "cost", "reverse_cost"),
                zip(*edges, strict=True),
                strict=True,
            )
        )
        rows = list(merge(columns | {"road": kinds}, directed, [12], keep_apart=["road"]))
        assert_merged(rows, edges, directed, [12], kinds)
        merged += sum(row.is_new for row in rows)
    assert merged > 1000


def test_new_ids_fill_gaps_when_bigint_is_used_up():
    assert [edge.id for edge in merge([(2**63 - 1, 1, 2, 1), (1, 2, 3, 1)])] == [2]


def test_a_long_ring_keeps_its_lowest_id():
    count = 200_000
    (row,) = merge((v, (v + 7) % count, (v + 8) % count, 1, 2) for v in range(count))
    assert (row[1:5], len(row.path_edges)) == ((0, 0, count, 2 * count), count)


@pytest.mark.parametrize("directed", [True, False])
def test_roads(road_edges, directed):
    rows = list(merge(road_edges, directed))
    assert_merged(rows, road_edges, directed)
    assert len(rows) < len(road_edges)
