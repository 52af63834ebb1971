/* Examining an operand by the cheapest way that its history allows. */
#include "solid/operand.h"

#include "arrange/arcs.h"
#include "arrange/pairs.h"
#include "base/parallel.h"
#include "mesh/mesh.h"
#include "mesh/transform.h"
#include "solid/holes.h"
#include "solid/placement.h"

#include <string.h>

enum {
    GRAIN = 1 << 14,
    WORTH_CLUSTERING = 1 << 14 /* faces */
};

typedef struct placing {
    const mf_input *input;
    double *placed;
} placing;

static void place_vertices(mf_task *task, void *data, size_t begin, size_t end) {
    const placing *work = data;
    for (size_t vertex = begin; vertex < end; vertex++) {
        double *placed = work->placed + 3 * vertex;
        mf_place_point(work->input->transform, work->input->soup.positions + 3 * vertex, placed);
        if (!(isfinite(placed[0]) && isfinite(placed[1]) && isfinite(placed[2])))
            mf_fail(task, MESHFIX_INVALID_ARGUMENT,
                    "a transform takes vertex %zu of its operand beyond the range of doubles",
                    vertex);
    }
}

mf_operand mf_place_operand(mf_task *task, mf_arena *arena, const mf_input *input) {
    mf_operand operand = {.soup = input->soup, .own_faces = input->soup.face_count};
    if (input->transform) {
        placing work = {input, MF_NEW(task, arena, double, 3 * (size_t)input->soup.vertex_count)};
        mf_parallel(task, input->soup.vertex_count, GRAIN, place_vertices, &work);
        operand.soup.positions = work.placed;
        operand.mirrored = mf_transform_mirrors(task, input->transform);
    }
    operand.bounds = input->prepared && !input->transform ? input->prepared->bounds
                                                          : mf_soup_bounds(task, &operand.soup);
    return operand;
}

typedef struct balance {
    const mf_vertex *corners;
    _Atomic uint64_t sum;
} balance;

static void add_edges(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    balance *work = data;
    uint64_t sum = 0;
    for (const mf_vertex *face = work->corners + 3 * begin; face < work->corners + 3 * end;
         face += 3)
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            uint64_t from = face[k], to = face[mf_next(k)];
            uint64_t mixed = ((from + to) << 32 | (from ^ to)) * 0x9e3779b97f4a7c15U;
            sum += (from - to) * ((mixed ^ mixed >> 29) * 0xd6e8feb86659fd93U >> 7);
        }
    atomic_fetch_add(&work->sum, sum);
}

/* A checksum over the edges in which the two directions cancel. It is only asked about a mesh that
 * the caller vouches for, to notice that it is a sheet or is split along seams. */
static bool seems_closed(mf_task *task, const mf_soup *soup) {
    balance work = {.corners = soup->corners};
    mf_parallel(task, soup->face_count, GRAIN, add_edges, &work);
    return atomic_load(&work.sum) == 0;
}

static void close_holes(mf_task *task, mf_arena *arena, mf_operand *operand) {
    mf_filling filling = mf_fill_holes(task, arena, &operand->soup);
    size_t own = operand->own_faces, all = mf_count(task, own + filling.face_count, "triangles");
    mf_vertex *corners = MF_NEW(task, arena, mf_vertex, 3 * all);
    memcpy(corners, operand->soup.corners, own * sizeof(mf_vertex[3]));
    memcpy(corners + 3 * own, filling.corners, (all - own) * sizeof(mf_vertex[3]));
    operand->soup.corners = corners;
    operand->soup.face_count = (uint32_t)all;
    operand->filled_holes = filling.hole_count;
    operand->fans = mf_examine_fans(task, arena, &operand->soup);
    MF_REQUIRE(task, operand->fans.closed);
}

void mf_index_operand(mf_task *task, mf_arena *arena, const mf_frame *frame, mf_operand *operand) {
    if (operand->tree)
        return;
    const mf_soup *soup = &operand->soup;
    mf_face *faces = mf_proper_faces(task, arena, &operand->fans, soup->face_count);
    mf_tree tree = mf_tree_of_faces(task, arena, soup, faces,
                                    soup->face_count - operand->fans.degenerate_count, frame);
    operand->tree = MF_COPY(task, arena, mf_tree, &tree, 1);
    mf_free(faces);
}

/* Spares the search these pairs. They need no margins, since their fans are not sturdy. */
static mf_contacts settle_crowded_fans(mf_task *task, mf_arena *scratch, const mf_fans *fans,
                                       mf_search *search, mf_pair_notes notes) {
    const mf_soup *soup = search->soup;
    uint8_t *settled = MF_COPY(task, scratch, uint8_t, fans->flags, soup->vertex_count);
    mf_stars stars = mf_soup_stars(task, scratch, soup);
    mf_keys pairs = mf_pair_crowded(task, scratch, search, &stars,
                                    mf_flat_faces(task, scratch, fans, soup->face_count), settled);
    search->simple = settled;
    return mf_test_pairs(task, scratch, soup, pairs.at, pairs.count, notes);
}

