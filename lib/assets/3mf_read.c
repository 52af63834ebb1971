/* Reading 3MF: the package, and the objects and the build of its model files. Lengths become
 * millimetres as they are read. */
#include "assets/3mf.h"
#include "assets/3mf_names.h"
#include "assets/codecs.h"

enum {
    MAX_FOREIGN = 8 /* namespaces that are warned of */
};

/* One for each node of the scene. An object gets its node when it is first mentioned. */
typedef struct object_facts {
    mf_entry file;
    uint32_t id;
    bool defined, is_model;
    MF_VECTOR(mf_3mf_paint) paints; /* one a triangle, or none */
} object_facts;

/* A length in this unit is `times / over` millimetres. Dividing last rounds decimals correctly. */
typedef struct length_unit {
    const char *name;
    double times, over;
} length_unit;

typedef struct model_work {
    mf_task *task;
    mf_arena *arena;
    mf_scene scene;
    mf_archive *archive;
    mf_3mf_properties *properties; /* NULL for geometry only */
    mf_indices files;              /* the root first, then those that it refers to */
    bool *file_listed;
    mf_map nodes; /* by file and id */
    MF_VECTOR(object_facts) objects;
    MF_VECTOR(mf_link) items;
    MF_VECTOR(const char *) foreign;

    /* Where the stream stands. */
    mf_entry file;
    const length_unit *unit;
    uint32_t node;
    mf_3mf_paint default_paint;
    MF_VECTOR(double) positions;
    mf_indices corners;
} model_work;

static bool is_core(mf_span space) {
    return (space.count == sizeof MF_3MF_CORE - 1 && !memcmp(space.at, MF_3MF_CORE, space.count)) ||
           !space.count || mf_span_is(space, MF_3MF_DRAFT_CORE);
}

static void check_required_extensions(const mf_xml_element *model) {
    const char *list = mf_xml_get(model, "requiredextensions");
    for (mf_span prefix; list && (prefix = mf_xml_word(&list)).count;) {
        const char *declared = mf_xml_namespace(model, prefix);
        mf_span space = declared ? mf_span_of(declared) : prefix;
        if (is_core(space) || mf_span_is(space, MF_3MF_MATERIALS) ||
            mf_span_is(space, MF_3MF_PRODUCTION) || mf_span_is(space, MF_3MF_TRIANGLE_SETS))
            continue;
        size_t known = mf_span_starts(space, MF_3MF_SCHEMAS) ? sizeof MF_3MF_SCHEMAS - 1 : 0;
        mf_xml_fail(model, MESHFIX_UNSUPPORTED,
                    "the model requires the extension %s, which is not supported",
                    mf_span_excerpt((mf_span){space.at + known, space.count - known}).text);
    }
}

static void begin_model(model_work *work, const mf_xml_element *model) {
    static const length_unit units[] = {{"millimeter", 1, 1},  {"micron", 1, 1000},
                                        {"centimeter", 10, 1}, {"inch", 254, 10},
                                        {"foot", 3048, 10},    {"meter", 1000, 1}};
    check_required_extensions(model);
    const char *name = mf_xml_get(model, "unit");
    for (work->unit = units; name && !mf_span_is(mf_span_of(name), work->unit->name);)
        if (++work->unit == units + sizeof units / sizeof *units)
            mf_xml_unexpected(model, "unit", "micron, millimeter, centimeter, inch, foot or meter");
}

static double in_millimetres(const model_work *work, double length) {
    return length * work->unit->times / work->unit->over;
}

static uint32_t add_object(model_work *work, mf_entry file, uint32_t id) {
    MF_PUSH(work->task, work->arena, work->objects, (object_facts){.file = file, .id = id});
    return mf_scene_add_node(&work->scene);
}

static uint32_t node_of(model_work *work, mf_entry file, uint32_t id) {
    uint32_t *node = mf_map_slot(work->task, &work->nodes, mf_pack(file, id));
    if (*node == MF_NONE)
        *node = add_object(work, file, id);
    return *node;
}

