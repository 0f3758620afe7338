"""Signatures, errors, and where the manual wins over pgRouting."""

import math
import random
import struct

import pytest

from pg_contraction import contract, contraction_hierarchy
from support.calls import EDGES
from support.graphs import COST_KINDS, parse, random_multigraph, town

READERS = [
    "pgr_contraction(%s)",
    "pgr_contractionHierarchies(%s)",
    "pgr_contractedEdges(%s)",
    "pgr_chCreate('h', %s)",
]


def test_signatures(db):
    functions = db.rows("""
        SELECT proname, proargnames[:pronargs], proargnames[pronargs + 1:], pronargdefaults
        FROM pg_proc WHERE proname ~ '^pgr_contract(ion|graph)' AND proisstrict AND provolatile = 'v'
            AND proretset AND prorettype = 'record'::regtype AND NOT prosecdef ORDER BY 1, 2""")
    rows = ["type", "id", "contracted_vertices", "source", "target", "cost"]
    ranked, old = (
        [*rows, "metric", "vertex_order"],
        ["max_cycles", "forbidden_vertices", "directed"],
    )
    assert functions == [
        ("pgr_contractgraph", ["edges_sql", "contraction_order", *old], ["seq", *rows], 3),
        ("pgr_contraction", ["edges_sql", "contraction_order", *old], rows, 3),
        ("pgr_contraction", ["edges_sql", "directed", "methods", "cycles", "forbidden"], rows, 4),
        ("pgr_contraction", ["edges_sql", "second", "third", "fourth", "fifth"], rows, 3),
        ("pgr_contractiondeadend", ["edges_sql", "directed", "forbidden"], rows, 2),
        ("pgr_contractionhierarchies", ["edges_sql", "directed", "forbidden"], ranked, 2),
        ("pgr_contractionhierarchies", ["edges_sql", "forbidden_vertices", "directed"], ranked, 1),
        ("pgr_contractionhierarchies", ["edges_sql", "second", "third"], ranked, 1),
        ("pgr_contractionlinear", ["edges_sql", "directed", "forbidden"], rows, 2),
    ]


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        ("pgr_contraction", [("{1}", "bigint[]"), ("2", "int"), ("{3,9}", "bigint[]"), ("f", "bool")]),
        ("pgr_contraction", [(" [0:1]={2,1}", "bigint[]")]),
        ("pgr_contraction", [("false", "bool"), ("{2,1}", "int[]"), ("2", "int"), ("{7}", "bigint[]")]),
        ("pgr_contractionHierarchies", [("{6,7}", "bigint[]"), ("false", "bool")]),
        ("pgr_contractionHierarchies", [("off", "bool"), ("{6,7}", "bigint[]")]),
    ],
)  # fmt: skip
def test_arguments_without_types_mean_what_they_would_with(db, function, arguments):
    for count in range(1, len(arguments) + 1):
        values = [value for value, _ in arguments[:count]]
        typed = "".join(f", '{value}'::{kind}" for value, kind in arguments[:count])
        literals = "".join(f", '{value}'" for value in values)
        expected = db.rows(f"SELECT * FROM {function}('{EDGES}'{typed})")
        assert db.rows(f"SELECT * FROM {function}('{EDGES}'{literals})") == expected != []
        assert db.rows(f"SELECT * FROM {function}(%s{', %s' * count})", EDGES, *values) == expected
    assert db.rows(f"SELECT * FROM {function}('{EDGES}', NULL)") == []
    assert db.failure(f"SELECT * FROM {function}('{EDGES}', 'perhaps')").sqlstate == "22P02"


def test_every_function_has_a_comment(db):
    comments = db.rows(
        "SELECT obj_description(oid, 'pg_proc') FROM pg_proc WHERE proname ~ '^(pgr|_pgc)_'"
    )
    assert len(comments) > 20
    assert (None,) not in comments


