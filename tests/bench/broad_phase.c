/* Three broad phases side by side: the library's box tree, the two-level uniform grid of the
 * 3D-EPUG-Overlay paper, and Guo and Fu's adaptive tree. Each builds its structure over the same
 * boxes and counts the pairs that meet, on one thread and with the same AVX2 box test.
 *
 *     broad_phase MESH...    takes the meshes together as one soup
 */
#include "index/tree.h"
#include "mesh/mesh.h"

#include <meshfix/meshfix.h>

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#if MF_HAVE_AVX2
#define MF_LANES_AVX2
#endif
#include "index/lanes.h"

enum {
    REPEATS = 3,
    CROWDED_CELL = 64,
    DEEPEST = 20,
    ADAPTIVE_LEAF = 400
};

typedef struct trial {
    mf_task *task;
    mf_arena *arena;
    const mf_box *boxes;
    uint32_t count;
    MF_VECTOR(float) rows;
    uint64_t pairs;
} trial;

MF_LANES_TARGET static void count_in_leaf(trial *run, const mf_tree *tree, uint32_t leaf,
                                          const mf_box *box) {
    uint32_t stack[MF_TREE_STACK], depth = 0;
    for (stack[depth++] = 0; depth;) {
        const mf_node *node = &tree->nodes[stack[--depth]];
        for (unsigned lanes = mf_children_meeting(node, box); lanes;) {
            unsigned lane = mf_take_lane(&lanes);
            uint32_t other = node->children[lane] ^ MF_LEAF;
            if (node->ends[lane] <= leaf)
                continue;
            if (other & MF_LEAF) {
                stack[depth++] = node->children[lane];
                continue;
            }
            for (unsigned slots = mf_slots_meeting(tree, other, box); slots;) {
                unsigned place = mf_take_lane(&slots);
                size_t slot = (size_t)tree->leaf_start[other] + place;
                mf_box guest = {{tree->lower[0][slot], tree->lower[1][slot], tree->lower[2][slot]},
                                {tree->upper[0][slot], tree->upper[1][slot], tree->upper[2][slot]}};
                unsigned hosts = mf_slots_meeting(tree, leaf, &guest);
                run->pairs += (unsigned)__builtin_popcount(
                    other == leaf ? hosts & ((1U << place) - 1) : hosts);
            }
        }
    }
}

static void box_tree(trial *run) {
    mf_tree tree =
        mf_tree_of_boxes(run->task, run->arena, run->boxes, run->count, &(mf_frame){.scale = 1});
    for (const mf_node *node = tree.nodes; node < tree.nodes + tree.node_count; node++)
        for (int k = 0; k < MF_LANES; k++)
            if (node->children[k] != MF_NONE && node->children[k] & MF_LEAF)
                count_in_leaf(run, &tree, node->children[k] ^ MF_LEAF,
                              &(mf_box){{node->lower[0][k], node->lower[1][k], node->lower[2][k]},
                                        {node->upper[0][k], node->upper[1][k], node->upper[2][k]}});
}

/* A box in a cell, with a bit for each axis on which it began in an earlier cell. A pair counts in
 * the one cell where no axis has that for both. */
typedef struct entry {
    uint32_t item, begun;
} entry;

MF_LANES_TARGET static void count_in_cell(trial *run, const entry *entries, size_t count) {
    size_t stride = count + MF_LANES;
    MF_RESERVE(run->task, run->arena, run->rows, 9 * stride);
    float *rows = run->rows.at;
    for (size_t i = 0; i < count; i++)
        for (size_t axis = 0; axis < 3; axis++) {
            rows[axis * stride + i] = run->boxes[entries[i].item].lower[axis];
            rows[(3 + axis) * stride + i] = run->boxes[entries[i].item].upper[axis];
            rows[(6 + axis) * stride + i] = (float)(entries[i].begun >> axis & 1);
        }
    for (size_t i = 1; i < count; i++)
        for (size_t at = 0; at < i; at += MF_LANES) {
            unsigned lanes = mf_lanes_meeting(rows + at, rows + 3 * stride + at, stride,
                                              &run->boxes[entries[i].item]);
            for (unsigned axes = entries[i].begun; axes;)
                lanes &=
                    ~mf_above(mf_load(rows + (6 + mf_take_lane(&axes)) * stride + at), mf_splat(0));
            run->pairs += (unsigned)__builtin_popcount(
                i - at < MF_LANES ? lanes & ((1U << (i - at)) - 1) : lanes);
        }
}

