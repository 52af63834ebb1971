/* Each facet finds its region in the other partition by the cheapest way that applies: from a
 * corner that is a vertex off that partition, from the side of a face that cuts it, from the faces
 * that lie on it, and last by a ray. None needs another facet, so any set of faces can be labelled
 * on its own. */
#include "solid/facets.h"

#include "base/parallel.h"

#include <meshfix/regions.h>

enum {
    VERTEX_GRAIN = 512,
    FACE_GRAIN = 64
};

typedef struct labelling {
    const mf_overlaid *both;
    const mf_arrangement *arrangement;
    const mf_face *faces;
    mf_finder *finders;
} labelling;

static void locate_vertices(mf_task *task, void *data, size_t begin, size_t end) {
    const labelling *work = data;
    const mf_overlaid *both = work->both;
    mf_finder *finder = &work->finders[task->worker];
    for (size_t vertex = begin; vertex < end; vertex++) {
        const mf_partition *other = &both->partitions[vertex < both->partitions->soup.vertex_count];
        const double *position = mf_position(&both->soup, (mf_vertex)vertex);
        mf_region *region = &both->vertex_regions[vertex];
        if (*region == MESHFIX_ON_FACE || mf_face_at(task, other, finder, position) != MF_NONE) {
            *region = MESHFIX_ON_FACE;
            continue;
        }
        mf_point point;
        mf_point_from_input(&point, position);
        mf_point_store_reset(&finder->store);
        *region = mf_region_at(task, other, finder, &point);
    }
}

void mf_locate_vertices(mf_task *task, mf_arena *arena, mf_overlaid *both) {
    mf_arena *scratch = mf_arena_open(task);
    const mf_soup *soup = &both->soup;
    /* Vertices that no face uses need no region. */
    both->vertex_regions = MF_NEW(task, arena, mf_region, soup->vertex_count);
    for (mf_vertex vertex = 0; vertex < soup->vertex_count; vertex++)
        both->vertex_regions[vertex] = MESHFIX_ON_FACE;
    for (size_t corner = 0; corner < 3 * (size_t)soup->face_count; mf_poll_every(task, corner++))
        both->vertex_regions[soup->corners[corner]] = 0;
    labelling work = {.both = both, .finders = mf_finders_create(task, scratch)};
    mf_parallel(task, soup->vertex_count, VERTEX_GRAIN, locate_vertices, &work);
    mf_finders_report(task, work.finders);
    mf_arena_close(scratch);
}

static mf_sides sides_of(const mf_overlaid *both, mf_face face) {
    int operand = mf_partition_of(both, face);
    return both->partitions[operand].sides[face - both->starts[operand]];
}

static mf_region region_at_corner(const mf_overlaid *both, const mf_facet *facet) {
    for (uint32_t i = 0; i < facet->piece_count; i++) {
        const mf_vertex *corners = mf_facet_triangle(&both->soup, facet, i);
        for (int k = 0; corners && k < 3; k++)
            if (corners[k] < both->soup.vertex_count &&
                both->vertex_regions[corners[k]] != MESHFIX_ON_FACE)
                return both->vertex_regions[corners[k]];
    }
    return MESHFIX_ON_FACE;
}

/* The other partition's face in a contact, if nothing else of that partition can be near it. */
static mf_face sole_cutter(const mf_overlaid *both, const mf_contact *contact, mf_face face) {
    int side = contact->faces[0] == face;
    mf_face other = contact->faces[side];
    bool sole = !contact->coplanar_side && !mf_contact_edge(contact, side) &&
                mf_partition_of(both, other) != mf_partition_of(both, face) &&
                !mf_is_irregular(both, other);
    return sole ? other : MF_NONE;
}

static mf_region region_beside_cut(mf_task *task, const labelling *work, const mf_cut_face *cut,
                                   const mf_facet *facet) {
    const uint32_t *contacts = cut->edge_contacts + 3 * (facet->pieces - cut->pieces);
    for (size_t edge = 0; edge < 3 * (size_t)facet->piece_count; edge++) {
        if (contacts[edge] == MF_NONE)
            continue;
        mf_face cutter =
            sole_cutter(work->both, &work->arrangement->contacts.at[contacts[edge]], facet->face);
        if (cutter == MF_NONE)
            continue;
        mf_point_store *store = &work->finders[task->worker].store;
        const double *plane[3];
        mf_point apex;
        mf_face_points(&work->both->soup, cutter, plane);
        mf_arrangement_point(work->arrangement, facet->pieces[edge / 3].corners[(edge + 2) % 3],
                             &apex);
        mf_point_store_reset(store);
        mf_sides sides = sides_of(work->both, cutter);
        return mf_point_orient3d(task, store, plane[0], plane[1], plane[2], &apex) > 0 ? sides.front
                                                                                       : sides.back;
    }
    return MESHFIX_ON_FACE;
}

