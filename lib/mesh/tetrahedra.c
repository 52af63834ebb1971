/* The faces of tetrahedra, each once, with a region on either side: the representation of
 * 3D-EPUG-Overlay. A side is one face of one cell, and is numbered 4 * cell + k. */
#include "mesh/tetrahedra.h"

#include "base/equal.h"
#include "base/map.h"
#include "base/parallel.h"
#include "kernel/orient.h"

enum {
    GRAIN = 1 << 12
};

typedef struct solid_cells {
    const mf_soup *soup;
    const mf_vertex *given, *names;
    mf_vertex *corners; /* welded and positively oriented; a flat cell starts with MF_NONE */
} solid_cells;

static void orient_cells(mf_task *task, void *data, size_t begin, size_t end) {
    const solid_cells *cells = data;
    for (size_t cell = begin; cell < end; cell++) {
        mf_vertex *corners = cells->corners + 4 * cell;
        const double *points[4];
        for (size_t k = 0; k < 4; k++) {
            mf_vertex vertex = cells->given[4 * cell + k];
            corners[k] = cells->names ? cells->names[vertex] : vertex;
            points[k] = mf_position(cells->soup, vertex);
        }
        int sign = mf_orient3d(task, points[0], points[1], points[2], points[3]);
        mf_vertex first = corners[0];
        if (sign < 0) {
            corners[0] = corners[1];
            corners[1] = first;
        } else if (sign == 0) {
            corners[0] = MF_NONE;
        }
    }
}

static bool is_flat(const solid_cells *cells, size_t side) {
    return cells->corners[side / 4 * 4] == MF_NONE;
}

/* The corners of a side, which faces away from its cell, from the lowest vertex on. */
static void side_corners(const solid_cells *cells, size_t side, mf_vertex corners[3]) {
    static const uint8_t outward[4][3] = {{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}};
    const mf_vertex *cell = cells->corners + side / 4 * 4;
    const uint8_t *picks = outward[side % 4];
    int lowest = cell[picks[1]] < cell[picks[0]];
    lowest = cell[picks[2]] < cell[picks[lowest]] ? 2 : lowest;
    corners[0] = cell[picks[lowest]];
    corners[1] = cell[picks[mf_next(lowest)]];
    corners[2] = cell[picks[mf_previous(lowest)]];
}

static void hash_sides(void *data, size_t begin, size_t end, uint64_t *hashes) {
    for (size_t side = begin; side < end; side++) {
        mf_vertex corners[3];
        side_corners(data, side, corners);
        *hashes++ = is_flat(data, side)
                        ? mf_hash(side)
                        : mf_hash(mf_hash(mf_edge_key(corners[1], corners[2])) + corners[0]);
    }
}

static bool same_face(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    mf_vertex first[3], second[3];
    side_corners(data, a, first);
    side_corners(data, b, second);
    return !is_flat(data, a) && !is_flat(data, b) && first[0] == second[0] &&
           mf_edge_key(first[1], first[2]) == mf_edge_key(second[1], second[2]);
}

static bool face_one_way(const solid_cells *cells, uint32_t a, uint32_t b) {
    mf_vertex first[3], second[3];
    side_corners(cells, a, first);
    side_corners(cells, b, second);
    return first[1] == second[1];
}

/* For each side, the one across its face, or MF_NONE. Sides that face one way stay apart, so the
 * overlap of their cells shows in the faces beside region 0. */
static uint32_t *pair_sides(mf_task *task, mf_arena *arena, solid_cells *cells, uint32_t count) {
    const uint32_t *first =
        mf_first_equal(task, arena, count, (mf_equality){hash_sides, same_face, cells});
    uint32_t *across = MF_NONES(task, arena, count);
    bool warned = false;
    for (uint32_t side = 0; first && side < count; side++) {
        mf_poll_every(task, side);
        uint32_t other = first[side];
        if (other == side)
            continue;
        uint32_t rival = face_one_way(cells, other, side) ? other : across[other];
        if (rival == MF_NONE) {
            across[side] = other;
            across[other] = side;
        } else if (!warned) {
            warned = true;
            mf_warn(task, "cells %u and %u overlap: they lie on one side of a face that they share",
                    rival / 4 + 1, side / 4 + 1);
        }
    }
    mf_free(first);
    return across;
}

