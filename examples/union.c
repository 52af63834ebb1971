/* Unites two tetrahedra that pass through each other, into an eight-pointed star. */
#include <meshfix/meshfix.h>

#include <stdio.h>

int main(void) {
    const double up[] = {1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1};
    const double down[] = {-1, -1, -1, 1, -1, 1, -1, 1, 1, 1, 1, -1};
    const uint32_t triangles[] = {0, 1, 2, 0, 3, 1, 0, 2, 3, 1, 3, 2};

    meshfix_context *context = NULL;
    meshfix_mesh *a = NULL, *b = NULL, *star = NULL;
    int failed = meshfix_context_create(NULL, &context) ||
                 meshfix_mesh_from_arrays(context, up, 4, triangles, 4, &a) ||
                 meshfix_mesh_from_arrays(context, down, 4, triangles, 4, &b) ||
                 meshfix_boolean(context, MESHFIX_UNION, a, b, NULL, &star, NULL);
    if (failed)
        fprintf(stderr, "%s\n", meshfix_context_message(context));
    else
        printf("%zu vertices, %zu triangles\n", meshfix_mesh_vertex_count(star),
               meshfix_mesh_triangle_count(star));

    meshfix_mesh_release(star);
    meshfix_mesh_release(b);
    meshfix_mesh_release(a);
    meshfix_context_release(context);
    return failed;
}
