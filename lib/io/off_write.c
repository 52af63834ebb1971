/* Writing OFF, as text. */
#include "io/surfaces.h"

#include "io/colors.h"
#include "io/losses.h"

typedef struct off_writer {
    const mf_soup *soup;
    const mf_channel *normals, *uvs;
    mf_colors colors;
} off_writer;

static void put_color(mf_sink *sink, const double color[4]) {
    for (int k = 0; k < 4; k++) {
        mf_put_char(sink, ' ');
        mf_put_integer(sink, mf_color_level(color[k], UINT8_MAX));
    }
}

static void put_values(mf_sink *sink, const mf_channel *channel, size_t vertex) {
    if (!channel)
        return;
    mf_put_char(sink, ' ');
    mf_put_reals(sink, channel->reals + vertex * channel->components, channel->components);
}

static void put_vertex(mf_sink *sink, const void *data, size_t vertex) {
    const off_writer *writer = data;
    mf_put_reals(sink, mf_position(writer->soup, (mf_vertex)vertex), 3);
    put_values(sink, writer->normals, vertex);
    if (writer->colors.of_vertices)
        put_color(sink, writer->colors.of_vertices + 4 * vertex);
    put_values(sink, writer->uvs, vertex);
    mf_put_char(sink, '\n');
}

static void put_face(mf_sink *sink, const void *data, size_t face) {
    const off_writer *writer = data;
    mf_put_char(sink, '3');
    for (int k = 0; k < 3; k++) {
        mf_put_char(sink, ' ');
        mf_put_integer(sink, mf_corners(writer->soup, (mf_face)face)[k]);
    }
    if (writer->colors.of_corners)
        put_color(sink, mf_face_color(&writer->colors, (mf_face)face));
    mf_put_char(sink, '\n');
}

static const mf_channel *on_vertices(const meshfix_mesh *mesh, meshfix_semantic semantic) {
    const mf_channel *channel = mf_mesh_channel_of(mesh, semantic);
    return channel && channel->domain == MESHFIX_PER_VERTEX ? channel : NULL;
}

void mf_write_off(mf_task *task, const meshfix_mesh *mesh, const meshfix_file_options *options,
                  mf_sink *sink) {
    mf_require_text(task, options, "OFF");
    off_writer writer = {&mesh->soup, on_vertices(mesh, MESHFIX_NORMAL),
                         on_vertices(mesh, MESHFIX_UV),
                         mf_find_colors(task, mf_call_arena(task), mesh)};
    mf_colors *colors = &writer.colors;
    if (colors->vertex_channel == colors->face_channel)
        colors->of_vertices = NULL;
    const mf_channel *kept[4] = {writer.normals, writer.uvs, colors->vertex_channel,
                                 colors->face_channel};
    mf_warn_lost_channels(task, mesh, "OFF", kept, 4);
    mf_warn_merged_colors(task, colors, "OFF");
    mf_warn_lost_materials(task, mesh, "OFF");
    if (!mf_colors_fit_bytes(task, mesh, colors->vertex_channel) ||
        !mf_colors_fit_bytes(task, mesh, colors->face_channel))
        mf_warn(task, "colours were rounded to the 8 bits that readers of OFF expect");

    mf_put_format(sink, "%s%s%sOFF\n%u %u 0\n", writer.uvs ? "ST" : "",
                  colors->of_vertices ? "C" : "", writer.normals ? "N" : "",
                  mesh->soup.vertex_count, mesh->soup.face_count);
    mf_put_each(sink, mesh->soup.vertex_count, put_vertex, &writer);
    mf_put_each(sink, mesh->soup.face_count, put_face, &writer);
}
