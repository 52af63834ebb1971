/* The double-double stage with one register for each triple. */
#include "base/task.h"

#if MF_HAVE_AVX2
#define MF_LANES_AVX2
#include "kernel/generated_wide.h"
#endif
