# shellcheck shell=sh
# Programs outside the checkout, built against an installation and nothing else.
# Each function takes the prefix and the library folder.

copy_consumers() {
    cp "$SOURCE/examples/union.c" "$SOURCE/tests/package/consumer.cpp" \
        "$SOURCE/tests/package/CMakeLists.txt" .
}

makes_the_star() {
    exits 0 "$@"
    has out '14 vertices, 24 triangles'
}

# shellcheck disable=SC2046 # pkg-config prints lists of words
consume_with_pkg_config() {
    copy_consumers
    export PKG_CONFIG_PATH="$2/pkgconfig"
    for compile in 'cc -std=c11 union.c' 'c++ -std=c++11 consumer.cpp'; do
        $compile -pedantic-errors -Wall -Wextra -Werror $(pkg-config --cflags --libs meshfix)
        makes_the_star env LD_LIBRARY_PATH="$2" ./a.out
        $compile -static $(pkg-config --static --cflags --libs meshfix)
        makes_the_star ./a.out
    done
    if [ -e "$2/libmeshfix-assets.so" ]; then
        c++ -DWITH_ASSETS consumer.cpp $(pkg-config --cflags --libs meshfix-assets)
        makes_the_star env LD_LIBRARY_PATH="$2" ./a.out
    fi
}

consume_with_cmake() {
    copy_consumers
    cmake -S . -B programs -DCMAKE_PREFIX_PATH="$1;$2/cmake"
    cmake --build programs
    [ ! -e "$2/libmeshfix-assets.so" ] || [ -x programs/cpp-assets ]
    for program in programs/c-* programs/cpp-*; do
        makes_the_star "$program"
    done
}

use_the_tool() {
    exits 0 "$1/bin/meshfix-cli" check "$SOURCE/examples/shapes/cube.off"
    has "$1/share/man/man1/meshfix-cli.1" MESHFIX-CLI
}

no_file_in() {
    left=$(find "$1" ! -type d)
    [ -z "$left" ] || fail "left behind: $left"
}
