"""Coordinates in and lines out, beside the same work without them, PostGIS, pgRouting and OSRM."""

import gzip
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy
import osmnx

from benchmarks.bench import (
    COLUMNS,
    Bench,
    alternating,
    report,
    seconds_for,
    times_as_fast,
    times_as_long,
)
from benchmarks.osrm_runner import ask_osrm, has_osrm
from pg_contraction import contraction_hierarchy

ROUTES, PLACES = 1000, 100_000
STREETS = {
    "new_york": """
        SELECT e.*, ST_MakeLine(ST_Point(a.x, a.y, 4326), ST_Point(b.x, b.y, 4326)) AS geom
        FROM new_york AS e JOIN corners AS a ON a.id = source JOIN corners AS b ON b.id = target""",
    "heidelberg": """
        SELECT id, source, target, cost, reverse_cost, ST_GeomFromText(wkt, 4326) AS geom
        FROM heidelberg""",
}
# In km/h
SPEEDS = {"trunk": 85, "primary": 65, "secondary": 55, "tertiary": 40, "residential": 25}
SPEEDS |= {f"{kind}_link": 30 for kind in SPEEDS} | {"unclassified": 25, "service": 15}
NEAREST = """SELECT count(ST_LineLocatePoint(street.geom, places.geom)) FROM places,
    LATERAL (SELECT * FROM streets ORDER BY geom <-> places.geom LIMIT 1) AS street"""


def against_postgis(bench: Bench) -> None:
    roads = bench.require_roads()
    load_corners(bench, roads)
    for name, query in STREETS.items():
        bench.db.execute("DROP TABLE IF EXISTS streets")
        bench.db.execute(f"CREATE TABLE streets AS {query} ORDER BY 1")
        bench.db.execute("CREATE INDEX ON streets USING gist (geom)")
        bench.db.execute("VACUUM ANALYZE streets")
        report(name, "ours, theirs")
        creating(bench)
        routing(bench)
        snapping(bench)
        linking(bench)
    against_osrm(roads)


def load_corners(bench: Bench, roads: Path) -> None:
    bench.db.execute("DROP TABLE IF EXISTS corners")
    bench.db.execute("CREATE TABLE corners (id bigint, x float8, y float8)")
    bench.server.psql("-c", r"\copy corners FROM new_york_vertices.csv CSV HEADER", cwd=roads)


def creating(bench: Bench) -> None:
    bench.db.execute(f"CREATE VIEW bare AS SELECT {COLUMNS} FROM streets")
    times = [
        (bench.store("streets", options=", geometry => 'geom'"), bench.store("bare", "plain"))
        for _ in range(9)
    ]
    bench.db.execute("DROP VIEW bare")
    ours, base = (statistics.median(side) for side in zip(*times, strict=True))
    report("  pgr_chCreate; without geometry", times_as_long(ours, base))
    sizes = map(bench.stored_megabytes, ("h", "plain"))
    report("  stored; without geometry", "{:.1f} MB, {:.1f} MB".format(*sizes))


def routing(bench: Bench) -> None:
    """Each place is a few metres from the vertex that pgr_chDijkstra gets."""
    bench.make_pairs("streets", ROUTES)
    bench.db.execute("""DROP TABLE IF EXISTS trips; CREATE TABLE trips AS
        WITH ends AS (
            SELECT DISTINCT ON (vertex) vertex, ST_Translate(at, 0.00003, 0.00002) AS at
            FROM streets, LATERAL (
                VALUES (source, ST_StartPoint(geom)), (target, ST_EndPoint(geom))) AS e (vertex, at)
        )
        SELECT source, target, a.at AS start, b.at AS stop
        FROM pairs JOIN ends AS a ON a.vertex = source JOIN ends AS b ON b.vertex = target;
        ANALYZE trips""")
    ours, base = alternating(
        lambda: bench.value("SELECT count(line) FROM trips, pgr_chRoute('h', start, stop)"),
        bench.counting("trips, pgr_chDijkstra('h', source, target)"),
        rounds=9,
    )
    report("  pgr_chRoute; pgr_chDijkstra", times_as_long(ours / ROUTES, base / ROUTES))


