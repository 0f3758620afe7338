#!/bin/sh
# Tests the command under the newest Python, whose argparse differs. The kernels load in any.
# Usage: test-newest.sh VERSION [PYTEST_ARGUMENT...]
set -eu
version=$1
shift
home=$PWD/build/newest
python=python$version
if ! command -v "$python" >/dev/null; then
    python=$home/conda/bin/python
    [ -x "$python" ] || micromamba create --yes --quiet --prefix "$home/conda" -c conda-forge "python=$version"
fi

"$python" -m venv --clear "$home/venv"
"$home/venv/bin/pip" install --quiet --group command-test
PYTHONPATH=$PWD/build/lib "$home/venv/bin/python" -m pytest "$@"
