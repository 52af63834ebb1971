/* Laws of booleans, on lattice shapes full of coincidences. Each property is tried on a run of
 * seeds, and a failure prints its seed. MESHFIX_TEST_SEEDS=FIRST-LAST chooses another run. */
#include "support/channels.h"
#include "support/meshes.h"
#include "support/voxels.h"

#include <stdlib.h>

enum {
    SEEDS = 16,
    MAX_SHAPES = 5,
    MAX_MADE = 32
};

/* Room for rounding and mending in double, but not for the grid. */
#define CLOSE 1e-9

typedef struct trial {
    meshfix_context *context;
    uint64_t seed;
    test_random random;
    meshfix_options options;
    meshfix_mesh *made[MAX_MADE];
    size_t made_count;
} trial;

static trial current;

/* The mesh lives until the trial ends. */
static meshfix_mesh *kept(meshfix_mesh *mesh) {
    assert_true(current.made_count < MAX_MADE);
    return current.made[current.made_count++] = mesh;
}

static void try_seeds(meshfix_context *context, void (*property)(void)) {
    char *range = getenv("MESHFIX_TEST_SEEDS");
    uint64_t first = range ? strtoull(range, &range, 10) : 1;
    uint64_t last = !range ? SEEDS : *range ? strtoull(range + 1, NULL, 10) : first;
    for (uint64_t seed = first; seed <= last; seed++) {
        current = (trial){.context = context, .seed = seed, .random = {seed}};
        meshfix_options_init(&current.options, sizeof current.options);
        property();
        while (current.made_count)
            meshfix_mesh_release(current.made[--current.made_count]);
    }
    current.context = NULL;
}

static int tell_seed(void **state) {
    if (current.context)
        print_error("failed with seed %llu\n", (unsigned long long)current.seed);
    return close_context(state);
}

static uint32_t below(uint32_t bound) {
    return random_below(&current.random, bound);
}

/* A box, or a cloud of voxels that touch along edges and at points. */
static meshfix_mesh *voxel_shape(test_voxels *voxels) {
    if (below(3))
        return kept(make_lattice_box(current.context, &current.random, voxels));
    *voxels = random_bits(&current.random);
    *voxels &= random_bits(&current.random);
    return kept(make_voxels(current.context, *voxels, &current.random));
}

static meshfix_mesh *any_shape(void) {
    test_voxels voxels;
    return below(2) ? voxel_shape(&voxels)
                    : kept(make_lattice_tetrahedron(current.context, &current.random));
}

static meshfix_mesh *solid_of(meshfix_operation operation, const meshfix_operand *operands,
                              size_t count) {
    meshfix_mesh *result;
    assert_ok(current.context, meshfix_boolean_many(current.context, operation, operands, count,
                                                    &current.options, &result, NULL));
    assert_solid(current.context, result);
    return kept(result);
}

static meshfix_mesh *combined(meshfix_operation operation, const meshfix_mesh *a,
                              const meshfix_mesh *b) {
    return solid_of(operation, (meshfix_operand[]){{a, NULL}, {b, NULL}}, 2);
}

static meshfix_mesh *merged(const meshfix_mesh *a, const meshfix_mesh *b) {
    return kept(make_merged(current.context, a, b));
}

static meshfix_mesh *turned(const meshfix_mesh *mesh) {
    return kept(make_inside_out(current.context, mesh));
}

/* The volume and the area together leave no room for a stray piece or an inner wall. */
static void assert_is_voxels(const meshfix_mesh *mesh, test_voxels voxels) {
    assert_near(volume_of(mesh), count_voxels(voxels), CLOSE);
    assert_near(area_of(mesh), area_of(kept(make_voxels(current.context, voxels, &current.random))),
                CLOSE);
}

static void volumes_add_up(void) {
    const meshfix_mesh *a = any_shape(), *b = any_shape();
    current.options.precision = (meshfix_precision)below(2);
    current.options.merge_coplanar = below(4) == 0;
    double close = current.options.precision == MESHFIX_PRECISION_FLOAT ? 1e-4 : CLOSE;
    double both = volume_of(combined(MESHFIX_INTERSECTION, a, b));
    assert_near(volume_of(combined(MESHFIX_UNION, a, b)) + both, volume_of(a) + volume_of(b),
                close);
    assert_near(volume_of(combined(MESHFIX_DIFFERENCE, a, b)) + both, volume_of(a), close);
    assert_near(volume_of(combined(MESHFIX_XOR, a, b)) + 2 * both, volume_of(a) + volume_of(b),
                close);
}

