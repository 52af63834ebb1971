/* Keeping the triangles of each batch. A point that two batches share has the same rounding in
 * both, so welding by position joins them. */
#include "solid/overlay_surface.h"

#include "base/map.h"
#include "base/parallel.h"
#include "base/sort.h"

#include <float.h>

static void add_vertex(mf_task *task, mf_overlay_surface *surface, const double position[3],
                       bool moved) {
    for (int axis = 0; axis < 3; axis++)
        MF_PUSH(task, surface->arena, surface->positions, position[axis]);
    MF_PUSH(task, surface->arena, surface->moved, moved);
}

mf_overlay_surface mf_surface_begin(mf_task *task, mf_arena *arena, const mf_overlaid *both,
                                    double reach) {
    const mf_face *starts = both->starts;
    mf_overlay_surface surface = {.arena = arena,
                                  .starts = {starts[0], starts[1], starts[2]},
                                  .sources = MF_NEW(task, arena, mf_face, starts[2]),
                                  .first_facets = MF_NONES(task, arena, starts[2]),
                                  .reach = reach};
    for (int operand = 0; operand < 2; operand++)
        memcpy(surface.sources + starts[operand], both->partitions[operand].sources,
               (starts[operand + 1] - starts[operand]) * sizeof(mf_face));
    for (mf_vertex vertex = 0; vertex < both->soup.vertex_count; mf_poll_every(task, vertex++))
        add_vertex(task, &surface, mf_position(&both->soup, vertex), false);
    return surface;
}

/* `names` has the vertex of each of the arrangement's points that has one. */
static mf_vertex keep_vertex(mf_task *task, mf_overlay_surface *surface,
                             const mf_arrangement *arrangement, mf_vertex *names,
                             mf_vertex vertex) {
    if (vertex < arrangement->soup.vertex_count)
        return vertex;
    uint32_t point = vertex - arrangement->soup.vertex_count;
    if (names[point] == MF_NONE) {
        names[point] = mf_count(task, surface->moved.count, "vertices");
        add_vertex(task, surface, mf_arrangement_position(arrangement, vertex),
                   arrangement->exact_axes[point] != 7);
    }
    return names[point];
}

static void add_facet(mf_task *task, mf_overlay_surface *surface, mf_face face,
                      const uint32_t pairs[2]) {
    uint32_t first = mf_count(task, surface->corners.count / 3, "triangles");
    MF_PUSH(task, surface->arena, surface->facets,
            (mf_kept_facet){first, face, {pairs[0], pairs[1]}});
}

void mf_surface_add(mf_task *task, mf_overlay_surface *surface, const mf_arrangement *arrangement,
                    mf_facets facets, const uint32_t *pairs) {
    mf_vertex *names = MF_NONES(task, surface->arena, arrangement->point_count);
    for (size_t i = 0; i < facets.count; mf_poll_every(task, i++)) {
        const mf_facet *facet = &facets.at[i];
        if (surface->first_facets[facet->face] == MF_NONE)
            surface->first_facets[facet->face] = (uint32_t)surface->facets.count;
        add_facet(task, surface, facet->face, pairs + 2 * i);
        for (uint32_t piece = 0; piece < facet->piece_count; piece++) {
            const mf_vertex *corners = mf_facet_triangle(&arrangement->soup, facet, piece);
            for (int k = 0; corners && k < 3; k++)
                MF_PUSH(task, surface->arena, surface->corners,
                        keep_vertex(task, surface, arrangement, names, corners[k]));
        }
    }
    mf_free(names);
}

static void weld(mf_task *task, mf_overlay_surface *surface) {
    uint32_t count = (uint32_t)surface->moved.count;
    const mf_vertex *first = mf_weld_map(task, surface->arena, surface->positions.at, count);
    for (mf_vertex vertex = 0; first && vertex < count; mf_poll_every(task, vertex++))
        surface->moved.at[first[vertex]] |= surface->moved.at[vertex];
    for (size_t i = 0; first && i < surface->corners.count; mf_poll_every(task, i++))
        surface->corners.at[i] = first[surface->corners.at[i]];
    mf_free(first);
}

