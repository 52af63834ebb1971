/* Writes one JSON value on standard output, on one line. `key` is NULL inside an array. */
#ifndef CLI_JSON_H
#define CLI_JSON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* `bracket` is one of { [ to open, and one of } ] to close. */
void json_open(const char *key, char bracket);
void json_close(char bracket);

void json_text(const char *key, const char *text);
void json_count(const char *key, uint64_t count);
void json_number(const char *key, double number); /* null unless finite */
void json_point(const char *key, const double *point);
void json_truth(const char *key, bool truth);

#endif
