/* Eight rays at a time through a tree, on lanes. lanes.c and lanes_avx2.c each compile this once.
 *
 * A ray meets a triangle if its ends lie on two sides of the plane and its line passes the three
 * edges the same way round. All five are determinants of differences from one corner. With no
 * coordinate above R, a difference is off by at most 2^-22 R and twice the slack. `blur` is four
 * times that, which leaves room for the rounding of the products too. */
#ifndef MF_RAYCAST_PACKET_H
#define MF_RAYCAST_PACKET_H

#include "index/separate.h"
#include "raycast/rays.h"

typedef struct packet {
    /* For boxes: the starts, moved by `blur` either way, and the reciprocals of the spans. */
    mf_triples after, before, pace;
    /* For triangles, all times `unit`, so that cubes of coordinates stay in range. */
    mf_triples from, span;
    mf_floats length, blur;
    double origin[3], scale;
    mf_box box;
    uint32_t first;
    unsigned lanes;
} packet;

MF_LANES_INLINE float greater_of(float a, float b) {
    return a > b ? a : b;
}

MF_LANES_INLINE mf_floats largest_of(const mf_triples *a) {
    return mf_greatest(mf_magnitude(a->at[0]),
                       mf_greatest(mf_magnitude(a->at[1]), mf_magnitude(a->at[2])));
}

MF_LANES_INLINE mf_triples splat_triple(const float a[3]) {
    return (mf_triples){{mf_splat(a[0]), mf_splat(a[1]), mf_splat(a[2])}};
}

MF_LANES_INLINE float box_reach(const mf_box *box) {
    float reach = 0;
    for (int axis = 0; axis < 3; axis++)
        reach = greater_of(reach, greater_of(-box->lower[axis], box->upper[axis]));
    return reach;
}

/* Spare lanes repeat the last ray. */
MF_LANES_INLINE void load_packet(const mf_target *target, const mf_float_ray *rays, uint32_t count,
                                 packet *out) {
    float from[3][MF_LANES], span[3][MF_LANES], pace[3][MF_LANES];
    mf_box box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (uint32_t lane = 0; lane < MF_LANES; lane++) {
        const mf_float_ray *ray = &rays[lane < count ? lane : count - 1];
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            float start = ray->from[axis], end = ray->to[axis], low = start < end ? start : end;
            from[axis][lane] = start;
            span[axis][lane] = end - start;
            box.lower[axis] = low < box.lower[axis] ? low : box.lower[axis];
            box.upper[axis] = greater_of(greater_of(start, end), box.upper[axis]);
        }
    }
    float reach = greater_of(box_reach(&box), box_reach(&target->tree->box));
    float blur = 0x1p-20F * reach + 8 * target->slack;
    int exponent;
    (void)frexpf(reach, &exponent);
    float unit = ldexpf(1, -exponent);
    for (int axis = 0; axis < 3; axis++) {
        for (int lane = 0; lane < MF_LANES; lane++)
            pace[axis][lane] = 1 / (span[axis][lane] + copysignf(blur / 64, span[axis][lane]));
        out->pace.at[axis] = mf_load(pace[axis]);
        out->after.at[axis] = mf_plus(mf_load(from[axis]), mf_splat(blur));
        out->before.at[axis] = mf_minus(mf_load(from[axis]), mf_splat(blur));
        out->from.at[axis] = mf_times(mf_load(from[axis]), mf_splat(unit));
        out->span.at[axis] = mf_times(mf_load(span[axis]), mf_splat(unit));
        out->box.lower[axis] = box.lower[axis] - blur;
        out->box.upper[axis] = box.upper[axis] + blur;
        out->origin[axis] = target->tree->frame.origin[axis];
    }
    out->scale = target->tree->frame.scale * unit;
    out->length = largest_of(&out->span);
    out->blur = mf_splat(blur * unit);
    out->lanes = count < MF_LANES ? (1U << count) - 1 : 0xff;
}

/* The rays that pass through a box, each axis of which is `stride` floats after the last. */
MF_LANES_INLINE unsigned rays_through(const packet *rays, const float *lower, const float *upper,
                                      size_t stride) {
    mf_floats enter = mf_splat(0), leave = mf_splat(1);
#pragma GCC unroll 3
    for (size_t k = 0; k < 3; k++) {
        mf_floats low = mf_minus(mf_splat(lower[k * stride]), rays->after.at[k]);
        mf_floats high = mf_minus(mf_splat(upper[k * stride]), rays->before.at[k]);
        low = mf_times(low, rays->pace.at[k]);
        high = mf_times(high, rays->pace.at[k]);
        enter = mf_greatest(enter, mf_least(low, high));
        leave = mf_least(leave, mf_greatest(low, high));
    }
    return ~mf_above(enter, leave) & rays->lanes;
}

