#!/bin/sh
# Runs a command in a system that debian-root.sh has made, and ends all that it starts. Needs root.
# Usage: in-root.sh FOLDER COMMAND...
set -eu

# shellcheck disable=SC2016
exec unshare --mount --pid --fork --kill-child sh -euc '
    root=$1
    shift
    mount -t proc proc "$root/proc"
    mount --rbind /dev "$root/dev"
    mount -t tmpfs tmpfs "$root/dev/shm"
    roads=${PG_CONTRACTION_ROADS:-}
    mkdir -p "$root/roads"
    [ -z "$roads" ] || mount --bind -o ro "$roads" "$root/roads"
    chroot "$root" env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin:/sbin:/bin \
        DEBIAN_FRONTEND=noninteractive ${roads:+PG_CONTRACTION_ROADS=/roads} "$@"
' sh "$@"
