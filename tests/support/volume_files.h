/* One small model in every volume format and encoding: two tetrahedra of opposite orientations on
 * a common face, of volumes 1/6 and 1/3 and materials 7 and 9, and a triangle that marks a face. */
#ifndef TESTS_SUPPORT_VOLUME_FILES_H
#define TESTS_SUPPORT_VOLUME_FILES_H

#include <meshfix/io.h>

#include <stdbool.h>

typedef struct volume_file {
    meshfix_format format;
    bool binary, big_endian;
    size_t count;
    char bytes[2048];
} volume_file;

enum {
    VOLUME_FILE_COUNT = 21
};

volume_file make_volume_file(size_t index);

#endif
