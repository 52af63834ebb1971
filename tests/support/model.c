/* Building models from loose triangles. */
#include "support/model.h"

#include <stdlib.h>
#include <string.h>

void add_triangle_to(test_model *model, const double *a, const double *b, const double *c) {
    double triangle[3][3] = {{a[0], a[1], a[2]}, {b[0], b[1], b[2]}, {c[0], c[1], c[2]}};
    void *grown = realloc(model->triangles, (model->count + 1) * sizeof triangle);
    if (!grown)
        fail_at(__FILE__, __LINE__, "out of memory");
    model->triangles = grown;
    memcpy(model->triangles[model->count++], triangle, sizeof triangle);
}

void add_grid_to(test_model *model, const double *origin, const double *u, const double *v,
                 int steps) {
    for (int cell = 0; cell < steps * steps; cell++) {
        double corners[4][3];
        for (int k = 0; k < 4; k++) {
            int i = cell % steps + k % 2, j = cell / steps + k / 2;
            for (int axis = 0; axis < 3; axis++)
                corners[k][axis] = origin[axis] + u[axis] * i / steps + v[axis] * j / steps;
        }
        add_triangle_to(model, corners[0], corners[1], corners[3]);
        add_triangle_to(model, corners[0], corners[3], corners[2]);
    }
}

void add_box_to(test_model *model, const double *lower, const double *upper, int steps) {
    for (int side = 0; side < 6; side++) {
        int axis = side / 2, first = (axis + 2 - side % 2) % 3, second = 3 - axis - first;
        double origin[3] = {lower[0], lower[1], lower[2]}, u[3] = {0}, v[3] = {0};
        origin[axis] = (side % 2 ? upper : lower)[axis];
        u[first] = upper[first] - lower[first];
        v[second] = upper[second] - lower[second];
        add_grid_to(model, origin, u, v, steps);
    }
}

void add_mesh_to(test_model *model, meshfix_mesh *mesh) {
    const double *positions = meshfix_mesh_positions(mesh);
    const uint32_t *corners = meshfix_mesh_triangles(mesh);
    for (size_t i = 0; i < meshfix_mesh_triangle_count(mesh); i++, corners += 3)
        add_triangle_to(model, positions + 3 * (size_t)corners[0],
                        positions + 3 * (size_t)corners[1], positions + 3 * (size_t)corners[2]);
    meshfix_mesh_release(mesh);
}

void turn_triangles(test_model *model, size_t first, size_t count) {
    for (size_t i = first; i < first + count; i++) {
        double second[3];
        memcpy(second, model->triangles[i][1], sizeof second);
        memcpy(model->triangles[i][1], model->triangles[i][2], sizeof second);
        memcpy(model->triangles[i][2], second, sizeof second);
    }
}

void remove_triangles(test_model *model, size_t first, size_t count) {
    model->count -= count;
    memmove(model->triangles + first, model->triangles + first + count,
            (model->count - first) * sizeof *model->triangles);
}

void place_model(test_model *model, test_transform transform) {
    for (size_t corner = 0; corner < 3 * model->count; corner++) {
        double *point = model->triangles[corner / 3][corner % 3];
        const double old[3] = {point[0], point[1], point[2]}, *row = transform.rows;
        for (int axis = 0; axis < 3; axis++, row += 4)
            point[axis] = row[0] * old[0] + row[1] * old[1] + row[2] * old[2] + row[3];
    }
}

meshfix_mesh *mesh_of_model(meshfix_context *context, test_model *model) {
    meshfix_mesh_data data;
    meshfix_mesh *mesh;
    meshfix_mesh_data_init(&data, sizeof data);
    data.positions = (meshfix_view){model->triangles, 3 * model->count, 0, MESHFIX_FLOAT64};
    assert_ok(context, meshfix_mesh_create(context, &data, &mesh));
    free(model->triangles);
    *model = (test_model){0};
    return mesh;
}
