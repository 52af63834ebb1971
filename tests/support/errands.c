/* The errands. Each stops at its first failure. */
#include "support/errands.h"

#include "support/digest.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct job {
    meshfix_context *context;
    const errand_inputs *in;
    const meshfix_mesh *first, *second;
    meshfix_options options;
    int variant;
    meshfix_mesh *mesh; /* the last result */
    meshfix_status status;
    uint64_t *hash;
} job;

static void take_in(job *run, const void *bytes, size_t count) {
    if (run->hash)
        absorb(run->hash, bytes, count);
}

static bool succeeds(job *run, meshfix_status status) {
    run->status = status;
    take_in(run, &status, sizeof status);
    const char *text = meshfix_context_message(run->context);
    for (size_t i = 0; text; text = meshfix_context_warning(run->context, i++))
        take_in(run, text, strlen(text));
    return !status;
}

/* For a call that puts its result in the job. */
static bool gives_mesh(job *run, meshfix_status status) {
    if (run->mesh && run->hash)
        absorb_mesh(run->hash, run->mesh);
    meshfix_mesh_release(run->mesh);
    run->mesh = NULL;
    return succeeds(run, status);
}

#define INTO(run) &(run)->options, &(run)->mesh, NULL

static void *map_room(size_t bytes) {
    void *room = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED)
        abort();
    return room;
}

static meshfix_view vertices_of(const meshfix_mesh *mesh) {
    return (meshfix_view){meshfix_mesh_positions(mesh), meshfix_mesh_vertex_count(mesh), 0,
                          MESHFIX_FLOAT64};
}

static void copy_and_prepare(job *run) {
    meshfix_view vertices = vertices_of(run->first);
    meshfix_status status = meshfix_mesh_from_arrays(
        run->context, vertices.data, vertices.count, meshfix_mesh_triangles(run->first),
        meshfix_mesh_triangle_count(run->first), &run->mesh);
    gives_mesh(run, status ? status : meshfix_mesh_prepare(run->context, run->mesh));
}

static void export_arrays(job *run) {
    size_t corners = 3 * meshfix_mesh_triangle_count(run->first);
    size_t bytes = corners * sizeof(double[3]);
    meshfix_buffer buffer = {map_room(bytes), corners, 0, MESHFIX_FLOAT64};
    meshfix_status status = meshfix_mesh_to_vertex_buffer(run->context, run->first, &run->mesh);
    if (!status)
        status = meshfix_mesh_copy_positions(run->context, run->mesh, buffer);
    if (!status && meshfix_mesh_channel_count(run->mesh))
        status = meshfix_mesh_copy_channel(run->context, run->mesh, 0, buffer);
    buffer.type = MESHFIX_UINT64;
    if (!status)
        status = meshfix_mesh_copy_indices(run->context, run->mesh, buffer);
    gives_mesh(run, status);
    munmap(buffer.data, bytes);
}

/* Any four corners in a row will do, as cells are not searched for overlaps here. */
static void from_tetrahedra(job *run) {
    meshfix_tetrahedra cells;
    meshfix_tetrahedra_init(&cells, sizeof cells);
    cells.positions = vertices_of(run->first);
    cells.indices =
        (meshfix_view){(const uint32_t[]){0, 1, 2, 3, 1, 2, 3, 5}, 8, 0, MESHFIX_UINT32};
    gives_mesh(run, meshfix_mesh_from_tetrahedra(run->context, &cells, &run->mesh));
}

static void check(job *run) {
    meshfix_facts facts;
    meshfix_facts_init(&facts, sizeof facts);
    meshfix_faults *faults;
    if (succeeds(run, meshfix_check(run->context, run->in->soup, &facts, &faults))) {
        take_in(run, &facts, sizeof facts);
        for (size_t i = 0; i < meshfix_faults_count(faults); i++)
            take_in(run, meshfix_faults_array(faults)[i].position, sizeof(double[3]));
    }
    meshfix_faults_release(faults);
}

static void resolve(job *run) {
    gives_mesh(
        run, meshfix_resolve(run->context, &(meshfix_operand){run->in->soup, NULL}, 1, INTO(run)));
}

