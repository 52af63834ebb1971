/* Faces are first joined across flat edges without a seam. Where a channel bends within such a
 * region, it is divided further: each facet grows from a seed and takes only faces that fit the
 * seed's linear function, so small bends cannot add up to a large one. */
#include "mesh/facets.h"

#include "base/parallel.h"
#include "mesh/channels.h"
#include "mesh/mates.h"
#include "mesh/stencil.h"

enum {
    GRAIN = 1 << 12
};

/* How far a value may be off: a share of its component's range, and of its size. */
#define RANGE_TOLERANCE 0x1p-21
#define SIZE_TOLERANCE 0x1p-46

typedef struct facet_work {
    const meshfix_mesh *mesh;
    mf_arena *scratch;
    mf_facets facets;
    mf_edges edges;
    double *tolerances; /* for each component of each real channel; NULL if there is none */
    uint32_t *labels;   /* for each face, the seed of the last flood that reached it */
    mf_indices region, facet;
} facet_work;

/* Three corners that define a linear function for each component. */
typedef struct linear_model {
    mf_corner corners[3];
    int axis;
} linear_model;

static const double *corner_position(const meshfix_mesh *mesh, mf_corner corner) {
    return mf_position(&mesh->soup, mesh->soup.corners[corner]);
}

static bool is_seamless(const meshfix_mesh *mesh, mf_corner a, mf_corner b) {
    for (size_t i = 0; i < mesh->channels.count; i++) {
        const mf_channel *channel = &mesh->channels.at[i];
        size_t count = channel->components;
        if (channel->domain == MESHFIX_PER_FACE &&
            memcmp(channel->integers + a / 3 * count, channel->integers + b / 3 * count,
                   mf_channel_stride(channel)) != 0)
            return false;
        for (int end = 0; channel->domain == MESHFIX_PER_CORNER && end < 2; end++)
            if (!mf_same_reals(mf_channel_element(channel, end ? a : mf_corner_after(a)),
                               mf_channel_element(channel, end ? mf_corner_after(b) : b), count))
                return false;
    }
    return true;
}

/* `a` and `b` run along one edge in opposite directions. */
static bool is_flat(mf_task *task, const meshfix_mesh *mesh, mf_corner a, mf_corner b) {
    const double *from = corner_position(mesh, a), *to = corner_position(mesh, b);
    const double *left = corner_position(mesh, mf_corner_before(a));
    const double *right = corner_position(mesh, mf_corner_before(b));
    if (mf_orient3d(task, from, to, left, right) != 0)
        return false;
    mf_projection view = mf_project(task, from, to, left);
    return view.turn && mf_orient2d(task, to, from, right, view.axis) == view.turn;
}

static void join_flat_edges(mf_task *task, void *data, size_t begin, size_t end) {
    const facet_work *work = data;
    const mf_soup *soup = &work->mesh->soup;
    for (mf_edge edge = (mf_edge)begin; edge < end; edge++) {
        const mf_corner *pair = work->edges.corners + work->edges.start[edge];
        if (mf_edge_degree(&work->edges, edge) == 2 &&
            soup->corners[pair[0]] != soup->corners[pair[1]] &&
            is_seamless(work->mesh, pair[0], pair[1]) &&
            is_flat(task, work->mesh, pair[0], pair[1]))
            mf_mate(work->facets.mates, pair[0], pair[1]);
    }
}

static double tolerance_of(mf_task *task, const meshfix_mesh *mesh, const mf_channel *channel,
                           size_t component) {
    double low = INFINITY, high = -INFINITY;
    for (size_t i = 0, count = mf_mesh_elements(mesh, channel->domain); i < count; i++) {
        mf_poll_every(task, i);
        low = mf_min(low, mf_channel_element(channel, i)[component]);
        high = mf_max(high, mf_channel_element(channel, i)[component]);
    }
    return RANGE_TOLERANCE * high - RANGE_TOLERANCE * low + SIZE_TOLERANCE * mf_max(-low, high);
}

static double *find_tolerances(mf_task *task, mf_arena *arena, const meshfix_mesh *mesh) {
    MF_VECTOR(double) tolerances = {0};
    for (size_t i = 0; i < mesh->channels.count; i++) {
        const mf_channel *channel = &mesh->channels.at[i];
        for (size_t k = 0; channel->domain != MESHFIX_PER_FACE && k < channel->components; k++)
            MF_PUSH(task, arena, tolerances, tolerance_of(task, mesh, channel, k));
    }
    return tolerances.at;
}

static double signed_area(const double a[3], const double b[3], int axis) {
    double product[3];
    mf_cross(a, b, product);
    return product[axis];
}

static bool corner_fits(const facet_work *work, const linear_model *model, mf_corner corner) {
    const meshfix_mesh *mesh = work->mesh;
    const mf_corner corners[4] = {model->corners[0], model->corners[1], model->corners[2], corner};
    const double *points[4], *values[4], *tolerance = work->tolerances;
    double local[4][3];
    for (int k = 0; k < 4; k++)
        points[k] = corner_position(mesh, corners[k]);
    (void)mf_localize(points, 4, local);
    double area = signed_area(local[1], local[2], model->axis);
    double second = signed_area(local[3], local[2], model->axis) / area;
    double third = signed_area(local[1], local[3], model->axis) / area;
    for (size_t i = 0; i < mesh->channels.count; i++) {
        const mf_channel *channel = &mesh->channels.at[i];
        if (channel->domain == MESHFIX_PER_FACE)
            continue;
        for (int k = 0; k < 4; k++)
            values[k] = mf_corner_values(mesh, channel, corners[k]);
        for (size_t k = 0; k < channel->components; k++) {
            double base = values[0][k];
            double rise = second * (values[1][k] - base) + third * (values[2][k] - base);
            if (!(fabs(values[3][k] - base - rise) <= *tolerance++))
                return false;
        }
    }
    return true;
}

