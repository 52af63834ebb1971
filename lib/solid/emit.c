/* Three passes: count the triangles and mark their vertices, round those, write the triangles.
 *
 * A triangle is suspect if rounding may have made it collide. In double, that is only so near a
 * fragile pair or a thin piece: everywhere else the exact surface keeps a distance that is far
 * beyond the rounding. docs/robustness.md has the argument. */
#include "solid/emit.h"

#include "arrange/pairs.h"
#include "base/parallel.h"

#include <float.h>
#include <string.h>

enum {
    GRAIN = 1 << 14,
    FACES_A_SLIVER = 32, /* with fewer, a draft is crowded */
    UNDECIDED = 4        /* beside the verdicts */
};

/* In the name of a vertex: rounding may have moved it. */
#define MOVED 0x80000000U

typedef struct emitting {
    const mf_scene *scene;
    const mf_arrangement *arrangement;
    const mf_selection *selection;
    bool to_float, trusts_margins;
    size_t face_grain;
    uint8_t *whole_verdicts;  /* for each face; MF_DROP unless it is whole */
    uint8_t *vertex_verdicts; /* for each vertex of the soup: that of its patch, or UNDECIDED */
    uint8_t *used, *at_thin;  /* for each vertex of the arrangement */
    mf_vertex *names;
    uint32_t *chunk_faces, *chunk_slivers, *chunk_vertices;
    double *chunk_moves;
    mf_point_store *stores;
    mf_draft draft;
} emitting;

static mf_verdict verdict_on_piece(const emitting *work, const mf_cut_face *cut,
                                   const mf_piece *piece) {
    const mf_selection *selection = work->selection;
    if (!selection)
        return piece->covered ? MF_DROP : MF_KEEP;
    if (piece->covered & MF_COVERED_BY_OWN)
        return MF_DROP;
    uint32_t node = mf_node_of_piece(work->arrangement, cut, piece);
    return selection->verdicts[selection->patches->of_node[node]];
}

static uint32_t mark_pieces(const emitting *work, const mf_cut_face *cut) {
    uint32_t count = 0;
    for (const mf_piece *piece = cut->pieces; piece < cut->pieces + cut->piece_count; piece++) {
        bool kept = verdict_on_piece(work, cut, piece) != MF_DROP;
        count += kept;
        for (int k = 0; k < 3; k++) {
            if (kept)
                __atomic_store_n(&work->used[piece->corners[k]], 1, __ATOMIC_RELAXED);
            if (piece->thin && work->at_thin)
                mf_raise_flag(&work->at_thin[piece->corners[k]]);
        }
    }
    return count;
}

/* All faces at a vertex that is not touched are in its patch. */
static void judge_vertices(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const emitting work = *(emitting *)data;
    if (!work.selection) {
        memset(work.vertex_verdicts + begin, UNDECIDED, end - begin);
        return;
    }
    const uint8_t *touched = work.arrangement->touched, *verdicts = work.selection->verdicts;
    const uint32_t *patches = work.selection->patches->of_node;
    for (size_t vertex = begin; vertex < end; vertex++) {
        uint8_t verdict = touched[vertex] ? UNDECIDED : verdicts[patches[vertex]];
        work.vertex_verdicts[vertex] = verdict;
        work.used[vertex] = verdict == MF_KEEP || verdict == MF_KEEP_REVERSED;
    }
}

MF_INLINE uint8_t mark_whole_face(const emitting *work, const mf_arrangement *arrangement,
                                  mf_face face) {
    uint8_t verdict = MF_KEEP;
    if (work->selection) {
        const mf_patches *patches = work->selection->patches;
        verdict = work->selection
                      ->verdicts[patches->of_node[mf_node_of_face(patches, arrangement, face)]];
    }
    for (int k = 0; k < 3 && verdict != MF_DROP; k++) {
        mf_vertex vertex = mf_corners(&arrangement->soup, face)[k];
        __atomic_store_n(&work->used[mf_arrangement_welded(arrangement, vertex)], 1,
                         __ATOMIC_RELAXED);
    }
    return verdict;
}

