# shellcheck shell=sh
# Tests as shell functions. A script sources this from the top of the source tree, defines functions
# named test_*, and ends with run_tests. Each runs under `set -e` in an empty folder of its own.
set -u
SOURCE=$PWD
BUILD=${BUILD:-$SOURCE/build}
SCRATCH=$(mktemp -d)
trap 'rm -rf "$SCRATCH"' EXIT
trap 'exit 1' INT TERM
number=0

fail() {
    echo "$*" >&2
    exit 1
}

# exits STATUS COMMAND...: runs the command, leaving its output in the files `out` and `err`.
exits() {
    expected=$1
    shift
    "$@" >out 2>err && status=0 || status=$?
    [ "$status" = "$expected" ] || fail "status $status, not $expected: $* $(cat out err)"
}

has() {
    grep -qF -- "$2" "$1" || fail "$1 lacks '$2': $(head -c 2000 "$1")"
}

lacks() {
    ! grep -qF -- "$2" "$1" || fail "$1 has '$2': $(head -c 2000 "$1")"
}

# run_test NAME COMMAND...: status 77 means skipped.
run_test() {
    number=$((number + 1))
    name=$1
    shift
    mkdir "$SCRATCH/$number"
    (
        set -e
        cd "$SCRATCH/$number"
        "$@"
    ) >"$SCRATCH/log" 2>&1
    case $? in
    0) echo "ok $number - $name" ;;
    77) echo "ok $number - $name # SKIP" ;;
    *) echo "not ok $number - $name" && tail -n 60 "$SCRATCH/log" | sed 's/^/# /' ;;
    esac
}

run_tests() {
    names=$(sed -n 's/^test_\([a-z0-9_]*\)() {$/\1/p' "$0")
    for name in $names; do
        run_test "$name" "test_$name"
    done
}
