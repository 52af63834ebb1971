/* Building the top tree of a forest. */
#include "index/forest.h"

mf_forest mf_forest_create(mf_task *task, mf_arena *arena, const mf_grove *groves, uint32_t count,
                           const mf_frame *frame) {
    mf_box *boxes = MF_NEW(task, arena, mf_box, count);
    for (uint32_t i = 0; i < count; i++)
        boxes[i] = groves[i].tree->box;
    mf_forest forest = {groves, count, mf_tree_of_boxes(task, arena, boxes, count, frame)};
    mf_free(boxes);
    return forest;
}
