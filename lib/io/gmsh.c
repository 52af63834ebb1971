/* Reading Gmsh's MSH format, versions 2, 4.0 and 4.1, as text or binary.
 *
 * A cell's material is its first physical group. In a file where no cell has one, it is the
 * geometric volume that the cell belongs to. */
#include "io/volume.h"

/* clang-format off */
static const mf_element_type element_types[] = {
    {4, MF_ELEMENT_TETRAHEDRON, 4, "tetrahedra"},
    {2, MF_ELEMENT_FACE, 3, "triangles"},
    {3, MF_ELEMENT_FACE, 4, "quadrangles"},
    {15, MF_ELEMENT_MARK, 1, "points"},
    {1, MF_ELEMENT_MARK, 2, "lines"},
    {8, MF_ELEMENT_MARK, 3, "3-node lines"},
    {26, MF_ELEMENT_MARK, 4, "4-node lines"},
    {27, MF_ELEMENT_MARK, 5, "5-node lines"},
    {28, MF_ELEMENT_MARK, 6, "6-node lines"},
    {9, MF_ELEMENT_OTHER_FACE, 6, "6-node triangles"},
    {20, MF_ELEMENT_OTHER_FACE, 9, "9-node triangles"},
    {21, MF_ELEMENT_OTHER_FACE, 10, "10-node triangles"},
    {22, MF_ELEMENT_OTHER_FACE, 12, "12-node triangles"},
    {23, MF_ELEMENT_OTHER_FACE, 15, "15-node triangles"},
    {24, MF_ELEMENT_OTHER_FACE, 15, "incomplete 15-node triangles"},
    {25, MF_ELEMENT_OTHER_FACE, 21, "21-node triangles"},
    {16, MF_ELEMENT_OTHER_FACE, 8, "8-node quadrangles"},
    {10, MF_ELEMENT_OTHER_FACE, 9, "9-node quadrangles"},
    {5, MF_ELEMENT_OTHER_CELL, 8, "hexahedra (element type 5, hexahedron)"},
    {6, MF_ELEMENT_OTHER_CELL, 6, "prisms (element type 6)"},
    {7, MF_ELEMENT_OTHER_CELL, 5, "pyramids (element type 7)"},
    {11, MF_ELEMENT_OTHER_CELL, 10, "10-node tetrahedra (element type 11)"},
    {12, MF_ELEMENT_OTHER_CELL, 27, "27-node hexahedra (element type 12)"},
    {13, MF_ELEMENT_OTHER_CELL, 18, "18-node prisms (element type 13)"},
    {14, MF_ELEMENT_OTHER_CELL, 14, "14-node pyramids (element type 14)"},
    {17, MF_ELEMENT_OTHER_CELL, 20, "20-node hexahedra (element type 17)"},
    {18, MF_ELEMENT_OTHER_CELL, 15, "15-node prisms (element type 18)"},
    {19, MF_ELEMENT_OTHER_CELL, 13, "13-node pyramids (element type 19)"},
    {29, MF_ELEMENT_OTHER_CELL, 20, "20-node tetrahedra (element type 29)"},
    {30, MF_ELEMENT_OTHER_CELL, 35, "35-node tetrahedra (element type 30)"},
    {31, MF_ELEMENT_OTHER_CELL, 56, "56-node tetrahedra (element type 31)"},
    {0}};
/* clang-format on */

enum {
    INT_SIZE = 4,
    REAL_SIZE = 8
};

typedef enum msh_version {
    MSH_2,
    MSH_4_0,
    MSH_4_1
} msh_version;

/* What an element belongs to; 0 stands for nothing. */
typedef struct membership {
    int32_t physical, geometric;
} membership;

typedef struct element {
    const mf_element_type *type;
    membership groups;
    mf_vertex vertices[4];
} element;

typedef struct gmsh_file {
    mf_task *task;
    mf_arena *arena;
    mf_volume volume;
    mf_fields *fields;
    msh_version version;
    size_t count_size, number_size; /* of counts, and of the numbers of nodes and elements */
    mf_map entity_places;           /* in `entities`, by the tag of a volume */
    MF_VECTOR(membership) entities;
    MF_VECTOR(int32_t) geometric; /* of each cell */
    bool any_physical;
    element last; /* that was kept */
    size_t repeats;
} gmsh_file;

