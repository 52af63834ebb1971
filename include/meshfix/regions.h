/* Meshes whose faces separate labelled regions: overlay and point location.
 *
 * A channel of semantic MESHFIX_REGIONS and two components gives the region in front of each face
 * and the one behind it. Region 0 is the outside. A mesh without it bounds region 1. */
#ifndef MESHFIX_REGIONS_H
#define MESHFIX_REGIONS_H

#include <meshfix/options.h>

MESHFIX_BEGIN

/* Not a region and not a winding number: the point lies on a face. */
#define MESHFIX_ON_FACE INT32_MIN

typedef enum meshfix_region_rule {
    MESHFIX_REGIONS_CELLS = 0,    /* each cell is a region, from 1 in the order given */
    MESHFIX_REGIONS_MATERIALS = 1 /* the cells' material tags are the regions */
} meshfix_region_rule;

typedef struct meshfix_tetrahedra {
    size_t size;
    meshfix_view positions; /* three scalars an element */
    meshfix_view indices;   /* one scalar a corner, four corners a cell, in either orientation */
    meshfix_view materials; /* one integer a cell; data NULL: all 1 */
    meshfix_region_rule regions;
} meshfix_tetrahedra;

/* Pass the size of the struct. */
MESHFIX_API void meshfix_tetrahedra_init(meshfix_tetrahedra *tetrahedra, size_t size);

/* Makes the mesh of the faces that have different regions on their two sides. Since region 0 is
 * the outside, material 0 becomes the region after the largest tag, with a warning. Cells of no
 * volume are left out, with a warning. Cells that overlap are kept, so that they can be looked at;
 * the calls below refuse them. */
MESHFIX_API meshfix_status meshfix_mesh_from_tetrahedra(meshfix_context *context,
                                                        const meshfix_tetrahedra *tetrahedra,
                                                        meshfix_mesh **mesh);

/* The space that lies in region `a` of the first mesh and in region `b` of the second. */
typedef struct meshfix_region_pair {
    int32_t a, b;
    double volume; /* above zero */
} meshfix_region_pair;

/* Every pair that is not empty, except (0, 0), in ascending order of `a` and then of `b`. */
typedef struct meshfix_volumes meshfix_volumes;

/* Overlays two meshes and keeps only the volumes, which takes far less memory than an overlay.
 * Labels that contradict each other and cells that overlap give MESHFIX_INVALID_MESH; with
 * `assume_clean`, the only option used, the meshes are not searched for them. */
MESHFIX_API meshfix_status meshfix_overlay_volumes(
    meshfix_context *context, const meshfix_mesh *first, const meshfix_mesh *second,
    const meshfix_options *options, meshfix_volumes **volumes, meshfix_report *report);

MESHFIX_API size_t meshfix_volumes_count(const meshfix_volumes *volumes);
MESHFIX_API const meshfix_region_pair *meshfix_volumes_array(const meshfix_volumes *volumes);

/* The place of a pair in the array, or MESHFIX_NONE if it is empty. */
MESHFIX_API uint32_t meshfix_volumes_find(const meshfix_volumes *volumes, int32_t a, int32_t b);

/* CSV with the header "a,b,volume" and digits enough to read every volume back exactly. The file
 * is stored as safely as by meshfix_write_file(). */
MESHFIX_API meshfix_status meshfix_write_volumes(meshfix_context *context,
                                                 const meshfix_volumes *volumes, const char *path);

MESHFIX_API void meshfix_volumes_release(meshfix_volumes *volumes);

/* The exact overlay of two meshes, computed once and asked many questions. */
typedef struct meshfix_overlay meshfix_overlay;

/* Retains both meshes. Checks and options are those of meshfix_overlay_volumes(). */
MESHFIX_API meshfix_status meshfix_overlay_create(
    meshfix_context *context, const meshfix_mesh *first, const meshfix_mesh *second,
    const meshfix_options *options, meshfix_overlay **overlay, meshfix_report *report);
MESHFIX_API void meshfix_overlay_release(meshfix_overlay *overlay);

/* The volumes belong to the overlay: do not release them. */
MESHFIX_API const meshfix_volumes *meshfix_overlay_pairs(const meshfix_overlay *overlay);

/* All faces between pairs, each once, rounded and certified as the options ask. The channels
 * "regions_a" and "regions_b" give each mesh's regions in front of a face and behind it. In the
 * channel "regions", pair k of the volumes is region k + 1. `manifold` and `merge_coplanar` do not
 * apply. */
MESHFIX_API meshfix_status meshfix_overlay_mesh(meshfix_context *context,
                                                const meshfix_overlay *overlay,
                                                const meshfix_options *options,
                                                meshfix_mesh **result, meshfix_report *report);

/* One pair other than (0, 0) as a closed, certified solid; it has no faces if the pair is empty. */
MESHFIX_API meshfix_status meshfix_overlay_extract(meshfix_context *context,
                                                   const meshfix_overlay *overlay, int32_t a,
                                                   int32_t b, const meshfix_options *options,
                                                   meshfix_mesh **result, meshfix_report *report);

typedef enum meshfix_location_kind {
    MESHFIX_LOCATE_AUTO = 0, /* the region if the mesh has that channel, else the winding number */
    MESHFIX_LOCATE_REGION = 1,
    MESHFIX_LOCATE_WINDING = 2 /* of any soup; holes are filled first, with a warning */
} meshfix_location_kind;

typedef struct meshfix_locator_options {
    size_t size;
    meshfix_location_kind kind;
    /* Nonzero: a point on a face counts as moved by (e, e^2, e^3) for an infinitely small e > 0,
     * and MESHFIX_ON_FACE never appears. */
    int32_t break_ties;
    int32_t assume_clean; /* the caller vouches for the labels, and that no cells overlap */
} meshfix_locator_options;

/* A mesh, indexed for exact point location. */
typedef struct meshfix_locator meshfix_locator;

/* Pass the size of the struct. */
MESHFIX_API void meshfix_locator_options_init(meshfix_locator_options *options, size_t size);

/* Keeps a copy of the faces. For regions, they are checked as in meshfix_overlay_volumes(). */
MESHFIX_API meshfix_status meshfix_locator_create(meshfix_context *context,
                                                  const meshfix_mesh *mesh,
                                                  const meshfix_locator_options *options,
                                                  meshfix_locator **locator);
MESHFIX_API void meshfix_locator_release(meshfix_locator *locator);

/* Locates points of three finite scalars each, in parallel. `locations` gets one value a point: its
 * region or winding number, or MESHFIX_ON_FACE. `faces` may be NULL; it gets the first face that
 * each point lies on, or MESHFIX_NONE. After a failure, both hold nothing of use. */
MESHFIX_API meshfix_status meshfix_locate(meshfix_context *context, const meshfix_locator *locator,
                                          meshfix_view points, int32_t *locations, uint32_t *faces,
                                          meshfix_report *report);

MESHFIX_END

#endif
