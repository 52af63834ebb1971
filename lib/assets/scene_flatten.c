/* From a scene to one mesh. Pieces follow in depth-first order. A piece that is not moved keeps its
 * bits, and a mirrored one has two corners of each triangle exchanged, so that it stays right side
 * out. */
#include "assets/scene.h"

#include "mesh/stencil.h"
#include "mesh/transform.h"

typedef struct flattening {
    mf_task *task;
    const mf_scene *scene;
    meshfix_mesh *mesh;
    double *positions;
    mf_vertex *corners;
    int32_t *parts;        /* or NULL */
    size_t piece_channels; /* the mesh's first ones, which pieces supply */
    size_t vertices_done, faces_done;
    int32_t parts_done;
} flattening;

typedef struct placement {
    const mf_piece *piece;
    const double *transform; /* NULL for the identity */
    bool mirrors, turns;
} placement;

typedef struct channel_plan {
    mf_channel channels[MF_MAX_SCENE_CHANNELS];
    size_t users[MF_MAX_SCENE_CHANNELS];
    size_t count;
} channel_plan;

static void plan_channel(const mf_scene *scene, channel_plan *plan, const mf_channel *channel) {
    size_t at = 0;
    while (at < plan->count && strcmp(plan->channels[at].name, channel->name) != 0)
        at++;
    if (at == MF_MAX_SCENE_CHANNELS)
        mf_source_fail(scene->task, scene->source, MESHFIX_LIMIT_EXCEEDED,
                       "there are more than %d kinds of attribute", MF_MAX_SCENE_CHANNELS);
    if (at == plan->count)
        plan->channels[plan->count++] = *channel;
    mf_channel *planned = &plan->channels[at];
    if (channel->components > planned->components)
        planned->components = channel->components;
    if (channel->domain == MESHFIX_PER_CORNER)
        planned->domain = MESHFIX_PER_CORNER;
    plan->users[at]++;
}

/* One channel for each name. Pieces without normals are flat, which takes a value a corner. */
static void add_channels(flattening *work) {
    const mf_scene *scene = work->scene;
    channel_plan plan = {0};
    size_t pieces = 0;
    for (size_t index = 0; index < scene->pieces.count; index++) {
        mf_poll(work->task);
        const mf_piece *piece = &scene->pieces.at[index];
        if (!piece->placed || !piece->face_count)
            continue;
        pieces++;
        for (size_t i = 0; i < piece->channels.count; i++)
            plan_channel(scene, &plan, &piece->channels.at[i]);
    }
    for (size_t i = 0; i < plan.count; i++) {
        const mf_channel *channel = &plan.channels[i];
        bool flat = channel->semantic == MESHFIX_NORMAL && plan.users[i] < pieces;
        mf_mesh_add_channel(work->task, work->mesh, channel->name,
                            flat ? MESHFIX_PER_CORNER : channel->domain, channel->semantic,
                            channel->components);
    }
    work->piece_channels = plan.count;
}

static size_t source_corner(const placement *place, size_t corner) {
    return place->mirrors ? corner - corner % 3 + (3 - corner % 3) % 3 : corner;
}

static void place_geometry(flattening *work, const placement *place) {
    const mf_piece *piece = place->piece;
    for (size_t vertex = 0; vertex < piece->vertex_count; vertex++) {
        mf_poll_every(work->task, vertex);
        double *position = work->positions + 3 * (work->vertices_done + vertex);
        mf_place_point(place->transform, piece->positions + 3 * vertex, position);
        if (!isfinite(position[0]) || !isfinite(position[1]) || !isfinite(position[2]))
            mf_source_fail(work->task, work->scene->source, MESHFIX_INVALID_MESH,
                           "vertex %zu of object %d is infinite once it is placed", vertex,
                           work->parts_done);
    }
    mf_vertex *corners = work->corners + 3 * work->faces_done;
    for (size_t corner = 0; corner < 3 * piece->face_count; corner++) {
        mf_poll_every(work->task, corner);
        corners[corner] =
            piece->corners[source_corner(place, corner)] + (mf_vertex)work->vertices_done;
    }
    for (size_t face = 0; work->parts && face < piece->face_count; face++)
        work->parts[work->faces_done + face] = work->parts_done;
}

/* A normal follows the cofactors of the transform, and a tangent the transform itself. */
static void turn_direction(const placement *place, meshfix_semantic semantic, double *value) {
    const double *rows = place->transform;
    double turned[3], row[3];
    for (int axis = 0; axis < 3; axis++) {
        if (semantic == MESHFIX_NORMAL)
            mf_cross(rows + 4 * mf_next(axis), rows + 4 * mf_previous(axis), row);
        turned[axis] = mf_dot(semantic == MESHFIX_NORMAL ? row : rows + 4 * axis, value);
    }
    bool reverses = place->mirrors && semantic == MESHFIX_NORMAL;
    for (int axis = 0; axis < 3; axis++)
        value[axis] = reverses ? -turned[axis] : turned[axis];
    mf_normalize(value);
    if (place->mirrors && semantic == MESHFIX_TANGENT)
        value[3] = -value[3];
}