/* Hands the vertices and triangles that were read to their object. */
static void end_mesh(model_work *work) {
    if (work->corners.count) {
        mf_scene_add_piece(&work->scene, work->node,
                           (mf_piece){.vertex_count = work->positions.count / 3,
                                      .face_count = work->corners.count / 3,
                                      .positions = work->positions.at,
                                      .corners = work->corners.at});
        memset(&work->positions, 0, sizeof work->positions);
        work->corners = (mf_indices){0};
    }
    work->positions.count = 0;
}

static void begin_object(model_work *work, const mf_xml_element *element) {
    end_mesh(work);
    work->node = node_of(work, work->file, mf_xml_index(element, "id"));
    object_facts *object = &work->objects.at[work->node];
    if (object->defined)
        mf_xml_fail(element, MESHFIX_MALFORMED_FILE, "the id %u is used twice", object->id);
    const char *type = mf_xml_get(element, "type");
    object->defined = true;
    object->is_model =
        !type || mf_span_is(mf_span_of(type), "model") || mf_span_is(mf_span_of(type), "surface");
    uint32_t entry = mf_xml_index_or(element, "pindex", 0);
    work->default_paint =
        (mf_3mf_paint){mf_xml_index_or(element, "pid", MF_NONE), {entry, entry, entry}};
}

static void begin_mesh(model_work *work, const mf_xml_element *element) {
    if (work->positions.count)
        mf_xml_fail(element, MESHFIX_MALFORMED_FILE, "an object has more than one mesh");
}

static void read_vertex(model_work *work, const mf_xml_element *element) {
    static const char *const names[] = {"x", "y", "z"};
    for (int axis = 0; axis < 3; axis++) {
        double length;
        mf_xml_reals(element, names[axis], &length, 1, 1);
        MF_PUSH(work->task, work->arena, work->positions, in_millimetres(work, length));
    }
}

/* Without p1 a triangle has its object's properties, and without p2 and p3 it is of one kind. */
static void read_paint(model_work *work, const mf_xml_element *element) {
    mf_3mf_paint paint = work->default_paint;
    uint32_t first = mf_xml_index_or(element, "p1", MF_NONE);
    if (first != MF_NONE)
        paint = (mf_3mf_paint){
            mf_xml_index_or(element, "pid", paint.group),
            {first, mf_xml_index_or(element, "p2", first), mf_xml_index_or(element, "p3", first)}};
    object_facts *object = &work->objects.at[work->node];
    if (paint.group == MF_NONE && !object->paints.count)
        return;
    while (object->paints.count + 1 < work->corners.count / 3)
        MF_PUSH(work->task, work->arena, object->paints, (mf_3mf_paint){.group = MF_NONE});
    MF_PUSH(work->task, work->arena, object->paints, paint);
}

static void read_triangle(model_work *work, const mf_xml_element *element) {
    static const char *const names[] = {"v1", "v2", "v3"};
    for (int k = 0; k < 3; k++) {
        mf_vertex vertex = mf_xml_index(element, names[k]);
        if (vertex >= work->positions.count / 3)
            mf_xml_fail(element, MESHFIX_MALFORMED_FILE,
                        "a triangle names vertex %u, but there are %zu vertices", vertex,
                        work->positions.count / 3);
        MF_PUSH(work->task, work->arena, work->corners, vertex);
    }
    if (work->properties)
        read_paint(work, element);
}

static void list_file(model_work *work, mf_entry file) {
    if (!work->file_listed[file])
        MF_PUSH(work->task, work->arena, work->files, file);
    work->file_listed[file] = true;
}

/* The model file that an item or a component refers to. */
static mf_entry file_of(model_work *work, const mf_xml_element *element) {
    const char *path = mf_xml_get_in(element, MF_3MF_PRODUCTION, "path");
    if (!path || !*path)
        return work->file;
    mf_entry file = mf_archive_find(work->archive, path);
    if (file == MF_NONE)
        mf_xml_fail(element, MESHFIX_MALFORMED_FILE, "the package lacks the model \"%s\"",
                    mf_span_excerpt(mf_span_of(path)).text);
    list_file(work, file);
    return file;
}

