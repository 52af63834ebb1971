/* MTL, the material libraries of OBJ. */
#ifndef MF_IO_MTL_H
#define MF_IO_MTL_H

#include "io/textures.h"

/* Blender's name for no material, which OBJ has no other way to go back to. */
#define MF_NO_MATERIAL_NAME "(null)"

/* Gives the mesh one material for each of `used`, as the libraries define it. A fault in a library
 * is a warning: it does not touch the geometry. */
void mf_read_materials(mf_builder *builder, const mf_names *libraries, const mf_names *used);

/* Writes the library and its textures beside `sink`, and "mtllib" into it. Returns the materials'
 * names, made safe and distinct. */
const char **mf_write_materials(mf_sink *sink, const mf_material *materials, size_t count);

#endif
