/* The formats for surfaces: their entries in the table of formats. */
#ifndef MF_IO_SURFACES_H
#define MF_IO_SURFACES_H

#include "io/formats.h"

mf_recogniser mf_is_stl, mf_is_obj, mf_is_off, mf_is_ply;
mf_reader mf_read_stl, mf_read_obj, mf_read_off, mf_read_ply;
mf_writer mf_write_stl, mf_write_obj, mf_write_off, mf_write_ply;

#endif
