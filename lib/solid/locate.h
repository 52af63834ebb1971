/* Exact point location in a partition. A point on a face counts as moved by (e, e^2, e^3) for an
 * infinitely small e, which is the perturbation of 3D-EPUG-Overlay. */
#ifndef MF_SOLID_LOCATE_H
#define MF_SOLID_LOCATE_H

#include "arrange/arrangement.h"
#include "solid/partition.h"

/* A face that a ray passes through. */
typedef struct mf_passage {
    mf_sides sides;   /* `back` is the one on which the ray arrives */
    double near, far; /* bounds on the distance to it */
} mf_passage;

/* One thread's workspace. */
typedef struct mf_finder {
    _Alignas(64) mf_arena *arena;
    mf_point_store store;
    mf_indices faces;
    MF_VECTOR(mf_passage) passages;
    mf_layers layers;
    mf_point probe[4];
    uint64_t rays;
} mf_finder;

/* Workspaces for all threads, and adding their rays to the report. */
mf_finder *mf_finders_create(mf_task *task, mf_arena *arena);
void mf_finders_report(mf_task *task, const mf_finder *finders);

/* The first face that holds the position, on its boundary or inside; else MF_NONE. */
mf_face mf_face_at(mf_task *task, const mf_partition *partition, mf_finder *finder,
                   const double position[3]);

mf_region mf_region_at(mf_task *task, const mf_partition *partition, mf_finder *finder,
                       mf_point *point);

/* Counts a face as a step from `front` to `back`. A position that may be on a face is `tied`. */
int32_t mf_winding_at(mf_task *task, const mf_partition *partition, mf_finder *finder,
                      const double position[3], bool tied);

/* Replaces finder->passages with all faces past the start of a ray, and leaves out their bounds. */
void mf_cast_through(mf_task *task, const mf_partition *partition, mf_finder *finder,
                     mf_point *start, int axis, int direction);

/* A point inside the triangle between three vertices of an arrangement, until the next call. */
mf_point *mf_probe_inside(mf_task *task, mf_finder *finder, const mf_arrangement *arrangement,
                          const mf_vertex corners[3]);

/* Cancels the labels of all faces that lie in the plane of a triangle and hold a probe inside it,
 * as seen from that triangle. The probe is on no edge of those. Returns as mf_layers_cancel(). */
size_t mf_sides_at(mf_task *task, const mf_partition *partition, mf_finder *finder,
                   const double *const triangle[3], mf_point *probe, mf_sides *sides);

#endif
