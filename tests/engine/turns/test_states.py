import math
import random

import pytest

from pg_contraction import InputError, LimitError, contraction_hierarchy
from support.graphs import parse, town
from support.plain_search import World
from support.questions import assert_all_answers, build


def state_count(hierarchy):
    return len(hierarchy._index.stored.sections["turn_bounds"]) // 4 - 1


def test_a_forbidden_turn_sends_a_route_round_the_block():
    edges = parse("1-2 2-3 2-4 4-5 5-6 6-2")

    def vertices(**options):
        return [
            step.node
            for step in contraction_hierarchy(edges, restrictions=[(1, 2)], **options).path(1, 3)
        ]

    assert sorted(vertices()) == [1, 2, 2, 3, 4, 5, 6]
    assert vertices(u_turn_cost=0) in ([1, 2, 4, 2, 3], [1, 2, 6, 2, 3])
    assert contraction_hierarchy(edges, u_turn_cost=5).cost(1, 3) == 2


def test_a_cost_for_every_turn():
    rng, edges = random.Random(1), town(7)
    turns = [
        ([a[0], b[0]], rng.choice([0, 0.5, 3]))
        for a in edges
        for b in edges
        if set(a[1:3]) & set(b[1:3])
    ]
    world = World(edges, True, turns, 0.5, {1: (3, 0.5, "b")})
    hierarchy = build(world)
    assert_all_answers(hierarchy, world, rng)
    assert state_count(hierarchy) == 2 * len(edges)


def test_restrictions_bind_all_edges_that_share_an_id():
    edges = [
        (1, 1, 2, 1, -1),
        (1, 2, 1, 1, -1),
        (2, 2, 3, 1, 1),
        (2, 2, 4, 1, 1),
        (3, 3, 5, 1, 1),
        (3, 4, 5, 1, 1),
    ]
    world = World(edges, True, [([1, 2, 3], 10), ([3, 3], 4), ([2, 1], 0.5)], 1)
    hierarchy = build(world)
    assert hierarchy.cost_matrix(range(1, 6)).tolist() == [
        world.costs(start, range(1, 6)) for start in range(1, 6)
    ]


def test_states_grow_with_the_length_of_the_restrictions_and_are_charged():
    edges = [(v, v, v + 1, 1, 1) for v in range(3000)]
    rules = [(range(start, start + 500), 1) for start in range(0, 2500, 25)]
    hierarchy = contraction_hierarchy(edges, restrictions=rules)
    assert state_count(hierarchy) <= 2 * (3000 + 100 * 500)
    assert hierarchy.cost(0, 3000) == 3000 + 100
    with pytest.raises(LimitError, match="max_memory"):
        contraction_hierarchy(
            [(v, 0, v, 1, 1) for v in range(1, 30_000)], restrictions=[], max_memory=32 << 20
        )


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ([([1], 1)], "two or more"),
        ([([1, 2], -1)], "negative"),
        ([([1, 2], math.nan)], "NaN"),
        ([([1, None], 1)], "Null"),
        ([([1, 2], None)], "Null"),
        (7, "rows or columns"),
    ],
)
def test_bad_restrictions(rules, cause):
    with pytest.raises(InputError, match=cause):
        contraction_hierarchy(parse("1-2 2-3"), restrictions=rules)
