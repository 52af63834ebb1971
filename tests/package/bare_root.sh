#!/bin/sh
# `make check-bare-root`: the README's two commands, in a fresh clone of the last commit inside a
# minimal Debian that has only make. Needs root. The packages come from this machine's mirror.
. tests/support/tap.sh
. tests/package/debian.sh
root=$SCRATCH/root

# The mounts are private to the command, and end with it.
in_root() {
    # shellcheck disable=SC2016 # for the inner shell
    unshare --mount sh -ec 'mount -t proc proc "$1/proc"
        mount -t devpts -o newinstance devpts "$1/dev/pts"
        exec chroot "$@"' sh "$root" \
        env -i -C /libmeshfix PATH=/usr/sbin:/usr/bin:/sbin:/bin HOME=/root \
        ${http_proxy:+"http_proxy=$http_proxy"} "$@"
}

test_the_root_has_make_and_no_compiler() {
    address=$(mirror)
    debootstrap --variant=minbase --include=make "$(release)" "$root" "$address"
    cp /etc/hosts "$root/etc/hosts"
    git clone --quiet "$SOURCE" "$root/libmeshfix"
    [ -x "$root/usr/bin/make" ]
    [ ! -e "$root/usr/bin/gcc" ]
}

test_make_setup_demo_says_what_it_wrote() {
    exits 0 in_root make setup demo
    has out 'wrote build/demo/union.stl'
    [ -s "$root/libmeshfix/build/demo/union.stl" ]
}

test_make_setup_check_ends_on_its_totals() {
    exits 0 in_root make setup check
    tail -n 1 out | grep -x '[1-9][0-9]* passed, 0 failed'
}

run_tests
