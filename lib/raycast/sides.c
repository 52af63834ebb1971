/* Each end of a cut edge takes its side from the nearest hit. The rest of a prepared body is found
 * by flooding the inside alone; any other body is joined into patches by one pass over its faces.
 * What no cut edge reaches casts one ray. */
#include "raycast/sides.h"

#include "base/parallel.h"
#include "base/sets.h"
#include "raycast/strays.h"

/* In the label of a vertex: its side is not just the default. */
#define KNOWN 4U

typedef struct labelling {
    const mf_body *body;
    mf_arena *arena;
    uint8_t *vertices, *faces;
    mf_indices seeds;  /* vertices that are known, but whose neighbours are not yet */
    mf_indices strays; /* one vertex of each part that no seed reaches */
    uint32_t *parents; /* unless the body is prepared */
    bool has_cut_edges, conflict;
} labelling;

static void label(labelling *work, mf_vertex vertex, unsigned side) {
    work->conflict |= work->vertices[vertex] && work->vertices[vertex] != (side | KNOWN);
    work->vertices[vertex] = (uint8_t)(side | KNOWN);
}

static void seed(mf_task *task, labelling *work, mf_vertex vertex, unsigned side) {
    if (!work->vertices[vertex])
        MF_PUSH(task, work->arena, work->seeds, vertex);
    label(work, vertex, side);
}

static bool same_edge(const mf_edge_hit *a, const mf_edge_hit *b) {
    return a->corner == b->corner && a->body == b->body;
}

static void seed_cut_edges(mf_task *task, const mf_couple *couple, const mf_cut *cut, int body,
                           labelling *work) {
    const mf_vertex *corners = work->body->soup.corners;
    unsigned front = mf_side_in_front(&couple->bodies[!body]);
    for (uint32_t i = 0; i < cut->hit_count; mf_poll_every(task, i++)) {
        const mf_edge_hit *hit = &cut->hits[i];
        work->faces[cut->segments[i].faces[body]] = MF_NEITHER;
        if (hit->body != body)
            continue;
        unsigned after = front ^ (hit->passage == MF_TO_BACK);
        if (i == 0 || !same_edge(hit - 1, hit))
            seed(task, work, corners[hit->corner], !after);
        if (i + 1 == cut->hit_count || !same_edge(hit, hit + 1))
            seed(task, work, corners[mf_corner_after(hit->corner)], after);
    }
}

/* The queue jumps all over the mesh, so each of the three steps to a vertex's faces is fetched
 * some turns ahead. */
MF_INLINE void look_ahead(const mf_stars *stars, const mf_vertex *corners, const mf_vertex *queue,
                          size_t waiting) {
    if (waiting <= 12)
        return;
    __builtin_prefetch(stars->start + queue[12]);
    __builtin_prefetch(stars->corners + stars->start[queue[8]]);
    for (uint32_t at = stars->start[queue[4]]; at < stars->start[queue[4] + 1]; at++)
        __builtin_prefetch(corners + stars->corners[at]);
}

/* No edge to an unknown vertex is cut. */
static void flood_inside(mf_task *task, labelling *work) {
    const mf_vertex *corners = work->body->soup.corners;
    const mf_stars stars = work->body->shells->stars;
    uint8_t *vertices = work->vertices, *faces = work->faces;
    unsigned conflict = 0;
    for (size_t i = 0; i < work->seeds.count; mf_poll_every(task, i++)) {
        look_ahead(&stars, corners, work->seeds.at + i, work->seeds.count - i);
        mf_vertex vertex = work->seeds.at[i];
        if (!(vertices[vertex] & MF_INSIDE))
            continue;
        uint32_t begin = stars.start[vertex], end = stars.start[vertex + 1];
        MF_RESERVE(task, work->arena, work->seeds, work->seeds.count + end - begin);
        mf_vertex *queue = work->seeds.at;
        size_t count = work->seeds.count;
        for (uint32_t at = begin; at < end; at++) {
            mf_corner corner = stars.corners[at];
            /* All without branches, which would be taken at random. */
            mf_face face = corner / 3;
            mf_vertex next = corners[corner + 1 - 3 * ((corner - 3 * face) >> 1)];
            unsigned seen = vertices[next], is_new = !seen, is_whole = faces[face] != MF_NEITHER;
            conflict |= is_whole & (seen == (MF_OUTSIDE | KNOWN));
            faces[face] = (uint8_t)(MF_NEITHER - is_whole);
            vertices[next] = (uint8_t)(seen | is_new * (MF_INSIDE | KNOWN));
            queue[count] = next;
            count += is_new;
        }
        work->seeds.count = count;
    }
    work->seeds.count = 0;
    work->conflict |= conflict;
}

/* An outside vertex of a shell that is cut is a stray too, which costs less than finding out. */
static void flood_shells(mf_task *task, labelling *work) {
    const mf_shells *shells = work->body->shells;
    flood_inside(task, work);
    for (size_t i = 0; i < shells->firsts.count; mf_poll_every(task, i++))
        if (!work->vertices[shells->firsts.at[i]] &&
            (shells->firsts.count > 1 || !work->has_cut_edges))
            MF_PUSH(task, work->arena, work->strays, shells->firsts.at[i]);
    for (size_t i = 0; i < shells->idle.count; mf_poll_every(task, i++)) {
        const uint32_t *star = shells->stars.start + shells->idle.at[i];
        work->vertices[shells->idle.at[i]] = MF_NEITHER;
        for (uint32_t at = star[0]; at < star[1]; at++)
            work->faces[shells->stars.corners[at] / 3] = MF_NEITHER;
    }
}

