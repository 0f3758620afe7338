"""Long lists of pairs: hub labels for their costs, and threads for their paths."""

import math
import random

import numpy
import pytest

from pg_contraction import LimitError, contraction_hierarchy
from pg_contraction.engine.routing import Query
from pg_contraction.engine.routing.totals import search_costs
from pg_contraction.engine.runtime import Job
from support.graphs import COST_KINDS, EFFORT, town
from support.plain_search import World
from support.questions import assert_measures, build, point_rows, random_world, some_vertices

ORDERS = pytest.mark.parametrize("customizable", [False, True], ids=["plain", "customizable"])


def priced(hierarchy, starts, ends, has_measure=False, **limits):
    """The method's name, the costs and the measures. Past the API, which hides the first."""
    ids = numpy.array(starts), numpy.array(ends)
    found = search_costs(
        Query(hierarchy._index.router, Job(**limits)),
        *ids,
        is_product=False,
        has_measure=has_measure,
    )
    columns = found.cost_memory, found.measure_memory
    return type(found).__name__, *(numpy.frombuffer(column).tolist() for column in columns)


@ORDERS
@pytest.mark.parametrize("has_rules", [False, True], ids=["free", "turn rules"])
def test_labels_agree_with_the_plain_search(customizable, has_rules):
    for seed in range(2 * EFFORT):
        rng = random.Random(seed)
        world = random_world(rng, has_rules, 100)
        hierarchy = build(world, customizable=customizable)
        names = some_vertices(world, rng, 999) + [-pid for pid in world.points]
        # Every point with every other, since two on one edge may need no hub.
        pairs = [(a, b) for a in names[-7:] for b in names[-7:]]
        pairs += [tuple(rng.choices(names, k=2)) for _ in range(220)]
        rng.shuffle(pairs)
        starts, ends = zip(*pairs, strict=True)
        assert priced(hierarchy, starts, ends)[0] == "LabelCosts"
        options = {"points": point_rows(world), "driving_side": world.driving_side}
        expected = [world.costs(start, [end])[0] for start, end in pairs]
        assert hierarchy.costs(starts, ends, **options).tolist() == expected
        assert_measures(hierarchy, world, (starts, ends), options)


@ORDERS
@pytest.mark.parametrize("kind", COST_KINDS)
@pytest.mark.parametrize("shape", [(1600, 500), (500, 1600)], ids=["few ends", "few starts"])
def test_labels_give_the_very_bits_of_a_search_for_each_pair(customizable, kind, shape):
    edges, rng = town(40, COST_KINDS[kind]), random.Random(1)
    world = World(edges, measures=[edge[0] % 5 for edge in edges])
    hierarchy = build(world, customizable=customizable)
    starts, ends = (rng.choices(range(-2, count), k=6000) for count in shape)
    whole = priced(hierarchy, starts, ends, True, threads=2)
    parts = [
        priced(hierarchy, starts[at : at + 15], ends[at : at + 15], True)
        for at in range(0, 6000, 15)
    ]
    assert (whole[0], {part[0] for part in parts}) == ("LabelCosts", {"PairCosts"})
    assert whole[1] == [cost for part in parts for cost in part[1]]
    assert math.inf in whole[1]
    if kind in ("ties", "small", "zeros"):  # elsewhere, rounding makes ties that either may take
        assert whole[2] == [measure for part in parts for measure in part[2]]


@pytest.mark.parametrize("threads", [1, 3])
def test_less_memory_changes_the_method_and_no_cost(threads):
    hierarchy, rng = contraction_hierarchy(town(90)), random.Random(1)
    starts, ends = (rng.choices(range(8100), k=20_000) for _ in range(2))
    # All the labels take over 4 MB, so the second limit needs several blocks.
    found = [
        priced(hierarchy, starts, ends, threads=threads, max_memory=limit)
        for limit in (1 << 30, 4 << 20, 5 << 19)
    ]
    assert [method for method, *_ in found] == ["LabelCosts", "LabelCosts", "PairCosts"]
    assert found[0][1] == found[1][1] == found[2][1]


def test_pairs_that_fill_a_matrix_are_picked_from_one():
    hierarchy = contraction_hierarchy(town(30))
    method, costs, _ = priced(hierarchy, [7] * 900, range(900))
    assert method == "Costs"
    assert costs == [priced(hierarchy, [7], [end])[1][0] for end in range(900)]


@ORDERS
def test_paths_on_threads_are_those_of_one(customizable):
    rng, edges = random.Random(1), town(40)
    alone, shared = (
        contraction_hierarchy(edges, customizable=customizable, threads=count) for count in (1, 2)
    )
    points = [(1, 5, 0.25), (2, 5, 0.5), (3, 900, 0.5)]
    starts, ends = (rng.choices([*alone.vertices.tolist(), *[-1, -3] * 50], k=1500) for _ in "ab")
    expected = list(alone.paths(starts, ends, points=points, details=True))
    assert [row.seq for row in expected] == list(range(1, len(expected) + 1))
    assert len(expected) > 30_000
    assert list(shared.paths(starts, ends, points=points, details=True)) == expected


@pytest.mark.parametrize("threads", [1, 2])
def test_too_many_path_rows_are_refused(threads):
    chain = [(v, v, v + 1, 1, 1) for v in range(1000)]
    hierarchy = contraction_hierarchy(chain, threads=threads, max_memory=16 << 20)
    with pytest.raises(LimitError, match="max_memory"):
        hierarchy.paths([0] * 3000, [1000] * 3000).to_pandas()
