/* What the fuzz targets of libmeshfix-assets share. */
#ifndef TESTS_FUZZ_READING_ASSETS_H
#define TESTS_FUZZ_READING_ASSETS_H

#include "reading.h"

/* As fuzz_read(). The mesh must also read back from the format of that library that `choice` picks.
 */
void fuzz_read_asset(meshfix_format format, const void *bytes, size_t count, size_t choice);

#endif
