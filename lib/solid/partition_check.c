/* Proving that labelled faces partition space, in three steps. No two faces cross. Around every
 * edge, the labels close up. Then the labels are right throughout a connected piece of surface if
 * they are right at one point of it, which a ray decides.
 *
 * Tetrahedra close up by construction, and each adds one to the winding number of the outline,
 * their faces beside region 0. So for them only the outline is examined. */
#include "arrange/fans.h"
#include "arrange/pairs.h"
#include "base/parallel.h"
#include "base/sets.h"
#include "mesh/radial.h"
#include "solid/locate.h"

#include "arrange/arrange.h"
#include <string.h>

enum {
    EDGE_GRAIN = 4096,
    RAY_GRAIN = 64
};

/* Where a ray starts: in a triangle that is a face or a piece of one. */
typedef struct sample {
    mf_face face;
    const mf_vertex *corners;
} sample;

typedef struct examination {
    const char *name;
    const mf_partition *whole;
    mf_partition *part; /* the whole or its outline, whose sources are faces of the whole */
    mf_arena *arena;
    mf_finder *finders;
    mf_arrangement arrangement;
    mf_soup pieces; /* only the positions of the part's own vertices can be read */
    mf_face *piece_faces;
    mf_edges edges;
    MF_VECTOR(sample) samples;
} examination;

static mf_face face_of_whole(const examination *work, mf_face face) {
    return work->part == work->whole ? face : work->part->sources[face];
}

static mf_region inner_region(const examination *work, mf_face face) {
    mf_sides sides = work->whole->sides[face_of_whole(work, face)];
    return sides.back ? sides.back : sides.front;
}

static _Noreturn void refuse(mf_task *task, const examination *work, mf_face face,
                             const char *flaw) {
    mf_face whole = face_of_whole(work, face);
    if (work->part != work->whole)
        mf_fail(task, MESHFIX_INVALID_MESH, "%s: cells overlap at face %u, which bounds region %d",
                work->name, work->whole->sources[whole], inner_region(work, face));
    mf_fail(task, MESHFIX_INVALID_MESH, "%s: face %u has region %d in front and %d behind, but %s",
            work->name, work->whole->sources[whole], work->whole->sides[whole].front,
            work->whole->sides[whole].back, flaw);
}

static void find_own_contacts(mf_task *task, mf_arena *arena, mf_partition *part,
                              mf_search search) {
    mf_grove grove = {&part->tree, 0};
    search.soup = &part->soup;
    part->contacts =
        mf_find_contacts(task, arena, &search, &(mf_meeting){grove, grove}, 1, (mf_pair_notes){0});
    for (size_t i = 0; i < part->contacts.count; i++) {
        mf_contact *contact = &part->contacts.at[i];
        contact->kind = contact->kind == MF_CONTACT_TWIN ? MF_CONTACT_COPLANAR : contact->kind;
        part->irregular[contact->faces[0]] = part->irregular[contact->faces[1]] = 1;
        mf_poll_every(task, i);
    }
}

static void refuse_crossings(mf_task *task, const examination *work) {
    for (size_t i = 0; i < work->part->contacts.count; i++) {
        const mf_contact *contact = &work->part->contacts.at[i];
        if (contact->kind != MF_CONTACT_SEGMENT || mf_contact_edge(contact, 0) ||
            mf_contact_edge(contact, 1))
            continue;
        const mf_face *faces = contact->faces, *sources = work->whole->sources;
        mf_fail(task, MESHFIX_INVALID_MESH,
                "%s: cells overlap: face %u of region %d crosses face %u of region %d", work->name,
                sources[face_of_whole(work, faces[0])], inner_region(work, faces[0]),
                sources[face_of_whole(work, faces[1])], inner_region(work, faces[1]));
    }
}

