/* An editor's drag loop: a small ring is dragged into a large one and carves it. Both are prepared
 * once, every frame is a ray-cast preview, and letting go gives the one exact, certified result.
 *
 *     drag [OUT.stl] */
#include <meshfix/meshfix.h>

#include <math.h>
#include <stdio.h>

enum {
    SIDES = 96,
    FRAMES = 12
};

/* Turns a circle of radius `tube`, `radius` away from the z axis, about that axis. */
static meshfix_status make_ring(meshfix_context *context, double radius, double tube,
                                meshfix_mesh **ring) {
    static double positions[SIDES * SIDES][3];
    static uint32_t triangles[SIDES * SIDES][6];
    const double step = 8 * atan(1) / SIDES;
    for (uint32_t i = 0; i < SIDES * SIDES; i++) {
        uint32_t row = i / SIDES, column = i % SIDES;
        uint32_t above = i - column + (column + 1) % SIDES;
        double reach = radius + tube * cos(column * step);
        positions[i][0] = reach * cos(row * step);
        positions[i][1] = reach * sin(row * step);
        positions[i][2] = tube * sin(column * step);
        triangles[i][0] = triangles[i][3] = i;
        triangles[i][1] = (i + SIDES) % (SIDES * SIDES);
        triangles[i][2] = triangles[i][4] = (above + SIDES) % (SIDES * SIDES);
        triangles[i][5] = above;
    }
    meshfix_status status =
        meshfix_mesh_from_arrays(context, (double *)positions, SIDES * SIDES, (uint32_t *)triangles,
                                 2 * SIDES * SIDES, ring);
    return status ? status : meshfix_mesh_prepare(context, *ring);
}

/* Replaces `*shown` with the part less the tool, which stands upright at `x`. */
static meshfix_status carve(meshfix_context *context, const meshfix_mesh *part,
                            const meshfix_mesh *tool, double x, meshfix_method method,
                            meshfix_mesh **shown) {
    const double place[12] = {1, 0, 0, x, 0, 0, -1, 0.1, 0, 1, 0, 0.2};
    const meshfix_operand operands[2] = {{part, NULL}, {tool, place}};
    meshfix_options options;
    meshfix_options_init(&options, sizeof options);
    options.method = method;
    options.precision = MESHFIX_PRECISION_FLOAT;
    meshfix_report report;
    meshfix_report_init(&report, sizeof report);

    meshfix_mesh_release(*shown);
    meshfix_status status =
        meshfix_boolean_many(context, MESHFIX_DIFFERENCE, operands, 2, &options, shown, &report);
    if (!status)
        printf("x = %.2f: %s, %zu triangles in %.1f ms\n", x,
               report.certified ? "certified" : "preview", meshfix_mesh_triangle_count(*shown),
               1e3 * report.seconds);
    return status;
}

int main(int argc, char **argv) {
    meshfix_context *context = NULL;
    meshfix_mesh *part = NULL, *tool = NULL, *shown = NULL;
    int failed = meshfix_context_create(NULL, &context) || make_ring(context, 2, 0.7, &part) ||
                 make_ring(context, 0.8, 0.25, &tool);
    double x = 0;
    for (int frame = 1; !failed && frame <= FRAMES; frame++) {
        x = 0.15 * frame;
        failed = carve(context, part, tool, x, MESHFIX_METHOD_RAYCAST, &shown) != MESHFIX_OK;
    }
    failed = failed || carve(context, part, tool, x, MESHFIX_METHOD_EXACT, &shown) ||
             (argc > 1 && meshfix_write_file(context, shown, argv[1], NULL));
    if (failed)
        fprintf(stderr, "%s\n", meshfix_context_message(context));

    meshfix_mesh_release(shown);
    meshfix_mesh_release(tool);
    meshfix_mesh_release(part);
    meshfix_context_release(context);
    return failed;
}
