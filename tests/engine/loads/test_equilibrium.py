"""The equilibrium, against known numbers and a gap that networkx works out."""

import math
import random
import re

import networkx
import pytest

from pg_contraction import Error, InputError, contraction_hierarchy
from support.graphs import EFFORT, SAMPLE, town
from support.loads import (
    BRAESS,
    BRAESS_CAPACITIES,
    assert_conserved,
    assert_costs_follow_loads,
    barcelona,
    gap_of,
    total_cost,
)

FORK = [(1, 1, 2, 10, 10), (2, 2, 3, 10, 10), (3, 1, 3, 30, 30)]


def live(edges, directed=True, **options):
    return contraction_hierarchy(edges, directed, customizable=True, **options)


def reported_gap(caplog):
    return float(re.search(r"The gap is (\S+)", caplog.text)[1])


def test_braess_paradox():
    roads = live(BRAESS)
    before = roads.with_costs({5: -1}).equilibrium([(1, 4, 6)], BRAESS_CAPACITIES, 1e-9)
    after = roads.equilibrium([(1, 4, 6)], BRAESS_CAPACITIES, 1e-9)
    assert before["load"].tolist() == pytest.approx([3, 3, 3, 3])
    assert after["load"].tolist() == pytest.approx([4, 2, 2, 4, 2], abs=1e-4)
    assert [total_cost(before) / 6, total_cost(after) / 6] == pytest.approx([83, 92])


def congested_town(rng, side):
    edges = town(side, seed=rng.random())
    arcs = [e[1:3] for e in edges if e[3] >= 0] + [e[2:0:-1] for e in edges if e[4] >= 0]
    main = sorted(max(networkx.strongly_connected_components(networkx.DiGraph(arcs)), key=len))
    trips = [(rng.choice(main), rng.choice(main), rng.uniform(1, 30)) for _ in range(side * 8)]
    shapes = [(0.15, 4), (0.15, 4), (1, 1), (0.5, 2.5), (2, 0.5), (0.3, 0), (0, 4)]
    capacities = [
        (edge[0], rng.uniform(20, 90), rng.uniform(20, 90), *rng.choice(shapes))
        for edge in edges
        if rng.random() < 0.9
    ]
    return edges, trips, capacities


@pytest.mark.parametrize("seed", range(25 * EFFORT))
def test_the_gap_is_the_one_that_networkx_finds(seed, caplog):
    rng = random.Random(seed)
    edges, trips, capacities = congested_town(rng, rng.randint(4, 8))
    hierarchy = live(edges, measure=rng.choice([None, "id"]))
    costs = hierarchy.cost_matrix(hierarchy.vertices)
    rows = list(hierarchy.equilibrium(trips, capacities))
    assert [row.edge for row in rows] == [edge[0] for edge in edges]
    assert_conserved(edges, rows, trips)
    assert_costs_follow_loads(edges, rows, capacities)
    assert 1e-4 >= gap_of(edges, rows, trips) == pytest.approx(reported_gap(caplog), 0.01, 1e-12)
    assert (hierarchy.cost_matrix(hierarchy.vertices) == costs).all()


def test_threads_change_no_bit():
    edges, trips, capacities = congested_town(random.Random(1), 70)
    with pytest.warns(UserWarning, match="after 6 iterations, and so above 0.0001"):
        one, three = (
            list(live(edges, threads=threads).equilibrium(trips * 2, capacities, max_iterations=6))
            for threads in (1, 3)
        )
    assert one == three


def test_a_turn_costs_what_it_does_under_any_load():
    # The way through 2 costs 10 + x / 10 + 4 + 10, and so takes 60 before it costs 30.
    hierarchy = live(FORK, restrictions=[([1, 2], 4)], u_turn_cost=1)
    rows = hierarchy.equilibrium([(1, 3, 100)], [(1, 100, 100, 1, 1)], 1e-10)
    assert rows["load"].tolist() == pytest.approx([60, 60, 40])