static void self_union(job *run) {
    gives_mesh(run, meshfix_boolean_many(run->context, MESHFIX_UNION,
                                         &(meshfix_operand){run->in->soup, NULL}, 1, INTO(run)));
}

static void boolean(job *run) {
    gives_mesh(run, meshfix_boolean(run->context, (meshfix_operation)run->variant, run->first,
                                    run->second, INTO(run)));
}

static void open_boolean(job *run) {
    run->first = run->in->holed;
    boolean(run);
}

static const double mirror[12] = {-0.6, 0.8, 0, 0, 0.8, 0.6, 0, 0, 0, 0, 1, 0};

static void placed_boolean(job *run) {
    const meshfix_operand operands[] = {{run->second, NULL}, {run->in->prepared, mirror}};
    gives_mesh(run, meshfix_boolean_many(run->context, MESHFIX_DIFFERENCE, operands, 2, INTO(run)));
}

/* Among many operands, it is the small ones at the end that make pruning pay. */
static void many_booleans(job *run) {
    size_t skipped = run->in->count > 4 ? 2 : 0;
    gives_mesh(run,
               meshfix_boolean_many(run->context, MESHFIX_INTERSECTION, run->in->operands + skipped,
                                    run->in->count - skipped, INTO(run)));
}

meshfix_status build_errand_expression(meshfix_context *context, const errand_inputs *inputs,
                                       meshfix_expression **expression, meshfix_node *root) {
    meshfix_node nodes[4];
    meshfix_status status = meshfix_expression_create(context, expression);
    for (int i = 0; !status && i < 2; i++)
        status =
            meshfix_expression_add_mesh(context, *expression, inputs->operands[i].mesh, &nodes[i]);
    if (!status)
        status =
            meshfix_expression_add_transform(context, *expression, nodes[1], mirror, &nodes[2]);
    if (!status)
        status = meshfix_expression_add_operation(context, *expression, MESHFIX_UNION, nodes, 2,
                                                  &nodes[3]);
    return status ? status : meshfix_expression_parse(context, *expression, "D-C", nodes, 4, root);
}

static void evaluate(job *run) {
    meshfix_expression *own = NULL;
    meshfix_node root = run->in->root;
    if (run->in->expression ||
        succeeds(run, build_errand_expression(run->context, run->in, &own, &root)))
        gives_mesh(run, meshfix_expression_evaluate(run->context, own ? own : run->in->expression,
                                                    root, INTO(run)));
    meshfix_expression_release(own);
}

static void write_curves(job *run, meshfix_status status, meshfix_curves *const *curves) {
    meshfix_bytes *text = NULL;
    if (succeeds(run, status) && succeeds(run, meshfix_write_curves(run->context, *curves, &text)))
        take_in(run, meshfix_bytes_data(text), meshfix_bytes_count(text));
    meshfix_bytes_release(text);
    meshfix_curves_release(*curves);
}

static void trace_curves(job *run) {
    meshfix_curves *curves;
    write_curves(
        run, meshfix_intersection_curves(run->context, run->in->operands, 2, NULL, &curves, NULL),
        &curves);
}

static void ask_arrangement(job *run) {
    meshfix_context *context = run->context;
    meshfix_arrangement *own = NULL;
    if (!run->in->arrangement &&
        !succeeds(run, meshfix_arrangement_create(context, run->in->operands, 2, NULL, &own, NULL)))
        return;
    const meshfix_arrangement *handle = own ? own : run->in->arrangement;
    meshfix_curves *curves;
    if (gives_mesh(run, meshfix_arrangement_resolve(context, handle, INTO(run))) &&
        gives_mesh(run, meshfix_arrangement_boolean(context, handle, MESHFIX_UNION, INTO(run))) &&
        gives_mesh(run, meshfix_arrangement_evaluate(context, handle, "B-A", INTO(run))) &&
        gives_mesh(run, meshfix_arrangement_cells(context, handle, INTO(run))))
        write_curves(run, meshfix_arrangement_curves(context, handle, &curves), &curves);
    meshfix_arrangement_release(own);
}

