/* Counting on the edge table, with disjoint sets of faces, corners and vertices. */
#include "mesh/survey.h"

#include "base/parallel.h"
#include "base/sets.h"
#include "mesh/edges.h"

#include <float.h>
#include <string.h>

enum {
    GRAIN = 1 << 12
};

typedef struct survey {
    const mf_soup *soup;
    mf_arena *scratch;
    mf_edges edges;
    mf_fault_list *list;
} survey;

static bool edge_has_fault(const survey *work, mf_edge edge, meshfix_fault_kind kind) {
    uint32_t degree = mf_edge_degree(&work->edges, edge);
    if (kind == MESHFIX_FAULT_NONMANIFOLD_EDGE)
        return degree > 2;
    return (kind == MESHFIX_FAULT_OPEN_EDGE || degree % 2 == 0) &&
           mf_edge_balance(work->soup, &work->edges, edge) != 0;
}

static void list_odd_edges(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const survey *work = data;
    for (mf_edge edge = (mf_edge)begin; edge < end; edge++)
        if (edge_has_fault(work, edge, MESHFIX_FAULT_NONMANIFOLD_EDGE) ||
            edge_has_fault(work, edge, MESHFIX_FAULT_OPEN_EDGE))
            MF_EMIT(task, out, mf_edge, edge);
}

static meshfix_fault edge_fault(const survey *work, mf_edge edge, meshfix_fault_kind kind) {
    const mf_corner *corners = work->edges.corners + work->edges.start[edge];
    meshfix_fault fault = {.kind = kind,
                           .faces = {corners[0] / 3, mf_edge_degree(&work->edges, edge) > 1
                                                         ? corners[1] / 3
                                                         : MF_NONE},
                           .vertices = {work->soup->corners[corners[0]],
                                        work->soup->corners[mf_corner_after(corners[0])]}};
    for (int axis = 0; axis < 3; axis++)
        fault.position[axis] = mf_position(work->soup, fault.vertices[0])[axis] / 2 +
                               mf_position(work->soup, fault.vertices[1])[axis] / 2;
    return fault;
}

static uint64_t count_edge_faults(mf_task *task, const survey *work, mf_collected odd,
                                  meshfix_fault_kind kind) {
    const mf_edge *edges = odd.at;
    uint64_t count = 0;
    for (size_t i = 0; i < odd.count; i++) {
        mf_poll_every(task, i);
        if (!edge_has_fault(work, edges[i], kind))
            continue;
        count++;
        if (work->list)
            MF_PUSH(task, work->list->arena, work->list->faults, edge_fault(work, edges[i], kind));
    }
    return count;
}

/* Joins the faces along each edge, and their corners at each of its ends. */
static void join_across_edges(mf_task *task, const survey *work, uint32_t *faces, uint32_t *fans) {
    const mf_soup *soup = work->soup;
    const mf_edges *edges = &work->edges;
    for (mf_edge edge = 0; edge < edges->count; edge++) {
        mf_corner first = edges->corners[edges->start[edge]];
        mf_poll_every(task, edge);
        for (uint32_t at = edges->start[edge] + 1; at < edges->start[edge + 1]; at++) {
            mf_corner other = edges->corners[at], after = mf_corner_after(other);
            bool same_way = soup->corners[other] == soup->corners[first];
            (void)mf_sets_join(faces, first / 3, other / 3);
            (void)mf_sets_join(fans, first, same_way ? other : after);
            (void)mf_sets_join(fans, mf_corner_after(first), same_way ? after : other);
        }
    }
}

static void note_pinched_vertex(mf_task *task, const survey *work, mf_corner a, mf_corner b) {
    mf_vertex vertex = work->soup->corners[a];
    meshfix_fault fault = {.kind = MESHFIX_FAULT_NONMANIFOLD_VERTEX,
                           .faces = {a / 3, b / 3},
                           .vertices = {vertex, MF_NONE}};
    memcpy(fault.position, mf_position(work->soup, vertex), sizeof fault.position);
    if (work->list)
        MF_PUSH(task, work->list->arena, work->list->faults, fault);
}

/* Counts components and vertices, bounds them, and returns the first vertex in use. */
static mf_vertex survey_vertices(mf_task *task, const survey *work, meshfix_facts *facts,
                                 mf_bounds *bounds) {
    const mf_soup *soup = work->soup;
    uint32_t *faces = mf_sets_create(task, work->scratch, soup->face_count);
    uint32_t *fans = mf_sets_create(task, work->scratch, 3 * soup->face_count);
    join_across_edges(task, work, faces, fans);
    mf_corner *first_fan = MF_NONES(task, work->scratch, soup->vertex_count);
    bool *pinched = MF_ZEROS(task, work->scratch, bool, soup->vertex_count);
    mf_vertex lowest = MF_NONE;
    for (mf_corner corner = 0; corner < 3 * soup->face_count; corner++) {
        mf_poll_every(task, corner);
        mf_vertex vertex = soup->corners[corner];
        facts->components += corner % 3 == 0 && faces[corner / 3] == corner / 3;
        if (fans[corner] != corner || pinched[vertex])
            continue;
        if (first_fan[vertex] == MF_NONE) {
            first_fan[vertex] = corner;
            facts->vertices++;
            mf_bounds_add(bounds, mf_position(soup, vertex));
            lowest = vertex < lowest ? vertex : lowest;
        } else if (first_fan[vertex] / 3 != corner / 3) {
            pinched[vertex] = true;
            facts->nonmanifold_vertices++;
            note_pinched_vertex(task, work, first_fan[vertex], corner);
        }
    }
    return lowest;
}

