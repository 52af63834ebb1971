#!/bin/sh
# The tool, as a user runs it.
. tests/support/tap.sh
tool=$BUILD/meshfix-cli
cube=$SOURCE/examples/shapes/cube.off
spiky=$SOURCE/examples/shapes/icosahedron.off

# is_solid FILE VOLUME
is_solid() {
    exits 0 "$tool" check "$1"
    has out 'clean, closed'
    grep -qx " *volume *$2" out || fail "$1 should have volume $2: $(cat out)"
}

# refuses WORDS ARGUMENT...
refuses() {
    words=$1
    shift
    exits 2 "$tool" "$@"
    has err "$words"
}

# Two cubes in one file, which share an eighth of their volume.
write_overlapping_cubes() {
    {
        printf 'OFF\n16 12 0\n'
        sed -n 4,11p "$cube"
        sed -n 4,11p "$cube" | sed 's/-0\.5/0/g; s/0\.5/1/g'
        sed -n 12,17p "$cube"
        sed -n 12,17p "$cube" | while read -r size a b c d; do
            echo "$size $((a + 8)) $((b + 8)) $((c + 8)) $((d + 8))"
        done
    } >"$1"
}

write_open_cube() {
    sed 's/^8 6 0/8 5 0/; $d' "$cube" >"$1"
}

# More than a pipe holds, so the tool is reading by the time that this returns.
fill_pipe() {
    yes '# padding' | head -n 30000
}

test_help_has_examples_and_version_is_the_librarys() {
    exits 0 "$tool" --help
    has out 'Examples:'
    exits 0 "$tool" --version
    grep -x 'meshfix-cli [0-9]*\.[0-9]*\.[0-9]*' out
}

test_the_examples_of_help_run() {
    "$tool" convert "$cube" -o a.stl
    "$tool" convert "$spiky" -o b.stl
    "$tool" union "$cube" --translate 0.5,0.5,0.5 -o c.stl
    "$tool" --help | grep '^  meshfix-cli' >examples.sh
    PATH=$BUILD:$PATH sh -ex examples.sh
}

test_the_manuals_name_every_command_and_flag() {
    sed 's/\\-/-/g' "$SOURCE/examples/cli/meshfix-cli.1" >manual
    "$tool" --help | sed -n 's/^  \([a-z-][a-z-]*\).*/\1/p' >names
    has names outer-hull
    while read -r name; do
        has manual "$name"
        has "$SOURCE/docs/cli.md" "\`$name"
    done <names
}

test_mistakes_in_the_command_line_are_named() {
    refuses 'no command given'
    refuses "no command 'unite'" unite
    refuses 'no flag --fast' union "$cube" --fast
    refuses 'usage: meshfix-cli union' union "$cube"
    refuses 'usage: meshfix-cli split' split "$cube" -o x.off
    refuses '--threads needs N' union "$cube" -o x.off --threads
    refuses "whole number, not '-1'" union "$cube" -o x.off --threads=-1
    refuses "positive|nonzero|odd, not 'od'" union "$cube" -o x.off --fill od
    refuses "not '0,1'" union "$cube" -o x.off --tolerance 0,1
    refuses "not 'nan'" union "$cube" -o x.off --max-displacement nan
    refuses "not '2X'" union "$cube" -o x.off --memory-limit 2X
    refuses 'must follow the input' union --scale 2 "$cube" -o x.off
    refuses 'does not apply to union' union "$cube" -o x.off --plane 0,0,1,0
    refuses 'cannot tell the format' union "$cube" -o x.unknown
    refuses 'stores float32' union "$cube" -o x.stl --precision double
    refuses 'standard output' union "$cube" -o - --format off --json
    refuses 'only one input' union - - -o x.off
    [ ! -e x.off ]
}

test_each_boolean_has_its_volume() {
    for case in union:1.875 intersection:0.125 difference:0.875 xor:1.75; do
        "$tool" "${case%:*}" "$cube" "$cube" --translate 0.5,0.5,0.5 -o x.off
        is_solid x.off "${case#*:}"
    done
}

test_placements_apply_in_order_and_quarter_turns_are_exact() {
    "$tool" union "$cube" --scale 2,-4,1 --translate 3,0,0 --rotate 0,0,1,90 \
        --transform 1,0,0,0,0,1,0,0,0,0,1,8 -o x.off
    is_solid x.off 8
    exits 0 "$tool" check x.off --json
    has out '"lower": [-2, 2, 7.5], "upper": [2, 4, 8.5]'
    refuses singular union "$cube" --scale 0 -o x.off
}

