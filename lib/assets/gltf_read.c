/* Reading glTF: from the default scene's nodes to a graph of placed primitives, and on to a mesh.
 * Only what that scene reaches is looked at. */
#include "assets/codecs.h"
#include "assets/gltf.h"

typedef struct graph_work {
    mf_gltf file;
    mf_scene scene;
    mf_json_table nodes, meshes;
    uint32_t *node_places, *mesh_places; /* in the scene, or MF_NONE */
    mf_affine *transforms;               /* of the nodes that have a place */
    mf_indices reached;                  /* nodes, in the order of their places */
    MF_VECTOR(mf_json) primitives;       /* one for each piece */
} graph_work;

/* Dividing by the quaternion's length last keeps quarter turns exact. */
static mf_affine from_parts(const double move[3], const double turn[4], const double scale[3]) {
    double length = mf_dot(turn, turn) + turn[3] * turn[3];
    length = length > 0 ? length : 1;
    mf_affine affine;
    for (int i = 0; i < 3; i++) {
        int j = mf_next(i), k = mf_previous(i);
        double *row = affine.rows + 4 * i;
        row[i] = (1 - 2 * (turn[j] * turn[j] + turn[k] * turn[k]) / length) * scale[i];
        row[j] = 2 * (turn[i] * turn[j] - turn[k] * turn[3]) / length * scale[j];
        row[k] = 2 * (turn[i] * turn[k] + turn[j] * turn[3]) / length * scale[k];
        row[3] = move[i];
    }
    return affine;
}

static mf_affine from_matrix(mf_json matrix) {
    double columns[16] = {0};
    mf_json_reals(matrix, columns, 16);
    /* Exporters leave rounding noise in the last row. */
    if (fabs(columns[3]) + fabs(columns[7]) + fabs(columns[11]) + fabs(columns[15] - 1) > 1e-3)
        mf_json_fail(matrix, MESHFIX_MALFORMED_FILE,
                     "must be affine, and listed column after column");
    mf_affine affine;
    for (size_t i = 0; i < 12; i++)
        affine.rows[i] = columns[i % 4 * 4 + i / 4];
    return affine;
}

static mf_affine transform_of(mf_json node) {
    if (mf_json_exists(mf_json_get(node, "matrix")))
        return from_matrix(mf_json_get(node, "matrix"));
    double move[3] = {0, 0, 0}, turn[4] = {0, 0, 0, 1}, scale[3] = {1, 1, 1};
    mf_json_reals(mf_json_get(node, "translation"), move, 3);
    mf_json_reals(mf_json_get(node, "rotation"), turn, 4);
    mf_json_reals(mf_json_get(node, "scale"), scale, 3);
    return from_parts(move, turn, scale);
}

static void link_node(graph_work *work, uint32_t parent, uint32_t node) {
    if (work->node_places[node] == MF_NONE) {
        work->node_places[node] = mf_scene_add_node(&work->scene);
        work->transforms[node] = transform_of(work->nodes.at[node]);
        MF_PUSH(work->file.task, work->file.source->arena, work->reached, node);
    }
    mf_scene_link(&work->scene, parent, work->node_places[node], work->transforms[node]);
}

static void link_mesh(graph_work *work, uint32_t parent, uint32_t mesh, mf_affine transform) {
    uint32_t *place = &work->mesh_places[mesh];
    if (*place == MF_NONE) {
        *place = mf_scene_add_node(&work->scene);
        MF_JSON_EACH (primitive, mf_json_get(work->meshes.at[mesh], "primitives")) {
            mf_scene_add_piece(&work->scene, *place,
                               mf_gltf_measure_primitive(&work->file, primitive));
            MF_PUSH(work->file.task, work->file.source->arena, work->primitives, primitive);
        }
    }
    mf_scene_link(&work->scene, parent, *place, transform);
}

/* EXT_mesh_gpu_instancing. Attributes of an application's own count the instances too. */
static void link_instances(graph_work *work, uint32_t parent, uint32_t mesh, mf_json attributes) {
    static const char *const keys[] = {"TRANSLATION", "ROTATION", "SCALE"};
    size_t count = mf_gltf_accessor(&work->file, mf_json_first(attributes))->count;
    mf_scene_expect_links(&work->scene, count);
    const mf_accessor *accessors[3];
    for (int i = 0; i < 3; i++) {
        mf_json reference = mf_json_get(attributes, keys[i]);
        accessors[i] = mf_json_exists(reference) ? mf_gltf_accessor(&work->file, reference) : NULL;
        uint32_t components = i == 1 ? 4 : 3;
        if (accessors[i] &&
            (accessors[i]->count != count || accessors[i]->components != components))
            mf_json_fail(reference, MESHFIX_MALFORMED_FILE, "must have %zu elements of type VEC%u",
                         count, components);
    }
    for (size_t instance = 0; instance < count; instance++) {
        double parts[3][4] = {{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}};
        for (int i = 0; i < 3; i++)
            if (accessors[i])
                mf_accessor_read(accessors[i], instance, parts[i]);
        link_mesh(work, parent, mesh, from_parts(parts[0], parts[1], parts[2]));
    }
}

