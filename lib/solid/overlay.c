/* Finds all contacts, then takes the faces in batches that are close together: arrange, label,
 * measure, keep. The arrangement cuts each face from its own contacts alone, so batches agree along
 * the lines that they share. */
#include "solid/overlay.h"

#include "arrange/arrange.h"
#include "arrange/pairs.h"
#include "base/parallel.h"
#include "solid/measure.h"
#include "solid/pair_volumes.h"

static mf_overlaid join(mf_task *task, mf_arena *arena, const mf_partition partitions[2]) {
    const mf_soup *first = &partitions[0].soup, *second = &partitions[1].soup;
    uint32_t vertices =
        mf_count(task, (size_t)first->vertex_count + second->vertex_count, "vertices");
    uint32_t faces = mf_count(task, (size_t)first->face_count + second->face_count, "triangles");
    double *positions = MF_NEW(task, arena, double, 3 * (size_t)vertices);
    mf_vertex *corners = MF_NEW(task, arena, mf_vertex, 3 * (size_t)faces);
    mf_overlaid both = {.partitions = partitions,
                        .soup = {positions, corners, vertices, faces},
                        .starts = {0, first->face_count, faces},
                        .twins = MF_NONES(task, arena, faces)};
    for (int operand = 0; operand < 2; operand++) {
        const mf_soup *soup = &partitions[operand].soup;
        for (size_t i = 0; i < 3 * (size_t)soup->vertex_count; mf_poll_every(task, i++))
            *positions++ = soup->positions[i];
        for (size_t i = 0; i < 3 * (size_t)soup->face_count; mf_poll_every(task, i++))
            *corners++ = soup->corners[i] + (operand ? first->vertex_count : 0);
    }
    return both;
}

/* Regular twins need no cutting, so they leave the list. */
static void set_twins_aside(mf_task *task, mf_overlaid *both, mf_contacts *contacts) {
    size_t kept = 0;
    for (size_t i = 0; i < contacts->count; mf_poll_every(task, i++)) {
        mf_contact contact = contacts->at[i];
        const mf_face *faces = contact.faces;
        if (contact.kind == MF_CONTACT_TWIN && !mf_is_irregular(both, faces[0]) &&
            !mf_is_irregular(both, faces[1])) {
            both->twins[faces[0]] = faces[1];
            both->twins[faces[1]] = faces[0];
            continue;
        }
        contact.kind = contact.kind == MF_CONTACT_TWIN ? MF_CONTACT_COPLANAR : contact.kind;
        contacts->at[kept++] = contact;
    }
    contacts->count = kept;
}

/* Those between the partitions, and then those within each. */
static mf_contacts find_contacts(mf_task *task, mf_arena *arena, mf_overlaid *both) {
    const mf_partition *partitions = both->partitions;
    mf_meeting meeting = {{&partitions[0].tree, 0}, {&partitions[1].tree, both->starts[1]}};
    mf_contacts found = mf_find_contacts(task, arena, &(mf_search){.soup = &both->soup}, &meeting,
                                         1, (mf_pair_notes){0});
    mf_report(task)->colliding_pairs += found.count;
    set_twins_aside(task, both, &found);
    MF_VECTOR(mf_contact) all = {found.at, found.count, found.count};
    for (int operand = 0; operand < 2; operand++)
        for (size_t i = 0; i < partitions[operand].contacts.count; mf_poll_every(task, i++)) {
            mf_contact contact = partitions[operand].contacts.at[i];
            contact.faces[0] += both->starts[operand];
            contact.faces[1] += both->starts[operand];
            MF_PUSH(task, arena, all, contact);
        }
    return (mf_contacts){all.at, mf_count(task, all.count, "colliding pairs")};
}

/* Batch k has the faces from face_starts[k], and the contacts from contact_starts[k] that involve
 * any of them. */
typedef struct schedule {
    const mf_face *faces;
    mf_indices face_starts;
    uint32_t *contacts, *contact_starts;
} schedule;

/* Returns the batch of each face. */
static uint32_t *divide_faces(mf_task *task, mf_arena *arena, const mf_overlaid *both,
                              mf_contacts contacts, size_t batch, schedule *plan) {
    uint32_t count = both->soup.face_count, *loads = MF_ZEROS(task, arena, uint32_t, count);
    for (size_t i = 0; i < contacts.count; mf_poll_every(task, i++)) {
        loads[contacts.at[i].faces[0]]++;
        loads[contacts.at[i].faces[1]]++;
    }
    /* The items of a tree follow a space-filling curve. */
    plan->faces =
        mf_tree_of_faces(task, arena, &both->soup, NULL, count, &both->partitions->tree.frame)
            .items;
    size_t load = 0;
    for (uint32_t i = 0; i < count; mf_poll_every(task, i++)) {
        if (i == 0 || load >= 2 * batch) {
            MF_PUSH(task, arena, plan->face_starts, i);
            load = 0;
        }
        load += loads[plan->faces[i]] + 1;
        loads[plan->faces[i]] = (uint32_t)plan->face_starts.count - 1;
    }
    MF_PUSH(task, arena, plan->face_starts, count);
    return loads;
}

