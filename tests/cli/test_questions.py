"""The commands that route on a saved hierarchy give the rows of the SQL functions."""

import gzip
import re
import subprocess

import networkx
import pytest

from pg_contraction import contraction_hierarchy
from support.calls import EDGES
from support.command import COMMAND, FILE, cli, complaint, warned

RULES = 'path,cost\n"{7,8}",Infinity\n"{4,10,12}",2.5\n'
POINTS = "SELECT 1 pid, 6 edge_id, 0.25 fraction, 'r' side UNION ALL SELECT 2, 7, 0.5, NULL"
SAME_AS_SQL = [
    (["route", "1", "12", "5", "1"], "Dijkstra('h', 'SELECT unnest(ARRAY[1, 5]) source, unnest(ARRAY[12, 1]) target')"),
    (["route", "--costs", "--pairs-sql", "SELECT source, target FROM edges ORDER BY 1, 2"], "DijkstraCost('h', 'TABLE edges')"),
    (["route", "-1", "11", "--details", "--driving-side=r", "--points-sql", POINTS], "WithPoints('h', %s, -1, 11, 'r', true)"),
    (["matrix", "1", "2", "12", "99"], "DijkstraCostMatrix('h', ARRAY[1, 2, 12, 99])"),
    (["matrix", "-2", "--to", "1,12", "--measure", "--points-sql", POINTS], "WithPointsMeasure('h', %s, -2, ARRAY[1, 12])"),
    (["route", "--points-sql", POINTS, "-1", "--costs", "11"], "WithPointsCost('h', %s, -1, 11)"),
    (["via", "1", "11", "3"], "DijkstraVia('h', ARRAY[1, 11, 3])"),
    (["reach", "1", "12", "--distance=2", "--equicost", "--reverse"], "DrivingDistance('h', ARRAY[1, 12], 2, true, true)"),
    (["nearest", "--vertices-sql", "SELECT source id FROM edges", "--to=1,12", "-k2"], "Nearest('h', ARRAY(SELECT source FROM edges), ARRAY[1, 12], 2)"),
]  # fmt: skip


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    (folder / "edges.csv.gz").write_bytes(gzip.compress(FILE.read_bytes()))
    (folder / "rules.csv").write_text(RULES)
    options = ["--measure=id", "--restrictions", folder / "rules.csv", "--u-turn-cost=1"]
    assert cli("hierarchy", folder / "edges.csv.gz", "--save", folder / "h.ch", *options) == ""
    return folder / "h.ch"


@pytest.mark.parametrize(("words", "call"), SAME_AS_SQL)
def test_tables_hold_the_sql_functions_rows(db, saved, words, call):
    rules = "SELECT '{7,8}'::int[] path, 'Infinity'::real AS cost UNION ALL SELECT '{4,10,12}', 2.5"
    db.rows("SELECT pgr_chCreate('h', %s, true, 'id', false, %s, 1)", EDGES, rules)
    cli(words[0], saved, *words[1:], "--dsn", db.dsn, "--into", "result")
    assert (
        db.rows("TABLE result")
        == db.rows(f"SELECT * FROM pgr_ch{call}", *[POINTS] * call.count("%s"))
        != []
    )


def test_files_and_pipes(saved, tmp_path):
    (tmp_path / "points.csv").write_text("Edge ID;Fraction;Side\n6;0,25;\n")
    output, said = warned(
        "route",
        saved,
        "--costs",
        "--pairs",
        "-",
        "--points",
        tmp_path / "points.csv",
        input="source,target\n-1,3\n1,2\n",
    )
    assert output == "start_vid,end_vid,agg_cost\n-1,3,0.75\n"
    assert "the end, at vertex 2, lies on an island" in said


def test_a_file_that_python_saved_keeps_its_names(tmp_path):
    contraction_hierarchy(networkx.path_graph(["a, b", "c", 7])).save(tmp_path / "h")
    assert cli("matrix", tmp_path / "h", "a, b", "7").splitlines()[1:] == [
        '"a, b",7,2',
        '7,"a, b",2',
    ]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["route", "1"], "SOURCE TARGET"),
        (["matrix"], "Give the vertices"),
        (["nearest", "1"], "--to"),
        (["via", "1", "x"], "'x'"),
        (["reach", "1", "--distance=-1"], "negative"),
    ],
)
def test_errors_take_one_line(saved, words, cause):
    assert cause in complaint(words[0], saved, *words[1:])
    assert "damaged" in complaint(words[0], FILE, *words[1:])


