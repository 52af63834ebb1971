/* Making faces agree with their neighbours.
 *
 * A patch is a set of faces joined by seams and by edges that only two faces share. It takes the
 * direction that most of its area has. Direction is never carried across a junction, which is an
 * edge of three or more faces: there it is only checked. */
#include "solid/repair.h"

#include "base/sets.h"
#include "solid/groups.h"
#include "solid/measure.h"
#include "solid/seams.h"

typedef struct patch {
    double vote;        /* the area that runs as its first face does, less that against */
    int32_t copies;     /* the fewest that one of its faces has, not counting none */
    int32_t balance;    /* along the junction at hand */
    bool has_free_edge; /* one that no other face shares */
    bool ends_at_junction;
} patch;

typedef struct orienter {
    mf_draft *draft;
    int32_t *copies;
    mf_soup soup;
    double scale;
    mf_arena *arena;
    /* Sets of the sides 2 * face and 2 * face + 1, which are its front and its back. */
    uint32_t *sides;
    uint32_t *patch_of;
    patch *patches;
} orienter;

static void join_faces(orienter *work, mf_face a, mf_face b, bool agree) {
    uint32_t other = 2 * b + !agree;
    if (mf_sets_find(work->sides, 2 * a) == mf_sets_find(work->sides, other ^ 1))
        return;
    mf_sets_join(work->sides, 2 * a, other);
    mf_sets_join(work->sides, 2 * a + 1, other ^ 1);
}

/* Two faces that run the same way along an edge and lie on each other are layers, not neighbours.
 */
static bool are_layers(const orienter *work, mf_face a, mf_face b) {
    double first[3], second[3];
    mf_scaled_normal(&work->soup, a, work->scale, first);
    mf_scaled_normal(&work->soup, b, work->scale, second);
    mf_make_unit(first);
    mf_make_unit(second);
    return mf_dot(first, second) > 0.9999;
}

/* Agreements are joined first, so a one-sided surface keeps its conflicts where they were. */
static void join_along_edges(mf_task *task, orienter *work, const mf_edges *edges, bool agree) {
    for (mf_edge edge = 0; edge < edges->count; edge++) {
        mf_poll_every(task, edge);
        const mf_corner *pair = edges->corners + edges->start[edge];
        if (mf_edge_degree(edges, edge) != 2 ||
            agree != (work->soup.corners[pair[0]] != work->soup.corners[pair[1]]))
            continue;
        if (agree || !are_layers(work, pair[0] / 3, pair[1] / 3))
            join_faces(work, pair[0] / 3, pair[1] / 3, agree);
    }
}

static void join_along_seams(mf_task *task, orienter *work, const mf_edges *edges,
                             double tolerance) {
    mf_rim rim = mf_rim_of_edges(task, work->arena, &work->soup, edges);
    size_t free_count = 0;
    for (size_t i = 0; i < rim.edges.count; i++)
        if (mf_edge_degree(edges, edges->of_corner[rim.edges.at[i].corner]) == 1)
            rim.edges.at[free_count++] = rim.edges.at[i];
    rim.edges.count = free_count;
    mf_seams seams = mf_find_seams(task, work->arena, &rim, NULL, tolerance);
    for (int agree = 1; agree >= 0; agree--)
        for (size_t i = 0; i < seams.count; i++) {
            const mf_seam *seam = &seams.at[i];
            mf_face a = rim.edges.at[seam->edge].corner / 3;
            mf_face b = rim.edges.at[seam->other].corner / 3;
            if (seam->opposed == agree && (agree || !are_layers(work, a, b)))
                join_faces(work, a, b, agree);
            mf_poll_every(task, i);
        }
}

static int sign_in_patch(orienter *work, mf_face face) {
    return mf_sets_find(work->sides, 2 * face) & 1 ? -1 : 1;
}

static void gather_patches(mf_task *task, orienter *work) {
    MF_VECTOR(patch) patches = {0};
    MF_RESERVE(task, work->arena, patches, 1);
    for (mf_face face = 0; face < work->soup.face_count; face++) {
        mf_face first = mf_sets_find(work->sides, 2 * face) / 2;
        if (first == face)
            MF_PUSH(task, work->arena, patches, (patch){0});
        work->patch_of[face] = first == face ? (uint32_t)patches.count - 1 : work->patch_of[first];
        patch *own = &patches.at[work->patch_of[face]];
        int32_t copies = work->copies[face];
        if (copies) {
            own->vote += sign_in_patch(work, face) * mf_scaled_area(&work->soup, face, work->scale);
            own->copies = own->copies && own->copies < copies ? own->copies : copies;
        }
        mf_poll_every(task, face);
    }
    work->patches = patches.at;
}

static patch *patch_at(const orienter *work, mf_corner corner) {
    return &work->patches[work->patch_of[corner / 3]];
}

