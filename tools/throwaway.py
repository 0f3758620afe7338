"""A PostgreSQL server in a temporary folder, with the freshly built extension in it.

PostgreSQL finds its files relative to its executable, so a copy of that beside links to the rest is
a private installation. Nothing is written to the system's, and no existing cluster is involved.
"""

import os
import pwd
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

PG_CONFIG = os.environ.get("PG_CONFIG", "pg_config")
ROOT = Path(__file__).parent.parent
# An automatic ANALYZE would change plans, and so the order of rows, at a moment of its own.
FOR_TESTS = {"fsync": "off", "autovacuum": "off"}
# Waits for the end of its input, which comes however this process ends, even by SIGKILL.
CLEAN_UP = """
read -r _
for file in "$1"/server-*/data/postmaster.pid; do
    [ -e "$file" ] && kill -QUIT "$(head -n 1 "$file")" && sleep 1
done
rm -rf "$1"
"""


@cache
def pg_config(option: str, program: str = PG_CONFIG) -> Path:
    return Path(subprocess.check_output([program, f"--{option}"], text=True).strip())


def major_version(program: str = PG_CONFIG) -> int:
    return int(re.findall(r"\d+", str(pg_config("version", program)))[0])


def server_account() -> dict[str, Any]:
    """Arguments for subprocess. PostgreSQL refuses to run as root."""
    if os.geteuid() != 0:
        return {}
    name = "postgres" if any(entry.pw_name == "postgres" for entry in pwd.getpwall()) else "nobody"
    account = pwd.getpwnam(name)
    return {"user": account.pw_uid, "group": account.pw_gid, "extra_groups": []}


def plain_environment() -> dict[str, str]:
    """Without what would point a server or a client at anything else."""
    return {
        name: value for name, value in os.environ.items() if not name.startswith(("PG", "PYTHON"))
    }


def link_tree(source: Path, target: Path) -> None:
    """Mirrors a folder as links to its files, leaving out this extension's and the bulky ones."""
    shutil.copytree(
        source,
        target,
        copy_function=os.symlink,
        ignore=shutil.ignore_patterns("pg_contraction*", "bitcode", "man"),
        dirs_exist_ok=True,
    )


class Installation:
    def __init__(self, root: Path, program: str) -> None:
        """`program` is the pg_config of the server that it mirrors."""
        self.root, self.program = root, program
        self.bindir = self.private("bindir")
        for option in ("bindir", "sharedir", "pkglibdir"):
            link_tree(pg_config(option, program), self.private(option))
        # These follow links to find out where they are.
        for name in ("postgres", "initdb", "pg_config", "pg_ctl"):
            content = (self.bindir / name).read_bytes()
            (self.bindir / name).unlink()
            (self.bindir / name).write_bytes(self.with_private_folders(content))
            (self.bindir / name).chmod(0o755)

    def with_private_folders(self, executable: bytes) -> bytes:
        """Points a program of conda-forge's at this installation, and leaves any other as it is.

        Those use their folders' absolute names, which conda pads with NULs and rewrites like this.
        """
        for option in ("sharedir", "pkglibdir"):
            old, new = bytes(pg_config(option, self.program)), bytes(self.private(option)) + b"\0"
            executable = executable.replace(old.ljust(len(new), b"\0"), new)
        return executable

    def private(self, option: str) -> Path:
        return self.root / pg_config(option, self.program).relative_to("/")

    def install_extension(self, library: Path | None = None) -> None:
        """`library` is the folder of another build than the one that this Python imports."""
        command = [sys.executable, "-m", "pg_contraction", "install", "--destdir", str(self.root)]
        command += ["--pg-config", self.program]
        environment = os.environ | ({"PYTHONPATH": str(library)} if library else {})
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=environment)


@contextmanager
def installation(with_extension: bool = True, program: str = PG_CONFIG) -> Iterator[Installation]:
    umask = os.umask(0o022)
    folder = tempfile.mkdtemp(prefix="pgc-")
    command = ["sh", "-c", CLEAN_UP, "sh", folder]
    try:
        with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True):
            os.chmod(folder, 0o755)
            private = Installation(Path(folder), program)
            if with_extension:
                private.install_extension()
            yield private
    finally:
        os.umask(umask)


class Server:
    """Listens only on a socket in a folder that other accounts cannot enter."""

    def __init__(self, private: Installation, **settings: str) -> None:
        self.installation = private
        self.settings = {"listen_addresses": "", **settings}
        self.folder = Path(tempfile.mkdtemp(prefix="server-", dir=private.root))
        if account := server_account():
            os.chown(self.folder, account["user"], account["group"])
        self.data = self.folder / "data"
        self.log = self.folder / "log"
        self.environment = plain_environment() | {"PGHOST": str(self.folder), "PGUSER": "postgres"}
        self.conninfo = f"host={self.folder} port=5432 user=postgres dbname=postgres"

    def __enter__(self) -> "Server":
        if not self.data.exists():
            self.make_cluster()
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop(signal.SIGQUIT)
        shutil.rmtree(self.folder)

    def make_cluster(self) -> None:
        options = ["-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"]
        if major_version(self.installation.program) >= 18:  # as before it, for pg_upgrade
            options.append("--no-data-checksums")
        self.run_as_server(self.installation.bindir / "initdb", "-D", self.data, *options)

    def stop(self, mode: signal.Signals = signal.SIGINT) -> None:
        """SIGINT is a clean shutdown, and SIGQUIT an immediate one."""
        self.process.send_signal(mode)
        self.process.wait()

    def run_as_server(self, *command: str | Path) -> None:
        subprocess.run(
            command,
            check=True,
            stdout=subprocess.DEVNULL,
            cwd=self.folder,
            env=self.environment,
            **server_account(),
        )

    def start(self) -> None:
        options = [f"--{name}={value}" for name, value in self.settings.items()]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [
                    self.installation.bindir / "postgres",
                    "-D",
                    self.data,
                    "-k",
                    self.folder,
                    *options,
                ],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                cwd=self.folder,
                env=self.environment,
                start_new_session=True,  # Ctrl-C in psql is not meant for the server
                **server_account(),
            )
        deadline = time.monotonic() + 120
        while self.client("pg_isready", "-q", check=False).returncode != 0:
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.process.kill()
                raise RuntimeError(f"The server did not start:\n{self.log.read_text()}")
            time.sleep(0.05)

    def client(
        self, program: str, *arguments: str | Path, check: bool = True, **options: Any
    ) -> "subprocess.CompletedProcess[Any]":
        command = [pg_config("bindir", self.installation.program) / program, *arguments]
        return subprocess.run(command, check=check, env=self.environment, **options)

    def psql(self, *arguments: str | Path, cwd: Path = ROOT) -> None:
        self.client(
            "psql", "-X", "-q", "-v", "ON_ERROR_STOP=1", "-P", "pager=off", *arguments, cwd=cwd
        )