static void mark_faces(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const emitting work = *(emitting *)data;
    const mf_arrangement arrangement = *work.arrangement;
    const mf_cut_face *cut = mf_first_cut_from(&arrangement, (mf_face)begin);
    const uint8_t *known = work.vertex_verdicts, *states = arrangement.face_states;
    const mf_vertex *corners = mf_corners(&arrangement.soup, (mf_face)begin);
    uint8_t *verdicts = work.whole_verdicts;
    uint32_t count = 0;
    for (mf_face face = (mf_face)begin; face < end; face++, corners += 3) {
        uint8_t verdict = known[corners[0]] | known[corners[1]] | known[corners[2]];
        if (states[face] != MF_FACE_WHOLE) {
            verdict = MF_DROP;
            count += states[face] == MF_FACE_CUT ? mark_pieces(&work, cut++) : 0;
        } else if (verdict & UNDECIDED) {
            verdict = mark_whole_face(&work, &arrangement, face);
        }
        verdicts[face] = verdict;
        count += verdict != MF_DROP;
    }
    work.chunk_faces[begin / work.face_grain] = count;
}

static void count_vertices(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const emitting *work = data;
    uint32_t count = 0;
    for (size_t vertex = begin; vertex < end; vertex++)
        count += work->used[vertex];
    work->chunk_vertices[begin / GRAIN] = count;
}

/* Returns a bound on the change of any coordinate. */
static double round_to_float(mf_task *task, const emitting *work, mf_vertex vertex, double *out) {
    mf_point point;
    float nearest[3];
    mf_arrangement_point(work->arrangement, vertex, &point);
    if (mf_max_norm(point.rounded) > FLT_MAX)
        mf_fail(task, MESHFIX_LIMIT_EXCEEDED,
                "the point (%g, %g, %g) is beyond the range of float32", point.rounded[0],
                point.rounded[1], point.rounded[2]);
    if (vertex < work->arrangement->soup.vertex_count) {
        for (int axis = 0; axis < 3; axis++)
            nearest[axis] = (float)point.rounded[axis];
    } else {
        mf_point_store store = work->stores[task->worker];
        mf_point_store_reset(&store);
        mf_point_to_float(task, &store, &point, nearest);
        if (store.chunks != work->stores[task->worker].chunks)
            work->stores[task->worker] = store;
    }
    double change[3] = {out[0] = nearest[0], out[1] = nearest[1], out[2] = nearest[2]};
    mf_subtract(change, point.rounded, change);
    return mf_max_norm(change);
}

static void round_vertices(mf_task *task, void *data, size_t begin, size_t end) {
    const emitting work = *(emitting *)data;
    const mf_arrangement arrangement = *work.arrangement;
    mf_vertex name = work.chunk_vertices[begin / GRAIN], given = arrangement.soup.vertex_count;
    double farthest = 0;
    for (mf_vertex vertex = (mf_vertex)begin; vertex < end; vertex++) {
        if (!work.used[vertex])
            continue;
        const double *position = mf_arrangement_position(&arrangement, vertex);
        double *out = work.draft.positions + 3 * (size_t)name, move = 0;
        if (work.to_float)
            move = round_to_float(task, &work, vertex, out);
        else
            memcpy(out, position, sizeof(double[3]));
        if (vertex >= given && arrangement.exact_axes[vertex - given] != 7)
            move += mf_max(mf_max_norm(position) * 0x1p-53, DBL_TRUE_MIN);
        farthest = mf_max(farthest, move);
        work.names[vertex] = name++ | (move > 0 ? MOVED : 0);
    }
    work.chunk_moves[begin / GRAIN] = farthest;
}

/* The face that triangles are being written for. */
typedef struct origin {
    size_t next;      /* the next triangle of the draft */
    uint32_t slivers; /* written so far */
    uint32_t operand, source_face;
    bool mirrored;
} origin;