static bool must_turn(orienter *work, mf_face face) {
    return (patch_at(work, 3 * face)->vote < 0) != (sign_in_patch(work, face) < 0);
}

/* 1 if the corner will ascend along its edge once its face is oriented, and else -1. */
static int direction_of(orienter *work, mf_corner corner) {
    return mf_corner_ascends(&work->soup, corner) != must_turn(work, corner / 3) ? 1 : -1;
}

static void find_borders(mf_task *task, orienter *work, const mf_edges *edges) {
    for (mf_edge edge = 0; edge < edges->count; edge++) {
        const mf_corner *corners = edges->corners + edges->start[edge];
        uint32_t degree = mf_edge_degree(edges, edge);
        mf_poll_every(task, edge);
        if (degree == 1)
            patch_at(work, corners[0])->has_free_edge = true;
        if (degree < 3)
            continue;
        for (uint32_t i = 0; i < degree; i++)
            patch_at(work, corners[i])->balance += direction_of(work, corners[i]);
        for (uint32_t i = 0; i < degree; i++) {
            patch *own = patch_at(work, corners[i]);
            own->ends_at_junction |= own->balance != 0;
            own->balance = 0;
        }
    }
}

/* Copies matter only to the balance of junctions. A patch whose copies cancel is a wall between two
 * solids if others close it, and else a surface that was modelled with two sides. */
static void count_copies(mf_task *task, orienter *work, mf_face *components) {
    uint32_t count = work->soup.face_count;
    uint8_t *has_direction = MF_ZEROS(task, work->arena, uint8_t, count);
    for (mf_face face = 0; face < count; face++) {
        components[face] = mf_sets_find(components, face);
        has_direction[components[face]] |= work->copies[face] != 0;
        mf_poll_every(task, face);
    }
    for (mf_face face = 0; face < count; face++) {
        const patch *own = patch_at(work, 3 * face);
        bool is_wall = !own->has_free_edge && has_direction[components[face]];
        work->copies[face] = own->ends_at_junction && (own->copies || is_wall) ? own->copies : 1;
        mf_poll_every(task, face);
    }
}

static void keep_tangled(mf_task *task, orienter *work, const mf_edges *edges,
                         mf_face *components) {
    uint8_t *is_tangled = MF_ZEROS(task, work->arena, uint8_t, work->soup.face_count);
    for (mf_edge edge = 0; edge < edges->count; edge++) {
        mf_poll_every(task, edge);
        if (mf_edge_degree(edges, edge) < 3)
            continue;
        int64_t balance = 0;
        for (uint32_t i = edges->start[edge]; i < edges->start[edge + 1]; i++)
            balance += (int64_t)direction_of(work, edges->corners[i]) *
                       work->copies[edges->corners[i] / 3];
        is_tangled[components[edges->corners[edges->start[edge]] / 3]] |= balance != 0;
    }
    for (mf_face face = 0; face < work->soup.face_count; face++) {
        components[face] = is_tangled[components[face]] ? components[face] : MF_NONE;
        mf_poll_every(task, face);
    }
}

/* Like patches, but across junctions too. */
static mf_face *join_components(mf_task *task, mf_arena *arena, orienter *work,
                                const mf_edges *edges) {
    mf_face *components = mf_face_components(task, arena, &work->soup, edges);
    for (mf_face face = 0; face < work->soup.face_count; face++) {
        mf_sets_join(components, face, mf_sets_find(work->sides, 2 * face) / 2);
        mf_poll_every(task, face);
    }
    return components;
}

mf_face *mf_orient_faces(mf_task *task, mf_arena *arena, mf_distinct *faces, double tolerance) {
    uint32_t count = faces->draft.face_count;
    orienter work = {.draft = &faces->draft,
                     .copies = faces->copies,
                     .soup = mf_draft_soup(&faces->draft),
                     .arena = mf_arena_open(task)};
    faces->given = MF_COPY(task, arena, int32_t, faces->copies, count);
    work.scale = mf_soup_scale(task, &work.soup);
    work.sides = mf_sets_create(task, work.arena, 2 * count);
    work.patch_of = MF_NEW(task, work.arena, uint32_t, count);
    mf_edges edges = mf_soup_edges(task, work.arena, &work.soup, NULL);

    join_along_edges(task, &work, &edges, true);
    join_along_edges(task, &work, &edges, false);
    join_along_seams(task, &work, &edges, tolerance);
    gather_patches(task, &work);
    find_borders(task, &work, &edges);
    mf_face *components = join_components(task, arena, &work, &edges);
    count_copies(task, &work, components);
    keep_tangled(task, &work, &edges, components);
    for (mf_face face = 0; face < count; face++) {
        if (must_turn(&work, face)) {
            mf_turn_face(work.draft, face);
            faces->given[face] = -faces->given[face];
        }
        mf_poll_every(task, face);
    }
    mf_arena_close(work.arena);
    return components;
}
