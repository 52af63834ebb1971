/* Trees for bodies that come without one. A large body's has only the faces that a sieve lets
 * through, which takes three light passes instead of a sort of all faces. */
#include "base/parallel.h"
#include "raycast/couple.h"

enum {
    GRAIN = 1 << 14,
    /* Sifting passes over both bodies, so one this many times smaller builds its whole tree. */
    LOPSIDED = 8
};

typedef struct locating {
    const mf_body *body;
    const mf_sieve *sieve;
} locating;

static void locate_vertices(mf_task *task, void *data, size_t begin, size_t end) {
    (void)task;
    const locating *work = data;
    const mf_sieve sieve = *work->sieve;
    for (mf_vertex vertex = (mf_vertex)begin; vertex < end; vertex++) {
        double point[3];
        mf_body_point(work->body, vertex, point);
        sieve.vertex_cells[vertex] = mf_sieve_cell(&sieve, point);
    }
}

/* The grid suits the faces of `model`, which is placed already. */
static void lay_sieves(mf_task *task, mf_couple *couple, const mf_body *model) {
    const mf_bounds *a = &couple->bodies[0].bounds, *b = &couple->bodies[1].bounds;
    mf_bounds common;
    for (int axis = 0; axis < 3; axis++) {
        common.lower[axis] = mf_max(a->lower[axis], b->lower[axis]);
        common.upper[axis] = mf_max(common.lower[axis], mf_min(a->upper[axis], b->upper[axis]));
    }
    mf_soup faces_only = model->soup;
    faces_only.vertex_count = 0;
    const mf_sieve grid = mf_sieve_create(task, couple->arena, &faces_only, &common);
    for (int k = 0; k < 2; k++) {
        mf_sieve *sieve = &couple->sieves[k];
        *sieve = grid;
        sieve->soup = couple->bodies[k].soup;
        sieve->vertex_cells = MF_NEW(task, couple->arena, uint32_t, sieve->soup.vertex_count);
        mf_parallel(task, sieve->soup.vertex_count, GRAIN, locate_vertices,
                    &(locating){&couple->bodies[k], sieve});
    }
}

static void plant(mf_task *task, mf_arena *arena, mf_body *body, mf_face_list faces) {
    mf_tree tree =
        mf_tree_of_faces(task, arena, &body->soup, faces.faces, faces.count, &body->frame);
    body->tree = MF_COPY(task, arena, mf_tree, &tree, 1);
}

/* The faces of a body that share a cell with these faces of the other. */
static mf_face_list sift_against(mf_task *task, mf_couple *couple, int body, mf_face_list others) {
    mf_sieve *own = &couple->sieves[body], *other = &couple->sieves[!body];
    mf_sieve_clear(other);
    mf_sieve_claim(task, other, others.faces, 0, others.count, MF_CONTESTED);
    own->overrun = other->overrun;
    own->surveyed = false; /* the two share their cells */
    return mf_sieve_sift(task, couple->arena, own, 0, own->soup.face_count);
}

void mf_index_couple(mf_task *task, mf_couple *couple) {
    mf_body *bodies = couple->bodies;
    for (int k = 0; k < 2; k++) {
        uint32_t count = bodies[k].soup.face_count;
        bodies[k].sifted = !bodies[k].tree && count >= bodies[!k].soup.face_count / LOPSIDED;
        if (!bodies[k].tree && !bodies[k].sifted)
            plant(task, couple->arena, &bodies[k], (mf_face_list){NULL, count});
    }
    if (!bodies[0].sifted && !bodies[1].sifted)
        return;
    /* Claiming costs more than sifting, so the smaller body does most of it. */
    int first = !bodies[0].sifted ||
                (bodies[1].sifted && bodies[1].soup.face_count > bodies[0].soup.face_count);
    lay_sieves(task, couple, &bodies[first]);
    mf_face_list near =
        sift_against(task, couple, first, (mf_face_list){NULL, bodies[!first].soup.face_count});
    plant(task, couple->arena, &bodies[first], near);
    if (bodies[!first].sifted)
        plant(task, couple->arena, &bodies[!first], sift_against(task, couple, !first, near));
}

void mf_index_body_along(mf_task *task, mf_couple *couple, int body, const mf_bounds *rays,
                         size_t count) {
    if (!couple->bodies[body].sifted)
        return;
    mf_sieve *sieve = &couple->sieves[body];
    mf_sieve_clear(sieve);
    for (size_t i = 0; i < count; mf_poll_every(task, 16 * i++ + 15))
        mf_sieve_contest(sieve, &rays[i]);
    plant(task, couple->arena, &couple->bodies[body],
          mf_sieve_sift(task, couple->arena, sieve, 0, sieve->soup.face_count));
}
