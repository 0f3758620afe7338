#!/bin/sh
# Runs a script of tests/installing in a fresh Debian system, which has no compiler. Needs root.
# Usage: test-installing.sh SUITE SCRIPT FILE...
set -eu
suite=$1 script=$2
shift 2
base=$PWD/build/debian/$suite-base
root=$PWD/build/debian/$suite-$script
tools/debian-root.sh "$suite" "$base"

rm -rf --one-file-system "$root"
cp -a "$base" "$root"
mkdir "$root/given"
cp -r "$@" tests/installing/*.sh examples "$root/given"
tools/in-root.sh "$root" sh -euc "cd /given; . ./common.sh; . ./$script.sh"
rm -rf --one-file-system "$root"
echo "Passed: $script on $suite"
