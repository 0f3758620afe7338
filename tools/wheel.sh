#!/bin/sh
# Builds the manylinux wheel for a processor into dist, and checks its tags.
# Zig's C compiler has the symbols of every glibc, so no old system is needed.
# Usage: wheel.sh VENV ARCH [FOLDER], where the folder has a system with that processor's Python.
set -eu
venv=$(realpath "$1") arch=$2
work=$PWD/build/wheels/$arch
mkdir -p "$work" dist
rm -rf "$work/source" "$work"/*.whl "$work"/*.tar.gz

# From the sdist, so that nothing else in the checkout can get into it
"$venv/bin/python" -m build --no-isolation --sdist --outdir "$work" > "$work/log" 2>&1 || { cat "$work/log"; exit 1; }
mkdir "$work/source"
tar --extract --strip-components=1 -C "$work/source" -f "$work"/*.tar.gz

# Debian's pyconfig.h only includes that of the processor.
headers="-idirafter ${3:-}/usr/include"
compiler="$venv/bin/python -m ziglang cc -target $arch-linux-gnu.2.17"
env CC="$compiler" LDSHARED="$compiler -shared -s" CFLAGS="-DNDEBUG -fwrapv -w $headers" \
    _PYTHON_HOST_PLATFORM="linux-$arch" "$venv/bin/python" -m build --no-isolation --wheel \
    --outdir "$work" "$work/source" > "$work/log" 2>&1 || { tail -n 30 "$work/log"; exit 1; }

"$venv/bin/abi3audit" --strict "$work"/*.whl
PATH="$venv/bin:$PATH" auditwheel repair --wheel-dir dist "$work"/*.whl
