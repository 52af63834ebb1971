/* Knocks a corner off a textured crate. An engine's interleaved vertex buffer goes in as it is, and
 * the result comes back in the same layout, with UVs and normals carried through the cut. */
#include <meshfix/meshfix.h>

#include <stdio.h>

typedef struct vertex {
    float position[3], normal[3], uv[2];
} vertex;

typedef struct model {
    vertex vertices[256];
    uint16_t indices[768];
    size_t vertex_count, index_count;
} model;

/* A unit cube, with four vertices and the whole texture on each side. */
static void build_crate(model *crate) {
    static const int square[2][6] = {{0, 2, 3, 0, 3, 1}, {0, 1, 3, 0, 3, 2}};
    for (int side = 0; side < 6; side++) {
        int axis = side / 2, far = side % 2;
        for (int i = 0; i < 6; i++)
            crate->indices[crate->index_count++] = (uint16_t)(4 * side + square[far][i]);
        for (int corner = 0; corner < 4; corner++) {
            vertex *at = &crate->vertices[crate->vertex_count++];
            at->position[axis] = (float)far;
            at->position[(axis + 1) % 3] = at->uv[0] = (float)(corner & 1);
            at->position[(axis + 2) % 3] = at->uv[1] = (float)(corner >> 1);
            at->normal[axis] = far ? 1 : -1;
        }
    }
}

static meshfix_channel channel_of(const char *name, meshfix_semantic semantic, size_t components,
                                  const float *first, size_t count) {
    meshfix_channel channel;
    meshfix_channel_init(&channel, sizeof channel);
    channel.name = name;
    channel.domain = MESHFIX_PER_VERTEX;
    channel.semantic = semantic;
    channel.components = components;
    channel.values = (meshfix_view){first, count, sizeof(vertex), MESHFIX_FLOAT32};
    return channel;
}

static meshfix_status import(meshfix_context *context, const model *from, meshfix_mesh **mesh) {
    const vertex *first = from->vertices;
    const meshfix_channel channels[] = {
        channel_of("normal", MESHFIX_NORMAL, 3, first->normal, from->vertex_count),
        channel_of("uv", MESHFIX_UV, 2, first->uv, from->vertex_count)};
    meshfix_mesh_data data;
    meshfix_mesh_data_init(&data, sizeof data);
    data.positions =
        (meshfix_view){first->position, from->vertex_count, sizeof(vertex), MESHFIX_FLOAT32};
    data.indices = (meshfix_view){from->indices, from->index_count, 0, MESHFIX_UINT16};
    data.channels = channels;
    data.channel_count = 2;
    return meshfix_mesh_create(context, &data, mesh);
}

/* A copy fails, and writes nothing, if the model has too little room. */
static int export(meshfix_context *context, const meshfix_mesh *mesh, model *to) {
    size_t room = sizeof to->vertices / sizeof *to->vertices;
    meshfix_buffer positions = {to->vertices->position, room, sizeof(vertex), MESHFIX_FLOAT32};
    meshfix_buffer normals = {to->vertices->normal, room, sizeof(vertex), MESHFIX_FLOAT32};
    meshfix_buffer uvs = {to->vertices->uv, room, sizeof(vertex), MESHFIX_FLOAT32};
    meshfix_buffer indices = {to->indices, sizeof to->indices / sizeof *to->indices, 0,
                              MESHFIX_UINT16};
    to->vertex_count = meshfix_mesh_vertex_count(mesh);
    to->index_count = 3 * meshfix_mesh_triangle_count(mesh);
    return meshfix_mesh_copy_positions(context, mesh, positions) ||
           meshfix_mesh_copy_channel(context, mesh, meshfix_mesh_find_channel(mesh, "normal"),
                                     normals) ||
           meshfix_mesh_copy_channel(context, mesh, meshfix_mesh_find_channel(mesh, "uv"), uvs) ||
           meshfix_mesh_copy_indices(context, mesh, indices);
}

static int break_corner(meshfix_context *context, const meshfix_mesh *crate,
                        meshfix_mesh **broken) {
    const double at_corner[12] = {1, 0, 0, 0.75, 0, 1, 0, 0.5, 0, 0, 1, 0.625};
    const meshfix_operand operands[] = {{crate, NULL}, {crate, at_corner}};
    meshfix_options options;
    meshfix_options_init(&options, sizeof options);
    options.precision = MESHFIX_PRECISION_FLOAT; /* clean as the GPU gets it */
    meshfix_mesh *cut = NULL;
    int failed =
        meshfix_boolean_many(context, MESHFIX_DIFFERENCE, operands, 2, &options, &cut, NULL) ||
        meshfix_mesh_to_vertex_buffer(context, cut, broken);
    meshfix_mesh_release(cut);
    return failed;
}

int main(void) {
    static model crate, result;
    build_crate(&crate);

    meshfix_context *context = NULL;
    meshfix_mesh *mesh = NULL, *broken = NULL;
    int failed = meshfix_context_create(NULL, &context) || import(context, &crate, &mesh) ||
                 break_corner(context, mesh, &broken) || export(context, broken, &result);
    if (failed)
        fprintf(stderr, "%s\n", meshfix_context_message(context));
    for (size_t i = 0; !failed && i < result.vertex_count; i++) {
        const vertex *at = &result.vertices[i];
        printf("position %g %g %g, normal %d %d %d, uv %g %g\n", at->position[0], at->position[1],
               at->position[2], (int)at->normal[0], (int)at->normal[1], (int)at->normal[2],
               at->uv[0], at->uv[1]);
    }

    meshfix_mesh_release(broken);
    meshfix_mesh_release(mesh);
    meshfix_context_release(context);
    return failed;
}
