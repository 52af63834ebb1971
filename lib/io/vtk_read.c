/* Reading legacy VTK files up to version 5.1: unstructured grids and polygonal data, as text or
 * binary. Tetrahedra take their materials from an array of the cells. A surface keeps the arrays of
 * its points, and the whole-numbered ones of its cells, as channels. */
#include "io/colors.h"
#include "io/volume.h"
#include "io/vtk_arrays.h"

enum {
    VTK_POLYVERTEX = 2,
    VTK_POLYLINE = 4,
    VTK_STRIP = 6,
    VTK_POLYGON = 7,
    VTK_PIXEL = 8,
    MAX_CHANNELS = 256
};

/* clang-format off */
static const mf_element_type element_types[] = {
    {10, MF_ELEMENT_TETRAHEDRON, 4, "tetrahedra"},
    {5, MF_ELEMENT_FACE, 3, "triangles"},
    {VTK_STRIP, MF_ELEMENT_FACE, 0, "triangle strips"},
    {VTK_POLYGON, MF_ELEMENT_FACE, 0, "polygons"},
    {VTK_PIXEL, MF_ELEMENT_FACE, 4, "pixels"},
    {9, MF_ELEMENT_FACE, 4, "quadrilaterals"},
    {0, MF_ELEMENT_MARK, 0, "empty cells"},
    {1, MF_ELEMENT_MARK, 1, "vertices"},
    {VTK_POLYVERTEX, MF_ELEMENT_MARK, 0, "sets of vertices"},
    {3, MF_ELEMENT_MARK, 2, "lines"},
    {VTK_POLYLINE, MF_ELEMENT_MARK, 0, "polylines"},
    {21, MF_ELEMENT_MARK, 0, "quadratic edges"},
    {22, MF_ELEMENT_OTHER_FACE, 0, "quadratic triangles"},
    {23, MF_ELEMENT_OTHER_FACE, 0, "quadratic quadrilaterals"},
    {28, MF_ELEMENT_OTHER_FACE, 0, "biquadratic quadrilaterals"},
    {11, MF_ELEMENT_OTHER_CELL, 0, "voxels (cell type 11)"},
    {12, MF_ELEMENT_OTHER_CELL, 0, "hexahedra (cell type 12, hexahedron)"},
    {13, MF_ELEMENT_OTHER_CELL, 0, "wedges (cell type 13)"},
    {14, MF_ELEMENT_OTHER_CELL, 0, "pyramids (cell type 14)"},
    {24, MF_ELEMENT_OTHER_CELL, 0, "quadratic tetrahedra (cell type 24)"},
    {25, MF_ELEMENT_OTHER_CELL, 0, "quadratic hexahedra (cell type 25)"},
    {26, MF_ELEMENT_OTHER_CELL, 0, "quadratic wedges (cell type 26)"},
    {27, MF_ELEMENT_OTHER_CELL, 0, "quadratic pyramids (cell type 27)"},
    {42, MF_ELEMENT_OTHER_CELL, 0, "polyhedra (cell type 42)"},
    {0}};
/* clang-format on */

/* The cells of one section: cell k has the points from offsets[k] up to offsets[k + 1]. */
typedef struct cell_list {
    uint32_t count;
    uint32_t *offsets, *points;
} cell_list;

typedef struct vtk_file {
    mf_task *task;
    mf_arena *arena;
    mf_volume volume;
    mf_fields *fields;
    cell_list untyped; /* CELLS that wait for their CELL_TYPES */
    bool has_cells;
    uint32_t cell_count;
    mf_indices face_cells, tetrahedron_cells; /* the file's cell for each */
    mf_vtk_attributes attributes;
} vtk_file;

bool mf_is_vtk(const mf_source *source, mf_span head) {
    (void)source;
    return mf_span_starts(head, "# vtk DataFile");
}

