/* Which formats there are, and how to tell them apart. */
#include "io/formats.h"

#include "io/surfaces.h"
#include "io/volume.h"

enum {
    HEAD_SIZE = 1 << 16
};

static bool is_gltf(const mf_source *source, mf_span head) {
    (void)source;
    size_t first = 0;
    while (first < head.count && (unsigned char)head.at[first] <= ' ')
        first++;
    return first < head.count && head.at[first] == '{';
}

static bool is_glb(const mf_source *source, mf_span head) {
    (void)source;
    return head.count > 4 && memcmp(head.at, "glTF", 4) == 0 && head.at[4] < ' ';
}

static bool is_zip(const mf_source *source, mf_span head) {
    (void)source;
    return mf_span_starts(head, "PK\3\4");
}

/* One row a line, whatever its length. */
/* clang-format off */
static const mf_format rows[] = {
    [MESHFIX_FORMAT_STL] = {"STL", {"stl"}, MESHFIX_PRECISION_FLOAT, false, mf_is_stl, mf_read_stl, mf_write_stl},
    [MESHFIX_FORMAT_OBJ] = {"OBJ", {"obj"}, MESHFIX_PRECISION_DOUBLE, false, mf_is_obj, mf_read_obj, mf_write_obj},
    [MESHFIX_FORMAT_OFF] = {"OFF", {"off", "coff", "noff"}, MESHFIX_PRECISION_DOUBLE, false, mf_is_off, mf_read_off, mf_write_off},
    [MESHFIX_FORMAT_PLY] = {"PLY", {"ply"}, MESHFIX_PRECISION_DOUBLE, false, mf_is_ply, mf_read_ply, mf_write_ply},

    [MESHFIX_FORMAT_GMSH] = {"Gmsh", {"msh"}, MESHFIX_PRECISION_DOUBLE, false,
        mf_is_gmsh, mf_read_gmsh, NULL},
    [MESHFIX_FORMAT_MEDIT] = {"Medit", {"mesh", "meshb"}, MESHFIX_PRECISION_DOUBLE, false,
        mf_is_medit, mf_read_medit, NULL},
    [MESHFIX_FORMAT_TETGEN] = {"TetGen", {"node", "ele"}, MESHFIX_PRECISION_DOUBLE, false,
        NULL, mf_read_tetgen, NULL},
    [MESHFIX_FORMAT_VTK] = {"VTK", {"vtk"}, MESHFIX_PRECISION_DOUBLE, false,
        mf_is_vtk, mf_read_vtk, mf_write_vtk},

    [MESHFIX_FORMAT_GLTF] = {"glTF", {"gltf"}, MESHFIX_PRECISION_FLOAT, true, is_gltf, NULL, NULL},
    [MESHFIX_FORMAT_GLB] = {"GLB", {"glb"}, MESHFIX_PRECISION_FLOAT, true, is_glb, NULL, NULL},
    [MESHFIX_FORMAT_3MF] = {"3MF", {"3mf"}, MESHFIX_PRECISION_FLOAT, true, is_zip, NULL, NULL},
};
/* clang-format on */

enum {
    ROW_COUNT = sizeof rows / sizeof *rows
};

const mf_format *mf_format_row(meshfix_format format) {
    return format != MESHFIX_FORMAT_AUTO && (size_t)format < ROW_COUNT ? &rows[format] : NULL;
}

meshfix_format mf_format_named(const char *name) {
    const char *dot = mf_path_extension(name);
    mf_span word = mf_span_of(*dot ? dot + 1 : name);
    for (size_t format = 1; format < ROW_COUNT; format++) {
        const mf_format *row = &rows[format];
        if (!*dot && mf_span_is(word, row->name))
            return (meshfix_format)format;
        for (size_t i = 0; i < sizeof row->extensions / sizeof *row->extensions; i++)
            if (row->extensions[i] && mf_span_is(word, row->extensions[i]))
                return (meshfix_format)format;
    }
    return MESHFIX_FORMAT_AUTO;
}

meshfix_format mf_format_recognised(mf_task *task, const mf_source *source) {
    mf_span head = source->bytes;
    head.count = head.count < HEAD_SIZE ? head.count : HEAD_SIZE;
    head = mf_decode_text(task, source->arena, head);
    if (mf_is_vtk(source, head)) /* to others that is a comment, and its title may be any word */
        return MESHFIX_FORMAT_VTK;
    for (size_t format = 1; format < ROW_COUNT; format++)
        if (rows[format].recognise && rows[format].recognise(source, head))
            return (meshfix_format)format;
    return MESHFIX_FORMAT_AUTO;
}

meshfix_file_options mf_file_options(mf_task *task, const meshfix_file_options *given) {
    meshfix_file_options options = {.size = sizeof options};
    mf_struct_in(task, &options, sizeof options, given, "options");
    if ((size_t)options.format >= ROW_COUNT)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "there is no format %d", (int)options.format);
    if ((unsigned)options.encoding > MESHFIX_ENCODING_BIG_ENDIAN)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "there is no encoding %d", (int)options.encoding);
    if ((unsigned)options.regions > MESHFIX_REGIONS_MATERIALS)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "there is no region rule %d", (int)options.regions);
    return options;
}
