/* What must hold for every surface format alike. */
#include "support/channels.h"
#include "support/faults.h"
#include "support/files.h"
#include "support/meshes.h"

#include <fenv.h>
#include <float.h>
#include <string.h>

typedef struct flavour {
    meshfix_format format;
    meshfix_encoding encoding;
} flavour;

static const flavour flavours[] = {{MESHFIX_FORMAT_STL, MESHFIX_ENCODING_TEXT},
                                   {MESHFIX_FORMAT_OBJ, MESHFIX_ENCODING_TEXT},
                                   {MESHFIX_FORMAT_OFF, MESHFIX_ENCODING_TEXT},
                                   {MESHFIX_FORMAT_PLY, MESHFIX_ENCODING_TEXT},
                                   {MESHFIX_FORMAT_STL, MESHFIX_ENCODING_LITTLE_ENDIAN},
                                   {MESHFIX_FORMAT_PLY, MESHFIX_ENCODING_LITTLE_ENDIAN},
                                   {MESHFIX_FORMAT_PLY, MESHFIX_ENCODING_BIG_ENDIAN}};

/* With a concave polygon, parts, materials, UVs, normals and colours. */
static const char rich_model[] =
    "v 0 0 0 1 0 0\nv 4.5 0 0 0 1 0\nv 4.5 4 0 0 0 .3\nv 2 1 0 1 1 1\nv 0 4 0 1 1 1\nvt 0 .1\nvt 1 "
    "1\n"
    "vn 0 0 1\no b\nusemtl m\nf 1/1/1 2/2/1 3/1/1 4/2/1 5/1/1\no a\nf 3 2 1\no b\nf 1 2 5\n";

/* One way of saving text: each `from` becomes `to`, between a prefix and the end. */
typedef struct habit {
    const char *prefix;
    char from;
    const char *to;
    bool upper_case, no_final_newline;
    size_t unit; /* bytes of a character, if more than one */
    bool big_endian, marked;
} habit;

static size_t put_character(char *at, habit style, unsigned code) {
    size_t size = style.unit ? style.unit : 1;
    for (size_t i = 0; i < size; i++)
        at[style.big_endian ? size - 1 - i : i] = (char)(code >> 8 * i);
    return size;
}

static size_t save_with(char *file, const char *text, habit style) {
    size_t size = style.marked ? put_character(file, style, 0xfeff) : 0;
    for (const char *at = style.prefix; at && *at; at++)
        file[size++] = *at;
    for (; *text && (text[1] || !style.no_final_newline); text++) {
        bool raised = style.upper_case && *text >= 'a' && *text <= 'z';
        const char own[] = {(char)(raised ? *text - 'a' + 'A' : *text), '\0'};
        for (const char *at = *text == style.from ? style.to : own; *at; at++)
            size += put_character(file + size, style, (unsigned char)*at);
    }
    return size;
}

static void ordinary_variation_gives_the_same_mesh(void **state) {
    static const habit habits[] = {{.prefix = "\xef\xbb\xbf"},
                                   {.prefix = "\n \n"},
                                   {.from = '\n', .to = "\r\n"},
                                   {.from = '\n', .to = "\r"},
                                   {.from = '\n', .to = " \n\n\t"},
                                   {.from = '\n', .to = " # \xe6\xb3\xa8\n"},
                                   {.from = ' ', .to = "\t  "},
                                   {.from = ' ', .to = "\xc2\xa0"},
                                   {.from = '.', .to = ","},
                                   {.upper_case = true},
                                   {.no_final_newline = true},
                                   {.unit = 2, .marked = true},
                                   {.unit = 2},
                                   {.unit = 2, .big_endian = true, .marked = true},
                                   {.unit = 4, .marked = true}};
    static char file[1 << 14];
    meshfix_mesh *box = make_box(*state, POINT(-0.5, 0, 1), POINT(1.25, 1e20, 2));
    for (size_t i = 0; flavours[i].encoding == MESHFIX_ENCODING_TEXT; i++) {
        meshfix_bytes *bytes = to_bytes(*state, box, flavours[i].format, MESHFIX_ENCODING_TEXT);
        meshfix_mesh *tidy = from_bytes(*state, bytes), *mesh;
        for (size_t k = 0; k < COUNT_OF(habits); k++) {
            size_t size = save_with(file, meshfix_bytes_data(bytes), habits[k]);
            assert_ok(*state, read_bytes(*state, MESHFIX_FORMAT_AUTO, file, size, &mesh));
            assert_false(warned_of(*state, ""));
            assert_same_mesh(mesh, tidy);
            meshfix_mesh_release(mesh);
        }
        meshfix_mesh_release(tidy);
        meshfix_bytes_release(bytes);
    }
    meshfix_mesh_release(box);
}

