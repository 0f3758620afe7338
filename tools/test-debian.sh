#!/bin/sh
# Runs make targets in a chroot of another Debian release, on a copy of this checkout. Needs root.
# Usage: test-debian.sh SUITE TARGET...
set -eu
suite=$1
shift
case $suite in
    '' | *[!a-z]*) echo "Name a Debian release, as in: make test-debian SUITE=trixie" >&2; exit 1 ;;
esac
root=$PWD/build/debian/$suite
tools/debian-root.sh "$suite" "$root"

# The copy keeps its own build folder, so a second run compiles only what has changed.
mkdir -p "$root/src" "$root/roads"
find "$root/src" -mindepth 1 -maxdepth 1 ! -name build -exec rm -rf {} +
{ echo .git; git ls-files --cached --others --exclude-standard; } |
    tar --create --ignore-failed-read --files-from=- | tar --extract --no-same-owner -C "$root/src"

# shellcheck disable=SC2016
unshare --mount --pid --fork --kill-child sh -euc '
    root=$1
    shift
    mount -t proc proc "$root/proc"
    mount --rbind /dev "$root/dev"
    mount -t tmpfs tmpfs "$root/dev/shm"
    roads=${PG_CONTRACTION_ROADS:-}
    [ -z "$roads" ] || mount --bind -o ro "$roads" "$root/roads"
    chroot "$root" env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin:/sbin:/bin \
        ${roads:+PG_CONTRACTION_ROADS=/roads} make -C /src "$@"
' sh "$root" "$@"
