/* Shapes on a small lattice share planes, edges and corners. Turning the lattice, moving it far
 * away or nudging its points turns each such contact into a near miss. */
#include "support/scene.h"

#include "support/shapes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

unsigned choose(test_choices *choices, unsigned bound) {
    return choices->next < choices->count ? choices->bytes[choices->next++] % bound : 0;
}

bool chance(test_choices *choices, unsigned odds) {
    return choose(choices, odds) == odds - 1;
}

enum {
    MAX_VERTICES = 1024,
    MAX_CORNERS = 4096
};

typedef struct sketch {
    test_choices *choices;
    unsigned side; /* of the lattice, in points */
    bool is_turned, is_nudged, is_wild, allows_open;
    test_transform turn;
    double positions[MAX_VERTICES][3];
    uint32_t corners[MAX_CORNERS];
    uint32_t vertex_count, corner_count;
    bool is_open;
} sketch;

static test_transform choose_turn(test_choices *choices) {
    if (chance(choices, 3)) {
        double sine = ldexp(1, -4 - (int)choose(choices, 52)), cosine = sqrt(1 - sine * sine);
        return (test_transform){{cosine, -sine, 0, 0, sine, cosine, sine, 0, 0, -sine, 1, 0}};
    }
    if (chance(choices, 3))
        return (test_transform){{0.6, -0.8, 0, 0, 0.8, 0.6, 0, 0, 0, 0, 1, 0}};
    test_random random = {choose(choices, 256)};
    return random_placement(&random, POINT(0, 0, 0));
}

static void apply(const test_transform *transform, double *point) {
    const double x = point[0], y = point[1], z = point[2], *row = transform->rows;
    for (int axis = 0; axis < 3; axis++, row += 4)
        point[axis] = row[0] * x + row[1] * y + row[2] * z + row[3];
}

static double choose_coordinate(sketch *shapes) {
    return (double)choose(shapes->choices, shapes->side) - floor(0.5 * shapes->side);
}

static void add_lattice_points(sketch *shapes, unsigned count) {
    for (unsigned i = 0; i < count; i++, shapes->vertex_count++)
        for (int axis = 0; axis < 3; axis++)
            shapes->positions[shapes->vertex_count][axis] = choose_coordinate(shapes);
}

static void add_triangle(sketch *shapes, uint32_t first, uint32_t a, uint32_t b, uint32_t c) {
    shapes->corners[shapes->corner_count++] = first + a;
    shapes->corners[shapes->corner_count++] = first + b;
    shapes->corners[shapes->corner_count++] = first + c;
}

static void add_quad(sketch *shapes, uint32_t first, const uint32_t *loop, unsigned start) {
    add_triangle(shapes, first, loop[start], loop[start + 1], loop[start + 2]);
    add_triangle(shapes, first, loop[start], loop[start + 2], loop[(start + 3) % 4]);
}

