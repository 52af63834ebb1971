/* Open addressing with linear probing, at most half full. */
#include "base/map.h"

#include "base/sort.h"

mf_map mf_map_create(mf_task *task, mf_arena *arena, size_t expected) {
    size_t capacity = (size_t)1 << mf_bit_width(2 * expected + 16);
    return (mf_map){.entries =
                        mf_allocate_filled(task, arena, capacity, sizeof(mf_map_entry), 0xff),
                    .capacity = capacity,
                    .arena = arena};
}

static mf_map_entry *probe(const mf_map *map, uint64_t key) {
    size_t mask = map->capacity - 1, at = (size_t)mf_hash(key) & mask;
    while (map->entries[at].key != key && map->entries[at].key != UINT64_MAX)
        at = (at + 1) & mask;
    return &map->entries[at];
}

static void grow(mf_task *task, mf_map *map) {
    mf_map larger = mf_map_create(task, map->arena, map->capacity - 8);
    for (size_t i = 0; i < map->capacity; i++) {
        if (map->entries[i].key != UINT64_MAX)
            *probe(&larger, map->entries[i].key) = map->entries[i];
        mf_poll_every(task, i);
    }
    larger.count = map->count;
    mf_free(map->entries);
    *map = larger;
}

uint32_t *mf_map_slot(mf_task *task, mf_map *map, uint64_t key) {
    if (2 * map->count >= map->capacity)
        grow(task, map);
    mf_map_entry *entry = probe(map, key);
    map->count += entry->key != key;
    entry->key = key;
    return &entry->value;
}

uint32_t mf_map_get(const mf_map *map, uint64_t key) {
    return probe(map, key)->value;
}
