/* Interpolation, one vertex at a time.
 *
 * Each corner at the vertex takes a sample of its source face. A rounded point on a source edge is
 * on neither of the two faces, so their samples differ in the last digits, which would make a seam.
 * Each sample therefore has a doubt, and gives way to a surer one that lies within it. Samples at
 * input corners have no doubt, so they keep their bits and their seams. */
#include "mesh/interpolate.h"

#include "base/parallel.h"
#include "base/sort.h"
#include "mesh/stencil.h"
#include "mesh/transform.h"

#include <string.h>

enum {
    GRAIN = 1 << 10,
    MAX_RIVALS = 32 /* surer samples that one is compared with, since a star can be huge */
};

/* Samples of different operands are joined only if they agree to about twelve digits. */
#define SAME_ACROSS_OPERANDS 0x1p-40

/* How directions follow an operand's transform, up to a positive factor. */
typedef struct turning {
    double tangents[3][3], normals[3][3];
    bool turns, mirrors;
} turning;

typedef struct interpolation {
    meshfix_mesh *mesh;
    const mf_draft *draft;
    const mf_sources *sources;
    const mf_stars *stars;
    const turning *turnings;    /* for each operand */
    const mf_channel **origins; /* for each operand and channel of the mesh; NULL if absent */
    mf_arena *scratch;
} interpolation;

typedef struct sample {
    mf_corner corner;
    uint32_t operand;
    mf_face source;     /* MF_NONE if there is none */
    int exact;          /* the corner of the source face that it stands on, or -1 */
    mf_stencil stencil; /* if it stands on none */
    /* Of the channel in hand. */
    double *values, doubt;
    bool verbatim; /* they are those of an input corner */
} sample;

typedef struct star {
    MF_VECTOR(sample) samples;
    mf_indices found; /* the samples whose source face has the channel in hand */
} star;

static turning turning_of(mf_task *task, const double *transform) {
    turning turn = {.mirrors = mf_transform_mirrors(task, transform)};
    if (!transform)
        return turn;
    const double origin[3] = {0, 0, 0};
    double local[4][3];
    (void)mf_localize((const double *[4]){origin, transform, transform + 4, transform + 8}, 4,
                      local);
    memcpy(turn.tangents, local[1], sizeof turn.tangents);
    for (int row = 0; row < 3; row++) {
        /* The cofactors are the inverse transpose, times the determinant. */
        int a = turn.mirrors ? mf_previous(row) : mf_next(row), b = 3 - row - a;
        mf_cross(turn.tangents[a], turn.tangents[b], turn.normals[row]);
        for (int column = 0; column < 3; column++)
            turn.turns = turn.turns || transform[4 * row + column] != (row == column);
    }
    return turn;
}

static void place_sample(const interpolation *work, mf_corner corner, sample *at) {
    const mf_draft *draft = work->draft;
    at->corner = corner;
    at->operand = draft->operands[corner / 3];
    at->source = MF_NONE;
    const meshfix_mesh *source = mf_source_mesh(work->sources, at->operand);
    if (!source || !source->channels.count ||
        draft->source_faces[corner / 3] >= source->soup.face_count)
        return;
    at->source = draft->source_faces[corner / 3];
    const double *transform = work->sources->operands[at->operand].transform, *triangle[3];
    double placed[3][3];
    mf_face_points(&source->soup, at->source, triangle);
    for (int k = 0; transform && k < 3; k++) {
        mf_place_point(transform, triangle[k], placed[k]);
        triangle[k] = placed[k];
    }
    const double *point = mf_position(&work->mesh->soup, draft->corners[corner]);
    at->exact = mf_corner_under(triangle, point);
    if (at->exact < 0)
        at->stencil = mf_stencil_at(triangle, point, draft->displacement);
}