def test_a_point_loads_all_of_its_edge_but_pays_for_its_part():
    # From the point, 3 is 0.9 * (10 + x / 10) + 10 away, or else 0.1 * 10 + 30.
    hierarchy = live(FORK).with_points([(1, 1, 0.1)])
    rows = list(hierarchy.equilibrium([(-1, 3, 200)], [(1, 100, math.inf, 1, 1)], 1e-10))
    assert rows[0][:3] == pytest.approx((1, 400 / 3, 200 / 3))


@pytest.mark.parametrize("opposites", [False, True])
def test_each_direction_of_an_undirected_street_has_its_own_cost(opposites):
    edges = [(*edge[:4], -1) for edge in FORK] + [(4, 2, 1, 12, -1)] * opposites
    hierarchy = live(edges, False, opposites=opposites)
    first, *others = hierarchy.equilibrium([(1, 3, 300), (3, 1, 50)], [(1, 100, 100, 1, 1)], 1e-10)
    back = others[-1][1:4:2] if opposites else first[2:5:2]
    assert (*first[1:4:2], *back) == pytest.approx((100, 20, 50, 10 if opposites else 15))


def test_a_graph_s_edge_may_be_named_backward():
    hierarchy = live(networkx.Graph([("a", "b")]), None)
    given = {"id": [("b", "a")], "capacity": [1], "reverse_capacity": [2], "alpha": [None]}
    assert list(hierarchy.equilibrium([("a", "b", 2)], given)) == [(("a", "b"), 2, 0, 1.15, 1)]


@pytest.mark.parametrize("capacity", [1e-300, 1e300, math.inf])
@pytest.mark.filterwarnings("ignore:The gap")
def test_absurd_capacities_lose_no_trip(capacity):
    capacities = [(edge[0], capacity, capacity, 0.15, 300) for edge in SAMPLE]
    rows = list(live(SAMPLE).equilibrium([(1, 17, 5)], capacities, max_iterations=20))
    assert_conserved(SAMPLE, rows, [(1, 17, 5)])
    assert math.isfinite(total_cost(rows))


@pytest.mark.parametrize(
    ("capacities", "options", "message"),
    [
        ([(1, 0)], {}, "capacity must be above 0"),
        ([(1, math.nan)], {}, "capacity must be above 0"),
        ([(1, 5, -1)], {}, "reverse_capacity must be above 0"),
        ([(1, 5, 5, -1)], {}, "alpha must be"),
        ([(1, 5, 5, 1, math.inf)], {}, "beta must be"),
        ([(99, 5)], {}, "Edge 99 is not in"),
        ([(1, 5), (1, 6)], {}, "Edge 1 comes twice in the capacities"),
        ({"id": [1], "capacity": [1, 2]}, {}, "differ in length"),
        ([], {"gap": math.nan}, "gap must not be"),
        ([], {"max_iterations": 0}, "at least 1"),
        ([], {"max_iterations": 1.5}, "must be an integer"),
    ],
)
def test_bad_arguments_are_refused(capacities, options, message):
    with pytest.raises(InputError, match=message):
        live(SAMPLE).equilibrium([(1, 7)], capacities, **options)


def test_a_plain_hierarchy_is_refused():
    with pytest.raises(Error, match="not customizable"):
        contraction_hierarchy(SAMPLE).equilibrium([(1, 7)], [])


def test_barcelona_s_roads_get_the_best_known_loads(roads):
    edges, trips, capacities, best = barcelona(roads)
    rows = live(edges).equilibrium(trips, capacities, max_iterations=100)
    assert gap_of(edges, list(rows), trips) <= 1e-4
    # At that gap the difference is near 1%, and rounding decides on which side.
    rows = live(edges).equilibrium(trips, capacities, gap=1e-5, max_iterations=1000)
    assert abs(rows["load"] - best).sum() < 0.01 * sum(best)
