"""The import from OpenStreetMap, beside osm2pgrouting and OSRM."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy
import osmium

from benchmarks.bench import Bench, Run, report
from benchmarks.osm_checker import Checker, random_routes
from benchmarks.osrm_runner import ask_osrm, has_osrm
from pg_contraction import read_osm

EXTRACTS = ("andorra.osm.gz", "oslo.osm.gz", "helsinki.osm.pbf", "porto.osm.pbf")
ROUTES = 1000
# A child's peak memory begins at its parent's, so a small process starts it.
LAUNCHER = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"""


def against_the_peers(bench: Bench) -> None:
    roads = bench.require_roads()
    with tempfile.TemporaryDirectory() as folder:
        porto = Path(shutil.copy(roads / "porto.osm.pbf", folder))
        tables(bench, porto)
        against_osrm(bench, porto)
    for name in EXTRACTS:
        checker = Checker(roads / name)
        for profile in "car", "bike", "foot":
            routes = random_routes(checker, read_osm(roads / name, profile), ROUTES)
            illegal = sum(any(checker.offences(route, profile)) for route in routes)
            report(f"{name}, {profile}: illegal routes", f"{illegal} of {len(routes):,}")


def tables(bench: Bench, porto: Path) -> None:
    """Times the tables alone, in a database that has PostGIS and not our extension."""
    bench.db.execute("CREATE DATABASE plain")
    with bench.connect("plain") as db:
        db.execute("CREATE EXTENSION postgis")
        dsn, info = f"{bench.server.conninfo} dbname=plain", db.info
        ours = sorted(measured(*importing(porto, dsn, f"one_{n}")) for n in range(3))[1]
        xml, tenfold = porto.with_name("porto.osm"), porto.with_name("tenfold.osm.pbf")
        write_copies(porto, xml, 1)
        theirs = measured(
            *("osm2pgrouting", "--file", xml, "--dbname", "plain", "--host", info.host),
            *("--port", info.port, "--username", info.user, "--password", info.password or "none"),
            *("--conf", "/usr/share/osm2pgrouting/mapconfig_for_cars.xml"),
        )
        ratio = theirs.seconds / ours.seconds
        report("porto: the tables; osm2pgrouting", f"{ours}; {theirs}: {ratio:.1f} times as fast")
        write_copies(porto, tenfold, 10)
        large = measured(*importing(tenfold, dsn, "ten"))
        ((edges, size),) = db.execute(
            "SELECT count(*), pg_total_relation_size('ten_edges') FROM ten_edges"
        )
    seconds, memory = large.seconds / ours.seconds, large.megabytes / ours.megabytes
    report("  ten copies", f"{large}: {seconds:.1f} times the time, {memory:.1f} times the memory")
    growth = (large.megabytes - ours.megabytes) * 2**20 / (0.9 * edges)
    report(f"  bytes for each of {edges:,} edges", f"{growth:.0f} here, {size / edges:.0f} on disk")
    whole = measured(*importing(tenfold, bench.server.conninfo, "ten"))
    backend = bench.run("SELECT pgr_chRefresh('ten')", 1).megabytes * 2**20 / edges
    stored = bench.stored_megabytes("ten") * 2**20 / edges
    report("  the same with their hierarchy", whole)
    report("  its bytes for each edge", f"{backend:.0f} in the backend, {stored:.0f} on disk")


def against_osrm(bench: Bench, porto: Path) -> None:
    roads = read_osm(porto)
    hierarchy, rng = roads.hierarchy(), numpy.random.default_rng(1)
    # The middles of public streets, on which both programs agree where a place is
    is_public = (roads.edges["access"] == "yes") & (roads.edges["highway"] != "service")
    lines = rng.choice(roads.edges["geom"][is_public], ROUTES + 1)
    places = numpy.array([numpy.frombuffer(line, "<f8", 4, 13) for line in lines])
    places = (places[:, :2] + places[:, 2:]) / 2
    start = time.perf_counter()
    measured(*importing(porto, bench.server.conninfo, "porto"))
    first, second = (f"'POINT({x} {y})'::bytea" for x, y in places[:2])
    bench.run(f"SELECT count(*) FROM pgr_chRoute('porto', {first}, {second})", 1)
    ours = time.perf_counter() - start
    report("porto: from the file to a first route", f"{ours:.1f} s")
    if not has_osrm("porto"):
        return
    theirs = ask_osrm(porto, places)
    report(
        "  OSRM's extract and contract",
        f"{theirs['build']:.1f} s: {theirs['build'] / ours:.1f} times as long",
    )
    legs = [leg for leg in hierarchy.route(*places.T, frame=False) if theirs["legs"][leg.leg - 1]]
    seconds, metres = (
        numpy.array([(leg.agg_cost, leg.agg_measure) for leg in legs])
        / numpy.array([theirs["legs"][leg.leg - 1] for leg in legs])
    ).T
    report(f"  median time of {len(legs)} routes", f"{numpy.median(seconds):.2f} of OSRM's")
    report("  lengths within 10% of OSRM's", f"{numpy.mean(abs(metres - 1) <= 0.1):.1%}")


def importing(file: Path, dsn: str, name: str) -> list[object]:
    return [sys.executable, "-m", "pg_contraction", "import", file, "--dsn", dsn, "--into", name]


def measured(*command: object) -> Run:
    start = time.perf_counter()
    megabytes = subprocess.check_output([sys.executable, "-Sc", LAUNCHER, *map(str, command)])
    return Run(time.perf_counter() - start, float(megabytes), None)


def write_copies(source: Path, target: Path, count: int) -> None:
    """Writes copies of an extract side by side, each with ids of its own."""
    one: Any
    with osmium.SimpleWriter(target) as writer:
        for kind in osmium.osm.NODE, osmium.osm.WAY, osmium.osm.RELATION:
            for copy in range(count):
                shift = copy * 20_000_000_000
                for one in osmium.FileProcessor(source, kind):
                    if one.is_node():
                        parts: dict[str, Any] = {"location": (one.lon + copy, one.lat)}
                    elif one.is_way():
                        parts = {"nodes": [node.ref + shift for node in one.nodes]}
                    else:
                        parts = {"members": [(m.type, m.ref + shift, m.role) for m in one.members]}
                    writer.add(one.replace(id=one.id + shift, **parts))
