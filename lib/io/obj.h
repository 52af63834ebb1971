/* An OBJ file as its chunks of lines are parsed, before they are joined into a mesh. */
#ifndef MF_IO_OBJ_H
#define MF_IO_OBJ_H

#include "io/builder.h"
#include "io/lines.h"

/* The first line of our own files. */
#define MF_OBJ_TITLE "# Written by libmeshfix"

/* The three lists that a corner of a face can index. */
typedef enum mf_obj_list {
    MF_OBJ_POSITIONS,
    MF_OBJ_UVS,
    MF_OBJ_NORMALS,
    MF_OBJ_LIST_COUNT
} mf_obj_list;

static inline uint32_t mf_obj_components(mf_obj_list list) {
    return list == MF_OBJ_UVS ? 2 : 3;
}

/* The statements that give a name. */
typedef enum mf_obj_naming {
    MF_OBJ_OBJECT,
    MF_OBJ_GROUP,
    MF_OBJ_MATERIAL,
    MF_OBJ_LIBRARY,
    MF_OBJ_NAMING_COUNT
} mf_obj_naming;

typedef struct mf_obj_name {
    mf_obj_naming naming;
    mf_span name;
    size_t first_face; /* within the chunk */
} mf_obj_name;

/* What is passed over with a warning. */
typedef enum mf_obj_loss {
    MF_OBJ_LINES,
    MF_OBJ_FREE_FORM,
    MF_OBJ_UNKNOWN,
    MF_OBJ_BAD_REFERENCE,
    MF_OBJ_LOSS_COUNT
} mf_obj_loss;

typedef struct mf_obj_chunk {
    size_t first[MF_OBJ_LIST_COUNT], count[MF_OBJ_LIST_COUNT]; /* its elements of each list */
    /* From 0. Those of UVs and normals have MF_NONE for a corner without, and may stop early. */
    mf_indices indices[MF_OBJ_LIST_COUNT];
    mf_indices sizes; /* of its faces */
    bool has_polygons;
    double *colors; /* of its vertices, or NULL */
    MF_VECTOR(mf_obj_name) names;
    const char *losses[MF_OBJ_LOSS_COUNT]; /* the first place of each, or NULL */
} mf_obj_chunk;

typedef struct mf_obj_file {
    mf_arena *arena; /* holds all of it */
    mf_lines lines;
    mf_obj_chunk *chunks;
    double *values[MF_OBJ_LIST_COUNT];
    size_t count[MF_OBJ_LIST_COUNT];
} mf_obj_file;

mf_obj_file mf_parse_obj(mf_task *task, const mf_source *source);

#endif
