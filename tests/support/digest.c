/* The operations behind the committed hash. It is FNV-1a over their arrays and files. */
#include "support/digest.h"

#include "support/shapes.h"

#include <inttypes.h>
#include <stdlib.h>

static void merge_into(meshfix_context *context, meshfix_mesh **soup, meshfix_mesh *more) {
    meshfix_mesh *merged = *soup ? make_merged(context, *soup, more) : meshfix_mesh_retain(more);
    meshfix_mesh_release(*soup);
    meshfix_mesh_release(more);
    *soup = merged;
}

static meshfix_mesh *make_tangle(meshfix_context *context) {
    test_random random = {1};
    meshfix_mesh *tangle = NULL;
    for (int i = 0; i < 6; i++) {
        meshfix_mesh *cube = make_turned_cube(context, &random, POINT(0.125 * i, 0, 0));
        if (i < 2)
            merge_into(context, &tangle,
                       make_transformed(context, cube, translation(1e-9, -2e-9, 1e-15)));
        merge_into(context, &tangle, cube);
    }
    return tangle;
}

static meshfix_mesh *make_lattice(meshfix_context *context) {
    test_random random = {2};
    meshfix_mesh *lattice = NULL;
    for (int i = 0; i < 24; i++) {
        double lower[3], upper[3];
        for (int axis = 0; axis < 3; axis++) {
            lower[axis] = 0.25 * random_below(&random, 6) - 1;
            upper[axis] = lower[axis] + 0.25 * (1 + random_below(&random, 3));
        }
        merge_into(context, &lattice, make_box(context, lower, upper));
    }
    return lattice;
}

/* The mesh without its last `dropped` triangles, with its positions as a channel too. */
static meshfix_mesh *make_painted(meshfix_context *context, const meshfix_mesh *mesh,
                                  size_t dropped) {
    meshfix_channel channel;
    meshfix_channel_init(&channel, sizeof channel);
    channel.name = "normal";
    channel.semantic = MESHFIX_NORMAL;
    channel.components = 3;
    channel.values = (meshfix_view){meshfix_mesh_positions(mesh), meshfix_mesh_vertex_count(mesh),
                                    0, MESHFIX_FLOAT64};
    meshfix_mesh_data data;
    meshfix_mesh_data_init(&data, sizeof data);
    data.positions = channel.values;
    data.indices =
        (meshfix_view){meshfix_mesh_triangles(mesh),
                       3 * (meshfix_mesh_triangle_count(mesh) - dropped), 0, MESHFIX_UINT32};
    data.channels = &channel;
    data.channel_count = 1;
    meshfix_mesh *painted;
    if (meshfix_mesh_create(context, &data, &painted))
        abort();
    return painted;
}

digest_inputs make_digest_inputs(meshfix_context *context) {
    test_random random = {3};
    meshfix_mesh *ring = make_torus(context, POINT(0, 0, 0), 0.9, 0.3, 96);
    digest_inputs inputs = {
        .ball = make_sphere(context, POINT(0, 0, 0), 1, 160),
        .ring = make_transformed(context, ring, random_placement(&random, POINT(0.2, 0.1, 0))),
        .tangle = make_tangle(context),
        .lattice = make_lattice(context)};
    inputs.painted = make_painted(context, inputs.ball, 0);
    inputs.holed = make_painted(context, inputs.ball, 41);
    meshfix_mesh_release(ring);
    return inputs;
}

void release_digest_inputs(digest_inputs *inputs) {
    meshfix_mesh_release(inputs->ball);
    meshfix_mesh_release(inputs->ring);
    meshfix_mesh_release(inputs->painted);
    meshfix_mesh_release(inputs->holed);
    meshfix_mesh_release(inputs->tangle);
    meshfix_mesh_release(inputs->lattice);
}

static const uint64_t empty_hash = 0xcbf29ce484222325u;

typedef struct digest {
    meshfix_context *context;
    FILE *log;
    uint64_t whole, part;
    meshfix_mesh *mesh; /* the running operation's result, if that is a mesh */
    meshfix_options options;
    bool failed;
} digest;

