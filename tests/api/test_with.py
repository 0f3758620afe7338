"""with_points and with_costs."""

import copy
import math
import pickle
import random
from dataclasses import replace

import networkx
import psutil
import pytest

from pg_contraction import InputError, contraction_hierarchy
from support.directions import ByDirection, with_distinct_measures
from support.graphs import EFFORT, SAMPLE, town
from support.questions import assert_points_in_every_question, build, point_rows, random_world


@pytest.mark.parametrize("has_rules", [False, True], ids=["free", "turn rules"])
@pytest.mark.parametrize("has_opposites", [False, True])
def test_every_question_takes_points(has_rules, has_opposites):
    for seed in range(100 * EFFORT):
        rng = random.Random(seed)
        world = with_distinct_measures(random_world(rng, has_rules))
        given = ByDirection(world, rng).world if has_opposites else world
        hierarchy = build(given, customizable=seed % 2, opposites=has_opposites)
        assert_points_in_every_question(
            hierarchy.with_points(point_rows(given), world.driving_side), world, rng
        )


def test_points_follow_new_costs_in_either_order():
    for seed in range(40 * EFFORT):
        rng = random.Random(seed)
        world = random_world(rng, seed % 2)
        edges = [(*edge[:3], *rng.choices([-1, 0.5, 2], k=2)) for edge in world.edges]
        changes, points = (
            [(edge[0], *edge[3:]) for edge in edges],
            (point_rows(world), world.driving_side),
        )
        hierarchy = build(world, customizable=True)
        first, updated = hierarchy.with_points(*points), hierarchy.with_points(*points)
        updated.update(changes)
        for other in (
            first.with_costs(changes),
            hierarchy.with_costs(changes).with_points(*points),
            updated,
        ):
            assert_points_in_every_question(other, replace(world, edges=edges), rng)
        assert_points_in_every_question(first, world, rng)


def test_later_points_join_and_win(tmp_path):
    plain = contraction_hierarchy(SAMPLE)
    both = plain.with_points([(1, 6, 0.25, "l"), (2, 7, 0.5)], "r").with_points(
        [(2, 7, 0.75), (3, 8, 0.5)]
    )
    for hierarchy in both, copy.copy(both), pickle.loads(pickle.dumps(both)):
        assert hierarchy.costs([1] * 3, [-1, -2, -3]).tolist() == [1.75, 1.75, 2.5]
    assert both.costs([1], [-4], points=[(4, 6, 0.5)]) == 0.5
    assert plain.cost(1, -1) is None
    with pytest.raises(InputError, match="lies on edge 99"):
        plain.with_points([(1, 99, 0.5)])
    with pytest.warns(UserWarning, match="keeps no points"):
        both.save(tmp_path / "file")


def test_points_among_named_vertices():
    graph = networkx.Graph([("mill", "ford", {"weight": 8}), ("ford", "inn", {"weight": 1})])
    hierarchy = contraction_hierarchy(graph).with_points([(1, ("mill", "ford"), 0.25)])
    assert (hierarchy.cost(-1, "inn"), hierarchy.cost(-2, "inn")) == (7, None)
    assert hierarchy.matrix([-1, "inn", "nowhere"]) == {(-1, "inn"): 7, ("inn", -1): 7}
    assert [row[3:6] for row in hierarchy.reach(-1, 2)] == [
        (-1, -1, -1),
        (-1, "mill", ("mill", "ford")),
    ]
    assert list(hierarchy.nearest("inn", [-1, "mill"])) == [("inn", -1, 7, 1)]


def test_a_few_other_costs_copy_little_and_hold_no_file():
    edges = town(200)
    hierarchy, process = contraction_hierarchy(edges, customizable=True), psutil.Process()
    size, before = len(pickle.dumps(hierarchy)), hierarchy.cost(0, 39_999)
    hierarchy.with_costs({})
    memory, files = process.memory_full_info().uss, process.num_fds()
    others = [hierarchy.with_costs({edge[0]: math.inf}) for edge in edges[:100]]
    assert process.memory_full_info().uss - memory < 100 * size / 10
    assert process.num_fds() == files
    hierarchy.update([(edge[0], 0, 0) for edge in edges])
    assert (hierarchy.with_costs({}).cost(0, 39_999), hierarchy.cost(0, 39_999)) == (0, 0)
    assert others[-1].cost(0, 39_999) >= before
