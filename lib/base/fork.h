/* libgomp hangs in a forked child if the parent used it, even if only the host's own code did. */
#ifndef MF_BASE_FORK_H
#define MF_BASE_FORK_H

#include <stdbool.h>

/* Whether the OpenMP runtime of this process may have been started in another. */
bool mf_runtime_is_inherited(void);

#endif
