/* Numbers that a format stores as words or as binary fields, read by one piece of code. `size` is
 * that of the binary field, and `what` is for messages, as in the scanner. */
#ifndef MF_IO_FIELDS_H
#define MF_IO_FIELDS_H

#include "io/cursor.h"

/* The scanner keeps the place in both encodings. */
typedef struct mf_fields {
    mf_scanner text;
    bool binary, big_endian;
} mf_fields;

/* Fails with the line, or with the offset in binary data, in front of the message. */
_Noreturn void mf_fields_fail(const mf_fields *fields, meshfix_status status, const char *format,
                              ...) MF_PRINTF(3, 4);

int64_t mf_field_integer(mf_fields *fields, size_t size, const char *what, int64_t lowest,
                         int64_t highest);
double mf_field_real(mf_fields *fields, size_t size, const char *what);

/* An integer of 32 bits, such as a material. */
static inline int32_t mf_field_tag(mf_fields *fields, size_t size, const char *what) {
    return (int32_t)mf_field_integer(fields, size, what, INT32_MIN, INT32_MAX);
}

/* Fails unless the rest of the file can hold `count` elements of at least `numbers` numbers each.
 * mf_field_count() reads the count first. */
uint32_t mf_fields_require(const mf_fields *fields, uint64_t count, size_t numbers,
                           const char *elements);
uint32_t mf_field_count(mf_fields *fields, size_t size, size_t numbers, const char *elements);

/* Steps over numbers of any kind. */
void mf_fields_skip(mf_fields *fields, size_t size, size_t count);

/* Goes from a line of text to the numbers that it announces. */
void mf_fields_begin(mf_fields *fields);

#endif
