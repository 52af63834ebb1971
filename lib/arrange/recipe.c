/* Making recipes and reading them. */
#include "arrange/recipe.h"

#include "base/map.h"
#include "base/parallel.h"

mf_recipe mf_recipe_of_crossing(mf_face face, mf_carrier a, mf_carrier b) {
    bool a_is_face = a.second == MF_NONE, b_is_face = b.second == MF_NONE;
    bool swap = a_is_face != b_is_face ? a_is_face
                                       : mf_pack(b.first, b.second) < mf_pack(a.first, a.second);
    mf_carrier low = swap ? b : a, high = swap ? a : b;
    if (!a_is_face || !b_is_face)
        return (mf_recipe){{low.first, low.second, high.first, high.second}};
    if (face < low.first)
        return (mf_recipe){{face, low.first, high.first, MF_THREE_FACES}};
    if (face < high.first)
        return (mf_recipe){{low.first, face, high.first, MF_THREE_FACES}};
    return (mf_recipe){{low.first, high.first, face, MF_THREE_FACES}};
}

mf_recipe mf_recipe_of_end(const mf_soup *soup, const mf_contact *contact, int end) {
    mf_carrier carriers[2];
    for (int side = 0; side < 2; side++) {
        mf_place place = mf_contact_place(contact, side, end);
        int corner = mf_corner_at(place);
        if (corner >= 0)
            return (mf_recipe){
                {mf_corners(soup, contact->faces[side])[corner], MF_NONE, MF_NONE, MF_NONE}};
        carriers[side] = mf_carrier_at(soup, contact->faces[side], place);
    }
    return mf_recipe_of_crossing(MF_NONE, carriers[0], carriers[1]);
}

void mf_recipe_define(const mf_soup *soup, const mf_recipe *recipe, mf_point *point) {
    const uint32_t *parts = recipe->parts;
    if (parts[3] == MF_THREE_FACES) {
        point->kind = MF_POINT_THREE_PLANES;
        for (size_t k = 0; k < 3; k++)
            mf_face_points(soup, parts[k], point->input + 3 * k);
        return;
    }
    point->input[0] = mf_position(soup, parts[0]);
    point->input[1] = mf_position(soup, parts[1]);
    if (parts[3] == MF_NONE) {
        point->kind = MF_POINT_LINE_PLANE;
        mf_face_points(soup, parts[2], point->input + 2);
    } else {
        point->kind = MF_POINT_LINE_LINE;
        point->input[2] = mf_position(soup, parts[2]);
        point->input[3] = mf_position(soup, parts[3]);
    }
}

mf_point_store *mf_point_stores(mf_task *task, mf_arena *arena) {
    mf_point_store *stores = MF_ZEROS(task, arena, mf_point_store, mf_thread_count(task));
    for (uint32_t i = 0; i < mf_thread_count(task); i++)
        stores[i].arena = arena;
    return stores;
}
