#!/bin/sh
# The Python examples, and the tool's JSON. The argument is an interpreter with NumPy and Dask.
. tests/support/tap.sh
python=$1
export LD_LIBRARY_PATH="$BUILD"

test_numpy_arrays_go_through_a_boolean() {
    exits 0 "$python" "$SOURCE/examples/numpy_boolean.py"
    has out 'union: 24 triangles, volume 4'
    has out 'intersection: 8 triangles, volume 1.33333'
}

test_dask_repairs_a_folder_and_names_the_file_that_fails() {
    mkdir -p 'in/sub folder'
    sed 's/^8 6 0/8 5 0/; $d' "$SOURCE/examples/shapes/cube.off" >in/open.off
    "$BUILD/meshfix-cli" convert in/open.off -o 'in/sub folder/open.STL'
    echo 'f 1 2 3' >in/broken.obj
    exits 1 "$python" "$SOURCE/examples/dask_repair.py" in repaired
    has err broken.obj
    [ ! -e repaired/broken.obj ]
    for file in open.off 'sub folder/open.STL'; do
        exits 0 "$BUILD/meshfix-cli" check "repaired/$file" --json
        has out '"closed": true'
    done
}

test_dask_uses_a_scheduler_at_a_given_address() {
    mkdir in
    cp "$SOURCE/examples/shapes/cube.off" in
    cat >run.py <<'END'
import subprocess
import sys

from distributed import LocalCluster

if __name__ == "__main__":
    with LocalCluster(host="127.0.0.1", n_workers=1, dashboard_address=None) as cluster:
        sys.exit(subprocess.call([*sys.argv[1:], "--scheduler", cluster.scheduler_address]))
END
    exits 0 "$python" run.py "$python" "$SOURCE/examples/dask_repair.py" in repaired
    has out 'repaired cube.off'
}

test_the_tool_prints_strict_json_with_its_counts() {
    cp "$SOURCE/examples/shapes/cube.off" .
    echo '0.5 0 0' >points
    for words in 'check cube.off' 'convert cube.off -o x.stl' 'xor cube.off cube.off -o x.obj' \
        'cells cube.off -o x.ply' 'curves cube.off -o x.obj' 'overlay cube.off cube.off' \
        'locate cube.off points'; do
        # shellcheck disable=SC2086 # a list of words
        exits 0 "$BUILD/meshfix-cli" $words --json
        "$python" -c 'import json; assert {"vertices", "triangles"} <= set(json.load(open("out")))'
    done
    exits 2 "$BUILD/meshfix-cli" check "$(printf 'a"b\\c\td\377\303\251.off')" --json
    "$python" -c 'import json; assert "\xe9.off" in json.load(open("out", "rb"))["message"]'
}

run_tests
