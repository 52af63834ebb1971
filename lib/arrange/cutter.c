/* Hands a face's contacts to the triangulation, and reads its triangles back region by region. */
#include "arrange/cutter.h"

#include "base/map.h"
#include "base/sort.h"

static uint32_t site_of(mf_task *task, mf_cutter *cutter, mf_vertex vertex, mf_place place) {
    int corner = mf_corner_at(place);
    if (corner >= 0)
        return (uint32_t)corner;
    uint32_t *table = cutter->site_table.at;
    size_t mask = cutter->site_table.count - 1, at = (size_t)(vertex * 0x9e3779b97f4a7c15U >> 32);
    while (table[at &= mask] != MF_NONE && cutter->site_vertices.at[table[at]] != vertex)
        at++;
    if (table[at] == MF_NONE) {
        table[at] = (uint32_t)cutter->site_vertices.count;
        MF_PUSH(task, cutter->plane.arena, cutter->site_vertices, vertex);
        mf_arrangement_point(cutter->arrangement, vertex,
                             mf_triangulation_add_site(task, &cutter->plane, place));
    }
    return table[at];
}

static uint8_t cover_by(const mf_cutter *cutter, mf_face face, mf_face other) {
    const mf_arrangement_plan *plan = cutter->plan;
    if (other > face)
        return 0;
    bool own = mf_operand_of(plan->operand_starts, plan->operand_count, face) ==
               mf_operand_of(plan->operand_starts, plan->operand_count, other);
    return own ? MF_COVERED | MF_COVERED_BY_OWN : MF_COVERED;
}

static void add_contact(mf_task *task, mf_cutter *cutter, uint32_t index, int side) {
    const mf_soup *soup = &cutter->arrangement->soup;
    const mf_contact *contact = &cutter->arrangement->contacts.at[index];
    mf_face other = contact->faces[!side];
    if (contact->kind == MF_CONTACT_COPLANAR) {
        MF_PUSH(task, cutter->plane.arena, cutter->coplanar_faces, other);
        return;
    }
    mf_constraint constraint = {0};
    for (int end = 0; end < 2; end++)
        constraint.ends[end] = site_of(task, cutter, cutter->ends[2 * (size_t)index + (size_t)end],
                                       mf_contact_place(contact, side, end));
    if (contact->kind == MF_CONTACT_POINT)
        return;
    mf_place along = mf_contact_place(contact, !side, 0) & mf_contact_place(contact, !side, 1);
    mf_cut cut = {mf_carrier_at(soup, other, along), index, contact->coplanar_side, 0};
    if (along) {
        constraint.support[0] = mf_position(soup, cut.carrier.first);
        constraint.support[1] = mf_position(soup, cut.carrier.second);
    } else {
        mf_face_points(soup, other, constraint.support);
    }
    if (cut.coplanar_side)
        cut.covers = cover_by(cutter, contact->faces[side], other);
    MF_PUSH(task, cutter->plane.arena, cutter->cuts, cut);
    mf_triangulation_add_constraint(task, &cutter->plane, constraint);
}

static void add_contacts(mf_task *task, mf_cutter *cutter, mf_face face, const uint64_t *uses,
                         size_t count) {
    mf_arena *arena = cutter->plane.arena;
    cutter->site_vertices.count = cutter->cuts.count = cutter->coplanar_faces.count = 0;
    for (int k = 0; k < 3; k++)
        MF_PUSH(task, arena, cutter->site_vertices,
                mf_corners(&cutter->arrangement->soup, face)[k]);
    size_t slots = cutter->site_table.count = (size_t)4 << mf_bit_width(count);
    MF_RESERVE(task, arena, cutter->site_table, slots);
    memset(cutter->site_table.at, 0xff, slots * sizeof(uint32_t));
    for (size_t i = 0; i < count; i++)
        add_contact(task, cutter, (uint32_t)uses[i] / 2, (int)(uses[i] & 1));
}