test_csg_names_inputs_by_letter_or_number() {
    set -- "$cube" "$cube" --translate 1,0,0 "$cube" --translate 0.5,0.5,0
    "$tool" csg '(A|B)-C' "$@" -o letters.off
    "$tool" csg "(\$1|\$2)-\$3" "$@" -o numbers.off
    is_solid letters.off 1.5
    cmp letters.off numbers.off
    exits 2 "$tool" csg 'A|D' "$@" -o x.off
}

test_check_exits_1_on_collisions_and_marks_them() {
    write_overlapping_cubes two.off
    exits 1 "$tool" check two.off --faults 2 -o marked.ply --encoding text
    has out 'NOT clean, closed'
    [ "$(grep -c '^collision at' out)" = 2 ]
    has marked.ply ' 255 0 0'
    has marked.ply ' 204 204 204'
}

test_resolve_and_the_volume_commands_take_a_soup() {
    write_overlapping_cubes two.off
    for case in resolve:2 union:1.875 repair:1.875 outer-hull:1.875; do
        "$tool" "${case%:*}" two.off -o x.off
        is_solid x.off "${case#*:}"
    done
    "$tool" union two.off --fill odd -o x.off
    is_solid x.off 1.75
    exits 0 "$tool" cells two.off -o x.ply
    has out '3 parts'
    exits 0 "$tool" components two.off -o x.ply
    has out '2 parts'
}

test_repair_takes_a_list_of_moved_faces() {
    write_overlapping_cubes two.off
    seq 12 23 >moved
    "$tool" repair two.off --moved moved -o x.off
    is_solid x.off 1.875
    echo 1.5 >moved
    refuses '1.5 is not the number of a triangle' repair two.off --moved moved -o x.off
}

test_an_open_operand_is_closed_with_a_warning_or_kept_as_a_sheet() {
    write_open_cube open.off
    exits 0 "$tool" union open.off -o x.off
    has err warning
    is_solid x.off 1
    exits 0 "$tool" difference open.off "$cube" --translate 0.5,0.5,0.5 --open sheet -o x.off -q
    [ ! -s out ]
    [ ! -s err ]
    exits 0 "$tool" check x.off
    has out 'clean, open'
}

# warns_once WORDS ARGUMENT...
warns_once() {
    words=$1
    shift
    exits 0 "$tool" "$@"
    has err "$words"
    [ "$(grep -c warning err)" = 1 ] || fail "more than one warning: $(cat err)"
}

test_warnings_number_the_operands_as_they_were_given() {
    "$tool" union "$cube" --translate 0.5,0.4,0.3 -o moved.obj
    awk '$1 == "f" { print $1, $2, $4, $3; next } 1' moved.obj >inverted.obj
    set -- "$cube" inverted.obj -o x.ply
    for flag in --method=exact --method=raycast --grid-bits=20; do
        warns_once 'operand 1 is inside out' csg B-A "$@" "$flag"
    done
    warns_once 'operand 1 is inside out' csg '(B-A)|(B&A)' "$@"
    warns_once 'operand 1 is inside out' overlay "$@"
    warns_once 'operand 1 is inside out' split "$@" --json
    has out '"inverted_operands": 1'
    write_open_cube open.off
    warns_once 'operand 1 is open' csg B "$cube" open.off -o x.off
    warns_once 'operand 1 is open' csg B "$cube" open.off -o x.off --open sheet
    warns_once 'operand 1 is open' overlay "$cube" open.off
}

test_a_flag_without_effect_gets_a_warning() {
    warns_once '--fill has no effect' overlay "$cube" "$cube" --fill odd
    warns_once '--tolerance has no effect' overlay "$cube" "$cube" --tolerance 0.1 --assume-clean
    set -- overlay "$cube" "$cube" -o x.ply --tolerance 0.1 --manifold
    warns_once '--manifold has no effect' "$@"
    exits 0 "$tool" "$@" --pair 1,1
    [ ! -s err ]
    warns_once '--open has no effect' resolve "$cube" -o x.off --open sheet --merge-coplanar
    warns_once '--assume-clean has no effect' repair "$cube" -o x.off --assume-clean --fill odd
    warns_once '--method has no effect' split "$cube" --plane 0,0,1,0 -o x.ply --method raycast
    warns_once '--grid-bits has no effect' convert "$cube" -o x --format off --grid-bits 9
    warns_once '--encoding has no effect' curves "$cube" -o x --format obj --encoding text
    warns_once '--format has no effect' check "$cube" --format off
    warns_once '--precision has no effect' check - --format off --precision float <"$cube"
    warns_once '--rounding has no effect' locate "$cube" "$cube" --rounding grid --assume-clean
    exits 0 "$tool" cells "$cube" -o x.ply --method raycast --quiet --json
    [ ! -s err ]
    has out '"warnings": ["--method has no effect'
    exits 0 "$tool" union "$cube" -o x.ply --method exact --fill odd --open sheet --assume-clean \
        --precision float --rounding grid --manifold --encoding text
    [ ! -s err ]
}

