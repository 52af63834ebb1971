/* The lists of a site, and its journal. */
#include "round/site.h"

#include <string.h>

static uint32_t *head_of(const mf_site *site, const mf_site_face *face, int list) {
    return list == MF_ROOT_LIST ? &site->roots.at[face->root].first_face
                                : &site->vertices.at[face->corners[list]].first_face;
}

/* Where `other` keeps its links for this list of `face`. */
static int same_list(const mf_site_face *face, int list, const mf_site_face *other) {
    return list == MF_ROOT_LIST ? list : mf_corner_of(other->corners, face->corners[list]);
}

static void link_face(mf_site *site, uint32_t index) {
    mf_site_face *face = &site->faces.at[index];
    for (int list = 0; list <= MF_ROOT_LIST; list++) {
        uint32_t *head = head_of(site, face, list);
        face->previous[list] = MF_NONE;
        face->next[list] = *head;
        if (*head != MF_NONE) {
            mf_site_face *next = &site->faces.at[*head];
            next->previous[same_list(face, list, next)] = index;
        }
        *head = index;
    }
    for (int k = 0; k < 3; k++)
        site->vertices.at[face->corners[k]].valence++;
    face->alive = true;
    site->living_faces++;
}

static void unlink_face(mf_site *site, uint32_t index) {
    mf_site_face *face = &site->faces.at[index];
    for (int list = 0; list <= MF_ROOT_LIST; list++) {
        if (face->previous[list] == MF_NONE) {
            *head_of(site, face, list) = face->next[list];
        } else {
            mf_site_face *previous = &site->faces.at[face->previous[list]];
            previous->next[same_list(face, list, previous)] = face->next[list];
        }
        if (face->next[list] != MF_NONE) {
            mf_site_face *next = &site->faces.at[face->next[list]];
            next->previous[same_list(face, list, next)] = face->previous[list];
        }
    }
    for (int k = 0; k < 3; k++)
        site->vertices.at[face->corners[k]].valence--;
    face->alive = false;
    site->living_faces--;
}

mf_vertex mf_site_add_vertex(mf_site *site, const double position[3], double drift,
                             mf_vertex name) {
    mf_site_vertex vertex = {.drift = drift, .name = name, .first_face = MF_NONE};
    memcpy(vertex.position, position, sizeof vertex.position);
    MF_PUSH(site->task, site->arena, site->vertices, vertex);
    return mf_count(site->task, site->vertices.count, "vertices") - 1;
}

mf_box mf_site_box(const mf_site *site, const mf_vertex corners[3]) {
    mf_bounds bounds = mf_bounds_empty();
    for (int k = 0; k < 3; k++)
        mf_bounds_add(&bounds, site->vertices.at[corners[k]].position);
    return mf_box_of(&site->rules.frame, &bounds);
}

uint32_t mf_site_add_face(mf_site *site, const mf_vertex corners[3], uint32_t root) {
    mf_site_face face = {.box = mf_site_box(site, corners), .root = root, .first_fault = MF_NONE};
    memcpy(face.corners, corners, sizeof face.corners);
    MF_PUSH(site->task, site->arena, site->faces, face);
    uint32_t index = mf_count(site->task, site->faces.count, "triangles") - 1;
    link_face(site, index);
    return index;
}

void mf_site_add_fault(mf_site *site, uint32_t first, uint32_t second) {
    mf_site_face *faces = site->faces.at;
    mf_site_fault fault = {{first, second}, {faces[first].first_fault, faces[second].first_fault}};
    MF_PUSH(site->task, site->arena, site->faults, fault);
    faces[first].first_fault = faces[second].first_fault =
        mf_count(site->task, site->faults.count, "faults") - 1;
    site->living_faults++;
}

void mf_site_remove_face(mf_site *site, uint32_t face) {
    for (uint32_t fault = site->faces.at[face].first_fault; fault != MF_NONE;)
        site->living_faults -= site->faces.at[mf_site_step_fault(site, face, &fault)].alive;
    unlink_face(site, face);
    MF_PUSH(site->task, site->arena, site->deaths, face);
}

void mf_site_raise_drift(mf_site *site, mf_vertex vertex, double drift) {
    double *now = &site->vertices.at[vertex].drift;
    if (drift <= *now)
        return;
    MF_PUSH(site->task, site->arena, site->drift_changes, (mf_drift_change){vertex, *now});
    *now = drift;
}

mf_site_mark mf_site_mark_now(const mf_site *site) {
    return (mf_site_mark){site->vertices.count, site->faces.count,         site->faults.count,
                          site->deaths.count,   site->drift_changes.count, site->living_faults};
}

void mf_site_undo(mf_site *site, const mf_site_mark *mark) {
    while (site->faults.count > mark->faults) {
        const mf_site_fault *fault = &site->faults.at[--site->faults.count];
        for (int side = 0; side < 2; side++)
            site->faces.at[fault->faces[side]].first_fault = fault->next[side];
    }
    for (; site->faces.count > mark->faces; site->faces.count--)
        if (site->faces.at[site->faces.count - 1].alive)
            unlink_face(site, (uint32_t)site->faces.count - 1);
    while (site->deaths.count > mark->deaths) {
        uint32_t face = site->deaths.at[--site->deaths.count];
        if (face < mark->faces)
            link_face(site, face);
    }
    while (site->drift_changes.count > mark->drift_changes) {
        const mf_drift_change *change = &site->drift_changes.at[--site->drift_changes.count];
        site->vertices.at[change->vertex].drift = change->before;
    }
    site->vertices.count = mark->vertices;
    site->living_faults = mark->living_faults;
}

void mf_site_find_near(const mf_site *site, uint32_t root, const mf_box *box, mf_indices *found) {
    const mf_site_face *faces = site->faces.at;
    const mf_site_root *roots = site->roots.at;
    found->count = 0;
    for (uint32_t i = roots[root].near_start; i < roots[root].near_end; i++)
        for (uint32_t face = roots[site->near.at[i]].first_face; face != MF_NONE;
             face = faces[face].next[MF_ROOT_LIST])
            if (mf_site_boxes_meet(box, &faces[face].box))
                MF_PUSH(site->task, site->arena, *found, face);
}
