"""Streets as people have them, and a word about whatever has no effect."""

import math
import pickle

import networkx
import numpy
import pandas
import polars
import pyarrow
import pytest

from pg_contraction import InputError, contract, contraction_hierarchy, load, merge
from support.graphs import parse

pytestmark = pytest.mark.filterwarnings("error")
BLOCK = [(1, 2, 1), (2, 3, 1), (2, 4, 1), (4, 5, 50), (5, 3, 50)]
FORBIDDEN = [[(1, 2, 0), (2, 3, 0)]]


def streets(lengths, **marks):
    """As OSMnx makes them."""
    graph = networkx.MultiDiGraph(crs="epsg:4326")
    for osmid, (one, other, length) in enumerate(lengths):
        for ends in (one, other), (other, one):
            graph.add_edge(*ends, **{"length": length, "osmid": osmid, "oneway": False} | marks)
    return graph


def frame_of(graph):
    return networkx.to_pandas_edgelist(graph, "u", "v", edge_key="key").set_index(["u", "v", "key"])


def to_the_point(edges, **options):
    hierarchy = contraction_hierarchy(edges, weight="length", **options)
    return hierarchy.costs([1, 2], [-1, -1], points=[(1, (2, 1, 0), 0.1)]).tolist()


@pytest.mark.parametrize("form", [lambda graph: graph, frame_of])
def test_a_point_lies_on_both_directions_of_an_osmnx_street(form):
    assert to_the_point(form(streets([(1, 2, 100)]))) == [90, 10]
    assert to_the_point(form(streets([(1, 2, 100)])), directed=False) == [90, 10]
    assert to_the_point(form(streets([(1, 2, 100)])), opposites=False) == [110, 10]


@pytest.mark.parametrize("change", [{"oneway": True}, {"osmid": 7}, {"length": 101}])
def test_two_carriageways_are_two_streets(change):
    graph = streets([(1, 2, 100)])
    graph.edges[1, 2, 0].update(change)
    assert to_the_point(graph)[0] >= 110


def test_lists_of_osm_ways_match_in_any_order():
    graph = streets([(1, 2, 100)], osmid=[3, 4])
    graph.edges[1, 2, 0].update(osmid=[4, 3], length=100 + 1e-9)
    assert to_the_point(graph) == pytest.approx([90, 10])


def test_going_onto_the_opposite_is_a_u_turn():
    def cost(**options):
        return contraction_hierarchy(
            streets(BLOCK), weight="length", restrictions=FORBIDDEN, **options
        ).cost(1, 3)

    assert (cost(), cost(u_turn_cost=30), cost(opposites=False)) == (102, 34, 4)


def test_unsaid_opposites_are_pointed_out_once(tmp_path):
    edges, points = [(1, 1, 2, 100), (2, 2, 1, 100)], [(1, 2, 0.1)]
    hierarchy = contraction_hierarchy(edges)
    assert hierarchy.cost(1, 2) == 100
    with pytest.warns(UserWarning, match="2 edges have an opposite.*are 1 and 2"):
        hierarchy.path(1, -1, points=points)
    hierarchy.path(1, -1, points=points)
    with pytest.warns(UserWarning, match="have an opposite"):
        contraction_hierarchy(edges, restrictions=[])
    contraction_hierarchy(edges, opposites=False).save(tmp_path / "file")
    assert load(tmp_path / "file").costs([1], [-1], points=points) == 110


def test_dead_ends(caplog):
    edges, points = parse("1-2 2-3"), {"points": [(1, 2, 0.5, "l")], "driving_side": "r"}
    with caplog.at_level("WARNING"):
        closed = contraction_hierarchy(edges, restrictions=[])
    assert "2 dead ends. The first is at vertex 1" in caplog.text
    caplog.clear()
    opened = contraction_hierarchy(edges, restrictions=[], dead_end_cost=10)
    assert (closed.costs([1], [-1], **points), opened.costs([1], [-1], **points)) == (
        math.inf,
        12.5,
    )
    # A closed street still ends there.
    blocked = contraction_hierarchy([*edges, (3, 3, 4, -1, -1)], restrictions=[], dead_end_cost=10)
    assert (blocked.costs([1], [-1], **points), caplog.text) == (math.inf, "")
    with pytest.raises(InputError, match="dead_end_cost has no effect"):
        contraction_hierarchy(edges, dead_end_cost=1)
    with pytest.raises(InputError, match="dead_end_cost must not be negative"):
        contraction_hierarchy(edges, restrictions=[], dead_end_cost=math.nan)


