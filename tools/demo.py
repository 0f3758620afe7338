"""`make demo` and `make psql`: the sample graph on a throwaway server."""

import signal
import sys

from tools.throwaway import ROOT, Server, installation


def main() -> None:
    with installation() as private, Server(private) as server:
        server.psql("-c", "CREATE EXTENSION pg_contraction CASCADE", "-f", "examples/sample.sql")
        if sys.argv[1:] == ["--prompt"]:
            print("The sample is in the table edges. The server and its data end when you quit.")
            signal.signal(signal.SIGINT, lambda *_: None)
            server.client("psql", check=False, cwd=ROOT)
        else:
            server.psql("--echo-queries", "-f", "examples/demo.sql")
            print("Next, run `make psql` to try your own queries, or read docs/routing.md.")


if __name__ == "__main__":
    main()
