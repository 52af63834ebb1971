/* Where inner walls, flaps or overlapping faces meet a surface, no choice of directions closes it.
 * Such a component is rebuilt from geometry alone, as the outer hull of its faces and the lids of
 * its holes. */
#include "api/untangle.h"

#include "api/cells.h"
#include "api/rerun.h"
#include "base/map.h"
#include "base/sort.h"
#include "solid/groups.h"
#include "solid/holes.h"
#include "solid/measure.h"

#include <stdlib.h>
#include <string.h>

/* A hull that leaves out more of its component's area than this has a leak. */
#define SLIGHT_LOSS 0.05

typedef enum lid_rule {
    NO_LIDS,
    LIDS_AT_FREE_EDGES, /* a loop of junctions alone is mostly the border of an inner wall */
    ALL_LIDS,
    LIDS_AS_GIVEN /* where the input did not balance, with all its copies and its own directions */
} lid_rule;

typedef struct hull {
    mf_draft draft;
    uint32_t hole_count;
    double lid_area;         /* scaled for the component */
    double lost_share;       /* of the area, in flaps: faces with the outside on both sides */
    double flap_position[3]; /* a vertex of one */
} hull;

/* With vertices of its own, so that the work on it is in proportion to its size. */
static mf_draft extract(mf_task *task, mf_arena *arena, const mf_draft *whole, const mf_face *faces,
                        uint32_t count) {
    mf_draft part = mf_draft_create(
        task, arena, count > whole->vertex_count / 3 ? whole->vertex_count : 3 * count, count);
    mf_map names = mf_map_create(task, arena, count);
    part.vertex_count = part.face_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        mf_copy_face(&part, whole, faces[i]);
        for (size_t corner = 3 * (size_t)i; corner < 3 * (size_t)i + 3; corner++) {
            uint32_t *name = mf_map_slot(task, &names, part.corners[corner]);
            if (*name == MF_NONE) {
                *name = part.vertex_count++;
                memcpy(part.positions + 3 * (size_t)*name,
                       whole->positions + 3 * (size_t)part.corners[corner], sizeof(double[3]));
            }
            part.corners[corner] = *name;
        }
        mf_poll_every(task, i);
    }
    return part;
}

static mf_filling fill_leaks(mf_task *task, const mf_draft *part, lid_rule rule, double tolerance) {
    mf_soup soup = mf_draft_soup(part);
    mf_edges edges = mf_soup_edges(task, part->arena, &soup, NULL);
    mf_rim rim = mf_rim_of_edges(task, part->arena, &soup, &edges);
    mf_loops loops = mf_trace_loops(task, &rim);
    rim.edges.count = 0;
    for (size_t i = 0; i < loops.count; i++) {
        const mf_rim_edge *loop = rim.edges.at + loops.at[i].first;
        bool leaks = rule == ALL_LIDS;
        for (uint32_t k = 0; k < loops.at[i].count; k++)
            leaks |= mf_edge_degree(&edges, edges.of_corner[loop[k].corner]) < 3;
        for (uint32_t k = 0; leaks && k < loops.at[i].count; k++)
            rim.edges.at[rim.edges.count++] = loop[k];
        mf_poll_every(task, i);
    }
    return mf_fill_rim(task, part->arena, &rim, tolerance);
}

/* The two copies of a wall between solids cancel here, so a hole beside it keeps its own rim. */
static mf_filling fill_as_given(mf_task *task, const mf_draft *part, const mf_face *faces,
                                const int32_t *given, double tolerance) {
    mf_indices corners = {0};
    for (mf_face face = 0; face < part->face_count; face++) {
        int32_t copies = given[faces[face]];
        for (int32_t copy = 0; copy < abs(copies); copy++)
            for (size_t k = 0; k < 3; k++)
                MF_PUSH(task, part->arena, corners,
                        part->corners[3 * (size_t)face + (copies < 0 ? 2 - k : k)]);
        mf_poll_every(task, face);
    }
    mf_soup soup = {part->positions, corners.at, part->vertex_count, (uint32_t)(corners.count / 3)};
    mf_rim rim = mf_find_rim(task, part->arena, &soup);
    return mf_fill_rim(task, part->arena, &rim, tolerance);
}

