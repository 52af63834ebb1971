/* Faces are put into four sectors by their angle from the first, within which one orientation test
 * compares any two. */
#include "mesh/radial.h"

#include "base/sort.h"
#include "kernel/orient.h"

typedef enum sector {
    SECTOR_ZERO,
    SECTOR_FIRST_HALF,
    SECTOR_STRAIGHT,
    SECTOR_SECOND_HALF
} sector;

typedef struct pencil {
    const mf_soup *soup;
    const double *lower, *higher, *first_apex;
} pencil;

static const double *apex_of(const mf_soup *soup, mf_corner corner) {
    return mf_position(soup, soup->corners[mf_corner_before(corner)]);
}

static sector sector_of(mf_task *task, const pencil *around, const double *apex) {
    if (apex == around->first_apex)
        return SECTOR_ZERO;
    int side = mf_orient3d(task, around->lower, around->higher, around->first_apex, apex);
    if (side)
        return side > 0 ? SECTOR_FIRST_HALF : SECTOR_SECOND_HALF;
    mf_projection view = mf_project(task, around->lower, around->higher, around->first_apex);
    return mf_orient2d(task, around->lower, around->higher, apex, view.axis) == view.turn
               ? SECTOR_ZERO
               : SECTOR_STRAIGHT;
}

static bool turns_before(mf_task *task, void *data, mf_corner a, mf_corner b) {
    const pencil *around = data;
    const double *a_apex = apex_of(around->soup, a), *b_apex = apex_of(around->soup, b);
    sector a_sector = sector_of(task, around, a_apex), b_sector = sector_of(task, around, b_apex);
    if (a_sector != b_sector)
        return a_sector < b_sector;
    return mf_orient3d(task, around->lower, around->higher, a_apex, b_apex) > 0;
}

void mf_sort_radially(mf_task *task, const mf_soup *soup, mf_corner *corners, size_t count) {
    if (count < 3)
        return;
    mf_vertex from = soup->corners[corners[0]], to = soup->corners[mf_corner_after(corners[0])];
    pencil around = {soup, mf_position(soup, from < to ? from : to),
                     mf_position(soup, from < to ? to : from), apex_of(soup, corners[0])};
    mf_sort_indices(task, corners + 1, count - 1, turns_before, &around);
}