bool mf_is_gmsh(const mf_source *source, mf_span head) {
    (void)source;
    mf_scanner text = {.at = head.at, .end = head.at + head.count, .free_form = true};
    return mf_scan_keyword(&text, "$MeshFormat") || mf_scan_keyword(&text, "$Comments");
}

static uint32_t read_count(gmsh_file *file, size_t numbers, const char *elements) {
    return mf_field_count(file->fields, file->count_size, numbers, elements);
}

static int32_t read_tag(gmsh_file *file) {
    return mf_field_tag(file->fields, INT_SIZE, "a tag");
}

static size_t read_dimension(gmsh_file *file) {
    return (size_t)mf_field_integer(file->fields, INT_SIZE, "a dimension", 0, 3);
}

static void read_node_number(gmsh_file *file) {
    mf_volume_number(&file->volume, mf_field_integer(file->fields, file->number_size,
                                                     "a node's number", 0, INT64_MAX));
}

static void read_format(gmsh_file *file) {
    mf_fields *fields = file->fields;
    mf_scanner before = fields->text;
    double version = mf_scan_real(&fields->text, "a version");
    if (version != 4 && version != 4.1 && !(version >= 2 && version < 3))
        mf_scan_refuse(&before, MESHFIX_UNSUPPORTED,
                       "MSH version %s is not supported; versions 2, 4.0 and 4.1 are",
                       mf_span_excerpt(mf_scan_word(&before)).text);
    file->version = version < 3 ? MSH_2 : version == 4 ? MSH_4_0 : MSH_4_1;
    fields->binary = mf_scan_integer(&fields->text, "a file type", 0, 1);
    int64_t size = mf_scan_integer(&fields->text, "a data size", 0, INT64_MAX);
    if (fields->binary && size != 8 && (size != 4 || file->version != MSH_4_1))
        mf_scan_refuse(&fields->text, MESHFIX_UNSUPPORTED, "a data size of %lld is not supported",
                       (long long)size);
    file->count_size = size == 4 ? 4 : 8;
    file->number_size = file->version == MSH_4_1 ? file->count_size : INT_SIZE;
    if (!fields->binary)
        return;
    mf_fields_begin(fields);
    fields->big_endian = false;
    int32_t one = read_tag(file);
    if (one != 1 && one != 1 << 24)
        mf_fields_fail(fields, MESHFIX_MALFORMED_FILE, "the mark of the byte order is not 1");
    fields->big_endian = one != 1;
}

/* Returns the first tag of a counted list, or 0. */
static int32_t read_tag_list(gmsh_file *file) {
    uint32_t count = read_count(file, 1, "tags");
    int32_t first = count ? read_tag(file) : 0;
    mf_fields_skip(file->fields, INT_SIZE, count ? count - 1 : 0);
    return first;
}

static void read_entity(gmsh_file *file, int dimension, bool partitioned) {
    int32_t tag = read_tag(file);
    membership entity = {.geometric = tag};
    if (partitioned) {
        (void)read_dimension(file);
        entity.geometric = read_tag(file);
        (void)read_tag_list(file);
    }
    mf_fields_skip(file->fields, REAL_SIZE, dimension == 0 && file->version == MSH_4_1 ? 3 : 6);
    entity.physical = read_tag_list(file);
    if (dimension > 0)
        (void)read_tag_list(file);
    if (dimension < 3)
        return;
    *mf_map_slot(file->task, &file->entity_places, (uint32_t)tag) = (uint32_t)file->entities.count;
    MF_PUSH(file->task, file->arena, file->entities, entity);
}

static void read_entities(gmsh_file *file, bool partitioned) {
    mf_fields_begin(file->fields);
    if (partitioned) {
        mf_fields_skip(file->fields, file->count_size, 1);
        mf_fields_skip(file->fields, INT_SIZE, 2 * (size_t)read_count(file, 2, "ghost entities"));
    }
    uint32_t counts[4];
    for (int dimension = 0; dimension < 4; dimension++)
        counts[dimension] = read_count(file, 5, "entities");
    for (int dimension = 0; dimension < 4; dimension++)
        for (uint32_t i = 0; i < counts[dimension]; i++) {
            mf_poll_every(file->task, i);
            read_entity(file, dimension, partitioned);
        }
}

