/* Groups of faces, their vertices, and the parts that can stand alone. */
#include "assets/groups.h"

#include "base/equal.h"
#include "base/map.h"
#include "base/sets.h"
#include "base/sort.h"
#include "mesh/edges.h"

#include <stdio.h>

typedef struct group_work {
    mf_group_keys keys;
    uint32_t *face_groups;
} group_work;

/* Dropped faces sort last: no material is below -1. */
static const uint64_t dropped_key = UINT64_MAX;

static uint64_t group_key(const mf_group_keys *keys, mf_face face) {
    const mf_vertex *ring = mf_corners(keys->soup, face);
    if (keys->drop_collapsed && (ring[0] == ring[1] || ring[1] == ring[2] || ring[2] == ring[0]))
        return dropped_key;
    int32_t material = keys->materials && keys->materials[face] >= 0 ? keys->materials[face] : -1;
    return mf_pack(keys->parts ? (uint32_t)keys->parts[face] : MF_NONE, (uint32_t)material + 1);
}

static void sort_faces(mf_task *task, mf_arena *arena, group_work *work, mf_grouping *result) {
    uint32_t count = work->keys.soup->face_count;
    uint64_t *keys = MF_NEW(task, arena, uint64_t, count);
    result->faces = MF_NEW(task, arena, mf_face, count);
    bool ascending = true;
    for (mf_face face = 0; face < count; face++) {
        mf_poll_every(task, face);
        keys[face] = group_key(&work->keys, face);
        result->faces[face] = face;
        ascending = ascending && (!face || keys[face - 1] <= keys[face]);
    }
    if (!ascending)
        mf_sort_keys(task, keys, result->faces, count, 0, 64);
    for (uint32_t i = 0; i < count; i++) {
        mf_poll_every(task, i);
        if (!i || keys[i] != keys[i - 1])
            MF_PUSH(task, arena, result->groups,
                    (mf_group){.part = (int32_t)(keys[i] >> 32),
                               .material = (int32_t)((uint32_t)keys[i] - 1),
                               .first_face = i});
        result->groups.at[result->groups.count - 1].face_count++;
        result->dropped_faces += keys[i] == dropped_key;
        work->face_groups[result->faces[i]] = (uint32_t)result->groups.count - 1;
    }
    mf_free(keys);
}

static uint64_t vertex_key(const group_work *work, size_t corner) {
    return mf_pack(work->face_groups[corner / 3], work->keys.soup->corners[corner]);
}

