"""Builds the Debian package of a build, for the server that PG_CONFIG names."""

import argparse
import email.utils
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tools import releases
from tools.throwaway import ROOT, major_version, pg_config

NO_MAINTAINER = "The pg_contraction authors <nobody@example.org>"


def build(library: Path, folder: Path) -> Path:
    """`library` is a folder for PYTHONPATH. Returns the package, which is in `folder`."""
    major = major_version()
    if pg_config("pkglibdir") != Path(f"/usr/lib/postgresql/{major}/lib"):
        sys.exit("A Debian package is for a server from Debian's packages. Use make install.")
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        version = _stage(library, source / "staged")
        _write_debian_folder(source / "debian", major, version)
        command = ["dpkg-buildpackage", "--build=binary", "--no-sign", "--no-pre-clean"]
        environment = os.environ | {"DEB_BUILD_OPTIONS": "noautodbgsym", "DH_QUIET": "1"}
        subprocess.run(command, cwd=source, env=environment, check=True, stdout=sys.stderr)
        (package,) = Path(scratch).glob("*.deb")
        folder.mkdir(parents=True, exist_ok=True)
        return Path(shutil.copy(package, folder))


def _stage(library: Path, staged: Path) -> str:
    """Returns the version. postinst gives the engine its own folder and its bytecode."""
    command = [sys.executable, "-B", "-m", "pg_contraction", "install", "--destdir", str(staged)]
    environment = os.environ | {"PYTHONPATH": str(library)}
    subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL)
    for cache in list(staged.rglob("__pycache__")):
        shutil.rmtree(cache)
    (engine,) = staged.glob("usr/lib/postgresql/*/lib/pg_contraction/*")
    engine.rename(engine.with_name("packaged"))
    return engine.name


def _write_debian_folder(folder: Path, major: int, version: str) -> None:
    name, address = os.environ.get("DEBFULLNAME"), os.environ.get("DEBEMAIL")
    has_stable_abi = sys.version_info >= (3, 11)
    values = {
        "MAJOR": str(major),
        "VERSION": version,
        "MAINTAINER": f"{name} <{address}>" if name and address else NO_MAINTAINER,
        "DATE": email.utils.formatdate(localtime=True),
        "PYTHON": "python3 (>= 3.11)" if has_stable_abi else "python3 (>= 3.10), python3 (<< 3.11)",
    }
    shutil.copytree(ROOT / "packaging/debian", folder)
    for file in folder.iterdir():
        file.write_text(re.sub("@([A-Z]+)@", lambda found: values[found[1]], file.read_text()))
    shutil.copy(ROOT / "LICENSE", folder / "copyright")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--last-release", action="store_true", help="in place of this checkout")
    given = parser.parse_args()
    last = list(releases.COMMITS)[-1]
    built = releases.built_release(last) if given.last_release else ROOT / "build/lib"
    print(build(built, given.folder))
