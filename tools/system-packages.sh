#!/bin/sh
# Installs the Debian or Ubuntu packages that are missing, and says so.
# Usage: system-packages.sh [--tests | PACKAGE...]
set -eu
pg_config=${PG_CONFIG:-pg_config}

if ! command -v apt-get >/dev/null; then
    echo "No apt-get here: assuming PostgreSQL with plpython3u, a C compiler and Python's headers."
    exit 0
fi

install_missing() {
    missing=
    for package; do
        dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    echo "Installing missing packages:$missing"
    sudo=
    [ "$(id -u)" = 0 ] || sudo=sudo
    $sudo apt-get update -qq || echo "Some package lists could not be updated; trying anyway."
    # shellcheck disable=SC2086
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
}

case ${1:-} in [a-z]*) install_missing "$@"; exit ;; esac

install_missing ca-certificates gcc libc6-dev python3 python3-dev python3-venv
[ -x "$("$pg_config" --bindir 2>/dev/null)/postgres" ] || install_missing postgresql

major=$("$pg_config" --version | sed -E 's/[^0-9]*([0-9]+).*/\1/')
if [ "$("$pg_config" --bindir)" != "/usr/lib/postgresql/$major/bin" ]; then
    echo "$pg_config names a server that apt does not manage: assuming that it has plpython3u."
elif [ "${1:-}" = --tests ]; then
    install_missing git osm2pgrouting postgis "postgresql-plpython3-$major" \
        "postgresql-$major-pgrouting" "postgresql-$major-pgrouting-scripts" \
        "postgresql-$major-postgis-3" "postgresql-$major-postgis-3-scripts"
else
    install_missing "postgresql-plpython3-$major"
fi
