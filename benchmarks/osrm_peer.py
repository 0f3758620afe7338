"""Times OSRM. It is a script of its own, since OSRM's bindings need a newer Python than we do.

Arguments: the name of a task, an extract, and a JSON file with the task's input. It prints the
task's result as JSON, with the seconds for the build, which is skipped if its files are there.
"""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import Any

import osrm

ACCURACY = 10
LINES = {"overview": "full", "geometries": "geojson"}


def seconds_for(work: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def routes_and_matrix(engine: Any, given: Any) -> dict[str, Any]:
    """Takes places. Gives the seconds for a route and the matrix, and each leg's two totals."""
    places = [tuple(place) for place in given]

    def routes() -> None:
        for pair in pairwise(places):
            asked = osrm.RouteParameters(coordinates=pair, overview="full", geometries="polyline6")
            asked.generate_hints = False
            engine.Route(asked)

    def matrix() -> None:
        asked = osrm.TableParameters(coordinates=places)
        asked.generate_hints = False
        engine.Table(asked)

    def leg(pair: object) -> list[float] | None:
        try:
            best = engine.Route(osrm.RouteParameters(coordinates=pair))["routes"][0]
        except RuntimeError:  # there is no route
            return None
        return [best["duration"], best["distance"]]

    times: dict[str, Any] = {
        "route": seconds_for(routes) / (len(places) - 1),
        "matrix": seconds_for(matrix),
    }
    return times | {"legs": list(map(leg, pairwise(places)))}


def alternatives(engine: Any, pairs: Any) -> dict[str, Any]:
    """Gives the coordinates of each route of each pair of places."""
    found = []
    for pair in pairs:
        asked = osrm.RouteParameters(
            coordinates=[*map(tuple, pair)], number_of_alternatives=2, **LINES
        )
        asked.alternatives = True
        try:
            found.append([line_of(route) for route in engine.Route(asked)["routes"]])
        except RuntimeError:  # there is no route
            found.append([])
    return {"routes": found}


def match(engine: Any, traces: Any) -> dict[str, Any]:
    """Takes the times and the places of traces.

    Gives their lines and the seconds, tidied or not.
    """
    found = {}
    for is_tidied in False, True:
        lines, seconds = [], 0.0
        for times, places in traces:
            asked = osrm.MatchParameters(
                coordinates=[*map(tuple, places)],
                timestamps=times,
                radiuses=[ACCURACY] * len(times),
                gaps="ignore",
                tidy=is_tidied,
                generate_hints=False,
                **LINES,
            )
            start = time.perf_counter()
            matchings = engine.Match(asked)["matchings"]
            seconds += time.perf_counter() - start
            lines.append(list(map(line_of, matchings)))
        found["tidied" if is_tidied else "whole"] = {"lines": lines, "seconds": seconds}
    return found


def line_of(route: Any) -> list[list[float]]:
    return [list(point) for point in route["geometry"]["coordinates"]]


def main() -> None:
    task, extract, given = sys.argv[1], Path(sys.argv[2]), json.loads(Path(sys.argv[3]).read_text())
    data = extract.with_name(extract.name.split(".")[0] + ".osrm")
    profile, start = Path(osrm.__file__).parent / "share/profiles/car.lua", time.perf_counter()
    steps: Any = ("extract", "-p", profile, extract), ("contract", data)
    for tool, *arguments in () if Path(f"{data}.hsgr").exists() else steps:
        command = [sys.executable, "-m", "osrm", tool, *arguments]
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
    build, engine = time.perf_counter() - start, osrm.OSRM(str(data))
    tasks = {one.__name__: one for one in (routes_and_matrix, alternatives, match)}
    print(json.dumps({"build": build} | tasks[task](engine, given)))


if __name__ == "__main__":
    main()
