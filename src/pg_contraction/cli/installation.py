"""Puts the extension's files into a PostgreSQL installation, and takes them out."""

import compileall
import importlib.util
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pg_contraction import __version__
from pg_contraction.errors import Error

PACKAGE = Path(__file__).parent.parent
# All that the server needs of this package, beside the engine
SHARED_MODULES = ("__init__.py", "errors.py", "rows.py")
OLDEST_SERVER = 14
# Run by the server's Python: it loads every kernel, and writes the bytecode that the server's
# account could not.
TRIAL = """
import compileall, importlib, pkgutil, sys
sys.path.insert(0, sys.argv[1])
import pg_contraction.engine as engine
for module in pkgutil.walk_packages(engine.__path__, "pg_contraction.engine."):
    importlib.import_module(module.name)
sys.exit(not compileall.compile_dir(sys.argv[1], quiet=1, force=True))
"""


class Server:
    def __init__(self, pg_config: str, destdir: str = "") -> None:
        try:
            answer = _output(pg_config, "--version", "--sharedir", "--pkglibdir").splitlines()
            version, sharedir, pkglibdir = answer
            self.major = int(re.findall(r"\d+", version)[0])
        except (OSError, subprocess.CalledProcessError, ValueError, IndexError):
            raise Error(
                f"Cannot get the server's folders from {pg_config}",
                hint="Install PostgreSQL, or name its pg_config with --pg-config.",
            ) from None
        self.is_staged = bool(destdir)
        self.plpython = [*Path(pkglibdir).glob("plpython3.*")]
        self.extensions = Path(destdir + sharedir) / "extension"
        self.engines = Path(destdir + pkglibdir) / "pg_contraction"


def install(server: Server) -> str:
    """Copies the extension into a server's folders.

    Other versions' engines stay, for the databases that have not been updated yet.
    """
    if server.major < OLDEST_SERVER:
        raise Error(f"PostgreSQL {server.major} is too old: {OLDEST_SERVER} or later is needed")
    if not server.plpython and not server.is_staged:
        raise Error(
            f"PostgreSQL {server.major} lacks plpython3u",
            hint=f"On Debian and Ubuntu, install the package postgresql-plpython3-{server.major}.",
        )
    spec = importlib.util.find_spec("pg_contraction_server")
    if spec is None or spec.origin is None:
        raise Error("This installation of pg_contraction lacks its server package")
    adapter, folder = Path(spec.origin).parent, server.engines / __version__
    with _writing():
        server.extensions.mkdir(parents=True, exist_ok=True)
        server.engines.mkdir(parents=True, exist_ok=True)
        # Running backends have the old kernels mapped, so files are replaced and never rewritten.
        with tempfile.TemporaryDirectory(dir=server.engines) as scratch:
            staged = Path(scratch) / "new"
            _copy([PACKAGE / name for name in SHARED_MODULES], staged / PACKAGE.name)
            _copy(list(PACKAGE.glob("shared/*.py")), staged / PACKAGE.name / "shared")
            _copy_engine(staged / PACKAGE.name / "engine")
            for package in (marker.parent for marker in adapter.rglob("__init__.py")):
                _copy(list(package.glob("*.py")), staged / package.relative_to(adapter.parent))
            verdict = _try_in_server_python(server, staged)
            _copy(list((adapter / "sql").glob("pg_contraction*")), server.extensions)
            if folder.exists():
                folder.rename(Path(scratch) / "old")
            staged.rename(folder)
    return (
        f"Installed pg_contraction {__version__} for PostgreSQL {server.major} in {folder}\n"
        f"{verdict}\nIn each database, run: CREATE EXTENSION pg_contraction CASCADE;"
    )


def uninstall(server: Server) -> str:
    files = [
        *server.extensions.glob("pg_contraction.control"),
        *server.extensions.glob("pg_contraction--*.sql"),
    ]
    if not files and not server.engines.exists():
        return f"pg_contraction is not installed for PostgreSQL {server.major}"
    with _writing():
        for file in files:
            file.unlink()
        if server.engines.exists():
            shutil.rmtree(server.engines)
    return f"Removed pg_contraction from PostgreSQL {server.major}"


@contextmanager
def _writing() -> Iterator[None]:
    umask = os.umask(0o022)  # the server's account has to read all of it
    try:
        yield
    except PermissionError as error:
        raise Error(
            f"No permission to write {error.filename}", hint="Run this command as root, with sudo."
        ) from None
    finally:
        os.umask(umask)


def _copy_engine(target: Path) -> None:
    engine = PACKAGE / "engine"
    if not any(engine.rglob("*.so")):
        raise Error("The kernels are not compiled", hint="Run make install, or pip install.")
    for folder in (marker.parent for marker in engine.rglob("__init__.py")):
        kernels = list(folder.glob("*.so"))
        compiled = {kernel.name.split(".")[0] for kernel in kernels}
        plain = [file for file in folder.glob("*.py") if file.stem not in compiled]
        _copy(kernels + plain, target / folder.relative_to(engine))


def _copy(files: list[Path], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copyfile(file, folder / file.name)


def _try_in_server_python(server: Server, staged: Path) -> str:
    """Raises if the Python that the server embeds cannot load the engine; says what was checked."""
    libraries = ""
    if server.plpython and shutil.which("ldd"):
        libraries = _output("ldd", str(server.plpython[0]))
    match = re.search(r"libpython3\.(\d+)\S* => (not found|\S+)", libraries)
    if match is None:
        return "The server's Python was not found, so loading the engine was not tried."
    minor, library = int(match[1]), match[2]
    if library == "not found":
        raise Error(f"plpython3u needs libpython3.{minor}, which is missing")
    has_stable_abi = any(staged.rglob("*.abi3.so"))
    if minor < 11 if has_stable_abi else minor != sys.version_info.minor:
        raise Error(
            f"The server's Python 3.{minor} cannot load kernels"
            f" built by 3.{sys.version_info.minor}",
            hint=f"Install pg_contraction with python3.{minor}.",
        )
    for prefix in Path(library).resolve().parents:
        python = prefix / "bin" / f"python3.{minor}"
        if python.exists():
            trial = subprocess.run(
                [python, "-I", "-c", TRIAL, staged], capture_output=True, text=True
            )
            if trial.returncode != 0:
                cause = (trial.stderr or trial.stdout or "it crashed").strip().splitlines()[-1]
                raise Error(f"The server's Python, {python}, cannot load the engine: {cause}")
            return f"The server's Python 3.{minor} loads the engine."
    if minor == sys.version_info.minor:
        compileall.compile_dir(staged, quiet=1)
    return f"The server's Python 3.{minor} fits the engine, but has no interpreter to try it in."


def _output(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout
