#!/bin/sh
# The shared library across dlopen, dlclose and fork.
. tests/support/tap.sh

host() {
    $CC -I"$SOURCE/include" "$SOURCE/tests/package/plugin_host.c" -ldl -o host
    ./host "$BUILD/libmeshfix.so" "$@"
}

# Threads that spin would run into the runtime's code if that had been unloaded.
test_it_works_again_after_being_unloaded() {
    OMP_WAIT_POLICY=active host load work unload load work unload load work unload
}

test_it_works_in_a_child_of_a_parent_that_used_it() {
    host load work fork work fork work
}

test_it_works_in_a_child_of_a_parent_that_used_openmp() {
    host parallel load fork work
}

test_it_works_when_first_loaded_in_such_a_child() {
    host parallel fork load work
}

test_a_child_that_brings_in_openmp_itself_keeps_its_threads() {
    readelf -d "$BUILD/libmeshfix.so" | grep -q 'libg\?omp' && threaded=threaded || threaded=work
    host fork load work "$threaded"
}

run_tests
