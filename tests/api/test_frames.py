"""Tables as people have them, and results as data frames."""

import sys
import uuid
import warnings

import networkx as nx
import numpy
import pandas
import polars
import pyarrow
import pytest

from pg_contraction import InputError, contract, contraction_hierarchy, load, merge

ROADS = {"source": [1, 2, 3], "target": [2, 3, 4], "cost": [1.0, 2.0, 4.0]}
FRAME = pandas.DataFrame(ROADS)
UV = FRAME.set_axis(["from", "to", "minutes"], axis=1)
FORMS = {
    "no id": (FRAME, {}),
    "upper case": (FRAME.rename(columns=str.upper), {}),
    "renamed": (UV, {"columns": {"source": "from", "target": "to", "cost": "minutes"}}),
    "renamed as pandas does": (
        UV,
        {"columns": {"from": "source", "to": "target"}, "weight": "minutes"},
    ),
    "renamed in order": (UV, {"columns": ("from", "to", "minutes")}),
    "from networkx": (FRAME.rename(columns={"cost": "weight"}), {}),
    "a weight that is no cost": (FRAME.assign(weight=7.5), {}),
    "polars": (polars.DataFrame(ROADS), {}),
    "arrow": (pyarrow.table(ROADS), {}),
    "arrow in pandas": (
        FRAME.astype({name: f"{kind}[pyarrow]" for name, kind in FRAME.dtypes.items()}),
        {},
    ),
    "triples": (list(zip(*ROADS.values(), strict=True)), {}),
    "an array of triples": (FRAME.to_numpy(), {}),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(form):
    edges, options = FORMS[form]
    path = contraction_hierarchy(edges, **options).path(1, 4)
    assert path == [(1, 0, 1, 0), (2, 1, 2, 1), (3, 2, 4, 3), (4, -1, 0, 7)]


@pytest.mark.parametrize("name", [str, lambda n: uuid.UUID(int=n)])
@pytest.mark.parametrize("shape", [pandas.DataFrame, lambda c: list(zip(*c.values(), strict=True))])
def test_ids_that_are_no_numbers(name, shape, tmp_path):
    named = {key: list(map(name, ROADS[key])) for key in ("source", "target")}
    edges = shape({"id": ["a", "b", "c"], **named, "cost": ROADS["cost"]})
    (merged,) = merge(edges)
    assert (merged.path_vertices, merged.path_edges) == (
        list(map(name, range(1, 5))),
        ["a", "b", "c"],
    )
    contraction_hierarchy(edges).save(tmp_path / "file")
    assert load(tmp_path / "file").path(name(2), name(3)) == [
        (name(2), "b", 2, 0),
        (name(3), -1, 0, 2),
    ]


def test_text_ids_in_other_libraries_and_past_a_batch():
    columns = {"source": ["a", "b"], "target": ["b", "c"], "cost": [1, 2]}
    for edges in (
        polars.DataFrame(columns),
        pyarrow.table(columns),
        pandas.DataFrame(columns).astype({"source": "category"}),
    ):
        assert contraction_hierarchy(edges).cost("a", "c") == 3
    assert (
        contraction_hierarchy((f"v{n}", f"v{n + 1}", 1) for n in range(40_000)).cost("v0", "v40000")
        == 40_000
    )


def test_an_edge_without_an_id_goes_by_its_index():
    for index in [30, 20, 10], ["x", "y", "z"]:
        assert next(merge(FRAME.set_axis(index)).edges()).path_edges == index


def test_weight_names_the_column():
    frame = FRAME.assign(minutes=10.0, weight=5.0, reverse_cost=[1, -1, 1])
    assert contraction_hierarchy(frame, weight="weight").cost(1, 4) == 15
    by_minutes = contraction_hierarchy(frame, weight="minutes")
    assert [by_minutes.cost(*pair) for pair in ((1, 4), (2, 1), (3, 2))] == [30, 10, None]
    assert contraction_hierarchy(frame.assign(reverse_minutes=3), weight="minutes").cost(4, 1) == 9
    assert contraction_hierarchy(frame.to_dict("records"), weight="minutes").cost(1, 4) == 30
    with pytest.warns(UserWarning, match="no column 'hours'") as caught:
        assert contraction_hierarchy(frame, weight="hours").cost(1, 4) == 7
    assert caught[0].filename == __file__


def test_counting_edges_by_accident_is_warned_of():
    graph = nx.DiGraph([(1, 2, {"length": 100, "travel_time": 6.0, "name": "x"})])
    with pytest.warns(UserWarning, match="'length', 'travel_time':"):
        assert contraction_hierarchy(graph).cost(1, 2) == 1
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        contraction_hierarchy(graph, weight=None), contract(nx.path_graph(3))


@pytest.mark.parametrize(
    ("edges", "options", "advice"),
    [
        (UV, {}, "'from', 'to', 'minutes'. Name yours with columns="),
        (UV, {"columns": {"start": "from"}}, "columns="),
        (FRAME, {"columns": {"id": "gid"}}, "columns="),
        (FRAME.astype(float), {}, 'astype("int64")'),
        (FRAME.assign(source=["a", None, "b"]), {}, "Drop that row"),
        (polars.DataFrame(ROADS | {"target": [2, None, 3]}), {}, "Drop that row"),
        (polars.DataFrame(ROADS).lazy(), {}, "collect()"),
        (FRAME, {"methods": [3]}, "contraction_hierarchy"),
    ],
)
def test_hints_speak_python(edges, options, advice):
    with pytest.raises(InputError) as caught:
        contract(edges, **options)
    assert advice in caught.value.hint


def test_results_as_frames_hold_their_rows():
    graph = nx.relabel_nodes(nx.lollipop_graph(4, 3), str)
    nx.add_path(graph, ["0", "x", "y", "1"])
    for edges in graph, FRAME, FRAME[:0]:
        contraction = contract(edges, forbidden=[])
        for result, rows in [
            (contraction, list(contraction)),
            (contraction.edges(), list(contraction.edges())),
            (merge(edges), list(merge(edges))),
            (contraction_hierarchy(edges), list(contraction_hierarchy(edges))),
        ]:
            assert list(result.to_pandas().itertuples(index=False, name=None)) == rows


def test_plain_columns_go_out_without_a_python_loop():
    ids = numpy.arange(50_000)
    result, calls = contract({"source": ids, "target": ids + 1, "cost": ids}, cycles=0), []
    sys.setprofile(lambda *_: calls.append(1))
    try:
        frame = result.edges().to_pandas()
    finally:
        sys.setprofile(None)
    assert (len(frame), len(calls) < 10_000) == (50_000, True)
    assert list(map(str, frame.dtypes[:6])) == ["int64"] * 3 + ["float64"] * 2 + ["bool"]


def test_objects_say_what_they_are():
    assert repr(contract(FRAME)) == "<Contraction of 4 vertices and 3 directed edges: 3 contracted>"
    assert repr(merge(FRAME, False)) == "<Merge of 4 vertices and 3 undirected edges: 1 chains>"
