/* Writing 3MF, in millimetres, with an object for each part.
 *
 * 3MF wants each object manifold by its indices. A mesh that already is stays as it is. A clean one
 * gets vertices repeated where it touches itself, and any other is welded first. */
#include "assets/3mf_names.h"
#include "assets/3mf_palette.h"
#include "assets/cavities.h"
#include "assets/codecs.h"
#include "assets/groups.h"
#include "io/losses.h"
#include "kernel/orient.h"
#include "mesh/edges.h"
#include "mesh/finishing.h"
#include "mesh/remap.h"

#define DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
#define RELATIONSHIPS DECLARATION "<Relationships xmlns=\"" MF_3MF_PACKAGE "relationships\">\n"

typedef struct object_layout {
    mf_arena *arena;
    mf_grouping grouping;
    bool joined, rehomed, closed, manifold;
} object_layout;

static void group_objects(mf_task *task, object_layout *layout, mf_group_keys keys) {
    layout->grouping = mf_group_faces(task, layout->arena, keys);
    mf_soup objects = {NULL, layout->grouping.indices, layout->grouping.vertex_count,
                       keys.soup->face_count};
    mf_arena *scratch = mf_arena_open(task);
    mf_edges edges = mf_soup_edges(task, scratch, &objects, NULL);
    layout->closed = layout->manifold = true;
    for (mf_edge edge = 0; layout->closed && edge < edges.count; edge++) {
        mf_poll_every(task, edge);
        layout->closed = !mf_edge_balance(&objects, &edges, edge);
        layout->manifold = layout->manifold && layout->closed && mf_edge_degree(&edges, edge) == 2;
    }
    mf_arena_close(scratch);
}

/* `soup` has the mesh's faces, on other vertices at the same positions. */
static object_layout lay_out(mf_task *task, const meshfix_mesh *mesh, mf_soup soup) {
    object_layout layout = {.arena = mf_arena_open(task)};
    mf_group_keys keys = {.soup = &soup,
                          .parts = mf_whole_parts(task, layout.arena, mesh, &soup, &layout.joined),
                          .drop_collapsed = true};
    group_objects(task, &layout, keys);
    keys.parts =
        layout.manifold ? mf_rehome_cavities(task, layout.arena, &soup, &layout.grouping) : NULL;
    layout.rehomed = keys.parts != NULL;
    if (layout.rehomed)
        group_objects(task, &layout, keys);
    return layout;
}

static mf_soup welded_as_floats(mf_task *task, mf_arena *arena, mf_soup soup) {
    size_t count = 3 * (size_t)soup.vertex_count;
    double *rounded = MF_NEW(task, arena, double, count);
    for (size_t i = 0; i < count; i++) {
        mf_poll_every(task, i);
        rounded[i] = mf_finite_float(soup.positions[i]);
    }
    soup.positions = rounded;
    return mf_weld(task, arena, &soup);
}

static bool has_degenerate_face(mf_task *task, const mf_soup *soup) {
    for (mf_face face = 0; face < soup->face_count; face++) {
        mf_poll_every(task, face);
        const double *points[3];
        mf_face_points(soup, face, points);
        if (!mf_project(task, points[0], points[1], points[2]).turn)
            return true;
    }
    return false;
}

/* Splits contacts object by object. Cells are clean only so, since neighbours share their walls. */
static object_layout split_objects(mf_task *task, const meshfix_mesh *mesh, object_layout layout) {
    const mf_grouping *grouping = &layout.grouping;
    meshfix_mesh *objects = mf_mesh_begin(task);
    double *positions = MF_NEW(task, objects->arena, double, 3 * (size_t)grouping->vertex_count);
    for (size_t vertex = 0; vertex < grouping->vertex_count; vertex++) {
        mf_poll_every(task, vertex);
        memcpy(positions + 3 * vertex,
               mf_position(&mesh->soup, mesh->soup.corners[grouping->vertices[vertex]]),
               sizeof(double[3]));
    }
    size_t corners = 3 * (size_t)mesh->soup.face_count;
    objects->soup =
        (mf_soup){positions, MF_COPY(task, objects->arena, mf_vertex, grouping->indices, corners),
                  grouping->vertex_count, mesh->soup.face_count};
    if (!has_degenerate_face(task, &objects->soup)) /* which has no place around an edge */
        mf_split_contacts(task, objects);
    object_layout split = lay_out(task, mesh, objects->soup);
    mf_arena_close(objects->arena);
    mf_arena_close(split.manifold ? layout.arena : split.arena);
    return split.manifold ? split : layout;
}