static void take_sample(const meshfix_mesh *source, const mf_channel *origin, sample *at) {
    const double *corners[3];
    at->doubt = 0;
    at->verbatim = true;
    if (at->exact >= 0) {
        corners[0] = mf_corner_values(source, origin, 3 * at->source + (mf_corner)at->exact);
        for (size_t i = 0; i < origin->components; i++)
            at->values[i] = corners[0][i];
        return;
    }
    for (mf_corner k = 0; k < 3; k++)
        corners[k] = mf_corner_values(source, origin, 3 * at->source + k);
    for (size_t i = 0; i < origin->components; i++) {
        double values[3] = {corners[0][i], corners[1][i], corners[2][i]};
        at->values[i] = mf_stencil_value(&at->stencil, values);
        if (values[0] != values[1] || values[1] != values[2]) {
            at->doubt = mf_max(at->doubt, mf_stencil_doubt(&at->stencil, values));
            at->verbatim = at->stencil.corner >= 0;
        }
    }
}

static bool is_surer(mf_task *task, void *data, uint32_t a, uint32_t b) {
    (void)task;
    const sample *samples = data;
    return samples[a].doubt < samples[b].doubt;
}

static bool gives_way(const sample *at, const sample *rival, size_t components) {
    double gap = 0, size = 0;
    for (size_t i = 0; i < components; i++) {
        gap = mf_max(gap, fabs(at->values[i] - rival->values[i]));
        size = mf_max(size, fabs(at->values[i]));
    }
    if (at->operand != rival->operand && gap > SAME_ACROSS_OPERANDS * mf_max(size, 1))
        return false;
    return gap <= at->doubt + rival->doubt;
}

static void close_false_seams(mf_task *task, star *around, size_t components) {
    const sample *rivals[MAX_RIVALS];
    size_t rival_count = 0;
    mf_sort_indices(task, around->found.at, around->found.count, is_surer, around->samples.at);
    for (size_t i = 0; i < around->found.count; i++) {
        sample *at = &around->samples.at[around->found.at[i]];
        size_t rival = 0;
        while (rival < rival_count && !gives_way(at, rivals[rival], components))
            rival++;
        if (rival == rival_count && rival_count < MAX_RIVALS) {
            rivals[rival_count++] = at;
        } else if (rival < rival_count && at->doubt > 0) {
            memcpy(at->values, rivals[rival]->values, components * sizeof(double));
            at->verbatim = rivals[rival]->verbatim;
        }
    }
}

static bool is_direction(const mf_channel *channel) {
    return (channel->semantic == MESHFIX_NORMAL && channel->components == 3) ||
           (channel->semantic == MESHFIX_TANGENT && channel->components == 4);
}

/* The normal of the corner's own face, or a tangent in it. */
static void set_face_direction(const mf_soup *soup, mf_corner corner, meshfix_semantic semantic,
                               double *values) {
    const double *points[3];
    double local[3][3];
    mf_face_points(soup, corner / 3, points);
    (void)mf_localize(points, 3, local);
    if (semantic == MESHFIX_NORMAL) {
        mf_cross(local[1], local[2], values);
    } else {
        memcpy(values, local[1], sizeof local[1]);
        values[3] = 1;
    }
    if (!mf_normalize(values))
        values[semantic == MESHFIX_NORMAL ? 2 : 0] = 1;
}

static void orient_direction(const interpolation *work, const sample *at,
                             meshfix_semantic semantic) {
    const turning *turn = &work->turnings[at->operand];
    bool flipped = work->draft->marks[at->corner / 3] & MF_FLIPPED;
    double *values = at->values, old[3] = {values[0], values[1], values[2]};
    if (turn->turns && mf_normalize(old))
        for (int row = 0; row < 3; row++)
            values[row] =
                mf_dot(semantic == MESHFIX_NORMAL ? turn->normals[row] : turn->tangents[row], old);
    if ((turn->turns || !at->verbatim) && !mf_normalize(values)) {
        set_face_direction(&work->mesh->soup, at->corner, semantic, values);
        return;
    }
    for (int axis = 0; semantic == MESHFIX_NORMAL && flipped && axis < 3; axis++)
        values[axis] = 0.0 - values[axis];
    /* The bitangent, which is the handedness times normal x tangent, stays as it was. */
    if (semantic == MESHFIX_TANGENT)
        values[3] = (values[3] < 0) != (flipped != turn->mirrors) ? -1 : 1;
}

