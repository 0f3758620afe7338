"""Two rows for one street."""

import math
import random
from dataclasses import replace

import pytest

from pg_contraction import InputError, contraction_hierarchy, load
from support.directions import BACK, ByDirection, rows_of, with_distinct_measures
from support.graphs import EFFORT
from support.questions import assert_all_answers, random_world


@pytest.mark.parametrize("has_rules", [False, True], ids=["free", "turn rules"])
@pytest.mark.parametrize("customizable", [False, True], ids=["plain", "customizable"])
def test_a_row_for_each_direction_answers_as_one_for_each_street(has_rules, customizable, tmp_path):
    for seed in range(80 * EFFORT):
        rng = random.Random(seed)
        world = with_distinct_measures(random_world(rng, has_rules))
        split = ByDirection(world, rng, customizable=customizable)
        if seed % 4 == 0:
            split.hierarchy.save(tmp_path / "file")
            split.hierarchy = load(tmp_path / "file")
        if customizable:
            edges = [
                (*edge[:3], *rng.choices([-1.0, 0.0, 2.0], k=2)) if rng.random() < 0.3 else edge
                for edge in world.edges
            ]
            for row in set(rows_of(edges)) - set(rows_of(world.edges)):
                split.hierarchy.update([(row[0], *row[3:])])
            world = replace(world, edges=edges)
        assert_all_answers(split, world, rng)


def partner(edges, number, **options):
    """The edge that leads back to a point on the given one."""
    hierarchy = contraction_hierarchy(edges, opposites=True, **options)
    return hierarchy.path(-1, 1, points=[(1, number, 0.001)])[0].edge


def test_several_pair_off_by_measure_then_by_cost_then_by_id():
    edges = {
        "id": [1, 2, 3, 4, 5, 6, 7, 8],
        "source": [1, 1, 1, 1, 2, 2, 2, 2],
        "target": [2, 2, 2, 2, 1, 1, 1, 1],
        "cost": [5, 9, 7, 7, 7, 7, 8, 6],
        "metres": [30, 10, 20, 20, 20, 20, 10, 30],
    }
    assert [partner(edges, number, measure="metres") for number in (1, 2, 3, 4)] == [8, 7, 5, 6]
    assert [partner(edges, number) for number in (1, 2, 3, 4)] == [8, 7, 5, 6]
    edges["cost"] = [9, 5, 7, 7, 7, 7, 8, 6]
    assert [partner(edges, number) for number in (1, 2)] == [7, 8]


def test_a_one_way_beside_a_street_stays_alone():
    edges = [(1, 1, 2, 50), (2, 1, 2, 100), (3, 2, 1, 100), (4, 1, 2, 150)]
    assert [partner(edges, number) for number in (1, 2, 4)] == [1, 3, 4]


def test_one_place_named_along_either_row():
    hierarchy = contraction_hierarchy(rows_of([(1, 1, 2, 100, 100)]), opposites=True)
    points = [(1, 1, 0.1, "r"), (2, BACK + 1, 0.9, "l")]
    assert hierarchy.costs([-1, -2], [-2, -1], points=points, driving_side="r").tolist() == [0, 0]


def test_an_update_cannot_open_the_way_back():
    hierarchy = contraction_hierarchy(rows_of([(1, 1, 2, 5, 7)]), opposites=True, customizable=True)
    with pytest.raises(InputError, match="edge 1001 is its opposite") as caught:
        hierarchy.update([(1, 2, 3)])
    assert (caught.value.sqlstate, hierarchy.update([(1, 6, -1)])) == ("22023", 1)
    assert hierarchy.cost_matrix([1, 2]).tolist() == [[0, 6], [7, 0]]
    hierarchy.update({1001: math.inf})
    assert hierarchy.cost(2, 1) is None