def snapping(bench: Bench) -> None:
    """The places lie up to 50 metres from a street, in no order."""
    bench.db.execute(f"""DROP TABLE IF EXISTS places; SELECT setseed(0.5); CREATE TABLE places AS
        SELECT ST_Translate(ST_LineInterpolatePoint(geom, random()),
                            (random() - 0.5) / 1400, (random() - 0.5) / 1400) AS geom
        FROM streets, generate_series(1, 1 + {PLACES} / (SELECT count(*) FROM streets))
        ORDER BY random() LIMIT {PLACES}; ANALYZE places""")
    ours = seconds_for(bench.counting("pgr_chSnap('h', 'TABLE places')"), 5)
    report(
        f"  snapping {PLACES:,}; PostGIS",
        times_as_fast(ours, seconds_for(lambda: bench.value(NEAREST))),
    )


def linking(bench: Bench) -> None:
    lines = "SELECT id, geom FROM streets"
    ours, extracting = alternating(
        lambda: bench.value(f"SELECT count(line) FROM pgr_linkedEdges('{lines}')"),
        bench.counting(f"pgr_extractVertices('{lines}')"),
        rounds=3,
    )
    report("  pgr_linkedEdges; pgr_extractVertices", times_as_fast(ours, extracting))
    near = seconds_for(bench.counting(f"pgr_linkedEdges('{lines}', 0.1, true)"), 3)
    report("  with a tolerance and split; without", times_as_long(near, ours))


def against_osrm(roads: Path) -> None:
    if not has_osrm("andorra"):
        return
    with tempfile.TemporaryDirectory() as folder:
        extract = Path(folder, "andorra.osm")
        extract.write_bytes(gzip.decompress((roads / "andorra.osm.gz").read_bytes()))
        graph = car_roads(extract)
        hierarchy = contraction_hierarchy(graph, weight="travel_time", geometry=True, threads=1)
        rng = numpy.random.default_rng(1)
        junctions = [(data["x"], data["y"]) for _, data in graph.nodes(data=True)]
        places = rng.choice(junctions, ROUTES) + rng.uniform(-0.0002, 0.0002, (ROUTES, 2))
        theirs = ask_osrm(extract, places)
    x, y = places.T
    pairs = [(x[leg : leg + 2], y[leg : leg + 2]) for leg in range(ROUTES - 1)]
    report("andorra, in Python on one thread", "ours, OSRM")
    routes: dict[str, Callable[[], object]] = {
        "a route's line, as EWKB": lambda: [hierarchy.route(*pair, frame=False) for pair in pairs],
        "as a GeoDataFrame": lambda: [hierarchy.route(*pair) for pair in pairs],
        "as one of 999 rows of that": lambda: hierarchy.route(x, y),
    }
    for label, work in routes.items():
        report(f"  {label}", times_as_fast(seconds_for(work, 5) / len(pairs), theirs["route"]))
    ids = -numpy.arange(1, ROUTES + 1)
    ours = seconds_for(lambda: hierarchy.cost_matrix(ids, points={"x": x, "y": y}), 5)
    report(f"  a matrix of {ROUTES:,} places", times_as_fast(ours, theirs["matrix"]))


def car_roads(extract: Path) -> Any:
    graph = osmnx.graph_from_xml(extract, simplify=False)
    others = [edge for *edge, kind in graph.edges(keys=True, data="highway") if kind not in SPEEDS]
    graph.remove_edges_from(others)
    graph = osmnx.simplify_graph(osmnx.truncate.largest_component(graph))
    return osmnx.add_edge_travel_times(osmnx.add_edge_speeds(graph, hwy_speeds=SPEEDS, fallback=30))