/* 3MF multiplies row vectors, so its matrix is the transpose of ours. */
static mf_link read_link(model_work *work, const mf_xml_element *element) {
    mf_entry file = file_of(work, element);
    mf_link link = {mf_affine_identity(), node_of(work, file, mf_xml_index(element, "objectid"))};
    const char *transform = mf_xml_get(element, "transform");
    if (transform && *transform) {
        double numbers[12];
        mf_xml_reals(element, "transform", numbers, 12, 12);
        for (size_t i = 0; i < 12; i++)
            link.transform.rows[i % 3 * 4 + i / 3] =
                i < 9 ? numbers[i] : in_millimetres(work, numbers[i]);
    }
    return link;
}

static void read_component(model_work *work, const mf_xml_element *element) {
    mf_link link = read_link(work, element);
    mf_scene_link(&work->scene, work->node, link.child, link.transform);
}

/* Only the root file's build counts. */
static void read_item(model_work *work, const mf_xml_element *element) {
    if (work->file != work->files.at[0])
        return;
    mf_scene_expect_links(&work->scene, work->items.count + 1);
    mf_link link = read_link(work, element);
    MF_PUSH(work->task, work->arena, work->items, link);
}

static void warn_of_foreign(model_work *work, const mf_xml_element *element) {
    for (size_t i = 0; i < work->foreign.count; i++)
        if (mf_span_is(element->space, work->foreign.at[i]) || i + 1 == MAX_FOREIGN)
            return;
    const char *space = mf_span_copy(work->task, work->arena, element->space);
    MF_PUSH(work->task, work->arena, work->foreign, space);
    mf_warn(work->task, "%s: <%s> and other unknown elements of its namespace are not kept",
            work->scene.source->name, mf_span_excerpt(mf_span_of(element->name)).text);
}

static int read_model_element(void *data, const mf_xml_element *element) {
    static const struct {
        int parent, kind;
        const char *name;
        void (*read)(model_work *work, const mf_xml_element *element);
    } rules[] = {{MF_3MF_TRIANGLES, MF_XML_SKIP, "triangle", read_triangle},
                 {MF_3MF_VERTICES, MF_XML_SKIP, "vertex", read_vertex},
                 {MF_XML_TOP, MF_3MF_MODEL, "model", begin_model},
                 {MF_3MF_MODEL, MF_3MF_RESOURCES, "resources", NULL},
                 {MF_3MF_MODEL, MF_3MF_BUILD, "build", NULL},
                 {MF_3MF_MODEL, MF_XML_SKIP, "metadata", NULL},
                 {MF_3MF_RESOURCES, MF_3MF_OBJECT, "object", begin_object},
                 {MF_3MF_OBJECT, MF_3MF_MESH, "mesh", begin_mesh},
                 {MF_3MF_OBJECT, MF_3MF_COMPONENTS, "components", NULL},
                 {MF_3MF_OBJECT, MF_XML_SKIP, "metadatagroup", NULL},
                 {MF_3MF_MESH, MF_3MF_VERTICES, "vertices", NULL},
                 {MF_3MF_MESH, MF_3MF_TRIANGLES, "triangles", NULL},
                 {MF_3MF_COMPONENTS, MF_XML_SKIP, "component", read_component},
                 {MF_3MF_BUILD, MF_XML_SKIP, "item", read_item}};
    model_work *work = data;
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++) {
        if (rules[i].parent != element->parent || strcmp(rules[i].name, element->name) != 0 ||
            !is_core(element->space))
            continue;
        if (rules[i].read)
            rules[i].read(work, element);
        return rules[i].kind;
    }
    if (element->parent == MF_XML_TOP)
        mf_xml_fail(element, MESHFIX_MALFORMED_FILE, "the root is not the <model> of 3MF");
    bool may_paint = is_core(element->space) || mf_span_is(element->space, MF_3MF_MATERIALS);
    int kind = MF_XML_SKIP;
    if (!may_paint ||
        (work->properties && !mf_3mf_read_property(work->properties, work->file, element, &kind)))
        warn_of_foreign(work, element);
    return kind;
}

