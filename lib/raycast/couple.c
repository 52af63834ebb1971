/* Admitting the operands, and the maps into their frames. */
#include "raycast/couple.h"

#include <float.h>

static mf_bounds placed_bounds(const mf_bounds *own, const double *transform) {
    mf_bounds bounds = mf_bounds_empty();
    for (int corner = 0; corner < 8; corner++) {
        double point[3], placed[3];
        for (int axis = 0; axis < 3; axis++)
            point[axis] = corner >> axis & 1 ? own->upper[axis] : own->lower[axis];
        mf_place_point(transform, point, placed);
        if (!isfinite(placed[0] + placed[1] + placed[2]))
            return (mf_bounds){{-INFINITY, -INFINITY, -INFINITY}, {INFINITY, INFINITY, INFINITY}};
        mf_bounds_add(&bounds, placed);
    }
    return bounds;
}

/* A small operand is prepared on the spot. Searching a large one for collisions would take longer
 * than all the rest, so it is only placed, and found to be closed. */
static mf_operand examine(mf_task *task, mf_arena *arena, mf_input input, bool assume_clean) {
    bool small = input.soup.face_count < MF_LARGE_BODY;
    input.transform = small ? NULL : input.transform;
    mf_operand operand = mf_place_operand(task, arena, &input);
    const mf_demands demands = {.frame = mf_frame_for(&operand.bounds),
                                .solids = true,
                                .assume_clean = assume_clean || !small};
    mf_examine_operand(task, arena, &input, &demands, &operand);
    if (small && operand.fans.closed && !operand.contacts.count && !operand.fans.degenerate_count) {
        mf_index_operand(task, arena, &demands.frame, &operand);
        operand.shells = mf_find_shells(task, arena, &operand.soup, operand.tree, operand.sign);
    }
    return operand;
}

static const char *why_unfit(const mf_operand *operand, meshfix_fill fill) {
    if (!operand->fans.closed)
        return "an operand is open";
    if (operand->contacts.count || operand->fans.degenerate_count)
        return "an operand has colliding or zero-area triangles";
    if (operand->shells && operand->shells->inside_out)
        return "parts of an operand are inside out";
    if (operand->shells && operand->shells->buried && fill == MESHFIX_FILL_ODD)
        return "an operand has nested shells under the odd fill rule";
    return NULL;
}

/* Also stores the bounds of the body's soup. */
static const char *admit(mf_task *task, mf_arena *arena, const mf_input *input,
                         const meshfix_options *options, mf_body *body, mf_bounds *own) {
    if (!input->soup.face_count)
        return "an operand is empty";
    const mf_operand operand =
        input->prepared ? *input->prepared : examine(task, arena, *input, options->assume_clean);
    const char *reason = why_unfit(&operand, options->fill);
    if (reason)
        return reason;
    const double *transform = operand.shells ? input->transform : NULL;
    int turn = mf_transform_sign(task, transform);
    *own = operand.bounds;
    *body = (mf_body){.soup = operand.soup,
                      .transform = transform,
                      .bounds = placed_bounds(own, transform),
                      .mirrored = operand.mirrored || turn < 0,
                      .sign = operand.sign < 0 ? -turn : turn,
                      .frame = operand.tree ? operand.tree->frame : mf_frame_for(own),
                      .tree = operand.tree,
                      .shells = operand.shells};
    return NULL;
}

static const double identity[12] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0};

static void invert(const double transform[12], double inverse[12]) {
    const double shift[3] = {transform[3], transform[7], transform[11]};
    for (int column = 0; column < 3; column++) {
        double across[3];
        mf_cross(transform + 4 * mf_next(column), transform + 4 * mf_previous(column), across);
        for (int row = 0; row < 3; row++)
            inverse[4 * row + column] = across[row] / mf_dot(across, transform + 4 * column);
    }
    for (int row = 0; row < 3; row++)
        inverse[4 * row + 3] = -mf_dot(inverse + 4 * row, shift);
}

/* At least the most that the linear part stretches a coordinate. NaN is passed on. */
static double stretch_of(const double transform[12]) {
    double sum = 0;
    for (int k = 0; k < 12; k++)
        sum += k % 4 < 3 ? fabs(transform[k]) : 0;
    return sum;
}

static double extent_of(const mf_bounds *bounds) {
    double sides[3];
    mf_subtract(bounds->upper, bounds->lower, sides);
    return mf_max_norm(sides);
}

/* `magnitude` bounds every term in the placing of either body. Returns whether float32 in the frame
 * can still tell the body's parts apart. */
static bool map_into_frame(mf_body *body, const mf_bounds *own, double magnitude) {
    const double *transform = body->transform ? body->transform : identity;
    double *map = body->into_frame;
    invert(transform, map);
    double condition = stretch_of(transform) * stretch_of(map);
    for (int k = 0; k < 12; k++)
        map[k] = (map[k] - (k % 4 < 3 ? 0 : body->frame.origin[k / 4])) * body->frame.scale;
    double slack = 0x1p-52 * condition * condition * stretch_of(map) * magnitude;
    if (!(slack < 0x1p-10 * extent_of(own) * body->frame.scale))
        return false;
    body->slack = (float)slack;
    return true;
}

/* Products of three coordinates must stay well within the range of doubles. */
static bool map_frames(mf_couple *couple, const mf_bounds own[2]) {
    double magnitude = 0;
    for (int k = 0; k < 2; k++) {
        const mf_body *body = &couple->bodies[k];
        double stretch = body->transform ? stretch_of(body->transform) : 1;
        couple->reach = mf_max(couple->reach, mf_bounds_reach(&body->bounds));
        magnitude += mf_bounds_reach(&body->bounds) + 2 * stretch * mf_bounds_reach(&own[k]);
        if (!(extent_of(&body->bounds) > 0x1p-200 && magnitude < 0x1p200))
            return false;
    }
    return map_into_frame(&couple->bodies[0], &own[0], magnitude) &&
           map_into_frame(&couple->bodies[1], &own[1], magnitude);
}

const char *mf_admit_couple(mf_task *task, const mf_input inputs[2], const meshfix_options *options,
                            mf_couple *couple) {
    mf_bounds own[2];
    for (int k = 0; k < 2; k++) {
        mf_body *body = &couple->bodies[k];
        const char *reason = admit(task, couple->arena, &inputs[k], options, body, &own[k]);
        if (reason)
            return reason;
        body->first_face = couple->face_count;
        body->first_vertex = couple->vertex_count;
        couple->face_count =
            mf_count(task, (size_t)body->first_face + body->soup.face_count, "triangles");
        couple->vertex_count =
            mf_count(task, (size_t)body->first_vertex + body->soup.vertex_count, "vertices");
    }
    if (!map_frames(couple, own) ||
        (options->precision == MESHFIX_PRECISION_FLOAT && couple->reach > FLT_MAX / 2))
        return "the sizes or places of the operands are too extreme";
    return NULL;
}