static uint32_t value_bits(const mf_channel *channel, size_t corner, size_t component) {
    float value = mf_finite_float(channel->reals[corner * channel->components + component]) + 0.0F;
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static void hash_corners(void *data, size_t begin, size_t end, uint64_t *hashes) {
    const group_work *work = data;
    for (size_t corner = begin; corner < end; corner++) {
        uint64_t hash = mf_hash(vertex_key(work, corner));
        for (size_t i = 0; i < work->keys.channel_count; i++) {
            const mf_channel *channel = work->keys.channels[i];
            for (size_t k = 0; channel->domain == MESHFIX_PER_CORNER && k < channel->components;
                 k++)
                hash = mf_hash(hash ^ value_bits(channel, corner, k));
        }
        hashes[corner - begin] = hash;
    }
}

static bool corners_equal(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    const group_work *work = data;
    for (size_t i = 0; i < work->keys.channel_count; i++) {
        const mf_channel *channel = work->keys.channels[i];
        for (size_t k = 0; channel->domain == MESHFIX_PER_CORNER && k < channel->components; k++)
            if (value_bits(channel, a, k) != value_bits(channel, b, k))
                return false;
    }
    return vertex_key(work, a) == vertex_key(work, b);
}

static void number_vertices(mf_task *task, mf_arena *arena, group_work *work, mf_grouping *result) {
    uint32_t corners = 3 * work->keys.soup->face_count, count = 0;
    uint32_t *first =
        mf_first_equal(task, arena, corners, (mf_equality){hash_corners, corners_equal, work});
    for (mf_corner corner = 0; corner < corners; corner++)
        result->vertex_count += !first || first[corner] == corner;
    uint64_t *keys = MF_NEW(task, arena, uint64_t, result->vertex_count);
    result->vertices = MF_NEW(task, arena, mf_corner, result->vertex_count);
    for (mf_corner corner = 0; corner < corners; corner++) {
        mf_poll_every(task, corner);
        if (!first || first[corner] == corner) {
            keys[count] = vertex_key(work, corner);
            result->vertices[count++] = corner;
        }
    }
    mf_sort_keys(task, keys, result->vertices, count, 0, 32 + mf_bit_width(result->groups.count));
    result->indices = MF_NEW(task, arena, uint32_t, corners);
    for (uint32_t i = 0; i < count; i++) {
        mf_poll_every(task, i);
        mf_group *group = &result->groups.at[keys[i] >> 32];
        if (!group->vertex_count++)
            group->first_vertex = i;
        result->indices[result->vertices[i]] = i;
    }
    for (mf_corner corner = 0; first && corner < corners; corner++) {
        mf_poll_every(task, corner);
        result->indices[corner] = result->indices[first[corner]];
    }
    mf_free(first);
    mf_free(keys);
}

mf_grouping mf_group_faces(mf_task *task, mf_arena *arena, mf_group_keys keys) {
    group_work work = {keys, MF_NEW(task, arena, uint32_t, keys.soup->face_count)};
    mf_grouping result = {0};
    MF_RESERVE(task, arena, result.groups, 1);
    sort_faces(task, arena, &work, &result);
    number_vertices(task, arena, &work, &result);
    result.groups.count -= result.dropped_faces > 0;
    mf_free(work.face_groups);
    return result;
}

typedef struct part_work {
    const mf_soup *soup;
    mf_edges edges;
    uint32_t *face_parts; /* numbered from 0 as they appear */
    mf_indices labels;    /* of each such number */
    uint32_t *sets;
    int32_t *balances; /* of each part along one edge; all 0 between edges */
} part_work;

static void number_parts(mf_task *task, mf_arena *arena, const int32_t *labels, part_work *work) {
    mf_map numbers = mf_map_create(task, arena, 0);
    work->face_parts = MF_NEW(task, arena, uint32_t, work->soup->face_count);
    for (mf_face face = 0; face < work->soup->face_count; face++) {
        mf_poll_every(task, face);
        uint32_t *number = mf_map_slot(task, &numbers, (uint32_t)labels[face]);
        if (*number == MF_NONE) {
            *number = (uint32_t)work->labels.count;
            MF_PUSH(task, arena, work->labels, (uint32_t)labels[face]);
        }
        work->face_parts[face] = *number;
    }
}

/* Joins the parts that are open along the edge. Returns whether there were any. */
static bool join_along(part_work *work, mf_edge edge) {
    const mf_corner *begin = work->edges.corners + work->edges.start[edge];
    const mf_corner *end = begin + mf_edge_degree(&work->edges, edge);
    for (const mf_corner *at = begin; at < end; at++)
        work->balances[work->face_parts[*at / 3]] += mf_corner_ascends(work->soup, *at) ? 1 : -1;
    uint32_t open = MF_NONE;
    for (const mf_corner *at = begin; at < end; at++) {
        uint32_t part = work->face_parts[*at / 3];
        if (work->balances[part])
            open = open == MF_NONE ? part : mf_sets_join(work->sets, open, part);
        work->balances[part] = 0;
    }
    return open != MF_NONE;
}

static bool join_parts(mf_task *task, mf_arena *arena, part_work *work) {
    work->edges = mf_soup_edges(task, arena, work->soup, NULL);
    work->sets = mf_sets_create(task, arena, (uint32_t)work->labels.count);
    work->balances = MF_ZEROS(task, arena, int32_t, work->labels.count);
    bool joined = false;
    for (mf_edge edge = 0; edge < work->edges.count; edge++) {
        mf_poll_every(task, edge);
        if (mf_edge_balance(work->soup, &work->edges, edge))
            return false;
        joined |= join_along(work, edge);
    }
    return joined;
}

const int32_t *mf_whole_parts(mf_task *task, mf_arena *arena, const meshfix_mesh *mesh,
                              const mf_soup *soup, bool *joined) {
    const mf_channel *channel = mf_mesh_channel_of(mesh, MESHFIX_PART);
    *joined = false;
    if (!channel)
        return NULL;
    mf_arena *scratch = mf_arena_open(task);
    part_work work = {.soup = soup};
    number_parts(task, scratch, channel->integers, &work);
    *joined = work.labels.count > 1 && join_parts(task, scratch, &work);
    int32_t *labels = *joined ? MF_NEW(task, arena, int32_t, soup->face_count) : channel->integers;
    for (mf_face face = 0; *joined && face < soup->face_count; face++) {
        mf_poll_every(task, face);
        labels[face] = (int32_t)work.labels.at[mf_sets_find(work.sets, work.face_parts[face])];
    }
    mf_arena_close(scratch);
    return labels;
}

void mf_warn_joined_parts(mf_task *task) {
    mf_warn(task, "parts that are closed only together were written as one object");
}

const mf_channel *mf_material_channel(const meshfix_mesh *mesh) {
    const mf_channel *channel = mf_mesh_channel_of(mesh, MESHFIX_MATERIAL);
    for (mf_face face = 0; channel && face < mesh->soup.face_count; face++)
        if (channel->integers[face] >= (int64_t)mesh->materials.count)
            return NULL;
    return channel;
}

const mf_channel *mf_color_channel(const meshfix_mesh *mesh) {
    const mf_channel *named = mf_mesh_channel_named(mesh, "color");
    return named && named->semantic == MESHFIX_COLOR ? named
                                                     : mf_mesh_channel_of(mesh, MESHFIX_COLOR);
}

const mf_channel *mf_uv_channel(const meshfix_mesh *mesh, uint32_t set) {
    char name[16] = "uv";
    if (set)
        (void)snprintf(name, sizeof name, "uv%u", set);
    const mf_channel *named = mf_mesh_channel_named(mesh, name);
    if (named && named->semantic == MESHFIX_UV)
        return named;
    for (size_t i = 0; !set && i < mesh->channels.count; i++) {
        const char *other = mesh->channels.at[i].name;
        bool numbered = strncmp(other, "uv", 2) == 0 && other[2] >= '1' && other[2] <= '9';
        if (mesh->channels.at[i].semantic == MESHFIX_UV && !numbered)
            return &mesh->channels.at[i];
    }
    return NULL;
}
