"""Runs a command, and turns any failure into one line."""

import argparse
import importlib
import io
import logging
import os
import sys
import warnings

from pg_contraction.cli.parser import parse_arguments
from pg_contraction.errors import Error, as_sentences

MODULES = {
    "plot": "plots.contraction",
    "link": "lines",
    "loads": "loads",
    "match": "matching",
} | dict.fromkeys(("contract", "merge", "hierarchy"), "commands")


def run(arguments: argparse.Namespace) -> None:
    # Installing must work with the standard library alone.
    if arguments.command in ("install", "uninstall"):
        from pg_contraction.cli import installation

        server = installation.Server(arguments.pg_config, arguments.destdir)
        print(getattr(installation, arguments.command)(server))
    elif arguments.command == "import":
        from pg_contraction.cli.osm_import import import_roads

        import_roads(arguments)
    else:
        from pg_contraction.cli.session import Session

        module = importlib.import_module(
            f"pg_contraction.cli.{MODULES.get(arguments.command, 'questions')}"
        )
        with Session(arguments) as session:
            getattr(module, arguments.command)(arguments, session)
            session.warn_of_idle_options()


def main() -> int:
    arguments = parse_arguments()
    warnings.formatwarning = lambda message, *_, **__: f"pg-contraction: warning: {message}\n"
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # a file's text may pass through, in any locale
    logging.basicConfig(format="pg-contraction: %(message)s")
    try:
        run(arguments)
        sys.stdout.flush()
        return 0
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has seen enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Error as error:
        message = as_sentences(error.message, error.detail, error.hint)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except MemoryError:
        message = "Out of memory"
    print("pg-contraction:", *message.split(), file=sys.stderr)
    return 1