static void find_own_contacts(mf_task *task, mf_arena *arena, const mf_frame *frame,
                              const uint8_t *moved, mf_operand *operand) {
    mf_stage(task, MESHFIX_STAGE_INDEX);
    mf_index_operand(task, arena, frame, operand);
    mf_stage(task, MESHFIX_STAGE_PAIRS);
    uint8_t *fragile = moved ? NULL : MF_ZEROS(task, arena, uint8_t, operand->soup.face_count);
    mf_search search = {
        .soup = &operand->soup, .simple = operand->fans.flags, .marks = moved, .mask = 0xff};
    mf_meeting itself = {{operand->tree, 0}, {operand->tree, 0}};
    mf_pair_notes notes = {.fragile = fragile};
    mf_arena *scratch = mf_arena_open(task);
    mf_contacts crowded = {0};
    if (operand->fans.crowded)
        crowded = settle_crowded_fans(task, scratch, &operand->fans, &search, notes);
    mf_adopt(arena, crowded.at);
    operand->contacts = mf_join_contacts(
        task, arena, mf_find_contacts(task, arena, &search, &itself, 1, notes), crowded);
    mf_arena_close(scratch);
    operand->fragile = fragile;
    mf_stage(task, MESHFIX_STAGE_PREPARE);
}

/* Only the same map keeps boxes comparable. */
static bool same_frame(const mf_frame *a, const mf_frame *b) {
    return a->scale == b->scale && mf_same_position(a->origin, b->origin);
}

static bool recall(mf_task *task, mf_arena *arena, const mf_input *input, const mf_demands *demands,
                   mf_operand *operand) {
    const mf_operand *prepared = input->prepared;
    if (!prepared || (demands->close_holes && !prepared->fans.closed))
        return false;
    mf_operand recalled = *prepared;
    recalled.soup.positions = operand->soup.positions;
    recalled.bounds = operand->bounds;
    recalled.mirrored = operand->mirrored;
    recalled.sign = operand->mirrored ? -prepared->sign : prepared->sign;
    if (input->transform) {
        if (prepared->contacts.count || prepared->fans.degenerate_count ||
            !(demands->assume_clean ||
              mf_placement_is_clean(task, prepared, input->transform, &recalled.soup)))
            return false;
        recalled.fragile = NULL;
        /* Where parts of both signs all but cancel, the rounding of the placement decides. */
        if (demands->solids && prepared->shells &&
            (prepared->shells->inside_out || !prepared->sign))
            recalled.sign = mf_volume_sign(task, recalled.soup.positions, recalled.soup.corners,
                                           recalled.soup.face_count);
    }
    if (input->transform || !same_frame(&prepared->tree->frame, &demands->frame)) {
        mf_tree tree = mf_tree_refit(task, arena, prepared->tree, &recalled.soup, &demands->frame);
        recalled.tree = MF_COPY(task, arena, mf_tree, &tree, 1);
    }
    *operand = recalled;
    return true;
}

static void examine_afresh(mf_task *task, mf_arena *arena, const mf_input *input,
                           const mf_demands *demands, mf_operand *operand) {
    unsigned known = input->transform ? 0 : input->known;
    bool clean = demands->assume_clean || known & MF_KNOWN_CLEAN;
    if (known & MF_KNOWN_SOLID || (clean && !demands->solids) ||
        (demands->assume_clean && seems_closed(task, &operand->soup))) {
        operand->fans.closed = true;
    } else {
        if (!(known & MF_KNOWN_CLEAN))
            operand->soup = mf_weld(task, arena, &operand->soup);
        operand->fans = mf_examine_fans(task, arena, &operand->soup);
    }
    bool filled = demands->close_holes && !operand->fans.closed;
    if (filled)
        close_holes(task, arena, operand);
    if (!clean || filled)
        find_own_contacts(task, arena, &demands->frame, filled ? NULL : input->moved, operand);
    if (demands->solids && operand->fans.closed && !input->keep_orientation)
        operand->sign = known & MF_KNOWN_SOLID
                            ? 1
                            : mf_volume_sign(task, operand->soup.positions, operand->soup.corners,
                                             operand->soup.face_count);
}

void mf_examine_operand(mf_task *task, mf_arena *arena, const mf_input *input,
                        const mf_demands *demands, mf_operand *operand) {
    if (!recall(task, arena, input, demands, operand))
        examine_afresh(task, arena, input, demands, operand);
    if (!operand->sign || input->keep_orientation || !demands->solids)
        operand->sign = operand->mirrored ? -1 : 1;
    operand->sheet = demands->solids && !operand->fans.closed;
    if (input->memory && operand->fragile && !input->transform &&
        operand->soup.corners == input->soup.corners && !operand->contacts.count &&
        !operand->fans.degenerate_count)
        atomic_fetch_or(input->memory, MF_KNOWN_CLEAN);
}

const mf_operand *mf_prepare_operand(mf_task *task, mf_arena *arena, const mf_input *input) {
    const mf_input unknown = {.soup = input->soup};
    mf_operand operand = mf_place_operand(task, arena, &unknown);
    const mf_demands demands = {.frame = mf_frame_for(&operand.bounds), .solids = true};
    examine_afresh(task, arena, &unknown, &demands, &operand);
    operand.delicate = mf_delicate_faces(task, arena, &operand);
    if (operand.fans.closed && !operand.contacts.count && !operand.fans.degenerate_count)
        operand.shells = mf_find_shells(task, arena, &operand.soup, operand.tree, operand.sign);
    if (operand.shells && operand.soup.face_count >= WORTH_CLUSTERING)
        operand.clusters =
            mf_find_clusters(task, arena, &operand.soup, operand.tree, operand.shells->stars);
    return MF_COPY(task, arena, mf_operand, &operand, 1);
}
