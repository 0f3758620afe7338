"""The examples and figures of the pgRouting manual and of its two proposals."""

import pytest

from support.calls import EDGES
from support.graphs import SAMPLE, parse
from support.oracles import assert_climbing_is_exact


def v(vertex, *held):
    return "v", vertex, list(held), -1, -1, -1


PRINTED = [
    v(4, 2),
    v(7, 1, 3),
    v(14, 13),
    ("e", -1, [5, 6], 7, 10, 2),
    ("e", -2, [8, 9], 7, 12, 2),
    ("e", -3, [17], 12, 16, 2),
    ("e", -4, [15], 10, 16, 2),
]
PROPOSAL = parse(
    "1-2 2-3 3-4 2-5 3-6 7-8 8-5 5-6 6-9 5-10 6-11 10-11 11-12 10-13 9-12 4-9 14-15 16-17"
)


@pytest.mark.parametrize(
    "call",
    [
        "pgr_contraction(%s, ARRAY[1, 2], directed => false)",
        "pgr_contraction(%s, ARRAY[1, 2], 1, ARRAY[]::bigint[], false)",
        "pgr_contraction(%s, ARRAY[1, 2], max_cycles := 1, forbidden_vertices := '{99}', directed := false)",
        "pgr_contraction(%s, false)",
        "pgr_contraction(%s, directed => false)",
        "pgr_contraction(%s, false, methods => ARRAY[1, 2], cycles => 1, forbidden => ARRAY[99])",
    ],
)
def test_the_printed_result(db, call):
    assert db.rows(f"SELECT * FROM {call}", EDGES) == PRINTED


def test_the_old_name_numbers_its_rows(db):
    rows = db.rows(
        "SELECT * FROM pgr_contractGraph(%s, contraction_order => ARRAY[1, 2], directed => false)",
        EDGES,
    )
    assert rows == [(seq, *row) for seq, row in enumerate(PRINTED, 1)]


def test_the_proposals_sample(db):
    db.load(PROPOSAL)
    assert db.rows("SELECT * FROM pgr_contractionDeadEnd(%s, false)", EDGES) == [
        v(2, 1), v(5, 7, 8), v(10, 13), v(15, 14), v(17, 16),
    ]  # fmt: skip
    assert db.rows("SELECT * FROM pgr_contraction(%s, false)", EDGES) == [
        v(5, 7, 8),
        v(15, 14),
        v(17, 16),
        ("e", -1, [1, 2], 3, 5, 2),
        ("e", -2, [4], 3, 9, 2),
        ("e", -3, [10, 13], 5, 11, 2),
        ("e", -4, [12], 9, 11, 2),
    ]


# In the family page's figures, forbidden vertices from 10 up stand for "the rest of the graph".
REST = list(range(10, 20))
FIGURES = {
    "dead ends, undirected": ("10-1 10-1 11-2", False, [1], REST, [v(10, 1), v(11, 2)]),
    "dead ends, directed": (
        "10>1 1>10 11>2 12>3 11>3 4>13 5>13 5>14",
        True,
        [1],
        REST,
        [v(10, 1), v(11, 2, 3), v(12, 3), v(13, 4, 5), v(14, 5)],
    ),
    "dead end operation": ("10>1 1>2", True, [1], REST, [v(10, 1, 2)]),
    "linear, undirected": ("10-1 1-11", False, [2], REST, [("e", -1, [1], 10, 11, 2)]),
    "linear, directed": (
        "10>1 1>11 12>2 2>13 13>2 2>12 14>3 3>15 15>3",
        True,
        [2],
        REST,
        [("e", -1, [1], 10, 11, 2), ("e", -2, [2], 12, 13, 2), ("e", -3, [2], 13, 12, 2)],
    ),
    "linear operation": ("10>1 1>2 2>11", True, [2], REST, [("e", -1, [1, 2], 10, 11, 3)]),
    "graph 1": ("1>2", True, [1, 2], [1], [v(1, 2)]),
    "graph 2": ("1>2 2>3", True, [1, 2], [1], [v(1, 2, 3)]),
    "graph 3": ("1>2 2>3 1>3", True, [2], [1], [("e", -1, [2], 1, 3, 2)]),
    "linear first, half way": ("1>2 2>3", True, [2], [1], [("e", -1, [2], 1, 3, 2)]),
    "linear first": ("1>2 2>3", True, [2, 1], [1], [v(1, 2, 3)]),
}


@pytest.mark.parametrize("figure", FIGURES)
def test_figures(db, figure):
    graph, directed, methods, forbidden, expected = FIGURES[figure]
    db.load(parse(graph))
    call = "SELECT * FROM pgr_contraction(%s, %s, %s::int[], 1, %s::bigint[])"
    assert db.rows(call, EDGES, directed, methods, forbidden) == expected


@pytest.mark.parametrize(("directed", "metric"), [(False, -1), (True, -2)])
def test_the_five_vertices(db, directed, metric):
    middle, p, r, u, w = range(1, 6)
    roads = [(middle, p, 10), (middle, r, 3), (middle, u, 6), (p, u, 12), (r, w, 5), (u, w, 5)]
    db.load([(0, *road, road[2]) for road in roads])
    vertex, *shortcuts = db.rows(
        "SELECT * FROM pgr_contractionHierarchies(%s, ARRAY[2, 3, 4, 5], %s)", EDGES, directed
    )
    assert vertex == (*v(middle), metric, 1)
    expected = [(p, r, 13), (r, u, 9), *([(r, p, 13), (u, r, 9)] if directed else [])]
    assert sorted(row[2:] for row in shortcuts) == sorted(([middle], *s, -1, -1) for s in expected)