static void doubles_and_unused_vertices_are_kept_in_any_rounding_mode(void **state) {
    static const double positions[] = {0.1,  -0.0,         DBL_MAX, 7,       7,
                                       7,    DBL_TRUE_MIN, 1.0 / 3, -1e-300, 0.1,
                                       -0.0, DBL_MAX,      1e23,    2,       3};
    meshfix_mesh *mesh;
    assert_ok(*state, meshfix_mesh_from_arrays(*state, positions, 5, (uint32_t[]){4, 0, 2, 3, 3, 2},
                                               2, &mesh));
    for (size_t i = 0; i < COUNT_OF(flavours); i++) {
        if (meshfix_format_precision(flavours[i].format) != MESHFIX_PRECISION_DOUBLE)
            continue;
        fesetround(FE_UPWARD);
        meshfix_mesh *copy =
            written_and_read(*state, mesh, flavours[i].format, flavours[i].encoding);
        fesetround(FE_TONEAREST);
        assert_same_mesh(mesh, copy);
        meshfix_mesh_release(copy);
    }
    meshfix_mesh_release(mesh);
}

static void an_empty_mesh_reads_back_and_an_empty_file_does_not(void **state) {
    meshfix_mesh *empty = from_text(*state, MESHFIX_FORMAT_OFF, "OFF 0 0 0");
    for (size_t i = 0; i < COUNT_OF(flavours); i++) {
        meshfix_mesh *copy =
            written_and_read(*state, empty, flavours[i].format, flavours[i].encoding);
        assert_int_equal(meshfix_mesh_vertex_count(copy), 0);
        meshfix_mesh_release(copy);
        assert_refused(*state, flavours[i].format, "", MESHFIX_MALFORMED_FILE, "empty");
    }
    meshfix_mesh_release(empty);
}

/* Only OBJ has no way to tell that faces are missing. */
static void assert_every_cut_is_noticed(meshfix_context *context, meshfix_format format,
                                        const char *file, size_t size, size_t triangles) {
    for (size_t cut = 0; cut < size; cut++) {
        meshfix_mesh *mesh;
        meshfix_status status = read_bytes(context, format, file, cut, &mesh);
        if (status != MESHFIX_OK)
            assert_status(context, status, MESHFIX_MALFORMED_FILE);
        else if (format == MESHFIX_FORMAT_OBJ)
            assert_true(meshfix_mesh_triangle_count(mesh) <= triangles);
        else
            assert_true(meshfix_mesh_triangle_count(mesh) == triangles ||
                        warned_of(context, "cut"));
        meshfix_mesh_release(mesh);
    }
}

static void a_file_cut_at_any_byte_is_refused_or_flagged(void **state) {
    /* Text STL of one part: cut between two solids, it would be a whole file. */
    meshfix_mesh *rich = from_text(*state, MESHFIX_FORMAT_OBJ, rich_model);
    meshfix_mesh *plain = make_transformed(*state, rich, translation(0, 0, 0));
    assert_every_cut_is_noticed(*state, MESHFIX_FORMAT_OBJ, rich_model, strlen(rich_model), 5);
    for (size_t i = 0; i < COUNT_OF(flavours); i++) {
        meshfix_bytes *bytes =
            to_bytes(*state, i ? rich : plain, flavours[i].format, flavours[i].encoding);
        assert_every_cut_is_noticed(*state, flavours[i].format, meshfix_bytes_data(bytes),
                                    meshfix_bytes_count(bytes), 5);
        meshfix_bytes_release(bytes);
    }
    meshfix_mesh_release(plain);
    meshfix_mesh_release(rich);
}

