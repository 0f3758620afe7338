"""Matching simulated drives, beside OSRM."""

import logging
import shutil
import time
from pathlib import Path
from typing import Any

import numpy
import osmium
import pandas
import shapely

from benchmarks.bench import Bench, report
from benchmarks.drives import Drive, lengths_off, matched_lines, random_drive
from benchmarks.openstreetmap import importing, measured
from benchmarks.osrm_runner import ask_osrm, has_osrm
from pg_contraction import Hierarchy, contraction_hierarchy, load, read_osm

DRIVES, NOISE, OTHER_NOISES = 100, 10, (5, 20, 30)


def against_osrm(bench: Bench) -> None:
    files = bench.require_roads()
    logging.getLogger("pg_contraction").setLevel(logging.ERROR)
    folder = bench.server.folder
    streets = pandas.read_csv(files / "heidelberg.csv")
    rules = pandas.read_csv(files / "heidelberg_restrictions.csv")
    options: Any = {"geometry": "wkt", "crs": 4326, "restrictions": rules, "dead_end_cost": 20}
    write_as_osm(streets, folder / "heidelberg.osm.pbf")
    compare(contraction_hierarchy(streets, **options), streets["id"], folder / "heidelberg.osm.pbf")
    roads = read_osm(porto := Path(shutil.copy(files / "porto.osm.pbf", folder)))
    drives = compare(roads.hierarchy(), roads.edges["id"][roads.edges["access"] == "yes"], porto)
    from_sql(bench, porto, drives)


def compare(built: Hierarchy, edges: Any, extract: Path) -> list[Drive]:
    """Returns the drives with a fix every second."""
    built.save(extract.with_suffix(".ch"))
    hierarchy, rng = load(extract.with_suffix(".ch"), threads=1), numpy.random.default_rng(2026)
    lines = shapely.from_wkb(hierarchy.lines(rng.choice(edges, 5000), frame=False))
    places = shapely.get_coordinates(shapely.line_interpolate_point(lines, 0.5, normalized=True))
    report(extract.name, "missed or added, its median, fixes a second")
    kept: list[Drive] = []
    has_peer = has_osrm(extract.name)
    for noise in NOISE, *OTHER_NOISES:
        for interval in 1, 10, 30:
            drives = [random_drive(hierarchy, places, rng, noise, interval) for _ in range(DRIVES)]
            kept = kept or drives
            start = time.perf_counter()
            found = [hierarchy.match(*drive.fixes.T, frame=False) for drive in drives]
            seconds = time.perf_counter() - start
            summary = summed_up(drives, map(matched_lines, found), seconds)
            report(f"  {noise} m of noise, every {interval} s", summary)
            if has_peer and noise == NOISE:
                theirs = ask_osrm(extract, [drive[:2] for drive in drives], "match")
                for form in "whole", "tidied":
                    own = (map(shapely.LineString, lines) for lines in theirs[form]["lines"])
                    summary = summed_up(drives, own, theirs[form]["seconds"])
                    ratio = theirs[form]["seconds"] / seconds
                    report(f"    OSRM, {form}", f"{summary}: {ratio:.1f} times as long")
    return kept


def summed_up(drives: list[Drive], matches: Any, seconds: float) -> str:
    off, driven = numpy.array(list(map(lengths_off, drives, matches))).T
    rate = sum(len(drive.times) for drive in drives) / seconds
    return f"{off.sum() / driven.sum():.2%}, {numpy.median(off / driven):.2%}, {rate:,.0f}"


def from_sql(bench: Bench, porto: Path, drives: list[Drive]) -> None:
    measured(*importing(porto, bench.server.conninfo, "matched"))
    bench.db.execute("CREATE TABLE fixes (trace_id int, time int, geom geometry)")
    with bench.db.cursor().copy("COPY fixes FROM STDIN") as copy:
        for number, drive in enumerate(drives * 5):
            for second, (x, y) in zip(drive.times.tolist(), drive.fixes.tolist(), strict=True):
                copy.write_row((number, second, f"SRID=4326;POINT({x} {y})"))
    run = bench.run("SELECT count(line) FROM pgr_chMatch('matched', 'TABLE fixes')")
    report(f"  pgr_chMatch, {run.value:,} fixes", run)


def write_as_osm(streets: Any, file: Path) -> None:
    """Writes edges as OpenStreetMap's ways, with their speeds as the limits."""
    nodes: dict[Any, int] = {}
    ways: list[Any] = []
    for street in streets.itertuples():
        points = list(shapely.from_wkt(street.wkt).coords)
        keys = [street.source, *((street.id, n) for n in range(len(points) - 2)), street.target]
        ids = [
            nodes.setdefault((key, point), len(nodes) + 1)
            for key, point in zip(keys, points, strict=True)
        ]
        speed = 3.6 * street.length_m / max(street.cost, street.reverse_cost, 0.01)
        oneway = "-1" if street.cost < 0 else "yes" if street.reverse_cost < 0 else "no"
        tags = {"highway": street.highway, "oneway": oneway, "maxspeed": f"{max(speed, 5):.0f}"}
        ways.append(
            osmium.osm.mutable.Way(id=len(ways) + 1, nodes=ids, tags=tags | {"motorcar": "yes"})
        )
    with osmium.SimpleWriter(file) as writer:
        for (_, point), number in nodes.items():
            writer.add(osmium.osm.mutable.Node(id=number, location=point))
        for way in ways:
            writer.add(way)
