/* Buffers, their views and the typed elements in them. Every range is checked when it is loaded, so
 * reading an element needs no check. */
#include "assets/gltf.h"

#include "io/cursor.h"

enum {
    MAX_STRIDE = 1 << 10,
    MAX_UNSTORED = 1 << 20 /* elements of an accessor that are zero for want of data */
};

static mf_span load_buffer(mf_gltf *file, uint32_t index) {
    mf_json buffer = file->buffers.at[index], uri = mf_json_get(buffer, "uri");
    mf_span content = index == 0 ? file->binary : (mf_span){0};
    if (mf_json_exists(uri)) {
        const char *name, *refusal = mf_gltf_load(file, uri, &content, &name);
        if (refusal)
            mf_json_fail(uri, MESHFIX_IO_ERROR, "names \"%s\", which %s",
                         mf_span_excerpt(mf_span_of(name)).text, refusal);
    } else if (!content.at) {
        mf_json_fail(buffer, MESHFIX_MALFORMED_FILE, "has neither a URI nor a binary chunk");
    }
    uint64_t length = mf_json_natural(mf_json_get(buffer, "byteLength"), 0);
    if (length > content.count)
        mf_json_fail(buffer, MESHFIX_MALFORMED_FILE, "should have %llu bytes, but has %zu",
                     (unsigned long long)length, content.count);
    return content;
}

/* The `length` bytes at the owner's offset. */
static mf_span range_of(mf_json owner, mf_span whole, uint64_t length) {
    uint64_t offset = mf_json_natural(mf_json_get(owner, "byteOffset"), 0);
    if (offset > whole.count || length > whole.count - offset)
        mf_json_fail(owner, MESHFIX_MALFORMED_FILE,
                     "needs %llu bytes from offset %llu, but there are %zu in all",
                     (unsigned long long)length, (unsigned long long)offset, whole.count);
    return (mf_span){whole.at + offset, (size_t)length};
}

mf_span mf_gltf_view(mf_gltf *file, mf_json reference, size_t *stride) {
    mf_json view = file->views.at[mf_json_index(reference, &file->views)];
    uint32_t buffer = mf_json_index(mf_json_need(view, "buffer"), &file->buffers);
    if (!file->loaded_buffers[buffer].at)
        file->loaded_buffers[buffer] = load_buffer(file, buffer);
    uint64_t step = mf_json_natural(mf_json_get(view, "byteStride"), 0);
    if (step > MAX_STRIDE)
        mf_json_fail(view, MESHFIX_MALFORMED_FILE, "has a stride above %d", MAX_STRIDE);
    if (stride && step)
        *stride = (size_t)step;
    return range_of(view, file->loaded_buffers[buffer],
                    mf_json_natural(mf_json_need(view, "byteLength"), 0));
}

static mf_gltf_type type_of(mf_json owner) {
    mf_json type = mf_json_need(owner, "componentType");
    uint64_t code = mf_json_natural(type, 0);
    if (code < MF_GLTF_BYTE || code > MF_GLTF_FLOAT)
        mf_json_fail(type, MESHFIX_MALFORMED_FILE, "is %llu, which is no type of glTF",
                     (unsigned long long)code);
    return (mf_gltf_type)code;
}

static uint32_t size_of(mf_gltf_type type) {
    return type < MF_GLTF_SHORT ? 1 : type < MF_GLTF_INT ? 2 : 4;
}

static uint32_t components_of(mf_json accessor) {
    static const char *const shapes[] = {"SCALAR", "VEC2", "VEC3", "VEC4"};
    mf_json type = mf_json_need(accessor, "type");
    mf_span shape = mf_span_of(mf_json_text(type, ""));
    uint32_t index = 0;
    while (index < 4 && !mf_span_is(shape, shapes[index]))
        index++;
    if (index == 4)
        mf_json_fail(type, MESHFIX_MALFORMED_FILE, "must be a scalar or a vector, not \"%s\"",
                     mf_span_excerpt(shape).text);
    mf_free(shape.at);
    return index + 1;
}

static uint64_t sparse_index(const mf_accessor *accessor, size_t place) {
    size_t size = accessor->sparse_index_size;
    return mf_load(accessor->sparse_indices + place * size, size, false);
}

static const char *packed_range(mf_gltf *file, mf_json owner, uint64_t length) {
    return range_of(owner, mf_gltf_view(file, mf_json_need(owner, "bufferView"), NULL), length).at;
}

