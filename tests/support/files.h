/* Reading and writing files in tests: in memory, and in a folder that lasts as long as the test. */
#ifndef TESTS_SUPPORT_FILES_H
#define TESTS_SUPPORT_FILES_H

#include "support/testing.h"

/* Reads from a block of exactly `count` bytes, so that a sanitizer sees any read past them. */
meshfix_status read_bytes(meshfix_context *context, meshfix_format format, const void *bytes,
                          size_t count, meshfix_mesh **mesh);

/* These fail the test unless they succeed. The caller releases the result. */
meshfix_mesh *from_text(meshfix_context *context, meshfix_format format, const char *text);
meshfix_mesh *from_bytes(meshfix_context *context, const meshfix_bytes *bytes);
meshfix_bytes *to_bytes(meshfix_context *context, const meshfix_mesh *mesh, meshfix_format format,
                        meshfix_encoding encoding);
meshfix_mesh *written_and_read(meshfix_context *context, const meshfix_mesh *mesh,
                               meshfix_format format, meshfix_encoding encoding);

/* The text must be refused with this status and a message that has these words. */
void assert_refused(meshfix_context *context, meshfix_format format, const char *text,
                    meshfix_status status, const char *words);

/* Whether a warning of the last call has these words; "" matches any. */
bool warned_of(const meshfix_context *context, const char *words);

/* A CONTEXT_TEST that runs in an empty working folder of its own. */
#define FOLDER_TEST(test) cmocka_unit_test_setup_teardown(test, enter_folder, leave_folder)
int enter_folder(void **state);
int leave_folder(void **state);

void store_text(const char *path, const char *text);
void assert_file_holds(const char *path, const char *text);

/* Hidden ones too. */
size_t count_files(const char *folder);

#endif
