/* A soup: a borrowed view of vertices and triangles, with nothing assumed about them. */
#ifndef MF_MESH_SOUP_H
#define MF_MESH_SOUP_H

#include "base/arena.h"
#include "base/vector.h"

typedef uint32_t mf_vertex;
typedef uint32_t mf_face;
typedef uint32_t mf_corner; /* 3 * face + k; also the edge from there to the next corner */

typedef struct mf_soup {
    const double *positions;  /* three a vertex, all finite */
    const mf_vertex *corners; /* three a face */
    uint32_t vertex_count, face_count;
} mf_soup;

static inline int mf_next(int k) {
    return k == 2 ? 0 : k + 1;
}

static inline int mf_previous(int k) {
    return k == 0 ? 2 : k - 1;
}

static inline const double *mf_position(const mf_soup *soup, mf_vertex vertex) {
    return soup->positions + 3 * (size_t)vertex;
}

static inline const mf_vertex *mf_corners(const mf_soup *soup, mf_face face) {
    return soup->corners + 3 * (size_t)face;
}

static inline void mf_face_points(const mf_soup *soup, mf_face face, const double *points[3]) {
    for (int k = 0; k < 3; k++)
        points[k] = mf_position(soup, mf_corners(soup, face)[k]);
}

/* Of all vertices, used or not. */
mf_bounds mf_soup_bounds(mf_task *task, const mf_soup *soup);

/* For each vertex the first one at the same position, or NULL if all differ. */
mf_vertex *mf_weld_map(mf_task *task, mf_arena *arena, const double *positions, uint32_t count);

/* The same positions and faces, with every corner naming the first vertex at its position. Shares
 * the soup's arrays where it can. */
mf_soup mf_weld(mf_task *task, mf_arena *arena, const mf_soup *soup);

typedef struct mf_face_list {
    mf_face *faces;
    uint32_t count;
} mf_face_list;

/* A copy of some faces and of the vertices that they use. */
mf_soup mf_soup_part(mf_task *task, mf_arena *arena, const mf_soup *soup, mf_face_list part);

/* The corners at each vertex, in ascending order: corners[start[v]] up to corners[start[v + 1]]. */
typedef struct mf_stars {
    uint32_t *start;
    mf_corner *corners;
} mf_stars;

mf_stars mf_soup_stars(mf_task *task, mf_arena *arena, const mf_soup *soup);

#endif
