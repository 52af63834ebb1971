/* Scanning bytes of which few are marked. */
#ifndef MF_BASE_MARKS_H
#define MF_BASE_MARKS_H

#include <stdint.h>
#include <string.h>

/* The first place from `at` whose byte has a bit of `mask`, or `end`. */
static inline size_t mf_next_marked(const uint8_t *marks, size_t at, size_t end, uint8_t mask) {
    if (at < end && marks[at] & mask)
        return at;
    for (uint64_t eight; at + sizeof eight <= end; at += sizeof eight) {
        memcpy(&eight, marks + at, sizeof eight);
        if (eight & mask * 0x0101010101010101U)
            break;
    }
    while (at < end && !(marks[at] & mask))
        at++;
    return at;
}

#endif
