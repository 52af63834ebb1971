/* Removing needless vertices from facets.
 *
 * The corners of one facet around one vertex form a wedge. With wedges for vertices, each facet is
 * a planar triangulation of its own. A vertex is needless if its one wedge is a full turn, or if
 * all its wedges are half turns along one line. Each of its wedges is then filled again by cutting
 * ears, and flips restore the Delaunay property. Vertices go in a shuffled order and those with few
 * faces first, which keeps the work for each near constant. */
#include "base/map.h"
#include "base/sort.h"
#include "kernel/planar.h"
#include "mesh/facets.h"
#include "mesh/finishing.h"
#include "mesh/mates.h"
#include "mesh/remap.h"
#include "mesh/stencil.h"

enum {
    FIRST_DEGREE_LIMIT = 8,
    NO_LIMIT = INT32_MAX
};

typedef uint32_t wedge_index;

typedef struct wedge {
    mf_corner origin;  /* a corner of the mesh as it was, with the wedge's vertex and values */
    mf_corner corner;  /* one that it has now */
    wedge_index other; /* the next at the same vertex, or MF_NONE */
} wedge;

/* A corner of the polygon around the vertex that is being removed. */
typedef struct rim_point {
    wedge_index wedge;
    mf_corner outside; /* the mate of the edge to the next point */
    uint32_t previous, next;
    uint32_t ticket; /* its latest place in the queue of ears */
} rim_point;

typedef struct merging {
    const mf_soup *soup;
    mf_arena *arena;
    mf_facets facets;
    wedge_index *corners; /* the first of a face that is gone is MF_NONE */
    wedge *wedges;
    wedge_index *first_wedge; /* of each vertex; MF_NONE once it is gone */

    /* For the wedge in hand. */
    mf_projection view;
    MF_VECTOR(rim_point) rim;
    mf_indices faces, ears, tips, unchecked;
} merging;

static mf_vertex vertex_at(const merging *work, mf_corner corner) {
    return work->soup->corners[work->wedges[work->corners[corner]].origin];
}

static const double *point_of(const merging *work, wedge_index index) {
    return mf_position(work->soup, work->soup->corners[work->wedges[index].origin]);
}

static void find_wedges(mf_task *task, merging *work) {
    uint32_t corner_count = 3 * work->soup->face_count, count;
    work->corners = mf_label_fans(task, work->arena, work->facets.mates, corner_count, &count);
    work->wedges = MF_NEW(task, work->arena, wedge, count);
    work->first_wedge = MF_NONES(task, work->arena, work->soup->vertex_count);
    for (uint32_t corner = 0, next = 0; corner < corner_count; corner++) {
        mf_poll_every(task, corner);
        if (work->corners[corner] != next)
            continue;
        wedge_index *first = &work->first_wedge[work->soup->corners[corner]];
        work->wedges[next] = (wedge){corner, corner, *first};
        *first = next++;
    }
}

/* The corners of a wedge, counter-clockwise. If it is a full turn, `first` follows `last`. */
typedef struct sweep {
    mf_corner first, last;
    uint32_t count;
    bool closed;
} sweep;

/* Gives up once the count is past the limit. */
static sweep sweep_of(const merging *work, wedge_index index, uint32_t limit) {
    const mf_corner *mates = work->facets.mates;
    sweep found = {work->wedges[index].corner, work->wedges[index].corner, 1, false};
    mf_corner at = mf_fan_next(mates, found.last);
    for (; at != MF_NONE && at != found.first && found.count <= limit; found.count++) {
        found.last = at;
        at = mf_fan_next(mates, at);
    }
    found.closed = at == found.first;
    at = found.closed ? MF_NONE : mf_fan_previous(mates, found.first);
    for (; at != MF_NONE && found.count <= limit; found.count++) {
        found.first = at;
        at = mf_fan_previous(mates, at);
    }
    return found;
}

/* The vertices at the far ends of a wedge's two sides. */
static uint64_t sides_of(const merging *work, sweep around) {
    return mf_edge_key(vertex_at(work, mf_corner_after(around.first)),
                       vertex_at(work, mf_corner_before(around.last)));
}

