#!/bin/sh
# `make distcheck`: the life of the tarball given as the argument, step by step. It is built outside
# its source folder, with warnings as errors, where autoconf does not work.
. tests/support/tap.sh
. tests/package/consumers.sh
tarball=$1
unset BUILD CC
prefix=$SCRATCH/prefix
libdir=$prefix/lib/elsewhere
objects=$SCRATCH/objects

test_builds_without_autoconf() {
    mkdir "$objects" "$SCRATCH/broken" "$SCRATCH/source"
    ln -s /bin/false "$SCRATCH/broken/autoconf"
    PATH=$SCRATCH/broken:$PATH
    tar -xzf "$tarball" -C "$SCRATCH/source" --strip-components=1
    cd "$objects"
    ../source/configure --prefix="$prefix" --libdir="$libdir" --enable-werror CFLAGS=-O2
    make
}

test_passes_its_tests() {
    make -C "$objects" check
}

test_installs_below_destdir_alone_and_uninstalls() {
    make -C "$objects" install DESTDIR="$PWD/staging area"
    [ ! -e "$prefix" ]
    [ -f "staging area$libdir/libmeshfix.so.1" ]
    lacks "staging area$libdir/pkgconfig/meshfix.pc" staging
    make -C "$objects" uninstall DESTDIR="$PWD/staging area"
    no_file_in 'staging area'
}

test_installs_a_tool_that_finds_its_libraries() {
    make -C "$objects" install
    use_the_tool "$prefix"
}

test_serves_pkg_config() {
    consume_with_pkg_config "$prefix" "$libdir"
}

test_serves_cmake() {
    consume_with_cmake "$prefix" "$libdir"
}

test_uninstalls_and_leaves_its_source_as_it_was() {
    make -C "$objects" uninstall
    no_file_in "$prefix"
    tar -xzf "$tarball" --strip-components=1
    diff -r . "$SCRATCH/source"
}

run_tests
