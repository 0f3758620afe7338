#!/bin/sh
# Builds and tests the library with the oldest releases that pyproject.toml allows.
# Usage: test-oldest.sh OLDEST_PYTHON [PYTEST_ARGUMENT...]
set -eu
python=$1
shift
venv=$PWD/build/oldest
unset PYTHONPATH

"$python" -m venv --clear "$venv"
"$venv/bin/pip" install --quiet 'pip>=25.1'
# "numpy>=1.23" becomes numpy==1.23.*, and "shapely>=2" becomes shapely==2.0.*.
grep -oE '"[A-Za-z-]+(\[[a-z]+\])?>=[0-9.]+' pyproject.toml |
    sed -E 's/"|\[.*\]//g; s/>=([0-9]+)$/>=\1.0/; s/>=(.*)/==\1.*/' | sort -u > "$venv/oldest.txt"
"$venv/bin/pip" install --quiet --constraint "$venv/oldest.txt" --group test
cat "$venv/oldest.txt"

mkdir "$venv/source"
git ls-files --cached --others --exclude-standard | tar --create --files-from=- | tar --extract -C "$venv/source"
"$venv/bin/pip" install --quiet --no-build-isolation --no-deps "$venv/source"
"$venv/bin/python" -m pytest tests/api tests/cli "$@"
