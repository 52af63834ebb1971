/* Parts from named runs of faces, and back. */
#include "io/parts.h"

#include "base/sort.h"
#include "io/names.h"

static const char prefix[] = "part_";

void mf_tidy_runs(const mf_builder *builder, mf_runs *runs) {
    size_t faces = mf_builder_face_count(builder), kept = 0;
    for (size_t i = 0; i < runs->count; i++)
        if (runs->at[i].first_face < (i + 1 < runs->count ? runs->at[i + 1].first_face : faces))
            runs->at[kept++] = runs->at[i];
    runs->count = kept;
    if (kept && runs->at[0].first_face > 0) {
        MF_RESERVE(builder->task, builder->source->arena, *runs, kept + 1);
        memmove(runs->at + 1, runs->at, runs->count++ * sizeof *runs->at);
        runs->at[0] = (mf_run){.name = mf_span_of("")};
    }
}

void mf_add_run_channel(mf_builder *builder, const mf_runs *runs, const char *name,
                        meshfix_semantic semantic) {
    size_t faces = mf_builder_face_count(builder);
    int32_t *numbers = MF_NEW(builder->task, builder->source->arena, int32_t, faces);
    for (size_t face = 0, run = 0; face < faces; face++) {
        run += run + 1 < runs->count && runs->at[run + 1].first_face == face;
        numbers[face] = runs->at[run].number;
    }
    mf_builder_channel(builder, (mf_channel){name, MESHFIX_PER_FACE, semantic, 1, NULL, numbers});
}

static bool number_from_name(mf_run *run) {
    const char *end = run->name.at + run->name.count;
    int64_t number;
    if (!mf_span_starts(run->name, prefix) ||
        mf_parse_integer(run->name.at + strlen(prefix), end, &number) != end ||
        number < INT32_MIN || number > INT32_MAX)
        return false;
    run->number = (int32_t)number;
    return true;
}

/* Returns how many parts there are. */
static size_t number_in_order(const mf_builder *builder, mf_runs *runs, bool by_name) {
    mf_task *task = builder->task;
    mf_names names = mf_names_create(task, builder->source->arena);
    for (size_t i = 0; i < runs->count; i++) {
        mf_poll_every(task, i);
        runs->at[i].number = (int32_t)(by_name ? mf_names_add(task, &names, runs->at[i].name) : i);
    }
    return by_name ? names.list.count : runs->count;
}

bool mf_add_parts(mf_builder *builder, mf_runs *runs, bool by_name) {
    mf_tidy_runs(builder, runs);
    size_t named = 0;
    while (named < runs->count && number_from_name(&runs->at[named]))
        named++;
    if (!runs->count || (named < runs->count && number_in_order(builder, runs, by_name) < 2))
        return false;
    if (named < runs->count)
        mf_warn(builder->task, "%s: objects are kept as numbered parts, without their names",
                builder->source->name);
    mf_add_run_channel(builder, runs, "part", MESHFIX_PART);
    return true;
}

mf_part_order mf_order_by_part(mf_task *task, mf_arena *arena, const meshfix_mesh *mesh) {
    const mf_channel *channel = mf_mesh_channel_of(mesh, MESHFIX_PART);
    size_t count = mesh->soup.face_count, sorted = 1;
    while (channel && sorted < count && channel->integers[sorted - 1] <= channel->integers[sorted])
        sorted++;
    if (!channel || sorted >= count)
        return (mf_part_order){channel, NULL};
    uint64_t *keys = MF_NEW(task, arena, uint64_t, count);
    mf_face *faces = MF_NEW(task, arena, mf_face, count);
    for (mf_face face = 0; face < count; face++) {
        keys[face] = (uint64_t)((int64_t)channel->integers[face] - INT32_MIN);
        faces[face] = face;
    }
    mf_sort_keys(task, keys, faces, count, 0, 32);
    mf_free(keys);
    return (mf_part_order){channel, faces};
}

static int32_t part_at(const mf_part_order *order, size_t place) {
    return order->channel->integers[mf_ordered_face(order, place)];
}

bool mf_starts_part(const mf_part_order *order, size_t place) {
    return order->channel && (place == 0 || part_at(order, place) != part_at(order, place - 1));
}

void mf_put_part_line(mf_sink *sink, const char *keyword, const mf_part_order *order,
                      size_t place) {
    mf_put_format(sink, "%s %s%d\n", keyword, prefix, part_at(order, place));
}
