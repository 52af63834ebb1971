/* A convex polygon in the plane of a face that is only ever cut down, and never by too much.
 *
 * Whatever direction a wall has, it is placed a margin beyond all that must stay, and the margin is
 * thousands of times the rounding errors. So no step needs to be exact, or even well conditioned.
 */
#ifndef MF_SOLID_WINDOW_H
#define MF_SOLID_WINDOW_H

#include "index/bands.h"
#include "index/planes.h"

enum {
    MF_WINDOW_SIDES = 24
};

/* The points x with normal . x <= offset. */
typedef struct mf_wall {
    double normal[3], offset;
} mf_wall;

/* Along the window's two axes, and off its plane. */
typedef struct mf_spot {
    double at[3];
} mf_spot;

typedef MF_VECTOR(mf_spot) mf_spots;

typedef struct mf_window_side {
    mf_spot from;
    double normal[2], offset;
    bool cuts_face; /* rather than just running round it */
} mf_window_side;

typedef struct mf_window {
    double origin[3], axes[3][3];
    double margin;
    mf_window_side sides[MF_WINDOW_SIDES];
    int count; /* 0 once nothing is left */
    mf_bounds bounds;
    double centre[3], radius;
    double rows[3][3];      /* two half sides and the centre of a rectangle around it */
    mf_rectangle rectangle; /* the same in units of the scene's largest coordinate */
} mf_window;

/* Around the whole face. False if the face is too thin, or `reach`, the largest coordinate of the
 * scene, too extreme, for doubles to place its plane. */
bool mf_window_open(mf_window *window, const double *const face[3], double reach);

/* One that holds the window. */
mf_pane mf_window_pane(const mf_window *window, const mf_frame *frame);

/* All within `thickness` of the plane where normal . x = offset, which is a unit vector. */
typedef struct mf_layer {
    double normal[3], offset, thickness;
} mf_layer;

/* One that holds the triangle. */
mf_layer mf_layer_of(const double *const triangle[3]);

/* Two quick tests that a triangle must pass for mf_window_meets() to matter, the quicker first. */
static inline bool mf_window_nears(const mf_window *window, const mf_layer *layer) {
    return fabs(mf_dot(layer->normal, window->centre) - layer->offset) <=
           window->radius + layer->thickness;
}

/* Up to 32 layers as planes for a window's rectangle, with those that are all but equal in one
 * lane. Returns how many of `planes` it filled, at most one for each eight layers. */
uint32_t mf_planes_of_layers(const mf_layer *layers, uint32_t count, double reach,
                             mf_planes *planes);

/* The corners that are clearly on each side of a layer, a bit each. */
typedef struct mf_corner_sides {
    unsigned above, below;
} mf_corner_sides;

mf_corner_sides mf_window_sides(const mf_window *window, const mf_layer *layer);

static inline bool mf_window_spans(const mf_window *window, const mf_layer *layer) {
    mf_corner_sides sides = mf_window_sides(window, layer);
    unsigned all = (1U << window->count) - 1;
    return sides.above != all && sides.below != all;
}

/* Appends the corners of the part of a triangle that is within the margin of the window, and
 * returns whether there is any. `spots` may be NULL. */
bool mf_window_meets(mf_task *task, const mf_window *window, const double *const triangle[3],
                     mf_arena *arena, mf_spots *spots);

void mf_window_corner(const mf_window *window, int corner, double position[3]);

/* Cuts the window down towards the hull of the spots. From `first_corner` on, they are its own. */
void mf_window_shrink(mf_window *window, const mf_spots *spots, size_t first_corner);

mf_wall mf_window_wall(const mf_window *window, int side);

#endif
