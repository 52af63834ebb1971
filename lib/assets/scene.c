/* Building a scene's graph, and measuring what it would place without placing it. */
#include "assets/scene.h"

static void check_limit(const mf_scene *scene, uint64_t count, int limit, const char *elements) {
    if (count > (uint64_t)limit)
        mf_source_fail(scene->task, scene->source, MESHFIX_LIMIT_EXCEEDED,
                       "with every instance counted, the scene passes the limit of %d %s", limit,
                       elements);
}

uint32_t mf_scene_add_node(mf_scene *scene) {
    check_limit(scene, scene->nodes.count + 1, MF_MAX_PLACEMENTS, "objects");
    mf_poll_every(scene->task, scene->nodes.count);
    MF_PUSH(scene->task, scene->source->arena, scene->nodes, (mf_node){0});
    return (uint32_t)scene->nodes.count - 1;
}

uint32_t mf_scene_add_piece(mf_scene *scene, uint32_t node, mf_piece piece) {
    check_limit(scene, scene->pieces.count + 1, MF_MAX_PLACEMENTS, "objects");
    if (!scene->nodes.at[node].piece_count++)
        scene->nodes.at[node].first_piece = (uint32_t)scene->pieces.count;
    MF_PUSH(scene->task, scene->source->arena, scene->pieces, piece);
    return (uint32_t)scene->pieces.count - 1;
}

void mf_scene_expect_links(const mf_scene *scene, uint64_t count) {
    check_limit(scene, scene->links.count + count, MF_MAX_PLACEMENTS, "objects");
}

void mf_scene_link(mf_scene *scene, uint32_t parent, uint32_t child, mf_affine transform) {
    mf_scene_expect_links(scene, 1);
    mf_poll_every(scene->task, scene->links.count);
    mf_node *node = &scene->nodes.at[parent];
    if (!node->link_count)
        node->first_link = (uint32_t)scene->links.count;
    MF_REQUIRE(scene->task, node->first_link + node->link_count == scene->links.count);
    node->link_count++;
    MF_PUSH(scene->task, scene->source->arena, scene->links, (mf_link){transform, child});
}

double *mf_piece_add_channel(const mf_scene *scene, mf_piece *piece, mf_channel channel) {
    size_t count =
        channel.domain == MESHFIX_PER_VERTEX ? piece->vertex_count : 3 * piece->face_count;
    channel.reals = MF_NEW(scene->task, scene->source->arena, double, count *channel.components);
    MF_PUSH(scene->task, scene->source->arena, piece->channels, channel);
    return channel.reals;
}

int32_t *mf_piece_add_materials(const mf_scene *scene, mf_piece *piece) {
    mf_channel channel = {"material",
                          MESHFIX_PER_FACE,
                          MESHFIX_MATERIAL,
                          1,
                          NULL,
                          mf_allocate_filled(scene->task, scene->source->arena, piece->face_count,
                                             sizeof(int32_t), 0xff)};
    MF_PUSH(scene->task, scene->source->arena, piece->channels, channel);
    return channel.integers;
}

const mf_channel *mf_piece_channel(const mf_piece *piece, const char *name) {
    for (size_t i = 0; i < piece->channels.count; i++)
        if (strcmp(piece->channels.at[i].name, name) == 0)
            return &piece->channels.at[i];
    return NULL;
}

/* A node in the depth-first search. */
typedef struct node_visit {
    mf_scene_size size;
    uint32_t parent;
    uint32_t links_done;
    bool entered, finished;
} node_visit;

static void add_size(const mf_scene *scene, mf_scene_size *sum, mf_scene_size more) {
    check_limit(scene, sum->placements += more.placements, MF_MAX_PLACEMENTS, "objects");
    check_limit(scene, sum->faces += more.faces, MF_MAX_PLACED, "triangles");
    check_limit(scene, sum->vertices += more.vertices, MF_MAX_PLACED, "vertices");
    sum->parts += more.parts;
}

static node_visit enter_node(mf_scene *scene, uint32_t index, uint32_t parent) {
    const mf_node *node = &scene->nodes.at[index];
    node_visit visit = {.size.placements = 1, .parent = parent, .entered = true};
    for (uint32_t i = 0; i < node->piece_count; i++) {
        mf_poll_every(scene->task, i);
        mf_piece *piece = &scene->pieces.at[node->first_piece + i];
        piece->placed = true;
        add_size(scene, &visit.size, (mf_scene_size){1, 0, piece->vertex_count, piece->face_count});
    }
    visit.size.parts = visit.size.faces > 0;
    return visit;
}

mf_scene_size mf_scene_measure(mf_scene *scene) {
    mf_task *task = scene->task;
    node_visit *visits = MF_ZEROS(task, scene->source->arena, node_visit, scene->nodes.count);
    visits[0] = enter_node(scene, 0, MF_NONE);
    for (uint32_t at = 0, steps = 0; at != MF_NONE; steps++) {
        mf_poll_every(task, steps);
        node_visit *visit = &visits[at];
        const mf_node *node = &scene->nodes.at[at];
        if (visit->links_done == node->link_count) {
            visit->finished = true;
            at = visit->parent;
            continue;
        }
        uint32_t child = scene->links.at[node->first_link + visit->links_done].child;
        if (visits[child].finished) {
            add_size(scene, &visit->size, visits[child].size);
            visit->links_done++;
        } else if (visits[child].entered) {
            mf_source_fail(task, scene->source, MESHFIX_MALFORMED_FILE,
                           "an object of the scene contains itself");
        } else {
            visits[child] = enter_node(scene, child, at);
            at = child;
        }
    }
    mf_scene_size size = visits[0].size;
    mf_free(visits);
    return size;
}