static void operand_order_does_not_change_the_solid(void) {
    meshfix_operation operation = (meshfix_operation)below(4);
    meshfix_operand operands[3], shuffled[3];
    uint32_t shift = operation == MESHFIX_DIFFERENCE ? 0 : below(3);
    for (uint32_t i = 0; i < 3; i++)
        operands[i] = shuffled[(3 + shift - i) % 3] = (meshfix_operand){any_shape(), NULL};
    const meshfix_mesh *first = solid_of(operation, operands, 3),
                       *second = solid_of(operation, shuffled, 3);
    assert_near(area_of(first), area_of(second), CLOSE);
    assert_near(volume_of(combined(MESHFIX_XOR, first, second)), 0, CLOSE);
}

static void a_linear_attribute_stays_linear(void) {
    meshfix_operand operands[3] = {{0}};
    for (size_t i = 0; i < COUNT_OF(operands); i++) {
        test_channel channel = {"at", (meshfix_domain)below(2), MESHFIX_GENERIC, 3, paint_position};
        operands[i].mesh =
            kept(painted(current.context, meshfix_mesh_retain(any_shape()), channel));
    }
    current.options.merge_coplanar = (int32_t)below(2);
    current.options.manifold = (int32_t)below(2);
    const meshfix_mesh *result = solid_of((meshfix_operation)below(4), operands, 3);
    assert_holds_positions(result, "at", 1e-12);
    meshfix_mesh *buffer;
    assert_ok(current.context, meshfix_mesh_to_vertex_buffer(current.context, result, &buffer));
    assert_int_equal(meshfix_mesh_vertex_count(kept(buffer)), meshfix_mesh_vertex_count(result));
}

/* A node, and the voxels that it must come to. */
typedef struct known_node {
    meshfix_node node;
    test_voxels voxels;
} known_node;

/* One of the symmetries of the lattice that exchange two axes and may reverse one. */
static known_node reflect(meshfix_expression *expression, known_node child) {
    uint32_t first = below(3), second = below(3), reversed = below(4), from[3] = {0, 1, 2};
    from[first] = second;
    from[second] = first;
    double rows[3][4] = {{0}};
    for (uint32_t axis = 0; axis < 3; axis++) {
        rows[axis][from[axis]] = axis == reversed ? -1 : 1;
        rows[axis][3] = axis == reversed ? 4 : 0;
    }
    known_node result = {0};
    for (uint32_t bit = 0; bit < 64; bit++) {
        uint32_t image = 0;
        for (uint32_t axis = 0; axis < 3; axis++)
            image |= ((bit >> 2 * from[axis] & 3) ^ (axis == reversed ? 3 : 0)) << 2 * axis;
        result.voxels |= (child.voxels >> bit & 1) << image;
    }
    assert_ok(current.context,
              meshfix_expression_add_transform(current.context, expression, child.node,
                                               (const double *)rows, &result.node));
    return result;
}

/* The first child is the latest node, and the others are any. */
static known_node operate(meshfix_expression *expression, const known_node *nodes, uint32_t count) {
    meshfix_operation operation = (meshfix_operation)below(4);
    uint32_t child_count = 1 + below(3);
    known_node result = nodes[count - 1];
    meshfix_node children[3] = {result.node};
    for (uint32_t i = 1; i < child_count; i++) {
        known_node child = nodes[below(count - 1)];
        test_voxels a = result.voxels, b = child.voxels;
        result.voxels = (test_voxels[]){a | b, a & b, a & ~b, a ^ b}[operation];
        children[i] = child.node;
    }
    assert_ok(current.context,
              meshfix_expression_add_operation(current.context, expression, operation, children,
                                               child_count, &result.node));
    return result;
}

static void expressions_match_their_voxels(void) {
    meshfix_expression *expression;
    assert_ok(current.context, meshfix_expression_create(current.context, &expression));
    known_node nodes[MAX_SHAPES + 6];
    uint32_t count = 0;
    for (; count < MAX_SHAPES; count++)
        assert_ok(current.context, meshfix_expression_add_mesh(current.context, expression,
                                                               voxel_shape(&nodes[count].voxels),
                                                               &nodes[count].node));
    for (; count < COUNT_OF(nodes); count++)
        nodes[count] =
            below(4) ? operate(expression, nodes, count) : reflect(expression, nodes[count - 1]);
    meshfix_mesh *result;
    assert_ok(current.context,
              meshfix_expression_evaluate(current.context, expression, nodes[count - 1].node, NULL,
                                          &result, NULL));
    meshfix_expression_release(expression);
    assert_solid(current.context, kept(result));
    assert_is_voxels(result, nodes[count - 1].voxels);
}

