"""Every question on every kind of hierarchy."""

import math
import random
from dataclasses import replace
from functools import partial

import numpy
import pytest

from pg_contraction import contraction_hierarchy, load
from pg_contraction.engine.routing import CostRows, Pairs, PathRows, Query, Router
from pg_contraction.engine.runtime import Job
from pg_contraction.outputs.batches import batches_of, rows_of
from pg_contraction.rows import Cost
from support.graphs import EFFORT, town
from support.plain_search import World, near
from support.questions import assert_all_answers, assert_costs_and_paths, build, random_world

KINDS = pytest.mark.parametrize("has_rules", [False, True], ids=["free", "turn rules"])
ORDERS = pytest.mark.parametrize("customizable", [False, True], ids=["plain", "customizable"])


@KINDS
@ORDERS
def test_small_multigraphs(has_rules, customizable):
    for seed in range(120 * EFFORT):
        rng = random.Random(seed)
        world = random_world(rng, has_rules)
        assert_all_answers(build(world, customizable=customizable), world, rng)


@KINDS
@ORDERS
def test_larger_graphs_after_saving(has_rules, customizable, tmp_path):
    for seed in range(2 * EFFORT):
        rng = random.Random(seed)
        world = random_world(rng, has_rules, 70)
        build(world, customizable=customizable).save(tmp_path / "file")
        assert_all_answers(load(tmp_path / "file"), world, rng)


@KINDS
def test_updates_give_the_answers_of_a_new_hierarchy(has_rules):
    for seed in range(30 * EFFORT):
        rng = random.Random(seed)
        first = world = random_world(rng, has_rules, rng.choice([None, None, 30]))
        original = build(world, customizable=True)
        hierarchy = original.with_costs({})
        for _ in range(4):
            edges = list(world.edges)
            rows = rng.sample(range(len(edges)), min(len(edges), rng.choice([1, 1, 3, 40])))
            has_reverse = rng.random() < 0.5
            for row in rows:
                costs = rng.choices([-1.0, 0.0, 0.5, 2.0, 9.0, math.inf], k=2)
                edges[row] = (*edges[row][:3], costs[0], costs[1] if has_reverse else edges[row][4])
            changes = [(edges[row][0], *edges[row][3 : 4 + has_reverse]) for row in rows]
            assert hierarchy.update(changes) == len(rows)
            world = replace(world, edges=edges)
            assert_all_answers(hierarchy, world, rng)
        assert_costs_and_paths(original, first, rng)


@ORDERS
@pytest.mark.parametrize("shape", [(1, 3600), (3600, 1), (300, 40), (40, 300), (5, 5)])
def test_every_shape_of_matrix_on_threads(customizable, shape):
    edges, rng = town(60), random.Random(1)
    world = World(edges, measures=[edge[0] % 5 for edge in edges])
    hierarchy = build(world, customizable=customizable, threads=2)
    starts, ends = (rng.choices(hierarchy.vertices.tolist(), k=count) for count in shape)
    costs, measures = hierarchy.measure_matrix(starts, ends)
    assert (costs == hierarchy.cost_matrix(starts, ends)).all()
    rows, columns = (rng.choices(range(count), k=3000) for count in shape)
    pairs = numpy.array(starts)[rows], numpy.array(ends)[columns]
    assert (hierarchy.costs(*pairs) == costs[rows, columns]).all()
    for row in set(rows[:3]):
        least, most = (numpy.array(list(world.totals(starts[row], ends, sign))) for sign in (1, -1))
        assert costs[row] == near(least[:, 0])
        assert (
            (least[:, 1] <= measures[row]) & (measures[row] <= most[:, 1])
            | (costs[row] == math.inf)
        ).all()


def test_details_list_the_points_that_a_route_passes():
    hierarchy = contraction_hierarchy([(1, 1, 2, 8, 8), (2, 3, 2, 4, 4)])
    points = [
        (1, 1, 0.25, "b"),
        (2, 1, 0.5, "r"),
        (3, 1, 0.75, "l"),
        (4, 2, 0.75, "L"),
        (5, 2, 0.25, None),
        (6, 2, 1, "b"),
    ]
    assert hierarchy.path(-1, 3, points=points, driving_side="r", details=True) == [
        (-1, 1, 2, 0), (-2, 1, 4, 2), (2, 2, 1, 6), (-4, 2, 2, 7), (-5, 2, 1, 9), (3, -1, 0, 10),
    ]  # fmt: skip
    assert hierarchy.path(-6, 2, points=points) == [(-6, 2, 0, 0), (2, -1, 0, 0)]


@pytest.mark.parametrize("k", [1, 3])
@pytest.mark.parametrize("reverse", [False, True])
@ORDERS
def test_nearest_for_every_vertex_is_the_matrixs_minimum(k, reverse, customizable):
    hierarchy = contraction_hierarchy(town(40), customizable=customizable)
    vertices, ends = hierarchy.vertices, hierarchy.vertices[::23]
    costs = (
        hierarchy.cost_matrix(ends, vertices).T
        if reverse
        else hierarchy.cost_matrix(vertices, ends)
    )
    expected = [
        (start, ends[column], row[column], rank)
        for start, row in zip(vertices, costs, strict=True)
        for rank, column in enumerate(numpy.argsort(row, kind="stable")[:k], 1)
        if row[column] <= 9
    ]
    assert list(hierarchy.nearest(vertices, ends, k, 9, reverse)) == expected


def test_the_same_pairs_may_be_asked_again():
    query = Query(Router(contraction_hierarchy(town(5))._index.stored), Job())
    pairs = Pairs(Job(), numpy.arange(3), numpy.arange(20, 25))
    for ask in partial(CostRows, query), partial(PathRows, query):
        first, second = (list(rows_of(Cost, batches_of(ask(pairs)))) for _ in range(2))
        assert first == second != []
        assert [list(rows_of(Cost, batches_of(rows))) for rows in (ask(pairs), ask(pairs))] == [
            first
        ] * 2
