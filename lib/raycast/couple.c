/* Admitting the operands, and the maps into their frames. */
#include "raycast/couple.h"

#include "mesh/mesh.h"

#include <float.h>

enum {
    /* Faces. Searching a larger operand for collisions would take longer than all the rest. */
    WORTH_CHECKING = 1 << 14
};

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

static mf_operand examine(mf_task *task, mf_arena *arena, const mf_input *input,
                          const meshfix_options *options) {
    mf_operand operand = mf_place_operand(task, arena, input);
    const mf_demands demands = {.frame = mf_frame_for(&operand.bounds),
                                .solids = true,
                                .assume_clean = options->assume_clean ||
                                                input->known & MF_KNOWN_CLEAN ||
                                                input->soup.face_count >= WORTH_CHECKING};
    mf_examine_operand(task, arena, input, &demands, &operand);
    return operand;
}

/* Also stores the bounds of the body's soup. */
static const char *admit(mf_task *task, mf_arena *arena, const mf_input *input,
                         const meshfix_options *options, mf_body *body, mf_bounds *own) {
    if (!input->soup.face_count)
        return "an operand is empty";
    mf_operand operand = input->prepared ? *input->prepared : examine(task, arena, input, options);
    if (!operand.fans.closed)
        return "an operand is open";
    if (operand.contacts.count || operand.fans.degenerate_count)
        return "an operand has colliding or zero-area triangles";
    const double *transform = input->prepared ? input->transform : NULL;
    int turn = mf_transform_sign(task, transform);
    *own = operand.bounds;
    *body = (mf_body){.soup = operand.soup,
                      .transform = transform,
                      .bounds = placed_bounds(own, transform),
                      .mirrored = operand.mirrored || turn < 0,
                      .sign = turn * operand.sign,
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