static void join_faces(mf_task *task, labelling *work) {
    const mf_soup soup = work->body->soup;
    const uint8_t *faces = work->faces, *vertices = work->vertices;
    uint32_t *parents = work->parents = mf_sets_create(task, work->arena, soup.vertex_count);
    for (mf_face face = 0; face < soup.face_count; mf_poll_every(task, face++)) {
        const mf_vertex *corners = mf_corners(&soup, face);
        if (faces[face] != MF_NEITHER) {
            uint32_t a = parents[corners[0]], b = parents[corners[1]], c = parents[corners[2]];
            if ((a ^ b) | (a ^ c))
                parents[corners[0]] = parents[corners[1]] = parents[corners[2]] =
                    mf_sets_join(parents, mf_sets_join(parents, a, b), c);
            continue;
        }
        for (int k = 0; k < 3; k++)
            if (!vertices[corners[k]] || !vertices[corners[mf_next(k)]])
                mf_sets_join(parents, corners[k], corners[mf_next(k)]);
    }
}

/* Leaves each patch's side with its root. A root that is alone and unknown has no face. */
static void join_patches(mf_task *task, labelling *work) {
    join_faces(task, work);
    uint32_t *parents = work->parents;
    for (size_t i = 0; i < work->seeds.count; mf_poll_every(task, i++))
        label(work, mf_sets_find(parents, work->seeds.at[i]),
              work->vertices[work->seeds.at[i]] & MF_SIDE_BITS);
    for (mf_vertex vertex = 0; vertex < work->body->soup.vertex_count; vertex++) {
        mf_vertex root = parents[vertex] = parents[parents[vertex]];
        if (root == vertex) {
            work->vertices[root] = work->vertices[root] ? work->vertices[root] : MF_NEITHER;
        } else if (work->vertices[root] == MF_NEITHER) {
            work->vertices[root] = 0;
            MF_PUSH(task, work->arena, work->strays, root);
        }
        mf_poll_every(task, vertex);
    }
}

static void label_patches(mf_task *task, labelling *work) {
    const mf_soup soup = work->body->soup;
    const uint32_t *parents = work->parents;
    uint8_t *faces = work->faces, *vertices = work->vertices;
    for (mf_vertex vertex = 0; vertex < soup.vertex_count; vertex++)
        vertices[vertex] = vertices[parents[vertex]];
    mf_poll(task);
    for (mf_face face = 0; face < soup.face_count; face++)
        faces[face] = faces[face] ? MF_NEITHER : vertices[*mf_corners(&soup, face)] & MF_SIDE_BITS;
    mf_free(parents);
}

typedef struct both {
    const mf_couple *couple;
    const mf_cut *cut;
    labelling labellings[2];
} both;

static void spread_from_cut(mf_task *task, void *data, size_t begin, size_t end) {
    both *all = data;
    for (size_t body = begin; body < end; body++) {
        labelling work = {.body = &all->couple->bodies[body], .arena = all->couple->arena};
        work.vertices = MF_ZEROS(task, work.arena, uint8_t, work.body->soup.vertex_count);
        work.faces = MF_ZEROS(task, work.arena, uint8_t, work.body->soup.face_count);
        seed_cut_edges(task, all->couple, all->cut, (int)body, &work);
        work.has_cut_edges = work.seeds.count > 0;
        if (work.body->shells)
            flood_shells(task, &work);
        else
            join_patches(task, &work);
        all->labellings[body] = work;
    }
}

static void spread_from_strays(mf_task *task, void *data, size_t begin, size_t end) {
    both *all = data;
    for (size_t body = begin; body < end; body++)
        if (all->couple->bodies[body].shells)
            flood_inside(task, &all->labellings[body]);
        else
            label_patches(task, &all->labellings[body]);
}

bool mf_find_sides(mf_task *task, mf_couple *couple, const mf_cut *cut, mf_sides *sides) {
    both all = {.couple = couple, .cut = cut};
    size_t grain = couple->face_count < 1 << 13 ? 2 : 1;
    mf_parallel(task, 2, grain, spread_from_cut, &all);
    for (int body = 0; body < 2; body++) {
        labelling *work = &all.labellings[body];
        const int32_t *windings = mf_wind_strays(task, couple, body, work->strays);
        for (size_t i = 0; i < work->strays.count; mf_poll_every(task, i++)) {
            work->conflict |= windings[i] != 0 && windings[i] != 1;
            seed(task, work, work->strays.at[i], windings[i] == 1);
        }
        sides->vertices[body] = work->vertices;
        sides->faces[body] = work->faces;
    }
    mf_parallel(task, 2, grain, spread_from_strays, &all);
    return !all.labellings[0].conflict && !all.labellings[1].conflict;
}
