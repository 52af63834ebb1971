/* If the faces at a vertex close up, all turn the same way seen along some direction, and go round
 * it once, they are a disc without overlaps. The direction is a guess; only the turns must be sure.
 */
#include "arrange/fans.h"

#include "arrange/arcs.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "kernel/orient.h"

#include <stdatomic.h>
#include <string.h>

enum {
    GRAIN = 1024,
    SMALL_FAN = 16,
    ATTEMPTS = 6
};

/* Bounds on the sine of a projected angle: far above the rounding errors, and sturdy. */
static const double certain = 0x1p-44, sturdy = 0x1p-12;

/* One face of a fan: the spoke that starts it, and the face that starts where it ends. */
typedef struct wedge {
    double spoke[3], length, seen[2];
    mf_vertex from, to;
    uint32_t next;
} wedge;

typedef struct fan {
    _Alignas(64) MF_VECTOR(wedge) wedges;
    mf_keys order[2];
} fan;

typedef struct examination {
    const mf_soup *soup;
    mf_stars stars;
    mf_arena *scratch;
    fan *fans; /* one a thread */
    uint8_t *flags;
    atomic_bool open, crowded;
} examination;

/* Sets `branched` if an edge has more than two faces, which no simple fan has. */
static bool link_few(wedge *wedges, uint32_t count, bool *branched) {
    unsigned taken = 0;
    for (uint32_t i = 0; i < count; i++) {
        unsigned matches = 0;
        for (uint32_t j = 0; j < count; j++)
            matches |= (unsigned)(wedges[j].from == wedges[i].to) << j;
        *branched |= (matches & (matches - 1)) != 0;
        if (!(matches &= ~taken))
            return false;
        wedges[i].next = (uint32_t)__builtin_ctz(matches);
        taken |= 1U << wedges[i].next;
    }
    return true;
}

static bool link_many(mf_task *task, const examination *work, fan *ring, uint32_t count) {
    wedge *wedges = ring->wedges.at;
    for (int side = 0; side < 2; side++) {
        MF_RESERVE(task, work->scratch, ring->order[side], count);
        for (uint32_t i = 0; i < count; i++)
            ring->order[side].at[i] = (uint64_t)(side ? wedges[i].to : wedges[i].from) << 32 | i;
        mf_sort_keys(task, ring->order[side].at, NULL, count, 32,
                     32 + mf_bit_width(work->soup->vertex_count));
    }
    for (uint32_t i = 0; i < count; i++) {
        if ((ring->order[0].at[i] ^ ring->order[1].at[i]) >> 32)
            return false;
        wedges[(uint32_t)ring->order[1].at[i]].next = (uint32_t)ring->order[0].at[i];
    }
    return true;
}

/* The flags as seen along a unit vector. Stores the wedge that turns least. */
static uint8_t look_along(const double view[3], wedge *wedges, uint32_t count, uint32_t *worst) {
    /* Two unit vectors at right angles to it, by the formula of Duff et al. */
    double sign = view[2] < 0 ? -1 : 1, a = -1 / (sign + view[2]), b = view[0] * view[1] * a;
    const double right[3] = {1 + sign * view[0] * view[0] * a, sign * b, -sign * view[0]};
    const double up[3] = {b, sign + view[1] * view[1] * a, -view[1]};
    for (uint32_t i = 0; i < count; i++) {
        wedges[i].seen[0] = mf_dot(wedges[i].spoke, right);
        wedges[i].seen[1] = mf_dot(wedges[i].spoke, up);
    }
    unsigned rounds = 0, simple = 1, strong = 1;
    for (uint32_t i = 0; i < count; i++) {
        const wedge *p = &wedges[i], *q = &wedges[p->next];
        double turn = p->seen[0] * q->seen[1] - p->seen[1] * q->seen[0];
        double size = p->length * q->length;
        bool sure = turn > certain * size + 0x1p-900;
        *worst = sure ? *worst : i;
        simple &= sure;
        strong &= turn > sturdy * size;
        rounds += (p->seen[1] < 0) & (q->seen[1] >= 0);
    }
    return !simple || rounds != 1 ? 0 : strong ? MF_FAN_SIMPLE | MF_FAN_STURDY : MF_FAN_SIMPLE;
}

/* Starts from the sum of the normals, and leans towards a face that is seen from behind. */
static uint8_t certify(wedge *wedges, uint32_t count) {
    double view[3] = {0}, normal[3];
    for (uint32_t i = 0; i < count; i++) {
        mf_cross(wedges[i].spoke, wedges[wedges[i].next].spoke, normal);
        for (int axis = 0; axis < 3; axis++)
            view[axis] += normal[axis];
    }
    for (int attempt = 0; attempt < ATTEMPTS && mf_scale_to_unit(view) > 0; attempt++) {
        uint32_t worst = MF_NONE;
        uint8_t flags = look_along(view, wedges, count, &worst);
        if (flags || worst == MF_NONE)
            return flags;
        mf_cross(wedges[worst].spoke, wedges[wedges[worst].next].spoke, normal);
        if (mf_scale_to_unit(normal) == 0)
            break;
        double lean = 0.5 / (1 + attempt) - mf_dot(view, normal);
        for (int axis = 0; axis < 3; axis++)
            view[axis] += lean * normal[axis];
    }
    return 0;
}

