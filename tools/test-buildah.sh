#!/bin/sh
# Builds the Dockerfile without Docker or a registry, and runs its tests against its server. Needs root.
# Usage: test-buildah.sh [PYTEST_ARGS]
set -eu
work=$PWD/build/buildah
base=$PWD/build/debian/bookworm-base
export BUILDAH_ISOLATION=chroot
buildah() { command buildah --root "$work/storage" --runroot "$work/run" --storage-driver vfs "$@"; }

# It stands in for the official image: Debian with a server, and PG_MAJOR.
tools/debian-root.sh bookworm "$base"
rm -rf --one-file-system "$work"
container=$(buildah from scratch)
buildah add --quiet "$container" "$base" /
buildah config --env PG_MAJOR=15 --env LANG=C.UTF-8 --env PATH=/usr/sbin:/usr/bin:/sbin:/bin "$container"
buildah run "$container" sh -c 'apt-get update -qq && apt-get install -y -qq --no-install-recommends postgresql-15' > /dev/null
buildah commit --quiet --rm "$container" base

for stage in server-with-pgrouting tests; do
    buildah build --layers --file docker/Dockerfile --build-arg BASE_IMAGE=localhost/base \
        --target "$stage" --tag "$stage" .
done

# The two share a folder for the socket, and nothing else.
socket=$(mktemp -d)
chmod 755 "$socket"
server=$(buildah from server-with-pgrouting)
buildah run --volume "$socket:/socket" "$server" sh -euc '
    install -d -o postgres -m 700 /data /socket/private
    runuser -u postgres -- /usr/lib/postgresql/15/bin/initdb -A trust -E UTF8 -D /data > /dev/null
    exec runuser -u postgres -- /usr/lib/postgresql/15/bin/postgres -D /data -k /socket/private -h "" -F' \
    > "$work/server.log" 2>&1 &
trap 'kill -INT "$(head -n 1 "$socket"/private/.s.*.lock)"; wait; rm -rf "$socket"' EXIT
until pg_isready --quiet --host "$socket/private"; do
    kill -0 $! || { cat "$work/server.log"; exit 1; }
    sleep 1
done
buildah run --volume "$socket:/socket" --env PG_CONTRACTION_TEST_SERVER='host=/socket/private user=postgres' \
    "$(buildah from tests)" make test PYTEST_ARGS="${1:-}"