static mf_sides sides_by_probe(mf_task *task, const labelling *work, const mf_facet *facet,
                               int operand, bool coplanar) {
    const mf_partition *partition = &work->both->partitions[operand];
    mf_finder *finder = &work->finders[task->worker];
    mf_point *probe = mf_probe_inside(task, finder, work->arrangement,
                                      mf_facet_triangle(&work->both->soup, facet, 0));
    const double *triangle[3];
    mf_face_points(&work->both->soup, facet->face, triangle);
    mf_sides sides;
    if (coplanar && mf_sides_at(task, partition, finder, triangle, probe, &sides))
        return sides;
    mf_region region = mf_region_at(task, partition, finder, probe);
    return (mf_sides){region, region};
}

static mf_sides sides_of_twin(const mf_overlaid *both, mf_face face) {
    const double *own[3], *twin[3];
    mf_face_points(&both->soup, face, own);
    mf_face_points(&both->soup, both->twins[face], twin);
    mf_sides sides = sides_of(both, both->twins[face]);
    for (int k = 0; k < 3; k++)
        if (mf_same_position(own[0], twin[k]) && mf_same_position(own[1], twin[mf_next(k)]))
            return sides;
    return mf_sides_reversed(sides);
}

static mf_sides sides_in_other(mf_task *task, const labelling *work, const mf_cut_face *cut,
                               const mf_facet *facet) {
    if (work->both->twins[facet->face] != MF_NONE)
        return sides_of_twin(work->both, facet->face);
    mf_region region = region_at_corner(work->both, facet);
    if (region == MESHFIX_ON_FACE && cut)
        region = region_beside_cut(task, work, cut, facet);
    if (region != MESHFIX_ON_FACE)
        return (mf_sides){region, region};
    return sides_by_probe(task, work, facet, !mf_partition_of(work->both, facet->face),
                          cut && cut->coplanar);
}

static void emit_facet(mf_task *task, const labelling *work, const mf_cut_face *cut, mf_facet facet,
                       mf_collector *out) {
    int own = mf_partition_of(work->both, facet.face);
    bool layered = cut && cut->coplanar && mf_is_irregular(work->both, facet.face);
    facet.sides[own] =
        layered ? sides_by_probe(task, work, &facet, own, true) : sides_of(work->both, facet.face);
    facet.sides[!own] = sides_in_other(task, work, cut, &facet);
    if (facet.sides[0].front != facet.sides[0].back || facet.sides[1].front != facet.sides[1].back)
        MF_EMIT(task, out, mf_facet, facet);
}

static void label_cut_face(mf_task *task, const labelling *work, const mf_cut_face *cut,
                           mf_collector *out) {
    const mf_piece *end = cut->pieces + cut->piece_count;
    for (const mf_piece *first = cut->pieces, *last; first < end; first = last) {
        last = first + 1;
        if (first->covered)
            continue;
        while (last < end && last->region == first->region)
            last++;
        emit_facet(
            task, work, cut,
            (mf_facet){.pieces = first, .piece_count = (uint32_t)(last - first), .face = cut->face},
            out);
        mf_poll_every(task, 16 * (size_t)first->region + 15);
    }
}

static void label_faces(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const labelling *work = data;
    for (size_t i = begin; i < end; i++) {
        mf_face face = work->faces[i];
        if (work->arrangement->face_states[face] == MF_FACE_CUT)
            label_cut_face(task, work, mf_first_cut_from(work->arrangement, face), out);
        else if (face < work->both->twins[face])
            emit_facet(task, work, NULL, (mf_facet){.piece_count = 1, .face = face}, out);
    }
}

mf_facets mf_label_facets(mf_task *task, mf_arena *arena, const mf_overlaid *both,
                          const mf_arrangement *arrangement, const mf_face *faces, size_t count) {
    labelling work = {both, arrangement, faces, mf_finders_create(task, arena)};
    mf_collected facets =
        mf_parallel_collect(task, arena, count, FACE_GRAIN, sizeof(mf_facet), label_faces, &work);
    mf_finders_report(task, work.finders);
    return (mf_facets){facets.at, mf_count(task, facets.count, "facets")};
}
