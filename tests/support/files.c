/* Reading and writing files in tests. */
#define _XOPEN_SOURCE 700

#include "support/files.h"

#include <dirent.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char test_folder[PATH_MAX], outer_folder[PATH_MAX];

static meshfix_file_options options_for(meshfix_format format, meshfix_encoding encoding) {
    meshfix_file_options options;
    meshfix_file_options_init(&options, sizeof options);
    options.format = format;
    options.encoding = encoding;
    return options;
}

meshfix_status read_bytes(meshfix_context *context, meshfix_format format, const void *bytes,
                          size_t count, meshfix_mesh **mesh) {
    meshfix_file_options options = options_for(format, MESHFIX_ENCODING_DEFAULT);
    void *copy = malloc(count ? count : 1);
    if (!copy)
        fail_at(__FILE__, __LINE__, "out of memory");
    memcpy(copy, bytes, count);
    meshfix_status status = meshfix_read_memory(context, copy, count, &options, mesh);
    free(copy);
    return status;
}

meshfix_mesh *from_text(meshfix_context *context, meshfix_format format, const char *text) {
    meshfix_mesh *mesh;
    assert_ok(context, read_bytes(context, format, text, strlen(text), &mesh));
    return mesh;
}

meshfix_mesh *from_bytes(meshfix_context *context, const meshfix_bytes *bytes) {
    meshfix_mesh *mesh;
    assert_ok(context, read_bytes(context, MESHFIX_FORMAT_AUTO, meshfix_bytes_data(bytes),
                                  meshfix_bytes_count(bytes), &mesh));
    return mesh;
}

meshfix_bytes *to_bytes(meshfix_context *context, const meshfix_mesh *mesh, meshfix_format format,
                        meshfix_encoding encoding) {
    meshfix_file_options options = options_for(format, encoding);
    meshfix_bytes *bytes;
    assert_ok(context, meshfix_write_memory(context, mesh, &options, &bytes));
    return bytes;
}

meshfix_mesh *written_and_read(meshfix_context *context, const meshfix_mesh *mesh,
                               meshfix_format format, meshfix_encoding encoding) {
    meshfix_bytes *bytes = to_bytes(context, mesh, format, encoding);
    meshfix_mesh *copy = from_bytes(context, bytes);
    meshfix_bytes_release(bytes);
    return copy;
}

void assert_refused(meshfix_context *context, meshfix_format format, const char *text,
                    meshfix_status status, const char *words) {
    meshfix_mesh *mesh;
    assert_status(context, read_bytes(context, format, text, strlen(text), &mesh), status);
    assert_message_has(context, words);
    assert_null(mesh);
}

bool warned_of(const meshfix_context *context, const char *words) {
    for (size_t i = 0; meshfix_context_warning(context, i); i++)
        if (strstr(meshfix_context_warning(context, i), words))
            return true;
    return false;
}

int enter_folder(void **state) {
    const char *parent = getenv("TMPDIR");
    snprintf(test_folder, sizeof test_folder, "%s/meshfix-test-XXXXXX", parent ? parent : "/tmp");
    if (!getcwd(outer_folder, sizeof outer_folder) || !mkdtemp(test_folder) || chdir(test_folder))
        return -1;
    return open_context(state);
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place) {
    (void)facts;
    (void)kind;
    (void)place;
    return remove(path);
}

int leave_folder(void **state) {
    if (chdir(outer_folder) || nftw(test_folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS))
        return -1;
    return close_context(state);
}

static FILE *open_or_fail(const char *path, const char *mode) {
    FILE *file = fopen(path, mode);
    if (!file)
        fail_at(__FILE__, __LINE__, "cannot open %s", path);
    return file;
}

void store_text(const char *path, const char *text) {
    FILE *file = open_or_fail(path, "wb");
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

void assert_file_holds(const char *path, const char *text) {
    char held[1024];
    FILE *file = open_or_fail(path, "rb");
    held[fread(held, 1, sizeof held - 1, file)] = '\0';
    assert_int_equal(fclose(file), 0);
    assert_string_equal(held, text);
}

size_t count_files(const char *folder) {
    DIR *entries = opendir(folder);
    if (!entries)
        fail_at(__FILE__, __LINE__, "cannot list %s", folder);
    size_t count = 0;
    for (const struct dirent *entry; (entry = readdir(entries));)
        count += strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
    closedir(entries);
    return count;
}
