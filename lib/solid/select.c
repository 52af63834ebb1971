/* A patch is kept if the formula's value differs between its sides. Where the faces of several
 * operands lie on each other, the first operand that causes the difference supplies the surface. */
#include "solid/select.h"

#include "base/parallel.h"
#include "solid/ray.h"
#include "solid/twins.h"

enum {
    SIFTED_RAYS = 1024, /* with more, whole trees are cheaper than sifting */
    FACES_A_RAY = 64    /* with fewer, bands around thin faces pay */
};

/* The centroid of a patch's sample. It is inside its triangle, so the only faces through it are
 * those that cover the whole triangle. */
typedef struct probe {
    mf_point corners[3], centroid;
    int axis, direction;
    bool from_front; /* the ray leaves by the front of the sample's face */
} probe;

static void aim(mf_task *task, const mf_scene *scene, const mf_arrangement *arrangement,
                mf_sample sample, mf_point_store *store, probe *aimed) {
    const mf_vertex *corners =
        sample.piece ? sample.piece->corners : mf_corners(&scene->soup, sample.face);
    mf_point_store_reset(store);
    aimed->centroid.kind = MF_POINT_CENTROID;
    for (int k = 0; k < 3; k++) {
        mf_arrangement_point(arrangement, corners[k], &aimed->corners[k]);
        aimed->centroid.parts[k] = &aimed->corners[k];
    }
    mf_point_construct(task, store, &aimed->centroid);
    const double *face[3];
    mf_face_points(&scene->soup, sample.face, face);
    mf_projection view = mf_project(task, face[0], face[1], face[2]);
    double middle = scene->bounds.lower[view.axis] / 2 + scene->bounds.upper[view.axis] / 2;
    aimed->axis = view.axis;
    aimed->direction = aimed->centroid.rounded[view.axis] < middle ? -1 : 1;
    aimed->from_front = view.turn == aimed->direction;
}

void mf_index_for_rays(mf_task *task, mf_scene *scene, const mf_arrangement *arrangement,
                       const mf_patches *patches) {
    size_t count = 0;
    for (uint32_t patch = 0; patch < patches->count; patch++)
        count += patches->samples[patch].face != MF_NONE;
    if (scene->sifted && count > SIFTED_RAYS)
        mf_index_scene(task, scene, true);
    if (count > SIFTED_RAYS && count > scene->soup.face_count / FACES_A_RAY)
        mf_index_for_many_rays(task, scene);
    if (!scene->sifted)
        return;
    mf_point_store store = {.arena = scene->arena};
    MF_VECTOR(mf_bounds) rays = {0};
    for (uint32_t patch = 0; patch < patches->count; patch++) {
        if (patches->samples[patch].face == MF_NONE)
            continue;
        probe aimed;
        aim(task, scene, arrangement, patches->samples[patch], &store, &aimed);
        MF_PUSH(task, scene->arena, rays,
                mf_ray_bounds(aimed.centroid.rounded, aimed.axis, aimed.direction));
    }
    mf_index_scene_along(task, scene, rays.at, rays.count);
}

/* What a ray found of one operand. */
typedef struct presence {
    uint32_t operand;
    bool inside[2]; /* in front of the patch, and behind it */
    bool on;        /* one of its faces covers the patch */
    bool supplied;  /* that face is the patch's own, or a twin that it stands for */
    bool against;   /* that face runs the other way round */
} presence;

typedef struct judge {
    _Alignas(64) mf_valuation sides[2];
    MF_VECTOR(presence) found;
    uint64_t rays, negative;
    bool kept_sheet;
} judge;

typedef struct selecting {
    const mf_scene *scene;
    const mf_arrangement *arrangement;
    const mf_patches *patches;
    meshfix_fill fill;
    mf_ray *rays;  /* one a thread */
    judge *judges; /* one a thread */
    uint8_t *verdicts;
} selecting;

static bool stands_for(mf_task *task, const selecting *work, mf_face face, mf_face other) {
    return face == other || (work->arrangement->face_states[other] == MF_FACE_TWIN &&
                             mf_are_twins(task, &work->scene->soup, face, other));
}

static void tally_hits(mf_task *task, const selecting *work, mf_face face, bool from_front,
                       judge *own) {
    const mf_ray *ray = &work->rays[task->worker];
    bool negative = false;
    own->found.count = 0;
    for (const mf_hit *hit = ray->hits.at; hit && hit < ray->hits.at + ray->hits.count;) {
        const mf_operand *operand = &work->scene->operands[hit->grove];
        presence found = {.operand = hit->grove};
        int32_t beyond = 0, step = 0;
        bool kept = false, itself = false;
        for (; hit < ray->hits.at + ray->hits.count && hit->grove == found.operand; hit++) {
            *(hit->at_start ? &step : &beyond) += operand->sign * hit->sign;
            if (!hit->at_start)
                continue;
            found.on = true;
            found.supplied |= stands_for(task, work, face, hit->face);
            kept |= work->arrangement->face_states[hit->face] != MF_FACE_TWIN;
            itself |= hit->face == face;
        }
        /* A twin of which its own operand has kept a copy is supplied by that copy. */
        found.supplied = itself || (found.supplied && !kept);
        found.against = from_front ? step < 0 : step > 0;
        if (!operand->sheet) {
            found.inside[!from_front] = mf_is_inside(work->fill, beyond);
            found.inside[from_front] = mf_is_inside(work->fill, beyond + step);
            negative |= found.on && (beyond < 0 || beyond + step < 0);
        }
        if (found.on || found.inside[0] || found.inside[1])
            MF_PUSH(task, ray->arena, own->found, found);
    }
    own->negative += negative;
}