static void index_pairs(mf_task *task, mf_overlay_surface *surface, const uint32_t *ranks,
                        uint32_t pair_count) {
    size_t sides = 2 * surface->facets.count;
    uint32_t *starts = MF_ZEROS(task, surface->arena, uint32_t, (size_t)pair_count + 2);
    for (size_t side = 0; side < sides; mf_poll_every(task, side++)) {
        uint32_t *pair = &surface->facets.at[side / 2].pairs[side % 2];
        if (*pair != MF_NONE)
            starts[(*pair = ranks[*pair]) + 1]++;
    }
    /* Filling moves each start on to the next, which leaves them one place earlier. */
    surface->pair_facets =
        MF_NEW(task, surface->arena, uint32_t, mf_prefix_sum(task, starts + 1, pair_count));
    for (size_t side = 0; side < sides; mf_poll_every(task, side++)) {
        uint32_t pair = surface->facets.at[side / 2].pairs[side % 2];
        if (pair != MF_NONE)
            surface->pair_facets[starts[pair + 1]++] = (uint32_t)(side / 2);
    }
    surface->pair_starts = starts;
}

/* A copy without room to grow. */
static void *trimmed(mf_task *task, mf_arena *arena, void *block, size_t count, size_t size) {
    void *copy = mf_allocate(task, arena, count, size);
    if (count)
        memcpy(copy, block, count * size);
    mf_free(block);
    return copy;
}

void mf_surface_finish(mf_task *task, mf_overlay_surface *surface, const uint32_t *ranks,
                       uint32_t pair_count) {
    mf_arena *arena = surface->arena;
    add_facet(task, surface, MF_NONE, (uint32_t[]){MF_NONE, MF_NONE});
    surface->positions.at =
        trimmed(task, arena, surface->positions.at, surface->positions.count, sizeof(double));
    surface->corners.at =
        trimmed(task, arena, surface->corners.at, surface->corners.count, sizeof(mf_vertex));
    surface->facets.at =
        trimmed(task, arena, surface->facets.at, surface->facets.count, sizeof(mf_kept_facet));
    weld(task, surface);
    index_pairs(task, surface, ranks, pair_count);
}

/* Writes a facet's triangles from triangle `next` on, and returns where they end. */
static size_t write_facet(const mf_overlay_surface *surface, uint32_t index, bool flipped,
                          mf_draft *draft, size_t next) {
    const mf_kept_facet *facet = &surface->facets.at[index];
    for (size_t from = facet->first_triangle; from < facet[1].first_triangle; from++, next++) {
        for (size_t k = 0; k < 3; k++)
            draft->corners[3 * next + k] = surface->corners.at[3 * from + (flipped ? 2 - k : k)];
        draft->operands[next] = facet->face >= surface->starts[1];
        draft->source_faces[next] = index;
        draft->marks[next] = flipped ? MF_FLIPPED : 0;
    }
    return next;
}

/* Gives the draft the listed vertices, rounded, and suspects the faces at those that moved. */
static void place_vertices(mf_task *task, const mf_overlay_surface *surface, mf_indices vertices,
                           meshfix_precision precision, mf_draft *draft) {
    mf_free(draft->positions);
    draft->positions = MF_NEW(task, draft->arena, double, 3 * vertices.count);
    draft->vertex_count = (uint32_t)vertices.count;
    draft->reach = surface->reach;
    uint8_t *moved = MF_NEW(task, draft->arena, uint8_t, vertices.count);
    for (size_t i = 0; i < vertices.count; mf_poll_every(task, i++)) {
        const double *from = surface->positions.at + 3 * (size_t)vertices.at[i];
        double *to = draft->positions + 3 * i, change[3];
        if (precision == MESHFIX_PRECISION_FLOAT && mf_max_norm(from) > FLT_MAX)
            mf_fail(task, MESHFIX_LIMIT_EXCEEDED,
                    "the overlay reaches %.3g, beyond the range of float32", mf_max_norm(from));
        mf_surface_position(surface, vertices.at[i], precision, to);
        mf_subtract(to, from, change);
        double move = mf_max_norm(change);
        if (surface->moved.at[vertices.at[i]])
            move += mf_max(mf_max_norm(from) * 0x1p-53, DBL_TRUE_MIN);
        moved[i] = move > 0;
        draft->displacement = mf_max(draft->displacement, 1.75 * move); /* above the root of 3 */
    }
    for (size_t corner = 0; corner < 3 * (size_t)draft->face_count; mf_poll_every(task, corner++))
        if (moved[draft->corners[corner]])
            draft->marks[corner / 3] |= MF_SUSPECT;
    mf_free(moved);
    mf_free(vertices.at);
    mf_report(task)->exact_vertices = draft->vertex_count;
    mf_report(task)->exact_triangles = draft->face_count;
}

