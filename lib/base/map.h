/* Hashing, and a hash map from 64-bit keys to 32-bit values for one thread. */
#ifndef MF_BASE_MAP_H
#define MF_BASE_MAP_H

#include "base/arena.h"

#include <string.h>

static inline uint64_t mf_hash(uint64_t key) {
    key = (key ^ key >> 32) * 0x9e3779b97f4a7c15U;
    key = (key ^ key >> 29) * 0xd6e8feb86659fd93U;
    return key ^ key >> 32;
}

/* Equal for equal positions; minus zero counts as zero. */
static inline uint64_t mf_hash_position(const double position[3]) {
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++) {
        uint64_t bits;
        double value = position[axis] + 0.0;
        memcpy(&bits, &value, sizeof bits);
        hash = (hash ^ bits ^ bits >> 31) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 29;
    }
    return mf_hash(hash);
}

static inline uint64_t mf_pack(uint32_t high, uint32_t low) {
    return (uint64_t)high << 32 | low;
}

/* The same for both directions of an edge. */
static inline uint64_t mf_edge_key(uint32_t a, uint32_t b) {
    return a < b ? mf_pack(a, b) : mf_pack(b, a);
}

typedef struct mf_map_entry {
    uint64_t key; /* UINT64_MAX if the entry is free; that key cannot be stored */
    uint32_t value;
} mf_map_entry;

typedef struct mf_map {
    mf_map_entry *entries;
    size_t count, capacity;
    mf_arena *arena;
} mf_map;

mf_map mf_map_create(mf_task *task, mf_arena *arena, size_t expected);

/* The value's place, holding MF_NONE if the key is new. Valid until the next insertion. */
uint32_t *mf_map_slot(mf_task *task, mf_map *map, uint64_t key);

/* MF_NONE if the key is absent. */
uint32_t mf_map_get(const mf_map *map, uint64_t key);

#endif
