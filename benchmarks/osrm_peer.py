"""Times OSRM. It is a script of its own, since OSRM's bindings need a newer Python than we do.

Arguments: an extract, and a JSON file of coordinates. It prints as JSON the seconds for the
build, a route and the matrix, and the duration and length of each leg from a place to the next.
"""

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import osrm


def seconds_for(work: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main() -> None:
    extract, package = Path(sys.argv[1]), Path(osrm.__file__).parent
    places = [tuple(place) for place in json.loads(Path(sys.argv[2]).read_text())]
    data = extract.with_name(extract.name.split(".")[0] + ".osrm")
    profile, start = package / "share/profiles/car.lua", time.perf_counter()
    for tool, *arguments in ("extract", "-p", profile, extract), ("contract", data):
        command = [sys.executable, "-m", "osrm", tool, *arguments]
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
    build, engine = time.perf_counter() - start, osrm.OSRM(str(data))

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

    times = {"route": seconds_for(routes) / (len(places) - 1), "matrix": seconds_for(matrix)}
    print(json.dumps({"build": build, **times, "legs": list(map(leg, pairwise(places)))}))


if __name__ == "__main__":
    main()