static bool is_between(mf_task *task, const double *a, const double *point, const double *b) {
    bool inside = false;
    for (int axis = 0; axis < 3; axis++)
        inside = inside ||
                 (mf_min(a[axis], b[axis]) < point[axis] && point[axis] < mf_max(a[axis], b[axis]));
    return inside && mf_project(task, a, point, b).turn == 0;
}

/* Removing other vertices never changes this. */
static bool is_needless(mf_task *task, const merging *work, mf_vertex vertex) {
    uint64_t sides = 0;
    wedge_index first = work->first_wedge[vertex];
    for (wedge_index at = first; at != MF_NONE; at = work->wedges[at].other) {
        sweep around = sweep_of(work, at, NO_LIMIT);
        if (around.closed)
            return at == first && work->wedges[at].other == MF_NONE;
        if (around.count < 2 || (at != first && sides != sides_of(work, around)))
            return false;
        sides = sides_of(work, around);
    }
    return first != MF_NONE &&
           is_between(task, mf_position(work->soup, (mf_vertex)(sides >> 32)),
                      mf_position(work->soup, vertex), mf_position(work->soup, (mf_vertex)sides));
}

static void set_face(merging *work, mf_face face, const wedge_index wedges[3],
                     const mf_corner outside[3]) {
    for (uint32_t k = 0; k < 3; k++) {
        work->corners[3 * face + k] = wedges[k];
        work->wedges[wedges[k]].corner = 3 * face + k;
        mf_mate(work->facets.mates, 3 * face + k, outside[k]);
    }
}

/* Whether the apex beyond this edge is certainly inside the circle of the face. */
static bool is_illegal(const merging *work, mf_corner corner) {
    const mf_corner corners[4] = {corner, mf_corner_after(corner), mf_corner_before(corner),
                                  mf_corner_before(work->facets.mates[corner])};
    double flat[4][3] = {{0}}, reach = 0;
    for (int k = 0; k < 4; k++) {
        const double *point = point_of(work, work->corners[corners[k]]);
        flat[k][0] = point[mf_next(work->view.axis)];
        flat[k][1] = point[mf_previous(work->view.axis)];
        reach = mf_max(reach, mf_max_norm(flat[k]));
    }
    /* The filter works only at moderate sizes. Scaling is exact, but for what it can ignore. */
    if (reach > 0x1p60 || reach < 0x1p-60)
        (void)mf_rescale(flat, 4);
    return mf_planar_incircle(flat[0], flat[1], flat[2], flat[3]) == work->view.turn;
}

static void check_later(mf_task *task, merging *work, mf_face face, uint32_t edge_count) {
    for (uint32_t k = 0; k < edge_count; k++)
        MF_PUSH(task, work->arena, work->unchecked, 3 * face + k);
}

static void flip(mf_task *task, merging *work, mf_corner corner) {
    const mf_corner *mates = work->facets.mates, mate = mates[corner];
    const mf_corner sides[4] = {mf_corner_before(corner), mf_corner_after(mate),
                                mf_corner_before(mate), mf_corner_after(corner)};
    wedge_index quad[4];
    mf_corner outside[4];
    for (int k = 0; k < 4; k++) {
        quad[k] = work->corners[sides[k]];
        outside[k] = mates[sides[k]];
    }
    mf_face left = corner / 3, right = mate / 3;
    set_face(work, left, quad, (mf_corner[3]){outside[0], outside[1], MF_NONE});
    set_face(work, right, (wedge_index[3]){quad[2], quad[3], quad[0]},
             (mf_corner[3]){outside[2], outside[3], 3 * left + 2});
    check_later(task, work, left, 2);
    check_later(task, work, right, 2);
}

static void restore_delaunay(mf_task *task, merging *work) {
    for (size_t step = 0; work->unchecked.count; step++) {
        mf_poll_every(task, step);
        mf_corner corner = work->unchecked.at[--work->unchecked.count];
        if (work->facets.mates[corner] != MF_NONE && is_illegal(work, corner))
            flip(task, work, corner);
    }
}

/* Takes out the faces of a wedge and keeps their rim. That of a half turn is closed by the edge
 * through the vertex. */
