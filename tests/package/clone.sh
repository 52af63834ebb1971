#!/bin/sh
# `make check-clone`: a fresh clone of the last commit installs, and serves its consumers.
. tests/support/tap.sh
. tests/package/consumers.sh
unset BUILD CC
prefix=$SCRATCH/prefix

test_installs_and_outlives_the_clone() {
    git clone --quiet "$SOURCE" 'a clone'
    cd 'a clone'
    autoconf
    ./configure --prefix="$prefix" CFLAGS=-O0
    make BUILD=build all install
    [ -z "$(git status --porcelain)" ]
    cd ..
    rm -rf 'a clone'
    use_the_tool "$prefix"
}

test_serves_pkg_config() {
    consume_with_pkg_config "$prefix" "$prefix/lib"
}

test_serves_cmake() {
    consume_with_cmake "$prefix" "$prefix/lib"
}

run_tests
