// The installed library, as a C++ program sees it. Prints what examples/union.c prints.
#include <meshfix/meshfix.h>
#ifdef WITH_ASSETS
#include <meshfix/assets.h>
#endif

#include <iostream>
#include <memory>
#include <stdexcept>
#include <string>

using Mesh = std::unique_ptr<meshfix_mesh, decltype(&meshfix_mesh_release)>;

static void check(meshfix_context *context, meshfix_status status) {
    if (status != MESHFIX_OK)
        throw std::runtime_error(meshfix_context_message(context));
}

static Mesh tetrahedron(meshfix_context *context, const std::string &vertices) {
    const std::string text = "OFF\n4 4 0\n" + vertices + "3 0 1 2\n3 0 3 1\n3 0 2 3\n3 1 3 2\n";
    meshfix_mesh *mesh = nullptr;
#ifdef WITH_ASSETS
    check(context, meshfix_assets_read_memory(context, text.data(), text.size(), nullptr, &mesh));
#else
    check(context, meshfix_read_memory(context, text.data(), text.size(), nullptr, &mesh));
#endif
    return {mesh, meshfix_mesh_release};
}

int main() {
    meshfix_context *context = nullptr;
    check(nullptr, meshfix_context_create(nullptr, &context));
    const Mesh up = tetrahedron(context, "1 1 1\n1 -1 -1\n-1 1 -1\n-1 -1 1\n");
    const Mesh down = tetrahedron(context, "-1 -1 -1\n1 -1 1\n-1 1 1\n1 1 -1\n");
    meshfix_mesh *star = nullptr;
    check(context,
          meshfix_boolean(context, MESHFIX_UNION, up.get(), down.get(), nullptr, &star, nullptr));
    std::cout << meshfix_mesh_vertex_count(star) << " vertices, "
              << meshfix_mesh_triangle_count(star) << " triangles\n";
    meshfix_mesh_release(star);
    meshfix_context_release(context);
}
