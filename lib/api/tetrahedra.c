/* Meshes from the caller's tetrahedra. */
#include "mesh/tetrahedra.h"

#include "api/views.h"

void meshfix_tetrahedra_init(meshfix_tetrahedra *tetrahedra, size_t size) {
    mf_struct_init(tetrahedra, size);
}

static void read_vertices(mf_task *task, meshfix_mesh *mesh, meshfix_view view) {
    view = mf_view_checked(task, view, 3, "positions");
    mesh->soup.vertex_count = mf_count(task, view.count, "vertices");
    double *positions = MF_NEW(task, mesh->arena, double, 3 * view.count);
    mf_view_read_reals(task, view, 3, positions, "positions");
    mesh->soup.positions = positions;
}

static mf_tetrahedra read_cells(mf_task *task, const meshfix_tetrahedra *given, size_t vertices) {
    meshfix_view indices = mf_view_checked(task, given->indices, 1, "indices");
    meshfix_view tags = mf_view_checked(task, given->materials, 1, "materials");
    if (indices.count % 4)
        mf_fail(task, MESHFIX_INVALID_MESH, "indices: %zu corners do not make whole tetrahedra",
                indices.count);
    size_t count = mf_count(task, indices.count / 4, "tetrahedra");
    if (tags.data && tags.count != count)
        mf_fail(task, MESHFIX_INVALID_MESH, "materials: there are %zu for %zu tetrahedra",
                tags.count, count);
    mf_vertex *corners = MF_NEW(task, mf_call_arena(task), mf_vertex, indices.count);
    int32_t *materials = tags.data ? MF_NEW(task, mf_call_arena(task), int32_t, count) : NULL;
    mf_view_read_indices(task, indices, vertices, corners, "indices");
    mf_view_read_integers(task, tags, 1, materials, "materials");
    return (mf_tetrahedra){corners, materials, count};
}

meshfix_status meshfix_mesh_from_tetrahedra(meshfix_context *context,
                                            const meshfix_tetrahedra *tetrahedra,
                                            meshfix_mesh **mesh) {
    if (mesh)
        *mesh = NULL;
    MF_ENTER(task, context, NULL);
    MF_NEED(task, tetrahedra);
    MF_NEED(task, mesh);
    meshfix_tetrahedra given = {0};
    mf_struct_in(task, &given, sizeof given, tetrahedra, "tetrahedra");
    meshfix_mesh *made = mf_mesh_begin(task);
    read_vertices(task, made, given.positions);
    mf_tetrahedra cells = read_cells(task, &given, made->soup.vertex_count);
    mf_mesh_add_tetrahedra(task, made, &cells, given.regions);
    mf_mesh_publish(made, mesh);
    return mf_leave(task);
}