def test_a_via_vertex_tells_the_two_ends_apart():
    edges = [(1, "a", "b", 1, 1), (2, "a", "b", 1, 1)]
    points = {"points": [(1, 1, 0.25), (2, 2, 0.25)]}

    def cost(*via):
        hierarchy = contraction_hierarchy(edges, restrictions=[([1, 2], math.inf, *via)])
        return hierarchy.costs([-1], [-2], **points)

    assert (cost(), cost("a"), cost("b"), cost(None)) == (math.inf, 1.5, 0.5, math.inf)


GRAPH = streets(BLOCK)
LIVE = contraction_hierarchy(GRAPH, weight="length", customizable=True)
LINE = parse("1-2 2-3 3-4")
IDLE = {
    r"1 restriction can never apply.*row 1.*edge \(1, 2\).*\(u, v, key\)": lambda: contraction_hierarchy(GRAPH, weight="length", restrictions=[[(1, 2), (2, 3)]]),
    "names edge 1. A path lists edges, not vertices": lambda: contraction_hierarchy(GRAPH, weight="length", restrictions=[(1, 2, 3)]),
    "do not meet.*two opposites": lambda: contraction_hierarchy(GRAPH, weight="length", restrictions=[[(2, 1, 0), (2, 3, 0)]]),
    "2 restrictions.*do not meet.*row 2": lambda: contraction_hierarchy(LINE, restrictions=[[1, 2], [1, 3], ([1, 2], 1, 3)]),
    "u_turn_cost has no effect": lambda: contraction_hierarchy(LINE, u_turn_cost=5),
    "opposites has no effect": lambda: contraction_hierarchy(LINE, opposites=True),
    "columns has no effect on a graph": lambda: merge(GRAPH, weight="length", columns={"cost": "length"}),
    "weight=None has no effect": lambda: contract(LINE, weight=None),
    r"1 name of no edge, such as \(1, 2\)": lambda: contract(GRAPH, weight="length", forbidden_edges=[(1, 2)]),
    "'time' in sums has no effect": lambda: merge(GRAPH, weight="length").to_networkx(sums=["time"]),
    "driving_side has no effect without": lambda: LIVE.path(1, 2, driving_side="r"),
    "details has no effect": lambda: LIVE.path(1, 2, details=True),
    "none has a side": lambda: LIVE.path(1, -1, points=[(1, (1, 2, 0), 0.5)], driving_side="r"),
    "is undirected": lambda: contraction_hierarchy(LINE, False).path(1, -1, points=[(1, 1, 0.5, "r")], driving_side="r"),
    "reverse_costs has no effect": lambda: LIVE.with_costs({}, reverse_costs=[1]),
    "weight and columns have no effect": lambda: LIVE.with_costs({(1, 2, 0): 1}, weight="length"),
    r"lacks 8 edges of the hierarchy, such as \(2, 3, 0\)": lambda: LIVE.with_costs(GRAPH.subgraph([1, 2])),
    "no effect on 1 edge.*edge 2": lambda: contraction_hierarchy(LINE, False, customizable=True).update({1: 0.5, 2: -1}),
}  # fmt: skip


@pytest.mark.parametrize("message", IDLE)
def test_what_has_no_effect_gets_one_warning(message):
    with pytest.warns(UserWarning, match=message) as caught:
        IDLE[message]()
    assert [warning.filename for warning in caught] == [__file__]


