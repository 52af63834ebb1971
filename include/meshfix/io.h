/* Reading and writing files. */
#ifndef MESHFIX_IO_H
#define MESHFIX_IO_H

#include <meshfix/curves.h>
#include <meshfix/regions.h>

MESHFIX_BEGIN

typedef enum meshfix_format {
    MESHFIX_FORMAT_AUTO = 0, /* by the path's extension, else by the content */
    MESHFIX_FORMAT_STL = 1,
    MESHFIX_FORMAT_OBJ = 2,
    MESHFIX_FORMAT_OFF = 3,
    MESHFIX_FORMAT_PLY = 4,
    MESHFIX_FORMAT_GMSH = 5,
    MESHFIX_FORMAT_MEDIT = 6,
    MESHFIX_FORMAT_TETGEN = 7,
    MESHFIX_FORMAT_VTK = 8,
    MESHFIX_FORMAT_GLTF = 9, /* this and the next two need libmeshfix-assets */
    MESHFIX_FORMAT_GLB = 10,
    MESHFIX_FORMAT_3MF = 11
} meshfix_format;

typedef enum meshfix_encoding {
    MESHFIX_ENCODING_DEFAULT = 0, /* binary where the format has it */
    MESHFIX_ENCODING_TEXT = 1,
    MESHFIX_ENCODING_LITTLE_ENDIAN = 2,
    MESHFIX_ENCODING_BIG_ENDIAN = 3
} meshfix_encoding;

typedef struct meshfix_file_options {
    size_t size;
    meshfix_format format;
    meshfix_encoding encoding;   /* for writing */
    meshfix_region_rule regions; /* for reading volume meshes */
    int32_t geometry_only;       /* leave out channels and materials */
} meshfix_file_options;

/* Bytes written to memory. */
typedef struct meshfix_bytes meshfix_bytes;

/* Pass the size of the struct. */
MESHFIX_API void meshfix_file_options_init(meshfix_file_options *options, size_t size);

/* The format that a path's extension, or a bare name such as "stl", stands for; else AUTO. */
MESHFIX_API meshfix_format meshfix_format_from_name(const char *name);

/* The precision in which a format stores positions. */
MESHFIX_API meshfix_precision meshfix_format_precision(meshfix_format format);

MESHFIX_API meshfix_status meshfix_read_file(meshfix_context *context, const char *path,
                                             const meshfix_file_options *options,
                                             meshfix_mesh **mesh);
MESHFIX_API meshfix_status meshfix_read_memory(meshfix_context *context, const void *bytes,
                                               size_t count, const meshfix_file_options *options,
                                               meshfix_mesh **mesh);

/* Writes a temporary file and renames it, so a failure leaves the old file whole. */
MESHFIX_API meshfix_status meshfix_write_file(meshfix_context *context, const meshfix_mesh *mesh,
                                              const char *path,
                                              const meshfix_file_options *options);
MESHFIX_API meshfix_status meshfix_write_memory(meshfix_context *context, const meshfix_mesh *mesh,
                                                const meshfix_file_options *options,
                                                meshfix_bytes **bytes);

/* Polylines as the text of an OBJ file. */
MESHFIX_API meshfix_status meshfix_write_curves(meshfix_context *context,
                                                const meshfix_curves *curves,
                                                meshfix_bytes **bytes);

/* Stores any bytes as safely as meshfix_write_file() does. */
MESHFIX_API meshfix_status meshfix_write_bytes(meshfix_context *context, const void *bytes,
                                               size_t count, const char *path);

MESHFIX_API const void *meshfix_bytes_data(const meshfix_bytes *bytes);
MESHFIX_API size_t meshfix_bytes_count(const meshfix_bytes *bytes);
MESHFIX_API void meshfix_bytes_release(meshfix_bytes *bytes);

MESHFIX_END

#endif
