/* Packing GLB and zip containers by hand, with none of the library's code. For tests and for fuzz
 * targets, which would otherwise seldom get past lengths and checksums. */
#ifndef TESTS_SUPPORT_ASSETS_CONTAINERS_H
#define TESTS_SUPPORT_ASSETS_CONTAINERS_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* {0} is empty. A zero follows the bytes. The caller frees `at`. */
typedef struct packed_bytes {
    char *at;
    size_t count;
} packed_bytes;

static inline void pack_bytes(packed_bytes *packed, const void *bytes, size_t count) {
    char *grown = realloc(packed->at, packed->count + count + 1);
    if (!grown)
        abort();
    if (count)
        memcpy(grown + packed->count, bytes, count);
    *packed = (packed_bytes){grown, packed->count + count};
    grown[packed->count] = '\0';
}

static inline void pack_number(packed_bytes *packed, uint64_t number, size_t size) {
    for (size_t i = 0; i < size; i++)
        pack_bytes(packed, &(uint8_t){(uint8_t)(number >> 8 * i)}, 1);
}

/* A file in a container. In a zip archive it is stored, and `extra` is added to its stated size. */
typedef struct packed_file {
    const char *name;
    const void *bytes;
    size_t count;
    int64_t extra;
} packed_file;

static inline packed_bytes pack_glb(packed_file json, packed_file binary) {
    size_t json_padding = -json.count % 4, binary_padding = -binary.count % 4;
    packed_bytes glb = {0};
    pack_bytes(&glb, "glTF\2\0\0\0", 8);
    pack_number(&glb, 28 + json.count + json_padding + binary.count + binary_padding, 4);
    pack_number(&glb, json.count + json_padding, 4);
    pack_bytes(&glb, "JSON", 4);
    pack_bytes(&glb, json.bytes, json.count);
    pack_bytes(&glb, "   ", json_padding);
    pack_number(&glb, binary.count + binary_padding, 4);
    pack_bytes(&glb, "BIN", 4);
    pack_bytes(&glb, binary.bytes, binary.count);
    pack_number(&glb, 0, binary_padding);
    return glb;
}

static inline uint32_t zip_checksum(const uint8_t *bytes, size_t count) {
    uint32_t sum = UINT32_MAX;
    for (size_t i = 0; i < count; i++) {
        sum ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            sum = sum >> 1 ^ (sum & 1) * 0xedb88320U;
    }
    return ~sum;
}

static inline packed_bytes pack_zip(const packed_file *files, size_t count) {
    packed_bytes zip = {0}, directory = {0};
    for (const packed_file *file = files; file < files + count; file++) {
        size_t offset = zip.count, name_size = strlen(file->name);
        pack_bytes(&zip, "PK\3\4\24\0\0\0\0\0\0\0\41\0", 14);
        pack_number(&zip, zip_checksum(file->bytes, file->count), 4);
        pack_number(&zip, file->count, 4);
        pack_number(&zip, file->count + (uint64_t)file->extra, 4);
        pack_number(&zip, name_size, 4);
        pack_bytes(&directory, "PK\1\2\24\0", 6);
        pack_bytes(&directory, zip.at + offset + 4, 26);
        pack_bytes(&directory, (char[10]){0}, 10);
        pack_number(&directory, offset, 4);
        pack_bytes(&directory, file->name, name_size);
        pack_bytes(&zip, file->name, name_size);
        pack_bytes(&zip, file->bytes, file->count);
    }
    size_t start = zip.count;
    pack_bytes(&zip, directory.at, directory.count);
    pack_bytes(&zip, "PK\5\6\0\0\0\0", 8);
    pack_number(&zip, count << 16 | count, 4);
    pack_number(&zip, directory.count, 4);
    pack_number(&zip, start, 6);
    free(directory.at);
    return zip;
}

/* A 3MF package from its files with a form feed between each two: the root model, then perhaps a
 * second model, an image and the relationships. */
static inline packed_bytes pack_3mf(const char *text, size_t size) {
    packed_file files[] = {{.name = "3D/3dmodel.model"},
                           {.name = "3D/other.model"},
                           {.name = "3D/image.png"},
                           {.name = "_rels/.rels"}};
    size_t count = 0;
    for (const char *stop = text; stop && count < 4; count++) {
        stop = memchr(text, '\f', size);
        files[count].bytes = text;
        files[count].count = stop ? (size_t)(stop - text) : size;
        text += files[count].count + (stop != NULL);
        size -= files[count].count + (stop != NULL);
    }
    return pack_zip(files, count);
}

#endif
