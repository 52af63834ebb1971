/* Clipping is Sutherland and Hodgman's; the hull is gift wrapping, stopped early if it is large. */
#include "solid/window.h"

#include <string.h>

static const double relative_margin = 0x1p-36;

static mf_spot spot_of(const mf_window *window, const double point[3]) {
    double offset[3];
    mf_subtract(point, window->origin, offset);
    return (mf_spot){{mf_dot(offset, window->axes[0]), mf_dot(offset, window->axes[1]),
                      mf_dot(offset, window->axes[2])}};
}

void mf_window_corner(const mf_window *window, int corner, double position[3]) {
    const double *at = window->sides[corner].from.at;
    for (int k = 0; k < 3; k++)
        position[k] = window->origin[k] + (at[0] * window->axes[0][k] + at[1] * window->axes[1][k]);
}

static void fit_rectangle(mf_window *window) {
    mf_bounds box = mf_bounds_empty();
    for (int corner = 0; corner < window->count; corner++)
        mf_bounds_add(&box, window->sides[corner].from.at);
    double scale = relative_margin / window->margin;
    for (int axis = 0; axis < 3; axis++) {
        window->rows[2][axis] = window->origin[axis];
        for (int k = 0; k < 2; k++) {
            double half = (box.upper[k] - box.lower[k]) / 2;
            window->rows[k][axis] = half * window->axes[k][axis];
            window->rows[2][axis] += (box.lower[k] + half) * window->axes[k][axis];
        }
        for (int k = 0; k < 3; k++)
            window->rectangle.rows[k][axis] = (float)(window->rows[k][axis] * scale);
    }
}

mf_pane mf_window_pane(const mf_window *window, const mf_frame *frame) {
    mf_pane pane;
    double size = 0;
    for (int axis = 0; axis < 3; axis++) {
        double sum = 0;
        for (int k = 0; k < 3; k++) {
            double value =
                (window->rows[k][axis] - (k == 2 ? frame->origin[axis] : 0)) * frame->scale;
            pane.rows[k][axis] = (float)value;
            sum += fabs(value);
        }
        size = mf_max(size, sum);
    }
    pane.slack = (float)(4 * window->margin * frame->scale + 0x1p-20 * size);
    return pane;
}

static void measure(mf_window *window) {
    window->bounds = mf_bounds_empty();
    for (int corner = 0; corner < window->count; corner++) {
        double position[3];
        mf_window_corner(window, corner, position);
        mf_bounds_add(&window->bounds, position);
    }
    double half[3];
    for (int axis = 0; axis < 3; axis++) {
        window->bounds.lower[axis] -= 4 * window->margin;
        window->bounds.upper[axis] += 4 * window->margin;
        half[axis] = (window->bounds.upper[axis] - window->bounds.lower[axis]) / 2;
        window->centre[axis] = window->bounds.lower[axis] + half[axis];
    }
    window->radius = sqrt(mf_dot(half, half));
    fit_rectangle(window);
}

static mf_spot between(const mf_spot *a, double a_height, const mf_spot *b, double b_height) {
    double share = a_height / (a_height - b_height);
    mf_spot spot;
    for (int k = 0; k < 3; k++)
        spot.at[k] = a->at[k] + share * (b->at[k] - a->at[k]);
    return spot;
}

/* Cuts off what lies over a margin beyond all spots in a direction. */
static void cut_beyond(mf_window *window, double x, double y, const mf_spot *spots, size_t count,
                       bool cuts_face) {
    double direction[3] = {x, y, 0}, offset = -INFINITY, heights[MF_WINDOW_SIDES];
    if (mf_scale_to_unit(direction) == 0)
        return;
    for (size_t i = 0; i < count; i++)
        offset = mf_max(offset, mf_dot(direction, spots[i].at));
    offset += window->margin;
    double highest = 0;
    for (int i = 0; i < window->count; i++) {
        heights[i] = mf_dot(direction, window->sides[i].from.at) - offset;
        highest = mf_max(highest, heights[i]);
    }
    if (highest <= 4 * window->margin)
        return;
    mf_window_side kept[2 * MF_WINDOW_SIDES];
    int kept_count = 0;
    for (int i = 0; i < window->count; i++) {
        int j = (i + 1) % window->count;
        mf_window_side side = window->sides[i];
        if (heights[i] <= 0)
            kept[kept_count++] = side;
        if ((heights[i] <= 0) == (heights[j] <= 0))
            continue;
        if (heights[i] <= 0)
            side = (mf_window_side){
                .normal = {direction[0], direction[1]}, .offset = offset, .cuts_face = cuts_face};
        side.from = between(&window->sides[i].from, heights[i], &window->sides[j].from, heights[j]);
        kept[kept_count++] = side;
    }
    if (kept_count <= MF_WINDOW_SIDES) {
        memcpy(window->sides, kept, (size_t)kept_count * sizeof *kept);
        window->count = kept_count;
    }
}

