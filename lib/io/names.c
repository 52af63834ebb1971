/* A set of names on the map of 64-bit keys. */
#include "io/names.h"

mf_names mf_names_create(mf_task *task, mf_arena *arena) {
    return (mf_names){.numbers = mf_map_create(task, arena, 8)};
}

static uint64_t hash_of(mf_span name) {
    uint64_t hash = name.count;
    for (size_t done = 0; done < name.count; done += sizeof hash) {
        uint64_t word = 0;
        size_t left = name.count - done;
        memcpy(&word, name.at + done, left < sizeof word ? left : sizeof word);
        hash = mf_hash(hash ^ word);
    }
    return hash;
}

/* The key that holds the name, or else the one that is free for it. */
static uint64_t key_of(const mf_names *names, mf_span name) {
    for (uint64_t key = hash_of(name) >> 1;; key++) {
        uint32_t number = mf_map_get(&names->numbers, key);
        if (number == MF_NONE)
            return key;
        mf_span held = names->list.at[number];
        if (held.count == name.count && memcmp(held.at, name.at, name.count) == 0)
            return key;
    }
}

uint32_t mf_names_add(mf_task *task, mf_names *names, mf_span name) {
    uint32_t *number = mf_map_slot(task, &names->numbers, key_of(names, name));
    if (*number == MF_NONE) {
        *number = mf_count(task, names->list.count, "names");
        MF_PUSH(task, names->numbers.arena, names->list, name);
    }
    return *number;
}

uint32_t mf_names_find(const mf_names *names, mf_span name) {
    return mf_map_get(&names->numbers, key_of(names, name));
}
