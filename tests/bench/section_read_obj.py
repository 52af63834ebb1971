"""Reading OBJ."""

import reading

SECTION = reading.section("OBJ", "obj")
