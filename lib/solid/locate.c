/* A region is read from a face that a short ray meets, as in the paper's PinMesh. No predicate
 * compares two hits: rounded distances with error bounds pick a face that is clear of all others,
 * and the faces before it each toggle the label, in whatever order they come. */
#include "solid/locate.h"

#include "base/parallel.h"
#include "solid/ray.h"

enum {
    GROWTH = 4,
    MOST_COMPARED = 64 /* with more passages, following the ray to its end is cheaper */
};

mf_finder *mf_finders_create(mf_task *task, mf_arena *arena) {
    mf_finder *finders = MF_ZEROS(task, arena, mf_finder, mf_thread_count(task));
    for (uint32_t i = 0; i < mf_thread_count(task); i++)
        finders[i].arena = finders[i].store.arena = arena;
    return finders;
}

void mf_finders_report(mf_task *task, const mf_finder *finders) {
    for (uint32_t i = 0; i < mf_thread_count(task); i++)
        mf_report(task)->rays += finders[i].rays;
}

static void find_faces(mf_task *task, const mf_partition *partition, mf_finder *finder,
                       const mf_bounds *bounds) {
    mf_box box = mf_box_of(&partition->tree.frame, bounds);
    finder->faces.count = 0;
    mf_tree_query(task, &partition->tree, &box, finder->arena, &finder->faces);
}

static void find_faces_around(mf_task *task, const mf_partition *partition, mf_finder *finder,
                              const double position[3]) {
    mf_bounds bounds = mf_bounds_empty();
    mf_bounds_add(&bounds, position);
    find_faces(task, partition, finder, &bounds);
}

static bool holds(mf_task *task, const double *const triangle[3], const double position[3]) {
    if (mf_orient3d(task, triangle[0], triangle[1], triangle[2], position))
        return false;
    mf_projection view = mf_project(task, triangle[0], triangle[1], triangle[2]);
    for (int k = 0; k < 3; k++)
        if (mf_orient2d(task, triangle[k], triangle[mf_next(k)], position, view.axis) == -view.turn)
            return false;
    return true;
}

mf_face mf_face_at(mf_task *task, const mf_partition *partition, mf_finder *finder,
                   const double position[3]) {
    find_faces_around(task, partition, finder, position);
    mf_face first = MF_NONE;
    for (size_t i = 0; i < finder->faces.count; i++) {
        const double *triangle[3];
        mf_face_points(&partition->soup, finder->faces.at[i], triangle);
        if (finder->faces.at[i] < first && holds(task, triangle, position))
            first = finder->faces.at[i];
    }
    return first;
}

/* Bounds the distance along x from a point, of which `start` is the rounding, to a plane. Each
 * error is at most eight roundings of the sizes beside it, and is given sixteen. */
static void bound_distance(const double *const triangle[3], const double start[3],
                           mf_passage *passage) {
    double ab[3], ac[3], offset[3], normal[3], sizes[3], slack = 0;
    mf_subtract(triangle[1], triangle[0], ab);
    mf_subtract(triangle[2], triangle[0], ac);
    mf_subtract(triangle[0], start, offset);
    mf_cross(ab, ac, normal);
    for (int k = 0; k < 3; k++) {
        int u = mf_next(k), v = mf_previous(k);
        sizes[k] = fabs(ab[u] * ac[v]) + fabs(ab[v] * ac[u]) + 0x1p-1000;
        slack += sizes[k] * (fabs(offset[k]) + fabs(start[k]) + 0x1p-1000) + 0x1p-1000;
    }
    double distance = mf_dot(normal, offset) / normal[0];
    double error = 0x1p-48 * ((slack + fabs(distance) * sizes[0]) / fabs(normal[0])) + 0x1p-1000;
    bool bounded = fabs(normal[0]) > 0x1p-47 * sizes[0] && error < INFINITY;
    passage->near = bounded ? distance - error : -INFINITY;
    passage->far = bounded ? distance + error : INFINITY;
}

/* The passages through finder->faces. A face that the start is on is behind it. */
static void find_passages(mf_task *task, const mf_partition *partition, mf_finder *finder,
                          mf_point *start, int axis, int direction, bool with_bounds) {
    finder->passages.count = 0;
    for (size_t i = 0; i < finder->faces.count; i++) {
        mf_face face = finder->faces.at[i];
        const double *triangle[3];
        mf_face_points(&partition->soup, face, triangle);
        int sign = direction * mf_line_crosses(task, &finder->store, triangle, start, axis);
        if (!sign || mf_point_orient3d(task, &finder->store, triangle[0], triangle[1], triangle[2],
                                       start) != -sign)
            continue;
        mf_sides sides = partition->sides[face];
        mf_passage passage = {.sides = sign > 0 ? sides : mf_sides_reversed(sides)};
        if (with_bounds)
            bound_distance(triangle, start->rounded, &passage);
        MF_PUSH(task, finder->arena, finder->passages, passage);
    }
}

