/* The check command: facts, a list of faults, and a copy of the mesh with the faults in colour. */
#include "job.h"
#include "json.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* In the order of meshfix_fault_kind, which is also that of their gravity. */
static const struct fault_style {
    const char *name;
    float color[4];
} styles[] = {
    {"collision", {1, 0, 0, 1}},           {"duplicate face", {1, 0, 1, 1}},
    {"degenerate face", {1, 1, 0, 1}},     {"open edge", {0, 0, 1, 1}},
    {"misoriented edge", {0, 1, 1, 1}},    {"non-manifold edge", {1, 0.5f, 0, 1}},
    {"non-manifold vertex", {0, 1, 0, 1}}, {"none", {0.8f, 0.8f, 0.8f, 1}},
};

enum {
    NO_FAULT = COUNT_OF(styles) - 1
};

static void mark(unsigned char *kinds, const uint32_t *elements, meshfix_fault_kind kind) {
    for (int i = 0; i < 2; i++)
        if (elements[i] != MESHFIX_NONE && kind < kinds[elements[i]])
            kinds[elements[i]] = (unsigned char)kind;
}

/* Gives each corner the colour of the gravest fault of its face or, failing that, of its vertex. */
static bool paint_corners(cli_job *job, const meshfix_faults *faults, float (*colors)[4]) {
    const meshfix_mesh *mesh = job->meshes[0];
    size_t faces = meshfix_mesh_triangle_count(mesh), vertices = meshfix_mesh_vertex_count(mesh);
    unsigned char *of_face = allocate(job, faces + vertices, 1);
    if (!of_face)
        return false;
    unsigned char *of_vertex = of_face + faces;
    memset(of_face, NO_FAULT, faces + vertices);
    for (size_t i = 0; i < meshfix_faults_count(faults); i++) {
        const meshfix_fault *fault = &meshfix_faults_array(faults)[i];
        mark(of_face, fault->faces, fault->kind);
        if (fault->faces[0] == MESHFIX_NONE)
            mark(of_vertex, fault->vertices, fault->kind);
    }
    const uint32_t *corners = meshfix_mesh_triangles(mesh);
    for (size_t i = 0; i < 3 * faces; i++) {
        unsigned kind = of_face[i / 3] != NO_FAULT ? of_face[i / 3] : of_vertex[corners[i]];
        memcpy(colors[i], styles[kind].color, sizeof colors[i]);
    }
    free(of_face);
    return true;
}

static bool write_marked(cli_job *job, const meshfix_faults *faults) {
    const meshfix_mesh *mesh = job->meshes[0];
    size_t corners = 3 * meshfix_mesh_triangle_count(mesh);
    float(*colors)[4] = allocate(job, corners, sizeof *colors);
    meshfix_channel channel;
    meshfix_channel_init(&channel, sizeof channel);
    channel.name = "color";
    channel.domain = MESHFIX_PER_CORNER;
    channel.semantic = MESHFIX_COLOR;
    channel.components = 4;
    channel.values = (meshfix_view){colors, corners, 0, MESHFIX_FLOAT32};
    meshfix_mesh_data data;
    meshfix_mesh_data_init(&data, sizeof data);
    data.positions = (meshfix_view){meshfix_mesh_positions(mesh), meshfix_mesh_vertex_count(mesh),
                                    0, MESHFIX_FLOAT64};
    data.indices = (meshfix_view){meshfix_mesh_triangles(mesh), corners, 0, MESHFIX_UINT32};
    data.channels = &channel;
    data.channel_count = 1;
    bool written = colors && paint_corners(job, faults, colors) &&
                   succeeded(job, NULL, meshfix_mesh_create(job->context, &data, &job->result)) &&
                   write_mesh(job, job->result, job->arguments->output);
    free(colors);
    return written;
}

static void say_elements(const cli_job *job, const char *one, const char *two,
                         const uint32_t *elements) {
    if (elements[1] != MESHFIX_NONE)
        say(job, ", %s %" PRIu32 " and %" PRIu32, two, elements[0], elements[1]);
    else if (elements[0] != MESHFIX_NONE)
        say(job, ", %s %" PRIu32, one, elements[0]);
}