void absorb(uint64_t *hash, const void *bytes, size_t count) {
    for (size_t i = 0; bytes && i < count; i++)
        *hash = (*hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3u;
}

void absorb_mesh(uint64_t *hash, const meshfix_mesh *mesh) {
    size_t triangles = meshfix_mesh_triangle_count(mesh);
    absorb(hash, meshfix_mesh_positions(mesh), meshfix_mesh_vertex_count(mesh) * sizeof(double[3]));
    absorb(hash, meshfix_mesh_triangles(mesh), triangles * sizeof(uint32_t[3]));
    absorb(hash, meshfix_mesh_source_operands(mesh), triangles * sizeof(uint32_t));
    absorb(hash, meshfix_mesh_source_faces(mesh), triangles * sizeof(uint32_t));
    for (size_t i = 0; i < meshfix_mesh_channel_count(mesh); i++) {
        meshfix_channel channel;
        meshfix_channel_init(&channel, sizeof channel);
        meshfix_mesh_channel(mesh, i, &channel);
        size_t scalar = channel.domain == MESHFIX_PER_FACE ? sizeof(int32_t) : sizeof(double);
        absorb(hash, channel.values.data, channel.values.count * channel.components * scalar);
    }
}

/* Ends one operation, and puts the options back to their defaults. */
static void record(digest *run, const char *name, meshfix_status status) {
    if (status)
        fprintf(stderr, "%s: %s\n", name, meshfix_context_message(run->context));
    run->failed |= status != MESHFIX_OK;
    if (run->mesh)
        absorb_mesh(&run->part, run->mesh);
    if (run->log)
        fprintf(run->log, "%016" PRIx64 " %s\n", run->part, name);
    absorb(&run->whole, &run->part, sizeof run->part);
    meshfix_mesh_release(run->mesh);
    run->mesh = NULL;
    run->part = empty_hash;
    meshfix_options_init(&run->options, sizeof run->options);
}

static meshfix_status resolve(digest *run, const meshfix_mesh *mesh) {
    return meshfix_resolve(run->context, &(meshfix_operand){mesh, NULL}, 1, &run->options,
                           &run->mesh, NULL);
}

static meshfix_status combine(digest *run, meshfix_operation operation, const meshfix_mesh *first,
                              const meshfix_mesh *second) {
    return meshfix_boolean(run->context, operation, first, second, &run->options, &run->mesh, NULL);
}

static meshfix_status evaluate(digest *run, const digest_inputs *in) {
    static const double mirror[12] = {-0.6, 0.8, 0, 0.1, 0.8, 0.6, 0, 0, 0, 0, 1, 0.3};
    meshfix_context *context = run->context;
    meshfix_expression *tree;
    meshfix_node nodes[3], root = MESHFIX_NONE;
    meshfix_status status = meshfix_expression_create(context, &tree);
    if (!status)
        status = meshfix_expression_add_mesh(context, tree, in->lattice, &nodes[0]);
    if (!status)
        status = meshfix_expression_add_mesh(context, tree, in->ring, &nodes[1]);
    if (!status)
        status = meshfix_expression_add_transform(context, tree, nodes[1], mirror, &nodes[2]);
    if (!status)
        status = meshfix_expression_parse(context, tree, "(A|B)-C", nodes, 3, &root);
    if (!status)
        status = meshfix_expression_evaluate(context, tree, root, NULL, &run->mesh, NULL);
    meshfix_expression_release(tree);
    return status;
}

static meshfix_status absorb_bytes(digest *run, meshfix_status status,
                                   meshfix_bytes *const *bytes) {
    if (!status)
        absorb(&run->part, meshfix_bytes_data(*bytes), meshfix_bytes_count(*bytes));
    meshfix_bytes_release(*bytes);
    return status;
}

static meshfix_status write_as(digest *run, const meshfix_mesh *mesh, meshfix_format format) {
    meshfix_file_options options;
    meshfix_file_options_init(&options, sizeof options);
    options.format = format;
    meshfix_bytes *bytes;
    return absorb_bytes(run, meshfix_write_memory(run->context, mesh, &options, &bytes), &bytes);
}

static meshfix_status trace_curves(digest *run, const digest_inputs *in) {
    const meshfix_operand operands[] = {{in->ball, NULL}, {in->ring, NULL}};
    meshfix_curves *curves;
    meshfix_bytes *text;
    meshfix_status status =
        meshfix_intersection_curves(run->context, operands, 2, NULL, &curves, NULL);
    if (!status)
        status = absorb_bytes(run, meshfix_write_curves(run->context, curves, &text), &text);
    meshfix_curves_release(curves);
    return status;
}

static meshfix_status overlay(digest *run, const digest_inputs *in) {
    meshfix_volumes *volumes;
    meshfix_status status =
        meshfix_overlay_volumes(run->context, in->ball, in->ring, NULL, &volumes, NULL);
    if (!status)
        absorb(&run->part, meshfix_volumes_array(volumes),
               meshfix_volumes_count(volumes) * sizeof(meshfix_region_pair));
    meshfix_volumes_release(volumes);
    return status;
}

static meshfix_status locate(digest *run, const digest_inputs *in) {
    meshfix_view points = {meshfix_mesh_positions(in->ring), meshfix_mesh_vertex_count(in->ring), 0,
                           MESHFIX_FLOAT64};
    int32_t *locations = calloc(points.count, sizeof *locations);
    meshfix_locator *locator;
    meshfix_status status = meshfix_locator_create(run->context, in->lattice, NULL, &locator);
    if (!status)
        status = meshfix_locate(run->context, locator, points, locations, NULL, NULL);
    absorb(&run->part, locations, points.count * sizeof *locations);
    meshfix_locator_release(locator);
    free(locations);
    return status;
}

static void record_roundings(digest *run, const digest_inputs *in) {
    record(run, "resolve", resolve(run, in->tangle));
    record(run, "resolve of shared planes", resolve(run, in->lattice));
    run->options.precision = MESHFIX_PRECISION_FLOAT;
    record(run, "resolve in float32", resolve(run, in->tangle));
    run->options.rounding = MESHFIX_ROUNDING_GRID;
    run->options.grid_bits = 22;
    run->options.allow_uncertified = 1;
    record(run, "resolve on a grid", resolve(run, in->tangle));
    run->options.tolerance = 1e-6;
    record(run, "union with a tolerance", combine(run, MESHFIX_UNION, in->tangle, in->lattice));
}

static void record_booleans(digest *run, const digest_inputs *in) {
    record(run, "union", combine(run, MESHFIX_UNION, in->ball, in->ring));
    record(run, "xor", combine(run, MESHFIX_XOR, in->lattice, in->ring));
    run->options.precision = MESHFIX_PRECISION_FLOAT;
    record(run, "difference with normals", combine(run, MESHFIX_DIFFERENCE, in->ring, in->painted));
    run->options.merge_coplanar = run->options.manifold = 1;
    record(run, "finished intersection", combine(run, MESHFIX_INTERSECTION, in->lattice, in->ball));
    run->options.method = MESHFIX_METHOD_RAYCAST;
    record(run, "ray-cast union", combine(run, MESHFIX_UNION, in->ball, in->ring));
    record(run, "expression", evaluate(run, in));
}

bool digest_operations(meshfix_context *context, const digest_inputs *inputs, FILE *log,
                       uint64_t *hash) {
    digest run = {.context = context, .log = log, .whole = empty_hash, .part = empty_hash};
    meshfix_options_init(&run.options, sizeof run.options);
    const double plane[4] = {1, 2, 3, 0.25};
    record_roundings(&run, inputs);
    record_booleans(&run, inputs);
    record(&run, "repair", meshfix_repair(context, inputs->holed, NULL, &run.mesh, NULL));
    record(&run, "split",
           meshfix_split_by_plane(context, inputs->ring, plane, NULL, &run.mesh, NULL));
    record(&run, "cells", meshfix_cells(context, inputs->lattice, NULL, &run.mesh, NULL));
    record(&run, "curves", trace_curves(&run, inputs));
    record(&run, "overlay", overlay(&run, inputs));
    record(&run, "locate", locate(&run, inputs));
    record(&run, "STL", write_as(&run, inputs->ring, MESHFIX_FORMAT_STL));
    record(&run, "OBJ", write_as(&run, inputs->painted, MESHFIX_FORMAT_OBJ));
    *hash = run.whole;
    return !run.failed;
}
