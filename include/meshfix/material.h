/* Materials and their textures, carried from operands to results. */
#ifndef MESHFIX_MATERIAL_H
#define MESHFIX_MATERIAL_H

#include <meshfix/mesh.h>

MESHFIX_BEGIN

typedef enum meshfix_texture_slot {
    MESHFIX_TEXTURE_BASE_COLOR = 0,
    MESHFIX_TEXTURE_NORMAL = 1,
    MESHFIX_TEXTURE_METALLIC_ROUGHNESS = 2,
    MESHFIX_TEXTURE_OCCLUSION = 3,
    MESHFIX_TEXTURE_EMISSIVE = 4,
    MESHFIX_TEXTURE_OTHER = 5 /* of a glTF extension, such as a clearcoat map */
} meshfix_texture_slot;

/* An image as its file stores it; the library never decodes one. */
typedef struct meshfix_texture {
    size_t size;
    const char *name;       /* a relative path or a label; never NULL */
    const char *media_type; /* such as "image/png", or "" */
    const void *bytes;      /* NULL if only the name is known */
    size_t byte_count;
    meshfix_texture_slot slot;
    uint32_t uv_set; /* 0 for the channel "uv", 1 for "uv1", ... */
} meshfix_texture;

typedef struct meshfix_material {
    size_t size;
    const char *name;
    double base_color[4]; /* as MESHFIX_COLOR */
    double emissive[3];   /* sRGB-encoded too */
    double metallic;
    double roughness;
    size_t texture_count;
} meshfix_material;

/* Set the defaults. Pass the size of the struct. */
MESHFIX_API void meshfix_texture_init(meshfix_texture *texture, size_t size);
MESHFIX_API void meshfix_material_init(meshfix_material *material, size_t size);

/* Describe a material or one of its textures in an initialised struct. What they point to belongs
 * to the mesh. */
MESHFIX_API size_t meshfix_mesh_material_count(const meshfix_mesh *mesh);
MESHFIX_API meshfix_status meshfix_mesh_material(const meshfix_mesh *mesh, size_t index,
                                                 meshfix_material *material);
MESHFIX_API meshfix_status meshfix_mesh_texture(const meshfix_mesh *mesh, size_t material,
                                                size_t index, meshfix_texture *texture);

MESHFIX_END

#endif
