#include "support/voxels.h"

#include "support/testing.h"

enum {
    SIDE = 4,
    POINTS = (SIDE + 1) * (SIDE + 1) * (SIDE + 1),
    SQUARES = 3 * SIDE * SIDE * (SIDE + 1)
};

typedef struct surface {
    double positions[3 * POINTS];
    uint32_t names[POINTS]; /* from 1 */
    uint32_t corners[6 * SQUARES];
    size_t vertex_count, corner_count;
} surface;

static bool has_voxel(test_voxels voxels, const int at[3]) {
    for (int axis = 0; axis < 3; axis++)
        if (at[axis] < 0 || at[axis] >= SIDE)
            return false;
    return voxels & VOXEL(at[0], at[1], at[2]);
}

static void add_corner(surface *out, const int at[3]) {
    uint32_t *name = &out->names[at[0] + (SIDE + 1) * (at[1] + (SIDE + 1) * at[2])];
    if (!*name) {
        for (size_t axis = 0; axis < 3; axis++)
            out->positions[3 * out->vertex_count + axis] = at[axis];
        *name = (uint32_t)++out->vertex_count;
    }
    out->corners[out->corner_count++] = *name - 1;
}

static void add_square(surface *out, const int voxel[3], int axis, int side, uint32_t start) {
    static const uint32_t halves[6] = {0, 1, 2, 0, 2, 3};
    for (int k = 0; k < 6; k++) {
        uint32_t step = (start + (side ? halves[k] : 4 - halves[k])) % 4;
        int at[3] = {voxel[0], voxel[1], voxel[2]};
        at[axis] += side;
        at[(axis + 1) % 3] += step == 1 || step == 2;
        at[(axis + 2) % 3] += step >= 2;
        add_corner(out, at);
    }
}

static meshfix_mesh *from_arrays(meshfix_context *context, const double *positions,
                                 size_t vertex_count, const uint32_t *corners, size_t face_count) {
    meshfix_mesh *mesh;
    assert_ok(context, meshfix_mesh_from_arrays(context, positions, vertex_count, corners,
                                                face_count, &mesh));
    return mesh;
}

meshfix_mesh *make_voxels(meshfix_context *context, test_voxels voxels, test_random *random) {
    surface out = {0};
    for (int bit = 0; bit < SIDE * SIDE * SIDE; bit++) {
        const int voxel[3] = {bit % SIDE, bit / SIDE % SIDE, bit / SIDE / SIDE};
        for (int face = 0; face < 6 && has_voxel(voxels, voxel); face++) {
            int beyond[3] = {voxel[0], voxel[1], voxel[2]};
            beyond[face / 2] += face % 2 ? 1 : -1;
            if (!has_voxel(voxels, beyond))
                add_square(&out, voxel, face / 2, face % 2, random_below(random, 4));
        }
    }
    return from_arrays(context, out.positions, out.vertex_count, out.corners, out.corner_count / 3);
}

meshfix_mesh *make_lattice_box(meshfix_context *context, test_random *random, test_voxels *voxels) {
    double lower[3], upper[3];
    *voxels = ~(test_voxels)0;
    for (int axis = 0; axis < 3; axis++) {
        uint32_t size = 1 + random_below(random, SIDE);
        uint32_t start = random_below(random, SIDE + 1 - size);
        lower[axis] = start;
        upper[axis] = start + size;
        for (uint32_t bit = 0; bit < SIDE * SIDE * SIDE; bit++)
            if ((bit >> 2 * axis) % SIDE - start >= size)
                *voxels &= ~((test_voxels)1 << bit);
    }
    return make_box(context, lower, upper);
}

meshfix_mesh *make_lattice_tetrahedron(meshfix_context *context, test_random *random) {
    static const uint32_t corners[12] = {0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3};
    for (;;) {
        double positions[12];
        for (int i = 0; i < 12; i++)
            positions[i] = random_below(random, SIDE + 1);
        meshfix_mesh *mesh = from_arrays(context, positions, 4, corners, 4);
        if (volume_of(mesh) > 0.1)
            return mesh;
        meshfix_mesh_release(mesh);
    }
}

meshfix_mesh *make_inside_out(meshfix_context *context, const meshfix_mesh *mesh) {
    size_t count = 3 * meshfix_mesh_triangle_count(mesh);
    uint32_t *corners = test_calloc(count + 1, sizeof *corners);
    for (size_t i = 0; i < count; i++)
        corners[i] = meshfix_mesh_triangles(mesh)[i - i % 3 + 2 - i % 3];
    meshfix_mesh *turned = from_arrays(context, meshfix_mesh_positions(mesh),
                                       meshfix_mesh_vertex_count(mesh), corners, count / 3);
    test_free(corners);
    return turned;
}
