/* The arrays of a legacy VTK file: their types, and the attributes of points and cells. */
#ifndef MF_IO_VTK_ARRAYS_H
#define MF_IO_VTK_ARRAYS_H

#include "io/fields.h"

typedef enum mf_vtk_kind {
    MF_VTK_SIGNED,
    MF_VTK_UNSIGNED,
    MF_VTK_REAL,
    MF_VTK_BIT,
    MF_VTK_STRING
} mf_vtk_kind;

typedef struct mf_vtk_type {
    mf_vtk_kind kind;
    size_t size;
} mf_vtk_type;

/* Reads the word for a type, which ends the line before an array. */
mf_vtk_type mf_vtk_read_type(mf_fields *fields);

double mf_vtk_read_value(mf_fields *fields, mf_vtk_type type);

/* Skips the METADATA block that may follow an array. */
void mf_vtk_skip_metadata(mf_scanner *text, size_t components);

/* An array that was found and stepped over. */
typedef struct mf_vtk_array {
    const char *name;
    mf_vtk_type type;
    uint32_t components, tuples;
    bool of_cells;
    const char *role; /* the channel that its keyword stands for, or NULL */
    mf_fields values; /* stands before them */
} mf_vtk_array;

typedef struct mf_vtk_attributes {
    MF_VECTOR(mf_vtk_array) arrays; /* numeric ones with a tuple for each point or cell */
    MF_VECTOR(const char *) unread; /* the names of the others among their attributes */
    uint32_t tuples;                /* of the POINT_DATA or CELL_DATA now being read */
    bool of_cells;
} mf_vtk_attributes;

/* Reads the section that comes next, and returns false if it is not one of attributes. */
bool mf_vtk_read_attribute(mf_fields *fields, mf_arena *arena, mf_vtk_attributes *attributes);

#endif