static void read_header(mf_fields *fields) {
    mf_scanner *text = &fields->text;
    (void)mf_scan_content(text);
    if (!mf_is_vtk(NULL, (mf_span){text->at, (size_t)(text->end - text->at)}))
        mf_scan_unexpected(text, "\"# vtk DataFile\", the start of a legacy VTK file");
    mf_scan_next_line(text);
    mf_scan_next_line(text);
    text->free_form = true;
    fields->big_endian = true;
    fields->binary = mf_scan_keyword(text, "BINARY");
    if (!fields->binary && !mf_scan_keyword(text, "ASCII"))
        mf_scan_unexpected(text, "\"ASCII\" or \"BINARY\"");
    mf_scan_expect(text, "DATASET");
    mf_span kind = mf_scan_word(text);
    if (!mf_span_is(kind, "UNSTRUCTURED_GRID") && !mf_span_is(kind, "POLYDATA"))
        mf_scan_refuse(text, MESHFIX_UNSUPPORTED,
                       "a data set of kind \"%s\" is not supported; UNSTRUCTURED_GRID and POLYDATA "
                       "are",
                       mf_span_excerpt(kind).text);
}

static mf_vtk_type begin_numbers(mf_fields *fields) {
    mf_vtk_type type = mf_vtk_read_type(fields);
    if (type.kind > MF_VTK_REAL)
        mf_scan_fail(&fields->text, "this array must hold numbers");
    mf_fields_begin(fields);
    return type;
}

static void read_points(vtk_file *file) {
    uint32_t count = mf_scan_count(&file->fields->text, 3, "points");
    mf_vtk_type type = begin_numbers(file->fields);
    for (uint32_t i = 0; i < count; i++) {
        double position[3];
        for (int axis = 0; axis < 3; axis++)
            position[axis] = mf_vtk_read_value(file->fields, type);
        mf_builder_vertex(&file->volume.builder, position);
    }
    mf_vtk_skip_metadata(&file->fields->text, 3);
}

static uint32_t read_index(vtk_file *file, size_t size, const char *what, int64_t lowest,
                           int64_t highest) {
    return (uint32_t)mf_field_integer(file->fields, size, what, lowest, highest);
}

static void read_point_indices(vtk_file *file, size_t size, uint32_t *points, size_t count) {
    int64_t last = (int64_t)mf_builder_vertex_count(&file->volume.builder) - 1;
    for (size_t i = 0; i < count; i++) {
        mf_poll_every(file->task, i);
        points[i] = read_index(file, size, "a point", 0, last);
    }
}

/* Before version 5, each cell is its count of points and then the points. */
static void read_counted_cells(vtk_file *file, cell_list *cells, uint32_t numbers) {
    mf_fields_begin(file->fields);
    for (uint32_t cell = 0; cell < cells->count; cell++) {
        mf_poll_every(file->task, cell);
        uint32_t first = cells->offsets[cell];
        uint32_t size = read_index(file, 4, "a count of points", 0, (int64_t)numbers - first);
        read_point_indices(file, 4, cells->points + first, size);
        cells->offsets[cell + 1] = first + size;
    }
}

static void read_offset_cells(vtk_file *file, cell_list *cells, uint32_t numbers) {
    size_t size = begin_numbers(file->fields).size;
    for (uint32_t i = 0; i < cells->count; i++) {
        mf_poll_every(file->task, i);
        cells->offsets[i] =
            read_index(file, size, "an offset", i ? cells->offsets[i - 1] : 0, numbers);
    }
    cells->count -= cells->count > 0;
    mf_vtk_skip_metadata(&file->fields->text, 1);
    mf_scan_expect(&file->fields->text, "CONNECTIVITY");
    read_point_indices(file, begin_numbers(file->fields).size, cells->points, numbers);
    mf_vtk_skip_metadata(&file->fields->text, 1);
}

