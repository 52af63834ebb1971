/* Telling a person where two faces collide. Nothing is decided by this. */
#ifndef MF_MESH_MEETING_POINT_H
#define MF_MESH_MEETING_POINT_H

#include "mesh/soup.h"

/* A point of the first face that is on the second too, to within rounding. They must meet, and
 * the second must have an area. */
void mf_meeting_point(const mf_soup *soup, mf_face first, mf_face second, double point[3]);

#endif
