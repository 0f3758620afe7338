import random

import numpy
import pytest

from pg_contraction import LimitError, contraction_hierarchy
from pg_contraction.engine.runtime import Job
from pg_contraction.engine.stored import Options, create
from pg_contraction.inputs.network import Network
from support.graphs import COST_KINDS, random_multigraph, town
from support.oracles import arcs_of, assert_walks, close_to, digraph, distances


def stored(edges, threads=1):
    """Past the API, which allows no more threads than the machine has."""
    return create(
        Network(edges, True, None, Job(threads=threads), is_customizable=True).graph, Options()
    )


def test_any_thread_count_gives_the_same_order_and_costs():
    edges = town(110)
    alone = stored(edges).sections
    for threads in 2, 5:
        shared = stored(edges, threads).sections
        assert all(
            bytes(shared[name]) == bytes(alone[name])
            for name in ("ranks", "up_costs", "down_costs", "up_origins", "down_origins")
        )


@pytest.mark.parametrize(
    ("edges", "most_arcs", "most_height"),
    [
        ([(v, v, v + 1, 1, 1) for v in range(20_000)], 40_000, 64),
        ([(v, v, (v + 1) % 20_000, 1, 1) for v in range(20_000)], 40_000, 64),
        ([(v, v // 2, v, 1, 1) for v in range(2, 20_000)], 40_000, 32),
        ([(v, v - 2 + v % 2, v, 1, 1) for v in range(1, 20_000)], 40_000, 64),
        ([(v, -1, v, 1, 1) for v in range(20_000)], 20_000, 2),
        ([(v, 2 * v, 2 * v + 1, 1, 1) for v in range(20_000)], 20_000, 2),
        ([(v, v, v + s, 1, 1) for v in range(9900) for s in (1, 100)], 300_000, 500),
        ([(0, u, v, 1, 1) for u in range(150) for v in range(u)], 150 * 149 // 2, 150),
    ],
    ids=["chain", "ring", "tree", "comb", "star", "islands", "grid", "clique"],
)
def test_known_shapes_get_small_shallow_hierarchies(edges, most_arcs, most_height):
    hierarchy = stored(edges)
    assert hierarchy.shortcuts <= most_arcs
    assert max(hierarchy.sections["depths"].cast("i")) <= most_height


@pytest.mark.parametrize("kind", COST_KINDS)
def test_paths_at_any_scale_of_costs(kind):
    edges, rng = town(25, COST_KINDS[kind]), random.Random(1)
    hierarchy, graph, arcs = (
        contraction_hierarchy(edges, customizable=True),
        digraph(edges, True),
        set(arcs_of(edges, True)),
    )
    for start in rng.sample(sorted(graph), 5):
        for end, cost in list(distances(graph, start).items())[1::15]:
            assert hierarchy.cost(start, end) == close_to(cost)
            assert_walks(hierarchy.path(start, end), arcs, start, end, cost)


@pytest.mark.parametrize("measure", [None, "id"])
def test_updates_among_ties_give_the_paths_of_a_new_hierarchy(measure):
    """A shortcut remembers its triangle, so an update has to choose as a full customization does."""
    rng, edges = random.Random(1), [(*edge[:3], 1, 1) for edge in town(12)]
    options = {"customizable": True, "measure": measure}
    updated = contraction_hierarchy(edges, **options)
    for _ in range(40):
        row = rng.randrange(len(edges))
        edges[row] = (*edges[row][:3], *rng.choices([-1, 0, 1, 2], k=2))
        updated.update([(edges[row][0], *edges[row][3:])])
        new, pairs = contraction_hierarchy(edges, **options), rng.choices(updated.vertices, k=60)
        assert list(updated.paths(pairs[:30], pairs[30:])) == list(
            new.paths(pairs[:30], pairs[30:])
        )


def test_updates_on_roads_give_the_costs_of_a_new_hierarchy(road_edges):
    rng, edges = random.Random(1), list(road_edges)
    hierarchy = contraction_hierarchy(edges, customizable=True)
    for count in [1] * 200 + [10, 1000]:
        rows = rng.sample(range(len(edges)), count)
        for row in rows:
            edges[row] = (
                *edges[row][:3],
                *(rng.choice([-1, 0, 0.3, 1, 3]) * abs(cost) for cost in edges[row][3:]),
            )
        hierarchy.update([(edges[row][0], *edges[row][3:]) for row in rows])
        if count > 1:
            plain = contraction_hierarchy(edges)
            stops = rng.sample(plain.vertices.tolist(), 100)
            assert numpy.allclose(hierarchy.cost_matrix(stops), plain.cost_matrix(stops), 1e-12, 0)


def test_a_random_graph_is_refused_before_it_is_ordered():
    edges = random_multigraph(random.Random(1), 20_000, 80_000)
    with pytest.raises(LimitError, match="max_memory") as caught:
        contraction_hierarchy(edges, customizable=True, max_memory=64 << 20)
    assert ("plain hierarchy" in caught.value.hint, "dissecting" in caught.value.detail) == (
        True,
        True,
    )
