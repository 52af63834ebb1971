/* Seeded soups that are full of coincidences, or nearly so. */
#ifndef TESTS_SUPPORT_SOUPS_H
#define TESTS_SUPPORT_SOUPS_H

#include "mesh/soup.h"
#include "support/random.h"

enum {
    SOUP_CAPACITY = 512,
    SOUP_KINDS = 30
};

typedef struct test_soup {
    double positions[9 * SOUP_CAPACITY];
    mf_vertex corners[3 * SOUP_CAPACITY];
    mf_soup soup;
} test_soup;

/* Unwelded triangles on a small lattice. The seed chooses whether they lie in few planes, and
 * whether the lattice is exact, turned, far away, or at an extreme scale. With `spread` above 1,
 * they are scattered over so many lattices side by side. */
void fill_soup(test_soup *out, uint64_t seed, uint32_t face_count, uint32_t spread);

/* SOUP_CAPACITY long thin faces, in two fans on one rim. The seed chooses whether the rim is a ring
 * or a crease, whether it folds back here and there, and the placement as above. */
void fill_slivers(test_soup *out, uint64_t seed);

#endif
