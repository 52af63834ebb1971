/* Checks a soup by fans, wedges and pairs. With few marked faces, it first cuts out their
 * neighbourhood. */
#include "arrange/faults.h"

#include "arrange/fans.h"
#include "arrange/pairs.h"
#include "arrange/wedges.h"
#include "base/marks.h"
#include "base/parallel.h"
#include "index/sieve.h"

enum {
    GRAIN = 1 << 16,
    QUERY_GRAIN = 1024,
    CLOSE_A_FACE = 32 /* more close pairs are not worth their memory */
};

/* One of the marked faces that have an area, and one of the others that have. */
static void plant_trees(mf_task *task, mf_arena *scratch, const mf_search *search,
                        const mf_fans *fans, mf_tree trees[2]) {
    const mf_soup *soup = search->soup;
    mf_bounds bounds = mf_soup_bounds(task, soup);
    mf_frame frame = mf_frame_for(&bounds);
    frame.padding += search->gap / 2;
    const mf_face_list all = {mf_proper_faces(task, scratch, fans, soup->face_count),
                              soup->face_count - fans->degenerate_count};
    mf_face_list lists[2] = {all};
    for (int k = 0; search->marks && k < 2; k++)
        lists[k] = (mf_face_list){MF_NEW(task, scratch, mf_face, all.count), 0};
    for (uint32_t i = 0; search->marks && i < all.count; i++) {
        mf_face face = all.faces ? all.faces[i] : i;
        mf_face_list *list = &lists[!(search->marks[face] & search->mask)];
        list->faces[list->count++] = face;
    }
    for (int k = 0; k < 2; k++)
        trees[k] = mf_tree_of_faces(task, scratch, soup, lists[k].faces, lists[k].count, &frame);
}

/* Sets `pairs`, and `close` if the search has a gap. */
static mf_faults find_collisions(mf_task *task, mf_arena *arena, mf_arena *scratch,
                                 const mf_search *marked, mf_fans *fans) {
    mf_tree trees[2];
    plant_trees(task, scratch, marked, fans, trees);
    const mf_grove groves[] = {{&trees[0], 0}, {&trees[1], 0}};
    const bool fewer = trees[1].item_count < trees[0].item_count;
    const mf_meeting meetings[] = {{groves[0], groves[0]}, {groves[fewer], groves[!fewer]}};
    const size_t count = trees[1].item_count ? 2 : 1;
    const mf_search search = {.soup = marked->soup, .simple = fans->flags, .gap = marked->gap};

    const uint8_t *flat = mf_flat_faces(task, scratch, fans, search.soup->face_count);
    mf_keys listed = mf_pair_neighbours(task, scratch, marked, flat, fans->flags), close = {0};
    mf_contacts found = {0};
    size_t most = CLOSE_A_FACE * ((size_t)trees[0].item_count + 1);
    if (search.gap > 0 &&
        mf_list_candidates(task, scratch, &search, meetings, count, most, &listed))
        close = listed;
    else
        found = mf_find_contacts(task, scratch, &search, meetings, count, (mf_pair_notes){0});
    mf_adopt(arena, close.at);
    found = mf_join_contacts(
        task, scratch, found,
        mf_test_pairs(task, scratch, search.soup, listed.at, listed.count, (mf_pair_notes){0}));
    mf_sort_contacts(task, arena, &found, search.soup->face_count);
    return (mf_faults){.pairs = found.at, .pair_count = found.count, .close = close};
}

static mf_faults check_whole(mf_task *task, mf_arena *arena, mf_search search) {
    mf_arena *scratch = mf_arena_open(task);
    mf_soup welded = mf_weld(task, scratch, search.soup);
    bool unwelded = welded.corners != search.soup->corners;
    search.soup = &welded;
    mf_fans fans = mf_examine_fans(task, scratch, &welded);
    mf_faults faults = find_collisions(task, arena, scratch, &search, &fans);
    faults.unwelded = unwelded;
    faults.degenerate = MF_NEW(task, arena, mf_face, fans.degenerate_count);
    for (uint32_t i = 0; i < fans.degenerate_count; i++)
        if (!search.marks || search.marks[fans.degenerate[i]] & search.mask)
            faults.degenerate[faults.degenerate_count++] = fans.degenerate[i];
    mf_arena_close(scratch);
    return faults;
}

