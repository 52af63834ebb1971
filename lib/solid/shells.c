/* Shells are the sets of vertices that faces join. If there are several, each casts one ray. */
#include "solid/shells.h"

#include "base/sets.h"
#include "kernel/orient.h"
#include "solid/ray.h"

/* The winding number in front of a face, before the operand's sign; the back's is one more. */
static int winding_in_front(mf_task *task, const mf_soup *soup, const mf_forest *forest,
                            mf_face face, mf_ray *ray) {
    const double *points[3];
    mf_point corners[3], centroid = {.kind = MF_POINT_CENTROID};
    mf_face_points(soup, face, points);
    for (int k = 0; k < 3; k++)
        mf_point_from_input(centroid.parts[k] = &corners[k], points[k]);
    mf_point_store_reset(&ray->store);
    mf_point_construct(task, &ray->store, &centroid);
    mf_projection view = mf_project(task, points[0], points[1], points[2]);
    mf_cast_ray(task, soup, forest, &centroid, view.axis, view.turn < 0 ? -1 : 1, ray);
    int winding = 0;
    for (size_t i = 0; i < ray->hits.count; i++)
        winding += ray->hits.at[i].at_start ? 0 : ray->hits.at[i].sign;
    return winding;
}

/* Marks only the first vertex of each buried shell. */
static void find_buried(mf_task *task, mf_arena *arena, const mf_soup *soup, const mf_tree *tree,
                        int sign, mf_shells *shells) {
    mf_arena *scratch = mf_arena_open(task);
    const mf_grove grove = {tree, 0};
    const mf_forest forest = mf_forest_create(task, scratch, &grove, 1, &tree->frame);
    mf_ray ray = {.arena = scratch, .store.arena = scratch};
    size_t kept = 0;
    for (size_t i = 0; i < shells->firsts.count; i++, mf_poll(task)) {
        mf_vertex first = shells->firsts.at[i];
        mf_face face = shells->stars.corners[shells->stars.start[first]] / 3;
        int front = winding_in_front(task, soup, &forest, face, &ray);
        int lesser = sign > 0 ? front : -front - 1;
        shells->inside_out |= lesser < 0;
        if (lesser <= 0) {
            shells->firsts.at[kept++] = first;
            continue;
        }
        if (!shells->buried)
            shells->buried = MF_ZEROS(task, arena, uint8_t, soup->vertex_count);
        shells->buried[first] = 1;
    }
    shells->firsts.count = kept;
    mf_arena_close(scratch);
}

const mf_shells *mf_find_shells(mf_task *task, mf_arena *arena, const mf_soup *soup,
                                const mf_tree *tree, int sign) {
    mf_shells shells = {.stars = mf_soup_stars(task, arena, soup)};
    uint32_t *parents = mf_sets_create(task, arena, soup->vertex_count);
    for (mf_face face = 0; face < soup->face_count; mf_poll_every(task, face++)) {
        const mf_vertex *corners = mf_corners(soup, face);
        mf_sets_join(parents, mf_sets_join(parents, corners[0], corners[1]), corners[2]);
    }
    for (mf_vertex vertex = 0; vertex < soup->vertex_count; mf_poll_every(task, vertex++))
        if (shells.stars.start[vertex] == shells.stars.start[vertex + 1])
            MF_PUSH(task, arena, shells.idle, vertex);
        else if (parents[vertex] == vertex)
            MF_PUSH(task, arena, shells.firsts, vertex);
    if (shells.firsts.count > 1)
        find_buried(task, arena, soup, tree, sign, &shells);
    for (mf_vertex vertex = 0; shells.buried && vertex < soup->vertex_count;
         mf_poll_every(task, vertex++))
        if ((shells.buried[vertex] = shells.buried[parents[vertex]]))
            MF_PUSH(task, arena, shells.idle, vertex);
    mf_free(parents);
    return MF_COPY(task, arena, mf_shells, &shells, 1);
}