/* The filling of a hole continues the surface around it, preferably that of its own operand. */
static const sample *find_donor(const star *around, uint32_t operand) {
    for (size_t i = 0; i < around->found.count && i < MAX_RIVALS; i++)
        if (around->samples.at[around->found.at[i]].operand == operand)
            return &around->samples.at[around->found.at[i]];
    return around->found.count ? &around->samples.at[around->found.at[0]] : NULL;
}

static const mf_channel *origin_of(const interpolation *work, uint32_t operand, size_t channel) {
    return operand < work->sources->count
               ? work->origins[operand * work->mesh->channels.count + channel]
               : NULL;
}

static void fill_missing(const interpolation *work, const star *around, const sample *at,
                         size_t index) {
    const mf_channel *channel = &work->mesh->channels.at[index];
    if (is_direction(channel)) {
        set_face_direction(&work->mesh->soup, at->corner, channel->semantic, at->values);
        return;
    }
    const sample *donor =
        origin_of(work, at->operand, index) ? find_donor(around, at->operand) : NULL;
    for (size_t i = 0; i < channel->components; i++)
        at->values[i] = donor ? donor->values[i] : channel->semantic == MESHFIX_COLOR;
}

static void interpolate_channel(mf_task *task, const interpolation *work, star *around,
                                size_t index) {
    const mf_channel *channel = &work->mesh->channels.at[index];
    bool doubtful = false;
    around->found.count = 0;
    for (uint32_t i = 0; i < around->samples.count; i++) {
        sample *at = &around->samples.at[i];
        const mf_channel *origin = origin_of(work, at->operand, index);
        at->values = mf_channel_element(channel, at->corner);
        if (!origin || at->source == MF_NONE)
            continue;
        take_sample(mf_source_mesh(work->sources, at->operand), origin, at);
        MF_PUSH(task, work->scratch, around->found, i);
        doubtful = doubtful || at->doubt > 0;
    }
    if (doubtful)
        close_false_seams(task, around, channel->components);
    for (const sample *at = around->samples.at; at < around->samples.at + around->samples.count;
         at++) {
        if (at->source == MF_NONE || !origin_of(work, at->operand, index))
            fill_missing(work, around, at, index);
        else if (is_direction(channel))
            orient_direction(work, at, channel->semantic);
    }
}

static void interpolate_vertices(mf_task *task, void *data, size_t begin, size_t end) {
    const interpolation *work = data;
    const mf_stars *stars = work->stars;
    star around = {0};
    for (size_t vertex = begin; vertex < end; vertex++) {
        around.samples.count = stars->start[vertex + 1] - stars->start[vertex];
        MF_RESERVE(task, work->scratch, around.samples, around.samples.count);
        for (uint32_t at = stars->start[vertex]; at < stars->start[vertex + 1]; at++) {
            place_sample(work, stars->corners[at], &around.samples.at[at - stars->start[vertex]]);
            mf_poll_every(task, at);
        }
        for (size_t index = 0; around.samples.count && index < work->mesh->channels.count; index++)
            if (work->mesh->channels.at[index].domain == MESHFIX_PER_CORNER)
                interpolate_channel(task, work, &around, index);
    }
    mf_free(around.samples.at);
    mf_free(around.found.at);
}

void mf_interpolate_channels(mf_task *task, meshfix_mesh *mesh, const mf_draft *draft,
                             const mf_sources *sources, const mf_stars *stars) {
    interpolation work = {.mesh = mesh, .draft = draft, .sources = sources, .stars = stars};
    work.scratch = mf_arena_open(task);
    size_t channels = mesh->channels.count;
    turning *turnings = MF_NEW(task, work.scratch, turning, sources->count);
    work.turnings = turnings;
    work.origins = MF_ZEROS(task, work.scratch, const mf_channel *, sources->count *channels);
    for (size_t operand = 0; operand < sources->count; operand++) {
        const meshfix_operand *placed = &sources->operands[operand];
        turnings[operand] = turning_of(task, placed->transform);
        for (size_t index = 0; placed->mesh && index < channels; index++)
            work.origins[operand * channels + index] =
                mf_mesh_channel_named(placed->mesh, mesh->channels.at[index].name);
        mf_poll(task);
    }
    mf_parallel(task, mesh->soup.vertex_count, GRAIN, interpolate_vertices, &work);
    mf_arena_close(work.scratch);
}