@pytest.mark.parametrize("call", READERS)
def test_errors_in_edges(db, call):
    def edge(**changes):
        columns = {"id": "7", "source": "1", "target": "2", "cost": "1"} | changes
        return "SELECT " + ", ".join(
            f"{value} AS {name}" for name, value in columns.items() if value
        )

    integer, number = "type. Expected ANY-INTEGER", "type. Expected ANY-NUMERICAL"
    cases = [
        (edge(cost=None), "Column 'cost' not Found", "42703", "AS cost"),
        (edge(cost=None) + " WHERE false", "Column 'cost' not Found", "42703", ""),
        (edge(id=None, gid="1"), "Column 'id' not Found", "42703", "gid AS id"),
        (edge(id="1.0"), f"Unexpected Column 'id' {integer}", "42804", "id::bigint"),
        (edge(target="'2'::oid"), f"Unexpected Column 'target' {integer}", "42804", ""),
        (edge(reverse_cost="'1'"), f"Unexpected Column 'reverse_cost' {number}", "42804", "::"),
        (edge(source="NULL::int"), "Unexpected Null value in column source", "22004", "id 7"),
        (edge(id="NULL::int"), "Unexpected Null value in column id", "22004", "row 1"),
        (edge(reverse_cost="NULL::real"), "Unexpected Null value in column reverse_cost", "22004", "COALESCE(reverse_cost, -1)"),
        (edge(id="g", cost="nullif(g, 30001)") + " FROM generate_series(1, 40000) g", "Unexpected Null value in column cost", "22004", "row 30001, the edge with id 30001"),
        (edge(id="g", cost="CASE g WHEN 60000 THEN 'NaN' ELSE 1::real END") + " FROM generate_series(1, 110000) g", "Unexpected NaN in column cost", "22023", "id 60000"),
        (edge(cost="'NaN'::numeric"), "Unexpected NaN in column cost", "22023", "id 7"),
        (edge() + ", 2 AS cost", "Column 'cost' appears more than once", "42702", ""),
        (f"{EDGES}; {EDGES}", "Edges SQL holds several statements", "42601", ""),
        ("CREATE TABLE t (); TABLE t", "Edges SQL holds several statements", "42601", ""),
        (" -- nothing", "Edges SQL is empty", "42601", ""),
        ("DELETE FROM edges", "Edges SQL must be one query that returns rows", "42P11", ""),
        ("SELECT", "Column 'id' not Found", "42703", ""),
        ("TABLE nowhere", 'relation "nowhere" does not exist', "42P01", "character 7"),
        (edge(cost="1 / (id - 3)") + " FROM edges", "division by zero", "22012", ""),
    ]  # fmt: skip
    for edges_sql, message, sqlstate, advice in cases:
        error = db.failure(f"SELECT * FROM {call}", edges_sql)
        assert (error.message_primary, error.sqlstate) == (message, sqlstate)
        assert advice in f"{error.message_detail} {error.message_hint}"
    assert db.value("SELECT count(*) FROM edges") == 18


def test_an_error_of_the_edges_sql_keeps_its_fields(db):
    db.execute("""CREATE FUNCTION fail() RETURNS int LANGUAGE plpgsql AS
        $$ BEGIN RAISE '100%% é' USING ERRCODE = 'P0123', DETAIL = 'd', HINT = 'h'; END $$""")
    error = db.failure("SELECT * FROM pgr_contraction(%s)", f"{EDGES} WHERE fail() = 1")
    assert (error.sqlstate, error.message_primary) == ("P0123", "100% é")
    assert (error.message_detail, error.message_hint) == ("d", "h")


@pytest.mark.parametrize(
    ("call", "message", "sqlstate"),
    [
        ("pgr_contraction(%s, ARRAY[1, NULL])", "NULL value found in Array!", "22004"),
        (
            "pgr_contraction(%s, forbidden => ARRAY[NULL::int])",
            "NULL value found in Array!",
            "22004",
        ),
        ("pgr_contractionHierarchies(%s, ARRAY[1, NULL])", "NULL value found in Array!", "22004"),
        ("pgr_contraction(%s, ARRAY[]::bigint[])", "One dimension expected", "22023"),
        ("pgr_contraction(%s, ARRAY[[1], [2]])", "One dimension expected", "22023"),
        ("pgr_contractionLinear(%s, true, ARRAY[[1], [2]])", "One dimension expected", "22023"),
        ("pgr_contraction(%s, ARRAY[1, 0])", "Invalid contraction type found", "22023"),
        ("pgr_contraction(%s, methods => ARRAY[3])", "Invalid contraction type found", "22023"),
    ],
)
def test_errors_in_arguments(db, call, message, sqlstate):
    error = db.failure(f"SELECT * FROM {call}", EDGES)
    assert (error.message_primary, error.sqlstate) == (message, sqlstate)
    assert ("pgr_contractionHierarchies" in (error.message_hint or "")) == ("ARRAY[3]" in call)


