/* Each cube of a lattice has one cell for each path along its edges from a corner to the opposite
 * one (Kuhn). */
#include "support/lattice.h"

#include "support/testing.h"

#include <gmp.h>
#include <math.h>
#include <string.h>

static void add_cube(test_cells *cells, uint32_t first, const uint32_t strides[3], unsigned mirror,
                     int32_t material) {
    static const int paths[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2},
                                    {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
    for (int axis = 0; axis < 3; axis++)
        first += mirror >> axis & 1 ? strides[axis] : 0;
    assert_true(cells->count + 6 <= MOST_TEST_CELLS);
    for (int path = 0; path < 6; path++) {
        uint32_t *corners = cells->corners[cells->count];
        corners[0] = first;
        for (int k = 0; k < 3; k++) {
            int axis = paths[path][k];
            corners[k + 1] =
                mirror >> axis & 1 ? corners[k] - strides[axis] : corners[k] + strides[axis];
        }
        cells->materials[cells->count++] = material;
    }
}

void add_lattice(test_cells *cells, uint32_t side, const double *lower, double step,
                 unsigned mirror) {
    const uint32_t row = side + 1, strides[3] = {1, row, row * row};
    assert_true(cells->vertex_count + (size_t)row * row * row <= MOST_TEST_VERTICES);
    for (uint32_t i = 0; i < row * row * row; i++, cells->vertex_count++) {
        const uint32_t at[3] = {i % row, i / row % row, i / row / row};
        for (int axis = 0; axis < 3; axis++)
            cells->positions[cells->vertex_count][axis] = lower[axis] + step * at[axis];
        if (at[0] < side && at[1] < side && at[2] < side)
            add_cube(cells, (uint32_t)cells->vertex_count, strides, mirror, (int32_t)at[2] + 1);
    }
}

void jitter_cells(test_cells *cells, test_random *random, double unit, uint32_t most) {
    for (size_t i = 0; i < 3 * cells->vertex_count; i++)
        cells->positions[i / 3][i % 3] +=
            unit * ((double)random_below(random, 2 * most + 1) - most);
}

void transform_cells(test_cells *cells, test_transform transform) {
    for (size_t vertex = 0; vertex < cells->vertex_count; vertex++) {
        double from[3];
        memcpy(from, cells->positions[vertex], sizeof from);
        for (size_t axis = 0; axis < 3; axis++) {
            const double *row = transform.rows + 4 * axis;
            cells->positions[vertex][axis] =
                row[0] * from[0] + row[1] * from[1] + row[2] * from[2] + row[3];
        }
    }
}

meshfix_status try_cell_mesh(meshfix_context *context, const test_cells *cells,
                             meshfix_region_rule rule, meshfix_mesh **mesh) {
    meshfix_tetrahedra data;
    meshfix_tetrahedra_init(&data, sizeof data);
    data.positions = (meshfix_view){cells->positions, cells->vertex_count, 0, MESHFIX_FLOAT64};
    data.indices = (meshfix_view){cells->corners, 4 * cells->count, 0, MESHFIX_UINT32};
    data.materials = (meshfix_view){cells->materials, cells->count, 0, MESHFIX_INT32};
    data.regions = rule;
    return meshfix_mesh_from_tetrahedra(context, &data, mesh);
}

meshfix_mesh *make_cell_mesh(meshfix_context *context, const test_cells *cells,
                             meshfix_region_rule rule) {
    meshfix_mesh *mesh;
    assert_ok(context, try_cell_mesh(context, cells, rule, &mesh));
    return mesh;
}

/* Adds the determinant of three points, or subtracts it. */
static void add_determinant(mpq_t sum, const double *const rows[3], int sign) {
    mpq_t term, factor;
    mpq_inits(term, factor, NULL);
    for (int i = 0; i < 6; i++) {
        mpq_set_si(term, i < 3 ? sign : -sign, 1);
        for (int k = 0; k < 3; k++) {
            mpq_set_d(factor, rows[k][(i + (i < 3 ? k : 2 * k)) % 3]);
            mpq_mul(term, term, factor);
        }
        mpq_add(sum, sum, term);
    }
    mpq_clears(term, factor, NULL);
}

static double take_volume(mpq_t sum) {
    double volume = mpq_get_d(sum) / 6;
    mpq_clear(sum);
    return volume;
}

double cell_volume(const test_cells *cells, size_t cell) {
    mpq_t sum;
    mpq_init(sum);
    for (int apart = 0; apart < 4; apart++) {
        const double *rows[3];
        for (int k = 0; k < 3; k++)
            rows[k] = cells->positions[cells->corners[cell][k + (k >= apart)]];
        add_determinant(sum, rows, apart % 2 ? -1 : 1);
    }
    return fabs(take_volume(sum));
}

meshfix_mesh *make_labelled(meshfix_context *context, const meshfix_mesh *mesh,
                            const int32_t *regions) {
    size_t faces = meshfix_mesh_triangle_count(mesh);
    meshfix_channel channel = {sizeof channel,  "regions", MESHFIX_PER_FACE,
                               MESHFIX_REGIONS, 2,         {regions, faces, 0, MESHFIX_INT32}};
    meshfix_mesh_data data;
    meshfix_mesh_data_init(&data, sizeof data);
    data.positions = (meshfix_view){meshfix_mesh_positions(mesh), meshfix_mesh_vertex_count(mesh),
                                    0, MESHFIX_FLOAT64};
    data.indices = (meshfix_view){meshfix_mesh_triangles(mesh), 3 * faces, 0, MESHFIX_UINT32};
    data.channels = &channel;
    data.channel_count = 1;
    meshfix_mesh *labelled;
    assert_ok(context, meshfix_mesh_create(context, &data, &labelled));
    return labelled;
}

const int32_t *labels_of(const meshfix_mesh *mesh, const char *channel) {
    meshfix_channel found;
    meshfix_channel_init(&found, sizeof found);
    assert_int_equal(meshfix_mesh_channel(mesh, meshfix_mesh_find_channel(mesh, channel), &found),
                     MESHFIX_OK);
    return found.values.data;
}

double region_volume(const meshfix_mesh *mesh, const char *channel, int32_t region) {
    const int32_t *sides = labels_of(mesh, channel);
    const uint32_t *corners = meshfix_mesh_triangles(mesh);
    mpq_t sum;
    mpq_init(sum);
    for (size_t face = 0; face < meshfix_mesh_triangle_count(mesh); face++) {
        const double *rows[3];
        for (size_t k = 0; k < 3; k++)
            rows[k] = meshfix_mesh_positions(mesh) + 3 * (size_t)corners[3 * face + k];
        int sign = (sides[2 * face + 1] == region) - (sides[2 * face] == region);
        if (sign)
            add_determinant(sum, rows, sign);
    }
    return take_volume(sum);
}