/* Lists the whole faces and the pieces of the others, and samples every region of a cut face. */
static void cut_into_pieces(mf_task *task, examination *work) {
    const mf_partition *part = work->part;
    mf_arrangement_plan plan = {.soup = part->soup, .contacts = part->contacts};
    plan.contacts.at =
        MF_COPY(task, work->arena, mf_contact, plan.contacts.at, plan.contacts.count);
    const mf_arrangement *cut_up = &work->arrangement;
    work->arrangement = mf_arrange(task, work->arena, &plan);
    size_t count = part->soup.face_count - cut_up->cut_count + cut_up->piece_count, done = 0;
    mf_vertex *corners = MF_NEW(task, work->arena, mf_vertex, 3 * count);
    work->piece_faces = MF_NEW(task, work->arena, mf_face, count);
    work->pieces =
        (mf_soup){part->soup.positions, corners, part->soup.vertex_count + cut_up->point_count,
                  mf_count(task, count, "triangles")};
    const mf_cut_face *cut = cut_up->cuts;
    for (mf_face face = 0; face < part->soup.face_count; mf_poll_every(task, face++)) {
        bool is_cut = cut_up->face_states[face] == MF_FACE_CUT;
        for (uint32_t i = 0; i < (is_cut ? cut->piece_count : 1); i++, done++) {
            const mf_vertex *from = is_cut ? cut->pieces[i].corners : mf_corners(&part->soup, face);
            memcpy(corners + 3 * done, from, sizeof(mf_vertex[3]));
            work->piece_faces[done] = face;
            if (is_cut && (!i || cut->pieces[i].region != cut->pieces[i - 1].region))
                MF_PUSH(task, work->arena, work->samples, (sample){face, from});
        }
        cut += is_cut;
    }
}

/* `front` is the side that looks at the next face in the order of mf_sort_radially(). */
static mf_sides sides_around(const examination *work, mf_corner corner) {
    mf_sides sides = work->part->sides[work->piece_faces[corner / 3]];
    return mf_corner_ascends(&work->pieces, corner) ? sides : mf_sides_reversed(sides);
}

static bool is_regular(const examination *work, mf_edge edge) {
    for (uint32_t i = work->edges.start[edge]; i < work->edges.start[edge + 1]; i++)
        if (work->part->irregular[work->piece_faces[work->edges.corners[i] / 3]])
            return false;
    return true;
}

/* A corner along the edge whose labels do not fit, or MF_NONE. */
static mf_corner misfit_around(mf_task *task, const examination *work, mf_edge edge) {
    mf_corner *corners = work->edges.corners + work->edges.start[edge];
    uint32_t count = mf_edge_degree(&work->edges, edge);
    if (!is_regular(work, edge)) {
        mf_finder *finder = &work->finders[task->worker];
        for (uint32_t i = 0; i < count; i++)
            mf_layers_add(task, finder->arena, &finder->layers, sides_around(work, corners[i]));
        return mf_layers_cancel(task, &finder->layers, &(mf_sides){0}) ? corners[0] : MF_NONE;
    }
    if (count > 2)
        mf_sort_radially(task, &work->pieces, corners, count);
    for (uint32_t i = 0; i < count; i++)
        if (sides_around(work, corners[i]).front !=
            sides_around(work, corners[(i + 1) % count]).back)
            return corners[i];
    return MF_NONE;
}

static void check_edges(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const examination *work = data;
    for (size_t edge = begin; edge < end; edge++) {
        mf_corner misfit = misfit_around(task, work, (mf_edge)edge);
        if (misfit != MF_NONE) {
            MF_EMIT(task, out, mf_face, work->piece_faces[misfit / 3]);
            return;
        }
    }
}

/* Samples one face of each set that is joined by regular edges. */
static void sample_components(mf_task *task, examination *work) {
    const mf_partition *part = work->part;
    const mf_edges *edges = &work->edges;
    uint32_t *sets = mf_sets_create(task, work->arena, part->soup.face_count);
    for (mf_edge edge = 0; edge < edges->count; mf_poll_every(task, edge++)) {
        uint32_t first = edges->start[edge];
        uint32_t end = is_regular(work, edge) ? edges->start[edge + 1] : first;
        for (uint32_t i = first + 1; i < end; i++)
            mf_sets_join(sets, work->piece_faces[edges->corners[first] / 3],
                         work->piece_faces[edges->corners[i] / 3]);
    }
    for (mf_face face = 0; face < part->soup.face_count; mf_poll_every(task, face++))
        if (sets[face] == face && !part->irregular[face])
            MF_PUSH(task, work->arena, work->samples,
                    (sample){face, mf_corners(&part->soup, face)});
}

static bool agrees_with_ray(mf_task *task, const examination *work, sample at) {
    mf_finder *finder = &work->finders[task->worker];
    const double *triangle[3];
    mf_face_points(&work->part->soup, at.face, triangle);
    mf_point *probe = mf_probe_inside(task, finder, &work->arrangement, at.corners);
    mf_sides claimed;
    size_t layers = mf_sides_at(task, work->part, finder, triangle, probe, &claimed);
    if (layers != 1)
        return layers == 0;
    /* From region 0 far away back to the front of the face, all labels must cancel. */
    mf_projection view = mf_project(task, triangle[0], triangle[1], triangle[2]);
    mf_cast_through(task, work->part, finder, probe, view.axis, view.turn);
    mf_layers_add(task, finder->arena, &finder->layers, (mf_sides){claimed.front, 0});
    for (size_t i = 0; i < finder->passages.count; i++)
        mf_layers_add(task, finder->arena, &finder->layers, finder->passages.at[i].sides);
    return mf_layers_cancel(task, &finder->layers, &claimed) == 0;
}

