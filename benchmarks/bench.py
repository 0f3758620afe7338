"""A server with both extensions and the networks, and the ways of measuring on it."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy
import psycopg

from benchmarks.networks import road_like
from tools.throwaway import Server

Connection = psycopg.Connection[tuple[Any, ...]]
COLUMNS = "id, source, target, cost, reverse_cost"
# The sources of the table `pairs`, which are seeded random vertices
STOPS = "ARRAY(SELECT source FROM pairs WHERE n <= 1000)"


class Run(NamedTuple):
    seconds: float
    megabytes: float
    value: Any

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s, {self.megabytes:.0f} MB"


def seconds_for(work: Callable[[], object], repeats: int = 1) -> float:
    """The median."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def alternating(*works: Callable[[], object], rounds: int = 5) -> list[float]:
    """The median of each. They take turns, so that a busy spell of the machine slows them all."""
    times = [[seconds_for(work) for work in works] for _ in range(rounds)]
    return [statistics.median(side) for side in zip(*times, strict=True)]


def times_as_fast(ours: float, theirs: float) -> str:
    return f"{ours * 1e3:,.2f} ms, {theirs * 1e3:,.1f} ms: {theirs / ours:,.1f} times as fast"


def times_as_long(ours: float, base: float) -> str:
    return f"{ours * 1e3:,.2f} ms, {base * 1e3:,.2f} ms: {ours / base:.2f} times as long"


def megabytes_of(pid: int, file: str, field: str) -> float:
    lines = Path(f"/proc/{pid}/{file}").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(f"{field}:")) / 1024


def report(label: str, text: object) -> None:
    print(f"{label:42} {text}", flush=True)


class NoRoadsError(Exception):
    """Ends a section that generated networks will not do for."""


class Bench:
    """The networks are the tables in `labels`, and pgRouting is in the schema pgr."""

    def __init__(self, server: Server, roads: Path | None) -> None:
        self.server = server
        self.roads = roads
        self.db = self.connect()
        self.db.execute("CREATE EXTENSION pg_contraction CASCADE; CREATE EXTENSION postgis")
        self.db.execute("CREATE SCHEMA pgr; CREATE EXTENSION pgrouting SCHEMA pgr")
        self.labels = {
            "city": "new_york",
            "large": "bremen_tiled(5)",
            "town": "bremen",
            "grid_city": "campo_grande",
        }
        if roads:
            server.psql("-f", "load.sql", "-f", "load_more.sql", cwd=roads)
            self.make_table("city", "TABLE new_york")
            self.make_table("town", "TABLE bremen")
            self.make_table(
                "grid_city", "SELECT id, source, target, cost_s, reverse_cost_s FROM campo_grande"
            )
        else:
            self.labels = {name: f"generated {name}" for name in self.labels}
            self.generate("city", 380, 1)
            self.generate("town", 120, 2)
            self.generate("grid_city", 100, 0)
        self.make_tiles("large", 5)
        report("pgRouting", self.value("SELECT pgr.pgr_version()"))

    def require_roads(self) -> Path:
        if self.roads is None:
            raise NoRoadsError
        return self.roads

    def connect(self, database: str = "postgres") -> Connection:
        options = "-c pg_contraction.progress=off -c search_path=public,pgr"
        return psycopg.connect(
            self.server.conninfo, dbname=database, autocommit=True, options=options
        )

    def value(self, query: str) -> Any:
        return self.db.execute(query).fetchall()[0][0]

    def counting(self, rows: str) -> Callable[[], int]:
        """A whole call on the warm connection."""
        return lambda: self.value(f"SELECT count(*) FROM {rows}")

    def store(self, table: str, name: str = "h", options: str = "") -> float:
        """Returns the seconds that pgr_chCreate took."""
        self.db.execute(f"SELECT pgr_chDrop('{name}', true)")
        seconds = seconds_for(self.counting(f"pgr_chCreate('{name}', 'TABLE {table}'{options})"))
        self.db.execute("CHECKPOINT")
        return seconds

    def stored_megabytes(self, name: str) -> float:
        return float(self.value(f"SELECT pg_total_relation_size('{name}')") / 2**20)

    def make_table(self, name: str, query: str) -> None:
        self.db.execute(f"DROP TABLE IF EXISTS {name}; CREATE TABLE {name} ({COLUMNS}) AS {query}")
        self.db.execute(f"VACUUM ANALYZE {name}")
        self.db.execute("CHECKPOINT")

    def make_tiles(self, name: str, side: int) -> None:
        if self.roads:
            self.make_table(name, f"SELECT * FROM bremen_tiled({side})")
        else:
            self.generate(name, 120 * side, 2)

    def generate(self, name: str, side: int, most_bends: int) -> None:
        self.make_table("raw", "SELECT 0::int8, 0::int8, 0::int8, 0::float8, 0::float8 LIMIT 0")
        with self.db.cursor().copy("COPY raw FROM STDIN") as copy:
            for edge in road_like(side, most_bends):
                copy.write_row(edge)
        self.make_table(name, "TABLE raw")

    def columns(self, table: str) -> dict[str, Any]:
        return {
            name: numpy.array(self.value(f"SELECT array_agg({name}) FROM {table}"))
            for name in COLUMNS.split(", ")
        }

    def make_pairs(self, table: str, count: int) -> None:
        """Fills the table `pairs` with seeded random vertices."""
        self.db.execute(f"""
            DROP TABLE IF EXISTS pairs; SELECT setseed(0.5);
            CREATE TABLE pairs AS
            WITH v AS (SELECT id, row_number() OVER (ORDER BY random()) AS n FROM (
                SELECT source AS id FROM {table} UNION SELECT target FROM {table} ORDER BY 1) ids)
            SELECT a.n, a.id AS source, b.id AS target FROM v a JOIN v b ON b.n = a.n + {count}
            WHERE a.n <= {count}; CREATE INDEX ON pairs (n); ANALYZE pairs""")

    def run(self, query: str, repeats: int = 3) -> Run:
        """The median run, each in a new connection; the memory is that backend's peak."""
        runs = []
        for _ in range(repeats):
            with self.connect() as connection:
                start = time.perf_counter()
                value = connection.execute(query).fetchall()[0][0]
                seconds = time.perf_counter() - start
                peak = megabytes_of(connection.info.backend_pid, "status", "VmHWM")
                runs.append(Run(seconds, peak, value))
        return sorted(runs, key=lambda run: run.seconds)[repeats // 2]
