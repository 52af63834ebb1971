/* Writing legacy VTK: an unstructured grid of triangles, which more programs read than polygonal
 * data, with the channels of vertices and faces as field arrays. Binary VTK is big-endian. */
#include "io/losses.h"
#include "io/volume.h"

enum {
    VTK_TRIANGLE = 5
};

/* Rows of numbers: those of one of the arrays, after a constant if that is not 0. */
typedef struct table {
    bool binary;
    size_t width;
    const double *reals;
    const int32_t *integers;
    int32_t lead;
} table;

static void put_integer(mf_sink *sink, const table *rows, int32_t value, bool last) {
    if (rows->binary) {
        mf_put_binary(sink, (uint32_t)value, sizeof value);
        return;
    }
    mf_put_integer(sink, value);
    mf_put_char(sink, last ? '\n' : ' ');
}

static void put_row(mf_sink *sink, const void *data, size_t row) {
    const table *rows = data;
    if (rows->reals && !rows->binary) {
        mf_put_reals(sink, rows->reals + row * rows->width, rows->width);
        mf_put_char(sink, '\n');
        return;
    }
    if (rows->lead)
        put_integer(sink, rows, rows->lead, rows->width == 0);
    for (size_t k = 0; k < rows->width; k++)
        if (rows->reals)
            mf_put_float64(sink, rows->reals[row * rows->width + k]);
        else
            put_integer(sink, rows, rows->integers[row * rows->width + k], k + 1 == rows->width);
}

static void put_table(mf_sink *sink, size_t count, table rows) {
    mf_put_each(sink, count, put_row, &rows);
    if (rows.binary)
        mf_put_char(sink, '\n');
}

static void put_name(mf_sink *sink, const char *name) {
    for (const unsigned char *at = (const unsigned char *)name; *at; at++)
        mf_put_format(sink, *at <= ' ' || *at > '~' || *at == '%' || *at == '"' ? "%%%02X" : "%c",
                      *at);
}

static void put_channels(mf_sink *sink, const meshfix_mesh *mesh, meshfix_domain domain,
                         bool binary) {
    size_t arrays = 0, count = mf_mesh_elements(mesh, domain);
    for (size_t i = 0; i < mesh->channels.count; i++)
        arrays += mesh->channels.at[i].domain == domain;
    if (!arrays)
        return;
    bool of_faces = domain == MESHFIX_PER_FACE;
    mf_put_format(sink, "%s %zu\nFIELD FieldData %zu\n", of_faces ? "CELL_DATA" : "POINT_DATA",
                  count, arrays);
    for (size_t i = 0; i < mesh->channels.count; i++) {
        const mf_channel *channel = &mesh->channels.at[i];
        if (channel->domain != domain)
            continue;
        put_name(sink, channel->name);
        mf_put_format(sink, " %u %zu %s\n", channel->components, count,
                      of_faces ? "int" : "double");
        put_table(sink, count,
                  (table){binary, channel->components, channel->reals, channel->integers, 0});
    }
}

static void warn_of_losses(mf_task *task, const meshfix_mesh *mesh) {
    size_t count = mesh->channels.count;
    const mf_channel **kept = MF_NEW(task, mf_call_arena(task), const mf_channel *, count);
    for (size_t i = 0; i < count; i++)
        kept[i] = mesh->channels.at[i].domain == MESHFIX_PER_CORNER ? NULL : &mesh->channels.at[i];
    mf_warn_lost_channels(task, mesh, "VTK", kept, count);
    mf_warn_lost_materials(task, mesh, "VTK");
}

void mf_write_vtk(mf_task *task, const meshfix_mesh *mesh, const meshfix_file_options *options,
                  mf_sink *sink) {
    const mf_soup *soup = &mesh->soup;
    size_t faces = soup->face_count;
    bool binary = options->encoding != MESHFIX_ENCODING_TEXT;
    if (options->encoding == MESHFIX_ENCODING_LITTLE_ENDIAN)
        mf_fail(task, MESHFIX_UNSUPPORTED, "binary VTK is always big-endian");
    if (4 * faces > INT32_MAX)
        mf_fail(task, MESHFIX_LIMIT_EXCEEDED, "%zu triangles are too many for legacy VTK", faces);
    sink->big_endian = true;
    mf_put_format(sink, "# vtk DataFile Version 3.0\nlibmeshfix\n%s\nDATASET UNSTRUCTURED_GRID\n",
                  binary ? "BINARY" : "ASCII");
    mf_put_format(sink, "POINTS %u double\n", soup->vertex_count);
    put_table(sink, soup->vertex_count, (table){binary, 3, soup->positions, NULL, 0});
    mf_put_format(sink, "CELLS %zu %zu\n", faces, 4 * faces);
    put_table(sink, faces, (table){binary, 3, NULL, (const int32_t *)soup->corners, 3});
    mf_put_format(sink, "CELL_TYPES %zu\n", faces);
    put_table(sink, faces, (table){binary, 0, NULL, NULL, VTK_TRIANGLE});
    if (options->geometry_only)
        return;
    put_channels(sink, mesh, MESHFIX_PER_FACE, binary);
    put_channels(sink, mesh, MESHFIX_PER_VERTEX, binary);
    warn_of_losses(task, mesh);
}
