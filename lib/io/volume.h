/* What the readers of volume meshes share: numbered nodes, and elements of many shapes. A file with
 * tetrahedra gives the faces between their regions, and any other file its own faces. */
#ifndef MF_IO_VOLUME_H
#define MF_IO_VOLUME_H

#include "base/map.h"
#include "io/fields.h"
#include "io/formats.h"

typedef enum mf_element_role {
    MF_ELEMENT_MARK,       /* a point or a line: left out, with a warning */
    MF_ELEMENT_FACE,       /* a polygon: left out, with a warning, if there are cells */
    MF_ELEMENT_OTHER_FACE, /* the same if there are cells, and otherwise refused */
    MF_ELEMENT_TETRAHEDRON,
    MF_ELEMENT_OTHER_CELL /* refused */
} mf_element_role;

/* A row of a format's table of elements. */
typedef struct mf_element_type {
    int code;
    mf_element_role role;
    uint32_t nodes;   /* 0 if the count varies */
    const char *name; /* in the plural */
} mf_element_type;

/* The row with this code, or NULL. A table ends with a row that has no name. */
const mf_element_type *mf_element_type_of(const mf_element_type *table, int64_t code);

typedef struct mf_element_tally {
    const mf_element_type *type;
    size_t count;
} mf_element_tally;

typedef struct mf_volume {
    mf_fields fields;
    mf_builder builder;
    mf_map vertices; /* by the file's numbers of the nodes */
    mf_indices cells;
    MF_VECTOR(int32_t) materials;
    MF_VECTOR(mf_element_tally) tallies; /* of all but tetrahedra */
} mf_volume;

/* The caller opens `fields`. Vectors grow in the source's arena. */
mf_volume mf_volume_begin(mf_task *task, const mf_source *source);

/* Gives the next vertex its number in the file, and reads its coordinates of `size` bytes. Either
 * may run ahead of the other. */
void mf_volume_number(mf_volume *volume, int64_t number);
void mf_volume_read_position(mf_volume *volume, size_t size, size_t dimensions);

/* Reads `count` numbers of nodes, of `size` bytes, as vertices. */
void mf_volume_read_nodes(mf_volume *volume, size_t size, mf_vertex *vertices, size_t count);

/* Notes `count` elements of a type, or refuses the type by name. Returns whether they are of use;
 * then each is passed to mf_volume_element(). */
bool mf_volume_admit(mf_volume *volume, const mf_element_type *type, size_t count);
void mf_volume_element(mf_volume *volume, const mf_element_type *type, const mf_vertex *vertices,
                       size_t count, int32_t material);

meshfix_mesh *mf_volume_finish(mf_volume *volume, const meshfix_file_options *options);

mf_recogniser mf_is_gmsh, mf_is_medit, mf_is_vtk;
mf_reader mf_read_gmsh, mf_read_medit, mf_read_tetgen, mf_read_vtk;
mf_writer mf_write_vtk;

#endif