def table(cost):
    return {
        "from": [1, 2],
        "to": [2, 3],
        "cost": [0.01, 0.02],
        "reverse_cost": [-1, 0.02],
        "cost_s": [cost, 50],
    }


NAMED = {"weight": "cost_s", "columns": {"source": "from", "target": "to"}}
FORMS = {
    "pandas": (lambda cost: pandas.DataFrame(table(cost)), NAMED),
    "a named index": (lambda cost: pandas.DataFrame(table(cost), index=["x", "y"]), NAMED),
    "an id of its own": (lambda cost: pandas.DataFrame(table(cost) | {"gid": [9, 4]}), NAMED | {"columns": ["gid", "from", "to", "cost"]}),
    "polars": (lambda cost: polars.DataFrame(table(cost), strict=False), NAMED),
    "arrow": (lambda cost: pyarrow.table(table(cost)), NAMED),
    "a mapping": (table, NAMED),
    "rows": (lambda cost: [(7, 1, 2, cost, -1), (8, 2, 3, 50, 50)], {}),
    "triples": (lambda cost: [(1, 2, cost), (2, 3, 50)], {}),
    "an array": (lambda cost: numpy.array([(7, 1, 2, cost), (8, 2, 3, 50.0)]), {}),
    "arrays": (lambda cost: tuple(map(numpy.array, ([1, 2], [2, 3], [cost, 50]))), {}),
    "a graph": (lambda cost: streets([(1, 2, cost), (2, 3, 50)]), {"weight": "length"}),
    "an undirected graph": (lambda cost: streets([(1, 2, cost), (2, 3, 50)]).to_undirected(), {"weight": "length"}),
    "a graph taken as undirected": (lambda cost: streets([(1, 2, cost), (2, 3, 50)]), {"weight": "length", "directed": False}),
    "a graph taken as directed": (lambda cost: streets([(1, 2, cost), (2, 3, 50)]).to_undirected(), {"weight": "length", "directed": True}),
    "OSMnx's frame": (lambda cost: frame_of(streets([(1, 2, cost), (2, 3, 50)])), {"weight": "length"}),
}  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_whatever_builds_a_hierarchy_updates_it(form, tmp_path):
    make, options = FORMS[form]
    built = contraction_hierarchy(make(10), customizable=True, **options)
    expected = contraction_hierarchy(make(100), **options).cost_matrix([1, 2, 3]).tolist()
    built.save(tmp_path / "file")
    for hierarchy in built, load(tmp_path / "file"), pickle.loads(pickle.dumps(built)):
        assert hierarchy.with_costs(make(100)).cost_matrix([1, 2, 3]).tolist() == expected
    assert (expected[0][2], built.cost(1, 3)) == (150, 60)


def test_an_update_names_its_own_weight_or_gives_costs():
    frame = pandas.DataFrame(table(100)).rename(columns={"from": "source", "to": "target"})
    hierarchy = contraction_hierarchy(frame, customizable=True)
    assert hierarchy.with_costs(frame, weight="cost_s").cost(1, 3) == 150
    assert hierarchy.with_costs(frame.cost_s).cost(1, 3) == 150
    assert LIVE.with_costs(frame_of(GRAPH).length * 2).cost(1, 3) == 4
    assert LIVE.with_costs([((1, 2, 0), 7)]).cost(1, 3) == 8
    timed = contraction_hierarchy(frame, weight="cost_s", customizable=True)
    assert timed.with_costs({"id": [0], "cost": [1]}).cost(1, 3) == 51
    with pytest.raises(InputError, match="Row 1 does not have the ends of edge 0"):
        hierarchy.update(frame[1:].reset_index(drop=True))


def test_the_measure_of_the_way_back():
    edges = pandas.DataFrame(LINE, columns=["id", "source", "target", "cost", "reverse_cost"])
    edges = edges.assign(climb=[10, 20, 40], reverse_climb=[1, None, -1])
    measures = contraction_hierarchy(edges, measure="climb").measures([1, 4], [4, 1])[1]
    assert measures.tolist() == [70, 61]


