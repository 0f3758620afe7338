"""Times OSRM. It is a script of its own, since OSRM's bindings need a newer Python than we do.

Arguments: an extract, and a JSON file of coordinates. It prints the seconds as JSON.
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
    data, profile = extract.with_suffix(".osrm"), package / "share/profiles/car.lua"
    for tool, *arguments in ("extract", "-p", profile, extract), ("contract", data):
        command = [sys.executable, "-m", "osrm", tool, *arguments]
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
    engine = osrm.OSRM(str(data))

    def routes() -> None:
        for pair in pairwise(places):
            asked = osrm.RouteParameters(coordinates=pair, overview="full", geometries="polyline6")
            asked.generate_hints = False
            engine.Route(asked)

    def matrix() -> None:
        asked = osrm.TableParameters(coordinates=places)
        asked.generate_hints = False
        engine.Table(asked)

    print(json.dumps([seconds_for(routes) / (len(places) - 1), seconds_for(matrix)]))


if __name__ == "__main__":
    main()
