#!/bin/sh
# Makes a minimal Debian system in a folder, unless it is there already. Needs root.
# Usage: debian-root.sh SUITE FOLDER
set -eu
suite=$1 root=$2
case $suite in
    '' | *[!a-z]*) echo "Name a Debian release, as in: SUITE=trixie" >&2; exit 1 ;;
esac
command -v debootstrap >/dev/null || tools/system-packages.sh debootstrap

if [ ! -e "$root/.made" ]; then
    mirror=$(tools/debian-mirror.sh)
    rm -rf --one-file-system "$root"
    mkdir -p "$root"
    # In its own mount namespace, nothing stays mounted if it is interrupted.
    unshare --mount debootstrap --variant=minbase --include=make,git,ca-certificates \
        "$suite" "$root" "$mirror" > /dev/null
    # Installing PostgreSQL must not start a server.
    printf '#!/bin/sh\nexit 101\n' > "$root/usr/sbin/policy-rc.d"
    chmod +x "$root/usr/sbin/policy-rc.d"
    echo force-unsafe-io > "$root/etc/dpkg/dpkg.cfg.d/throwaway"
    touch "$root/.made"
fi

# It reaches the network as this machine does. Installing packages rewrites the usual bundle.
cp --dereference --remove-destination /etc/hosts /etc/resolv.conf "$root/etc/"
cp "${PIP_CERT:-/etc/ssl/certs/ca-certificates.crt}" "$root/etc/ssl/host-bundle.crt"
printf '[global]\ncert = /etc/ssl/host-bundle.crt\n' > "$root/etc/pip.conf"
