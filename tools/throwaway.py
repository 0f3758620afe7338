"""A PostgreSQL server in a temporary folder, with the freshly built extension in it.

PostgreSQL finds its files relative to its executable, so a copy of that beside links to the rest is
a private installation. Nothing is written to the system's, and no existing cluster is involved.
"""

import os
import pwd
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

PG_CONFIG = os.environ.get("PG_CONFIG", "pg_config")
ROOT = Path(__file__).parent.parent


def pg_config(option: str) -> Path:
    return Path(subprocess.check_output([PG_CONFIG, f"--{option}"], text=True).strip())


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


class Installation:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.bindir = self.private("bindir")
        self.bindir.mkdir(parents=True)
        for program in pg_config("bindir").iterdir():
            if program.name in ("postgres", "initdb", "pg_config"):
                shutil.copy(program, self.bindir)
        for option in ("sharedir", "pkglibdir"):
            shutil.copytree(
                pg_config(option),
                self.private(option),
                copy_function=os.symlink,
                ignore=shutil.ignore_patterns("pg_contraction*", "bitcode", "man"),
                ignore_dangling_symlinks=True,
                dirs_exist_ok=True,
            )

    def private(self, option: str) -> Path:
        return self.root / pg_config(option).relative_to("/")

    def install_extension(self) -> None:
        command = [sys.executable, "-m", "pg_contraction", "install", "--destdir", str(self.root)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


@contextmanager
def installation(with_extension: bool = True) -> Iterator[Installation]:
    umask = os.umask(0o022)
    try:
        with tempfile.TemporaryDirectory(prefix="pgc-") as folder:
            os.chmod(folder, 0o755)
            private = Installation(Path(folder))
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
        self.conninfo = f"host={self.folder} port=5432 user=postgres"

    def __enter__(self) -> "Server":
        if not self.data.exists():
            options = ["-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"]
            self.run_as_server(self.installation.bindir / "initdb", "-D", self.data, *options)
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()
        shutil.rmtree(self.folder)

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
        command = [pg_config("bindir") / program, *arguments]
        return subprocess.run(command, check=check, env=self.environment, **options)

    def psql(self, *arguments: str | Path, cwd: Path = ROOT) -> None:
        self.client(
            "psql", "-X", "-q", "-v", "ON_ERROR_STOP=1", "-P", "pager=off", *arguments, cwd=cwd
        )
