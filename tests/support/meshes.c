/* Assertions about meshes, through the public interface. */
#include "support/meshes.h"

#include <inttypes.h>
#include <string.h>

meshfix_facts facts_of(meshfix_context *context, const meshfix_mesh *mesh) {
    meshfix_mesh *copy;
    assert_ok(context, meshfix_mesh_from_arrays(
                           context, meshfix_mesh_positions(mesh), meshfix_mesh_vertex_count(mesh),
                           meshfix_mesh_triangles(mesh), meshfix_mesh_triangle_count(mesh), &copy));
    meshfix_facts facts;
    meshfix_facts_init(&facts, sizeof facts);
    assert_ok(context, meshfix_check(context, copy, &facts, NULL));
    meshfix_mesh_release(copy);
    return facts;
}

void check_clean(meshfix_context *context, const meshfix_mesh *mesh, bool closed, const char *file,
                 int line) {
    meshfix_facts facts = facts_of(context, mesh);
    if (!facts.clean)
        fail_at(file, line,
                "not clean: %" PRIu64 " colliding pairs, %" PRIu64 " duplicate and %" PRIu64
                " degenerate faces",
                facts.colliding_pairs, facts.duplicate_faces, facts.degenerate_faces);
    if (closed && !facts.closed)
        fail_at(file, line, "not closed: %" PRIu64 " open and %" PRIu64 " misoriented edges",
                facts.open_edges, facts.misoriented_edges);
}

static bool differ(const void *first, const void *second, size_t bytes) {
    return bytes && memcmp(first, second, bytes) != 0;
}

void check_same_mesh(const meshfix_mesh *first, const meshfix_mesh *second, const char *file,
                     int line) {
    size_t vertices = meshfix_mesh_vertex_count(first);
    size_t triangles = meshfix_mesh_triangle_count(first);
    if (vertices != meshfix_mesh_vertex_count(second) ||
        triangles != meshfix_mesh_triangle_count(second))
        fail_at(file, line, "%zu vertices and %zu triangles against %zu and %zu", vertices,
                triangles, meshfix_mesh_vertex_count(second), meshfix_mesh_triangle_count(second));
    if (differ(meshfix_mesh_positions(first), meshfix_mesh_positions(second),
               3 * vertices * sizeof(double)))
        fail_at(file, line, "the positions differ");
    if (differ(meshfix_mesh_triangles(first), meshfix_mesh_triangles(second),
               3 * triangles * sizeof(uint32_t)))
        fail_at(file, line, "the triangles differ");
}
