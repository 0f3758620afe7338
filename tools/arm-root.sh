#!/bin/sh
# Unpacks Debian's Python for aarch64 into a folder, with a script `python` there that runs it.
# Usage: arm-root.sh FOLDER
set -eu
root=$1
[ ! -e "$root/python" ] || exit 0

mirror=$(tools/debian-mirror.sh)
suite=$(. /etc/os-release && echo "$VERSION_CODENAME")
rm -rf --one-file-system "$root"
mkdir -p "$root"
debootstrap --arch=arm64 --download-only --variant=minbase --include=python3,libpython3-dev \
    "$suite" "$root" "$mirror" > /dev/null
for package in "$root"/var/cache/apt/archives/*.deb; do
    dpkg-deb --extract "$package" "$root"
done
[ -e "$root/lib" ] || ln -s usr/lib "$root/lib"
# qemu would show these empty folders in place of the machine's.
rmdir "$root/proc" "$root/sys" "$root/tmp"

# Python takes this script for itself, so its subprocesses are emulated too.
cat > "$root/python" <<END
#!/bin/sh
exec qemu-aarch64-static -L "$root" -E PYTHONHOME="$root/usr" -0 "\$0" "$root/usr/bin/python3" "\$@"
END
chmod +x "$root/python"
