"""Runs `osrm_peer.py` in the Python that has OSRM's bindings."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy

from benchmarks.bench import report

PYTHON = os.environ.get("PG_CONTRACTION_OSRM_PYTHON", sys.executable)


def has_osrm(network: str) -> bool:
    """Returns whether it can run, and reports if it cannot."""
    found = subprocess.run([PYTHON, "-c", "import osrm"], capture_output=True).returncode == 0
    if not found:
        report(f"{network}: OSRM", "skipped, since osrm-bindings needs Python 3.12")
    return found


def ask_osrm(extract: Path, given: Any, task: str = "routes_and_matrix") -> Any:
    """Returns what the script prints. It writes its files beside the extract."""
    listed = extract.with_name("input.json")
    listed.write_text(json.dumps(given, default=numpy.ndarray.tolist))
    command = PYTHON, Path(__file__).with_name("osrm_peer.py"), task, extract, listed
    return json.loads(subprocess.check_output(list(map(str, command))))
