/* Warnings about precision, channels and materials that a file will not hold. */
#include "io/losses.h"

#include "io/text.h"

void mf_check_float_positions(mf_task *task, const meshfix_mesh *mesh, const char *format) {
    const double overflow = 0x1.ffffffp127; /* the least that rounds to infinity */
    const mf_soup *soup = &mesh->soup;
    bool rounded = false;
    for (size_t corner = 0; corner < 3 * (size_t)soup->face_count; corner++) {
        mf_poll_every(task, corner);
        const double *position = mf_position(soup, soup->corners[corner]);
        if (mf_max_norm(position) >= overflow)
            mf_fail(task, MESHFIX_LIMIT_EXCEEDED,
                    "%s stores float32, and vertex %u lies beyond its range of 3.4e38", format,
                    soup->corners[corner]);
        for (int axis = 0; axis < 3; axis++)
            rounded |= (double)(float)position[axis] != position[axis];
    }
    if (rounded)
        mf_warn(task,
                "%s stores float32, so positions were rounded to nearest; triangles may now "
                "collide or collapse",
                format);
}

void mf_require_text(mf_task *task, const meshfix_file_options *options, const char *format) {
    if (options->encoding > MESHFIX_ENCODING_TEXT)
        mf_fail(task, MESHFIX_UNSUPPORTED, "%s is written only as text", format);
}

void mf_warn_lost_channels(mf_task *task, const meshfix_mesh *mesh, const char *format,
                           const mf_channel *const *kept, size_t kept_count) {
    for (size_t i = 0; i < mesh->channels.count; i++) {
        const mf_channel *channel = &mesh->channels.at[i];
        size_t place = 0;
        while (place < kept_count && kept[place] != channel)
            place++;
        if (place == kept_count)
            mf_warn(task, "%s cannot keep the channel \"%s\"", format,
                    mf_span_excerpt(mf_span_of(channel->name)).text);
    }
}

void mf_warn_lost_materials(mf_task *task, const meshfix_mesh *mesh, const char *format) {
    if (mesh->materials.count)
        mf_warn(task, "%s cannot keep materials", format);
}
