/* Defaults and validation of options, transforms and operands. */
#include "api/pipeline.h"
#include "mesh/transform.h"

#include <stdio.h>

enum {
    FINEST_GRID = 53
};

void meshfix_options_init(meshfix_options *options, size_t size) {
    mf_struct_init(options, size);
}

void meshfix_report_init(meshfix_report *report, size_t size) {
    mf_struct_init(report, size);
}

static void check_choice(mf_task *task, const char *name, int value, int last) {
    if (value < 0 || value > last)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "`%s` is %d, which is not from 0 to %d", name,
                value, last);
}

static void check_distance(mf_task *task, const char *name, double value) {
    if (!(value >= 0 && isfinite(value)))
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "`%s` must be finite and not negative", name);
}

meshfix_options mf_read_options(mf_task *task, const meshfix_options *given) {
    meshfix_options options = {.size = sizeof options};
    mf_struct_in(task, &options, sizeof options, given, "options");
    check_choice(task, "precision", (int)options.precision, MESHFIX_PRECISION_FLOAT);
    check_choice(task, "method", (int)options.method, MESHFIX_METHOD_RAYCAST);
    check_choice(task, "rounding", (int)options.rounding, MESHFIX_ROUNDING_NEAREST);
    check_choice(task, "fill", (int)options.fill, MESHFIX_FILL_ODD);
    check_choice(task, "open_rule", (int)options.open_rule, MESHFIX_OPEN_SHEET);
    check_choice(task, "grid_bits", options.grid_bits, FINEST_GRID);
    check_distance(task, "tolerance", options.tolerance);
    check_distance(task, "max_displacement", options.max_displacement);
    return options;
}

void mf_check_operation(mf_task *task, meshfix_operation operation) {
    check_choice(task, "operation", (int)operation, MESHFIX_XOR);
}

void mf_check_transform(mf_task *task, const double *transform, const char *place) {
    if (!transform)
        return;
    for (int k = 0; k < 12; k++)
        if (!isfinite(transform[k]))
            mf_fail(task, MESHFIX_INVALID_ARGUMENT,
                    "%s: row %d, column %d of the transform is not finite", place, k / 4, k % 4);
    if (!mf_transform_sign(task, transform))
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "%s: the transform is singular", place);
}

static bool is_identity(const double *transform) {
    for (int k = 0; k < 12; k++)
        if (transform[k] != (k % 5 == 0))
            return false;
    return true;
}

mf_input *mf_read_operands(mf_task *task, const meshfix_operand *operands, size_t count) {
    MF_NEED(task, operands);
    if (!count)
        mf_fail(task, MESHFIX_INVALID_ARGUMENT, "there are no operands");
    mf_input *inputs =
        MF_NEW(task, mf_call_arena(task), mf_input, mf_count(task, count, "operands"));
    for (size_t i = 0; i < count; i++) {
        meshfix_mesh *mesh = (meshfix_mesh *)operands[i].mesh; /* for what it remembers */
        const double *transform = operands[i].transform;
        if (!mesh)
            mf_fail(task, MESHFIX_INVALID_ARGUMENT, "operand %zu: the mesh is null", i);
        if (transform) {
            char place[32];
            (void)snprintf(place, sizeof place, "operand %zu", i);
            mf_check_transform(task, transform, place);
        }
        const mf_prepared *prepared = atomic_load(&mesh->prepared);
        inputs[i] = (mf_input){.soup = mesh->soup,
                               .number = (uint32_t)i,
                               .transform = transform && !is_identity(transform) ? transform : NULL,
                               .known = atomic_load(&mesh->known),
                               .memory = &mesh->known,
                               .prepared = prepared ? prepared->operand : NULL};
    }
    return inputs;
}
