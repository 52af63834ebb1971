/* A CAD part as one expression: an angle bracket with three slots, all placed copies of one cube.
 * The tree is evaluated exactly and rounded once, to the float32 that STL stores.
 *
 *     bracket [OUT.stl] */
#include <meshfix/meshfix.h>

#include <stdio.h>

enum {
    BOXES = 5
};

/* Each matrix stretches the unit cube and moves it, in millimetres. */
static const double placements[BOXES][12] = {
    {60, 0, 0, 0, 0, 40, 0, 0, 0, 0, 5, 0},   /* A: the base */
    {5, 0, 0, 0, 0, 40, 0, 0, 0, 0, 30, 0},   /* B: the wall, flush with it on four sides */
    {30, 0, 0, 20, 0, 6, 0, 6, 0, 0, 5, 0},   /* C: a slot, exactly as deep as the base */
    {30, 0, 0, 20, 0, -6, 0, 34, 0, 0, 5, 0}, /* D: its mirror image */
    {5, 0, 0, 0, 0, 20, 0, 10, 0, 0, 8, 15},  /* E: a window in the wall */
};

static meshfix_status make_cube(meshfix_context *context, meshfix_mesh **cube) {
    static const float corners[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0,
                                    0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1};
    static const uint16_t squares[] = {0, 2, 3, 1, 4, 5, 7, 6, 0, 1, 5, 4,
                                       2, 6, 7, 3, 0, 4, 6, 2, 1, 3, 7, 5};
    static const uint16_t sizes[] = {4, 4, 4, 4, 4, 4};
    meshfix_mesh_data data;
    meshfix_mesh_data_init(&data, sizeof data);
    data.positions = (meshfix_view){corners, 8, 0, MESHFIX_FLOAT32};
    data.indices = (meshfix_view){squares, 24, 0, MESHFIX_UINT16};
    data.face_sizes = (meshfix_view){sizes, 6, 0, MESHFIX_UINT16};
    return meshfix_mesh_create(context, &data, cube);
}

static meshfix_status build_tree(meshfix_context *context, meshfix_expression *tree,
                                 const meshfix_mesh *cube, meshfix_node *root) {
    meshfix_node leaf, boxes[BOXES];
    meshfix_status status = meshfix_expression_add_mesh(context, tree, cube, &leaf);
    for (int i = 0; !status && i < BOXES; i++)
        status = meshfix_expression_add_transform(context, tree, leaf, placements[i], &boxes[i]);
    return status ? status
                  : meshfix_expression_parse(context, tree, "(A|B)-(C|D|E)", boxes, BOXES, root);
}

int main(int argc, char **argv) {
    meshfix_options options;
    meshfix_options_init(&options, sizeof options);
    options.precision = MESHFIX_PRECISION_FLOAT;
    options.merge_coplanar = 1;
    meshfix_facts facts;
    meshfix_facts_init(&facts, sizeof facts);

    meshfix_context *context = NULL;
    meshfix_expression *tree = NULL;
    meshfix_mesh *cube = NULL, *bracket = NULL;
    meshfix_node root;
    int failed = meshfix_context_create(NULL, &context) || make_cube(context, &cube) ||
                 meshfix_expression_create(context, &tree) ||
                 build_tree(context, tree, cube, &root) ||
                 meshfix_expression_evaluate(context, tree, root, &options, &bracket, NULL) ||
                 meshfix_check(context, bracket, &facts, NULL) ||
                 (argc > 1 && meshfix_write_file(context, bracket, argv[1], NULL));
    if (failed)
        fprintf(stderr, "%s\n", meshfix_context_message(context));
    else
        printf("a bracket of %g cubic millimetres with %d holes\n", facts.volume, (int)facts.genus);

    meshfix_mesh_release(bracket);
    meshfix_mesh_release(cube);
    meshfix_expression_release(tree);
    meshfix_context_release(context);
    return failed;
}
