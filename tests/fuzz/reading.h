/* What the fuzz targets of file readers share. A broken promise aborts. */
#ifndef TESTS_FUZZ_READING_H
#define TESTS_FUZZ_READING_H

#include <meshfix/meshfix.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* With one thread and a memory cap. Closing checks that nothing has leaked. */
meshfix_context *fuzz_open_context(void);
void fuzz_close_context(meshfix_context *context);

/* A failure must have a message and be no internal error. A mesh must be valid, and must read back
 * from the surface format that `choice` picks. Releases the mesh. */
void fuzz_check_reading(meshfix_context *context, meshfix_status status, meshfix_mesh *mesh,
                        size_t choice);

/* All of that, for bytes in memory. Returns 0. */
int fuzz_read(meshfix_format format, const uint8_t *data, size_t size);

#endif