/* The region for material 0, which cannot keep its number. */
static int32_t spare_region(mf_task *task, const mf_tetrahedra *cells) {
    int32_t largest = 0;
    bool needed = false;
    for (size_t cell = 0; cell < cells->count; cell++) {
        int32_t material = cells->materials[cell];
        if (material == MESHFIX_ON_FACE || material == INT32_MAX)
            mf_fail(task, MESHFIX_INVALID_MESH, "cell %zu: material %d is out of range", cell + 1,
                    material);
        largest = material > largest ? material : largest;
        needed = needed || material == 0;
    }
    if (needed)
        mf_warn(task, "material 0 became region %d, since region 0 is the outside", largest + 1);
    return largest + 1;
}

static int32_t *name_regions(mf_task *task, mf_arena *arena, const mf_tetrahedra *cells,
                             meshfix_region_rule rule) {
    int32_t *regions = MF_NEW(task, arena, int32_t, cells->count);
    bool tagged = rule == MESHFIX_REGIONS_MATERIALS && cells->materials;
    int32_t spare = tagged ? spare_region(task, cells) : 1;
    for (size_t cell = 0; cell < cells->count; cell++) {
        if (rule == MESHFIX_REGIONS_CELLS)
            regions[cell] = (int32_t)cell + 1;
        else
            regions[cell] = tagged && cells->materials[cell] ? cells->materials[cell] : spare;
    }
    return regions;
}

static void warn_of_flat_cells(mf_task *task, const solid_cells *cells, size_t count) {
    size_t flat = 0, first = 0;
    for (size_t cell = count; cell-- > 0;)
        if (is_flat(cells, 4 * cell)) {
            flat++;
            first = cell;
        }
    if (flat)
        mf_warn(task, "%zu cells have no volume and were left out; the first is cell %zu", flat,
                first + 1);
}

typedef struct face_list {
    const solid_cells *cells;
    const uint32_t *across, *sides;
    const int32_t *regions;
    mf_vertex *corners;
    int32_t *labels;
} face_list;

static int32_t region_across(const face_list *list, size_t side) {
    return list->across[side] == MF_NONE ? 0 : list->regions[list->across[side] / 4];
}

static void choose_sides(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const face_list *list = data;
    for (size_t side = begin; side < end; side++)
        if (!is_flat(list->cells, side) && side < list->across[side] &&
            list->regions[side / 4] != region_across(list, side))
            MF_EMIT(task, out, uint32_t, (uint32_t)side);
}

static void write_faces(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const face_list *list = data;
    for (size_t face = begin; face < end; face++) {
        uint32_t side = list->sides[face];
        side_corners(list->cells, side, list->corners + 3 * face);
        list->labels[2 * face] = region_across(list, side);
        list->labels[2 * face + 1] = list->regions[side / 4];
    }
}

void mf_mesh_add_tetrahedra(mf_task *task, meshfix_mesh *mesh, const mf_tetrahedra *cells,
                            meshfix_region_rule rule) {
    if ((unsigned)rule > MESHFIX_REGIONS_MATERIALS)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "%d is not a rule for regions", (int)rule);
    uint32_t side_count = mf_count(task, 4 * cells->count, "faces of cells");
    mf_arena *scratch = mf_arena_open(task);
    solid_cells solid = {.soup = &mesh->soup, .given = cells->corners};
    solid.names = mf_weld_map(task, scratch, mesh->soup.positions, mesh->soup.vertex_count);
    solid.corners = MF_NEW(task, scratch, mf_vertex, side_count);
    mf_parallel(task, cells->count, GRAIN, orient_cells, &solid);
    warn_of_flat_cells(task, &solid, cells->count);

    face_list list = {.cells = &solid, .across = pair_sides(task, scratch, &solid, side_count)};
    list.regions = name_regions(task, scratch, cells, rule);
    mf_collected sides = mf_parallel_collect(task, scratch, side_count, (size_t)4 * GRAIN,
                                             sizeof(uint32_t), choose_sides, &list);
    list.sides = sides.at;
    mesh->soup.face_count = (uint32_t)sides.count;
    mesh->soup.corners = list.corners = MF_NEW(task, mesh->arena, mf_vertex, 3 * sides.count);
    list.labels =
        mf_mesh_add_channel(task, mesh, "regions", MESHFIX_PER_FACE, MESHFIX_REGIONS, 2)->integers;
    mf_parallel(task, sides.count, GRAIN, write_faces, &list);
    atomic_fetch_or(&mesh->known, MF_KNOWN_CELLS);
    mf_arena_close(scratch);
}