static void repair(job *run) {
    gives_mesh(run, meshfix_repair(run->context, run->variant ? run->in->holed : run->in->soup,
                                   INTO(run)));
}

static void repair_moved(job *run) {
    gives_mesh(run, meshfix_repair_moved(run->context, run->first, (const uint32_t[]){0, 1}, 2,
                                         INTO(run)));
}

static void split(job *run) {
    gives_mesh(run, meshfix_split(run->context, run->first, run->second, INTO(run)));
}

static void split_by_plane(job *run) {
    static const double plane[4] = {1, 2, 3, 0};
    meshfix_mesh *parts;
    if (succeeds(run, meshfix_split_by_plane(run->context, run->first, plane, &run->options, &parts,
                                             NULL)))
        gives_mesh(run, meshfix_mesh_extract_part(run->context, parts, 0, &run->mesh));
    meshfix_mesh_release(parts);
}

static void cells(job *run) {
    gives_mesh(run, (run->variant ? meshfix_outer_hull : meshfix_cells)(run->context, run->in->soup,
                                                                        INTO(run)));
}

static void components(job *run) {
    gives_mesh(run, meshfix_components(run->context, run->in->soup, &run->mesh));
}

/* Errands run side by side, so each file needs a name of its own. */
#define TEMPORARY_PATH TEST_BUILD_FOLDER "/errand-XXXXXX"

static void make_temporary(char *path) {
    int file = mkstemp(path);
    if (file < 0)
        abort();
    close(file);
}

static void overlay_volumes(job *run) {
    char path[] = TEMPORARY_PATH;
    make_temporary(path);
    meshfix_volumes *volumes;
    if (succeeds(run, meshfix_overlay_volumes(run->context, run->first, run->second, NULL, &volumes,
                                              NULL)) &&
        succeeds(run, meshfix_write_volumes(run->context, volumes, path)))
        take_in(run, meshfix_volumes_array(volumes),
                meshfix_volumes_count(volumes) * sizeof(meshfix_region_pair));
    meshfix_volumes_release(volumes);
    unlink(path);
}

static void ask_overlay(job *run) {
    meshfix_overlay *own = NULL;
    if (!run->in->overlay && !succeeds(run, meshfix_overlay_create(run->context, run->first,
                                                                   run->second, NULL, &own, NULL)))
        return;
    const meshfix_overlay *overlay = own ? own : run->in->overlay;
    if (gives_mesh(run, meshfix_overlay_mesh(run->context, overlay, INTO(run))))
        gives_mesh(run, meshfix_overlay_extract(run->context, overlay, 1, 1, INTO(run)));
    meshfix_overlay_release(own);
}

static void locate(job *run) {
    meshfix_locator *own = NULL;
    if (!run->in->locator &&
        !succeeds(run, meshfix_locator_create(run->context, run->first, NULL, &own)))
        return;
    meshfix_view points = vertices_of(run->second);
    int32_t *locations = map_room(points.count * sizeof *locations);
    if (succeeds(run, meshfix_locate(run->context, own ? own : run->in->locator, points, locations,
                                     NULL, NULL)))
        take_in(run, locations, points.count * sizeof *locations);
    munmap(locations, points.count * sizeof *locations);
    meshfix_locator_release(own);
}

static meshfix_file_options file_options(const job *run, meshfix_encoding encoding) {
    return (meshfix_file_options){sizeof(meshfix_file_options),
                                  .format = (meshfix_format)run->variant, .encoding = encoding};
}

static void text_in_memory(job *run) {
    meshfix_file_options options = file_options(run, MESHFIX_ENCODING_TEXT);
    meshfix_bytes *text;
    if (succeeds(run, meshfix_write_memory(run->context, run->first, &options, &text))) {
        const void *bytes = meshfix_bytes_data(text);
        take_in(run, bytes, meshfix_bytes_count(text));
        gives_mesh(run, meshfix_read_memory(run->context, bytes, meshfix_bytes_count(text),
                                            &options, &run->mesh));
    }
    meshfix_bytes_release(text);
}

