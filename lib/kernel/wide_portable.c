/* The double-double stage in plain C. */
#include "kernel/generated_wide.h"