/* In a manifold, each loop of the border has one edge that joins what is joined already. */
static int64_t count_border_loops(mf_task *task, const survey *work, mf_collected border) {
    const mf_edge *edges = border.at;
    uint32_t *loops = mf_sets_create(task, work->scratch, work->soup->vertex_count);
    int64_t count = 0;
    for (size_t i = 0; i < border.count; i++) {
        mf_poll_every(task, i);
        mf_corner corner = work->edges.corners[work->edges.start[edges[i]]];
        mf_vertex from = work->soup->corners[corner];
        mf_vertex to = work->soup->corners[mf_corner_after(corner)];
        count += mf_sets_find(loops, from) == mf_sets_find(loops, to);
        (void)mf_sets_join(loops, from, to);
    }
    return count;
}

typedef struct measuring {
    const mf_soup *soup;
    const double *origin;
    double scale; /* a power of two that keeps products in range */
} measuring;

/* A sum with the error of its roundings, by Neumaier's method. */
typedef struct careful_sum {
    double sum, error;
} careful_sum;

typedef struct measures {
    careful_sum area, volume;
} measures;

static void add(careful_sum *total, double term) {
    double sum = total->sum + term;
    total->error +=
        fabs(total->sum) >= fabs(term) ? (total->sum - sum) + term : (term - sum) + total->sum;
    total->sum = sum;
}

static void measure_faces(mf_task *task, void *data, size_t begin, size_t end, mf_collector *out) {
    const measuring *work = data;
    measures total = {0};
    for (mf_face face = (mf_face)begin; face < end; face++) {
        const double *points[3];
        double scaled[3][3], normal[3], arm[3];
        mf_face_points(work->soup, face, points);
        for (int axis = 0; axis < 3; axis++) {
            for (int k = 0; k < 3; k++)
                scaled[k][axis] = points[k][axis] * work->scale;
            arm[axis] = scaled[0][axis] - work->origin[axis] * work->scale;
        }
        mf_normal(scaled[0], scaled[1], scaled[2], normal);
        add(&total.area, sqrt(mf_dot(normal, normal)));
        add(&total.volume, mf_dot(arm, normal));
    }
    MF_EMIT(task, out, measures, total);
}

static void measure(mf_task *task, const survey *work, mf_vertex origin, const mf_bounds *bounds,
                    meshfix_facts *facts) {
    int exponent;
    (void)frexp(mf_bounds_reach(bounds), &exponent);
    exponent = exponent < DBL_MIN_EXP ? DBL_MIN_EXP : exponent;
    measuring frame = {work->soup, mf_position(work->soup, origin), ldexp(1, -exponent)};
    mf_collected parts = mf_parallel_collect(task, work->scratch, work->soup->face_count, GRAIN,
                                             sizeof(measures), measure_faces, &frame);
    measures total = {0};
    for (const measures *part = parts.at; part < (measures *)parts.at + parts.count; part++) {
        add(&total.area, part->area.sum);
        add(&total.volume, part->volume.sum);
        total.area.error += part->area.error;
        total.volume.error += part->volume.error;
    }
    facts->area = ldexp((total.area.sum + total.area.error) / 2, 2 * exponent);
    facts->volume = ldexp((total.volume.sum + total.volume.error) / 6, 3 * exponent);
    memcpy(facts->lower, bounds->lower, sizeof facts->lower);
    memcpy(facts->upper, bounds->upper, sizeof facts->upper);
}

void mf_survey(mf_task *task, const mf_soup *soup, meshfix_facts *facts, mf_fault_list *list) {
    survey work = {.soup = soup, .scratch = mf_arena_open(task), .list = list};
    work.edges = mf_soup_all_edges(task, work.scratch, soup);
    mf_collected odd = mf_parallel_collect(task, work.scratch, work.edges.count, GRAIN,
                                           sizeof(mf_edge), list_odd_edges, &work);
    facts->edges = work.edges.count;
    facts->triangles = soup->face_count;
    facts->open_edges = count_edge_faults(task, &work, odd, MESHFIX_FAULT_OPEN_EDGE);
    facts->misoriented_edges = count_edge_faults(task, &work, odd, MESHFIX_FAULT_MISORIENTED_EDGE);
    facts->nonmanifold_edges = count_edge_faults(task, &work, odd, MESHFIX_FAULT_NONMANIFOLD_EDGE);
    facts->closed = facts->open_edges == 0;

    mf_bounds bounds = mf_bounds_empty();
    mf_vertex origin = survey_vertices(task, &work, facts, &bounds);
    if (origin != MF_NONE)
        measure(task, &work, origin, &bounds, facts);

    facts->euler_characteristic =
        (int64_t)(facts->vertices + facts->triangles) - (int64_t)facts->edges;
    bool collapsed = work.edges.start[work.edges.count] < 3 * soup->face_count;
    facts->genus = -1;
    if (!collapsed && !facts->misoriented_edges && !facts->nonmanifold_edges &&
        !facts->nonmanifold_vertices)
        facts->genus = (int64_t)facts->components -
                       (facts->euler_characteristic + count_border_loops(task, &work, odd)) / 2;
    mf_arena_close(work.scratch);
}
