"""Statements on the sample graph that many tests share."""

from tools.throwaway import ROOT

EDGES = "SELECT id, source, target, cost, reverse_cost FROM edges"
CREATE = f"SELECT pgr_chCreate('h', '{EDGES}')"
LIVE = f"SELECT pgr_chCreate('h', '{EDGES}', customizable => true)"
COST = "SELECT agg_cost FROM pgr_chDijkstraCost('h', 1, 17)"
DOUBLE = "UPDATE edges SET cost = 2 * cost, reverse_cost = 2 * reverse_cost"
SMALL = f"SELECT count(*) FROM pgr_contraction('{EDGES}', false)"
POINTS = "'SELECT 6 AS edge_id, 0.5 AS fraction, ''r'' AS side'"
_CORNERS = (row.split(",") for row in (ROOT / "examples/sample.csv").read_text().split()[1:])
_TEXTS = {int(row[0]): "LINESTRING({} {},{} {})".format(*row[5:]) for row in _CORNERS}
_ARRAY = ",".join(f'"{text}"' for _, text in sorted(_TEXTS.items()))
# The sample with a column wkt, and a hierarchy of that
LINES = f"SELECT *, ($w${{{_ARRAY}}}$w$::pg_catalog.text[])[id] AS wkt FROM public.edges"
MAPPED = f"SELECT pgr_chCreate('h', '{LINES}', geometry => 'wkt')"
PLACES = "'SELECT ''POINT(0.5 2.1)'' AS geom'"

# A call of each function that only reads, and its number of rows. They need no search_path.
READING_CALLS = {
    "pgr_contraction('TABLE public.edges', false)": 7,
    "pgr_contraction('TABLE public.edges', '{1,2}', '1', '{}', 'false')": 7,
    "pgr_contraction('SELECT *, pg_catalog.pg_sleep(0) FROM public.edges', false)": 7,
    "pgr_contractionDeadEnd('TABLE public.edges', false)": 5,
    "pgr_contractionLinear('TABLE public.edges', false)": 3,
    "pgr_contractGraph('TABLE public.edges', ARRAY[1, 2], directed => false)": 7,
    "pgr_contractedEdges('TABLE public.edges', false)": 8,
    "pgr_contractionHierarchies('TABLE public.edges') WHERE vertex_order OPERATOR(pg_catalog.>) 0": 17,
    "pgr_mergedEdges('SELECT *, 1.0 AS kind FROM public.edges', false)": 15,
    "pgr_hierarchies": 1,
    "pgr_chDijkstra('public.h', 1, 17)": 6,
    "pgr_chDijkstraCost('public.h', 1, 17)": 1,
    "pgr_chDijkstraCost('public.h', 'SELECT 1 AS source, 17 AS target')": 1,
    "pgr_chDijkstraCostMatrix('public.h', ARRAY[1, 3])": 2,
    "pgr_chDijkstraVia('public.h', ARRAY[1, 3, 1])": 4,
    "pgr_chDrivingDistance('public.h', 1, 2)": 3,
    "pgr_chNearest('public.h', 1, ARRAY[3, 7], 2)": 2,
    "pgr_chCostArray('public.h', ARRAY[1, 3])": 1,
    f"pgr_chWithPoints('public.h', {POINTS}, -1, 7)": 3,
    f"pgr_chWithPointsCost('public.h', {POINTS}, -1, ARRAY[1, 7])": 2,
    f"pgr_chWithPointsCostMatrix('public.h', {POINTS}, ARRAY[-1, 7])": 2,
    f"pgr_chWith('public.h', '', {POINTS})": 1,
    f"pgr_chDrivingDistance(public.pgr_chWith('public.h', '', {POINTS}), -1, 1)": 3,
    "pgr_chRoute('public.h', ARRAY[1, 17, 5])": 2,
    "pgr_chReachedEdges('public.h', 1, 1.5)": 3,
    "pgr_chFlaws('public.h')": 2,
    "pgr_chLoads('public.h', ARRAY[1], ARRAY[7, 17])": 5,
    "pgr_chLoads('public.h', 'SELECT 1 AS source, 7 AS target, 2.5 AS trips')": 2,
    "pgr_chAlternatives('public.h', 7, 12, 2)": 2,
    "pgr_linkedEdges('SELECT 1 id, ''SRID=4326;LINESTRING(0 0,1 1)'' AS geom', 1, true)": 1,
    "pgr_hierarchy_options": 1,
    "pgr_hierarchy_definitions": 1,
    "pgr_followed_tables": 0,
}
# The life of another hierarchy. Each gives one row.
WRITING_CALLS = [
    f"pgr_chCreate('public.other', '{LINES}', true, 'id', true, 'SELECT ARRAY[4, 8] path, 1 AS cost', geometry => 'wkt')",
    f"pgr_chSnap('public.other', {PLACES})",
    "pgr_chRoute('public.other', 'POINT(0 2)'::pg_catalog.bytea, 'POINT(2 2)', keep_direction => true)",
    "pgr_chReachedEdges('public.other', 'POINT(0 2)'::pg_catalog.bytea, 0.5)",
    f"pgr_chMatch('public.other', {PLACES}, 0.1)",
    "pgr_chUpdate('public.other', 'SELECT 1 id, 2 AS cost')",
    "pgr_chUpdate('public.other', ARRAY[1], ARRAY[3], ARRAY[3])",
    "pgr_chEquilibrium('public.other', 'TABLE public.edges', 'SELECT 1 id, 2 capacity') LIMIT 1",
    "pgr_chDijkstraMeasure('public.other', 1, 17)",
    "pgr_chDijkstraCost(public.pgr_chWith('public.other', 'SELECT 6 id, 2 AS cost'), 1, 17)",
    f"pgr_chWithPointsMeasure('public.other', {POINTS}, -1, 17)",
    "pgr_chRefresh('public.other', true)",
    f"pgr_chAdopt('public.other', '{LINES}', 'SELECT ARRAY[4, 8] path, 2 AS cost')",
    "pgr_chUpdate('public.other', 'SELECT 1 id, 7 AS cost')",
    "pgr_chCheck('public.other')",
    "pgr_chUnfollow('public.other', 'public.edges')",
    "pgr_chDrop('public.other')",
]


def use_everything(connection):
    calls = {f"pgr_chCreate('h', '{EDGES}')": 1} | READING_CALLS | dict.fromkeys(WRITING_CALLS, 1)
    counts = {call: len(connection.rows(f"SELECT * FROM public.{call}")) for call in calls}
    wrong = {call: count for call, count in counts.items() if count != calls[call]}
    assert not wrong, wrong