static object_layout choose_layout(mf_task *task, const meshfix_mesh *mesh) {
    object_layout layout = lay_out(task, mesh, mesh->soup);
    if (layout.manifold)
        return layout;
    mf_arena_close(layout.arena);
    meshfix_mesh *changed;
    if (atomic_load(&mesh->known) & MF_KNOWN_CLEAN) {
        changed = mf_mesh_copy(task, &(meshfix_mesh){.soup = mesh->soup});
        mf_split_contacts(task, changed);
    } else {
        changed = mf_mesh_begin(task);
        changed->soup = welded_as_floats(task, changed->arena, mesh->soup);
    }
    layout = lay_out(task, mesh, changed->soup);
    mf_arena_close(changed->arena);
    return layout.closed && !layout.manifold ? split_objects(task, mesh, layout) : layout;
}

typedef struct object_work {
    const mf_soup *soup;
    const mf_grouping *grouping;
    const mf_group *group;
    const mf_3mf_paint *paints; /* or NULL */
} object_work;

/* The float is spelled as a double, so it reads back the same in either precision. */
static void put_vertex(mf_sink *sink, const void *data, size_t index) {
    static const char *const openings[] = {"<vertex x=\"", "\" y=\"", "\" z=\""};
    const object_work *work = data;
    mf_corner corner = work->grouping->vertices[work->group->first_vertex + index];
    const double *position = mf_position(work->soup, work->soup->corners[corner]);
    for (int axis = 0; axis < 3; axis++) {
        mf_put_text(sink, openings[axis]);
        mf_put_real(sink, (float)position[axis]);
    }
    mf_put_text(sink, "\"/>\n");
}

static void put_number(mf_sink *sink, const char *opening, uint32_t number) {
    mf_put_text(sink, opening);
    mf_put_integer(sink, number);
    mf_put_char(sink, '"');
}

static void put_triangle(mf_sink *sink, const void *data, size_t index) {
    static const char *const openings[] = {"<triangle v1=\"", " v2=\"", " v3=\""};
    const object_work *work = data;
    size_t face = work->grouping->faces[work->group->first_face + index];
    for (size_t k = 0; k < 3; k++)
        put_number(sink, openings[k],
                   work->grouping->indices[3 * face + k] - work->group->first_vertex);
    if (work->paints) {
        const uint32_t *entries = work->paints[face].entries;
        put_number(sink, " pid=\"", work->paints[face].group);
        put_number(sink, " p1=\"", entries[0]);
        if (entries[1] != entries[0] || entries[2] != entries[0]) {
            put_number(sink, " p2=\"", entries[1]);
            put_number(sink, " p3=\"", entries[2]);
        }
    }
    mf_put_text(sink, "/>\n");
}

static void put_object(mf_sink *sink, const object_work *work, size_t id) {
    const mf_group *group = work->group;
    mf_poll(sink->task);
    mf_put_format(sink, "<object id=\"%zu\" type=\"model\"", id);
    if (group->part >= 0)
        mf_put_format(sink, " name=\"part_%d\"", group->part);
    if (work->paints) {
        const mf_3mf_paint *first = &work->paints[work->grouping->faces[group->first_face]];
        mf_put_format(sink, " pid=\"%u\" pindex=\"%u\"", first->group, first->entries[0]);
    }
    mf_put_text(sink, ">\n<mesh>\n<vertices>\n");
    mf_put_each(sink, group->vertex_count, put_vertex, work);
    mf_put_text(sink, "</vertices>\n<triangles>\n");
    mf_put_each(sink, group->face_count, put_triangle, work);
    mf_put_text(sink, "</triangles>\n</mesh>\n</object>\n");
}