static void measure_flaps(mf_task *task, const mf_draft *resolved, const mf_cells *cells,
                          hull *found) {
    mf_soup soup = mf_draft_soup(resolved);
    double scale = mf_soup_scale(task, &soup), total = 0, lost = 0;
    for (mf_face face = 0; face < soup.face_count; face++) {
        const uint32_t *beside = cells->of_side + 2 * (size_t)face;
        mf_poll_every(task, face);
        if (resolved->source_faces[face] == MF_NONE)
            continue;
        double area = mf_scaled_area(&soup, face, scale);
        total += area;
        if (beside[0] == MF_OUTSIDE && beside[1] == MF_OUTSIDE) {
            lost += area;
            mf_scale_point(mf_position(&soup, *mf_corners(&soup, face)), 1, found->flap_position);
        }
    }
    found->lost_share = lost > 0 ? lost / total : 0;
}

/* The hull faces outwards. If most of the input faced inwards, it may be a cavity. */
static void restore_direction(mf_task *task, mf_draft *draft) {
    mf_soup soup = mf_draft_soup(draft);
    double scale = mf_soup_scale(task, &soup), vote = 0;
    for (mf_face face = 0; face < draft->face_count; face++) {
        if (draft->source_faces[face] != MF_NONE)
            vote += (draft->marks[face] & MF_FLIPPED ? -1 : 1) * mf_scaled_area(&soup, face, scale);
        mf_poll_every(task, face);
    }
    for (mf_face face = 0; vote < 0 && face < draft->face_count; face++) {
        mf_turn_face(draft, face);
        mf_poll_every(task, face);
    }
}

static void move_draft(mf_draft *draft, mf_arena *arena) {
    const void *blocks[] = {draft->positions, draft->corners, draft->operands, draft->source_faces,
                            draft->marks};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        mf_adopt(arena, blocks[i]);
    draft->arena = arena;
}

static hull hull_of(mf_task *task, const mf_draft *whole, const int32_t *given,
                    const mf_face *faces, uint32_t count, lid_rule rule,
                    const meshfix_options *options) {
    mf_arena *scratch = mf_arena_open(task);
    mf_draft part = extract(task, scratch, whole, faces, count);
    hull found = {0};
    if (rule != NO_LIDS) {
        mf_filling filling = rule == LIDS_AS_GIVEN
                                 ? fill_as_given(task, &part, faces, given, options->tolerance)
                                 : fill_leaks(task, &part, rule, options->tolerance);
        mf_soup soup = mf_draft_soup(&part);
        mf_soup lids = {soup.positions, filling.corners, soup.vertex_count, filling.face_count};
        found.lid_area = mf_total_area(task, &lids, mf_soup_scale(task, &soup));
        found.hole_count = filling.hole_count;
        mf_add_lids(task, &part, &filling);
    }
    meshfix_options early = mf_early_options(options);
    mf_hold_stage(task);
    mf_outcome resolved =
        mf_compute_on_drafts(task, scratch, &part, (unsigned[]){0}, 1, NULL, &early);
    mf_cells cells = mf_cells_of_outcome(task, &resolved, &early);
    mf_resume_stage(task);
    found.draft = resolved.draft;
    measure_flaps(task, &found.draft, &cells, &found);
    mf_keep_hull(task, &found.draft, &cells);
    move_draft(&found.draft, whole->arena);
    mf_arena_close(scratch);
    return found;
}

mf_draft mf_hull_of_faces(mf_task *task, const mf_draft *draft, const mf_face *faces,
                          uint32_t count, const meshfix_options *options) {
    return hull_of(task, draft, NULL, faces, count, NO_LIDS, options).draft;
}

static hull hull_of_component(mf_task *task, const mf_draft *whole, const int32_t *given,
                              const mf_face *faces, uint32_t count,
                              const meshfix_options *options) {
    hull found = hull_of(task, whole, given, faces, count, LIDS_AT_FREE_EDGES, options);
    if (found.lost_share > SLIGHT_LOSS) {
        hull sealed = hull_of(task, whole, given, faces, count, ALL_LIDS, options);
        if (sealed.lost_share < found.lost_share - SLIGHT_LOSS)
            found = sealed;
    }
    /* A lid that spans a hole and the border of a wall at once cuts through the solid. */
    if (found.lost_share > 0) {
        hull plain = hull_of(task, whole, given, faces, count, LIDS_AS_GIVEN, options);
        if (plain.lost_share < found.lost_share && plain.lid_area <= found.lid_area)
            found = plain;
    }
    restore_direction(task, &found.draft);
    return found;
}