static schedule make_schedule(mf_task *task, mf_arena *arena, const mf_overlaid *both,
                              mf_contacts contacts, size_t batch) {
    schedule plan = {0};
    const uint32_t *batches = divide_faces(task, arena, both, contacts, batch, &plan);
    size_t count = plan.face_starts.count - 1;
    uint32_t *starts = plan.contact_starts = MF_ZEROS(task, arena, uint32_t, count + 1);
    for (size_t i = 0; i < contacts.count; mf_poll_every(task, i++)) {
        uint32_t one = batches[contacts.at[i].faces[0]], other = batches[contacts.at[i].faces[1]];
        starts[one]++;
        starts[other] += other != one;
    }
    plan.contacts = MF_NEW(task, arena, uint32_t, mf_prefix_sum(task, starts, count));
    uint32_t *next = MF_COPY(task, arena, uint32_t, starts, count);
    for (uint32_t i = 0; i < contacts.count; mf_poll_every(task, i++)) {
        uint32_t one = batches[contacts.at[i].faces[0]], other = batches[contacts.at[i].faces[1]];
        plan.contacts[next[one]++] = i;
        if (other != one)
            plan.contacts[next[other]++] = i;
    }
    return plan;
}

static mf_arrangement arrange_batch(mf_task *task, mf_arena *arena, const mf_overlaid *both,
                                    mf_contacts contacts, const schedule *all, size_t batch) {
    mf_arrangement_plan plan = {.soup = both->soup,
                                .operand_starts = both->starts,
                                .operand_count = 2,
                                .with_edge_contacts = true};
    plan.face_states = mf_allocate_filled(task, arena, both->soup.face_count, 1, MF_FACE_DROPPED);
    for (uint32_t i = all->face_starts.at[batch]; i < all->face_starts.at[batch + 1]; i++)
        plan.face_states[all->faces[i]] = MF_FACE_WHOLE;
    plan.contacts.count = all->contact_starts[batch + 1] - all->contact_starts[batch];
    plan.contacts.at = MF_NEW(task, arena, mf_contact, plan.contacts.count);
    for (size_t i = 0; i < plan.contacts.count; mf_poll_every(task, i++))
        plan.contacts.at[i] = contacts.at[all->contacts[all->contact_starts[batch] + i]];
    return mf_arrange(task, arena, &plan);
}

static void count_triangles(mf_task *task, const mf_soup *soup, mf_facets facets) {
    uint64_t count = 0;
    for (size_t i = 0; i < facets.count; mf_poll_every(task, i++))
        for (uint32_t piece = 0; piece < facets.at[i].piece_count; piece++)
            count += mf_facet_triangle(soup, &facets.at[i], piece) != NULL;
    mf_report(task)->exact_triangles += count;
}

/* Returns the ledger of all batches, and adds their facets to the surface if there is one. */
static mf_ledger cut_and_measure(mf_task *task, mf_arena *arena, mf_overlaid *both, size_t size,
                                 mf_overlay_surface *surface) {
    mf_arena *scratch = mf_arena_open(task);
    mf_stage(task, MESHFIX_STAGE_PAIRS);
    mf_contacts contacts = find_contacts(task, scratch, both);
    schedule plan = make_schedule(task, scratch, both, contacts, size);
    mf_stage(task, MESHFIX_STAGE_LABEL);
    mf_locate_vertices(task, scratch, both);
    mf_ledger ledger = mf_ledger_create(
        task, arena, mf_reach_of_faces(task, &both->soup, NULL, both->soup.face_count));
    for (size_t batch = 0; batch + 1 < plan.face_starts.count; batch++) {
        mf_arena *own = mf_arena_open(task);
        const uint32_t *range = plan.face_starts.at + batch;
        mf_stage(task, MESHFIX_STAGE_ARRANGE);
        mf_arrangement arrangement = arrange_batch(task, own, both, contacts, &plan, batch);
        mf_stage(task, MESHFIX_STAGE_LABEL);
        mf_facets facets = mf_label_facets(task, own, both, &arrangement, plan.faces + range[0],
                                           range[1] - range[0]);
        mf_stage(task, MESHFIX_STAGE_SELECT);
        const uint32_t *pairs = mf_ledger_add(task, own, &ledger, &arrangement, facets);
        count_triangles(task, &both->soup, facets);
        if (surface)
            mf_surface_add(task, surface, &arrangement, facets, pairs);
        mf_arena_close(own);
    }
    mf_arena_close(scratch);
    return ledger;
}

mf_overlay mf_overlay_partitions(mf_task *task, mf_arena *arena, const mf_partition partitions[2],
                                 bool with_surface, size_t batch) {
    mf_arena *scratch = mf_arena_open(task), *accounts = mf_arena_open(task);
    mf_overlaid both = join(task, scratch, partitions);
    double reach =
        mf_max(mf_bounds_reach(&partitions[0].bounds), mf_bounds_reach(&partitions[1].bounds));
    mf_overlay overlay = {0};
    if (with_surface)
        overlay.surface = mf_surface_begin(task, arena, &both, reach);
    mf_ledger ledger =
        cut_and_measure(task, accounts, &both, batch, with_surface ? &overlay.surface : NULL);
    mf_arena_close(scratch);
    uint32_t *ranks;
    overlay.pairs = mf_ledger_close(task, arena, &ledger, &ranks);
    overlay.pair_count = (uint32_t)ledger.pairs.count;
    mf_free(ledger.pairs.at);
    if (with_surface)
        mf_surface_finish(task, &overlay.surface, ranks, overlay.pair_count);
    mf_arena_close(accounts);
    return overlay;
}
