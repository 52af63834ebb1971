/* A tiled box, and distances between surfaces. */
#include "support/rounding.h"

#include <math.h>
#include <stdlib.h>

meshfix_mesh *make_tiled_box(meshfix_context *context, const double *lower, const double *upper,
                             uint32_t tiles) {
    static const uint32_t steps[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
    size_t count = (size_t)36 * tiles * tiles;
    double *positions = calloc(3 * count, sizeof *positions);
    assert_non_null(positions);
    for (uint32_t corner = 0; corner < count; corner++) {
        uint32_t tile = corner / 6, side = tile / (tiles * tiles), axis = side / 2, far = side % 2;
        uint32_t place[3];
        place[axis] = far * tiles;
        place[(axis + 2 - far) % 3] = tile % tiles + steps[corner % 6][0];
        place[(axis + 1 + far) % 3] = tile / tiles % tiles + steps[corner % 6][1];
        for (size_t k = 0; k < 3; k++)
            positions[3 * (size_t)corner + k] =
                place[k] == tiles ? upper[k] : lower[k] + (upper[k] - lower[k]) * place[k] / tiles;
    }
    meshfix_mesh_data data;
    meshfix_mesh_data_init(&data, sizeof data);
    data.positions = (meshfix_view){positions, count, 0, MESHFIX_FLOAT64};
    meshfix_mesh *box;
    meshfix_status status = meshfix_mesh_create(context, &data, &box);
    free(positions);
    assert_ok(context, status);
    return box;
}

meshfix_mesh *move_mesh(meshfix_context *context, meshfix_mesh *mesh, test_transform transform) {
    meshfix_mesh *moved = make_transformed(context, mesh, transform);
    meshfix_mesh_release(mesh);
    return moved;
}

meshfix_options options_in(meshfix_precision precision) {
    meshfix_options options;
    meshfix_options_init(&options, sizeof options);
    options.precision = precision;
    return options;
}

typedef struct triple {
    long double x, y, z;
} triple;

static triple blend(triple a, long double of_a, triple b, long double of_b) {
    return (triple){a.x * of_a + b.x * of_b, a.y * of_a + b.y * of_b, a.z * of_a + b.z * of_b};
}

static long double dot(triple a, triple b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static triple cross(triple a, triple b) {
    return (triple){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static triple corner_of(const meshfix_mesh *mesh, size_t face, size_t k) {
    const double *at =
        meshfix_mesh_positions(mesh) + 3 * (size_t)meshfix_mesh_triangles(mesh)[3 * face + k % 3];
    return (triple){at[0], at[1], at[2]};
}

static triple sample_of(const meshfix_mesh *mesh, size_t face, size_t sample) {
    triple own = corner_of(mesh, face, sample);
    triple middle = blend(own, 0.5L, corner_of(mesh, face, sample + 1), 0.5L);
    if (sample < 6)
        return sample < 3 ? own : middle;
    return blend(middle, 2 / 3.0L, corner_of(mesh, face, sample + 2), 1 / 3.0L);
}

static long double squared_distance(triple point, const meshfix_mesh *mesh, size_t face) {
    triple corners[3], sides[3];
    for (size_t k = 0; k < 3; k++) {
        corners[k] = blend(corner_of(mesh, face, k), 1, point, -1);
        sides[k] = blend(corner_of(mesh, face, k + 1), 1, corner_of(mesh, face, k), -1);
    }
    triple normal = cross(sides[0], sides[1]);
    long double least = INFINITY;
    bool above = true;
    for (size_t k = 0; k < 3; k++) {
        long double along = -dot(corners[k], sides[k]), length = dot(sides[k], sides[k]);
        along = along <= 0 ? 0 : along >= length ? 1 : along / length;
        triple foot = blend(corners[k], 1, sides[k], along);
        least = dot(foot, foot) < least ? dot(foot, foot) : least;
        above &= dot(cross(corners[k], sides[k]), normal) > 0;
    }
    long double height = dot(corners[0], normal);
    return above ? fminl(least, height * height / dot(normal, normal)) : least;
}

double furthest_sample(const meshfix_mesh *from, const meshfix_mesh *to) {
    long double furthest = 0;
    size_t count = meshfix_mesh_triangle_count(to), near = 0;
    for (size_t i = 0; i < 7 * meshfix_mesh_triangle_count(from); i++) {
        triple point = sample_of(from, i / 7, i % 7);
        long double least = INFINITY;
        for (size_t tried = 0; tried < count && least > furthest; tried++) {
            near = tried ? (near + 1) % count : near;
            least = fminl(least, squared_distance(point, to, near));
        }
        furthest = fmaxl(furthest, least);
    }
    return (double)sqrtl(furthest);
}

double furthest_from_source(const meshfix_mesh *result, const meshfix_mesh *source) {
    long double furthest = 0;
    for (size_t i = 0; i < 7 * meshfix_mesh_triangle_count(result); i++)
        furthest = fmaxl(furthest, squared_distance(sample_of(result, i / 7, i % 7), source,
                                                    meshfix_mesh_source_faces(result)[i / 7]));
    return (double)sqrtl(furthest);
}

bool fits_float32(const meshfix_mesh *mesh) {
    const double *positions = meshfix_mesh_positions(mesh);
    for (size_t i = 0; i < 3 * meshfix_mesh_vertex_count(mesh); i++)
        if ((double)(float)positions[i] != positions[i])
            return false;
    return true;
}
