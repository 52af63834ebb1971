/* Shells are the sets of vertices that faces join. */
#include "solid/shells.h"

#include "base/sets.h"

const mf_shells *mf_find_shells(mf_task *task, mf_arena *arena, const mf_soup *soup) {
    mf_shells shells = {.stars = mf_soup_stars(task, arena, soup)};
    uint32_t *parents = mf_sets_create(task, arena, soup->vertex_count);
    for (mf_face face = 0; face < soup->face_count; mf_poll_every(task, face++)) {
        const mf_vertex *corners = mf_corners(soup, face);
        mf_sets_join(parents, mf_sets_join(parents, corners[0], corners[1]), corners[2]);
    }
    for (mf_vertex vertex = 0; vertex < soup->vertex_count; mf_poll_every(task, vertex++))
        if (shells.stars.start[vertex] == shells.stars.start[vertex + 1])
            MF_PUSH(task, arena, shells.unused, vertex);
        else if (parents[vertex] == vertex)
            MF_PUSH(task, arena, shells.firsts, vertex);
    mf_free(parents);
    return MF_COPY(task, arena, mf_shells, &shells, 1);
}