static void append_draft(mf_task *task, mf_draft *all, const mf_draft *part) {
    for (mf_face face = 0; face < part->face_count; face++) {
        mf_copy_face(all, part, face);
        for (size_t k = 1; k <= 3; k++)
            all->corners[3 * (size_t)all->face_count - k] += all->vertex_count;
        mf_poll_every(task, face);
    }
    memcpy(all->positions + 3 * (size_t)all->vertex_count, part->positions,
           part->vertex_count * sizeof(double[3]));
    all->vertex_count += part->vertex_count;
    all->displacement = mf_max(all->displacement, part->displacement);
}

/* Puts faces back in the order of their sources, with lids last, and welds. */
static mf_draft restore_order(mf_task *task, const mf_draft *all) {
    uint64_t *keys = MF_NEW(task, all->arena, uint64_t, all->face_count);
    for (mf_face face = 0; face < all->face_count; face++) {
        keys[face] = mf_pack(all->source_faces[face], face);
        mf_poll_every(task, face);
    }
    mf_sort_keys(task, keys, NULL, all->face_count, 32, 64);
    mf_draft sorted = mf_draft_beside(task, all, all->face_count);
    for (mf_face face = 0; face < all->face_count; face++) {
        mf_copy_face(&sorted, all, (mf_face)keys[face]);
        mf_poll_every(task, face);
    }
    mf_soup soup = mf_draft_soup(&sorted);
    sorted.corners = (mf_vertex *)mf_weld(task, all->arena, &soup).corners;
    return sorted;
}

static mf_draft assemble(mf_task *task, const mf_distinct *faces, const mf_face *tangles,
                         const mf_draft *hulls, size_t hull_count) {
    const mf_draft *whole = &faces->draft;
    size_t vertex_count = whole->vertex_count, face_count = 0;
    for (mf_face face = 0; face < whole->face_count; face++) {
        face_count += tangles[face] == MF_NONE ? (size_t)faces->copies[face] : 0;
        mf_poll_every(task, face);
    }
    for (size_t i = 0; i < hull_count; i++) {
        vertex_count += hulls[i].vertex_count;
        face_count += hulls[i].face_count;
    }
    mf_draft all = mf_draft_create(task, whole->arena, vertex_count, face_count);
    memcpy(all.positions, whole->positions, whole->vertex_count * sizeof(double[3]));
    all.vertex_count = whole->vertex_count;
    all.face_count = 0;
    for (mf_face face = 0; face < whole->face_count; face++) {
        for (int32_t copy = 0; tangles[face] == MF_NONE && copy < faces->copies[face]; copy++)
            mf_copy_face(&all, whole, face);
        mf_poll_every(task, face);
    }
    for (size_t i = 0; i < hull_count; i++)
        append_draft(task, &all, &hulls[i]);
    return hull_count ? restore_order(task, &all) : all;
}

mf_draft mf_untangle(mf_task *task, const mf_distinct *faces, const mf_face *tangles,
                     const meshfix_options *options, uint32_t *hole_count) {
    const mf_draft *whole = &faces->draft;
    mf_groups groups =
        mf_group_by(task, whole->arena, tangles, whole->face_count, whole->face_count);
    MF_VECTOR(mf_draft) hulls = {0};
    uint32_t flap_count = 0;
    double flap_position[3] = {0};
    for (mf_face first = 0; first < whole->face_count; first++) {
        mf_poll_every(task, first);
        if (tangles[first] != first)
            continue;
        hull found = hull_of_component(task, whole, faces->given, mf_group_members(&groups, first),
                                       mf_group_size(&groups, first), options);
        MF_PUSH(task, whole->arena, hulls, found.draft);
        *hole_count += found.hole_count;
        if (found.lost_share > 0 && !flap_count++)
            mf_scale_point(found.flap_position, 1, flap_position);
    }
    mf_free(groups.start);
    if (hulls.count)
        mf_warn(task,
                "%zu component(s) had inner walls, flaps or overlaps that no orientation fits; "
                "their outer hull was taken",
                hulls.count);
    if (flap_count)
        mf_warn(task, "%u component(s) lost flaps that have no volume, the first at (%g, %g, %g)",
                flap_count, flap_position[0], flap_position[1], flap_position[2]);
    return assemble(task, faces, tangles, hulls.at, hulls.count);
}