static void open_wedge(mf_task *task, merging *work, sweep around) {
    const mf_corner *mates = work->facets.mates;
    uint32_t count = around.count + !around.closed;
    MF_RESERVE(task, work->arena, work->rim, count);
    work->rim.count = count;
    work->faces.count = 0;
    work->view = work->facets.views[around.first / 3];
    mf_corner at = around.first;
    for (uint32_t i = 0; i < count; i++) {
        bool closing = i == around.count;
        mf_corner far = closing ? mf_corner_before(around.last) : mf_corner_after(at);
        work->rim.at[i] = (rim_point){work->corners[far], closing ? MF_NONE : mates[far],
                                      (i + count - 1) % count, (i + 1) % count, 0};
        if (!closing) {
            MF_PUSH(task, work->arena, work->faces, at / 3);
            at = mf_fan_next(mates, at);
        }
    }
}

/* The rim stays a star around the centre, so no other point can lie in such an ear. */
static bool is_ear(mf_task *task, const merging *work, const double *centre, const rim_point *tip) {
    const double *before = point_of(work, work->rim.at[tip->previous].wedge);
    const double *after = point_of(work, work->rim.at[tip->next].wedge);
    int axis = work->view.axis, turn = work->view.turn;
    return mf_orient2d(task, before, point_of(work, tip->wedge), after, axis) == turn &&
           mf_orient2d(task, centre, before, after, axis) != -turn;
}

static void queue_ear(mf_task *task, merging *work, uint32_t point, bool closed) {
    if (!closed && (point == 0 || point + 1 == work->rim.count))
        return;
    work->rim.at[point].ticket = (uint32_t)work->ears.count;
    MF_PUSH(task, work->arena, work->ears, point);
}

/* Lists the tips of the ears in the order of their cutting; each keeps the neighbours that it had
 * then. Those neighbours go to the back of the queue, so that triangles grow evenly. */
static void cut_ears(mf_task *task, merging *work, const double *centre, bool closed) {
    work->ears.count = work->tips.count = 0;
    for (uint32_t point = 0; point < work->rim.count; point++)
        queue_ear(task, work, point, closed);
    for (size_t ticket = 0, left = work->rim.count; left >= 3; ticket++) {
        MF_REQUIRE(task, ticket < work->ears.count);
        mf_poll_every(task, ticket);
        const rim_point *tip = &work->rim.at[work->ears.at[ticket]];
        if (tip->ticket != ticket || (left > 3 && !is_ear(task, work, centre, tip)))
            continue;
        MF_PUSH(task, work->arena, work->tips, work->ears.at[ticket]);
        work->rim.at[tip->previous].next = tip->next;
        work->rim.at[tip->next].previous = tip->previous;
        queue_ear(task, work, tip->previous, closed);
        queue_ear(task, work, tip->next, closed);
        left--;
    }
}

/* The corner whose edge leaves this point along the border of the faces that were put back. */
static mf_corner border_from(const merging *work, const rim_point *point) {
    mf_corner corner = work->wedges[point->wedge].corner;
    while (work->facets.mates[corner] != MF_NONE)
        corner = mf_fan_previous(work->facets.mates, corner);
    return corner;
}

/* Puts the ears back from the last to the first, with flips after each. Flipping only at the end
 * can take quadratic time, as it does within an ellipse. */
static void fill_rim(mf_task *task, merging *work) {
    for (size_t i = work->tips.count; i-- > 0;) {
        mf_poll_every(task, i);
        const rim_point *tip = &work->rim.at[work->tips.at[i]];
        const rim_point *before = &work->rim.at[tip->previous], *after = &work->rim.at[tip->next];
        mf_corner base = i + 1 < work->tips.count ? border_from(work, before) : MF_NONE;
        set_face(work, work->faces.at[i], (wedge_index[3]){after->wedge, before->wedge, tip->wedge},
                 (mf_corner[3]){base, MF_NONE, MF_NONE});
        check_later(task, work, work->faces.at[i], 1);
        restore_delaunay(task, work);
    }
    for (size_t i = 0; i < work->rim.count; i++)
        MF_PUSH(task, work->arena, work->unchecked, border_from(work, &work->rim.at[i]));
    for (size_t i = 0; i < work->rim.count; i++)
        mf_mate(work->facets.mates, work->unchecked.at[i], work->rim.at[i].outside);
    restore_delaunay(task, work);
}

