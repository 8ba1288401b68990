#!/bin/sh
# sysroot.sh FOLDER ARCHITECTURE PACKAGE...: unpacks Debian's packages for another machine, and all
# that they need, into FOLDER. The system's own lists and architectures are left alone.
set -eu
mkdir -p "$1/apt/lists/partial" "$1/apt/archives/partial"
root=$(cd "$1" && pwd) architecture=$2
shift 2

apt() {
    apt-get -qq -o APT::Architecture="$architecture" -o APT::Architectures="$architecture" \
        -o Dir::State="$root/apt" -o Dir::State::Status="$root/apt/status" -o Dir::Cache="$root/apt" \
        -o Acquire::Languages=none -o APT::Sandbox::User="$(id -un)" "$@"
}

: >"$root/apt/status"
apt update
apt install --download-only --no-install-recommends "$@"
for package in "$root"/apt/archives/*.deb; do
    dpkg-deb -x "$package" "$root"
done

# A link from the root would lead out of the folder.
find "$root" -type l -lname '/*' | while read -r link; do
    ln -sfn "$root$(readlink "$link")" "$link"
done
rm -r "$root/apt"