static void put_model(mf_sink *sink, const meshfix_mesh *mesh, const mf_grouping *grouping,
                      const mf_3mf_palette *palette) {
    mf_put_text(sink, DECLARATION "<model unit=\"millimeter\" xmlns=\"" MF_3MF_CORE "\"");
    if (palette->uses_extension)
        mf_put_text(sink, " xmlns:m=\"" MF_3MF_MATERIALS "\"");
    mf_put_text(sink, ">\n<metadata name=\"Application\">libmeshfix</metadata>\n<resources>\n");
    mf_put_bytes(sink, palette->resources.at, palette->resources.count);
    for (size_t i = 0; i < grouping->groups.count; i++)
        put_object(sink,
                   &(object_work){&mesh->soup, grouping, &grouping->groups.at[i], palette->paints},
                   palette->next_id + i);
    mf_put_text(sink, "</resources>\n<build>\n");
    for (size_t i = 0; i < grouping->groups.count; i++)
        mf_put_format(sink, "<item objectid=\"%zu\"/>\n", palette->next_id + i);
    mf_put_text(sink, "</build>\n</model>\n");
}

static void put_package(mf_sink *sink, mf_arena *arena, mf_span model, const mf_images *images) {
    static const char types[] =
        DECLARATION "<Types xmlns=\"" MF_3MF_PACKAGE "content-types\">\n"
                    "<Default Extension=\"rels\" "
                    "ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>\n"
                    "<Default Extension=\"model\" "
                    "ContentType=\"application/vnd.ms-package.3dmanufacturing-3dmodel+xml\"/>\n"
                    "<Default Extension=\"png\" ContentType=\"image/png\"/>\n"
                    "<Default Extension=\"jpg\" ContentType=\"image/jpeg\"/>\n</Types>\n";
    static const char root[] =
        RELATIONSHIPS "<Relationship Id=\"model\" Target=\"/" MF_3MF_USUAL_MODEL
                      "\" Type=\"" MF_3MF_MODEL_RELATIONSHIP "\"/>\n</Relationships>\n";
    mf_task *task = sink->task;
    mf_archive_member *members = MF_NEW(task, arena, mf_archive_member, images->count + 4);
    size_t count = 0;
    members[count++] = (mf_archive_member){"[Content_Types].xml", mf_span_of(types), false};
    members[count++] = (mf_archive_member){"_rels/.rels", mf_span_of(root), false};
    members[count++] = (mf_archive_member){MF_3MF_USUAL_MODEL, model, false};
    mf_sink links = {.task = task, .arena = arena};
    mf_put_text(&links, RELATIONSHIPS);
    for (uint32_t i = 0; i < images->count; i++) {
        const meshfix_texture *image = &images->at[i];
        const char *name =
            mf_format_text(task, arena, MF_3MF_IMAGE_NAME, i, mf_image_type_of(image)->suffix);
        mf_put_format(&links, "<Relationship Id=\"image%u\" Target=\"/%s\" Type=\"%s\"/>\n", i,
                      name, MF_3MF_TEXTURE_RELATIONSHIP);
        members[count++] = (mf_archive_member){name, {image->bytes, image->byte_count}, true};
    }
    mf_put_text(&links, "</Relationships>\n");
    if (images->count)
        members[count++] =
            (mf_archive_member){"3D/_rels/3dmodel.model.rels", {links.at, links.count}, false};
    mf_put_archive(sink, members, count);
}

void mf_write_3mf(mf_task *task, const meshfix_mesh *mesh, const meshfix_file_options *options,
                  mf_sink *sink) {
    (void)options;
    mf_check_float_positions(task, mesh, "3MF");
    object_layout layout = choose_layout(task, mesh);
    if (layout.joined)
        mf_warn_joined_parts(task);
    if (layout.rehomed)
        mf_warn(task, "cavities of one part within another were written with the part around them");
    if (layout.grouping.dropped_faces)
        mf_warn(task, "3MF forbids triangles that repeat a vertex, so they were left out (%u)",
                layout.grouping.dropped_faces);
    if (!layout.manifold)
        mf_warn(task, "the mesh is not a closed manifold, as 3MF asks; a slicer may refuse or "
                      "repair it");
    mf_3mf_palette palette = mf_3mf_make_palette(task, layout.arena, mesh);
    mf_sink model = {.task = task, .arena = layout.arena};
    put_model(&model, mesh, &layout.grouping, &palette);
    put_package(sink, layout.arena, (mf_span){model.at, model.count}, &palette.images);
    mf_arena_close(layout.arena);
}
