/* Labels are counted eight at a time, and then vertices and faces are each written in one pass. */
#include "raycast/assemble.h"

#include "base/parallel.h"

#include <string.h>

enum {
    GRAIN = 1 << 14
};

#define EACH_BYTE 0x0101010101010101U

/* The vertices or faces of one body, and where each chunk of them goes. */
typedef struct run {
    const uint8_t *labels;
    uint32_t *starts;
} run;

typedef struct assembly {
    const mf_body *body;
    uint32_t operand;
    const uint8_t *verdicts;
    run vertices, faces;
    mf_shards shards;
    mf_vertex *names;                /* for the vertices of both bodies */
    mf_vertex first_hit, hits_named; /* the first hit before and after naming */
    bool to_float;
    mf_draft draft;
} assembly;

/* A byte of 1 for each of eight labels that is kept. */
static uint64_t kept_among(const uint8_t *labels, const uint8_t *verdicts) {
    uint64_t eight;
    memcpy(&eight, labels, sizeof eight);
    uint64_t inside = eight & EACH_BYTE, outside = ~(eight | eight >> 1) & EACH_BYTE;
    return (verdicts[MF_INSIDE] ? inside : 0) | (verdicts[MF_OUTSIDE] ? outside : 0);
}

static uint32_t count_kept(const uint8_t *labels, size_t begin, size_t end,
                           const uint8_t *verdicts) {
    uint64_t count = 0;
    for (; begin + 8 <= end; begin += 8)
        count += kept_among(labels + begin, verdicts) * EACH_BYTE >> 56;
    for (; begin < end; begin++)
        count += verdicts[labels[begin] & MF_SIDE_BITS] != MF_DROP;
    return (uint32_t)count;
}