MF_INLINE void write_triangle(const emitting *work, origin *from, const mf_vertex corners[3],
                              mf_verdict verdict, bool suspect, bool suspect_if_moved) {
    bool reversed = work->selection ? verdict == MF_KEEP_REVERSED : from->mirrored;
    mf_vertex a = work->names[corners[0]], b = work->names[corners[reversed ? 2 : 1]];
    mf_vertex c = work->names[corners[reversed ? 1 : 2]];
    size_t face = from->next++;
    work->draft.corners[3 * face] = a & ~MOVED;
    work->draft.corners[3 * face + 1] = b & ~MOVED;
    work->draft.corners[3 * face + 2] = c & ~MOVED;
    work->draft.operands[face] = from->operand;
    work->draft.source_faces[face] = from->source_face;
    suspect = suspect || (suspect_if_moved && (a | b | c) & MOVED);
    work->draft.marks[face] =
        (uint8_t)((reversed != from->mirrored ? MF_FLIPPED : 0) | (suspect ? MF_SUSPECT : 0));
}

static bool has_margins(const emitting *work, uint32_t operand, mf_face face) {
    const mf_scene *scene = work->scene;
    if (!work->trusts_margins || scene->fragile[face])
        return false;
    const mf_operand *own = &scene->operands[operand];
    const mf_vertex *corners = mf_corners(&own->soup, face - scene->face_starts[operand]);
    const uint8_t *fans = own->fans.flags;
    return fans[corners[0]] & fans[corners[1]] & fans[corners[2]] & MF_FAN_STURDY;
}

static void write_pieces(const emitting *work, origin *from, const mf_cut_face *cut) {
    bool margins = has_margins(work, from->operand, cut->face);
    for (const mf_piece *piece = cut->pieces; piece < cut->pieces + cut->piece_count; piece++) {
        mf_verdict verdict = verdict_on_piece(work, cut, piece);
        if (verdict == MF_DROP)
            continue;
        const mf_vertex *corners = piece->corners;
        const uint8_t *thin = work->at_thin;
        bool suspect =
            thin && (cut->coplanar || thin[corners[0]] || thin[corners[1]] || thin[corners[2]]);
        write_triangle(work, from, corners, verdict, suspect, !margins);
        from->slivers += piece->thin;
    }
}

/* Writes the faces from `face` on that are whole and kept as they are, up to `end` at most. Returns
 * the first that is not. Most of a result is such runs. */
static mf_face copy_run(const emitting *work, origin *from, mf_face face, mf_face end) {
    const uint8_t *verdicts = work->whole_verdicts;
    const mf_vertex *names = work->names, *welded = work->arrangement->welded;
    const mf_vertex *given = mf_corners(&work->scene->soup, face);
    mf_vertex *restrict corners = work->draft.corners + 3 * from->next;
    uint8_t *restrict marks = work->draft.marks + from->next;
    uint32_t count = 0;
    for (; face + count < end && verdicts[face + count] == MF_KEEP; count++) {
        mf_vertex any = 0;
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++, given++) {
            mf_vertex name = names[welded ? welded[*given] : *given];
            *corners++ = name & ~MOVED;
            any |= name;
        }
        marks[count] = any & MOVED ? MF_SUSPECT : 0;
    }
    uint32_t *restrict operands = work->draft.operands + from->next;
    uint32_t *restrict sources = work->draft.source_faces + from->next;
    for (uint32_t i = 0, operand = from->operand, first = from->source_face; i < count; i++) {
        operands[i] = operand;
        sources[i] = first + i;
    }
    from->next += count;
    return face + count;
}

