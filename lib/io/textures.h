/* Texture images as files beside a mesh file. */
#ifndef MF_IO_TEXTURES_H
#define MF_IO_TEXTURES_H

#include "io/builder.h"
#include "io/names.h"
#include "io/sink.h"

/* mf_source_beside() for a name from a file. Exporters often leave the path that a side file had on
 * their machine, so failing that, its last part is sought in the parent's own folder. */
const char *mf_find_side_file(mf_task *task, const mf_source *parent, mf_span reference,
                              mf_source *side);

/* The images that a reader has loaded into its mesh, each once. */
typedef struct mf_texture_loader {
    mf_builder *builder;
    mf_names references;
    MF_VECTOR(meshfix_texture) textures;
} mf_texture_loader;

mf_texture_loader mf_texture_loader_create(mf_builder *builder);

/* All that it points to is in the mesh's arena. An image that cannot be had gives a warning and a
 * texture with only a name. `folder` is that of the referring file, from the mesh file's. */
meshfix_texture mf_load_texture(mf_texture_loader *loader, mf_span folder, mf_span reference,
                                meshfix_texture_slot slot);

/* Appends a white, rough material that is no metal. Valid until the next is added. */
mf_material *mf_add_plain_material(mf_builder *builder, mf_span name);

/* The images that a writer has stored, each once. */
typedef struct mf_texture_saver {
    mf_sink *sink;
    const char *infix;
    mf_names images;
    MF_VECTOR(const char *) files;
} mf_texture_saver;

/* Formats number their images differently, so each has an `infix` of its own for their names. */
mf_texture_saver mf_texture_saver_create(mf_sink *sink, const char *infix);

/* Returns the name by which to refer to the texture, fit for a line of text; empty if it has none.
 */
const char *mf_save_texture(mf_texture_saver *saver, const meshfix_texture *texture);

/* A copy with "_" for whatever would end, continue or comment out the line that it stands in. */
char *mf_name_for_line(mf_task *task, mf_arena *arena, const char *name);

#endif
