import csv
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from support.graphs import EFFORT

pytest_plugins = ["support.databases"]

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
        pytest.skip("PG_CONTRACTION_ROADS does not name a folder of road networks")
    return Path(folder).resolve()


@pytest.fixture(scope="session", params=["andorra", "campo_grande", "bremen"])
def road_edges(request, roads):
    with (roads / f"{request.param}.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    return [(*map(int, row[:3]), *map(float, row[3:5])) for row in rows]
