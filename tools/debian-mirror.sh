#!/bin/sh
# Prints the Debian mirror that this machine uses.
set -eu

# shellcheck disable=SC2016
mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)}
if [ -z "$mirror" ]; then
    echo "This machine's apt sources name no Debian mirror. Set DEBIAN_MIRROR." >&2
    exit 1
fi
echo "$mirror"