static cell_list read_cell_list(vtk_file *file) {
    mf_scanner *text = &file->fields->text;
    cell_list cells = {.count = mf_scan_count(text, 1, "cells")};
    uint32_t numbers = mf_scan_count(text, 1, "indices");
    cells.offsets = MF_ZEROS(file->task, file->arena, uint32_t, (size_t)cells.count + 1);
    cells.points = MF_NEW(file->task, file->arena, uint32_t, numbers);
    mf_scanner ahead = *text;
    if (mf_scan_keyword(&ahead, "OFFSETS")) {
        *text = ahead;
        read_offset_cells(file, &cells, numbers);
    } else {
        read_counted_cells(file, &cells, numbers);
    }
    file->has_cells = true;
    return cells;
}

static void add_element(vtk_file *file, const mf_element_type *type, const mf_vertex *points,
                        size_t count) {
    mf_indices *cells =
        type->role == MF_ELEMENT_FACE ? &file->face_cells : &file->tetrahedron_cells;
    MF_PUSH(file->task, file->arena, *cells, file->cell_count);
    mf_volume_element(&file->volume, type, points, count, 1);
}

static void add_cell(vtk_file *file, const mf_element_type *type, const mf_vertex *points,
                     uint32_t count) {

    if (type->code == VTK_PIXEL)
        add_element(file, type, (mf_vertex[]){points[0], points[1], points[3], points[2]}, 4);
    else if (type->code != VTK_STRIP)
        add_element(file, type, points, count);
    for (uint32_t k = 0; type->code == VTK_STRIP && k + 2 < count; k++)
        add_element(file, type,
                    (mf_vertex[]){points[k + k % 2], points[k + 1 - k % 2], points[k + 2]}, 3);
}

/* With a negative `code`, each cell's type is read from the file. */
static void add_cells(vtk_file *file, cell_list cells, int code) {
    for (uint32_t cell = 0; cell < cells.count; cell++, file->cell_count++) {
        int32_t own = code < 0 ? mf_field_tag(file->fields, 4, "a cell type") : code;
        const mf_element_type *type = mf_element_type_of(element_types, own);
        if (!type)
            mf_fields_fail(file->fields, MESHFIX_UNSUPPORTED, "cell type %d is not supported", own);
        uint32_t count = cells.offsets[cell + 1] - cells.offsets[cell];
        if (type->nodes && count != type->nodes)
            mf_fields_fail(file->fields, MESHFIX_MALFORMED_FILE,
                           "cell %u has %u points, but %s have %u", file->cell_count, count,
                           type->name, type->nodes);
        if (mf_volume_admit(&file->volume, type, 1))
            add_cell(file, type, cells.points + cells.offsets[cell], count);
    }
    mf_free(cells.offsets);
    mf_free(cells.points);
}

static void read_cell_types(vtk_file *file) {
    uint32_t count = file->untyped.count;
    (void)mf_scan_integer(&file->fields->text, "the count of the cells", count, count);
    mf_fields_begin(file->fields);
    add_cells(file, file->untyped, -1);
    file->untyped = (cell_list){0};
}

static void read_section(vtk_file *file) {
    mf_scanner *text = &file->fields->text;
    if (mf_scan_keyword(text, "POINTS"))
        read_points(file);
    else if (!file->untyped.count && mf_scan_keyword(text, "CELLS"))
        file->untyped = read_cell_list(file);
    else if (mf_scan_keyword(text, "CELL_TYPES"))
        read_cell_types(file);
    else if (mf_scan_keyword(text, "VERTICES"))
        add_cells(file, read_cell_list(file), VTK_POLYVERTEX);
    else if (mf_scan_keyword(text, "LINES"))
        add_cells(file, read_cell_list(file), VTK_POLYLINE);
    else if (mf_scan_keyword(text, "POLYGONS"))
        add_cells(file, read_cell_list(file), VTK_POLYGON);
    else if (mf_scan_keyword(text, "TRIANGLE_STRIPS"))
        add_cells(file, read_cell_list(file), VTK_STRIP);
    else if (!mf_vtk_read_attribute(file->fields, file->arena, &file->attributes))
        mf_scan_unexpected(text, "a section such as \"POINTS\"");
}

