/* libmeshfix: exact self-intersection resolution and booleans, certified after rounding.
 *
 * Rules that hold for every function unless it says otherwise:
 * - A call that takes a context returns a status. After a failure, meshfix_context_message() names
 *   the cause, result handles are NULL, nothing has leaked and the context is still usable.
 * - Any such call can fail with MESHFIX_INVALID_ARGUMENT, MESHFIX_OUT_OF_MEMORY,
 *   MESHFIX_LIMIT_EXCEEDED or MESHFIX_CANCELLED.
 * - A context serves one thread at a time. Meshes and other results are immutable, may be shared
 *   between threads and contexts, and may outlive the context that made them.
 * - A struct that starts with `size` is set up by its init function and only grows at its end.
 * - `options` may be NULL for the defaults and `report` may be NULL. Releasing NULL does nothing.
 */
#ifndef MESHFIX_MESHFIX_H
#define MESHFIX_MESHFIX_H

#include <meshfix/arrangement.h>
#include <meshfix/check.h>
#include <meshfix/context.h>
#include <meshfix/curves.h>
#include <meshfix/expression.h>
#include <meshfix/io.h>
#include <meshfix/material.h>
#include <meshfix/mesh.h>
#include <meshfix/operations.h>
#include <meshfix/options.h>
#include <meshfix/regions.h>
#include <meshfix/repair.h>
#include <meshfix/split.h>

#endif