static bool face_fits(const facet_work *work, const linear_model *model, mf_face face) {
    return corner_fits(work, model, 3 * face) && corner_fits(work, model, 3 * face + 1) &&
           corner_fits(work, model, 3 * face + 2);
}

/* Lists and labels the unlabelled faces that the seed reaches, if need be through those alone that
 * fit a model. Cuts them off from all others. */
static void flood(mf_task *task, const facet_work *work, mf_face seed, const linear_model *model,
                  mf_indices *faces) {
    mf_corner *mates = work->facets.mates;
    faces->count = 0;
    MF_PUSH(task, work->scratch, *faces, seed);
    work->labels[seed] = seed;
    for (size_t i = 0; i < 3 * faces->count; i++) {
        mf_poll_every(task, i);
        mf_corner corner = 3 * faces->at[i / 3] + (mf_corner)(i % 3), mate = mates[corner];
        if (mate == MF_NONE || work->labels[mate / 3] == seed)
            continue;
        if (model && !face_fits(work, model, mate / 3)) {
            mates[corner] = mates[mate] = MF_NONE;
            continue;
        }
        work->labels[mate / 3] = seed;
        MF_PUSH(task, work->scratch, *faces, mate / 3);
    }
}

/* The corner of the region that is farthest from the line through two others, or from one. */
static mf_corner farthest_corner(mf_task *task, const facet_work *work, mf_corner a, mf_corner b) {
    const double *points[3] = {corner_position(work->mesh, a), corner_position(work->mesh, b)};
    double line[3], local[3][3], farthest = -1;
    mf_corner best = a;
    for (size_t i = 0; i < 3 * work->region.count; i++) {
        mf_poll_every(task, i);
        mf_corner corner = 3 * work->region.at[i / 3] + (mf_corner)(i % 3);
        points[2] = corner_position(work->mesh, corner);
        int exponent = mf_localize(points, 3, local);
        (void)mf_normalize(local[1]);
        mf_cross(local[1], local[2], line);
        double distance = ldexp(mf_max_norm(a == b ? local[2] : line), exponent - 2);
        if (distance > farthest) {
            farthest = distance;
            best = corner;
        }
    }
    return best;
}

/* A model that spans the region does not magnify the rounding of values, as a seed's does. */
static bool region_is_linear(mf_task *task, const facet_work *work, int axis) {
    linear_model model = {.axis = axis};
    mf_corner *corners = model.corners, start = 3 * work->region.at[0];
    corners[0] = farthest_corner(task, work, start, start);
    corners[1] = farthest_corner(task, work, corners[0], corners[0]);
    corners[2] = farthest_corner(task, work, corners[0], corners[1]);
    for (size_t i = 0; i < work->region.count; i++) {
        mf_poll_every(task, i);
        if (!face_fits(work, &model, work->region.at[i]))
            return false;
    }
    return true;
}

static void divide_region(mf_task *task, facet_work *work, int axis) {
    for (size_t i = 0; i < work->region.count; i++)
        work->labels[work->region.at[i]] = MF_NONE;
    for (size_t i = 0; i < work->region.count; i++) {
        mf_face seed = work->region.at[i];
        linear_model model = {{3 * seed, 3 * seed + 1, 3 * seed + 2}, axis};
        mf_poll_every(task, i);
        if (work->labels[seed] == MF_NONE)
            flood(task, work, seed, &model, &work->facet);
    }
}

static void settle_region(mf_task *task, facet_work *work, mf_face seed) {
    const double *points[3];
    mf_face_points(&work->mesh->soup, seed, points);
    mf_projection view = mf_project(task, points[0], points[1], points[2]);
    flood(task, work, seed, NULL, &work->region);
    for (size_t i = 0; i < work->region.count; i++)
        work->facets.views[work->region.at[i]] = view;
    if (work->tolerances && work->region.count > 1 && !region_is_linear(task, work, view.axis))
        divide_region(task, work, view.axis);
}

mf_facets mf_find_facets(mf_task *task, mf_arena *arena, const meshfix_mesh *mesh) {
    size_t face_count = mesh->soup.face_count;
    facet_work work = {.mesh = mesh,
                       .scratch = mf_arena_open(task),
                       .facets = {MF_NONES(task, arena, 3 * face_count),
                                  MF_NEW(task, arena, mf_projection, face_count)}};
    work.edges = mf_soup_edges(task, work.scratch, &mesh->soup, NULL);
    mf_parallel(task, work.edges.count, GRAIN, join_flat_edges, &work);
    work.tolerances = find_tolerances(task, work.scratch, mesh);
    work.labels = MF_NONES(task, work.scratch, face_count);
    for (mf_face face = 0; face < face_count; face++) {
        mf_poll_every(task, face);
        if (work.labels[face] == MF_NONE)
            settle_region(task, &work, face);
    }
    mf_arena_close(work.scratch);
    return work.facets;
}
