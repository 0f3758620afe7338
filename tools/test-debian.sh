#!/bin/sh
# Runs make targets in a chroot of another Debian release, on a copy of this checkout. Needs root.
# Usage: test-debian.sh SUITE TARGET...
set -eu
suite=$1
shift
root=$PWD/build/debian/$suite
tools/debian-root.sh "$suite" "$root"

# The copy keeps its own build folder, so a second run compiles only what has changed.
mkdir -p "$root/src"
find "$root/src" -mindepth 1 -maxdepth 1 ! -name build -exec rm -rf {} +
{ echo .git; git ls-files --cached --others --exclude-standard; } |
    tar --create --ignore-failed-read --files-from=- | tar --extract --no-same-owner -C "$root/src"

tools/in-root.sh "$root" make -C /src "$@"