static void load_sparse(mf_gltf *file, mf_accessor *accessor, mf_json sparse, uint64_t elements) {
    uint64_t count = mf_json_natural(mf_json_need(sparse, "count"), 0);
    mf_json indices = mf_json_need(sparse, "indices");
    accessor->sparse_index_size = size_of(type_of(indices));
    accessor->sparse_indices = packed_range(file, indices, count * accessor->sparse_index_size);
    accessor->sparse_elements = packed_range(file, mf_json_need(sparse, "values"),
                                             count * accessor->components * accessor->size);
    accessor->sparse_count = (size_t)count;
    for (size_t i = 0; i < count; i++) {
        mf_poll_every(file->task, i);
        uint64_t index = sparse_index(accessor, i);
        if (index >= elements || (i && index <= sparse_index(accessor, i - 1)))
            mf_json_fail(indices, MESHFIX_MALFORMED_FILE,
                         "must ascend and stay below %llu, but number %zu is %llu",
                         (unsigned long long)elements, i, (unsigned long long)index);
    }
}

static mf_accessor load_accessor(mf_gltf *file, mf_json json) {
    mf_accessor accessor = {.json = json,
                            .components = components_of(json),
                            .type = type_of(json),
                            .normalized = mf_json_is_true(mf_json_get(json, "normalized"))};
    accessor.size = size_of(accessor.type);
    size_t element_size = accessor.stride = (size_t)accessor.components * accessor.size;
    uint64_t count = mf_json_natural(mf_json_need(json, "count"), 0);
    mf_json view = mf_json_get(json, "bufferView"), sparse = mf_json_get(json, "sparse");
    if (mf_json_exists(sparse))
        load_sparse(file, &accessor, sparse, count);
    if (mf_json_exists(view)) {
        mf_span bytes = mf_gltf_view(file, view, &accessor.stride);
        if (accessor.stride < element_size)
            mf_json_fail(json, MESHFIX_MALFORMED_FILE, "has elements longer than their stride");
        accessor.elements =
            range_of(json, bytes, count ? (count - 1) * accessor.stride + element_size : 0).at;
    } else if (count - accessor.sparse_count > MAX_UNSTORED) {
        mf_json_fail(json, MESHFIX_LIMIT_EXCEEDED, "has more than %d elements without data",
                     MAX_UNSTORED);
    }
    accessor.count = (size_t)count;
    return accessor;
}

const mf_accessor *mf_gltf_accessor(mf_gltf *file, mf_json reference) {
    uint32_t index = mf_json_index(reference, &file->accessors);
    if (!file->loaded_accessors[index].components)
        file->loaded_accessors[index] = load_accessor(file, file->accessors.at[index]);
    return &file->loaded_accessors[index];
}

bool mf_gltf_holds_matrices(const mf_gltf *file, mf_json reference) {
    mf_json accessor = file->accessors.at[mf_json_index(reference, &file->accessors)];
    const char *shape = mf_json_text(mf_json_need(accessor, "type"), "");
    bool matrices = mf_span_starts(mf_span_of(shape), "MAT");
    mf_free(shape);
    return matrices;
}

static const char *element_at(const mf_accessor *accessor, size_t index) {
    size_t low = 0, high = accessor->sparse_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        uint64_t replaced = sparse_index(accessor, middle);
        if (replaced == index)
            return accessor->sparse_elements + middle * accessor->components * accessor->size;
        if (replaced < index)
            low = middle + 1;
        else
            high = middle;
    }
    return accessor->elements ? accessor->elements + index * accessor->stride : NULL;
}

static double component_at(const mf_accessor *accessor, const char *at) {
    double value, largest;
    switch (accessor->type) {
    case MF_GLTF_FLOAT:
        return mf_load_real(at, 4, false);
    case MF_GLTF_UNSIGNED_INT:
        value = (double)mf_load(at, 4, false), largest = UINT32_MAX;
        break;
    case MF_GLTF_UNSIGNED_SHORT:
        value = (double)mf_load(at, 2, false), largest = UINT16_MAX;
        break;
    case MF_GLTF_UNSIGNED_BYTE:
        value = (uint8_t)*at, largest = UINT8_MAX;
        break;
    default:
        value = (double)mf_load_signed(at, accessor->size, false);
        largest = (1U << (8 * accessor->size - 1)) - 1;
    }
    return accessor->normalized ? mf_max(value / largest, -1) : value;
}

void mf_accessor_read(const mf_accessor *accessor, size_t index, double *values) {
    const char *element = element_at(accessor, index);
    for (size_t i = 0; i < accessor->components; i++)
        values[i] = element ? component_at(accessor, element + i * accessor->size) : 0;
}