static void say_faults(const cli_job *job, const meshfix_faults *faults, size_t listed) {
    for (size_t i = 0; i < listed; i++) {
        const meshfix_fault *fault = &meshfix_faults_array(faults)[i];
        say(job, "%s at (%g, %g, %g)", styles[fault->kind].name, fault->position[0],
            fault->position[1], fault->position[2]);
        say_elements(job, "triangle", "triangles", fault->faces);
        say_elements(job, "vertex", "vertices", fault->vertices);
        say(job, "\n");
    }
    if (listed && listed < meshfix_faults_count(faults))
        say(job, "and %zu more\n", meshfix_faults_count(faults) - listed);
}

static void add_elements(const char *key, const uint32_t *elements) {
    json_open(key, '[');
    for (int i = 0; i < 2 && elements[i] != MESHFIX_NONE; i++)
        json_count(NULL, elements[i]);
    json_close(']');
}

static void add_faults(const meshfix_faults *faults, size_t listed) {
    json_open("faults", '[');
    for (size_t i = 0; i < listed; i++) {
        const meshfix_fault *fault = &meshfix_faults_array(faults)[i];
        json_open(NULL, '{');
        json_text("kind", styles[fault->kind].name);
        json_point("position", fault->position);
        add_elements("faces", fault->faces);
        add_elements("vertices", fault->vertices);
        json_close('}');
    }
    json_close(']');
}

/* One fact, in whichever form was asked for. */
static void tell_count(const cli_job *job, const char *key, const char *label, uint64_t count) {
    say(job, "  %-22s %" PRIu64 "\n", label, count);
    if (job->arguments->json)
        json_count(key, count);
}

static void tell_number(const cli_job *job, const char *key, const char *label, double number) {
    say(job, "  %-22s %.10g\n", label, number);
    if (job->arguments->json)
        json_number(key, number);
}

static void tell_facts(const cli_job *job, const meshfix_facts *facts) {
#define TELL(field, label) tell_count(job, #field, label, facts->field)
    TELL(vertices, "vertices");
    TELL(edges, "edges");
    TELL(triangles, "triangles");
    TELL(components, "components");
    TELL(colliding_pairs, "colliding pairs");
    TELL(duplicate_faces, "duplicate faces");
    TELL(degenerate_faces, "degenerate faces");
    TELL(open_edges, "open edges");
    TELL(misoriented_edges, "misoriented edges");
    TELL(nonmanifold_edges, "non-manifold edges");
    TELL(nonmanifold_vertices, "non-manifold vertices");
#undef TELL
    tell_number(job, "euler_characteristic", "Euler characteristic",
                (double)facts->euler_characteristic);
    if (facts->genus >= 0)
        tell_number(job, "genus", "genus", (double)facts->genus);
    tell_number(job, "area", "area", facts->area);
    tell_number(job, "volume", "volume", facts->volume);
    say(job, "  %-22s (%g, %g, %g) to (%g, %g, %g)\n", "bounds", facts->lower[0], facts->lower[1],
        facts->lower[2], facts->upper[0], facts->upper[1], facts->upper[2]);
}

static void describe(const cli_job *job, const meshfix_facts *facts, const meshfix_faults *faults) {
    size_t listed = meshfix_faults_count(faults);
    if (listed > job->arguments->listed_faults)
        listed = job->arguments->listed_faults;
    say(job, "%s: %s, %s\n", input_name(job->arguments->inputs[0].path),
        facts->clean ? "clean" : "NOT clean", facts->closed ? "closed" : "open");
    bool json = open_summary(job, NULL, NULL);
    tell_facts(job, facts);
    say_faults(job, faults, listed);
    if (json) {
        json_point("lower", facts->lower);
        json_point("upper", facts->upper);
        json_truth("clean", facts->clean);
        json_truth("closed", facts->closed);
        add_faults(faults, listed);
        json_close('}');
    }
}

bool run_check(cli_job *job) {
    const cli_arguments *arguments = job->arguments;
    meshfix_facts facts;
    meshfix_facts_init(&facts, sizeof facts);
    meshfix_faults *faults = NULL;
    bool done =
        succeeded(job, NULL, meshfix_check(job->context, job->meshes[0], &facts, &faults)) &&
        (!arguments->output || write_marked(job, faults));
    if (done)
        describe(job, &facts, faults);
    job->found_faults = !facts.clean;
    meshfix_faults_release(faults);
    return done;
}
