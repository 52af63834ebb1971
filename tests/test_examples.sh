#!/bin/sh
# Every example runs without arguments, and those below print what they should.
. tests/support/tap.sh

test_union_makes_a_star() {
    exits 0 "$BUILD/examples/union"
    has out '14 vertices, 24 triangles'
}

test_bracket_has_its_volume_and_holes() {
    exits 0 "$BUILD/examples/bracket" bracket.stl
    has out '14400 cubic millimetres with 3 holes'
    exits 0 "$BUILD/meshfix-cli" check bracket.stl
}

test_game_buffer_keeps_uvs_and_turns_the_cutters_normals() {
    exits 0 "$BUILD/examples/game_buffer"
    has out 'position 0.75 0.5 1, normal 0 0 1, uv 0.75 0.5'
    has out 'position 0.75 0.5 1, normal 1 0 0, uv 0 0.375'
}

test_host_cancels_then_succeeds_and_gets_its_memory_back() {
    exits 0 "$BUILD/examples/host"
    has out 'resolve: cancelled'
    has out 'resolve: ok'
    has out ', 0 at the end'
}

run_tests
for example in examples/*.c; do
    run_test "$example runs" exits 0 "$BUILD/${example%.c}"
done