static void read_nodes_2(gmsh_file *file, bool parametric) {
    uint32_t count = mf_scan_count(&file->fields->text, 8, "nodes");
    mf_fields_begin(file->fields);
    for (uint32_t i = 0; i < count; i++) {
        read_node_number(file);
        mf_volume_read_position(&file->volume, REAL_SIZE, 3);
        if (parametric) {
            size_t dimension = read_dimension(file);
            (void)read_tag(file);
            mf_fields_skip(file->fields, REAL_SIZE, dimension % 3);
        }
    }
}

/* The head of a block of nodes or elements in version 4. */
typedef struct block {
    size_t dimension;
    int32_t entity, kind;
    uint32_t count;
} block;

static block read_block_head(gmsh_file *file, const char *elements) {
    block head;
    if (file->version == MSH_4_1) {
        head.dimension = read_dimension(file);
        head.entity = read_tag(file);
    } else {
        head.entity = read_tag(file);
        head.dimension = read_dimension(file);
    }
    head.kind = read_tag(file);
    head.count = read_count(file, 2, elements);
    return head;
}

static void read_node_block(gmsh_file *file, block head) {
    bool numbers_first = file->version == MSH_4_1;
    size_t parameters = !head.kind ? 0 : numbers_first ? head.dimension : head.dimension % 3;
    for (uint32_t i = 0; numbers_first && i < head.count; i++)
        read_node_number(file);
    for (uint32_t i = 0; i < head.count; i++) {
        if (!numbers_first)
            read_node_number(file);
        mf_volume_read_position(&file->volume, REAL_SIZE, 3);
        mf_fields_skip(file->fields, REAL_SIZE, parameters);
    }
}

static const mf_element_type *element_type(const gmsh_file *file, int32_t code) {
    const mf_element_type *type = mf_element_type_of(element_types, code);
    if (!type)
        mf_fields_fail(file->fields, MESHFIX_UNSUPPORTED,
                       "element type %d is not supported; the cells must be 4-node tetrahedra",
                       code);
    return type;
}

/* Version 2 writes an element once for each physical group that it is in. */
static bool repeats_last(const gmsh_file *file, const element *next) {
    const element *last = &file->last;
    return file->version == MSH_2 && next->type == last->type &&
           next->groups.geometric == last->groups.geometric &&
           next->groups.physical != last->groups.physical &&
           !memcmp(next->vertices, last->vertices, sizeof next->vertices);
}

static void read_element_nodes(gmsh_file *file, const mf_element_type *type, membership groups) {
    if (!mf_volume_admit(&file->volume, type, 1)) {
        mf_fields_skip(file->fields, file->number_size, type->nodes);
        return;
    }
    element next = {.type = type, .groups = groups};
    mf_volume_read_nodes(&file->volume, file->number_size, next.vertices, type->nodes);
    if (repeats_last(file, &next)) {
        mf_poll_every(file->task, file->repeats++);
        return;
    }
    file->last = next;
    if (type->role == MF_ELEMENT_TETRAHEDRON) {
        file->any_physical = file->any_physical || groups.physical;
        MF_PUSH(file->task, file->arena, file->geometric, groups.geometric);
    }
    mf_volume_element(&file->volume, type, next.vertices, type->nodes, groups.physical);
}

static void read_tagged_element(gmsh_file *file, const mf_element_type *type, uint32_t tags) {
    membership groups = {0};
    groups.physical = tags > 0 ? read_tag(file) : 0;
    groups.geometric = tags > 1 ? read_tag(file) : 0;
    mf_fields_skip(file->fields, INT_SIZE, tags > 2 ? tags - 2 : 0);
    read_element_nodes(file, type, groups);
}

/* As text, each element has its own type. In binary, a run of them has one head. */
static void read_elements_2(gmsh_file *file) {
    mf_fields *fields = file->fields;
    uint32_t left = mf_scan_count(&fields->text, 8, "elements");
    mf_fields_begin(fields);
    while (left > 0) {
        if (!fields->binary)
            mf_fields_skip(fields, INT_SIZE, 1);
        const mf_element_type *type = element_type(file, read_tag(file));
        int64_t run = fields->binary ? mf_field_integer(fields, INT_SIZE, "a count", 0, left) : 1;
        uint32_t tags = mf_field_count(fields, INT_SIZE, 1, "tags");
        for (; run > 0; run--, left--) {
            mf_fields_skip(fields, INT_SIZE, fields->binary);
            read_tagged_element(file, type, tags);
        }
    }
}