static void remove_wedge(mf_task *task, merging *work, wedge_index index) {
    sweep around = sweep_of(work, index, NO_LIMIT);
    open_wedge(task, work, around);
    cut_ears(task, work, point_of(work, index), around.closed);
    fill_rim(task, work);
    for (size_t i = work->tips.count; i < work->faces.count; i++)
        work->corners[3 * (size_t)work->faces.at[i]] = MF_NONE;
}

static bool try_removing(mf_task *task, merging *work, mf_vertex vertex, uint32_t degree_limit) {
    wedge_index first = work->first_wedge[vertex];
    for (wedge_index at = first; at != MF_NONE; at = work->wedges[at].other)
        if (sweep_of(work, at, degree_limit).count > degree_limit)
            return false;
    for (wedge_index at = first; at != MF_NONE; at = work->wedges[at].other)
        remove_wedge(task, work, at);
    work->first_wedge[vertex] = MF_NONE;
    return true;
}

/* Returns whether there were any. */
static bool remove_needless_vertices(mf_task *task, merging *work) {
    mf_keys waiting = {0};
    for (mf_vertex vertex = 0; vertex < work->soup->vertex_count; vertex++) {
        mf_poll_every(task, vertex);
        if (is_needless(task, work, vertex))
            MF_PUSH(task, work->arena, waiting, mf_pack((uint32_t)mf_hash(vertex), vertex));
    }
    if (!waiting.count)
        return false;
    mf_sort_keys(task, waiting.at, NULL, waiting.count, 32, 64);
    for (uint32_t limit = FIRST_DEGREE_LIMIT; waiting.count;) {
        size_t left = 0;
        for (size_t i = 0; i < waiting.count; i++) {
            mf_poll(task);
            if (!try_removing(task, work, (mf_vertex)waiting.at[i], limit))
                waiting.at[left++] = waiting.at[i];
        }
        limit *= 2 * left > waiting.count ? 2 : 1;
        waiting.count = left;
    }
    return true;
}

static void rebuild(mf_task *task, const merging *work, meshfix_mesh *mesh) {
    size_t vertex_count = work->soup->vertex_count, corner_count = 3 * work->soup->face_count;
    mf_vertex *names = MF_NEW(task, work->arena, mf_vertex, vertex_count);
    mf_vertex *corners = MF_NEW(task, work->arena, mf_vertex, corner_count);
    uint32_t *vertex_origins = MF_NEW(task, work->arena, uint32_t, vertex_count), vertices = 0;
    uint32_t *face_origins = MF_NEW(task, work->arena, uint32_t, corner_count / 3), faces = 0;
    uint32_t *corner_origins = MF_NEW(task, work->arena, uint32_t, corner_count);
    for (mf_vertex vertex = 0; vertex < vertex_count; vertex++) {
        names[vertex] = vertices;
        if (work->first_wedge[vertex] != MF_NONE)
            vertex_origins[vertices++] = vertex;
    }
    for (mf_face face = 0; face < work->soup->face_count; face++) {
        mf_poll_every(task, face);
        if (work->corners[3 * face] == MF_NONE)
            continue;
        for (uint32_t k = 0; k < 3; k++) {
            corners[3 * faces + k] = names[vertex_at(work, 3 * face + k)];
            corner_origins[3 * faces + k] = work->wedges[work->corners[3 * face + k]].origin;
        }
        face_origins[faces++] = face;
    }
    mf_mesh_remap(task, mesh,
                  &(mf_remap){MF_COPY(task, work->arena, mf_vertex, corners, 3 * (size_t)faces),
                              vertex_origins, corner_origins, face_origins, vertices, faces});
}

void mf_merge_coplanar(mf_task *task, meshfix_mesh *mesh) {
    merging work = {.soup = &mesh->soup, .arena = mf_arena_open(task)};
    work.facets = mf_find_facets(task, work.arena, mesh);
    find_wedges(task, &work);
    if (remove_needless_vertices(task, &work))
        rebuild(task, &work, mesh);
    mf_arena_close(work.arena);
}
