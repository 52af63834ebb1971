/* Finding where a mesh's colours can go, and scaling those of a file. */
#include "io/colors.h"

#include <string.h>

static bool same_color(const double a[4], const double b[4]) {
    return a[0] == b[0] && a[1] == b[1] && a[2] == b[2] && a[3] == b[3];
}

static bool is_flat(mf_task *task, const mf_soup *soup, const double *colors) {
    for (size_t face = 0; face < soup->face_count; face++, colors += 12) {
        mf_poll_every(task, face);
        if (!same_color(colors, colors + 4) || !same_color(colors, colors + 8))
            return false;
    }
    return true;
}

/* Sets `merged` if the corners of some vertex differ. */
static double *gather_at_vertices(mf_task *task, mf_arena *arena, const mf_soup *soup,
                                  const double *colors, bool *merged) {
    double *gathered = mf_missing_colors(task, arena, soup->vertex_count);
    for (size_t corner = 0; corner < 3 * (size_t)soup->face_count; corner++, colors += 4) {
        mf_poll_every(task, corner);
        double *held = gathered + 4 * (size_t)soup->corners[corner];
        if (held[0] == MF_NO_COLOR)
            memcpy(held, colors, sizeof(double[4]));
        *merged |= !same_color(held, colors);
    }
    for (size_t i = 0; i < 4 * (size_t)soup->vertex_count; i++)
        gathered[i] = gathered[i] == MF_NO_COLOR ? 1 : gathered[i];
    return gathered;
}

mf_colors mf_find_colors(mf_task *task, mf_arena *arena, const meshfix_mesh *mesh) {
    mf_colors colors = {0};
    for (size_t i = 0; i < mesh->channels.count; i++) {
        const mf_channel *channel = &mesh->channels.at[i];
        if (channel->semantic != MESHFIX_COLOR)
            continue;
        const double *values = channel->reals;
        bool on_corners = channel->domain == MESHFIX_PER_CORNER, merged = false;
        if (!colors.face_channel && on_corners && is_flat(task, &mesh->soup, values)) {
            colors.face_channel = channel;
            colors.of_corners = values;
        }
        if (colors.vertex_channel)
            continue;
        if (on_corners)
            values = gather_at_vertices(task, arena, &mesh->soup, values, &merged);
        if (!merged || channel != colors.face_channel) {
            colors.vertex_channel = channel;
            colors.of_vertices = values;
            colors.merged = merged;
        }
    }
    return colors;
}

void mf_warn_merged_colors(mf_task *task, const mf_colors *colors, const char *format) {
    if (colors->merged)
        mf_warn(task, "%s has no colours on corners, so each vertex took that of its first",
                format);
}

bool mf_colors_fit_bytes(mf_task *task, const meshfix_mesh *mesh, const mf_channel *channel) {
    size_t count = channel ? 4 * mf_mesh_elements(mesh, channel->domain) : 0;
    for (size_t i = 0; i < count; i++) {
        mf_poll_every(task, i);
        if (mf_color_level(channel->reals[i], UINT8_MAX) / 255.0 != channel->reals[i])
            return false;
    }
    return true;
}

void mf_normalise_colors(mf_task *task, double *colors, size_t count) {
    /* Alpha is judged apart, since "255 0 0 1.0" occurs. */
    double highest[2] = {0, 0};
    for (size_t i = 0; i < 4 * count; i++) {
        mf_poll_every(task, i);
        highest[i % 4 == 3] = mf_max(colors[i], highest[i % 4 == 3]);
    }
    /* Just above 1 is the noise of some interpolation. */
    const double tops[2] = {highest[0] >= 2 || highest[1] >= 2 ? 255 : 1,
                            highest[1] >= 2 ? 255 : 1};
    for (size_t i = 0; i < 4 * count; i++) {
        mf_poll_every(task, i);
        double value = colors[i] == MF_NO_COLOR ? 1 : colors[i] / tops[i % 4 == 3];
        colors[i] = mf_min(mf_max(value, 0), 1);
    }
}

double *mf_missing_colors(mf_task *task, mf_arena *arena, size_t count) {
    double *colors = mf_allocate(task, arena, count, sizeof(double[4]));
    for (size_t i = 0; i < 4 * count; i++) {
        mf_poll_every(task, i);
        colors[i] = MF_NO_COLOR;
    }
    return colors;
}
