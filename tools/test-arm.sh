#!/bin/sh
# Runs the engine's tests on the aarch64 wheel under qemu, beside this machine's own build.
# Usage: test-arm.sh PYTHON FOLDER [PYTEST_ARGUMENT...], with the folder that arm-root.sh has made.
set -eu
python=$1 root=$2
shift 2

fetch() {
    "$python" -m pip install --quiet --only-binary :all: --upgrade \
        --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 "$@"
}
[ -e "$root/tests" ] || fetch --target "$root/tests" --group test
fetch --target "$root/wheel" --no-deps "$(find dist -name '*aarch64*.whl' | sort -V | tail -n 1)"

PG_CONTRACTION_OTHER_PYTHON="env -u PYTHONHOME PYTHONPATH=$PWD/build/lib $python" \
    PYTHONPATH="$root/wheel:$root/tests" "$root/python" -m pytest tests/engine tests/across/test_processors.py "$@"
