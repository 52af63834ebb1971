#!/bin/sh
# A folder of lib/ includes only from itself and from those before it here. The examples and the
# public headers include nothing from lib/.
set -eu
layers='base kernel mesh index arrange solid round raycast io api assets'

status=0
forbid() {
    later=$(echo "$1" | tr ' ' '|')
    shift
    if grep -rnE "^# *include +[\"<](\.\./)*(lib/)?($later)/" "$@"; then
        echo "these includes reach into a later layer than $*" >&2
        status=1
    fi
}

for folder in lib/*/; do
    name=$(basename "$folder")
    case " $layers " in
    *" $name ") ;;
    *" $name "*) forbid "${layers#*"$name" }" "$folder" ;;
    *) echo "$folder is not in the list of layers" >&2 && status=1 ;;
    esac
done
forbid "$layers" examples include
exit $status