def test_calls_that_give_no_rows(db):
    no_cycles = [
        "ARRAY[1], 0",
        "cycles => -1",
        "ARRAY[7], 0",
        "'{}', 0",
        "ARRAY[[1], [NULL::int]], 0",
    ]
    for options in (
        *no_cycles,
        "NULL::bool",
        "forbidden => (SELECT array_agg(id) FROM edges WHERE false)",
    ):
        assert db.rows(f"SELECT * FROM pgr_contraction(%s, {options})", EDGES) == []
    assert db.notices == []
    for call in READERS[:3]:
        assert db.rows(f"SELECT * FROM {call}", f"{EDGES} WHERE false") == []
    assert db.notices == ["No edges found"] * 3


@pytest.mark.parametrize(
    ("graph", "options", "held"),
    [
        ("1>2 1>3 2-3", "true, '{1}', 1, '{2,3}'", [(2, [1]), (3, [1])]),
        ("1-2 2-3 3-1", "false, '{1,2}', 2", [(3, [1, 2])]),
        ("1>2 2>3", "true, '{2,1}'", [(3, [1, 2])]),
        ("1-2 2-2", "false, '{1}'", [(2, [1])]),
    ],
)
def test_where_pgrouting_differs(db, graph, options, held):
    db.load([(-edge[0], *edge[1:]) for edge in parse(graph)])
    rows = db.rows(f"SELECT * FROM pgr_contraction(%s, {options})", EDGES)
    assert rows == [("v", *holder, -1, -1, -1) for holder in held]


def test_sources_can_be_left_alone(db):
    db.load(parse("1>2 1>3 2-3"))
    call = f"SELECT count(*) FROM pgr_contractionDeadEnd('{EDGES}', forbidden => '{{2,3}}')"
    db.execute("SET pg_contraction.contract_sources = off")
    assert db.value(call) == 0
    db.execute("RESET pg_contraction.contract_sources")
    assert db.value(call) == 2


@pytest.mark.parametrize(
    ("setting", "value"),
    [("contract_sources", "maybe"), ("progress", "2"), ("threads", "-1"), ("threads", "²"), ("max_memory", "lots"), ("max_memory", "0"), ("max_memory", "1 parsec")],
)  # fmt: skip
def test_a_bad_setting_is_named(db, setting, value):
    db.execute(f"SET pg_contraction.{setting} = '{value}'")
    error = db.failure("SELECT * FROM pgr_contraction(%s)", EDGES)
    assert error.sqlstate == "22023"
    assert f"pg_contraction.{setting}" in error.message_primary


def test_sql_gives_the_engines_rows(db):
    rng = random.Random(1)
    graphs = [random_multigraph(rng, 25, 35, costs) for costs in COST_KINDS.values()]
    for edges in [*graphs, town(130)]:
        db.load(edges)
        for directed in True, False:
            result = contract(edges, directed, [2, 1], 2, [3], [5])
            call = "SELECT * FROM pgr_contractedEdges(%s, %s, '{2,1}', 2, '{3}', '{5}')"
            assert db.rows(call, EDGES, directed) == list(result.edges())
            call = "SELECT * FROM pgr_contraction(%s, %s)"
            assert db.rows(call, EDGES, directed) == list(contract(edges, directed))
            call = "SELECT * FROM pgr_contractionHierarchies(%s, %s)"
            assert db.rows(call, EDGES, directed) == list(contraction_hierarchy(edges, directed))


def test_every_id_and_cost_comes_back_exactly(db):
    rng = random.Random(1)
    costs = [cost for cost in struct.unpack("2000d", rng.randbytes(16000)) if not math.isnan(cost)]
    costs += [0.0, 5e-324, 1e15, 2.0**63, 1.7976931348623157e308, math.inf, -math.inf]
    edges = [(-(2**63), 2**63 - 1, -(2**63), abs(cost), cost) for cost in costs]
    db.load(edges)
    db.execute("SET extra_float_digits = -5")
    rows = db.execute(f"SELECT * FROM pgr_contractedEdges('{EDGES}', cycles => 0)", binary=True)
    assert [row[:5] for row in rows] == edges
