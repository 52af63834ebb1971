#!/bin/sh
# Unpacks Debian's GMP and MPFR for arm64 into the given folder. apt keeps its state there too, so
# the machine's own package database stays as it is.
set -eu
mkdir -p "$1/lists/partial"
cd "$1"
touch status

apt() {
    apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Dir::Cache="$PWD" \
        -o Dir::State::Lists="$PWD/lists" -o Dir::State::status="$PWD/status" \
        -o APT::Sandbox::User="$(id -un)" "$@"
}
apt update
apt download libgmp-dev libgmp10 libmpfr-dev libmpfr6
for package in *.deb; do
    dpkg-deb --extract "$package" .
done
rm -rf lists ./*.deb ./*.bin
