/* Cut files, failed allocations, cancellation and the host's settings, on the seeds of the fuzz
 * targets, which use every feature of their formats. */
#include "support/assets.h"
#include "support/faults.h"

#include <fenv.h>
#include <stdio.h>
#include <time.h>

static const meshfix_format formats[] = {MESHFIX_FORMAT_GLTF, MESHFIX_FORMAT_GLB,
                                         MESHFIX_FORMAT_3MF};

static packed_bytes load_seed(meshfix_format format) {
    FILE *file = fopen(format == MESHFIX_FORMAT_3MF   ? "tests/fuzz/seeds/3mf/all.files"
                       : format == MESHFIX_FORMAT_GLB ? "tests/fuzz/seeds/gltf/all.chunks"
                                                      : "tests/fuzz/seeds/gltf/all.gltf",
                       "rb");
    assert_non_null(file);
    char buffer[4096];
    packed_bytes seed = {0};
    pack_bytes(&seed, buffer, fread(buffer, 1, sizeof buffer, file));
    assert_int_equal(fclose(file), 0);
    return seed;
}

/* The first `count` bytes of the seed, in a container that is whole. */
static packed_bytes packed_seed(meshfix_format format, packed_bytes seed, size_t count) {
    if (format == MESHFIX_FORMAT_3MF)
        return pack_3mf(seed.at, count);
    packed_bytes file = {0};
    if (format == MESHFIX_FORMAT_GLTF) {
        pack_bytes(&file, seed.at, count);
        return file;
    }
    size_t json = strcspn(seed.at, "\f");
    return pack_glb(
        (packed_file){.bytes = seed.at, .count = count < json ? count : json},
        (packed_file){.bytes = seed.at + json + 1, .count = count > json ? count - json - 1 : 0});
}

static packed_bytes sample_file(meshfix_format format) {
    packed_bytes seed = load_seed(format), file = packed_seed(format, seed, seed.count);
    free(seed.at);
    return file;
}

static void assert_refused_or_whole(meshfix_context *context, meshfix_format format,
                                    packed_bytes file, const meshfix_mesh *whole) {
    meshfix_mesh *mesh;
    meshfix_status status = read_asset(context, format, file.at, file.count, &mesh);
    if (status == MESHFIX_OK)
        assert_same_mesh(mesh, whole);
    else
        assert_status(context, status, MESHFIX_MALFORMED_FILE);
    meshfix_mesh_release(mesh);
}

static void a_file_cut_at_any_byte_is_refused_or_whole(void **state) {
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        meshfix_mesh *whole = from_asset(*state, sample_file(formats[i]));
        packed_bytes file = sample_file(formats[i]);
        for (size_t count = 0; count < file.count; count++)
            assert_refused_or_whole(*state, formats[i], (packed_bytes){file.at, count}, whole);
        free(file.at);
        meshfix_mesh_release(whole);
    }
}

static void content_cut_within_a_sound_container_is_refused_or_whole(void **state) {
    for (size_t i = 1; i < COUNT_OF(formats); i++) {
        meshfix_mesh *whole = from_asset(*state, sample_file(formats[i]));
        packed_bytes seed = load_seed(formats[i]);
        for (size_t count = 0; count < seed.count; count++) {
            packed_bytes file = packed_seed(formats[i], seed, count);
            assert_refused_or_whole(*state, formats[i], file, whole);
            free(file.at);
        }
        free(seed.at);
        meshfix_mesh_release(whole);
    }
}

typedef struct conversion {
    packed_bytes file;
    meshfix_format format;
} conversion;

static meshfix_status convert(meshfix_context *context, void *data) {
    const conversion *job = data;
    meshfix_file_options options = {.size = sizeof options, .format = job->format};
    meshfix_mesh *mesh;
    meshfix_bytes *bytes = NULL;
    meshfix_status status = read_asset(context, job->format, job->file.at, job->file.count, &mesh);
    if (status == MESHFIX_OK)
        status = meshfix_assets_write_memory(context, mesh, &options, &bytes);
    meshfix_bytes_release(bytes);
    meshfix_mesh_release(mesh);
    return status;
}

static void every_allocation_may_fail_and_every_callback_cancel(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        conversion job = {sample_file(formats[i]), formats[i]};
        assert_survives_every_failed_allocation(convert, &job);
        assert_survives_every_cancellation(convert, &job);
        free(job.file.at);
    }
}

static packed_bytes converted_in(meshfix_format format, size_t threads, int rounding,
                                 const char *zone) {
    meshfix_context *context;
    meshfix_context_options options = {.size = sizeof options, .threads = threads};
    assert_int_equal(meshfix_context_create(&options, &context), MESHFIX_OK);
    meshfix_mesh *meshes[2] = {make_sphere(context, POINT(0, 0, 0), 1, 80), NULL};
    assert_int_equal(setenv("TZ", zone, 1) | fesetround(rounding), 0);
    tzset();
    meshes[1] = from_asset(context, sample_file(format));
    packed_bytes all = {0};
    for (size_t i = 0; i < 2; i++) {
        packed_bytes file = to_asset(context, meshes[i], format);
        pack_bytes(&all, file.at, file.count);
        free(file.at);
        meshfix_mesh_release(meshes[i]);
    }
    assert_int_equal(fesetround(FE_TONEAREST), 0);
    meshfix_context_release(context);
    return all;
}

static void bytes_do_not_depend_on_threads_rounding_or_time_zone(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        packed_bytes first = converted_in(formats[i], 1, FE_TONEAREST, "UTC0");
        packed_bytes second = converted_in(formats[i], 2, FE_UPWARD, "NZST-12NZDT,M9.5.0,M4.1.0");
        assert_int_equal(first.count, second.count);
        assert_memory_equal(first.at, second.at, first.count);
        free(first.at);
        free(second.at);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONTEXT_TEST(a_file_cut_at_any_byte_is_refused_or_whole),
        CONTEXT_TEST(content_cut_within_a_sound_container_is_refused_or_whole),
        cmocka_unit_test(every_allocation_may_fail_and_every_callback_cancel),
        cmocka_unit_test(bytes_do_not_depend_on_threads_rounding_or_time_zone)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