static void write_faces(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const emitting work = *(emitting *)data;
    const mf_scene scene = *work.scene;
    const mf_arrangement arrangement = *work.arrangement;
    const mf_cut_face *cut = mf_first_cut_from(&arrangement, (mf_face)begin);
    origin from = {.next = work.chunk_faces[begin / work.face_grain],
                   .operand = mf_scene_operand(&scene, (mf_face)begin)};
    for (mf_face face = (mf_face)begin; face < end; face++) {
        mf_verdict verdict = work.whole_verdicts[face];
        if (verdict == MF_DROP && arrangement.face_states[face] != MF_FACE_CUT)
            continue;
        while (face >= scene.face_starts[from.operand + 1])
            from.operand++;
        from.source_face = mf_scene_source_face(&scene, from.operand, face);
        from.mirrored = scene.operands[from.operand].mirrored;
        if (verdict == MF_DROP) {
            write_pieces(&work, &from, cut++);
            continue;
        }
        if (verdict == MF_KEEP && !from.mirrored && from.source_face != MF_NONE) {
            size_t last = scene.face_starts[from.operand] + scene.operands[from.operand].own_faces;
            face = copy_run(&work, &from, face, (mf_face)(last < end ? last : end)) - 1;
            continue;
        }
        mf_vertex corners[3];
        for (int k = 0; k < 3; k++)
            corners[k] = mf_arrangement_welded(&arrangement, mf_corners(&scene.soup, face)[k]);
        write_triangle(&work, &from, corners, verdict, false, true);
    }
    work.chunk_slivers[begin / work.face_grain] = from.slivers;
}

mf_draft mf_emit_draft(mf_task *task, mf_arena *arena, const mf_scene *scene,
                       const mf_arrangement *arrangement, const mf_selection *selection,
                       meshfix_precision precision) {
    mf_arena *scratch = mf_arena_open(task);
    size_t faces = scene->soup.face_count;
    size_t vertices = (size_t)scene->soup.vertex_count + arrangement->point_count;
    emitting work = {.scene = scene,
                     .arrangement = arrangement,
                     .selection = selection,
                     .to_float = precision == MESHFIX_PRECISION_FLOAT,
                     .trusts_margins = precision == MESHFIX_PRECISION_DOUBLE && scene->fragile,
                     .face_grain = GRAIN * faces / (faces + arrangement->piece_count + 1) + 1,
                     .whole_verdicts = MF_NEW(task, scratch, uint8_t, faces),
                     .vertex_verdicts = MF_NEW(task, scratch, uint8_t, scene->soup.vertex_count),
                     .used = MF_ZEROS(task, scratch, uint8_t, vertices),
                     .names = MF_NEW(task, scratch, mf_vertex, vertices),
                     .stores = mf_point_stores(task, scratch)};
    size_t face_chunks = mf_chunk_count(faces, work.face_grain);
    size_t vertex_chunks = mf_chunk_count(vertices, GRAIN);
    work.at_thin = work.trusts_margins ? MF_ZEROS(task, scratch, uint8_t, vertices) : NULL;
    work.chunk_faces = MF_NEW(task, scratch, uint32_t, face_chunks + 1);
    work.chunk_slivers = MF_NEW(task, scratch, uint32_t, face_chunks + 1);
    work.chunk_vertices = MF_NEW(task, scratch, uint32_t, vertex_chunks + 1);
    work.chunk_moves = MF_NEW(task, scratch, double, vertex_chunks);

    mf_parallel(task, scene->soup.vertex_count, (size_t)4 * GRAIN, judge_vertices, &work);
    mf_parallel(task, faces, work.face_grain, mark_faces, &work);
    mf_parallel(task, vertices, GRAIN, count_vertices, &work);
    work.draft =
        mf_draft_create(task, arena, mf_prefix_sum(task, work.chunk_vertices, vertex_chunks),
                        mf_prefix_sum(task, work.chunk_faces, face_chunks));
    mf_parallel(task, vertices, GRAIN, round_vertices, &work);
    mf_parallel(task, faces, work.face_grain, write_faces, &work);
    work.draft.crowded = mf_prefix_sum(task, work.chunk_slivers, face_chunks) >
                         work.draft.face_count / FACES_A_SLIVER;
    for (size_t i = 0; i < vertex_chunks; i++) /* 1.75 is safely above the root of 3 */
        work.draft.displacement = mf_max(work.draft.displacement, 1.75 * work.chunk_moves[i]);
    mf_arena_close(scratch);
    mf_report(task)->exact_vertices = work.draft.vertex_count;
    mf_report(task)->exact_triangles = work.draft.face_count;
    return work.draft;
}