/* How many shards come before a face, which is counted through both bodies. */
static size_t shards_before(mf_shards shards, size_t face) {
    size_t low = 0, high = shards.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (shards.at[middle].face < face)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Adds what is kept to `total`. The starts do not count shards. */
static run plan_run(mf_task *task, mf_arena *arena, const uint8_t *labels, size_t count,
                    const uint8_t *verdicts, size_t *total) {
    run planned = {labels, MF_NEW(task, arena, uint32_t, mf_chunk_count(count, GRAIN))};
    for (size_t begin = 0; begin < count; begin += GRAIN) {
        planned.starts[begin / GRAIN] = (uint32_t)*total;
        *total +=
            count_kept(labels, begin, begin + GRAIN < count ? begin + GRAIN : count, verdicts);
    }
    return planned;
}

static void round_to_float(double *coordinates, size_t count) {
    for (size_t i = 0; i < count; i++)
        coordinates[i] = (float)coordinates[i];
}

static void write_vertices(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const assembly work = *(assembly *)data;
    const mf_body body = *work.body;
    mf_vertex *names = work.names + body.first_vertex;
    mf_vertex first = work.vertices.starts[begin / GRAIN], name = first;
    for (mf_vertex vertex = (mf_vertex)begin; vertex < end; vertex++) {
        if (work.verdicts[work.vertices.labels[vertex] & MF_SIDE_BITS] == MF_DROP)
            continue;
        double point[3];
        if (body.transform)
            mf_body_point(&body, vertex, point);
        memcpy(work.draft.positions + 3 * (size_t)name,
               body.transform ? point : mf_position(&body.soup, vertex), sizeof point);
        names[vertex] = name++;
    }
    if (work.to_float)
        round_to_float(work.draft.positions + 3 * (size_t)first, 3 * (size_t)(name - first));
}

MF_INLINE void write_corners(const mf_draft *draft, size_t at, const mf_vertex names[3],
                             bool reversed) {
    draft->corners[3 * at] = names[0];
    draft->corners[3 * at + 1] = reversed ? names[2] : names[1];
    draft->corners[3 * at + 2] = reversed ? names[1] : names[2];
}

/* The end of the stretch of faces that have the label of the first. */
static mf_face stretch_end(const uint8_t *labels, mf_face first, size_t end) {
    uint64_t same = labels[first] * EACH_BYTE;
    mf_face face = first;
    while (face + 8 <= end && !memcmp(labels + face, &same, sizeof same))
        face += 8;
    while (face < end && labels[face] == labels[first])
        face++;
    return face;
}

static bool is_reversed(const assembly *work, unsigned side) {
    return (work->verdicts[side] == MF_KEEP_REVERSED) != (work->body->sign < 0);
}

static size_t write_whole_faces(const assembly *work, size_t at, mf_face begin, mf_face end) {
    const mf_draft draft = work->draft;
    const mf_vertex *names = work->names + work->body->first_vertex;
    const mf_vertex *corners = mf_corners(&work->body->soup, begin);
    const bool reversed = is_reversed(work, work->faces.labels[begin]);
    const uint8_t marks = reversed != work->body->mirrored ? MF_FLIPPED : 0;
    for (mf_face face = begin; face < end; face++, corners += 3, at++) {
        write_corners(&draft, at,
                      (mf_vertex[]){names[corners[0]], names[corners[1]], names[corners[2]]},
                      reversed);
        draft.source_faces[at] = face;
        draft.marks[at] = marks;
    }
    return at;
}

static void write_shard(const assembly *work, size_t at, const mf_shard *shard) {
    mf_vertex names[3];
    for (int k = 0; k < 3; k++)
        names[k] = shard->corners[k] < work->first_hit
                       ? work->names[shard->corners[k]]
                       : shard->corners[k] - work->first_hit + work->hits_named;
    bool reversed = is_reversed(work, shard->side);
    write_corners(&work->draft, at, names, reversed);
    work->draft.source_faces[at] = shard->face - work->body->first_face;
    work->draft.marks[at] = reversed != work->body->mirrored ? MF_FLIPPED : 0;
}

static void write_faces(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const assembly work = *(assembly *)data;
    const uint8_t *labels = work.faces.labels;
    const mf_face offset = work.body->first_face;
    size_t shard = shards_before(work.shards, offset + begin);
    size_t first = work.faces.starts[begin / GRAIN] + shard, at = first;
    for (mf_face face = (mf_face)begin, next; face < end; face = next) {
        next = stretch_end(labels, face, end);
        if (work.verdicts[labels[face]] != MF_DROP)
            at = write_whole_faces(&work, at, face, next);
        else if (labels[face] == MF_NEITHER)
            while (shard < work.shards.count && work.shards.at[shard].face < offset + next)
                write_shard(&work, at++, &work.shards.at[shard++]);
    }
    for (size_t i = first; i < at; i++)
        work.draft.operands[i] = work.operand;
}

mf_draft mf_assemble(mf_task *task, mf_arena *arena, const mf_couple *couple, const mf_cut *cut,
                     const mf_sides *sides, const mf_choice *choice, mf_shards shards,
                     meshfix_precision precision) {
    assembly parts[2];
    size_t vertices = 0, faces = 0;
    mf_vertex *names = MF_NEW(task, couple->arena, mf_vertex, couple->vertex_count);
    for (uint32_t k = 0; k < 2; k++) {
        const mf_body *body = &couple->bodies[k];
        assembly *part = &parts[k];
        *part = (assembly){.body = body,
                           .operand = k,
                           .verdicts = choice->verdicts[k],
                           .shards = shards,
                           .names = names,
                           .first_hit = couple->vertex_count,
                           .to_float = precision == MESHFIX_PRECISION_FLOAT};
        part->vertices = plan_run(task, couple->arena, sides->vertices[k], body->soup.vertex_count,
                                  part->verdicts, &vertices);
        part->faces = plan_run(task, couple->arena, sides->faces[k], body->soup.face_count,
                               part->verdicts, &faces);
    }
    mf_draft draft = mf_draft_create(task, arena, vertices + cut->hit_count, faces + shards.count);
    draft.reach = couple->reach;
    for (assembly *part = parts; part < parts + 2; part++) {
        part->draft = draft;
        part->hits_named = (mf_vertex)vertices;
        mf_parallel(task, part->body->soup.vertex_count, GRAIN, write_vertices, part);
        mf_parallel(task, part->body->soup.face_count, GRAIN, write_faces, part);
    }
    double *points = draft.positions + 3 * vertices;
    for (size_t i = 0; i < cut->hit_count; mf_poll_every(task, i++))
        memcpy(points + 3 * i, cut->hits[i].point, sizeof cut->hits->point);
    if (parts->to_float)
        round_to_float(points, 3 * (size_t)cut->hit_count);
    return draft;
}