static void check_samples(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const examination *work = data;
    for (size_t i = begin; i < end; i++)
        if (!agrees_with_ray(task, work, work->samples.at[i])) {
            MF_EMIT(task, out, mf_face, work->samples.at[i].face);
            return;
        }
}

/* The first face that `check` finds, whatever the threads, or MF_NONE. */
static mf_face first_found(mf_task *task, examination *work, size_t count, size_t grain,
                           mf_collect_body *check) {
    mf_collected found =
        mf_parallel_collect(task, work->arena, count, grain, sizeof(mf_face), check, work);
    return found.count ? *(mf_face *)found.at : MF_NONE;
}

typedef struct contradiction {
    mf_face face; /* MF_NONE if there is none */
    const char *cause;
} contradiction;

static contradiction find_contradiction(mf_task *task, examination *work) {
    cut_into_pieces(task, work);
    work->finders = mf_finders_create(task, work->arena);
    work->edges = mf_soup_edges(task, work->arena, &work->pieces, NULL);
    mf_face face = first_found(task, work, work->edges.count, EDGE_GRAIN, check_edges);
    if (face != MF_NONE)
        return (contradiction){face,
                               "the faces around one of its edges contradict that or leave a gap"};
    sample_components(task, work);
    return (contradiction){first_found(task, work, work->samples.count, RAY_GRAIN, check_samples),
                           "the faces that lie on it or enclose it contradict that"};
}

static void check_labels(mf_task *task, examination *work) {
    refuse_crossings(task, work);
    contradiction found = find_contradiction(task, work);
    if (found.face != MF_NONE)
        refuse(task, work, found.face, found.cause);
}

/* An inner face of cells can touch another only where it meets the outline, and then a face of the
 * outline with one of its vertices does too. */
static uint8_t *faces_near_contacts(mf_task *task, const examination *work) {
    const mf_soup *outline = &work->part->soup, *soup = &work->whole->soup;
    uint8_t *vertices = MF_ZEROS(task, work->arena, uint8_t, soup->vertex_count);
    uint8_t *faces = MF_ZEROS(task, work->arena, uint8_t, soup->face_count);
    for (size_t corner = 0; corner < 3 * (size_t)outline->face_count; mf_poll_every(task, corner++))
        vertices[outline->corners[corner]] |= work->part->irregular[corner / 3];
    for (size_t corner = 0; corner < 3 * (size_t)soup->face_count; mf_poll_every(task, corner++))
        faces[corner / 3] |= vertices[soup->corners[corner]];
    return faces;
}

mf_partition mf_partition_create(mf_task *task, mf_arena *arena, const mf_labelled_soup *given,
                                 const mf_frame *frame) {
    mf_partition whole = mf_partition_index(task, arena, given, frame, false), outline;
    if (given->vouched && given->clean)
        return whole;
    examination work = {
        .name = given->name, .whole = &whole, .part = &whole, .arena = mf_arena_open(task)};
    if (given->from_cells) {
        mf_labelled_soup cells = {.soup = whole.soup, .sides = whole.sides, .from_cells = true};
        outline = mf_partition_index(task, work.arena, &cells, frame, true);
        work.part = &outline;
    }
    /* Even regions that are vouched for may abut with faces that do not match. */
    const uint8_t *fans = mf_examine_fans(task, work.arena, &work.part->soup).flags;
    find_own_contacts(task, arena, work.part, (mf_search){.simple = fans});
    if (!given->vouched)
        check_labels(task, &work);
    if (given->from_cells && outline.contacts.count)
        find_own_contacts(task, arena, &whole,
                          (mf_search){.marks = faces_near_contacts(task, &work), .mask = 1});
    mf_arena_close(work.arena);
    return whole;
}

bool mf_is_clean_partition(mf_task *task, const mf_labelled_soup *given, const mf_frame *frame) {
    mf_arena *arena = mf_arena_open(task);
    mf_partition whole = mf_partition_index(task, arena, given, frame, false);
    examination work = {.whole = &whole, .part = &whole, .arena = arena};
    bool clean = whole.soup.face_count == given->soup.face_count;
    if (clean)
        find_own_contacts(task, arena, &whole,
                          (mf_search){.simple = mf_examine_fans(task, arena, &whole.soup).flags});
    clean = clean && !whole.contacts.count && find_contradiction(task, &work).face == MF_NONE;
    mf_arena_close(arena);
    return clean;
}
