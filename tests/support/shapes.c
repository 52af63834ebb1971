/* Builders of test shapes. The round ones are profiles revolved about the z axis. */
#include "support/shapes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct builder {
    double *positions;
    uint32_t *corners;
    size_t vertices, triangles;
} builder;

static _Noreturn void give_up(const char *reason) {
    fprintf(stderr, "cannot make a test shape: %s\n", reason);
    exit(EXIT_FAILURE);
}

static builder with_room(size_t vertices, size_t triangles) {
    builder shape = {calloc(3 * vertices + 1, sizeof(double)),
                     calloc(3 * triangles + 1, sizeof(uint32_t)), 0, 0};
    if (!shape.positions || !shape.corners)
        give_up("out of memory");
    return shape;
}

static void add_vertex(builder *shape, const double *point) {
    memcpy(shape->positions + 3 * shape->vertices++, point, 3 * sizeof *point);
}

static void add_triangle(builder *shape, uint32_t a, uint32_t b, uint32_t c) {
    memcpy(shape->corners + 3 * shape->triangles++, (uint32_t[]){a, b, c}, 3 * sizeof a);
}

static void add_mesh(builder *shape, const meshfix_mesh *mesh) {
    uint32_t base = (uint32_t)shape->vertices;
    const uint32_t *corner = meshfix_mesh_triangles(mesh);
    for (size_t i = 0; i < meshfix_mesh_vertex_count(mesh); i++)
        add_vertex(shape, meshfix_mesh_positions(mesh) + 3 * i);
    for (size_t i = 0; i < meshfix_mesh_triangle_count(mesh); i++, corner += 3)
        add_triangle(shape, base + corner[0], base + corner[1], base + corner[2]);
}

static meshfix_mesh *finish(meshfix_context *context, builder shape) {
    meshfix_mesh *mesh;
    if (meshfix_mesh_from_arrays(context, shape.positions, shape.vertices, shape.corners,
                                 shape.triangles, &mesh))
        give_up(meshfix_context_message(context));
    free(shape.positions);
    free(shape.corners);
    return mesh;
}

test_transform translation(double x, double y, double z) {
    return (test_transform){{1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z}};
}

test_transform random_placement(test_random *random, const double *center) {
    double w, x, y, z, norm;
    do {
        w = random_between(random, -1, 1);
        x = random_between(random, -1, 1);
        y = random_between(random, -1, 1);
        z = random_between(random, -1, 1);
        norm = w * w + x * x + y * y + z * z;
    } while (norm > 1 || norm < 0.01);
    double s = 2 / norm;
    return (test_transform){{1 - s * (y * y + z * z), s * (x * y - w * z), s * (x * z + w * y),
                             center[0], s * (x * y + w * z), 1 - s * (x * x + z * z),
                             s * (y * z - w * x), center[1], s * (x * z - w * y),
                             s * (y * z + w * x), 1 - s * (x * x + y * y), center[2]}};
}