static bool choose_axes(mf_window *window, const double *const face[3]) {
    double edges[3][3];
    int longest = 0;
    for (int k = 0; k < 3; k++) {
        mf_subtract(face[mf_next(k)], face[k], edges[k]);
        longest = mf_max_norm(edges[k]) > mf_max_norm(edges[longest]) ? k : longest;
    }
    memcpy(window->origin, face[longest], sizeof window->origin);
    memcpy(window->axes[0], edges[longest], sizeof *window->axes);
    if (mf_scale_to_unit(window->axes[0]) == 0)
        return false;
    mf_cross(window->axes[0], edges[mf_next(longest)], window->axes[2]);
    mf_cross(window->axes[2], window->axes[0], window->axes[1]);
    if (mf_scale_to_unit(window->axes[1]) == 0)
        return false;
    mf_cross(window->axes[0], window->axes[1], window->axes[2]);
    return fabs(mf_dot(window->axes[0], window->axes[1])) < 0x1p-48;
}

bool mf_window_open(mf_window *window, const double *const face[3], double reach) {
    window->margin = relative_margin * reach;
    if (!(reach > 0x1p-200 && reach < 0x1p200) || !choose_axes(window, face))
        return false;
    mf_spot spots[3];
    mf_bounds box = mf_bounds_empty();
    for (int k = 0; k < 3; k++) {
        spots[k] = spot_of(window, face[k]);
        mf_bounds_add(&box, spots[k].at);
    }
    if (mf_max(box.upper[2], -box.lower[2]) > window->margin / 4)
        return false;
    double left = box.lower[0] - window->margin, right = box.upper[0] + window->margin;
    double bottom = box.lower[1] - window->margin, top = box.upper[1] + window->margin;
    window->sides[0] = (mf_window_side){{{left, bottom, 0}}, {0, -1}, -bottom, false};
    window->sides[1] = (mf_window_side){{{right, bottom, 0}}, {1, 0}, right, false};
    window->sides[2] = (mf_window_side){{{right, top, 0}}, {0, 1}, top, false};
    window->sides[3] = (mf_window_side){{{left, top, 0}}, {-1, 0}, -left, false};
    window->count = 4;
    for (int k = 0; k < 3; k++) {
        const double *from = spots[k].at, *to = spots[mf_next(k)].at;
        cut_beyond(window, to[1] - from[1], from[0] - to[0], spots, 3, false);
    }
    measure(window);
    return true;
}

enum {
    CLIPPED_CORNERS = 2 * MF_WINDOW_SIDES
};

typedef struct polygon {
    mf_spot corners[CLIPPED_CORNERS];
    int count;
} polygon;

/* Leaves the polygon as it is if the result might not fit. */
static void clip(polygon *shape, const double normal[3], double offset) {
    double heights[CLIPPED_CORNERS];
    int beyond = 0;
    for (int i = 0; i < shape->count; i++)
        beyond += (heights[i] = mf_dot(normal, shape->corners[i].at) - offset) > 0;
    if (beyond == shape->count)
        shape->count = 0;
    if (!beyond || !shape->count || shape->count + beyond > CLIPPED_CORNERS)
        return;
    mf_spot kept[CLIPPED_CORNERS];
    int count = 0;
    for (int i = 0; i < shape->count; i++) {
        int j = i + 1 < shape->count ? i + 1 : 0;
        if (heights[i] <= 0)
            kept[count++] = shape->corners[i];
        if ((heights[i] <= 0) != (heights[j] <= 0))
            kept[count++] = between(&shape->corners[i], heights[i], &shape->corners[j], heights[j]);
    }
    memcpy(shape->corners, kept, (size_t)count * sizeof *kept);
    shape->count = count;
}

/* The normal need not be accurate: the triangle's own extent along it is allowed for. */
mf_layer mf_layer_of(const double *const triangle[3]) {
    mf_layer layer;
    mf_normal(triangle[0], triangle[1], triangle[2], layer.normal);
    if (mf_scale_to_unit(layer.normal) == 0)
        return (mf_layer){.thickness = INFINITY};
    layer.offset = mf_dot(layer.normal, triangle[0]);
    layer.thickness = mf_max(fabs(mf_dot(layer.normal, triangle[1]) - layer.offset),
                             fabs(mf_dot(layer.normal, triangle[2]) - layer.offset));
    return layer;
}

static bool lane_holds(const mf_planes *planes, uint32_t lane, const mf_layer *layer,
                       double reach) {
    bool same = fabs(planes->offsets[lane] - layer->offset / reach) < 0x1p-21;
    for (int axis = 0; axis < 3; axis++)
        same &= fabs(planes->normals[axis][lane] - layer->normal[axis]) < 0x1p-21;
    return same;
}

/* Every term of the test is below 8, so 2^-16 is beyond its rounding, the window's margin and the
 * differences within a lane. */