def test_a_misspelt_option_is_not_taken_for_an_id(saved):
    assert "unrecognized arguments: --cots" in complaint("route", saved, "1", "2", "--cots")


def test_only_an_edges_missing_cost_gets_the_advice_to_close_it(tmp_path):
    (tmp_path / "rules.csv").write_text('path,cost\n"{7,8}",\n')
    (tmp_path / "edges.csv").write_text("id,source,target,cost\n1,1,2,\n")
    options = "--save", tmp_path / "h", "--restrictions", tmp_path / "rules.csv"
    assert complaint("hierarchy", FILE, *options).strip().endswith("It is on line 2.")
    assert "Write -1" in complaint("hierarchy", tmp_path / "edges.csv")


def test_streets_in_two_rows_with_their_rules(tmp_path):
    edges, rules, saved = (tmp_path / name for name in ("edges.csv", "rules.csv", "saved"))
    streets = enumerate([(1, 2, 1), (2, 3, 1), (2, 4, 1), (4, 5, 50), (5, 3, 50), (3, 6, 7)], 1)
    rows = "".join(
        f"{n},{a},{b},{cost},2,\n{n + 10},{b},{a},{cost},3,\n" for n, (a, b, cost) in streets
    )
    edges.write_text(f"id,source,target,cost,climb,reverse_climb\n{rows}7,6,7,1,4,NULL\n")
    rules.write_text('path,cost,via_vid\n"{1,2}",Infinity,2.0\n"{2,6}",0,\n')
    build = ["hierarchy", edges, "--save", saved, "--restrictions", rules, "--measure", "climb"]
    cli(*build, "--opposites", "--dead-end-cost", "5")
    assert cli("route", saved, "1", "3", "--measure").split()[1] == "1,3,102,8"
    cli(*build, "--no-opposites", "--dead-end-cost", "5")
    assert cli("route", saved, "1", "3", "--costs").split()[1] == "1,3,4"
    remarks = subprocess.run([*COMMAND, *build], capture_output=True, text=True, check=True).stderr
    assert re.fullmatch(
        "pg-contraction: No route can turn round.*\npg-contraction: warning: 12 edges have an opposite.*\n",
        remarks,
    )


def test_the_measure_of_the_way_back(db, tmp_path):
    query = "SELECT *, 10 AS climb, nullif(id, 7) AS reverse_climb FROM edges"
    cli(
        "hierarchy",
        "--dsn",
        db.dsn,
        "--edges-sql",
        query,
        "--measure",
        "climb",
        "--save",
        tmp_path / "h",
    )
    assert cli("route", tmp_path / "h", "7", "1", "--measure").split()[1] == "7,1,2,16"


@pytest.mark.parametrize("options", ["--u-turn-cost=1", "--opposites", "--measure=id"])
def test_an_option_without_effect_is_pointed_out(options):
    done = subprocess.run(
        [*COMMAND, "hierarchy", FILE, options], capture_output=True, text=True, check=True
    )
    assert re.match("pg-contraction: warning: .* no effect", done.stderr)


@pytest.mark.parametrize(
    ("words", "call"),
    [
        (["route", "-1", "11"], "Dijkstra(h, -1, 11)"),
        (["matrix", "-1", "11"], "DijkstraCostMatrix(h, ARRAY[-1, 11])"),
        (["via", "1", "-2", "11"], "DijkstraVia(h, ARRAY[1, -2, 11])"),
        (["reach", "-1", "--distance=5"], "DrivingDistance(h, -1, 5)"),
        (["nearest", "7", "--to=-1,-2", "-k2"], "Nearest(h, 7, ARRAY[-1, -2], 2)"),
    ],
)
def test_every_question_takes_costs_and_points(db, tmp_path, words, call):
    (tmp_path / "costs").write_text("id;cost;reverse_cost\n7;2,5;3\n")
    cli("hierarchy", FILE, "--customizable", "--save", tmp_path / "h")
    extras = "--costs-from", tmp_path / "costs", "--points-sql", POINTS, "--driving-side=r"
    cli(words[0], tmp_path / "h", *words[1:], *extras, "--dsn", db.dsn, "--into", "found")
    db.execute(f"SELECT pgr_chCreate('h', '{EDGES}', customizable => true)")
    value = "pgr_chWith('h', 'SELECT 7 id, 2.5 AS cost, 3 reverse_cost', %s, 'r')"
    assert (
        db.rows("TABLE found")
        == db.rows(f"SELECT r.* FROM {value} AS h, pgr_ch{call} AS r", POINTS)
        != []
    )
