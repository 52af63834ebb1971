#!/bin/sh
# The example of a conservative transfer.
. tests/support/tap.sh

# Six equal cells of densities 1 to 6 hold 3.5, and each has a third of itself in the middle cell.
test_no_mass_is_lost() {
    exits 0 "$BUILD/examples/field_transfer"
    has out 'cell 5: density 3.5'
    has out 'mass 3.5 transferred, 0 outside'
}

run_tests
