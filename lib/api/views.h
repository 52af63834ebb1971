/* Checking and converting the caller's typed, strided arrays. Each function takes the name by which
 * its messages call the array. */
#ifndef MF_API_VIEWS_H
#define MF_API_VIEWS_H

#include "base/task.h"

/* Validates the view and returns it with its stride spelled out. */
meshfix_view mf_view_checked(mf_task *task, meshfix_view view, size_t components, const char *name);

/* Whether a checked view can be read in place as an array of this type. */
bool mf_view_is_array(meshfix_view view, size_t components, meshfix_type type);

/* Read a checked view into a packed array, or only validate it if `out` is NULL. */
void mf_view_read_reals(mf_task *task, meshfix_view view, size_t components, double *out,
                        const char *name);
void mf_view_read_integers(mf_task *task, meshfix_view view, size_t components, int32_t *out,
                           const char *name);

/* The same for single values, which must be below `limit`. */
void mf_view_read_indices(mf_task *task, meshfix_view view, size_t limit, uint32_t *out,
                          const char *name);

/* Copies a packed view into the caller's buffer, or fails before writing anything. */
void mf_buffer_write(mf_task *task, meshfix_view view, size_t components, meshfix_buffer buffer,
                     const char *name);

/* The value of full intensity in a colour of this type. */
static inline double mf_color_scale(meshfix_type type) {
    return type == MESHFIX_UINT8 ? UINT8_MAX : type == MESHFIX_UINT16 ? UINT16_MAX : 1;
}

#endif