/* Renumbers the corners over the vertices that they use, and returns those in ascending order. */
static mf_indices use_many(mf_task *task, const mf_overlay_surface *surface, mf_draft *draft) {
    size_t corners = 3 * (size_t)draft->face_count;
    mf_vertex *names = MF_NONES(task, draft->arena, surface->moved.count);
    mf_indices used = {0};
    for (size_t corner = 0; corner < corners; mf_poll_every(task, corner++))
        names[draft->corners[corner]] = 0;
    for (mf_vertex vertex = 0; vertex < surface->moved.count; mf_poll_every(task, vertex++))
        if (names[vertex] != MF_NONE) {
            names[vertex] = (mf_vertex)used.count;
            MF_PUSH(task, draft->arena, used, vertex);
        }
    for (size_t corner = 0; corner < corners; mf_poll_every(task, corner++))
        draft->corners[corner] = names[draft->corners[corner]];
    mf_free(names);
    return used;
}

/* The same, in time that does not depend on the size of the surface. */
static mf_indices use_few(mf_task *task, mf_draft *draft) {
    size_t corners = 3 * (size_t)draft->face_count;
    uint64_t *keys = MF_NEW(task, draft->arena, uint64_t, corners);
    mf_indices used = {0};
    for (uint32_t corner = 0; corner < corners; mf_poll_every(task, corner++))
        keys[corner] = mf_pack(draft->corners[corner], corner);
    mf_sort_keys(task, keys, NULL, corners, 32, 64);
    for (size_t i = 0; i < corners; mf_poll_every(task, i++)) {
        if (i == 0 || keys[i] >> 32 != keys[i - 1] >> 32)
            MF_PUSH(task, draft->arena, used, (mf_vertex)(keys[i] >> 32));
        draft->corners[(uint32_t)keys[i]] = (mf_vertex)used.count - 1;
    }
    mf_free(keys);
    return used;
}

mf_draft mf_surface_draft(mf_task *task, mf_arena *arena, const mf_overlay_surface *surface,
                          meshfix_precision precision) {
    mf_draft draft = mf_draft_create(task, arena, 0, surface->corners.count / 3);
    size_t next = 0, steps = 0;
    for (mf_face face = 0; face < surface->starts[2]; face++)
        for (uint32_t facet = surface->first_facets[face];
             facet != MF_NONE && surface->facets.at[facet].face == face; facet++) {
            next = write_facet(surface, facet, false, &draft, next);
            mf_poll_every(task, steps++);
        }
    place_vertices(task, surface, use_many(task, surface, &draft), precision, &draft);
    return draft;
}

mf_draft mf_surface_draft_of_pair(mf_task *task, mf_arena *arena, const mf_overlay_surface *surface,
                                  uint32_t pair, meshfix_precision precision) {
    uint32_t first = pair == MF_NONE ? 0 : surface->pair_starts[pair];
    size_t count = pair == MF_NONE ? 0 : surface->pair_starts[pair + 1] - first, triangles = 0;
    uint64_t *keys = MF_NEW(task, arena, uint64_t, count);
    for (size_t i = 0; i < count; mf_poll_every(task, i++)) {
        const mf_kept_facet *facet = &surface->facets.at[surface->pair_facets[first + i]];
        keys[i] = mf_pack(facet->face, surface->pair_facets[first + i]);
        triangles += facet[1].first_triangle - facet->first_triangle;
    }
    mf_sort_keys(task, keys, NULL, count, 32, 32 + mf_bit_width(surface->starts[2]));
    mf_draft draft = mf_draft_create(task, arena, 0, triangles);
    for (size_t i = 0, next = 0; i < count; mf_poll_every(task, i++)) {
        uint32_t facet = (uint32_t)keys[i];
        next =
            write_facet(surface, facet, surface->facets.at[facet].pairs[0] == pair, &draft, next);
    }
    mf_free(keys);
    place_vertices(task, surface, use_few(task, &draft), precision, &draft);
    return draft;
}

void mf_name_sources(mf_task *task, const mf_overlay_surface *surface, mf_draft *draft) {
    for (size_t face = 0; face < draft->face_count; mf_poll_every(task, face++))
        if (draft->source_faces[face] != MF_NONE) /* a lid, after a false `assume_clean` */
            draft->source_faces[face] =
                surface->sources[surface->facets.at[draft->source_faces[face]].face];
}