static void fill_default(const flattening *work, const mf_channel *channel, size_t element,
                         double *value) {
    for (size_t i = 0; i < channel->components; i++)
        value[i] = channel->semantic == MESHFIX_COLOR;
    if (channel->semantic == MESHFIX_TANGENT)
        value[3] = 1;
    if (channel->semantic == MESHFIX_NORMAL) {
        const double *points[3];
        mf_face_points(&work->mesh->soup, (mf_face)(element / 3), points);
        mf_normal(points[0], points[1], points[2], value);
        mf_normalize(value);
    }
}

static void place_reals(const flattening *work, const placement *place, const mf_channel *to) {
    const mf_piece *piece = place->piece;
    const mf_channel *from = mf_piece_channel(piece, to->name);
    bool per_corner = to->domain == MESHFIX_PER_CORNER;
    size_t first = per_corner ? 3 * work->faces_done : work->vertices_done;
    size_t count = per_corner ? 3 * piece->face_count : piece->vertex_count;
    bool turns =
        place->turns && (to->semantic == MESHFIX_NORMAL || to->semantic == MESHFIX_TANGENT);
    for (size_t i = 0; i < count; i++) {
        mf_poll_every(work->task, i);
        double *value = to->reals + (first + i) * to->components;
        if (!from || from->components < to->components)
            fill_default(work, to, first + i, value);
        if (!from)
            continue;
        size_t element = per_corner ? source_corner(place, i) : i;
        if (from->domain != to->domain)
            element = piece->corners[element];
        memcpy(value, from->reals + element * from->components, from->components * sizeof *value);
        if (turns)
            turn_direction(place, to->semantic, value);
    }
}

static void place_labels(const flattening *work, const mf_piece *piece, const mf_channel *to) {
    const mf_channel *from = mf_piece_channel(piece, to->name);
    for (size_t face = 0; face < piece->face_count; face++)
        to->integers[work->faces_done + face] = from ? from->integers[face] : -1;
}

static placement placement_of(mf_task *task, const mf_affine *transform) {
    mf_affine identity = mf_affine_identity();
    placement place = {0};
    bool finite = true;
    for (size_t i = 0; i < 12; i++) {
        finite = finite && isfinite(transform->rows[i]);
        if (transform->rows[i] != identity.rows[i]) {
            place.transform = transform->rows;
            place.turns = place.turns || i % 4 != 3;
        }
    }
    place.mirrors = finite && place.turns && mf_transform_mirrors(task, place.transform);
    return place;
}

static void place_node(flattening *work, const mf_node *node, const mf_affine *transform) {
    if (!node->piece_count)
        return;
    placement place = placement_of(work->task, transform);
    size_t faces_before = work->faces_done;
    for (uint32_t index = 0; index < node->piece_count; index++) {
        mf_poll(work->task);
        place.piece = &work->scene->pieces.at[node->first_piece + index];
        if (!place.piece->face_count)
            continue;
        place_geometry(work, &place);
        for (size_t i = 0; i < work->piece_channels; i++) {
            const mf_channel *channel = &work->mesh->channels.at[i];
            if (channel->domain == MESHFIX_PER_FACE)
                place_labels(work, place.piece, channel);
            else
                place_reals(work, &place, channel);
        }
        work->vertices_done += place.piece->vertex_count;
        work->faces_done += place.piece->face_count;
    }
    work->parts_done += work->faces_done > faces_before;
}

static void place_all(flattening *work) {
    const mf_scene *scene = work->scene;
    MF_VECTOR(mf_link) pending = {0}; /* with transforms into the root's coordinates */
    MF_PUSH(work->task, scene->source->arena, pending, (mf_link){mf_affine_identity(), 0});
    for (size_t steps = 0; pending.count;) {
        mf_link placed = pending.at[--pending.count];
        const mf_node *node = &scene->nodes.at[placed.child];
        place_node(work, node, &placed.transform);
        for (uint32_t i = node->link_count; i-- > 0;) {
            mf_poll_every(work->task, steps++);
            const mf_link *link = &scene->links.at[node->first_link + i];
            mf_link next = {.child = link->child};
            mf_compose_transforms(placed.transform.rows, link->transform.rows, next.transform.rows);
            MF_PUSH(work->task, scene->source->arena, pending, next);
        }
    }
}

void mf_scene_flatten(mf_scene *scene, meshfix_mesh *mesh, bool geometry_only) {
    mf_task *task = scene->task;
    for (size_t i = 0; i < scene->pieces.count; i++)
        if (!scene->pieces.at[i].face_count)
            scene->pieces.at[i].vertex_count = 0;
    mf_scene_size size = mf_scene_measure(scene);
    flattening work = {.task = task,
                       .scene = scene,
                       .mesh = mesh,
                       .positions = MF_NEW(task, mesh->arena, double, 3 * (size_t)size.vertices),
                       .corners = MF_NEW(task, mesh->arena, mf_vertex, 3 * (size_t)size.faces)};
    mesh->soup =
        (mf_soup){work.positions, work.corners, (uint32_t)size.vertices, (uint32_t)size.faces};
    add_channels(&work);
    if (size.parts > 1 && !geometry_only)
        work.parts =
            mf_mesh_add_channel(task, mesh, "part", MESHFIX_PER_FACE, MESHFIX_PART, 1)->integers;
    place_all(&work);
}
