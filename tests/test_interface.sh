#!/bin/sh
# What the libraries show of themselves, and what they ask of their host.
. tests/support/tap.sh
export LC_ALL=C

modules=meshfix
[ ! -e "$BUILD/libmeshfix-assets.so" ] || modules="$modules meshfix-assets"

declared_by() {
    for header in "$SOURCE"/include/meshfix/*.h; do
        case $header in */assets.h) owner=meshfix-assets ;; *) owner=meshfix ;; esac
        [ "$owner" != "$1" ] || grep -v '^#' "$header"
    done | tr '\n' ' ' | grep -o 'MESHFIX_API [^(]*(' | grep -o '[A-Za-z0-9_]*($' | tr -d '(' | sort
}

symbols() {
    nm "$@" | awk 'NF > 1 && $(NF - 1) != "A" { sub(/@.*/, "", $NF); print $NF }' | sort -u
}

test_version_scripts_list_what_the_headers_declare() {
    for module in meshfix meshfix-assets; do
        declared_by "$module" >declared
        sed -n 's/^ *\([a-z0-9_]*\);$/\1/p' "$SOURCE/lib/$module.map" | sort | diff declared -
    done
}

test_libraries_export_those_functions_and_nothing_else() {
    for module in $modules; do
        declared_by "$module" >declared
        has declared meshfix_
        symbols -D --defined-only "$BUILD/lib$module.so" | diff declared -
    done
}

test_every_global_of_an_archive_has_a_prefix() {
    for module in $modules; do
        symbols -g --defined-only "$BUILD/lib$module.a" >globals
        ! grep -v '^meshfix_\|^mf_\|^__\|^\.' globals || fail "in lib$module.a"
    done
}

test_libraries_import_nothing_that_prints_exits_or_depends_on_the_locale() {
    ending='abort|_?exit|_Exit|quick_exit|atexit|raise|signal|sigaction|__assert.*|v?errx?|error'
    printing='stdout|stderr|(__)?v?[fd]?printf(_chk)?|f?puts|putchar|perror|v?warnx?|v?syslog'
    hidden_state='setlocale|strto(d|f|ld)|ato[fil]|.*scanf|strtok|s?rand(om)?|qsort'
    gmp_heap='__gmp[zqf]_.*|__gmp_set_memory_functions|mpfr_(init|inits|clear)2?'
    for module in $modules; do
        symbols -D --undefined-only "$BUILD/lib$module.so" >imports
        has imports mem
        ! grep -Ex "$ending|$printing|$hidden_state|$gmp_heap" imports || fail "in lib$module.so"
    done
}

test_the_soname_is_fixed_and_the_library_is_never_unloaded() {
    readelf -d "$BUILD/libmeshfix.so" >dynamic
    has dynamic '[libmeshfix.so.1]'
    has dynamic NODELETE
}

test_the_core_needs_none_of_the_libraries_of_the_assets() {
    readelf -d "$BUILD/libmeshfix.so" >dynamic
    lacks dynamic libzip
    lacks dynamic libexpat
}

test_each_header_stands_alone_in_strict_c() {
    for header in "$SOURCE"/include/meshfix/*.h; do
        $CC -std=c11 -pedantic-errors -Wall -Wextra -Werror -I"$SOURCE/include" -fsyntax-only \
            -x c "$header"
    done
}

run_tests
