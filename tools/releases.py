"""Earlier releases, built from the project's git history."""

import fcntl
import subprocess
import sys
from pathlib import Path

from tools.throwaway import ROOT, plain_environment

COMMITS = {
    "0.1.0": "2422aa3",
    "0.2.0": "ef84835",
    "0.2.1": "6735bed",
    "0.3.0": "3add36b",
    "0.3.1": "fb992d6",
    "0.4.0": "9b6dc51",
}


def built_release(version: str) -> Path:
    """A folder for PYTHONPATH. It is built once, and kept under build/."""
    folder = ROOT / "build/releases" / version
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / ".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / ".built").exists():
            archive = subprocess.check_output(["git", "-C", ROOT, "archive", COMMITS[version]])
            subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
            build = [sys.executable, "setup.py", "--quiet", "build", "--build-lib", "lib"]
            subprocess.run(build, cwd=folder, env=plain_environment(), check=True)
            (folder / ".built").touch()
    return folder / "lib"
