import csv
import gzip
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from support.graphs import EFFORT
from support.skips import NO_ROADS

pytest_plugins = ["support.databases", "support.following", "support.skips"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=100 * EFFORT,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def roads():
    folder = os.environ.get("PG_CONTRACTION_ROADS")
    if not folder:
        pytest.skip(NO_ROADS)
    return Path(folder).resolve()


@pytest.fixture(scope="session", params=["andorra", "campo_grande", "bremen"])
def road_edges(request, roads):
    with (roads / f"{request.param}.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    return [(*map(int, row[:3]), *map(float, row[3:5])) for row in rows]


@pytest.fixture(scope="session")
def andorra_osm(roads, tmp_path_factory):
    unpacked = tmp_path_factory.mktemp("osm") / "andorra.osm"
    unpacked.write_bytes(gzip.decompress((roads / "andorra.osm.gz").read_bytes()))
    return unpacked
