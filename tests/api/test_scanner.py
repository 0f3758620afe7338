import random
from itertools import pairwise

import pytest

from pg_contraction.shared import scanner
from support.graphs import EFFORT
from support.sql_text import PIECES, random_statements


def test_statements_are_found_behind_any_quoting():
    rng = random.Random(1)
    for _ in range(1000 * EFFORT):
        text, expected = random_statements(rng)
        assert scanner.statements(text) == expected


def test_any_text_is_cut_into_ordered_tokens():
    rng = random.Random(2)
    for _ in range(3000 * EFFORT):
        text = "".join(rng.choices(PIECES, k=rng.randint(0, 12)))
        spans = list(scanner.tokens(text, rng.random() < 0.5))
        assert all(start < end <= len(text) for start, end in spans)
        assert all(one[1] <= other[0] for one, other in pairwise(spans))
        assert all(statement in text for statement in scanner.statements(text))


@pytest.mark.parametrize(
    ("text", "name"),
    [("Edges", "edges"), (' /* a */ "A ""b" ; -- c', 'A "b'), ("TABLE t", None), ("", None)],
)
def test_lone_name(text, name):
    assert scanner.lone_name(text) == name


def test_prepared_query():
    source = "SELECT 'PREPARE p AS no'; prepare /* x */ P as SELECT ';'; PREPARE q AS TABLE t"
    assert scanner.prepared_query(source, "p") == "SELECT ';'"
    assert scanner.prepared_query(source + "; PREPARE q AS TABLE u", "q") is None
