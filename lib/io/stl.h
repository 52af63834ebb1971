/* The layout of binary STL, and its reader. */
#ifndef MF_IO_STL_H
#define MF_IO_STL_H

#include "io/surfaces.h"

/* A title, a count, and for each triangle a normal, three corners and two spare bytes. */
enum {
    MF_STL_TITLE_SIZE = 80,
    MF_STL_HEADER_SIZE = 84,
    MF_STL_RECORD_SIZE = 50,
    MF_STL_COLOR_FLAG = 0x8000, /* in the spare bytes, above three colours of five bits */
    MF_STL_COLOR_TOP = 31
};

/* Our own title. In a file that has it, the spare bytes surely mean what we wrote. */
#define MF_STL_TITLE "Binary STL written by libmeshfix"

/* The source may be only a head. */
mf_reader mf_read_binary_stl;

#endif
