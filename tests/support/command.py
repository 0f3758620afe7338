"""Runs pg-contraction."""

import csv
import io
import subprocess
import sys

from tools.throwaway import ROOT

COMMAND = [sys.executable, "-m", "pg_contraction"]
FILE = ROOT / "examples/sample.csv"


def cli(*arguments, **options):
    done = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def complaint(*arguments):
    done = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, input="")
    assert (done.returncode > 0, done.stdout, done.stderr.count("\n")) == (True, "", 1)
    return done.stderr


def warned(*arguments, **options):
    done = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout, done.stderr


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))
