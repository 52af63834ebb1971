/* Numbers as text, without the C library: neither the locale nor the rounding mode matters. */
#ifndef MF_IO_NUMBER_H
#define MF_IO_NUMBER_H

#include <stdint.h>

/* Each parser reads the longest number at the start of [at, end) and returns where it stops, or
 * NULL if there is none. */

/* Correctly rounded, for any count of digits. Accepts "+1", ".5", "1.E+01", Fortran's "1D+01", and
 * "nan", "inf" and their kin such as "1.#QNAN". Overflow gives infinity. */
const char *mf_parse_double(const char *at, const char *end, double *value);
const char *mf_parse_float(const char *at, const char *end, float *value);

/* An optional sign and decimal digits. Saturates at plus or minus INT64_MAX. */
const char *mf_parse_integer(const char *at, const char *end, int64_t *value);

/* Each printer needs this much room, writes no terminator and returns where it stopped. */
enum {
    MF_NUMBER_SIZE = 32
};

/* The shortest text that reads back as the same double, such as "-0", "1.5" or "1e-07". */
char *mf_print_double(char *at, double value);
char *mf_print_integer(char *at, int64_t value);

#endif
