/* Writing STL. Text holds the same float32 values as binary, each with the digits that make it
 * exact as a double too, so every reader gets the same mesh whichever type it parses into. */
#include "io/stl.h"

#include "io/colors.h"
#include "io/losses.h"
#include "io/parts.h"

typedef struct stl_writer {
    const mf_soup *soup;
    mf_part_order order;
    const double *colors; /* of corners or of vertices; or NULL */
    bool colors_on_corners;
} stl_writer;

/* The unit normal, or zero, and then the corners. */
static void round_facet(const mf_soup *soup, mf_face face, double facet[4][3]) {
    for (int k = 0; k < 3; k++)
        for (int axis = 0; axis < 3; axis++)
            facet[k + 1][axis] = (float)mf_position(soup, mf_corners(soup, face)[k])[axis];
    mf_normal(facet[1], facet[2], facet[3], facet[0]);
    double length = sqrt(mf_dot(facet[0], facet[0]));
    for (int axis = 0; axis < 3; axis++)
        facet[0][axis] = length > 0 ? (float)(facet[0][axis] / length) + 0.0 : 0;
}

/* The mean of the corners' colours, as VisCAM and SolidView store it. */
static uint32_t color_bits(const stl_writer *writer, mf_face face) {
    uint32_t bits = 0;
    for (size_t component = 0; component < 3; component++) {
        double sum = 0;
        for (size_t corner = 3 * (size_t)face; corner < 3 * (size_t)face + 3; corner++) {
            size_t element = writer->colors_on_corners ? corner : writer->soup->corners[corner];
            sum += writer->colors[4 * element + component];
        }
        bits = bits << 5 | mf_color_level(sum / 3, MF_STL_COLOR_TOP);
    }
    return bits | MF_STL_COLOR_FLAG;
}

static void put_record(mf_sink *sink, const void *data, size_t face) {
    const stl_writer *writer = data;
    double facet[4][3];
    round_facet(writer->soup, (mf_face)face, facet);
    for (int k = 0; k < 4; k++)
        for (int axis = 0; axis < 3; axis++)
            mf_put_float32(sink, (float)facet[k][axis]);
    mf_put_binary(sink, writer->colors ? color_bits(writer, (mf_face)face) : 0, 2);
}

static void write_binary(mf_task *task, const meshfix_mesh *mesh, mf_sink *sink) {
    stl_writer writer = {.soup = &mesh->soup};
    const mf_channel *color = mf_mesh_channel_of(mesh, MESHFIX_COLOR);
    const mf_channel *part = mf_mesh_channel_of(mesh, MESHFIX_PART);
    if (color) {
        writer.colors = color->reals;
        writer.colors_on_corners = color->domain == MESHFIX_PER_CORNER;
        mf_warn(task, "STL keeps one opaque colour a face, in 15 bits, which many programs ignore");
    }
    if (part)
        mf_warn(task, "binary STL cannot keep parts; text STL, OBJ and PLY can");
    mf_warn_lost_channels(task, mesh, "STL", (const mf_channel *[]){color, part}, 2);
    mf_put_format(sink, "%-*s", MF_STL_TITLE_SIZE, MF_STL_TITLE);
    mf_put_binary(sink, mesh->soup.face_count, 4);
    mf_put_each(sink, mesh->soup.face_count, put_record, &writer);
}

static void put_facet(mf_sink *sink, const void *data, size_t place) {
    const stl_writer *writer = data;
    if (place > 0 && mf_starts_part(&writer->order, place)) {
        mf_put_part_line(sink, "endsolid", &writer->order, place - 1);
        mf_put_part_line(sink, "solid", &writer->order, place);
    }
    double facet[4][3];
    round_facet(writer->soup, mf_ordered_face(&writer->order, place), facet);
    mf_put_text(sink, "  facet normal ");
    mf_put_reals(sink, facet[0], 3);
    mf_put_text(sink, "\n    outer loop");
    for (int k = 1; k < 4; k++) {
        mf_put_text(sink, "\n      vertex ");
        mf_put_reals(sink, facet[k], 3);
    }
    mf_put_text(sink, "\n    endloop\n  endfacet\n");
}

static void write_text(mf_task *task, const meshfix_mesh *mesh, mf_sink *sink) {
    stl_writer writer = {&mesh->soup, mf_order_by_part(task, mf_call_arena(task), mesh), NULL,
                         false};
    size_t count = mesh->soup.face_count;
    bool named = writer.order.channel && count;
    mf_warn_lost_channels(task, mesh, "text STL", &writer.order.channel, 1);
    if (named)
        mf_put_part_line(sink, "solid", &writer.order, 0);
    else
        mf_put_text(sink, "solid mesh\n");
    mf_put_each(sink, count, put_facet, &writer);
    if (named)
        mf_put_part_line(sink, "endsolid", &writer.order, count - 1);
    else
        mf_put_text(sink, "endsolid mesh\n");
}

void mf_write_stl(mf_task *task, const meshfix_mesh *mesh, const meshfix_file_options *options,
                  mf_sink *sink) {
    if (options->encoding == MESHFIX_ENCODING_BIG_ENDIAN)
        mf_fail(task, MESHFIX_UNSUPPORTED, "binary STL is always little-endian");
    mf_check_float_positions(task, mesh, "STL");
    mf_warn_lost_materials(task, mesh, "STL");
    if (options->encoding == MESHFIX_ENCODING_TEXT)
        write_text(task, mesh, sink);
    else
        write_binary(task, mesh, sink);
}