@pytest.mark.parametrize(
    ("options", "directed", "ranked"),
    [
        ("", True, 17),
        (", directed => false", False, 17),
        (", false, forbidden => ARRAY[6]", False, 16),
        (", forbidden_vertices => ARRAY[6, 11, 99]", True, 15),
    ],
)
def test_the_samples_hierarchy(db, options, directed, ranked):
    rows = db.rows(f"SELECT * FROM pgr_contractionHierarchies(%s{options})", EDGES)
    assert sum(row[0] == "v" for row in rows) == ranked
    assert_climbing_is_exact(SAMPLE, directed, rows)


def store_contraction(db):
    """The manual's workflow. Returns how many rows each step touched."""
    db.execute("""
        CREATE TABLE vertices AS SELECT source AS id FROM edges UNION SELECT target FROM edges;
        ALTER TABLE vertices ADD is_contracted bool DEFAULT false, ADD contracted_vertices bigint[];
        ALTER TABLE edges ADD is_new bool DEFAULT false, ADD contracted_vertices bigint[]""")
    steps = [
        f"SELECT * INTO results FROM pgr_contraction('{EDGES}', ARRAY[1, 2], directed => false)",
        "UPDATE vertices SET is_contracted = true FROM results r WHERE vertices.id = ANY (r.contracted_vertices)",
        "UPDATE vertices v SET contracted_vertices = r.contracted_vertices FROM results r WHERE type = 'v' AND v.id = r.id",
        "INSERT INTO edges SELECT 18 - id, source, target, cost, -1, true, contracted_vertices FROM results WHERE type = 'e'",
    ]
    return [db.execute(step).rowcount for step in steps]


def route(db, function, start, end, expand=(), through=()):
    """(node, edge, agg_cost) on the contracted graph, with holders from some tables opened up."""
    wanted = f"ARRAY{[start, end, *through]}::bigint[]"
    parts = ["SELECT id FROM vertices WHERE NOT is_contracted"]
    parts += [
        f"SELECT unnest(contracted_vertices) FROM {t} WHERE contracted_vertices && {wanted}"
        for t in expand
    ]
    graph = f"WITH kept AS ({' UNION '.join(parts)}) {EDGES} WHERE source IN (TABLE kept) AND target IN (TABLE kept)"
    graph += " AND NOT is_new" if through else ""
    call = f"SELECT node, edge, agg_cost FROM {function}(%s, %s::bigint, %s::bigint, false)"
    return db.rows(call, graph, start, end)


@pytest.mark.parametrize("function", ["pgr_dijkstra", "pgr_bdDijkstra"])
def test_the_workflow_and_its_three_cases(both, function):
    assert store_contraction(both) == [7, 10, 3, 4]
    kept = both.value("SELECT array_agg(id ORDER BY id) FROM vertices WHERE NOT is_contracted")
    assert kept == [4, 7, 10, 11, 12, 14, 16]
    inside = (
        "SELECT array_agg(id ORDER BY id) FROM edges WHERE ARRAY[source, target] <@ %s::bigint[]"
    )
    assert both.value(inside, kept) == [5, 8, 9, 11, 19, 20, 21, 22]
    for case, expand in enumerate([(), ("edges",), ("edges", "vertices")], 1):
        assert route(both, function, 10, 12, expand) == [(10, 5, 0), (11, 11, 1), (12, -1, 2)]
        second, third = route(both, function, 15, 12, expand), route(both, function, 15, 1, expand)
        assert second[-1:] == ([(12, -1, 3)] if case >= 2 else [])
        printed = [(15, 3, 0), (10, 19, 1), (7, 7, 3), (3, 6, 4), (1, -1, 5)]
        assert third == (printed if case == 3 else [])


@pytest.mark.parametrize("function", ["pgr_dijkstra", "pgr_bdDijkstra"])
def test_the_proposals_five_cases(both, function):
    both.load(PROPOSAL)
    store_contraction(both)
    cases = [
        (3, 11, (), 2),
        (3, 7, ("vertices",), 4),
        (3, 13, ("edges",), 4),
        (7, 13, ("edges", "vertices"), 4),
        (3, 9, (), 2),
    ]
    for start, end, expand, cost in cases:
        assert route(both, function, start, end, expand)[-1] == (end, -1, cost)
    both.execute("DELETE FROM edges WHERE id = 9")  # the tie with the shortcut
    assert route(both, function, 3, 9) == [(3, 20, 0), (9, -1, 2)]
    assert route(both, function, 3, 9, ("edges",), [4]) == [(3, 3, 0), (4, 16, 1), (9, -1, 2)]


def test_dijkstra_on_the_sample_with_its_hierarchys_shortcuts(both):
    matrix = "SELECT * FROM pgr_dijkstraCostMatrix(%s, ARRAY(SELECT generate_series(1, 17))) ORDER BY 1, 2"
    before = both.rows(matrix, EDGES)
    added = both.execute(
        "INSERT INTO edges SELECT 18 - id, source, target, cost, -1"
        f" FROM pgr_contractionHierarchies('{EDGES}') WHERE type = 'e'"
    )
    assert added.rowcount > 0
    assert both.rows(matrix, EDGES) == before
