/* The exported resolve and booleans, and the preparing of a mesh for them. */
#include <meshfix/operations.h>

#include "api/pipeline.h"
#include "solid/operand.h"

meshfix_status meshfix_resolve(meshfix_context *context, const meshfix_operand *operands,
                               size_t count, const meshfix_options *options, meshfix_mesh **result,
                               meshfix_report *report) {
    if (result)
        *result = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, result);
    meshfix_options chosen = mf_read_options(task, options);
    mf_mesh_publish(mf_run_pipeline(task, &(mf_sources){operands, NULL, count}, NULL, &chosen),
                    result);
    return mf_leave(task);
}

meshfix_status meshfix_boolean_many(meshfix_context *context, meshfix_operation operation,
                                    const meshfix_operand *operands, size_t count,
                                    const meshfix_options *options, meshfix_mesh **result,
                                    meshfix_report *report) {
    if (result)
        *result = NULL;
    MF_ENTER(task, context, report);
    MF_NEED(task, result);
    mf_check_operation(task, operation);
    meshfix_options chosen = mf_read_options(task, options);
    mf_formula formula =
        mf_formula_flat(task, mf_call_arena(task), operation, mf_count(task, count, "operands"));
    mf_mesh_publish(mf_run_pipeline(task, &(mf_sources){operands, NULL, count}, &formula, &chosen),
                    result);
    return mf_leave(task);
}

meshfix_status meshfix_boolean(meshfix_context *context, meshfix_operation operation,
                               const meshfix_mesh *first, const meshfix_mesh *second,
                               const meshfix_options *options, meshfix_mesh **result,
                               meshfix_report *report) {
    const meshfix_operand operands[2] = {{first, NULL}, {second, NULL}};
    return meshfix_boolean_many(context, operation, operands, 2, options, result, report);
}

meshfix_status meshfix_mesh_prepare(meshfix_context *context, const meshfix_mesh *mesh) {
    MF_ENTER(task, context, NULL);
    MF_NEED(task, mesh);
    const mf_input *input = mf_read_operands(task, &(meshfix_operand){mesh, NULL}, 1);
    if (!input->prepared) {
        mf_arena *arena = mf_arena_open(task);
        mf_prepared *prepared = MF_NEW(task, arena, mf_prepared, 1);
        *prepared = (mf_prepared){arena, mf_prepare_operand(task, arena, input)};
        /* If another thread was quicker, this arena ends with the call. */
        const mf_prepared *none = NULL;
        if (atomic_compare_exchange_strong(&((meshfix_mesh *)mesh)->prepared, &none, prepared))
            mf_arena_publish(arena);
    }
    return mf_leave(task);
}