/* One operand of several shells, some inside out. If the whole is, it is turned over first. */
static void fill_rules_follow_the_winding_number(void) {
    int windings[64] = {0}, total = 0;
    const meshfix_mesh *soup = NULL;
    for (int shell = 0; shell < MAX_SHAPES; shell++) {
        test_voxels voxels;
        const meshfix_mesh *mesh = voxel_shape(&voxels);
        int step = below(3) ? 1 : -1;
        mesh = step < 0 ? turned(mesh) : mesh;
        soup = soup ? merged(soup, mesh) : mesh;
        for (int bit = 0; bit < 64; bit++)
            windings[bit] += voxels >> bit & 1 ? step : 0;
        total += step * (int)count_voxels(voxels);
    }
    test_voxels other_voxels;
    const meshfix_mesh *other = voxel_shape(&other_voxels);
    for (meshfix_fill fill = MESHFIX_FILL_POSITIVE; fill <= MESHFIX_FILL_ODD; fill++) {
        test_voxels inside = 0;
        for (int bit = 0; bit < 64; bit++) {
            int winding = total < 0 ? -windings[bit] : windings[bit];
            inside |= (test_voxels)(bool[]){winding > 0, winding != 0, winding % 2 != 0}[fill]
                      << bit;
        }
        current.options.fill = fill;
        assert_is_voxels(solid_of(MESHFIX_UNION, &(meshfix_operand){soup, NULL}, 1), inside);
        assert_is_voxels(combined(MESHFIX_DIFFERENCE, other, soup), other_voxels & ~inside);
    }
}

static void inside_out_and_doubled_operands_give_the_same_solid(void) {
    const meshfix_mesh *a = any_shape(), *b = any_shape();
    meshfix_operation operation = (meshfix_operation)below(4);
    const meshfix_mesh *plain = combined(operation, a, b);
    const meshfix_mesh *results[3] = {
        combined(operation, turned(a), b), combined(operation, merged(a, a), turned(b)),
        combined(operation, merged(merged(a, turned(a)), a), turned(merged(b, b)))};
    for (size_t i = 0; i < 3; i++) {
        assert_near(volume_of(results[i]), volume_of(plain), CLOSE);
        assert_near(area_of(results[i]), area_of(plain), CLOSE);
    }
}

static void a_nested_shell_is_a_cavity_only_if_it_faces_inwards(void) {
    const meshfix_mesh *outer = kept(make_box(current.context, POINT(0, 0, -1), POINT(4, 5, 5)));
    const meshfix_mesh *inner = any_shape(), *tool = any_shape();
    double hollowed = volume_of(combined(MESHFIX_DIFFERENCE, tool, inner));
    const meshfix_mesh *nested = merged(outer, inner), *hollow = merged(outer, turned(inner));
    assert_near(volume_of(combined(MESHFIX_INTERSECTION, nested, tool)), volume_of(tool), CLOSE);
    assert_near(volume_of(combined(MESHFIX_INTERSECTION, hollow, tool)), hollowed, CLOSE);
    current.options.fill = MESHFIX_FILL_ODD;
    assert_near(volume_of(combined(MESHFIX_INTERSECTION, nested, tool)), hollowed, CLOSE);
}

typedef struct property {
    void (*holds)(void);
} property;

static void run_property(void **state) {
    void (*holds)(void) = ((const property *)*state)->holds;
    assert_int_equal(open_context(state), 0);
    try_seeds(*state, holds);
}

#define PROPERTY(name)                                                                             \
    {                                                                                              \
#name, run_property, NULL, tell_seed, &(property) {                                        \
            name                                                                                   \
        }                                                                                          \
    }

int main(void) {
    const struct CMUnitTest tests[] = {
        PROPERTY(volumes_add_up),
        PROPERTY(operand_order_does_not_change_the_solid),
        PROPERTY(a_linear_attribute_stays_linear),
        PROPERTY(expressions_match_their_voxels),
        PROPERTY(fill_rules_follow_the_winding_number),
        PROPERTY(inside_out_and_doubled_operands_give_the_same_solid),
        PROPERTY(a_nested_shell_is_a_cavity_only_if_it_faces_inwards),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
