/* A PLY file as a list of elements with typed properties, and the properties that mean channels.
 *
 * PLY has conventions for a few channels only, so we declare the others in comments, which every
 * other reader skips:
 *     comment meshfix_channel NAME DOMAIN SEMANTIC COMPONENTS FIRST_PROPERTY
 * Where the convention would lose precision, its properties are a rounded copy for those readers,
 * as the next line then says: comment meshfix_copy ELEMENT FIRST_PROPERTY */
#ifndef MF_IO_PLY_H
#define MF_IO_PLY_H

#include "io/builder.h"
#include "io/scanner.h"

#include <meshfix/io.h>

#define MF_PLY_CHANNEL "meshfix_channel"
#define MF_PLY_COPY "meshfix_copy"

enum {
    MF_PLY_MOST_COMMENTS = 8192 /* of those two kinds, and of textures */
};

/* The words for the domains, the semantics and the encodings, by their values. */
extern const char *const mf_ply_domains[MESHFIX_PER_FACE + 1];
extern const char *const mf_ply_semantics[MESHFIX_REGIONS + 1];
extern const char *const mf_ply_encodings[MESHFIX_ENCODING_BIG_ENDIAN + 1];

typedef enum mf_ply_kind {
    MF_PLY_SIGNED,
    MF_PLY_UNSIGNED,
    MF_PLY_REAL
} mf_ply_kind;

typedef struct mf_ply_type {
    mf_ply_kind kind;
    uint8_t size;
} mf_ply_type;

typedef enum mf_ply_role {
    MF_PLY_SKIPPED,
    MF_PLY_COLUMN, /* a scalar, kept in `values` */
    MF_PLY_POLYGON,
    MF_PLY_STRIPS,
    MF_PLY_CORNER_UVS
} mf_ply_role;

typedef struct mf_ply_property {
    mf_span name;
    mf_ply_type type;
    mf_ply_type count_type; /* of size 0 unless it is a list */
    mf_ply_role role;
    double *values;
    size_t stride;
    bool used; /* by the geometry or a channel */
} mf_ply_property;

typedef struct mf_ply_element {
    mf_span name;
    uint64_t count;
    MF_VECTOR(mf_ply_property) properties;
} mf_ply_element;

typedef struct mf_ply_file {
    meshfix_encoding encoding;
    MF_VECTOR(mf_ply_element) elements;
    MF_VECTOR(mf_scanner) comments;   /* that matter, each before its first word */
    mf_ply_element *vertices, *faces; /* may be NULL */
    MF_VECTOR(double) corner_uvs;     /* may stop early */
} mf_ply_file;

/* Leaves the scanner at the data. */
mf_ply_file mf_read_ply_header(mf_scanner *text, mf_arena *arena);

/* In any case. NULL if there is none; `element` may be NULL. */
mf_ply_property *mf_ply_find(const mf_ply_element *element, mf_span name);

/* Turns the columns into channels, once the builder has all vertices and faces. The faces of
 * `file->faces` come first. */
void mf_add_ply_channels(mf_builder *builder, mf_ply_file *file);

#endif
