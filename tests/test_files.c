/* Storing files: what is replaced, what is kept, and what a failure leaves. */
#include "support/files.h"
#include "support/meshes.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static meshfix_status store(meshfix_context *context, const char *path, const char *text) {
    return meshfix_write_bytes(context, text, strlen(text), path);
}

static mode_t mode_of(const char *path) {
    struct stat facts;
    assert_int_equal(lstat(path, &facts), 0);
    return facts.st_mode;
}

static void a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode(void **state) {
    mode_t mask = umask(027);
    assert_ok(*state, store(*state, "a", "old"));
    umask(mask);
    assert_int_equal(mode_of("a") & 0777, 0640);
    assert_int_equal(chmod("a", 0604), 0);
    assert_ok(*state, store(*state, "a", "new"));
    assert_int_equal(mode_of("a") & 0777, 0604);
    assert_file_holds("a", "new");
    assert_int_equal(count_files("."), 1);
}

static void symbolic_links_stay_and_their_target_is_written(void **state) {
    assert_int_equal(mkdir("in", 0777) | symlink("in/b", "a") | symlink("c", "in/b"), 0);
    assert_ok(*state, store(*state, "a", "made"));
    assert_ok(*state, store(*state, "a", "replaced"));
    assert_file_holds("in/c", "replaced");
    assert_true(S_ISLNK(mode_of("a")) && S_ISLNK(mode_of("in/b")));
    assert_int_equal(symlink("loop", "loop"), 0);
    assert_status(*state, store(*state, "loop", ""), MESHFIX_IO_ERROR);
}

static void a_pipe_is_written_in_place_and_can_be_read(void **state) {
    int ends[2];
    char paths[2][32];
    assert_int_equal(pipe(ends), 0);
    for (int i = 0; i < 2; i++)
        snprintf(paths[i], sizeof *paths, "/dev/fd/%d", ends[i]);
    assert_ok(*state, store(*state, paths[1], "OFF 1 0 0\n1 2 3\n"));
    close(ends[1]);
    meshfix_mesh *mesh;
    assert_ok(*state, meshfix_read_file(*state, paths[0], NULL, &mesh));
    close(ends[0]);
    assert_int_equal(meshfix_mesh_vertex_count(mesh), 1);
    meshfix_mesh_release(mesh);
}

static void a_redirected_descriptor_is_appended_to(void **state) {
    char path[32];
    store_text("log", "first ");
    int descriptor = open("log", O_WRONLY | O_APPEND | O_CLOEXEC);
    snprintf(path, sizeof path, "/dev/fd/%d", descriptor);
    assert_ok(*state, store(*state, path, "second"));
    close(descriptor);
    assert_file_holds("log", "first second");
}

/* A limit on the size of files makes write() fail part of the way, as a full disk does. */
static void a_full_disk_leaves_the_old_files_whole(void **state) {
    meshfix_mesh *mesh = from_text(*state, MESHFIX_FORMAT_OBJ,
                                   "v 0.123456789012 0.123456789012 0.123456789012\n"
                                   "v 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\n");
    store_text("a.obj", "old mesh");
    store_text("a.mtl", "old materials");
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    void (*handler)(int) = signal(SIGXFSZ, SIG_IGN);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){90, usual.rlim_max}), 0);
    meshfix_status status = meshfix_write_file(*state, mesh, "a.obj", NULL);
    setrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, handler);
    assert_status(*state, status, MESHFIX_IO_ERROR);
    assert_message_has(*state, "cannot write a.obj");
    assert_file_holds("a.obj", "old mesh");
    assert_file_holds("a.mtl", "old materials");
    assert_int_equal(count_files("."), 2);
    meshfix_mesh_release(mesh);
}

static void bad_paths_are_named_with_their_cause(void **state) {
    meshfix_mesh *box = make_box(*state, POINT(0, 0, 0), POINT(1, 1, 1)), *mesh;
    assert_status(*state, meshfix_read_file(*state, "no such.stl", NULL, &mesh), MESHFIX_IO_ERROR);
    assert_message_has(*state, "cannot open no such.stl: No such file");
    assert_status(*state, meshfix_read_file(*state, ".", NULL, &mesh), MESHFIX_IO_ERROR);
    assert_status(*state, meshfix_write_file(*state, box, "no/a.stl", NULL), MESHFIX_IO_ERROR);
    assert_status(*state, meshfix_write_file(*state, box, "a.txt", NULL), MESHFIX_UNSUPPORTED);
    assert_status(*state, store(*state, ".", ""), MESHFIX_IO_ERROR);
    assert_status(*state, store(*state, "", ""), MESHFIX_IO_ERROR);
    assert_int_equal(count_files("."), 0);
    meshfix_mesh_release(box);
}

static void curves_are_written_as_polylines(void **state) {
    meshfix_mesh *boxes[] = {make_box(*state, POINT(0, 0, 0), POINT(2, 2, 2)),
                             make_box(*state, POINT(1, 0.5, 0.75), POINT(3, 1.5, 1.25))};
    meshfix_operand operands[] = {{boxes[0], NULL}, {boxes[1], NULL}};
    meshfix_curves *curves;
    meshfix_bytes *bytes;
    assert_ok(*state, meshfix_intersection_curves(*state, operands, 2, NULL, &curves, NULL));
    assert_ok(*state, meshfix_write_curves(*state, curves, &bytes));
    meshfix_mesh *points = from_bytes(*state, bytes);
    assert_memory_equal(meshfix_mesh_positions(points), meshfix_curves_positions(curves),
                        meshfix_curves_point_count(curves) * sizeof(double[3]));
    char line[256] = "\nl";
    for (size_t i = 0; i <= meshfix_curves_segment_count(curves, 0); i++)
        snprintf(line + strlen(line), 16, " %u", meshfix_curves_points(curves, 0)[i] + 1);
    assert_non_null(strstr(meshfix_bytes_data(bytes), line));
    meshfix_mesh_release(points);
    meshfix_bytes_release(bytes);
    meshfix_curves_release(curves);
    meshfix_mesh_release(boxes[0]);
    meshfix_mesh_release(boxes[1]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode),
        FOLDER_TEST(symbolic_links_stay_and_their_target_is_written),
        FOLDER_TEST(a_pipe_is_written_in_place_and_can_be_read),
        FOLDER_TEST(a_redirected_descriptor_is_appended_to),
        FOLDER_TEST(a_full_disk_leaves_the_old_files_whole),
        FOLDER_TEST(bad_paths_are_named_with_their_cause),
        CONTEXT_TEST(curves_are_written_as_polylines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