def arrow_kinds(values):
    plain = pyarrow.array(values)
    with_null_inside = pyarrow.DictionaryArray.from_arrays([0, 1, 2], plain)
    for array in plain, plain.dictionary_encode(), with_null_inside:
        yield array
        yield pyarrow.chunked_array([array[:1], array[1:]])
        yield pandas.Series(pandas.arrays.ArrowExtensionArray(array))


def columns_with_a_null(values):
    yield from arrow_kinds(values)
    is_text = isinstance(values[0], str)
    for kind in (
        None,
        "category",
        object,
        *(("string", "string[pyarrow]") if is_text else ("Int64", "Float64")),
    ):
        yield pandas.Series(values, dtype=kind)
    for kind in (
        (None, polars.Categorical, polars.Enum(["a", "x"])) if is_text else (None, polars.UInt8)
    ):
        series = polars.Series(values, dtype=kind)
        yield from (series, polars.concat([series[:1], series[1:]], rechunk=False))
    yield numpy.ma.masked_array([value or values[0] for value in values], [0, 1, 0])


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("source", ["a", None, "x"]),
        ("source", [1, None, 3]),
        ("id", [1, None, 3]),
        ("cost", [1, None, 3]),
    ],
)
def test_a_null_in_any_kind_of_column_is_refused(name, values):
    ends = ["a", "x", "a"] if isinstance(values[0], str) else [1, 3, 1]
    edges = {"id": [1, 2, 3], "source": ends, "target": ends[::-1], "cost": [1, 1, 1]}
    hierarchy = contraction_hierarchy(edges)
    for column in columns_with_a_null(values):
        with pytest.raises(InputError, match=f"Unexpected (Null value|NaN) in column {name}"):
            contract(edges | {name: column})
        if name == "source":
            with pytest.raises(InputError):
                hierarchy.cost_matrix(column)


def test_a_dictionary_column_from_parquet(tmp_path):
    from pyarrow import parquet

    source = pyarrow.array(["a", None, "x"]).dictionary_encode()
    parquet.write_table(
        pyarrow.table({"source": source, "target": ["b"] * 3, "cost": [1] * 3}), tmp_path / "e"
    )
    edges = parquet.read_table(tmp_path / "e")
    with pytest.raises(InputError, match="Null value in column source"):
        contraction_hierarchy(edges)
    assert contraction_hierarchy(edges.drop_null()).cost("x", "b") == 1


@pytest.mark.parametrize("name", ["collect", "column_names", "is_multigraph", "to_frame", "dtype"])
def test_a_column_may_have_any_name(name):
    frame = pandas.DataFrame({"source": [1], "target": [2], "cost": [3], name: [0]})
    assert contraction_hierarchy(frame, customizable=True).with_costs(frame).cost(1, 2) == 3


@pytest.mark.parametrize("number", [float, numpy.float64, numpy.float32])
def test_nodes_may_be_whole_floats(number, tmp_path):
    for first in number(1), 1:
        graph = networkx.DiGraph()
        graph.add_node(first)
        graph.add_weighted_edges_from([(number(1), number(2), 4), (number(2), number(3), 5)])
        contraction_hierarchy(graph).save(tmp_path / "file")
        for hierarchy in contraction_hierarchy(graph), load(tmp_path / "file"):
            assert [hierarchy.cost(1, 3), hierarchy.cost(1.0, number(3))] == [9, 9]
        assert list(merge(graph).to_networkx().edges) == [(1, 3, 0)]
        assert len(contract(graph, methods=[2]).to_networkx()) == 2
        assert contraction_hierarchy(graph.edges(data="weight")).cost(1, 3) == 9


def test_a_float_in_an_edge_is_its_node_at_any_size():
    graph = networkx.DiGraph()
    graph.add_nodes_from([10**16, 2 * 10**16])
    graph.add_edge(1e16, 2e16, weight=3)
    assert contraction_hierarchy(graph).cost(*graph) == 3
