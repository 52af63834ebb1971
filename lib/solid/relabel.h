/* Making the labels of a rounded surface agree with its shape again. */
#ifndef MF_SOLID_RELABEL_H
#define MF_SOLID_RELABEL_H

#include "solid/partition.h"

/* Rounding can flatten a thin cell or turn it inside out. Then the faces around some cell of the
 * soup, which must be clean and welded, name different regions for it. This gives each such cell
 * the region that most of its area names, and returns how many there were. Faces may be left with
 * one region on both sides. */
size_t mf_relabel(mf_task *task, const mf_soup *soup, mf_sides *sides);

#endif
