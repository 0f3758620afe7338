"""The throwaway server, and the rule about skips."""

import os
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from support.databases import wait_until
from support.load import is_alive
from tools import throwaway


def test_relative_links_are_mirrored(tmp_path):
    (tmp_path / "share/15").mkdir(parents=True)
    (tmp_path / "share/real.sample").write_text("settings")
    (tmp_path / "share/15/postgresql.conf.sample").symlink_to("../real.sample")
    throwaway.link_tree(tmp_path / "share/15", tmp_path / "copy")
    assert (tmp_path / "copy/postgresql.conf.sample").read_text() == "settings"


@pytest.mark.usefixtures("installation")
def test_a_server_does_not_outlive_a_killed_runner():
    program = """
import time
from tools.throwaway import Server, installation
with installation(with_extension=False) as private, Server(private) as server:
    print(server.process.pid, private.root, flush=True)
    time.sleep(60)
"""
    command = [sys.executable, "-c", program]
    with subprocess.Popen(command, cwd=throwaway.ROOT, stdout=subprocess.PIPE, text=True) as runner:
        pid, folder = runner.stdout.readline().split()
        postmaster = psutil.Process(int(pid))
        runner.kill()
    wait_until(lambda: not is_alive(postmaster) and not Path(folder).exists(), 20)


@pytest.mark.parametrize("place", ["def test_it(): ", ""])
def test_an_unexpected_skip_fails_the_run(tmp_path, place):
    (tmp_path / "test_it.py").write_text(
        f"import pytest\n{place}pytest.importorskip('no_such_module')"
    )
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "support.skips"],
        cwd=tmp_path,
        env=os.environ
        | {"PYTHONPATH": str(throwaway.ROOT / "tests"), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )
    assert (done.returncode > 0, "Unexpected skip" in done.stdout) == (True, True)
