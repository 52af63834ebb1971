/* The constrained Delaunay triangulation of one triangle, with points and segments in it.
 *
 * Every decision on which side a point lies is exact. Segments may cross, overlap and pass through
 * points. Edges are flipped towards Delaunay only where the rounded coordinates say so for certain,
 * which makes good triangles at no cost in exact arithmetic. */
#ifndef MF_ARRANGE_TRIANGULATION_H
#define MF_ARRANGE_TRIANGULATION_H

#include "arrange/contact.h"
#include "kernel/point.h"

/* Sites 0 to 2 are the corners. */
typedef struct mf_site {
    double at[2];       /* rounded, on axes in which the triangle runs counter-clockwise */
    uint32_t edge;      /* a half-edge that starts here and has a triangle on its left */
    uint32_t same;      /* itself, or the site that it turned out to be */
    uint32_t lines[2];  /* constraints known to pass through it; for a crossing, those that cross */
    uint32_t side_line; /* the constraint for which `side` holds */
    int8_t side;
    mf_place place;
} mf_site;

/* A segment between two sites. It lies in the plane through three input points or, if the third is
 * NULL, on the line through two. */
typedef struct mf_constraint {
    uint32_t ends[2];
    const double *support[3];
} mf_constraint;

/* Half-edges h and h ^ 1 are the two sides of an edge. */
typedef struct mf_half_edge {
    uint32_t origin;
    uint32_t next;   /* around the triangle on its left; MF_NONE outside */
    uint32_t labels; /* the constraints along it, as a list, or MF_NONE */
} mf_half_edge;

/* Cells k and k ^ 1 belong to the two sides of an edge. Lists share their tails. */
typedef struct mf_label {
    uint32_t constraint; /* times two, plus one if it runs against the half-edge */
    uint32_t next;
} mf_label;

/* One thread's workspace, reused from one triangle to the next. Set `arena` and zero the rest. */
typedef struct mf_triangulation {
    mf_arena *arena;
    const double *corners[3];
    mf_projection view;
    MF_VECTOR(mf_site) sites;
    MF_VECTOR(mf_point) points; /* one a site */
    MF_VECTOR(mf_constraint) constraints;
    MF_VECTOR(mf_half_edge) edges;
    MF_VECTOR(mf_label) labels;
    uint32_t given_sites; /* the sites after these are crossings of constraints */
    uint32_t random;
    mf_point_store store;
    mf_indices pending, crossed, rims[2];
    mf_keys order;
} mf_triangulation;

/* Returns false if the triangle has zero area. */
bool mf_triangulation_begin(mf_task *task, mf_triangulation *plane, const double *const corners[3]);

/* Adds a site, which is the last of plane->sites, and returns its point for the caller to set. It
 * must lie in the closed triangle. `place` may leave out edges, but never name a wrong one. */
mf_point *mf_triangulation_add_site(mf_task *task, mf_triangulation *plane, mf_place place);

void mf_triangulation_add_constraint(mf_task *task, mf_triangulation *plane,
                                     mf_constraint constraint);

/* Inserts all sites, then all constraints. */
void mf_triangulate(mf_task *task, mf_triangulation *plane);

#endif