test_split_writes_a_file_for_each_part() {
    "$tool" split "$cube" --plane 0,0,1,0 --each-part -o half.stl
    is_solid half-0.stl 0.5
    is_solid half-1.stl 0.5
    "$tool" union "$cube" --translate 0.5,0.5,0.5 -o cutter.off
    exits 0 "$tool" split "$cube" cutter.off -o x.ply --json
    has out '"parts": 2'
}

test_curves_are_polylines_in_obj() {
    exits 0 "$tool" curves "$cube" "$cube" --translate 0.5,0.4,0.3 -o x.obj
    has out '1 polyline (1 closed)'
    grep '^l ' x.obj
    refuses 'written as OBJ' curves "$cube" -o x.stl
}

test_overlay_gives_volumes_faces_and_single_pairs() {
    "$tool" union "$cube" --translate 0.5,0.5,0.5 -o other.off
    printf 'a,b,volume\n0,1,0.875\n1,0,0.875\n1,1,0.125\n' >expected
    "$tool" overlay "$cube" other.off --volumes - | cmp - expected
    "$tool" overlay "$cube" other.off --volumes volumes.csv -o faces.ply
    cmp volumes.csv expected
    has faces.ply regions
    "$tool" overlay "$cube" other.off --pair 1,1 -o x.off
    is_solid x.off 0.125
}

test_geometry_only_keeps_the_regions_for_overlay_and_locate() {
    printf '%s\n' 'MeshVersionFormatted 2' 'Dimension 3' 'Vertices 5' '0 0 0 0' '1 0 0 0' '0 1 0 0' \
        '0 0 1 0' '0 0 -1 0' 'Tetrahedra 2' '1 2 3 4 7' '1 3 2 5 7' End >cells.mesh
    printf '0.1 0.1 0.1\n0.1 0.1 -0.1\n' >points
    [ "$("$tool" locate cells.mesh points --geometry-only | xargs)" = '1 2' ]
    "$tool" overlay cells.mesh "$cube" -o labelled.ply
    for mesh in cells.mesh labelled.ply; do
        "$tool" overlay "$mesh" "$cube" --volumes expected
        "$tool" overlay "$mesh" "$cube" --volumes found --geometry-only
        cmp found expected
    done
    "$tool" check "$cube" -o coloured.ply
    "$tool" overlay cells.mesh coloured.ply -o x.ply
    has x.ply 'red'
    "$tool" overlay cells.mesh coloured.ply -o x.ply --geometry-only
    lacks x.ply 'red'
}

test_the_summary_keeps_off_standard_output_under_any_name() {
    "$tool" convert "$cube" -o cube.stl
    "$tool" convert "$cube" --format stl -o /dev/stdout | cmp - cube.stl
    exits 0 "$tool" convert "$cube" --format stl -o /dev/stdout
    cmp out cube.stl
    refuses 'standard output' convert "$cube" --format stl -o /dev/stdout --json
    "$tool" convert "$cube" --format stl -o /dev/null --json >/dev/null
}

test_locate_reads_points_as_people_write_them() {
    printf '1\n0\nface\n' >expected
    printf '0 0 0\n2 0 0\n0.5 0 0' >plain
    printf '\357\273\277"x","y","z"\r\n0,0,0\r\n\r\n2.E0, 0, 0 # far\r\n.5;0;0\r\n' >sheet.csv
    iconv -f UTF-8 -t UTF-16 plain >wide
    for points in plain sheet.csv wide; do
        "$tool" locate "$cube" "$points" | cmp - expected
    done
    exits 0 "$tool" locate "$cube" - --json --break-ties <plain
    has out '"locations": [1, 0, 0]'
    "$tool" locate "$cube" "$cube" -o corners
    [ "$(grep -cx face corners)" = 8 ]
    exits 0 "$tool" locate "$cube" - --format off -o piped --json <"$spiky"
    has out '"points": 12}'
}

test_locate_names_the_line_that_it_cannot_read() {
    printf '0 0 0\n0,5;0;0\n' >points
    refuses 'line 2: a decimal comma' locate "$cube" points
    printf '0 0 0\r\n\r\n1 nan 0\r\n' >points
    refuses 'line 3' locate "$cube" points
    for cell in '#DIV/0!' '#N/A' none; do
        printf 'Survey\nx,y,z\n%s,0,0\n' "$cell" >points
        refuses "line 3: '$cell" locate "$cube" points
    done
    printf '1.5,2.5,3.5\n0 1\n' >points
    refuses 'line 2: expected 3 numbers, found 2' locate "$cube" points
}