/* The first operand on the patch that makes the two valuations differ. */
static const presence *supplier(const judge *own) {
    const presence *first = NULL;
    for (size_t i = 0; i < own->found.count; i++) {
        const presence *found = &own->found.at[i];
        if (found->on && (!first || found->operand < first->operand) &&
            mf_operand_decides(&own->sides[0], &own->sides[1], found->operand))
            first = found;
    }
    return first;
}

/* A sheet is a solid of no thickness. On it, solids count as closed sets, so one that lies on a
 * solid's face survives an intersection with it, and not a difference. */
static mf_verdict judge_sheet(const selecting *work, judge *own) {
    for (size_t i = 0; i < own->found.count; i++) {
        const presence *found = &own->found.at[i];
        bool solid = found->inside[0] || found->inside[1];
        mf_valuation_set(&own->sides[0], found->operand, solid);
        mf_valuation_set(&own->sides[1], found->operand,
                         solid || (found->on && work->scene->operands[found->operand].sheet));
    }
    const presence *first = own->sides[1].values[0] ? supplier(own) : NULL;
    if (!first || !first->supplied)
        return MF_DROP;
    own->kept_sheet = true;
    return first->against ? MF_KEEP_REVERSED : MF_KEEP;
}

static mf_verdict judge_patch(const selecting *work, judge *own) {
    for (size_t i = 0; i < 2 * own->found.count; i++)
        mf_valuation_set(&own->sides[i % 2], own->found.at[i / 2].operand,
                         own->found.at[i / 2].inside[i % 2]);
    bool front = own->sides[0].values[0], behind = own->sides[1].values[0];
    mf_verdict verdict = MF_DROP;
    if (front != behind) {
        const presence *first = supplier(own);
        if (first && first->supplied)
            verdict = behind ? MF_KEEP : MF_KEEP_REVERSED;
    } else if (!front && work->scene->has_sheets) {
        verdict = judge_sheet(work, own);
    }
    for (size_t i = 0; i < 2 * own->found.count; i++)
        mf_valuation_set(&own->sides[i % 2], own->found.at[i / 2].operand, false);
    return verdict;
}

static void judge_patches(mf_task *task, void *data, size_t begin, size_t end) {
    const selecting *work = data;
    judge *own = &work->judges[task->worker];
    mf_ray *ray = &work->rays[task->worker];
    for (size_t patch = begin; patch < end; patch++) {
        const mf_sample *sample = &work->patches->samples[patch];
        work->verdicts[patch] = MF_DROP;
        if (sample->face == MF_NONE)
            continue;
        probe aimed;
        aim(task, work->scene, work->arrangement, *sample, &ray->store, &aimed);
        ray->start_face = &sample->face;
        mf_cast_ray(task, &work->scene->soup, &work->scene->forest, &aimed.centroid, aimed.axis,
                    aimed.direction, ray);
        own->rays++;
        tally_hits(task, work, sample->face, aimed.from_front, own);
        work->verdicts[patch] = (uint8_t)judge_patch(work, own);
    }
}

mf_selection mf_select(mf_task *task, mf_arena *arena, const mf_scene *scene,
                       const mf_arrangement *arrangement, const mf_patches *patches,
                       const mf_formula *formula, meshfix_fill fill) {
    mf_arena *scratch = mf_arena_open(task);
    uint32_t threads = mf_thread_count(task);
    selecting work = {.scene = scene,
                      .arrangement = arrangement,
                      .patches = patches,
                      .fill = fill,
                      .rays = mf_rays_create(task, scratch),
                      .judges = MF_ZEROS(task, scratch, judge, threads),
                      .verdicts = MF_NEW(task, arena, uint8_t, patches->count)};
    mf_valuation model = mf_valuation_create(task, scratch, formula, scene->count);
    for (uint32_t i = 0; i < 2 * threads; i++)
        work.judges[i / 2].sides[i % 2] = mf_valuation_like(task, scratch, &model);
    mf_parallel(task, patches->count, 32, judge_patches, &work);

    mf_selection selection = {patches, work.verdicts, false};
    meshfix_report *report = mf_report(task);
    for (uint32_t i = 0; i < threads; i++) {
        report->rays += work.judges[i].rays;
        report->negative_patches += work.judges[i].negative;
        selection.has_sheets |= work.judges[i].kept_sheet;
    }
    if (report->negative_patches && fill == MESHFIX_FILL_POSITIVE)
        mf_warn(task, "parts of an operand are inside out, and were dropped; the fill rule "
                      "\"nonzero\" keeps them");
    mf_arena_close(scratch);
    return selection;
}
