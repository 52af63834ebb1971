#!/bin/sh
# Every block fenced as C in README.md and docs/ compiles without a warning. One with a main
# function is linked and run as it stands. Any other holds declarations or whole functions, and
# gets the usual headers.
. tests/support/tap.sh

mkdir "$SCRATCH/snippets"
for page in README.md docs/*.md; do
    [ -f "$page" ] || continue
    awk -v stem="$SCRATCH/snippets/$(basename "$page")" -v page="$page" '
        /^ *```c$/ { file = stem ":" FNR ".c"; print "#line " FNR + 1 " \"" page "\"" >file; next }
        /^ *```/ { file = "" }
        file { print >file }' "$page"
done

compile() {
    $CC -std=c11 -Wall -Wextra -Werror -I"$SOURCE/include" "$@"
}

check_snippet() {
    if ! grep -q 'int main' "$1"; then
        compile -Wno-unused-function -include meshfix/meshfix.h -include stdio.h \
            -include stdlib.h -include string.h -c "$1"
        return
    fi
    assets=
    if grep -q 'meshfix/assets.h' "$1"; then
        [ -e "$BUILD/libmeshfix-assets.so" ] || return 77
        assets=-lmeshfix-assets
    fi
    compile "$1" -L"$BUILD" -Wl,-rpath,"$BUILD" $assets -lmeshfix -lm -o program
    ./program
}

for snippet in "$SCRATCH"/snippets/*.c; do
    run_test "$(basename "$snippet" .c)" check_snippet "$snippet"
done
