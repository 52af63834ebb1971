/* Reading 3MF, with its extensions for materials and for production: what the reader's files
 * share. A package has one or more model files, and a resource's id is unique within its file.
 * References are followed only once all files are read, so resources may come in any order. */
#ifndef MF_ASSETS_3MF_H
#define MF_ASSETS_3MF_H

#include "assets/gltf_material.h"
#include "assets/scene.h"
#include "assets/xml.h"
#include "base/map.h"

/* The kinds of element that have children. */
typedef enum mf_3mf_kind {
    MF_3MF_MODEL = MF_XML_TOP + 1,
    MF_3MF_RESOURCES,
    MF_3MF_OBJECT,
    MF_3MF_MESH,
    MF_3MF_VERTICES,
    MF_3MF_TRIANGLES,
    MF_3MF_COMPONENTS,
    MF_3MF_BUILD,
    MF_3MF_BASES,
    MF_3MF_COLORS,
    MF_3MF_COORDINATES,
    MF_3MF_COMPOSITES,
    MF_3MF_LAYERS
} mf_3mf_kind;

/* The properties of a triangle: a group's id, or MF_NONE, and an entry of it for each corner. */
typedef struct mf_3mf_paint {
    uint32_t group, entries[3];
} mf_3mf_paint;

typedef struct mf_3mf_properties mf_3mf_properties;

mf_3mf_properties *mf_3mf_properties_create(const mf_scene *scene, mf_archive *archive);

/* Takes an element of the model file `file` if it defines properties, and stores its kind. */
bool mf_3mf_read_property(mf_3mf_properties *properties, mf_entry file,
                          const mf_xml_element *element, int *kind);

/* Adds all materials to the mesh, with their images, and warns of what was not kept. */
void mf_3mf_add_materials(mf_3mf_properties *properties, meshfix_mesh *mesh);

/* After that, gives a piece of the model file the channels that its triangles' paints need. */
void mf_3mf_paint_piece(mf_3mf_properties *properties, mf_entry file, const mf_3mf_paint *paints,
                        mf_piece *piece);

#endif