meshfix_mesh *make_box(meshfix_context *context, const double *lower, const double *upper) {
    static const uint32_t sides[6][4] = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                         {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
    builder shape = with_room(8, 12);
    for (int i = 0; i < 8; i++)
        add_vertex(&shape, POINT((i & 1 ? upper : lower)[0], (i & 2 ? upper : lower)[1],
                                 (i & 4 ? upper : lower)[2]));
    for (int i = 0; i < 6; i++) {
        add_triangle(&shape, sides[i][0], sides[i][1], sides[i][2]);
        add_triangle(&shape, sides[i][0], sides[i][2], sides[i][3]);
    }
    return finish(context, shape);
}

meshfix_mesh *make_turned_cube(meshfix_context *context, test_random *random,
                               const double *center) {
    meshfix_mesh *cube = make_box(context, POINT(-0.5, -0.5, -0.5), POINT(0.5, 0.5, 0.5));
    meshfix_mesh *turned = make_transformed(context, cube, random_placement(random, center));
    meshfix_mesh_release(cube);
    return turned;
}

typedef struct planar {
    double x, y;
} planar;

/* The point `step / steps` of the way round the unit circle, by its series; exact on the axes. */
static planar on_circle(uint32_t step, uint32_t steps) {
    double angle = M_PI_2 * (4 * step % steps) / steps, cosine = 1, sine = 1;
    for (int n = 24; n > 0; n -= 2) {
        cosine = 1 - cosine * angle * angle / (n * (n - 1));
        sine = 1 - sine * angle * angle / (n * (n + 1));
    }
    planar point = {cosine, sine * angle};
    for (uint32_t quarters = 4 * step / steps; quarters > 0; quarters--)
        point = (planar){0 - point.y, point.x};
    return point;
}

/* Rings of `segments` vertices, each above the last on the outside of the shape. */
static void add_ring(builder *shape, const double *center, planar profile, uint32_t segments) {
    for (uint32_t i = 0; i < segments; i++) {
        planar around = on_circle(i, segments);
        add_vertex(shape, POINT(center[0] + profile.x * around.x, center[1] + profile.x * around.y,
                                center[2] + profile.y));
    }
}

static void join_rings(builder *shape, uint32_t lower, uint32_t upper, uint32_t segments) {
    for (uint32_t i = 0; i < segments; i++) {
        uint32_t next = (i + 1) % segments;
        add_triangle(shape, lower * segments + i, lower * segments + next, upper * segments + next);
        add_triangle(shape, lower * segments + i, upper * segments + next, upper * segments + i);
    }
}

/* Joins all rings in turn, and closes the ends at poles `reach` below and above the center. */
static void close_at_poles(builder *shape, const double *center, double reach, uint32_t segments) {
    uint32_t south = (uint32_t)shape->vertices, last = south - segments;
    add_vertex(shape, POINT(center[0], center[1], center[2] - reach));
    add_vertex(shape, POINT(center[0], center[1], center[2] + reach));
    for (uint32_t ring = 0; ring < last / segments; ring++)
        join_rings(shape, ring, ring + 1, segments);
    for (uint32_t i = 0; i < segments; i++) {
        add_triangle(shape, south, (i + 1) % segments, i);
        add_triangle(shape, south + 1, last + i, last + (i + 1) % segments);
    }
}

meshfix_mesh *make_sphere(meshfix_context *context, const double *center, double radius,
                          uint32_t segments) {
    uint32_t bands = segments / 2;
    builder shape = with_room(bands * segments, 2 * bands * segments);
    for (uint32_t ring = 1; ring < bands; ring++) {
        planar from_south = on_circle(ring, 2 * bands);
        add_ring(&shape, center, (planar){radius * from_south.y, -radius * from_south.x}, segments);
    }
    close_at_poles(&shape, center, radius, segments);
    return finish(context, shape);
}

meshfix_mesh *make_cylinder(meshfix_context *context, const double *center, double radius,
                            double height, uint32_t segments) {
    builder shape = with_room(2 * segments + 2, 4 * segments);
    add_ring(&shape, center, (planar){radius, -height / 2}, segments);
    add_ring(&shape, center, (planar){radius, height / 2}, segments);
    close_at_poles(&shape, center, height / 2, segments);
    return finish(context, shape);
}

meshfix_mesh *make_torus(meshfix_context *context, const double *center, double ring_radius,
                         double tube_radius, uint32_t segments) {
    builder shape = with_room(segments * segments, 2 * segments * segments);
    for (uint32_t ring = 0; ring < segments; ring++) {
        planar tube = on_circle(ring, segments);
        add_ring(&shape, center, (planar){ring_radius + tube_radius * tube.x, tube_radius * tube.y},
                 segments);
        join_rings(&shape, ring, (ring + 1) % segments, segments);
    }
    return finish(context, shape);
}

meshfix_mesh *make_transformed(meshfix_context *context, const meshfix_mesh *mesh,
                               test_transform transform) {
    builder shape = with_room(meshfix_mesh_vertex_count(mesh), meshfix_mesh_triangle_count(mesh));
    add_mesh(&shape, mesh);
    for (size_t i = 0; i < 3 * shape.vertices; i++) {
        const double *point = meshfix_mesh_positions(mesh) + i - i % 3;
        const double *row = transform.rows + 4 * (i % 3);
        shape.positions[i] = row[0] * point[0] + row[1] * point[1] + row[2] * point[2] + row[3];
    }
    return finish(context, shape);
}

meshfix_mesh *make_merged(meshfix_context *context, const meshfix_mesh *first,
                          const meshfix_mesh *second) {
    builder shape =
        with_room(meshfix_mesh_vertex_count(first) + meshfix_mesh_vertex_count(second),
                  meshfix_mesh_triangle_count(first) + meshfix_mesh_triangle_count(second));
    add_mesh(&shape, first);
    add_mesh(&shape, second);
    return finish(context, shape);
}

/* Twice the triangle's area, as a vector along its normal. Returns its first corner. */
static const double *area_vector(const meshfix_mesh *mesh, size_t triangle, double *normal) {
    const uint32_t *corners = meshfix_mesh_triangles(mesh) + 3 * triangle;
    const double *positions = meshfix_mesh_positions(mesh);
    const double *a = positions + 3 * corners[0], *b = positions + 3 * corners[1],
                 *c = positions + 3 * corners[2];
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        normal[i] = (b[j] - a[j]) * (c[k] - a[k]) - (b[k] - a[k]) * (c[j] - a[j]);
    }
    return a;
}

/* Cones from a vertex of the mesh, so that a place far from the origin costs no digits. */
double volume_of(const meshfix_mesh *mesh) {
    const double *apex = meshfix_mesh_positions(mesh);
    double sum = 0, normal[3];
    for (size_t triangle = 0; triangle < meshfix_mesh_triangle_count(mesh); triangle++) {
        const double *corner = area_vector(mesh, triangle, normal);
        for (int i = 0; i < 3; i++)
            sum += normal[i] * (corner[i] - apex[i]);
    }
    return sum / 6;
}

double area_of(const meshfix_mesh *mesh) {
    double sum = 0, normal[3];
    for (size_t triangle = 0; triangle < meshfix_mesh_triangle_count(mesh); triangle++) {
        area_vector(mesh, triangle, normal);
        sum += sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
    }
    return sum / 2;
}
