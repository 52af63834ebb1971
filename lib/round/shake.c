/* A vertex moves by a hash of its position, so equal vertices stay equal on every machine. */
#include "round/shake.h"

#include "base/map.h"
#include "kernel/orient.h"
#include "mesh/transform.h"
#include "round/round.h"

enum {
    SAMPLES = 256,
    ROOMY = 64 /* amplitudes along the side of a face that shaking does not crumple */
};

static bool is_roomy(const mf_input *input, mf_face face, double amplitude) {
    mf_bounds bounds = mf_bounds_empty();
    for (int k = 0; k < 3; k++) {
        const double *given = mf_position(&input->soup, mf_corners(&input->soup, face)[k]);
        double placed[3];
        if (input->transform)
            mf_place_point(input->transform, given, placed);
        mf_bounds_add(&bounds, input->transform ? placed : given);
    }
    mf_subtract(bounds.upper, bounds.lower, bounds.upper);
    return mf_max_norm(bounds.upper) > ROOMY * amplitude;
}

double mf_shake_amplitude(const mf_input *inputs, const mf_draft *draft,
                          const meshfix_options *options) {
    bool single = options->precision == MESHFIX_PRECISION_FLOAT;
    double amplitude = mf_min(0.37 * mf_displacement_bound(draft->reach, options),
                              draft->reach * (single ? 0x1p-18 : 0x1p-24));
    int roomy = 0;
    for (mf_face face = 0; face < draft->face_count; face += draft->face_count / SAMPLES + 1)
        roomy +=
            is_roomy(&inputs[draft->operands[face]], draft->source_faces[face], amplitude) ? 1 : -1;
    return roomy > 0 && amplitude >= draft->reach * (single ? 0x1p-21 : 0x1p-40) ? amplitude : 0;
}

static uint64_t key_of(const double position[3]) {
    return mf_hash_position(position) >> 1;
}

static double *shaken_positions(mf_task *task, mf_arena *arena, const mf_soup *soup,
                                const mf_map *chosen, double amplitude) {
    double *positions =
        MF_COPY(task, arena, double, soup->positions, 3 * (size_t)soup->vertex_count);
    for (size_t vertex = 0; vertex < soup->vertex_count; mf_poll_every(task, vertex++)) {
        double *position = positions + 3 * vertex;
        uint64_t dice = key_of(position);
        if (mf_map_get(chosen, dice) == MF_NONE)
            continue;
        for (int axis = 0; axis < 3; axis++) {
            dice = mf_hash(dice + 1);
            double moved = position[axis] + ((double)(dice >> 11) * 0x1p-52 - 1) * amplitude;
            position[axis] = fabs(moved - position[axis]) <= amplitude ? moved : position[axis];
        }
    }
    return positions;
}

static bool has_area(mf_task *task, const mf_soup *soup, mf_face face) {
    const double *points[3];
    mf_face_points(soup, face, points);
    return mf_project(task, points[0], points[1], points[2]).turn;
}

/* A face that had no area is no part of the surface, and must not become one. */
static mf_vertex *keep_flat_faces_flat(mf_task *task, mf_arena *arena, const mf_soup *before,
                                       const mf_soup *after) {
    mf_vertex *corners =
        MF_COPY(task, arena, mf_vertex, before->corners, 3 * (size_t)before->face_count);
    for (mf_face face = 0; face < before->face_count; mf_poll_every(task, face++)) {
        if (!has_area(task, before, face))
            corners[3 * (size_t)face] = corners[3 * (size_t)face + 1];
        else if (!has_area(task, after, face))
            mf_fail(task, MESHFIX_NOT_CERTIFIED, "shaking left triangle %u without area", face);
    }
    return corners;
}

double mf_shake_inputs(mf_task *task, mf_arena *arena, mf_input *inputs, uint32_t count,
                       mf_keys troubled, double amplitude) {
    mf_map chosen = mf_map_create(task, arena, 0);
    for (size_t i = 0; i < troubled.count; mf_poll_every(task, i++)) {
        const mf_soup *source = &inputs[troubled.at[i] >> 32].soup;
        for (int k = 0; k < 3; k++) {
            mf_vertex vertex = mf_corners(source, (mf_face)troubled.at[i])[k];
            *mf_map_slot(task, &chosen, key_of(mf_position(source, vertex))) = 0;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        const mf_soup before = inputs[i].soup;
        inputs[i].soup.positions = shaken_positions(task, arena, &before, &chosen, amplitude);
        inputs[i].soup.corners = keep_flat_faces_flat(task, arena, &before, &inputs[i].soup);
    }
    return 1.75 * amplitude; /* safely above the root of 3 */
}
