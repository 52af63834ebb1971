/* Joins the features of a site that are close, whether or not they collide. */
#ifndef MF_ROUND_FUSE_H
#define MF_ROUND_FUSE_H

#include "round/site.h"

/* `data` points to the radius. Keeps no account of faults, and may make some. */
void mf_fuse_site(mf_site *site, const void *data);

#endif
