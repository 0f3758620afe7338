import fcntl
import os
import pty
import struct
import subprocess
import termios
from contextlib import suppress

import pytest
from matplotlib.image import imread

from support.calls import EDGES
from support.command import COMMAND, FILE, cli, complaint
from support.databases import new_database
from support.graphs import SAMPLE, town

SAME_AS_SQL = {
    "contract --undirected": "pgr_contraction(%s, false)",
    "contract --methods 2,1 --cycles 2 --forbidden=-5,3": "pgr_contraction(%s, true, '{2,1}', 2, '{3}')",
    "contract --whole-graph --forbidden-edges 1": "pgr_contractedEdges(%s, forbidden_edges => '{1}')",
    "merge --undirected --forbidden 3": "pgr_mergedEdges(%s, false, '{3}')",
    "hierarchy --forbidden 6 --threads 1": "pgr_contractionHierarchies(%s, ARRAY[6])",
}


@pytest.fixture
def bare(conninfo):
    """A database with the sample and no extension."""
    with new_database(conninfo) as connection:
        connection.load(SAMPLE)
        yield connection


@pytest.mark.parametrize("arguments", SAME_AS_SQL)
def test_files_and_databases_give_the_sql_functions_rows(db, bare, arguments):
    call, words = f"SELECT * FROM {SAME_AS_SQL[arguments]}", arguments.split()
    output = cli(*words, FILE)
    assert cli(*words, input=FILE.read_text()) == output
    db.execute(f"CREATE TABLE copied AS {call} LIMIT 0".replace("%s", f"'{EDGES}'"))
    with db.cursor().copy("COPY copied FROM STDIN (FORMAT csv, HEADER)") as copy:
        copy.write(output)
    assert db.rows("TABLE copied") == db.rows(call, EDGES) != []
    assert cli(*words, "--dsn", bare.dsn, "--edges-sql", f"{EDGES}; -- 100%") == output
    assert cli(*words, "--dsn", bare.dsn, "--edges-sql", EDGES, "--into", '"My %s result"') == ""
    assert bare.rows('TABLE "My %s result"') == db.rows(call, EDGES)


def test_costs_through_a_connection_are_exact(db):
    query = "SELECT 1 id, 1 source, 2 target, 0.1::real AS cost, 1 / 3::float8 reverse_cost, point(1, 1)"
    info = db.info
    libpq = {
        "PGHOST": info.host,
        "PGPORT": str(info.port),
        "PGUSER": info.user,
        "PGDATABASE": info.dbname,
    }
    libpq |= {"PGPASSWORD": info.password, "PGOPTIONS": "-c extra_float_digits=-3"}
    cli(
        "contract",
        "--whole-graph",
        "--cycles=0",
        "--edges-sql",
        query,
        "--into",
        "r",
        env=os.environ | libpq,
    )
    assert db.rows("TABLE r") == db.rows(
        "SELECT * FROM pgr_contractedEdges(%s, cycles => 0)", query
    )


def test_a_table_is_replaced_only_on_request_and_only_on_success(bare):
    into = ["contract", "--dsn", bare.dsn, "--into", "edges", "--edges-sql"]
    assert "--replace" in complaint(*into, EDGES)
    for edges_sql, cause in [
        ("SELECT id, source, target, 1 / (id - 3) AS cost FROM edges", "division by zero"),
        ("SELECT id, source, target, NULL::int AS cost FROM edges", "Null value in column cost"),
        ("SELECT id, source, target, 'x' AS cost FROM edges", "ANY-NUMERICAL"),
        ("TABLE edges; DROP TABLE edges", "several statements"),
        ("TABLE edges) TO STDOUT --", "syntax error"),
    ]:
        assert cause in complaint(*into, edges_sql, "--replace")
    assert bare.rows("TABLE edges") == SAMPLE
    cli(*into, EDGES, "--replace", "--undirected")
    assert bare.value("SELECT count(type) FROM edges") == 7


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["contract", "nothing.csv"], "nothing.csv: No such file"),
        (["contract"], "empty"),
        (["contract", FILE, "--methods", "3"], "Invalid contraction type"),
        (["contract", FILE, "--forbidden", "a"], "not a list"),
        (["hierarchy", FILE, "--threads", "0"], "threads"),
        (["contract", FILE, "--edges-sql", EDGES], "not both"),
        (["contract", FILE, "--dsn", "nonsense", "--into", "t"], "connection info"),
        (["plot", FILE, "-o", "picture.nonsense"], "not supported"),
        (["hierarchy", FILE, "--customizable"], "--save"),
        ([], "COMMAND"),
    ],
)
def test_errors_take_one_line(arguments, cause):
    assert cause in complaint(*arguments)


def test_a_terminal_gets_a_progress_bar(tmp_path):
    lines = [
        "id,source,target,cost,reverse_cost",
        *(",".join(map(str, edge)) for edge in town(260)),
    ]
    (tmp_path / "town.csv").write_text("\n".join(lines))
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    shown = b""
    with subprocess.Popen(
        [*COMMAND, "hierarchy", tmp_path / "town.csv"], stdout=subprocess.DEVNULL, stderr=theirs
    ):
        os.close(theirs)
        with suppress(OSError):
            while piece := os.read(ours, 4096):
                shown += piece
    os.close(ours)
    assert b"%|" in shown


def test_plot_shows_shortcuts_on_the_right_only(tmp_path):
    cli("plot", FILE, "--undirected", "--output", tmp_path / "sample.png")
    picture = imread(tmp_path / "sample.png")[:480]
    is_red = (picture[..., 0] > 0.75) & (picture[..., 1] < 0.4)
    assert is_red[:, :500].sum() == 0 < is_red[:, 500:].sum()


def test_plot_follows_a_wkt_column(tmp_path):
    def red_height(middle):
        rows = f'1,1,2,1,1,"LINESTRING(0 0,1 {middle},2 0)"\n2,3,2,1,1,"SRID=4326;LINESTRING(4 0,2 0)"\n'
        text = "id,source,target,cost,reverse_cost,WKT\n" + rows
        cli("plot", "--methods=2", "--output", tmp_path / "p.png", input=text)
        picture = imread(tmp_path / "p.png")[:480]
        return ((picture[..., 0] > 0.75) & (picture[..., 1] < 0.4)).any(axis=1).sum()

    assert 0 < red_height(0) < 10 < 100 < red_height(2)


def test_merge_keeps_kinds_and_named_columns_apart():
    text = "id,source,target,cost,Kind,Max Speed\n1,1,2,1,a,30\n2,2,3,1,a,50\n3,3,4,1,b,50\n4,4,5,1,b,50\n"
    assert len(cli("merge", input=text).splitlines()) == 1 + 2
    assert len(cli("merge", "--keep-apart", "Max Speed", input=text).splitlines()) == 1 + 3
