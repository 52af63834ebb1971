#!/bin/sh
# Installs the Debian packages that the given make goals need and that are missing, through sudo
# when not root. On other systems it names them.
set -eu

build='gcc libc6-dev pkg-config libgmp-dev libmpfr-dev libzip-dev libexpat1-dev libjsmn-dev'
tests='libcmocka-dev'
python='python3 python3-venv'
clang='clang libomp-dev libclang-rt-dev'

packages_for() {
    case $1 in
    check | check-faults | check-sanitizers | check-portable) echo "$tests" ;;
    check-python | picture) echo "$python" ;;
    bench) echo "$python libassimp5" ;;
    check-abi | renew-abi) echo abigail-tools ;;
    check-threads) echo "$tests $clang" ;;
    check-hash) echo "$clang" ;;
    check-hash-aarch64) echo gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user ;;
    check-bare-root) echo debootstrap git ;;
    distcheck | check-clone) echo "$tests" g++ cmake git ;;
    lint* | format) echo "$tests $python $clang" clang-format clang-tidy shellcheck mandoc ;;
    fuzz*) echo "$clang" ;;
    esac
}

wanted=$build
[ -f configure ] && [ ! -e .git ] || wanted="$wanted autoconf"
for goal; do
    wanted="$wanted $(packages_for "$goal")"
done

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. If the build fails, install the equivalents of: $wanted"
    exit 0
fi

missing=
for package in $wanted; do
    case " $missing " in *" $package "*) continue ;; esac
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

sudo=
if [ "$(id -u)" != 0 ]; then
    sudo=sudo
    command -v sudo >/dev/null || {
        echo "There is no sudo here. As root, run: apt-get install$missing" >&2
        exit 1
    }
fi
echo "installing$missing"
apt() {
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@"
}
apt update || echo "Some package lists could not be renewed; going on with those at hand." >&2
# shellcheck disable=SC2086 # a list of words
apt install -y --no-install-recommends $missing
