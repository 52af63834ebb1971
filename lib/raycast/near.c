/* The top of the descent goes level by level, until there are enough overlaps to share out. */
#include "raycast/near.h"

#include "base/parallel.h"

enum {
    ENOUGH = 256,
    GRAIN = 16,
    STEPS = 1 << 14
};

/* The second root's box stands in for the first's too, since only what is in it matters. */
static mf_overlap begin_descent(const mf_couple *couple, mf_descent *descent) {
    const mf_body *first = &couple->bodies[0], *second = &couple->bodies[1];
    double out_of_frame[12] = {0}, placed[12], map[12], magnitude = 0;
    for (int axis = 0; axis < 3; axis++) {
        out_of_frame[5 * axis] = 1 / first->frame.scale;
        out_of_frame[4 * axis + 3] = first->frame.origin[axis];
    }
    if (first->transform)
        mf_compose_transforms(first->transform, out_of_frame, placed);
    mf_compose_transforms(second->into_frame, first->transform ? placed : out_of_frame, map);
    const mf_box *own = &first->tree->box, *other = &second->tree->box;
    for (int k = 0; k < 12; k++) {
        double reach = k % 4 < 3 ? mf_max(-own->lower[k % 4], own->upper[k % 4]) : 1;
        descent->map[k] = (float)map[k];
        magnitude += fabs(map[k]) * reach + mf_max(-other->lower[k / 4], other->upper[k / 4]) / 4;
    }
    descent->blur = (float)(0x1p-21 * magnitude) + 2 * second->slack;
    return (mf_overlap){{0, 0}, {*other, *other}};
}

typedef struct sharing {
    const mf_descent *descent;
    const mf_overlap *overlaps;
} sharing;

static void descend_fully(mf_task *task, void *data, size_t begin, size_t end) {
    const sharing *work = data;
    mf_overlaps stack = {0};
    MF_RESERVE(task, work->descent->arena, stack, ENOUGH);
    for (size_t i = end; i-- > begin;)
        stack.at[stack.count++] = work->overlaps[i];
    for (; stack.count; mf_poll(task))
        mf_descend(task, work->descent, &stack, STEPS);
    mf_free(stack.at);
}

void mf_find_near(mf_task *task, const mf_couple *couple, uint8_t *near[2]) {
    mf_descent descent = {.arena = couple->arena};
    for (int k = 0; k < 2; k++) {
        descent.trees[k] = couple->bodies[k].tree;
        descent.near[k] = near[k] =
            MF_ZEROS(task, couple->arena, uint8_t, descent.trees[k]->leaf_count);
    }
    if (!descent.trees[0]->item_count || !descent.trees[1]->item_count)
        return;
    mf_overlaps level = {0};
    MF_PUSH(task, couple->arena, level, begin_descent(couple, &descent));
    while (level.count && level.count < ENOUGH) {
        mf_overlaps next = {0};
        for (size_t i = 0; i < level.count; i++) {
            MF_PUSH(task, couple->arena, next, level.at[i]);
            mf_descend(task, &descent, &next, 1);
        }
        mf_free(level.at);
        level = next;
    }
    mf_parallel(task, level.count, GRAIN, descend_fully, &(sharing){&descent, level.at});
    mf_free(level.at);
}
