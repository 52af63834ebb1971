/* What the fuzz targets of volume formats share. */
#ifndef TESTS_FUZZ_CELLS_H
#define TESTS_FUZZ_CELLS_H

#include "reading.h"

/* As fuzz_read(), by either rule for regions. Cells that are read also go through an overlay, which
 * must either refuse them or succeed. */
int fuzz_read_cells(meshfix_format format, const uint8_t *data, size_t size);

#endif
