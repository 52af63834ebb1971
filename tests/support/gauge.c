/* Distances, solid angles (Van Oosterom and Strackee) and volumes, face by face. */
#include "support/gauge.h"

#include <math.h>
#include <stdlib.h>

typedef struct vector {
    double x, y, z;
} vector;

static vector between(const double *from, const double *to) {
    return (vector){to[0] - from[0], to[1] - from[1], to[2] - from[2]};
}

static double dot(vector a, vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static vector cross(vector a, vector b) {
    return (vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static double length(vector a) {
    return sqrt(dot(a, a));
}

static vector normal_of(const test_gauge *gauge, size_t face) {
    double(*corners)[3] = gauge->faces[face];
    return cross(between(corners[0], corners[1]), between(corners[0], corners[2]));
}

void to_lattice_units(const test_scene *scene, const double *position, double *point) {
    for (int axis = 0; axis < 3; axis++)
        point[axis] = ldexp(position[axis] - scene->origin[axis], -scene->exponent);
}

static void place(const double *transform, const double *from, double *to) {
    for (int axis = 0; axis < 3; axis++) {
        const double *row = transform ? transform + 4 * axis : NULL;
        to[axis] =
            row ? row[0] * from[0] + row[1] * from[1] + row[2] * from[2] + row[3] : from[axis];
    }
}

/* Placing rounds, and the distance to a sliver keeps only half the digits. */
static double noise_of(const test_scene *scene, double placed, double in_units) {
    return ldexp(fabs(placed) + 0x1p-1022, -48 - scene->exponent) + 1e-7 * (8 + fabs(in_units));
}

test_gauge make_gauge(const test_scene *scene, meshfix_operand operand) {
    const double *positions = meshfix_mesh_positions(operand.mesh), zero[3] = {0};
    const uint32_t *corners = meshfix_mesh_triangles(operand.mesh);
    test_gauge gauge = {.count = meshfix_mesh_triangle_count(operand.mesh)};
    gauge.faces = calloc(gauge.count + 1, sizeof *gauge.faces);
    if (!gauge.faces)
        abort();
    for (size_t face = 0; face < gauge.count; face++) {
        for (int k = 0; k < 3; k++) {
            double placed[3];
            place(operand.transform, positions + 3 * (size_t)*corners++, placed);
            to_lattice_units(scene, placed, gauge.faces[face][k]);
            for (int axis = 0; axis < 3; axis++)
                gauge.noise =
                    fmax(gauge.noise, noise_of(scene, placed[axis], gauge.faces[face][k][axis]));
        }
        vector normal = normal_of(&gauge, face);
        gauge.area += length(normal) / 2;
        gauge.volume += dot(between(zero, gauge.faces[face][0]), normal) / 6;
    }
    return gauge;
}

void release_gauge(test_gauge *gauge) {
    free(gauge->faces);
    gauge->faces = NULL;
}

double distance_to_face(const test_gauge *gauge, size_t face, const double *point) {
    double(*corners)[3] = gauge->faces[face], nearest = INFINITY;
    vector normal = normal_of(gauge, face);
    bool is_over = length(normal) > 0;
    for (int k = 0; k < 3; k++) {
        vector edge = between(corners[k], corners[(k + 1) % 3]), to = between(corners[k], point);
        double along = dot(edge, edge) > 0 ? fmin(fmax(dot(edge, to) / dot(edge, edge), 0), 1) : 0;
        vector off = {to.x - along * edge.x, to.y - along * edge.y, to.z - along * edge.z};
        nearest = fmin(nearest, length(off));
        is_over = is_over && dot(cross(edge, to), normal) >= 0;
    }
    if (is_over)
        nearest = fmin(nearest, fabs(dot(between(corners[0], point), normal)) / length(normal));
    return nearest;
}

bool is_near_surface(const test_gauge *gauge, const double *point, double distance) {
    for (size_t face = 0; face < gauge->count; face++)
        if (distance_to_face(gauge, face, point) <= distance)
            return true;
    return false;
}

void point_over_face(const test_gauge *gauge, size_t face, double height, double *point) {
    double(*corners)[3] = gauge->faces[face];
    vector normal = normal_of(gauge, face);
    double scale = length(normal) > 0 ? height / length(normal) : 0;
    const double offset[3] = {scale * normal.x, scale * normal.y, scale * normal.z};
    for (int axis = 0; axis < 3; axis++)
        point[axis] = (corners[0][axis] + corners[1][axis] + corners[2][axis]) / 3 + offset[axis];
}

int winding_number_at(const test_gauge *gauge, const double *point) {
    double sum = 0;
    for (size_t face = 0; face < gauge->count; face++) {
        double(*corners)[3] = gauge->faces[face];
        vector a = between(point, corners[0]), b = between(point, corners[1]);
        vector c = between(point, corners[2]);
        double la = length(a), lb = length(b), lc = length(c);
        sum += atan2(dot(a, cross(b, c)),
                     la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb);
    }
    return (int)lround(sum / (2 * M_PI));
}