typedef struct grid {
    mf_box box;
    uint32_t sides[3];
    size_t *starts;
    entry *entries;
} grid;

static uint32_t cell_along(const grid *cells, float value, int axis) {
    float side = (float)cells->sides[axis],
          extent = cells->box.upper[axis] - cells->box.lower[axis];
    float place = extent > 0 ? (value - cells->box.lower[axis]) * (side / extent) : 0;
    return (uint32_t)(place < 0 ? 0 : place > side - 1 ? side - 1 : place);
}

static void enter(const trial *run, grid *cells, entry given) {
    uint32_t low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = cell_along(cells, run->boxes[given.item].lower[axis], axis);
        high[axis] = cell_along(cells, run->boxes[given.item].upper[axis], axis);
    }
    for (size_t z = low[2]; z <= high[2]; z++)
        for (size_t y = low[1]; y <= high[1]; y++)
            for (size_t x = low[0]; x <= high[0]; x++) {
                size_t *start = &cells->starts[(z * cells->sides[1] + y) * cells->sides[0] + x];
                unsigned begun =
                    (x > low[0] ? 1U : 0) | (y > low[1] ? 2U : 0) | (z > low[2] ? 4U : 0);
                if (cells->entries)
                    cells->entries[--*start] = (entry){given.item, given.begun | begun};
                else
                    ++*start;
            }
}

/* A ragged array in two passes. Returns the number of cells. */
static size_t fill_grid(trial *run, grid *cells, const entry *entries, size_t count) {
    size_t size = (size_t)cells->sides[0] * cells->sides[1] * cells->sides[2];
    cells->starts = MF_ZEROS(run->task, run->arena, size_t, size + 1);
    for (size_t i = 0; i < count; i++)
        enter(run, cells, entries[i]);
    for (size_t cell = 0; cell < size; cell++)
        cells->starts[cell + 1] += cells->starts[cell];
    cells->entries = MF_NEW(run->task, run->arena, entry, cells->starts[size]);
    for (size_t i = 0; i < count; i++)
        enter(run, cells, entries[i]);
    return size;
}

static mf_box cell_box(const grid *cells, size_t cell) {
    mf_box box;
    for (int axis = 0; axis < 3; cell /= cells->sides[axis++]) {
        float step = (cells->box.upper[axis] - cells->box.lower[axis]) / (float)cells->sides[axis];
        box.lower[axis] = cells->box.lower[axis] + step * (float)(cell % cells->sides[axis]);
        box.upper[axis] = box.lower[axis] + step;
    }
    return box;
}

/* Sets the sides of a grid over these entries; all 1 to stop dividing. */
typedef void divider(const trial *run, grid *cells, const entry *entries, size_t count, int depth);

// NOLINTNEXTLINE(misc-no-recursion): at most DEEPEST levels
static void divide(trial *run, divider *choose, mf_box box, const entry *entries, size_t count,
                   int depth) {
    grid cells = {box, {1, 1, 1}, NULL, NULL};
    choose(run, &cells, entries, count, depth);
    if (cells.sides[0] * cells.sides[1] * cells.sides[2] == 1) {
        count_in_cell(run, entries, count);
        return;
    }
    size_t size = fill_grid(run, &cells, entries, count);
    for (size_t cell = 0; cell < size; cell++)
        if (cells.starts[cell + 1] - cells.starts[cell] > 1)
            divide(run, choose, cell_box(&cells, cell), cells.entries + cells.starts[cell],
                   cells.starts[cell + 1] - cells.starts[cell], depth + 1);
    mf_free(cells.starts);
    mf_free(cells.entries);
}

/* About one cell for eight entries, but none under twice the mean box. */
static void two_levels(const trial *run, grid *cells, const entry *entries, size_t count,
                       int depth) {
    for (int axis = 0; axis < 3 && depth < 2 && count > CROWDED_CELL; axis++) {
        double sum = 0, extent = cells->box.upper[axis] - cells->box.lower[axis];
        for (size_t i = 0; i < count; i++)
            sum += mf_min(extent, run->boxes[entries[i].item].upper[axis] -
                                      run->boxes[entries[i].item].lower[axis]);
        double fitting = sum > 0 ? extent * (double)count / sum / 2 : 1;
        cells->sides[axis] = (uint32_t)mf_max(1, mf_min(cbrt((double)count / 8) + 0.5, fitting));
    }
}

