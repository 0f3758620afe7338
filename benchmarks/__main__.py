import argparse
import os
from pathlib import Path

from benchmarks import (
    alternatives,
    contraction,
    flaws,
    following,
    geometry,
    hierarchy,
    live_costs,
    loads,
    matching,
    openstreetmap,
    other_costs,
    python,
    questions,
    release,
    routing,
    scale,
    turns,
)
from benchmarks.bench import Bench, NoRoadsError, report
from tools.throwaway import Server, installation

SECTIONS = {
    "contraction": contraction.against_pgrouting,
    "shapes": contraction.shapes,
    "hierarchy": hierarchy.against_pandana,
    "hard": hierarchy.hard_graphs,
    "routing": routing.against_pgrouting,
    "connections": routing.connections,
    "questions": questions.against_pgrouting,
    "python": python.all_of_it,
    "live": live_costs.against_a_plain_hierarchy,
    "following": following.against_explicit_calls,
    "followed": following.against_unchecked_following,
    "with": other_costs.against_pgrouting,
    "geometry": geometry.against_postgis,
    "flaws": flaws.against_strong_components,
    "loads": loads.against_aequilibrae,
    "alternatives": alternatives.against_every_via_vertex,
    "matching": matching.against_osrm,
    "osm": openstreetmap.against_the_peers,
    "turns": turns.against_no_rules,
    "release": release.against_the_baseline,
    "scale": scale.ten_times_larger,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument(
        "sections", nargs="*", help=f"of {', '.join(SECTIONS)}; default: all but scale"
    )
    names = parser.parse_args().sections or [name for name in SECTIONS if name != "scale"]
    for name in set(names) - set(SECTIONS):
        parser.error(f"there is no section {name}")
    roads = os.environ.get("PG_CONTRACTION_ROADS")
    with installation() as private, Server(private, max_wal_size="8GB") as server:
        bench = Bench(server, Path(roads) if roads else None)
        for name in names:
            print(f"\n== {name}", flush=True)
            try:
                SECTIONS[name](bench)
            except NoRoadsError:
                report("skipped", "it needs the real networks")


if __name__ == "__main__":
    main()