static double *read_values(const vtk_file *file, const mf_vtk_array *array) {
    uint32_t expected = array->of_cells ? file->cell_count
                                        : (uint32_t)mf_builder_vertex_count(&file->volume.builder);
    if (array->tuples != expected)
        mf_fields_fail(&array->values, MESHFIX_MALFORMED_FILE,
                       "array \"%s\" has %u tuples for %u %s", array->name, array->tuples, expected,
                       array->of_cells ? "cells" : "points");
    size_t count = (size_t)array->tuples * array->components;
    double *values = MF_NEW(file->task, file->arena, double, count);
    mf_fields fields = array->values;
    for (size_t i = 0; i < count; i++) {
        mf_poll_every(file->task, i);
        values[i] = mf_vtk_read_value(&fields, array->type);
    }
    return values;
}

/* The tuples of the picked cells, or NULL unless they are all 32-bit integers. */
static int32_t *read_integers(const vtk_file *file, const mf_vtk_array *array, mf_indices picks) {
    const double *values = read_values(file, array);
    size_t width = array->components;
    int32_t *integers = mf_allocate(file->task, file->arena, picks.count, width * sizeof(int32_t));
    for (size_t i = 0; integers && i < picks.count * width; i++) {
        mf_poll_every(file->task, i);
        double value = values[picks.at[i / width] * width + i % width];
        if (value >= INT32_MIN && value <= INT32_MAX && value == floor(value))
            integers[i] = (int32_t)value;
        else
            integers = NULL;
    }
    mf_free(values);
    return integers;
}

static bool mentions(const char *name, const char *word) {
    for (; *name; name++)
        if (mf_span_starts(mf_span_of(name), word))
            return true;
    return false;
}

/* How likely an array is to hold materials; 0 if it cannot. */
static size_t material_rank(const mf_vtk_array *array) {
    static const char *const words[] = {"ref",    "tag",   "entity",   "attribute", "domain",
                                        "region", "label", "physical", "material"};
    if (!array->of_cells || array->components != 1)
        return 0;
    for (size_t i = sizeof words / sizeof *words; i > 0; i--)
        if (mentions(array->name, words[i - 1]))
            return i + 1;
    return array->type.kind != MF_VTK_REAL;
}

static void read_materials(vtk_file *file) {
    const char *name = file->volume.builder.source->name;
    const mf_vtk_array *best = NULL;
    size_t best_rank = 0, candidates = 0;
    for (size_t i = 0; i < file->attributes.arrays.count; i++) {
        const mf_vtk_array *array = &file->attributes.arrays.at[i];
        size_t rank = material_rank(array);
        candidates += rank > 0;
        best = rank > best_rank ? array : best;
        best_rank = rank > best_rank ? rank : best_rank;
    }
    if (!best) {
        mf_warn(file->task, "%s: no array of the cells holds materials, so all are region 1", name);
        return;
    }
    file->volume.materials.at = read_integers(file, best, file->tetrahedron_cells);
    if (!file->volume.materials.at)
        mf_fields_fail(&best->values, MESHFIX_INVALID_MESH,
                       "array \"%s\" holds more than whole numbers, so it cannot give regions",
                       best->name);
    if (candidates > 1)
        mf_warn(file->task, "%s: the materials are taken from array \"%s\"", name, best->name);
}

/* Further sets of UVs and colours have a number after the name. */
static bool is_called(const char *name, const char *stem, meshfix_semantic semantic) {
    size_t length = strlen(stem);
    if (strncmp(name, stem, length) != 0)
        return false;
    if (semantic == MESHFIX_UV || semantic == MESHFIX_COLOR)
        length += strspn(name + length, "0123456789");
    return !name[length];
}