static void name_crossings(mf_task *task, mf_cutter *cutter, mf_face face) {
    const mf_triangulation *plane = &cutter->plane;
    for (size_t site = plane->given_sites; site < plane->sites.count; site++) {
        const uint32_t *lines = plane->sites.at[site].lines;
        const mf_point *point = &plane->points.at[site];
        MF_PUSH(task, plane->arena, cutter->site_vertices,
                MF_CROSSING | mf_count(task, cutter->crossings.count, "vertices"));
        MF_PUSH(task, plane->arena, cutter->crossings,
                (mf_crossing){mf_recipe_of_crossing(face, cutter->cuts.at[lines[0]].carrier,
                                                    cutter->cuts.at[lines[1]].carrier),
                              {point->rounded[0], point->rounded[1], point->rounded[2]},
                              point->exact_axes});
    }
}

static void add_cover(mf_visit *visit, uint8_t covers, int step) {
    visit->covers[0] += covers & MF_COVERED ? step : 0;
    visit->covers[1] += covers & MF_COVERED_BY_OWN ? step : 0;
}

/* No triangle straddles a coplanar face's edge, so one is within it if all its corners are. */
static bool lies_within(mf_task *task, mf_cutter *cutter, uint32_t edge, mf_face other) {
    mf_triangulation *plane = &cutter->plane;
    const double *corners[3];
    mf_point ends[3];
    mf_face_points(&cutter->arrangement->soup, other, corners);
    int turn = mf_orient2d(task, corners[0], corners[1], corners[2], plane->view.axis);
    for (int k = 0; k < 3; k++)
        mf_point_from_input(&ends[k], corners[k]);
    for (int i = 0; i < 3; i++, edge = plane->edges.at[edge].next)
        for (int k = 0; k < 3; k++)
            if (mf_point_orient2d(task, &plane->store, &ends[k], &ends[mf_next(k)],
                                  &plane->points.at[plane->edges.at[edge].origin],
                                  plane->view.axis) == -turn)
                return false;
    return true;
}

static mf_visit first_visit(mf_task *task, mf_cutter *cutter, mf_face face) {
    mf_visit visit = {.edge = cutter->plane.sites.at[0].edge};
    for (size_t i = 0; i < cutter->coplanar_faces.count; i++) {
        mf_face other = cutter->coplanar_faces.at[i];
        if (other < face && lies_within(task, cutter, visit.edge, other))
            add_cover(&visit, cover_by(cutter, face, other), 1);
    }
    return visit;
}

/* Updates the covers for a step from a labelled half-edge to its other side, and returns whether
 * the step leaves the region. */
static bool cross_labels(const mf_cutter *cutter, uint32_t labels, mf_visit *visit) {
    const mf_label *cells = cutter->plane.labels.at;
    const mf_cut *first = &cutter->cuts.at[cells[labels].constraint / 2];
    int count = 0, balance = 0;
    bool one_edge = true;
    for (uint32_t at = labels; at != MF_NONE; at = cells[at].next, count++) {
        const mf_cut *cut = &cutter->cuts.at[cells[at].constraint / 2];
        int on_left = cells[at].constraint & 1 ? -cut->coplanar_side : cut->coplanar_side;
        add_cover(visit, cut->covers, -on_left);
        balance += on_left;
        one_edge = one_edge && on_left && cut->coplanar_side == first->coplanar_side &&
                   cut->carrier.first == first->carrier.first &&
                   cut->carrier.second == first->carrier.second;
    }
    return count != 2 || balance || !one_edge;
}

static bool is_thin(const mf_site *a, const mf_site *b, const mf_site *c, double height) {
    const double ab[2] = {b->at[0] - a->at[0], b->at[1] - a->at[1]};
    const double ac[2] = {c->at[0] - a->at[0], c->at[1] - a->at[1]};
    double length = fabs(ab[0]) + fabs(ab[1]) + fabs(ac[0]) + fabs(ac[1]);
    return !(ab[0] * ac[1] - ab[1] * ac[0] > height * length + 0x1p-1000 && length < 0x1p500);
}