typedef struct neighbourhood {
    const mf_soup *soup;
    const uint8_t *marks;
    uint8_t mask;
    mf_arena *scratch;
    mf_tree tree; /* of the marked faces */
    mf_face_list near;
} neighbourhood;

static void list_marked(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const neighbourhood *work = data;
    for (size_t face = begin; (face = mf_next_marked(work->marks, face, end, work->mask)) < end;
         face++)
        MF_EMIT(task, out, mf_face, (mf_face)face);
}

static void keep_touching(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const neighbourhood *work = data;
    for (size_t i = begin; i < end; i++) {
        mf_face face = work->near.faces[i];
        mf_bounds bounds = mf_face_bounds(work->soup, face);
        mf_box box = mf_box_of(&work->tree.frame, &bounds);
        if (work->marks[face] & work->mask || mf_tree_meets(task, &work->tree, &box))
            MF_EMIT(task, out, mf_face, face);
    }
}

/* The faces whose boxes meet those of marked ones, in ascending order. */
static mf_face_list find_neighbours(mf_task *task, neighbourhood *work, mf_face_list marked) {
    const mf_soup *soup = work->soup;
    mf_bounds focus = mf_bounds_empty();
    for (uint32_t i = 0; i < marked.count; i++) {
        mf_bounds bounds = mf_face_bounds(soup, marked.faces[i]);
        mf_bounds_join(&focus, &bounds);
        mf_poll_every(task, i);
    }
    mf_sieve sieve = mf_sieve_create(task, work->scratch, soup, &focus);
    mf_sieve_claim(task, &sieve, marked.faces, 0, marked.count, MF_CONTESTED);
    work->near = mf_sieve_sift(task, work->scratch, &sieve, 0, soup->face_count);
    mf_frame frame = mf_frame_for(&focus);
    work->tree = mf_tree_of_faces(task, work->scratch, soup, marked.faces, marked.count, &frame);
    mf_collected touching = mf_parallel_collect(task, work->scratch, work->near.count, QUERY_GRAIN,
                                                sizeof(mf_face), keep_touching, work);
    return (mf_face_list){touching.at, (uint32_t)touching.count};
}

static mf_faults check_around(mf_task *task, mf_arena *arena, neighbourhood *work,
                              mf_face_list marked) {
    mf_face_list part = find_neighbours(task, work, marked);
    mf_soup local = mf_soup_part(task, work->scratch, work->soup, part);
    uint8_t *marks = MF_NEW(task, work->scratch, uint8_t, part.count);
    for (uint32_t i = 0; i < part.count; i++)
        marks[i] = work->marks[part.faces[i]];
    mf_faults faults =
        check_whole(task, arena, (mf_search){.soup = &local, .marks = marks, .mask = work->mask});
    for (size_t i = 0; i < faults.pair_count; i++)
        for (int side = 0; side < 2; side++)
            faults.pairs[i].faces[side] = part.faces[faults.pairs[i].faces[side]];
    for (size_t i = 0; i < faults.degenerate_count; i++)
        faults.degenerate[i] = part.faces[faults.degenerate[i]];
    return faults;
}

mf_faults mf_find_faults_and_close(mf_task *task, mf_arena *arena, const mf_soup *soup,
                                   const uint8_t *marks, uint8_t mask, double gap) {
    const mf_search search = {.soup = soup, .marks = marks, .mask = mask, .gap = gap};
    if (!marks)
        return check_whole(task, arena, search);
    neighbourhood work = {.soup = soup, .marks = marks, .mask = mask};
    work.scratch = mf_arena_open(task);
    mf_collected marked = mf_parallel_collect(task, work.scratch, soup->face_count, GRAIN,
                                              sizeof(mf_face), list_marked, &work);
    mf_faults faults = {0};
    if (marked.count > soup->face_count / 4)
        faults = check_whole(task, arena, search);
    else if (marked.count)
        faults =
            check_around(task, arena, &work, (mf_face_list){marked.at, (uint32_t)marked.count});
    mf_arena_close(work.scratch);
    return faults;
}
