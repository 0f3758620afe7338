"""A hierarchy as Python's ecosystem meets it."""

import copy
import math
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import networkx
import networkx as nx
import numpy
import pandas
import pytest

from pg_contraction import Error, InputError, contraction_hierarchy
from support.graphs import SAMPLE, town


@pytest.fixture
def named():
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        [("mill", "ford", 4), ("ford", "inn", 2), ("inn", "mill", 9), ("far", "off", 1)]
    )
    nx.set_edge_attributes(graph, 100, "metres")
    return graph


def test_arrays_come_in_the_order_given():
    hierarchy = contraction_hierarchy(SAMPLE)
    assert hierarchy.costs(pandas.Series([7, 1, 1, 1]), numpy.array([1.0, 1, 2, 17])).tolist() == [
        2,
        0,
        math.inf,
        5,
    ]
    assert hierarchy.cost_matrix([7, 1, 7], (3, 7)).tolist() == [[1, 0], [1, 2], [1, 0]]
    assert (hierarchy.cost_matrix([]).shape, hierarchy.costs([], []).shape) == ((0, 0), (0,))
    trips = pandas.DataFrame({"a": [1, 7], "b": [17, 3], "fare": [0.5, 1.5]})
    assert list(trips.apply(lambda trip: hierarchy.cost(trip.a, trip.b), axis=1)) == [5, 1]
    for call, cause in (
        (lambda: hierarchy.cost(1.5, 2), "1.5"),
        (lambda: hierarchy.costs([1], [2, 3]), "length"),
    ):
        with pytest.raises(InputError, match=cause):
            call()


def test_an_unknown_vertex_is_named_or_infinitely_far(named):
    for hierarchy, known, stranger in (
        (contraction_hierarchy(SAMPLE), 1, 99),
        (contraction_hierarchy(SAMPLE), 1, 2**70),
        (contraction_hierarchy(named), "inn", "moon"),
    ):
        for ask in hierarchy.costs, hierarchy.cost_matrix:
            with pytest.raises(InputError, match=f"Vertex {stranger!r} is not"):
                ask([known, known], [known, stranger])
        assert hierarchy.cost_matrix([known, stranger], unknown="inf").tolist() == [
            [0, math.inf],
            [math.inf] * 2,
        ]
        assert hierarchy.costs([known, stranger], [known, known], unknown="inf").tolist() == [
            0,
            math.inf,
        ]
        assert (hierarchy.cost(known, stranger), hierarchy.path(stranger, known)) == (None, [])
        assert list(hierarchy.reach(stranger)["node"]) == [stranger]


def test_every_question_speaks_a_graphs_names(named):
    hierarchy = contraction_hierarchy(
        named, measure="metres", restrictions=[[("ford", "mill"), ("ford", "inn")]]
    )
    assert [values.tolist() for values in hierarchy.measures(["mill", "inn"], ["inn", "mill"])] == [
        [9, 6],
        [100, 200],
    ]
    assert list(hierarchy.reach("inn", 2))[1] == (2, 1, "inn", "inn", "ford", ("ford", "inn"), 2, 2)
    assert hierarchy.nearest(["mill", "far"], ["inn", "off"]).to_pandas().end_vid.tolist() == [
        "inn",
        "off",
    ]
    assert [step.edge for step in hierarchy.via(["ford", "inn", "ford"])] == [
        ("ford", "inn"),
        -1,
        ("ford", "inn"),
        -2,
    ]
    points = pandas.DataFrame({"edge_id": [("ford", "inn")], "fraction": [0.25]})
    assert hierarchy.path(-1, "inn", points=points) == [
        (-1, ("ford", "inn"), 1.5, 0),
        ("inn", -1, 0, 1.5),
    ]
    assert (
        repr(hierarchy)
        == "<Hierarchy of 5 vertices and 4 undirected edges, with turn rules, with a measure>"
    )


def test_a_fraction_runs_from_the_end_that_is_named_first():
    graph = networkx.MultiGraph([(1, 2, {"weight": 100})])
    hierarchy = contraction_hierarchy(graph)
    points = [(1, (1, 2, 0), 0.25), (2, (2, 1, 0), 0.25)]
    assert hierarchy.costs([1, 1], [-1, -2], points=points).tolist() == [25, 75]
    two_way = contraction_hierarchy(graph, directed=True)
    sides = [(1, (1, 2, 0), 0.25, "r"), (2, (2, 1, 0), 0.75, "l")]
    assert two_way.costs([2, 2], [-1, -2], points=sides, driving_side="r").tolist() == [125, 125]
    with pytest.raises(InputError, match="Point 1 lies on edge"):
        contraction_hierarchy(networkx.MultiDiGraph([(1, 2)]), weight=None).path(
            1, -1, points=[(1, (2, 1, 0), 0.5)]
        )


def test_costs_change_in_any_form_and_leave_copies_alone(named):
    first = contraction_hierarchy(SAMPLE, customizable=True)
    frame = pandas.DataFrame({"id": [6], "cost": [9.0]})
    for arguments in (
        ({6: 9},),
        ([(6, 9, 1)],),
        (frame,),
        ([6], [9]),
        (numpy.array([6]), numpy.array([9.0]), [1]),
    ):
        second = first.with_costs(*arguments)
        assert (first.cost(1, 3), second.cost(1, 3), second.cost(3, 1)) == (1, 9, 1)
    twin = copy.deepcopy(first)
    with pytest.raises(InputError, match="Edge 99"):
        first.update({6: 2, 99: 2})
    assert (first.update({7: -1}), first.cost(1, 3), first.cost(1, 7), twin.cost(1, 7)) == (
        1,
        1,
        None,
        2,
    )
    with pytest.raises(Error, match="not customizable"):
        contraction_hierarchy(SAMPLE).update({6: 9})
    on_foot = contraction_hierarchy(named, customizable=True)
    assert on_foot.with_costs(named, weight="metres").cost("mill", "inn") == 100
    on_foot.update({("ford", "mill"): 20})
    assert on_foot.cost("ford", "mill") == 11


def test_pickles_and_copies_route(named):
    odd = nx.Graph([(frozenset("a"), "b")])
    assert pickle.loads(pickle.dumps(contraction_hierarchy(odd))).cost("b", frozenset("a")) == 1
    hierarchy = contraction_hierarchy(named, customizable=True).with_costs({("ford", "inn"): 1})
    assert pickle.loads(pickle.dumps(hierarchy)).cost("mill", "inn") == 5
    plain = contraction_hierarchy(SAMPLE)
    assert list(copy.copy(plain)) == list(copy.deepcopy(plain)) == list(plain)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert list(pool.map(plain.cost, [1, 7], [17, 3])) == [5, 1]


def test_trips_split_over_a_dask_cluster():
    import dask.dataframe
    from dask.distributed import Client

    hierarchy = contraction_hierarchy(town(40), threads=1)
    trips = pandas.DataFrame(
        numpy.random.default_rng(1).choice(hierarchy.vertices, (200_000, 2)),
        columns=["source", "target"],
    )

    def add_costs(part, hierarchy):
        return part.assign(cost=hierarchy.costs(part.source, part.target))

    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None):
        parts = dask.dataframe.from_pandas(trips, npartitions=8)
        result = parts.map_partitions(
            add_costs, dask.delayed(hierarchy), meta=trips[:0].assign(cost=0.0)
        ).compute()
    assert (result.cost == hierarchy.costs(trips.source, trips.target)).all()