static void file_on_disk(job *run) {
    char path[] = TEMPORARY_PATH;
    make_temporary(path);
    meshfix_file_options options = file_options(run, MESHFIX_ENCODING_DEFAULT);
    if (succeeds(run, meshfix_write_file(run->context, run->in->soup, path, &options)))
        gives_mesh(run, meshfix_read_file(run->context, path, &options, &run->mesh));
    unlink(path);
}

static const struct {
    const char *name;
    void (*run)(job *run);
    int variant;
    meshfix_options options;
} errands[] = {
    {"prepare", .run = copy_and_prepare},
    {"export", .run = export_arrays},
    {"tetrahedra", .run = from_tetrahedra},
    {"check", .run = check},
    {"resolve", .run = resolve},
    {"resolve-float", resolve, .options = {.precision = MESHFIX_PRECISION_FLOAT}},
    {"resolve-grid", resolve, .options = {.rounding = MESHFIX_ROUNDING_GRID, .grid_bits = 24}},
    {"self-union", .run = self_union},
    {"tolerance", self_union, .options = {.tolerance = 1e-7}},
    {"union", boolean, .variant = MESHFIX_UNION},
    {"vouched-xor", boolean, MESHFIX_XOR, {.assume_clean = 1}},
    {"finished", boolean, MESHFIX_DIFFERENCE, {.manifold = 1, .merge_coplanar = 1}},
    {"ray-cast", boolean, MESHFIX_UNION, {.method = MESHFIX_METHOD_RAYCAST}},
    {"holed", open_boolean, .variant = MESHFIX_UNION},
    {"sheet", open_boolean, MESHFIX_DIFFERENCE, {.open_rule = MESHFIX_OPEN_SHEET}},
    {"placed", .run = placed_boolean},
    {"many", .run = many_booleans},
    {"expression", .run = evaluate},
    {"curves", .run = trace_curves},
    {"arrangement", .run = ask_arrangement},
    {"repair", .run = repair},
    {"repair-holed", repair, .variant = 1},
    {"repair-moved", .run = repair_moved},
    {"split", .run = split},
    {"split-by-plane", .run = split_by_plane},
    {"cells", .run = cells},
    {"outer-hull", cells, .variant = 1},
    {"components", .run = components},
    {"volumes", .run = overlay_volumes},
    {"overlay", .run = ask_overlay},
    {"locate", .run = locate},
    {"stl-text", text_in_memory, .variant = MESHFIX_FORMAT_STL},
    {"obj-text", text_in_memory, .variant = MESHFIX_FORMAT_OBJ},
    {"ply-text", text_in_memory, .variant = MESHFIX_FORMAT_PLY},
    {"stl-file", file_on_disk, .variant = MESHFIX_FORMAT_STL},
    {"off-file", file_on_disk, .variant = MESHFIX_FORMAT_OFF},
    {"ply-file", file_on_disk, .variant = MESHFIX_FORMAT_PLY}};

size_t errand_count(void) {
    return sizeof errands / sizeof *errands;
}

const char *errand_name(size_t errand) {
    return errands[errand].name;
}

meshfix_status run_errand(meshfix_context *context, const errand_inputs *inputs, size_t errand,
                          uint64_t *hash) {
    job run = {context,
               inputs,
               inputs->operands[0].mesh,
               inputs->operands[1].mesh,
               errands[errand].options,
               .variant = errands[errand].variant};
    run.hash = hash;
    run.options.size = sizeof run.options;
    if (inputs->precision)
        run.options.precision = inputs->precision;
    errands[errand].run(&run);
    return run.status;
}

uint64_t hash_of_errands(const errand_inputs *inputs, size_t threads) {
    meshfix_context *context;
    if (meshfix_context_create(
            &(meshfix_context_options){sizeof(meshfix_context_options), .threads = threads},
            &context))
        abort();
    uint64_t hash = 0;
    for (size_t errand = 0; errand < errand_count(); errand++)
        run_errand(context, inputs, errand, &hash);
    meshfix_context_release(context);
    return hash;
}
