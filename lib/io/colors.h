/* Colours for formats that keep them on vertices or on whole faces, but not on corners. */
#ifndef MF_IO_COLORS_H
#define MF_IO_COLORS_H

#include "mesh/mesh.h"

/* Red, green, blue and alpha. An array is NULL if the mesh has no colours that fit there. */
typedef struct mf_colors {
    const mf_channel *vertex_channel, *face_channel;
    const double *of_vertices;
    const double *of_corners; /* the same on the three corners of each face */
    bool merged; /* corners of one vertex differ, and it took the colour of the first */
} mf_colors;

/* Colours on corners count as the faces' if no face has two, and as the vertices' if no vertex
 * has; so one channel may be both. One that is neither is merged at the vertices. */
mf_colors mf_find_colors(mf_task *task, mf_arena *arena, const meshfix_mesh *mesh);

void mf_warn_merged_colors(mf_task *task, const mf_colors *colors, const char *format);

static inline const double *mf_face_color(const mf_colors *colors, mf_face face) {
    return colors->of_corners + 12 * (size_t)face;
}

/* The nearest of the levels from 0 to `top`. */
static inline uint32_t mf_color_level(double value, uint32_t top) {
    return (uint32_t)(mf_min(mf_max(value, 0), 1) * top + 0.5);
}

/* Whether mf_color_level() loses nothing of the channel, which may be NULL. */
bool mf_colors_fit_bytes(mf_task *task, const meshfix_mesh *mesh, const mf_channel *channel);

/* Text gives colours from 0 to 1 or from 0 to 255, and does not say which. A reader stores them
 * as they come, with MF_NO_COLOR for what is missing, which becomes 1. */
#define MF_NO_COLOR (-1.0)
void mf_normalise_colors(mf_task *task, double *colors, size_t count);

/* `count` colours that are all missing. */
double *mf_missing_colors(mf_task *task, mf_arena *arena, size_t count);

#endif
