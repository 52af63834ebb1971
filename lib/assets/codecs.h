/* The readers and writers of this library, as io/formats.h defines them. */
#ifndef MF_ASSETS_CODECS_H
#define MF_ASSETS_CODECS_H

#include "io/formats.h"

/* The reader tells JSON from GLB by the content, and the writer by the options' format. */
mf_reader mf_read_gltf, mf_read_3mf;
mf_writer mf_write_gltf, mf_write_3mf;

#endif