uint32_t mf_planes_of_layers(const mf_layer *layers, uint32_t count, double reach,
                             mf_planes *planes) {
    uint32_t used = 0;
    for (uint32_t face = 0; face < count; face++) {
        const mf_layer *layer = &layers[face];
        uint32_t place = 0;
        while (place < used &&
               !lane_holds(&planes[place / MF_LANES], place % MF_LANES, layer, reach))
            place++;
        mf_planes *at = &planes[place / MF_LANES];
        uint32_t lane = place % MF_LANES;
        if (place == used && lane == 0)
            *at = (mf_planes){.offsets = {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN}};
        if (place == used) {
            used++;
            for (int axis = 0; axis < 3; axis++)
                at->normals[axis][lane] = (float)layer->normal[axis];
            at->offsets[lane] = (float)(layer->offset / reach);
        }
        at->faces[lane] |= 1U << face;
        at->thickness[lane] =
            (float)mf_max(at->thickness[lane], layer->thickness / reach + 0x1p-16);
    }
    return (used + MF_LANES - 1) / MF_LANES;
}

mf_corner_sides mf_window_sides(const mf_window *window, const mf_layer *layer) {
    double base = mf_dot(layer->normal, window->origin) - layer->offset;
    double x = mf_dot(layer->normal, window->axes[0]), y = mf_dot(layer->normal, window->axes[1]);
    double limit = layer->thickness + 4 * window->margin;
    mf_corner_sides sides = {0, 0};
    for (int i = 0; i < window->count; i++) {
        double height = base + x * window->sides[i].from.at[0] + y * window->sides[i].from.at[1];
        sides.above |= (unsigned)(height > limit) << i;
        sides.below |= (unsigned)(height < -limit) << i;
    }
    return sides;
}

bool mf_window_meets(mf_task *task, const mf_window *window, const double *const triangle[3],
                     mf_arena *arena, mf_spots *spots) {
    polygon shape;
    shape.count = 3;
    for (int k = 0; k < 3; k++)
        shape.corners[k] = spot_of(window, triangle[k]);
    clip(&shape, (double[]){0, 0, 1}, window->margin);
    clip(&shape, (double[]){0, 0, -1}, window->margin);
    for (int i = 0; i < window->count && shape.count; i++) {
        const mf_window_side *side = &window->sides[i];
        clip(&shape, (double[]){side->normal[0], side->normal[1], 0},
             side->offset + window->margin);
    }
    for (int i = 0; spots && i < shape.count; i++)
        MF_PUSH(task, arena, *spots, shape.corners[i]);
    return shape.count;
}

/* The next corner of the hull, counter-clockwise, passing over spots too close to give a direction.
 */
static size_t wrap(const mf_spots *spots, size_t from, double least) {
    const double *origin = spots->at[from].at;
    double best[2] = {0, 0};
    size_t next = from;
    for (size_t i = 0; i < spots->count; i++) {
        double x = spots->at[i].at[0] - origin[0], y = spots->at[i].at[1] - origin[1];
        double turn = best[0] * y - best[1] * x;
        bool farther = x * best[0] + y * best[1] > best[0] * best[0] + best[1] * best[1];
        if (fabs(x) + fabs(y) > least && (next == from || turn < 0 || (turn == 0 && farther))) {
            best[0] = x;
            best[1] = y;
            next = i;
        }
    }
    return next;
}

void mf_window_shrink(mf_window *window, const mf_spots *spots, size_t first_corner) {
    size_t first = 0;
    for (size_t i = 1; i < spots->count; i++)
        first = spots->at[i].at[0] < spots->at[first].at[0] ? i : first;
    double least = 16 * window->margin;
    size_t steps = 0;
    for (size_t from = first; steps < MF_WINDOW_SIDES; steps++) {
        size_t to = wrap(spots, from, least);
        const double *a = spots->at[from].at, *b = spots->at[to].at, *start = spots->at[first].at;
        if (from < first_corner || to < first_corner)
            cut_beyond(window, b[1] - a[1], a[0] - b[0], spots->at, spots->count, true);
        if (fabs(b[0] - start[0]) + fabs(b[1] - start[1]) <= least)
            break;
        from = to;
    }
    /* These close what the hull leaves open when it is a point, a segment or very round. */
    for (int k = 0; k < 4 && (steps < 4 || steps == MF_WINDOW_SIDES); k++)
        cut_beyond(window, (k == 0) - (k == 1), (k == 2) - (k == 3), spots->at, spots->count, true);
    measure(window);
}

mf_wall mf_window_wall(const mf_window *window, int side) {
    const double *normal = window->sides[side].normal;
    mf_wall wall;
    for (int k = 0; k < 3; k++)
        wall.normal[k] = normal[0] * window->axes[0][k] + normal[1] * window->axes[1][k];
    wall.offset = window->sides[side].offset + mf_dot(wall.normal, window->origin);
    return wall;
}