static void visit_triangle(mf_task *task, mf_cutter *cutter, mf_visit visit, uint32_t region) {
    const mf_triangulation *plane = &cutter->plane;
    const mf_half_edge *edges = plane->edges.at;
    const mf_site *sites[3];
    mf_vertex corners[3];
    unsigned outer = 0, cut = 0;
    uint32_t edge = visit.edge;
    for (int k = 0; k < 3; k++, edge = edges[edge].next) {
        uint32_t labels = edges[edge].labels;
        cutter->visited.at[edge] = 1;
        sites[k] = &plane->sites.at[edges[edge].origin];
        corners[k] = cutter->site_vertices.at[edges[edge].origin];
        mf_visit next = {edge ^ 1, {visit.covers[0], visit.covers[1]}};
        bool parts = labels != MF_NONE && cross_labels(cutter, labels, &next);
        cut |= (unsigned)parts << k;
        if (cutter->plan->with_edge_contacts)
            MF_PUSH(task, plane->arena, cutter->edge_contacts,
                    parts ? cutter->cuts.at[plane->labels.at[labels].constraint / 2].contact
                          : MF_NONE);
        if (edges[edge ^ 1].next == MF_NONE)
            outer |= 1U << k;
        else if (cutter->visited.at[edge ^ 1])
            continue;
        else if (parts)
            MF_PUSH(task, plane->arena, cutter->beyond, next);
        else
            MF_PUSH(task, plane->arena, cutter->inside, next);
    }
    unsigned covered =
        (visit.covers[0] ? MF_COVERED : 0U) | (visit.covers[1] ? MF_COVERED_BY_OWN : 0U);
    MF_PUSH(task, plane->arena, cutter->pieces,
            (mf_piece){{corners[0], corners[1], corners[2]},
                       region & ((1U << MF_REGION_BITS) - 1),
                       outer & 7,
                       cut & 7,
                       covered & 3,
                       is_thin(sites[0], sites[1], sites[2], cutter->plan->thin_height)});
}

/* Returns the number of regions. */
static uint32_t visit_regions(mf_task *task, mf_cutter *cutter, mf_face face) {
    mf_arena *arena = cutter->plane.arena;
    MF_RESERVE(task, arena, cutter->visited, cutter->plane.edges.count);
    memset(cutter->visited.at, 0, cutter->plane.edges.count);
    MF_PUSH(task, arena, cutter->beyond, first_visit(task, cutter, face));
    uint32_t regions = 0;
    while (cutter->beyond.count) {
        mf_visit seed = cutter->beyond.at[--cutter->beyond.count];
        if (cutter->visited.at[seed.edge])
            continue;
        if (regions >> MF_REGION_BITS)
            mf_fail(task, MESHFIX_LIMIT_EXCEEDED, "one face is cut into more than %u regions",
                    regions);
        visit_triangle(task, cutter, seed, regions);
        while (cutter->inside.count) {
            mf_visit visit = cutter->inside.at[--cutter->inside.count];
            if (!cutter->visited.at[visit.edge])
                visit_triangle(task, cutter, visit, regions);
        }
        mf_poll_every(task, regions++);
    }
    return regions;
}

mf_cut_face mf_cut_one_face(mf_task *task, mf_cutter *cutter, const uint64_t *uses, size_t count) {
    mf_cut_face cut = {.face = (mf_face)(uses[0] >> 32)};
    const double *corners[3];
    mf_face_points(&cutter->arrangement->soup, cut.face, corners);
    if (!mf_triangulation_begin(task, &cutter->plane, corners))
        return cut;
    add_contacts(task, cutter, cut.face, uses, count);
    mf_triangulate(task, &cutter->plane);
    name_crossings(task, cutter, cut.face);
    size_t before = cutter->pieces.count;
    cut.region_count = visit_regions(task, cutter, cut.face);
    cut.piece_count = mf_count(task, cutter->pieces.count - before, "pieces of one face");
    cut.coplanar = cutter->coplanar_faces.count;
    return cut;
}