static void add_box(sketch *shapes) {
    static const uint32_t sides[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                         {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};
    uint32_t first = shapes->vertex_count;
    for (unsigned axis = 0; axis < 3; axis++) {
        double a = choose_coordinate(shapes), b = choose_coordinate(shapes);
        for (unsigned corner = 0; corner < 8; corner++)
            shapes->positions[first + corner][axis] =
                corner >> axis & 1 ? fmax(a, b) + 1 : fmin(a, b);
    }
    shapes->vertex_count += 8;
    unsigned diagonals = choose(shapes->choices, 64);
    for (unsigned side = 0; side < 6; side++)
        add_quad(shapes, first, sides[side], diagonals >> side & 1);
}

/* Two cones over a ring of any points: closed, but perhaps folded, flat or inside out. */
static void add_double_cone(sketch *shapes, uint32_t ring) {
    uint32_t first = shapes->vertex_count;
    add_lattice_points(shapes, ring + 2);
    for (uint32_t i = 0; i < ring; i++) {
        add_triangle(shapes, first, i, (i + 1) % ring, ring);
        add_triangle(shapes, first, (i + 1) % ring, i, ring + 1);
    }
}

static void add_tetrahedron(sketch *shapes) {
    uint32_t first = shapes->vertex_count;
    add_lattice_points(shapes, 4);
    add_triangle(shapes, first, 0, 2, 1);
    add_triangle(shapes, first, 0, 1, 3);
    add_triangle(shapes, first, 1, 2, 3);
    add_triangle(shapes, first, 0, 3, 2);
}

static void add_loose_triangles(sketch *shapes) {
    uint32_t first = shapes->vertex_count, points = 3 + choose(shapes->choices, 8);
    add_lattice_points(shapes, points);
    for (unsigned left = 1 + choose(shapes->choices, 8); left; left--) {
        uint32_t a = choose(shapes->choices, points), b = choose(shapes->choices, points);
        add_triangle(shapes, first, a, b, choose(shapes->choices, points));
    }
    shapes->is_open = true;
}

/* Has fans that are flat enough to be cleared whole, and faces enough for a tree of some depth. */
static void add_ball(meshfix_context *context, sketch *shapes) {
    double center[3];
    for (int axis = 0; axis < 3; axis++)
        center[axis] = 0.5 * choose_coordinate(shapes);
    double radius = 1 + choose(shapes->choices, 2);
    meshfix_mesh *ball = make_sphere(context, center, radius, 4 + choose(shapes->choices, 9));
    const uint32_t *corners = meshfix_mesh_triangles(ball);
    for (size_t face = 0; face < meshfix_mesh_triangle_count(ball); face++, corners += 3)
        add_triangle(shapes, shapes->vertex_count, corners[0], corners[1], corners[2]);
    memcpy(shapes->positions[shapes->vertex_count], meshfix_mesh_positions(ball),
           meshfix_mesh_vertex_count(ball) * sizeof(double[3]));
    shapes->vertex_count += (uint32_t)meshfix_mesh_vertex_count(ball);
    meshfix_mesh_release(ball);
}

static void add_shape(meshfix_context *context, sketch *shapes) {
    uint32_t first = shapes->corner_count;
    unsigned kind = choose(shapes->choices, 16);
    if (kind < 7)
        add_box(shapes);
    else if (kind < 9)
        add_double_cone(shapes, 3 + choose(shapes->choices, 3));
    else if (kind == 9)
        add_ball(context, shapes);
    else if (kind < 13 && shapes->allows_open)
        add_loose_triangles(shapes);
    else
        add_tetrahedron(shapes);
    if (chance(shapes->choices, 8))
        for (uint32_t *face = shapes->corners + first;
             face < shapes->corners + shapes->corner_count; face += 3)
            memcpy(face, (uint32_t[]){face[1], face[0]}, sizeof(uint32_t[2]));
    if (shapes->allows_open && chance(shapes->choices, 4)) {
        shapes->corner_count -= 3 * choose(shapes->choices, (shapes->corner_count - first) / 6 + 1);
        shapes->is_open = true;
    }
}

static double nudged(test_choices *choices, double value, meshfix_precision precision) {
    int steps = (int)choose(choices, 16) - 3;
    if (steps > 3)
        return value;
    int bits = precision == MESHFIX_PRECISION_FLOAT && chance(choices, 2) ? 23 : 52;
    return value + steps * ldexp(value == 0 ? 1 : value, -bits);
}

static void place_points(sketch *shapes, const test_scene *scene) {
    for (uint32_t vertex = 0; vertex < shapes->vertex_count; vertex++) {
        double *point = shapes->positions[vertex];
        if (shapes->is_turned)
            apply(&shapes->turn, point);
        for (int axis = 0; axis < 3; axis++) {
            point[axis] += ldexp(scene->origin[axis], -scene->exponent);
            if (shapes->is_nudged)
                point[axis] = nudged(shapes->choices, point[axis], scene->options.precision);
            int exponent = scene->exponent;
            if (shapes->is_wild && chance(shapes->choices, 4))
                exponent -= 8 * (int)choose(shapes->choices, 256);
            point[axis] = ldexp(point[axis], exponent);
        }
    }
}

/* About the scene's origin, so that the operands still meet. */
static void choose_transform(test_choices *choices, const test_scene *scene, double *rows) {
    test_transform linear = chance(choices, 2) ? choose_turn(choices) : translation(0, 0, 0);
    for (int axis = 0; axis < 3; axis++) {
        static const double stretches[] = {1, 1, 1, 1, -1, -1, 0.5, 1.1};
        double stretch = stretches[choose(choices, 8)], *row = rows + 4 * axis;
        row[3] = scene->origin[axis] + ldexp((int)choose(choices, 3) - 1, scene->exponent - 1);
        for (int k = 0; k < 3; k++) {
            row[k] = stretch * linear.rows[4 * axis + k];
            row[3] -= row[k] * scene->origin[k];
        }
    }
}

/* Results are known to be clean, which takes other paths, and are full of slivers. */
static void replace_by_self_union(meshfix_context *context, meshfix_mesh **mesh) {
    meshfix_mesh *solid;
    if (meshfix_boolean_many(context, MESHFIX_UNION, &(meshfix_operand){*mesh, NULL}, 1, NULL,
                             &solid, NULL))
        return;
    meshfix_mesh_release(*mesh);
    *mesh = solid;
}

static void add_operand(meshfix_context *context, sketch *shapes, test_scene *scene, size_t count) {
    test_choices *choices = shapes->choices;
    size_t index = scene->count++;
    meshfix_mesh **mesh = &scene->meshes[index];
    if (index && chance(choices, 6)) {
        *mesh = meshfix_mesh_retain(scene->meshes[index - 1]);
    } else {
        shapes->vertex_count = shapes->corner_count = 0;
        shapes->is_open = false;
        for (unsigned left = 1 + choose(choices, count > 3 ? 1 : 5 - (unsigned)count); left; left--)
            add_shape(context, shapes);
        place_points(shapes, scene);
        if (meshfix_mesh_from_arrays(context, *shapes->positions, shapes->vertex_count,
                                     shapes->corners, shapes->corner_count / 3, mesh))
            abort();
        if (chance(choices, 6))
            replace_by_self_union(context, mesh);
    }
    scene->is_open[index] = shapes->is_open;
    scene->operands[index].mesh = *mesh;
    if (chance(choices, 4)) {
        choose_transform(choices, scene, scene->transforms[index]);
        scene->operands[index].transform = scene->transforms[index];
    }
}

static void choose_frame(test_choices *choices, test_scene *scene) {
    bool single = scene->options.precision == MESHFIX_PRECISION_FLOAT;
    int least = single ? -120 : -1016, most = single ? 120 : 1010;
    int far = chance(choices, 5) ? (int)choose(choices, single ? 24 : 52) : 0;
    if (chance(choices, 5))
        scene->exponent = least + (most - far - least) * (int)choose(choices, 256) / 255;
    if (chance(choices, 32)) {
        scene->at_range_end = true;
        scene->exponent = chance(choices, 2) ? least - (int)choose(choices, 60) : 1018 - far;
    }
    for (int axis = 0; far && axis < 3; axis++)
        scene->origin[axis] = ldexp((int)choose(choices, 3) - 1, scene->exponent + far);
}

static void choose_options(test_choices *choices, test_scene *scene) {
    meshfix_options *options = &scene->options;
    options->fill = chance(choices, 3) ? choose(choices, 3) : MESHFIX_FILL_POSITIVE;
    options->open_rule = choose(choices, 2);
    options->rounding = chance(choices, 8) ? choose(choices, 3) : MESHFIX_ROUNDING_AUTO;
    options->assume_clean = chance(choices, 12);
    options->manifold = chance(choices, 6);
    options->merge_coplanar = chance(choices, 6);
    if (chance(choices, 16))
        options->grid_bits = 1 + (int32_t)choose(choices, 53);
    if (chance(choices, 10))
        options->tolerance = ldexp(1, scene->exponent - (int)choose(choices, 48));
    if (chance(choices, 24))
        options->max_displacement = ldexp(1, scene->exponent - (int)choose(choices, 64));
    options->allow_uncertified = chance(choices, 16);
}

void make_scene(meshfix_context *context, test_choices *choices, size_t count, test_scene *scene) {
    *scene = (test_scene){0};
    meshfix_options_init(&scene->options, sizeof scene->options);
    scene->options.precision = choose(choices, 2);
    choose_frame(choices, scene);
    choose_options(choices, scene);
    sketch shapes = {.choices = choices, .side = 2 + choose(choices, 4)};
    shapes.is_turned = chance(choices, 3);
    shapes.is_nudged = chance(choices, 3);
    shapes.is_wild = chance(choices, 24);
    shapes.allows_open = chance(choices, 3);
    shapes.turn = choose_turn(choices);
    while (scene->count < count)
        add_operand(context, &shapes, scene, count);
}

void release_scene(test_scene *scene) {
    for (size_t i = 0; i < scene->count; i++)
        meshfix_mesh_release(scene->meshes[i]);
}
