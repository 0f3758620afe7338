"""Runs a command with PG_CONTRACTION_TEST_SERVER naming a server that is already running."""

import os
import subprocess
import sys

from tools.throwaway import FOR_TESTS, Server, installation

if __name__ == "__main__":
    with installation() as private, Server(private, **FOR_TESTS) as server:
        environment = os.environ | {"PG_CONTRACTION_TEST_SERVER": server.conninfo}
        status = subprocess.run(sys.argv[1:], env=environment).returncode
    sys.exit(status)
