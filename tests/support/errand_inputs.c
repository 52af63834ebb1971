/* The inputs of the errands, generated or read from files. */
#include "support/errands.h"

#include "support/shapes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void require(const meshfix_context *context, meshfix_status status) {
    if (!status)
        return;
    fprintf(stderr, "no inputs for the errands: %s\n", meshfix_context_message(context));
    abort();
}

static void *zeros(size_t count, size_t size) {
    void *memory = calloc(count + 1, size);
    if (!memory)
        abort();
    return memory;
}

static double scaled(double value, size_t index, errand_scale scale) {
    if (scale == WIDEST_NUMBERS)
        return fabs(value) < 1e-9 ? ldexp((double)(1 + index % 7), -1074) : ldexp(value, 1000);
    return scale == TINY_NUMBERS ? ldexp(value, -1010) : value;
}

/* Without the last `dropped` triangles. The channel gives operations something to interpolate. */
static meshfix_mesh *copy_of(meshfix_context *context, const meshfix_mesh *mesh, errand_scale scale,
                             size_t dropped) {
    size_t vertices = meshfix_mesh_vertex_count(mesh);
    double *positions = zeros(vertices, sizeof(double[3]));
    for (size_t i = 0; i < 3 * vertices; i++)
        positions[i] = scaled(meshfix_mesh_positions(mesh)[i], i, scale);
    meshfix_channel channel;
    meshfix_channel_init(&channel, sizeof channel);
    channel.name = "uv";
    channel.semantic = MESHFIX_UV;
    channel.components = 2;
    channel.values =
        (meshfix_view){meshfix_mesh_positions(mesh), vertices, sizeof(double[3]), MESHFIX_FLOAT64};
    meshfix_mesh_data data;
    meshfix_mesh_data_init(&data, sizeof data);
    data.positions = (meshfix_view){positions, vertices, 0, MESHFIX_FLOAT64};
    data.indices =
        (meshfix_view){meshfix_mesh_triangles(mesh),
                       3 * (meshfix_mesh_triangle_count(mesh) - dropped), 0, MESHFIX_UINT32};
    data.channels = &channel;
    data.channel_count = 1;
    meshfix_mesh *copy;
    require(context, meshfix_mesh_create(context, &data, &copy));
    free(positions);
    return copy;
}

static void derive_the_rest(meshfix_context *context, errand_inputs *inputs) {
    const meshfix_mesh *first = inputs->operands[0].mesh;
    if (!inputs->soup)
        inputs->soup = make_merged(context, first, inputs->operands[1].mesh);
    inputs->holed = copy_of(context, first, SMALL_INPUTS, 3);
    inputs->prepared = copy_of(context, first, SMALL_INPUTS, 0);
    require(context, meshfix_mesh_prepare(context, inputs->prepared));
}

static void replace(meshfix_mesh **mesh, meshfix_mesh *successor) {
    meshfix_mesh_release(*mesh);
    *mesh = successor;
}

/* The soup has a cube all but on top of another, which leaves faults for the rounding to mend. */
static meshfix_mesh *make_soup(meshfix_context *context, const errand_inputs *inputs) {
    meshfix_mesh *soup =
        make_transformed(context, inputs->operands[2].mesh, translation(1e-9, 2e-9, 1e-15));
    replace(&soup, make_merged(context, soup, inputs->operands[2].mesh));
    replace(&soup, make_merged(context, soup, inputs->operands[0].mesh));
    return soup;
}

errand_inputs make_errand_inputs(meshfix_context *context, errand_scale scale) {
    uint32_t segments = scale == LARGE_INPUTS ? 72 : 4;
    errand_inputs inputs = {.count = scale == LARGE_INPUTS ? 12 : 7};
    inputs.operands = zeros(inputs.count, sizeof *inputs.operands);
    inputs.operands[0].mesh = make_sphere(context, POINT(0, 0, 0), 0.75, segments);
    inputs.operands[1].mesh = make_sphere(context, POINT(0.2, 0.1, 0), 0.7, segments);
    test_random random = {1};
    for (size_t i = 2; i < inputs.count; i++)
        inputs.operands[i].mesh = make_turned_cube(context, &random, POINT(0, 0, 0));
    inputs.soup = make_soup(context, &inputs);
    replace(&inputs.soup, copy_of(context, inputs.soup, scale, 0));
    for (size_t i = 0; i < inputs.count; i++) {
        meshfix_mesh *plain = (meshfix_mesh *)inputs.operands[i].mesh;
        inputs.operands[i].mesh = copy_of(context, plain, scale, 0);
        meshfix_mesh_release(plain);
    }
    derive_the_rest(context, &inputs);
    return inputs;
}

errand_inputs load_errand_inputs(meshfix_context *context, char *const *paths, size_t count) {
    errand_inputs inputs = {.count = count > 1 ? count : 2};
    inputs.operands = zeros(inputs.count, sizeof *inputs.operands);
    for (size_t i = 0; i < count; i++) {
        meshfix_mesh *mesh;
        require(context, meshfix_read_file(context, paths[i], NULL, &mesh));
        inputs.operands[i].mesh = mesh;
    }
    if (count == 1) {
        inputs.soup = meshfix_mesh_retain(inputs.operands[0].mesh);
        inputs.operands[1].mesh = make_box(context, POINT(0, 0, 0), POINT(1, 1, 1));
    }
    derive_the_rest(context, &inputs);
    return inputs;
}

void add_errand_handles(meshfix_context *context, errand_inputs *inputs) {
    const meshfix_mesh *first = inputs->operands[0].mesh, *second = inputs->operands[1].mesh;
    require(context, meshfix_arrangement_create(context, inputs->operands, 2, NULL,
                                                &inputs->arrangement, NULL));
    require(context, build_errand_expression(context, inputs, &inputs->expression, &inputs->root));
    require(context, meshfix_overlay_create(context, first, second, NULL, &inputs->overlay, NULL));
    require(context, meshfix_locator_create(context, first, NULL, &inputs->locator));
}

void release_errand_inputs(errand_inputs *inputs) {
    for (size_t i = 0; i < inputs->count; i++)
        meshfix_mesh_release((meshfix_mesh *)inputs->operands[i].mesh);
    free(inputs->operands);
    meshfix_mesh_release(inputs->soup);
    meshfix_mesh_release(inputs->holed);
    meshfix_mesh_release(inputs->prepared);
    meshfix_arrangement_release(inputs->arrangement);
    meshfix_expression_release(inputs->expression);
    meshfix_overlay_release(inputs->overlay);
    meshfix_locator_release(inputs->locator);
}
