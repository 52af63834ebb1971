"""Reading binary STL."""

import reading

SECTION = reading.section("binary STL", "stl")