static void expand_node(graph_work *work, uint32_t index) {
    mf_json node = work->nodes.at[index];
    uint32_t place = work->node_places[index];
    uint32_t mesh = mf_json_index(mf_json_get(node, "mesh"), &work->meshes);
    mf_json instancing = mf_json_get(mf_json_get(node, "extensions"), "EXT_mesh_gpu_instancing");
    mf_json attributes = mf_json_get(instancing, "attributes");
    if (mesh != MF_NONE && mf_json_exists(mf_json_first(attributes)))
        link_instances(work, place, mesh, attributes);
    else if (mesh != MF_NONE)
        link_mesh(work, place, mesh, mf_affine_identity());
    MF_JSON_EACH (child, mf_json_get(node, "children"))
        link_node(work, place, mf_json_index(child, &work->nodes));
    if (mf_json_exists(mf_json_get(node, "skin")))
        mf_gltf_lose(&work->file, MF_GLTF_SKINS);
    if (mf_json_exists(mf_json_get(node, "camera")))
        mf_gltf_lose(&work->file, MF_GLTF_CAMERAS);
}

/* A file without scenes is a library: its trees of nodes are read, or else its meshes. */
static void link_library(graph_work *work, uint32_t root) {
    bool *is_child = MF_ZEROS(work->file.task, work->file.source->arena, bool, work->nodes.count);
    for (uint32_t node = 0; node < work->nodes.count; node++)
        MF_JSON_EACH (child, mf_json_get(work->nodes.at[node], "children"))
            is_child[mf_json_index(child, &work->nodes)] = true;
    for (uint32_t node = 0; node < work->nodes.count; node++)
        if (!is_child[node])
            link_node(work, root, node);
    for (uint32_t mesh = 0; !work->nodes.count && mesh < work->meshes.count; mesh++)
        link_mesh(work, root, mesh, mf_affine_identity());
}

static void build_graph(graph_work *work) {
    uint32_t root = mf_scene_add_node(&work->scene);
    mf_json_table scenes = mf_json_table_of(work->file.root, "scenes");
    if (scenes.count) {
        uint32_t chosen = mf_json_index(mf_json_get(work->file.root, "scene"), &scenes);
        MF_JSON_EACH (node, mf_json_get(scenes.at[chosen == MF_NONE ? 0 : chosen], "nodes"))
            link_node(work, root, mf_json_index(node, &work->nodes));
    } else {
        link_library(work, root);
    }
    for (size_t i = 0; i < work->reached.count; i++)
        expand_node(work, work->reached.at[i]);
    if (scenes.count > 1)
        mf_gltf_lose(&work->file, MF_GLTF_SCENES);
    if (mf_json_exists(mf_json_first(mf_json_get(work->file.root, "animations"))))
        mf_gltf_lose(&work->file, MF_GLTF_ANIMATIONS);
}

meshfix_mesh *mf_read_gltf(mf_task *task, const mf_source *source,
                           const meshfix_file_options *options) {
    graph_work work = {.file = mf_gltf_open(task, source, options->geometry_only),
                       .scene = {.task = task, .source = source}};
    work.nodes = mf_json_table_of(work.file.root, "nodes");
    work.meshes = mf_json_table_of(work.file.root, "meshes");
    work.node_places = MF_NONES(task, source->arena, work.nodes.count);
    work.mesh_places = MF_NONES(task, source->arena, work.meshes.count);
    work.transforms = MF_NEW(task, source->arena, mf_affine, work.nodes.count);
    build_graph(&work);
    mf_scene_measure(&work.scene);
    for (size_t i = 0; i < work.primitives.count; i++)
        mf_gltf_read_primitive(&work.file, &work.scene, work.primitives.at[i],
                               &work.scene.pieces.at[i]);
    meshfix_mesh *mesh = mf_mesh_begin(task);
    if (!options->geometry_only)
        mf_gltf_read_materials(&work.file, mesh);
    mf_scene_flatten(&work.scene, mesh, options->geometry_only);
    return mesh;
}
