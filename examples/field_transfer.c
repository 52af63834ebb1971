/* Moves a density from one tetrahedral mesh of a cube to another without losing mass. Each cell of
 * the target takes, from each cell of the source, the mass in the volume that they share. */
#include <meshfix/meshfix.h>

#include <stdio.h>

static const double cube[8][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0},
                                  {0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}};
static const uint32_t source_cells[6][4] = {{0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7},
                                            {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}};
static const uint32_t target_cells[5][4] = {
    {0, 1, 2, 4}, {3, 1, 2, 7}, {5, 1, 4, 7}, {6, 2, 4, 7}, {1, 2, 4, 7}};
static const double source_density[6] = {1, 2, 3, 4, 5, 6};

static meshfix_status make_mesh(meshfix_context *context, const void *cells, size_t count,
                                meshfix_mesh **mesh) {
    meshfix_tetrahedra data;
    meshfix_tetrahedra_init(&data, sizeof data);
    data.positions = (meshfix_view){cube, 8, 0, MESHFIX_FLOAT64};
    data.indices = (meshfix_view){cells, 4 * count, 0, MESHFIX_UINT32};
    return meshfix_mesh_from_tetrahedra(context, &data, mesh);
}

/* Region k is cell k - 1. Region 0 is the outside: it has no mass, and collects what misses. */
static void transfer(const meshfix_volumes *volumes) {
    double mass[1 + 5] = {0}, volume[1 + 5] = {0}, total = 0;
    const meshfix_region_pair *pairs = meshfix_volumes_array(volumes);
    for (size_t i = 0; i < meshfix_volumes_count(volumes); i++) {
        mass[pairs[i].b] += pairs[i].a ? source_density[pairs[i].a - 1] * pairs[i].volume : 0;
        volume[pairs[i].b] += pairs[i].volume;
    }
    for (int cell = 1; cell <= 5; cell++) {
        printf("cell %d: density %.12g\n", cell, mass[cell] / volume[cell]);
        total += mass[cell];
    }
    printf("mass %.12g transferred, %.12g outside\n", total, mass[0]);
}

int main(void) {
    meshfix_context *context = NULL;
    meshfix_mesh *source = NULL, *target = NULL;
    meshfix_volumes *volumes = NULL;
    int failed = meshfix_context_create(NULL, &context) ||
                 make_mesh(context, source_cells, 6, &source) ||
                 make_mesh(context, target_cells, 5, &target) ||
                 meshfix_overlay_volumes(context, source, target, NULL, &volumes, NULL);
    if (failed)
        fprintf(stderr, "%s\n", meshfix_context_message(context));
    else
        transfer(volumes);

    meshfix_volumes_release(volumes);
    meshfix_mesh_release(target);
    meshfix_mesh_release(source);
    meshfix_context_release(context);
    return failed;
}