static int read_relationship(void *data, const mf_xml_element *element) {
    model_work *work = data;
    if (element->parent == MF_XML_TOP)
        return MF_3MF_RESOURCES;
    const char *type = mf_xml_get(element, "Type");
    if (type && !work->files.count && mf_span_is(mf_span_of(type), MF_3MF_MODEL_RELATIONSHIP)) {
        mf_entry root = mf_archive_find(work->archive, mf_xml_need(element, "Target"));
        if (root == MF_NONE)
            mf_xml_unexpected(element, "Target", "a file of the package");
        list_file(work, root);
    }
    return MF_XML_SKIP;
}

static void find_root(model_work *work) {
    const mf_source *source = work->scene.source;
    mf_entry relationships = mf_archive_find(work->archive, "_rels/.rels");
    if (relationships != MF_NONE)
        mf_xml_read(work->task, source, work->archive, relationships, read_relationship, work);
    if (work->files.count)
        return;
    mf_entry usual = mf_archive_find(work->archive, MF_3MF_USUAL_MODEL);
    if (usual == MF_NONE)
        mf_source_fail(work->task, source, MESHFIX_MALFORMED_FILE, "the archive holds no 3D model");
    list_file(work, usual);
}

static void read_models(model_work *work) {
    uint32_t root = add_object(work, MF_NONE, 0);
    for (size_t i = 0; i < work->files.count; i++) {
        work->file = work->files.at[i];
        mf_xml_read(work->task, work->scene.source, work->archive, work->file, read_model_element,
                    work);
        end_mesh(work);
    }
    for (size_t i = 0; i < work->items.count; i++)
        mf_scene_link(&work->scene, root, work->items.at[i].child, work->items.at[i].transform);
    for (size_t node = root + 1; node < work->objects.count; node++) {
        const object_facts *object = &work->objects.at[node];
        if (!object->defined)
            mf_source_fail(
                work->task, work->scene.source, MESHFIX_MALFORMED_FILE,
                "%s has no object with the id %u",
                mf_span_excerpt(mf_span_of(mf_archive_name(work->archive, object->file))).text,
                object->id);
    }
}

/* Paints the objects that are placed, and tells of those whose role is lost. */
static void finish_objects(model_work *work) {
    const char *name = work->scene.source->name;
    size_t unplaced = 0, auxiliary = 0;
    for (size_t node = 0; node < work->objects.count; node++) {
        const object_facts *object = &work->objects.at[node];
        if (!work->scene.nodes.at[node].piece_count)
            continue;
        mf_piece *piece = &work->scene.pieces.at[work->scene.nodes.at[node].first_piece];
        unplaced += !piece->placed;
        auxiliary += piece->placed && !object->is_model;
        if (piece->placed && object->paints.count)
            mf_3mf_paint_piece(work->properties, object->file, object->paints.at, piece);
    }
    if (unplaced)
        mf_warn(work->task, "%s: meshes that the build does not use are left out (%zu)", name,
                unplaced);
    if (auxiliary)
        mf_warn(work->task, "%s: supports and other auxiliary objects are read like the rest (%zu)",
                name, auxiliary);
    if (mf_archive_find(work->archive, "Metadata/Slic3r_PE_model.config") != MF_NONE ||
        mf_archive_find(work->archive, "Metadata/model_settings.config") != MF_NONE)
        mf_warn(work->task,
                "%s: a slicer's settings and painting are not kept, and any modifier or negative "
                "volume is read like the rest",
                name);
}

meshfix_mesh *mf_read_3mf(mf_task *task, const mf_source *source,
                          const meshfix_file_options *options) {
    model_work work = {.task = task,
                       .arena = source->arena,
                       .scene = {.task = task, .source = source},
                       .archive = mf_archive_open(task, source),
                       .nodes = mf_map_create(task, source->arena, 0)};
    work.file_listed = MF_ZEROS(task, work.arena, bool, mf_archive_count(work.archive));
    if (!options->geometry_only)
        work.properties = mf_3mf_properties_create(&work.scene, work.archive);
    find_root(&work);
    read_models(&work);
    mf_scene_measure(&work.scene);
    meshfix_mesh *mesh = mf_mesh_begin(task);
    if (work.properties)
        mf_3mf_add_materials(work.properties, mesh);
    finish_objects(&work);
    mf_scene_flatten(&work.scene, mesh, options->geometry_only);
    return mesh;
}
