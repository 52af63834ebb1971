#include "support/soups.h"

#include "mesh/transform.h"
#include "support/shapes.h"

#include <string.h>

static test_transform placement_for(uint64_t seed, test_random *random) {
    test_transform placed = translation(0, 0, 0);
    uint64_t kind = seed / 5 % 6;
    if (kind == 2 || kind == 3)
        placed = random_placement(random, kind == 2 ? POINT(0, 0, 0) : POINT(1e9, -3e8, 7));
    for (int k = 0; k < 12 && kind > 3; k++)
        placed.rows[k] *= kind == 4 ? 0x1p-1060 : 0x1p1000;
    return placed;
}

void fill_soup(test_soup *out, uint64_t seed, uint32_t face_count, uint32_t spread) {
    test_random random = {seed};
    test_transform placed = placement_for(seed, &random);
    uint32_t side = 3 + (uint32_t)(seed % 5 / 2), planes = seed % 5 % 2 ? 2 : 0;
    for (size_t face = 0; face < face_count; face++) {
        uint32_t flat = planes ? random_below(&random, planes + 1) : 3;
        double shift[3] = {0};
        for (int axis = 0; axis < 3; axis++)
            shift[axis] = 2.0 * random_below(&random, spread);
        for (size_t corner = 3 * face; corner < 3 * face + 3; corner++) {
            double point[3];
            for (uint32_t axis = 0; axis < 3; axis++)
                point[axis] =
                    shift[axis] + (axis == flat / 2 && flat < 3 ? 1 : random_below(&random, side));
            mf_place_point(placed.rows, point, out->positions + 3 * corner);
            out->corners[corner] = (mf_vertex)corner;
        }
    }
    out->soup = (mf_soup){out->positions, out->corners, 3 * face_count, face_count};
}

void fill_slivers(test_soup *out, uint64_t seed) {
    test_random random = {seed};
    test_transform placed = placement_for(seed, &random);
    const uint32_t rim = SOUP_CAPACITY / 2, kind = (uint32_t)(seed % 5);
    mf_place_point(placed.rows, POINT(0, 0, kind == 4 ? 0x1p-30 : 2), out->positions);
    mf_place_point(placed.rows, POINT(0, 0, 0), out->positions + 3);
    for (uint32_t i = 0; i < rim; i++) {
        bool folds = kind && random_below(&random, 16) == 0;
        double along = 8 * (i - (folds ? 2.5 : 0)) / rim - 4, square = along * along;
        double point[3] = {(1 - square) / (1 + square), 2 * along / (1 + square), 0};
        for (int axis = 0; axis < 2 && (kind == 2 || kind == 3); axis++)
            point[axis] = axis + along / 4;
        point[2] = folds && kind == 3 ? random_between(&random, -0.01, 0.01) : 0;
        mf_place_point(placed.rows, point, out->positions + 3 * (2 + (size_t)i));
        const mf_vertex from = 2 + i, to = 2 + (i + 1) % rim;
        memcpy(out->corners + 6 * (size_t)i, (mf_vertex[]){0, from, to, to, from, 1},
               sizeof(mf_vertex[6]));
    }
    out->soup = (mf_soup){out->positions, out->corners, 2 + rim, 2 * rim};
}