void mf_cast_through(mf_task *task, const mf_partition *partition, mf_finder *finder,
                     mf_point *start, int axis, int direction) {
    mf_bounds bounds = mf_ray_bounds(start->rounded, axis, direction);
    find_faces(task, partition, finder, &bounds);
    find_passages(task, partition, finder, start, axis, direction, false);
    finder->rays++;
}

/* The region at the start, if every other passage is surely before this one or after it. */
static bool read_from(const mf_finder *finder, const mf_passage *chosen, mf_region *region) {
    *region = chosen->sides.back;
    for (size_t i = 0; i < finder->passages.count; i++) {
        const mf_passage *other = &finder->passages.at[i];
        if (other->far < chosen->near)
            *region ^= other->sides.front ^ other->sides.back;
        else if (other != chosen && other->near <= chosen->far)
            return false;
    }
    return true;
}

/* Looks as far as `limit` along x, and returns whether that was enough. */
static bool find_region_within(mf_task *task, const mf_partition *partition, mf_finder *finder,
                               mf_point *point, double limit, mf_region *region) {
    mf_bounds bounds = mf_ray_bounds(point->rounded, 0, 1);
    bounds.upper[0] = limit;
    find_faces(task, partition, finder, &bounds);
    find_passages(task, partition, finder, point, 0, 1, true);
    double x = point->rounded[0];
    for (size_t i = 0; i < finder->passages.count && i < MOST_COMPARED; i++) {
        const mf_passage *passage = &finder->passages.at[i];
        if (x + passage->far + 0x1p-50 * (fabs(x) + passage->far) < limit &&
            read_from(finder, passage, region))
            return true;
    }
    return false;
}

static bool is_outside(const mf_bounds *bounds, const double position[3]) {
    for (int axis = 0; axis < 3; axis++)
        if (position[axis] < bounds->lower[axis] || position[axis] > bounds->upper[axis])
            return true;
    return false;
}

mf_region mf_region_at(mf_task *task, const mf_partition *partition, mf_finder *finder,
                       mf_point *point) {
    if (is_outside(&partition->bounds, point->rounded))
        return 0;
    mf_region region;
    double x = point->rounded[0], length = partition->face_size / 2 + 0x1p-1000;
    finder->passages.count = 0;
    while (x + length < partition->bounds.upper[0] && finder->passages.count <= MOST_COMPARED) {
        if (find_region_within(task, partition, finder, point, x + length, &region)) {
            finder->rays++;
            return region;
        }
        length *= GROWTH;
    }
    mf_cast_through(task, partition, finder, point, 0, 1);
    region = 0;
    for (size_t i = 0; i < finder->passages.count; i++)
        region ^= finder->passages.at[i].sides.front ^ finder->passages.at[i].sides.back;
    return region;
}

int32_t mf_winding_at(mf_task *task, const mf_partition *partition, mf_finder *finder,
                      const double position[3], bool tied) {
    const mf_bounds *bounds = &partition->bounds;
    if (is_outside(bounds, position))
        return 0;
    int axis = 0, direction = 1;
    double shortest = INFINITY;
    for (int k = 0; k < 3 && !tied; k++) {
        double up = bounds->upper[k] - position[k], down = position[k] - bounds->lower[k];
        if (mf_min(up, down) < shortest) {
            shortest = mf_min(up, down);
            axis = k;
            direction = up < down ? 1 : -1;
        }
    }
    mf_point start;
    mf_point_from_input(&start, position);
    mf_cast_through(task, partition, finder, &start, axis, direction);
    int32_t winding = 0;
    for (size_t i = 0; i < finder->passages.count; i++)
        winding += finder->passages.at[i].sides.back - finder->passages.at[i].sides.front;
    return winding;
}

mf_point *mf_probe_inside(mf_task *task, mf_finder *finder, const mf_arrangement *arrangement,
                          const mf_vertex corners[3]) {
    mf_point *probe = &finder->probe[3];
    mf_point_store_reset(&finder->store);
    probe->kind = MF_POINT_CENTROID;
    for (int k = 0; k < 3; k++)
        mf_arrangement_point(arrangement, corners[k], probe->parts[k] = &finder->probe[k]);
    mf_point_construct(task, &finder->store, probe);
    return probe;
}

size_t mf_sides_at(mf_task *task, const mf_partition *partition, mf_finder *finder,
                   const double *const triangle[3], mf_point *probe, mf_sides *sides) {
    mf_projection view = mf_project(task, triangle[0], triangle[1], triangle[2]);
    find_faces_around(task, partition, finder, probe->rounded);
    for (size_t i = 0; i < finder->faces.count; i++) {
        const double *other[3];
        int heights[3];
        mf_face_points(&partition->soup, finder->faces.at[i], other);
        int turn = mf_line_crosses(task, &finder->store, other, probe, view.axis);
        if (!turn)
            continue;
        mf_sides3(task, triangle, other, heights);
        mf_sides own = partition->sides[finder->faces.at[i]];
        if (!heights[0] && !heights[1] && !heights[2])
            mf_layers_add(task, finder->arena, &finder->layers,
                          turn == view.turn ? own : mf_sides_reversed(own));
    }
    return mf_layers_cancel(task, &finder->layers, sides);
}