/* Takes out of `lanes` the rays that miss the face, and returns those that surely hit it. */
MF_LANES_INLINE unsigned pierce(const packet *rays, const mf_soup *soup, mf_face face,
                                unsigned *lanes) {
    const double *points[3];
    float corner[3], first[3], second[3], size = 0;
    mf_face_points(soup, face, points);
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        corner[axis] = (float)((points[0][axis] - rays->origin[axis]) * rays->scale);
        first[axis] = (float)((points[1][axis] - points[0][axis]) * rays->scale);
        second[axis] = (float)((points[2][axis] - points[0][axis]) * rays->scale);
        size = greater_of(size, greater_of(fabsf(first[axis]), fabsf(second[axis])));
    }
    const mf_triples a = splat_triple(corner), ab = splat_triple(first), ac = splat_triple(second);
    const mf_triples normal = splat_triple((float[]){first[1] * second[2] - first[2] * second[1],
                                                     first[2] * second[0] - first[0] * second[2],
                                                     first[0] * second[1] - first[1] * second[0]});
    const mf_triples offset = mf_triples_minus(&rays->from, &a);
    const mf_floats width = mf_plus(mf_splat(size), rays->blur);
    const mf_floats all = mf_plus(mf_plus(largest_of(&offset), rays->length), width);
    const mf_floats noise = mf_times(mf_times(rays->blur, mf_splat(12)), mf_times(width, all));

    const mf_floats start = mf_triples_dot(&normal, &offset);
    const mf_floats rise = mf_triples_dot(&normal, &rays->span), end = mf_plus(start, rise);
    const mf_floats zero = mf_splat(0);
    const mf_floats low = mf_least(start, end), high = mf_minus(zero, mf_greatest(start, end));
    if (!(*lanes &= ~mf_above(mf_greatest(low, high), noise)))
        return 0;
    unsigned sure = mf_above(mf_minus(zero, noise), mf_greatest(low, high));

    const mf_triples moment = mf_triples_cross(offset, rays->span);
    const mf_floats past_ab = mf_triples_dot(&moment, &ab);
    const mf_floats past_ca = mf_minus(zero, mf_triples_dot(&moment, &ac));
    const mf_floats past_bc = mf_minus(mf_minus(rise, past_ab), past_ca);
    const mf_floats least = mf_least(past_ab, mf_least(past_bc, past_ca));
    const mf_floats most = mf_greatest(past_ab, mf_greatest(past_bc, past_ca));
    const mf_floats edge_noise = mf_plus(
        mf_plus(noise, noise), mf_times(mf_times(rays->blur, mf_splat(6)), largest_of(&moment)));
    /* Above the noise if the line passes two edges in opposite ways, below if all in the same. */
    const mf_floats dissent = mf_least(most, mf_minus(zero, least));
    *lanes &= ~mf_above(dissent, edge_noise);
    return sure & mf_above(mf_minus(zero, edge_noise), dissent);
}

MF_LANES_INLINE void cast_at_leaf(mf_task *task, const mf_target *target, const packet *rays,
                                  uint32_t leaf, mf_arena *arena, mf_ray_hits *hits) {
    const mf_tree *tree = target->tree;
    size_t stride = (size_t)(tree->lower[1] - tree->lower[0]);
    for (unsigned slots = mf_slots_meeting(tree, leaf, &rays->box); slots;) {
        size_t slot = (size_t)tree->leaf_start[leaf] + mf_take_lane(&slots);
        unsigned lanes = rays_through(rays, tree->lower[0] + slot, tree->upper[0] + slot, stride);
        if (!lanes)
            continue;
        unsigned sure = pierce(rays, target->soup, tree->items[slot], &lanes);
        while (lanes) {
            unsigned lane = mf_take_lane(&lanes);
            MF_PUSH(task, arena, *hits,
                    (mf_ray_hit){rays->first + lane, tree->items[slot],
                                 sure >> lane & 1 ? MF_WITHIN : MF_ON_BORDER});
        }
    }
}

MF_LANES_INLINE void cast_rays(mf_task *task, const mf_target *target, const mf_float_ray *all,
                               uint32_t count, mf_arena *arena, mf_ray_hits *hits) {
    size_t steps = 0;
    for (uint32_t first = 0; first < count; first += MF_LANES) {
        packet rays;
        rays.first = first;
        load_packet(target, all + first, count - first, &rays);
        uint32_t stack[MF_TREE_STACK], depth = 0;
        for (stack[depth++] = 0; depth; mf_poll_every(task, 16 * steps++ + 15)) {
            const mf_node *node = &target->tree->nodes[stack[--depth]];
            unsigned children = mf_children_meeting(node, &rays.box);
            bool lone = !(children & (children - 1));
            while (children) {
                unsigned lane = mf_take_lane(&children);
                uint32_t child = node->children[lane];
                if (!lone && !rays_through(&rays, (const float *)node->lower + lane,
                                           (const float *)node->upper + lane, MF_LANES))
                    continue;
                if (child & MF_LEAF)
                    cast_at_leaf(task, target, &rays, child ^ MF_LEAF, arena, hits);
                else
                    stack[depth++] = child;
            }
        }
    }
}

#endif