test_the_output_format_sets_the_precision() {
    exits 0 "$tool" union "$cube" "$spiky" -o x.stl --json
    for member in '"precision": "float"' '"certified": true' '"method": "exact"' '"vertices"' \
        '"triangles"' '"seconds"' '"displacement"' '"stage_seconds"'; do
        has out "$member"
    done
    exits 0 "$tool" union "$cube" "$spiky" -o x.obj
    has out 'certified in double'
}

test_convert_warns_only_when_it_rounds() {
    exits 0 "$tool" convert "$cube" -o x.stl
    lacks err float32
    exits 0 "$tool" convert "$spiky" -o x.stl --encoding text
    has err float32
    has x.stl 'facet normal'
}

test_a_result_past_the_bound_fails_unless_allowed() {
    set -- union "$cube" "$spiky" --rotate 1,2,3,20 -o x.stl --max-displacement 1e-12
    refuses --allow-uncertified "$@"
    [ ! -e x.stl ]
    exits 0 "$tool" "$@" --allow-uncertified
    has out 'NOT certified'
}

test_meshes_pass_through_pipes() {
    "$tool" convert "$cube" -o - --format stl | "$tool" union - -o - --format obj |
        "$tool" convert - --format obj -o x.off
    is_solid x.off 1
}

test_standard_input_is_named_once() {
    echo 'v 0 0 x' | refuses 'meshfix-cli: standard input: line 1' check - --format obj
    "$tool" convert "$cube" -o - --format stl --encoding text | sed '$d' >cut.stl
    warns_once 'warning: standard input: there is no "endsolid"' check - <cut.stl
}

test_odd_file_names_work() {
    cp "$cube" './-ein Würfel.OFF'
    cp "$cube" off
    "$tool" union -o '立方体 1.OBJ' -- '-ein Würfel.OFF' off
    is_solid '立方体 1.OBJ' 1
}

test_assets_are_written_and_read_when_built() {
    [ -e "$BUILD/libmeshfix-assets.so" ] || {
        refuses assets union "$cube" -o x.glb
        return
    }
    for file in x.glb x.gltf x.3mf; do
        "$tool" difference "$cube" "$cube" --translate 0.5,0.5,0.5 -o "$file"
        is_solid "$file" 0.875
        exits 0 "$tool" convert "$spiky" -o "$file"
        has err float32
    done
}

test_assets_refuse_an_encoding_that_they_lack() {
    [ -e "$BUILD/libmeshfix-assets.so" ] || return 77
    for case in gltf:little-endian gltf:big-endian glb:text glb:big-endian 3mf:text 3mf:big-endian; do
        refuses 'is written only as' convert "$cube" -o "x.${case%:*}" --encoding "${case#*:}"
        [ ! -e "x.${case%:*}" ]
    done
    for case in gltf:text glb:little-endian 3mf:little-endian; do
        "$tool" convert "$cube" -o "x.${case%:*}" --encoding "${case#*:}"
        "$tool" convert "$cube" -o - --format "${case%:*}" | cmp - "x.${case%:*}"
    done
}

test_an_error_leaves_the_old_output_and_no_other_file() {
    mkdir folder
    echo old >folder/x.off
    sed 's/^0.5 0.5 0.5/0.5 nan 0.5/' "$cube" >nan.off
    refuses missing.off union "$cube" missing.off -o folder/x.off
    refuses nan.off union nan.off -o folder/x.off --json
    has out '"message": '
    refuses memory union "$cube" "$spiky" -o folder/x.off --memory-limit 1K
    exits 2 sh -c 'ulimit -f 1; exec "$@"' sh "$tool" resolve "$cube" "$spiky" -o folder/x.off
    [ "$(cat folder/x.off)" = old ]
    [ "$(ls -A folder)" = x.off ]
}

test_a_full_standard_output_is_an_error() {
    exits 2 sh -c 'exec "$@" >/dev/full' sh "$tool" convert "$cube" -o - --format off
    has err 'cannot write standard output'
}

test_an_interrupt_stops_the_run_and_writes_nothing() {
    mkfifo pipe
    env --default-signal=INT "$tool" union - -o x.off <pipe 2>err &
    { fill_pipe && kill -INT $!; } >pipe
    wait $! && status=0 || status=$?
    [ "$status" = 130 ]
    has err interrupted
    [ ! -e x.off ]
}

test_progress_shows_on_a_terminal_only() {
    script -qec true /dev/null || return 77 # a chroot may have no terminals
    mkfifo pipe
    for runner in 'script -qec' 'sh -c'; do
        { fill_pipe && sleep 0.3 && cat "$spiky"; } >pipe &
        # shellcheck disable=SC2086 # a command and its flags
        exits 0 $runner "'$tool' union '$cube' - --format off -o x.off <pipe 2>&1" /dev/null
        mv out "${runner% *}.out"
    done
    has script.out '%'
    lacks sh.out '%'
}

run_tests