static void read_element_block(gmsh_file *file, block head) {
    uint32_t place = mf_map_get(&file->entity_places, (uint32_t)head.entity);
    membership groups = place == MF_NONE ? (membership){0, head.entity} : file->entities.at[place];
    const mf_element_type *type = head.count ? element_type(file, head.kind) : NULL;
    for (uint32_t i = 0; i < head.count; i++) {
        mf_fields_skip(file->fields, file->number_size, 1);
        read_element_nodes(file, type, groups);
    }
}

static void read_blocks(gmsh_file *file, const char *elements,
                        void (*read_block)(gmsh_file *, block)) {
    mf_fields_begin(file->fields);
    uint32_t blocks = read_count(file, 4, "blocks");
    mf_fields_skip(file->fields, file->count_size, file->version == MSH_4_1 ? 3 : 1);
    for (uint32_t i = 0; i < blocks; i++) {
        mf_poll_every(file->task, i);
        read_block(file, read_block_head(file, elements));
    }
}

/* The content may be binary, so the closing word is sought byte by byte. */
static void skip_section(gmsh_file *file, const char *closing) {
    mf_scanner *text = &file->fields->text, ahead = *text;
    for (size_t i = 0; (ahead.at = memchr(ahead.at, '$', (size_t)(ahead.end - ahead.at))); i++) {
        mf_poll_every(file->task, i);
        text->at = ahead.at;
        if (mf_scan_keyword(&ahead, closing))
            return;
        ahead.at++;
    }
    text->at = text->end;
}

static void read_section(gmsh_file *file, mf_span name) {
    const char *closing =
        mf_format_text(file->task, file->arena, "$End%s", mf_span_excerpt(name).text + 1);
    bool old = file->version == MSH_2;
    if (mf_span_is(name, "$MeshFormat"))
        read_format(file);
    else if (!old && mf_span_is(name, "$Entities"))
        read_entities(file, false);
    else if (!old && mf_span_is(name, "$PartitionedEntities"))
        read_entities(file, true);
    else if (old && (mf_span_is(name, "$Nodes") || mf_span_is(name, "$ParametricNodes")))
        read_nodes_2(file, !mf_span_is(name, "$Nodes"));
    else if (mf_span_is(name, "$Nodes"))
        read_blocks(file, "nodes", read_node_block);
    else if (old && mf_span_is(name, "$Elements"))
        read_elements_2(file);
    else if (mf_span_is(name, "$Elements"))
        read_blocks(file, "elements", read_element_block);
    else
        skip_section(file, closing);
    mf_scan_expect(&file->fields->text, closing);
    mf_free(closing);
}

static void read_sections(gmsh_file *file) {
    mf_scanner *text = &file->fields->text;
    bool has_elements = false;
    for (size_t i = 0; mf_scan_content(text); i++) {
        mf_poll_every(file->task, i);
        if (*text->at != '$')
            mf_scan_unexpected(text, "a section such as \"$MeshFormat\"");
        mf_span name = mf_scan_word(text);
        if (mf_span_is(name, "$NOD"))
            mf_scan_refuse(text, MESHFIX_UNSUPPORTED, "MSH version 1 is not supported");
        if (!file->count_size && !mf_span_is(name, "$MeshFormat") && !mf_span_is(name, "$Comments"))
            mf_scan_fail(text, "the file does not begin with \"$MeshFormat\"");
        has_elements = has_elements || mf_span_is(name, "$Elements");
        read_section(file, name);
    }
    if (!has_elements)
        mf_scan_unexpected(text, "\"$Elements\"");
}

meshfix_mesh *mf_read_gmsh(mf_task *task, const mf_source *source,
                           const meshfix_file_options *options) {
    gmsh_file file = {.task = task, .arena = source->arena};
    file.volume = mf_volume_begin(task, source);
    file.entity_places = mf_map_create(task, source->arena, 0);
    file.fields = &file.volume.fields;
    file.fields->text = mf_scanner_open(task, source);
    file.fields->text.free_form = true;
    read_sections(&file);
    if (file.repeats)
        mf_warn(task, "%s: elements that are repeated for further physical groups count once (%zu)",
                source->name, file.repeats);
    if (!file.any_physical)
        file.volume.materials.at = file.geometric.at;
    return mf_volume_finish(&file.volume, options);
}