static meshfix_status convert_and_read(meshfix_context *context, void *data) {
    const flavour *chosen = data;
    meshfix_file_options options = {
        .size = sizeof options, .format = chosen->format, .encoding = chosen->encoding};
    meshfix_mesh *mesh, *copy = NULL;
    meshfix_bytes *bytes = NULL;
    meshfix_status status =
        meshfix_read_memory(context, rich_model, strlen(rich_model), NULL, &mesh);
    if (status == MESHFIX_OK)
        status = meshfix_write_memory(context, mesh, &options, &bytes);
    if (status == MESHFIX_OK)
        status = meshfix_read_memory(context, meshfix_bytes_data(bytes), meshfix_bytes_count(bytes),
                                     NULL, &copy);
    meshfix_mesh_release(copy);
    meshfix_bytes_release(bytes);
    meshfix_mesh_release(mesh);
    return status;
}

static void every_allocation_may_fail_and_every_callback_cancel(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(flavours); i++) {
        flavour chosen = flavours[i];
        assert_survives_every_failed_allocation(convert_and_read, &chosen);
        assert_survives_every_cancellation(convert_and_read, &chosen);
    }
}

static void a_lost_channel_is_named_unless_only_geometry_is_wanted(void **state) {
    meshfix_mesh *mesh =
        painted(*state, from_text(*state, MESHFIX_FORMAT_OBJ, rich_model),
                (test_channel){"heat", MESHFIX_PER_VERTEX, MESHFIX_GENERIC, 3, paint_position});
    for (size_t i = 0; i < COUNT_OF(flavours); i++) {
        meshfix_file_options options = {sizeof options, flavours[i].format, flavours[i].encoding, 0,
                                        1};
        meshfix_bytes *full = to_bytes(*state, mesh, options.format, options.encoding), *bare;
        assert_int_equal(warned_of(*state, "\"heat\""), options.format != MESHFIX_FORMAT_PLY);
        assert_ok(*state, meshfix_write_memory(*state, mesh, &options, &bare));
        assert_false(warned_of(*state, ""));
        meshfix_mesh *copy;
        assert_ok(*state, meshfix_read_memory(*state, meshfix_bytes_data(full),
                                              meshfix_bytes_count(full), &options, &copy));
        assert_int_equal(meshfix_mesh_channel_count(copy) + meshfix_mesh_material_count(copy), 0);
        meshfix_mesh_release(copy);
        meshfix_bytes_release(bare);
        meshfix_bytes_release(full);
    }
    meshfix_mesh_release(mesh);
}

static void names_and_options_are_checked(void **state) {
    assert_int_equal(meshfix_format_from_name("a.b/My Part.STL"), MESHFIX_FORMAT_STL);
    assert_int_equal(meshfix_format_from_name("ply"), MESHFIX_FORMAT_PLY);
    assert_int_equal(meshfix_format_from_name("a.obj/b"), MESHFIX_FORMAT_AUTO);
    assert_refused(*state, (meshfix_format)99, "OFF 0 0 0", MESHFIX_INVALID_ARGUMENT, "99");
    assert_refused(*state, MESHFIX_FORMAT_AUTO, "hello", MESHFIX_UNSUPPORTED, "known format");
    assert_refused(*state, MESHFIX_FORMAT_AUTO, "PK\3\4", MESHFIX_UNSUPPORTED, "libmeshfix-assets");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(ordinary_variation_gives_the_same_mesh),
        CONTEXT_TEST(doubles_and_unused_vertices_are_kept_in_any_rounding_mode),
        CONTEXT_TEST(an_empty_mesh_reads_back_and_an_empty_file_does_not),
        CONTEXT_TEST(a_file_cut_at_any_byte_is_refused_or_flagged),
        cmocka_unit_test(every_allocation_may_fail_and_every_callback_cancel),
        CONTEXT_TEST(a_lost_channel_is_named_unless_only_geometry_is_wanted),
        CONTEXT_TEST(names_and_options_are_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
