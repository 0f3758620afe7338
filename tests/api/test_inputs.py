"""The forms that edges may take in Python, and the errors for those they may not."""

import signal
import subprocess
import sys
from collections import namedtuple
from decimal import Decimal

import numpy
import pandas
import pytest

from pg_contraction import Error, InputError, contract, contraction_hierarchy, load, merge
from pg_contraction.shared.edge_columns import EDGE_COLUMNS
from support.graphs import SAMPLE

FRAME = pandas.DataFrame(SAMPLE, columns=EDGE_COLUMNS)
Backwards = namedtuple("Backwards", EDGE_COLUMNS[::-1])
FORMS = {
    "lists": [list(edge) for edge in SAMPLE],
    "short and long rows": [edge[:4] if edge[4] < 0 else edge for edge in SAMPLE],
    "mappings": [{"name": "x", **row} for row in FRAME.to_dict("records")],
    "named tuples": [Backwards(*edge[::-1]) for edge in SAMPLE],
    "decimals": [(*edge[:3], *map(Decimal, edge[3:])) for edge in SAMPLE],
    "columns of lists": FRAME.to_dict("list"),
    "data frame": FRAME.assign(name="x")[["name", *EDGE_COLUMNS[::-1]]],
    "narrow types": FRAME.astype({"id": "uint8", "source": "Int32", "cost": "float32"}),
    "structured array": FRAME.to_records(),
    "matrix": numpy.array(SAMPLE, dtype=float),
    "big-endian columns": tuple(numpy.array(SAMPLE, dtype=">i8").T),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(form):
    assert list(contract(FORMS[form], False).edges()) == list(contract(iter(SAMPLE), False).edges())
    assert list(contraction_hierarchy(FORMS[form])) == list(contraction_hierarchy(SAMPLE))


def test_columns_take_no_python_loop():
    ids = numpy.arange(50_000)
    frame, calls = pandas.DataFrame({"id": ids, "source": ids, "target": ids + 1, "cost": 1.0}), []
    sys.setprofile(lambda *_: calls.append(1))
    try:
        result = contract(frame, methods=[2])
    finally:
        sys.setprofile(None)
    assert len(calls) < 5000
    assert next(iter(result)).cost == 50_000


@pytest.mark.parametrize(
    ("edges", "options", "message", "sqlstate"),
    [
        (FRAME.drop(columns="cost"), {}, "Column 'cost' not Found", "42703"),
        ([{"id": 1}], {}, "Column 'source' not Found", "42703"),
        ([(1, 2)], {}, "3, 4 or 5 values", "42703"),
        (FRAME[["id", *EDGE_COLUMNS]], {}, "more than once", "42702"),
        (FRAME.astype({"id": float}), {}, "Column 'id' type. Expected ANY-INTEGER", "42804"),
        ([(1, 2**63, 3, 1)], {}, "Column 'source' type", "42804"),
        ([(1, 2, 3, "1")], {}, "Column 'cost' type. Expected ANY-NUMERICAL", "42804"),
        ([(1, 2, 3, True)], {}, "Column 'cost' type", "42804"),
        (numpy.array([[1, 2.5, 3, 1]]), {}, "Column 'source' type", "42804"),
        ([(1, 2, None, 1)], {}, "Null value in column target", "22004"),
        (FRAME.assign(source=FRAME.source.shift()), {}, "Null value in column source", "22004"),
        (FRAME.to_dict("list") | {"cost": numpy.ma.masked_less(FRAME.cost.to_numpy(), 0)}, {}, "Null value in column cost", "22004"),
        ([(1, 2, 3, float("nan"))], {}, "NaN in column cost", "22023"),
        (FRAME.to_dict("list") | {"cost": [1]}, {}, "differ in length", "22023"),
        ("edges.csv", {}, "not str", "22023"),
        (SAMPLE, {"methods": []}, "One dimension expected", "22023"),
        (SAMPLE, {"methods": [3]}, "Invalid contraction type found", "22023"),
        (SAMPLE, {"methods": [1, 2**70]}, "Invalid contraction type found", "22023"),
        (SAMPLE, {"forbidden": [[1]]}, "One dimension expected", "22023"),
        (SAMPLE, {"forbidden": [None]}, "NULL value found in Array!", "22004"),
        (SAMPLE, {"forbidden": 7}, "must be a list", "22023"),
    ],
)  # fmt: skip
def test_errors(edges, options, message, sqlstate):
    with pytest.raises(InputError, match=message) as caught:
        contract(edges, **options)
    assert caught.value.sqlstate == sqlstate


@pytest.mark.parametrize("values", [list(FRAME.cost), FRAME.cost.to_numpy(), FRAME.cost])
def test_values_in_place_of_a_columns_name_are_refused(values):
    for function, argument, given in [
        (contract, "weight", values),
        (contraction_hierarchy, "weight", values),
        (contraction_hierarchy, "measure", values),
        (merge, "keep_apart", [values]),
    ]:
        with pytest.raises(InputError, match=f"{argument} takes the name of a column"):
            function(FRAME, **{argument: given})


def test_a_loaded_hierarchy_saves_the_same_bytes_and_has_no_rows(tmp_path):
    contraction_hierarchy(SAMPLE).save(tmp_path / "one")
    loaded = load(tmp_path / "one")
    loaded.save(tmp_path / "other")
    assert (tmp_path / "one").read_bytes() == (tmp_path / "other").read_bytes()
    with pytest.raises(Error, match="loaded hierarchy"):
        list(loaded)


def test_ctrl_c_interrupts_a_build():
    program = """
import random, pg_contraction
edges = [(0, random.randrange(9000), random.randrange(9000), 1, 2) for _ in range(90000)]
pg_contraction.contraction_hierarchy(edges, progress=lambda phase, _: print(phase, flush=True))
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [sys.executable, "-c", program],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **pipes,
    ) as child:
        assert "contracting\n" in child.stdout
        child.send_signal(signal.SIGINT)
        try:
            assert "KeyboardInterrupt" in child.communicate(timeout=20)[1]
        finally:
            child.kill()