/* Other files' channels of these names have a meaning, and a generic one would not match them. */
static void name_channel(const vtk_file *file, const mf_vtk_array *array, bool has_meaning,
                         mf_channel *channel) {
    static const struct {
        const char *name;
        bool of_cells;
        uint32_t components;
        meshfix_semantic semantic;
    } known[] = {{"regions", true, 2, MESHFIX_REGIONS},
                 {"part", true, 1, MESHFIX_PART},
                 {"material", true, 1, MESHFIX_MATERIAL},
                 {"normal", false, 3, MESHFIX_NORMAL},
                 {"uv", false, 2, MESHFIX_UV},
                 {"color", false, 4, MESHFIX_COLOR},
                 {"tangent", false, 4, MESHFIX_TANGENT}};
    const char *wanted = array->role ? array->role : array->name;
    channel->name = array->name;
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        bool fits = has_meaning && array->of_cells == known[i].of_cells &&
                    array->components == known[i].components;
        if (fits && is_called(wanted, known[i].name, known[i].semantic)) {
            channel->name = wanted;
            channel->semantic = known[i].semantic;
            return;
        }
        if (is_called(array->name, known[i].name, known[i].semantic))
            channel->name = mf_format_text(file->task, file->arena, "%s_value", array->name);
    }
}

static double *read_finite(const vtk_file *file, const mf_vtk_array *array) {
    double *values = read_values(file, array);
    for (size_t i = 0; i < (size_t)array->tuples * array->components; i++)
        if (!isfinite(values[i]))
            return NULL;
    return values;
}

static bool are_materials(const int32_t *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (values[i] < -1)
            return false;
    return true;
}

static void warn_of_array(const vtk_file *file, const char *name) {
    mf_warn(file->task, "%s: array \"%s\" cannot be a channel and was left out",
            file->volume.builder.source->name, name);
}

static void keep_array(vtk_file *file, const mf_vtk_array *array) {
    mf_builder *builder = &file->volume.builder;
    mf_channel channel = {.domain = array->of_cells ? MESHFIX_PER_FACE : MESHFIX_PER_VERTEX,
                          .components = array->components};
    bool has_room = builder->mesh->channels.count < MAX_CHANNELS;
    if (has_room && array->of_cells)
        channel.integers = read_integers(file, array, file->face_cells);
    else if (has_room)
        channel.reals = read_finite(file, array);
    bool misnamed = channel.integers && !strcmp(array->name, "material") &&
                    !are_materials(channel.integers, file->face_cells.count);
    name_channel(file, array, !misnamed, &channel);
    if (!mf_channel_values(&channel) || mf_mesh_channel_named(builder->mesh, channel.name)) {
        warn_of_array(file, array->name);
        return;
    }
    if (channel.semantic == MESHFIX_COLOR && array->type.kind != MF_VTK_REAL)
        mf_normalise_colors(file->task, channel.reals, array->tuples);
    mf_builder_channel(builder, channel);
}

static void keep_arrays(vtk_file *file) {
    for (size_t i = 0; i < file->attributes.arrays.count; i++)
        keep_array(file, &file->attributes.arrays.at[i]);
    for (size_t i = 0; i < file->attributes.unread.count; i++)
        warn_of_array(file, file->attributes.unread.at[i]);
}

meshfix_mesh *mf_read_vtk(mf_task *task, const mf_source *source,
                          const meshfix_file_options *options) {
    vtk_file file = {.task = task, .arena = source->arena, .volume = mf_volume_begin(task, source)};
    file.fields = &file.volume.fields;
    mf_scanner *text = &file.fields->text;
    *text = mf_scanner_open(task, source);
    read_header(file.fields);
    while (mf_scan_content(text)) {
        mf_poll(task);
        read_section(&file);
    }
    if (file.untyped.count || (!file.has_cells && mf_builder_vertex_count(&file.volume.builder)))
        mf_scan_unexpected(text, file.has_cells ? "\"CELL_TYPES\"" : "cells or polygons");
    bool solid = file.volume.cells.count > 0;
    if (solid && options->regions == MESHFIX_REGIONS_MATERIALS)
        read_materials(&file);
    if (!solid && !options->geometry_only)
        keep_arrays(&file);
    return mf_volume_finish(&file.volume, options);
}
