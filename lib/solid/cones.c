/* Call a pair a star if, once rounded, all its triangles face away from one centre. Nearly all are,
 * since tetrahedra meet in convex sets. The cones from the centres are then tetrahedra of positive
 * volume whose inner faces cancel, so they cover each point as often as the boundary of all stars
 * winds around it. Every point of a face between two stars, if it is not on that boundary, has a
 * neighbourhood that the cones around it cover. Where two such faces collided, the cover would be
 * double. So:
 *
 * - If the rest of the faces, the crust, is clean and its labels hold, there is no fault at all.
 * - In any case, the winding number is still 0 or 1 wherever the crust has not passed in rounding,
 *   so every fault is within the displacement of the crust. */
#include "solid/cones.h"

#include "base/parallel.h"

enum {
    PAIR_GRAIN = 512,
    FACE_GRAIN = 4096
};

typedef struct proof {
    const mf_overlay_surface *surface;
    meshfix_precision precision;
    mf_draft *draft;
    uint8_t *stars; /* a byte a pair */
    mf_tree crust;
} proof;

static void load_triangle(const proof *work, size_t triangle, double points[3][3]) {
    for (size_t k = 0; k < 3; k++)
        mf_surface_position(work->surface, work->surface->corners.at[3 * triangle + k],
                            work->precision, points[k]);
}

/* Any point will do, so this may round as it likes. */
static void find_centre(mf_task *task, const proof *work, size_t pair, double centre[3]) {
    const mf_overlay_surface *surface = work->surface;
    double points[3][3], first[3], sum[3] = {0}, count = 0;
    uint32_t start = surface->pair_starts[pair];
    load_triangle(work, surface->facets.at[surface->pair_facets[start]].first_triangle, points);
    mf_subtract(points[0], sum, first);
    for (uint32_t i = start; i < surface->pair_starts[pair + 1]; mf_poll_every(task, i++)) {
        load_triangle(work, surface->facets.at[surface->pair_facets[i]].first_triangle, points);
        for (int k = 0; k < 9; k++)
            sum[k % 3] += points[k / 3][k % 3] - first[k % 3];
        count += 3;
    }
    for (int axis = 0; axis < 3; axis++)
        centre[axis] = first[axis] + sum[axis] / count;
}

static bool is_star(mf_task *task, const proof *work, size_t pair) {
    const mf_overlay_surface *surface = work->surface;
    double centre[3], points[3][3];
    find_centre(task, work, pair, centre);
    if (!isfinite(centre[0] + centre[1] + centre[2]))
        return false;
    for (uint32_t i = surface->pair_starts[pair]; i < surface->pair_starts[pair + 1]; i++) {
        const mf_kept_facet *facet = &surface->facets.at[surface->pair_facets[i]];
        int side = facet->pairs[0] == pair ? 1 : -1;
        for (size_t k = facet->first_triangle; k < facet[1].first_triangle; k++) {
            load_triangle(work, k, points);
            if (mf_orient3d(task, points[0], points[1], points[2], centre) != side)
                return false;
            mf_poll_every(task, k);
        }
    }
    return true;
}

static void find_stars(mf_task *task, void *data, size_t begin, size_t end) {
    const proof *work = data;
    for (size_t pair = begin; pair < end; pair++)
        work->stars[pair] = is_star(task, work, pair);
}

/* All stars count as region -1, and pair k as region k + 1. */
static mf_sides merged_sides(const proof *work, size_t face) {
    const uint32_t *pairs = work->surface->facets.at[work->draft->source_faces[face]].pairs;
    mf_region regions[2];
    for (int k = 0; k < 2; k++)
        regions[k] = pairs[k] == MF_NONE ? 0 : work->stars[pairs[k]] ? -1 : (mf_region)pairs[k] + 1;
    return (mf_sides){regions[0], regions[1]};
}

static void list_crust(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    for (size_t face = begin; face < end; face++) {
        mf_sides sides = merged_sides(data, face);
        if (sides.front != sides.back)
            MF_EMIT(task, out, mf_face, (mf_face)face);
    }
}

static mf_labelled_soup cut_out_crust(mf_task *task, mf_arena *arena, proof *work) {
    mf_labelled_soup crust = {.soup = mf_draft_soup(work->draft)};
    mf_collected faces = mf_parallel_collect(task, arena, crust.soup.face_count, FACE_GRAIN,
                                             sizeof(mf_face), list_crust, work);
    mf_vertex *corners = MF_NEW(task, arena, mf_vertex, 3 * faces.count);
    mf_sides *sides = MF_NEW(task, arena, mf_sides, faces.count);
    for (size_t i = 0; i < faces.count; mf_poll_every(task, i++)) {
        mf_face face = ((mf_face *)faces.at)[i];
        for (size_t k = 0; k < 3; k++)
            corners[3 * i + k] = mf_corners(&crust.soup, face)[k];
        sides[i] = merged_sides(work, face);
    }
    crust.soup.corners = corners;
    crust.soup.face_count = (uint32_t)faces.count;
    crust.sides = sides;
    return crust;
}

static void acquit_distant_faces(mf_task *task, void *data, size_t begin, size_t end) {
    const proof *work = data;
    mf_soup soup = mf_draft_soup(work->draft);
    double margin = 4 * work->draft->displacement; /* with room for the rounding of the sums */
    for (mf_face face = (mf_face)begin; face < end; face++) {
        if (!(work->draft->marks[face] & MF_SUSPECT))
            continue;
        mf_bounds bounds = mf_face_bounds(&soup, face);
        for (int axis = 0; axis < 3; axis++) {
            bounds.lower[axis] -= margin;
            bounds.upper[axis] += margin;
        }
        mf_box box = mf_box_of(&work->crust.frame, &bounds);
        if (!mf_tree_meets(task, &work->crust, &box))
            work->draft->marks[face] ^= MF_SUSPECT;
    }
}

bool mf_acquit_by_cones(mf_task *task, const mf_overlay *overlay, meshfix_precision precision,
                        mf_draft *draft) {
    mf_arena *arena = mf_arena_open(task);
    proof work = {.surface = &overlay->surface, .precision = precision, .draft = draft};
    work.stars = MF_NEW(task, arena, uint8_t, overlay->pair_count);
    mf_parallel(task, overlay->pair_count, PAIR_GRAIN, find_stars, &work);
    mf_labelled_soup crust = cut_out_crust(task, arena, &work);
    mf_bounds bounds = mf_soup_bounds(task, &crust.soup);
    mf_frame frame = mf_frame_for(&bounds);
    bool proven = !mf_weld_map(task, arena, draft->positions, draft->vertex_count) &&
                  mf_is_clean_partition(task, &crust, &frame);
    if (proven) {
        for (size_t face = 0; face < draft->face_count; face++)
            draft->marks[face] &= (uint8_t)~MF_SUSPECT;
    } else {
        work.crust =
            mf_tree_of_faces(task, arena, &crust.soup, NULL, crust.soup.face_count, &frame);
        mf_parallel(task, draft->face_count, FACE_GRAIN, acquit_distant_faces, &work);
    }
    mf_arena_close(arena);
    return proven;
}