static uint8_t examine(mf_task *task, examination *work, mf_vertex vertex) {
    const mf_soup *soup = work->soup;
    const mf_corner *star = work->stars.corners + work->stars.start[vertex];
    uint32_t count = work->stars.start[vertex + 1] - work->stars.start[vertex];
    if (!count)
        return MF_FAN_SIMPLE | MF_FAN_STURDY;
    fan *ring = &work->fans[task->worker];
    MF_RESERVE(task, work->scratch, ring->wedges, count);
    wedge *wedges = ring->wedges.at;
    double longest = 0;
    for (uint32_t i = 0; i < count; i++) {
        unsigned k = star[i] % 3;
        const mf_vertex *corners = soup->corners + (star[i] - k);
        wedges[i].from = corners[9 >> 2 * k & 3];
        wedges[i].to = corners[18 >> 2 * k & 3];
        double *spoke = wedges[i].spoke;
        mf_subtract(mf_position(soup, wedges[i].from), mf_position(soup, vertex), spoke);
        wedges[i].length = fabs(spoke[0]) + fabs(spoke[1]) + fabs(spoke[2]);
        longest = mf_max(longest, wedges[i].length);
    }
    bool branched = false;
    if (count <= SMALL_FAN ? link_few(wedges, count, &branched)
                           : link_many(task, work, ring, count))
        return !branched && longest < 0x1p400 ? certify(wedges, count) : 0;
    if (!atomic_load_explicit(&work->open, memory_order_relaxed))
        atomic_store(&work->open, true);
    return 0;
}

static void examine_vertices(mf_task *task, void *data, size_t begin, size_t end,
                             mf_collector *degenerate) {
    examination *work = data;
    for (mf_vertex vertex = (mf_vertex)begin; vertex < end; vertex++) {
        work->flags[vertex] = examine(task, work, vertex);
        uint64_t count = work->stars.start[vertex + 1] - work->stars.start[vertex];
        if (!work->flags[vertex] && count > MF_MOST_WEDGES &&
            count * count / 2 > work->soup->face_count)
            atomic_store(&work->crowded, true);
        for (uint32_t i = work->stars.start[vertex];
             !work->flags[vertex] && i < work->stars.start[vertex + 1]; i++) {
            mf_corner corner = work->stars.corners[i];
            const double *points[3];
            mf_face_points(work->soup, corner / 3, points);
            if (corner % 3 == 0 && !mf_project(task, points[0], points[1], points[2]).turn)
                MF_EMIT(task, degenerate, uint64_t, corner / 3);
        }
    }
}

mf_fans mf_examine_fans(mf_task *task, mf_arena *arena, const mf_soup *soup) {
    mf_arena *scratch = mf_arena_open(task);
    examination work = {.soup = soup,
                        .stars = mf_soup_stars(task, scratch, soup),
                        .scratch = scratch,
                        .fans = MF_ZEROS(task, scratch, fan, mf_thread_count(task)),
                        .flags = MF_NEW(task, arena, uint8_t, soup->vertex_count)};
    mf_collected found = mf_parallel_collect(task, scratch, soup->vertex_count, GRAIN,
                                             sizeof(uint64_t), examine_vertices, &work);
    mf_sort_keys(task, found.at, NULL, found.count, 0, mf_bit_width(soup->face_count));
    mf_fans fans = {.flags = work.flags,
                    .degenerate = MF_NEW(task, arena, mf_face, found.count),
                    .degenerate_count = (uint32_t)found.count,
                    .closed = !atomic_load(&work.open),
                    .crowded = atomic_load(&work.crowded)};
    for (size_t i = 0; i < found.count; i++)
        fans.degenerate[i] = (mf_face)((uint64_t *)found.at)[i];
    mf_arena_close(scratch);
    return fans;
}

mf_face *mf_proper_faces(mf_task *task, mf_arena *arena, const mf_fans *fans, uint32_t face_count) {
    if (!fans->degenerate_count)
        return NULL;
    mf_face *faces = MF_NEW(task, arena, mf_face, face_count - fans->degenerate_count);
    for (uint32_t face = 0, skipped = 0; face < face_count; face++)
        if (skipped < fans->degenerate_count && fans->degenerate[skipped] == face)
            skipped++;
        else
            faces[face - skipped] = face;
    return faces;
}

uint8_t *mf_flat_faces(mf_task *task, mf_arena *arena, const mf_fans *fans, uint32_t face_count) {
    uint8_t *flat = fans->degenerate_count ? MF_ZEROS(task, arena, uint8_t, face_count) : NULL;
    for (uint32_t i = 0; flat && i < fans->degenerate_count; i++)
        flat[fans->degenerate[i]] = 1;
    return flat;
}