/* In half along each axis on which under a fifth of the entries would be in both halves. */
static void adaptive(const trial *run, grid *cells, const entry *entries, size_t count, int depth) {
    for (int axis = 0; axis < 3 && depth < DEEPEST && count >= ADAPTIVE_LEAF; axis++) {
        float middle = (cells->box.lower[axis] + cells->box.upper[axis]) / 2;
        size_t both = 0;
        for (size_t i = 0; i < count; i++) {
            const mf_box *box = &run->boxes[entries[i].item];
            both += (box->lower[axis] < middle) & (box->upper[axis] >= middle);
        }
        cells->sides[axis] = 5 * both < count ? 2 : 1;
    }
}

static void partition(trial *run, divider *choose) {
    entry *entries = MF_NEW(run->task, run->arena, entry, run->count);
    mf_box all = run->boxes[0];
    for (uint32_t i = 0; i < run->count; i++) {
        entries[i] = (entry){i, 0};
        for (int axis = 0; axis < 3; axis++) {
            all.lower[axis] = (float)mf_min(all.lower[axis], run->boxes[i].lower[axis]);
            all.upper[axis] = (float)mf_max(all.upper[axis], run->boxes[i].upper[axis]);
        }
    }
    divide(run, choose, all, entries, run->count, 0);
}

static meshfix_status compare(meshfix_context *context, const mf_box *boxes, uint32_t count) {
    divider *const dividers[] = {NULL, two_levels, adaptive};
    double best[3] = {INFINITY, INFINITY, INFINITY};
    uint64_t pairs[3] = {0};
    MF_ENTER(task, context, NULL);
    if (MF_HAVE_AVX2 && !task->avx2)
        mf_fail(task, MESHFIX_UNSUPPORTED, "this processor has no AVX2");
    for (int turn = 0; turn < 3 * REPEATS; turn++) {
        trial run = {.task = task, .arena = mf_arena_open(task), .boxes = boxes, .count = count};
        clock_t start = clock();
        if (dividers[turn % 3])
            partition(&run, dividers[turn % 3]);
        else
            box_tree(&run);
        best[turn % 3] = mf_min(best[turn % 3], (double)(clock() - start) / CLOCKS_PER_SEC);
        pairs[turn % 3] = run.pairs;
        mf_arena_close(run.arena);
    }
    if (pairs[1] != pairs[0] || pairs[2] != pairs[0])
        mf_fail(task, MESHFIX_INTERNAL_ERROR, "the three found different numbers of pairs");
    printf("%llu pairs; box tree %.4f s; grid %.2f times that; adaptive tree %.2f times\n",
           (unsigned long long)pairs[0], best[0], best[1] / best[0], best[2] / best[0]);
    return mf_leave(task);
}

int main(int argc, char **argv) {
    meshfix_context_options options;
    meshfix_context_options_init(&options, sizeof options);
    options.threads = 1;
    meshfix_context *context = NULL;
    meshfix_status status = meshfix_context_create(&options, &context);
    mf_box *boxes = NULL;
    uint32_t count = 0;
    for (int i = 1; i < argc && !status; i++) {
        meshfix_mesh *mesh;
        if ((status = meshfix_read_file(context, argv[i], NULL, &mesh)))
            break;
        mf_box *more = realloc(boxes, ((size_t)count + mesh->soup.face_count + 1) * sizeof *boxes);
        status = more ? MESHFIX_OK : MESHFIX_OUT_OF_MEMORY;
        boxes = more ? more : boxes;
        for (mf_face face = 0; more && face < mesh->soup.face_count; face++) {
            mf_bounds bounds = mf_face_bounds(&mesh->soup, face);
            boxes[count++] = mf_box_of(&(mf_frame){.scale = 1}, &bounds);
        }
        meshfix_mesh_release(mesh);
    }
    if (!status && count)
        status = compare(context, boxes, count);
    if (status)
        (void)fprintf(stderr, "broad_phase: %s\n", meshfix_context_message(context));
    free(boxes);
    meshfix_context_release(context);
    return status || !count;
}
