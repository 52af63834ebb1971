#!/bin/sh
# Runs test programs that speak TAP, and adds up their results.
#
#   run.sh log FILE COMMAND...   runs one program; a crash or an empty run counts as a failure
#   run.sh summary FILE...       shows the failures, ends on the totals, and fails if any test did
set -u

# Tests run side by side, where threads that spin would only take time from each other.
export OMP_WAIT_POLICY="${OMP_WAIT_POLICY:-passive}"

count() {
    pattern=$1
    shift
    cat "$@" | grep -aci "$pattern"
}

totals() {
    skipped=$(count '^\(not \)\?ok [0-9].*# SKIP' "$@")
    passed=$(($(count '^ok [0-9]' "$@") - $(count '^ok [0-9].*# SKIP' "$@")))
    failed=$(($(count '^not ok [0-9]' "$@") - $(count '^not ok [0-9].*# SKIP' "$@")))
}

log() {
    file=$1
    shift
    mkdir -p "$(dirname "$file")"
    CMOCKA_MESSAGE_OUTPUT=TAP timeout "${TEST_TIMEOUT:-600}" "$@" >"$file" 2>&1 </dev/null
    status=$?
    totals "$file"
    if [ "$failed" = 0 ] && { [ "$status" != 0 ] || [ $((passed + skipped)) = 0 ]; }; then
        printf '\nnot ok 0 - ended with status %s after %s tests\n' "$status" "$passed" >>"$file"
        failed=1
    fi
    [ "$failed" = 0 ] && verdict=pass || verdict=FAIL
    echo "$verdict $(basename "$file" .log) ($passed of $((passed + failed)))"
}

summary() {
    for file; do
        totals "$file"
        [ "$failed" = 0 ] || { echo "--- $file" && grep -av '^ok ' "$file"; }
    done
    totals "$@"
    printf '%s passed, %s failed' "$passed" "$failed"
    [ "$skipped" = 0 ] && echo || echo ", $skipped skipped"
    [ "$failed" = 0 ]
}

"$@"
