/* Reading TetGen's pair of files, NAME.node and NAME.ele, given either one. Memory holds the text
 * of the first followed by that of the second. A cell's last attribute is its material. */
#include "io/volume.h"

static const mf_element_type linear = {4, MF_ELEMENT_TETRAHEDRON, 4, "tetrahedra"};
static const mf_element_type quadratic = {10, MF_ELEMENT_OTHER_CELL, 10, "10-node tetrahedra"};

static void open_text(mf_volume *volume, const mf_source *source) {
    volume->fields.text = mf_scanner_open(volume->builder.task, source);
    volume->fields.text.comment = '#';
}

/* The last numbers of a header may be left out. */
static int64_t read_optional(mf_scanner *text, const char *what, int64_t usual) {
    return mf_scan_more(text) ? mf_scan_integer(text, what, 0, INT32_MAX) : usual;
}

static void next_record(mf_scanner *text) {
    mf_scan_next_line(text);
    (void)mf_scan_content(text);
}

static void read_nodes(mf_volume *volume) {
    mf_scanner *text = &volume->fields.text;
    (void)mf_scan_content(text);
    uint32_t count = mf_scan_count(text, 8, "nodes");
    int64_t dimensions = read_optional(text, "a dimension", 3);
    if (dimensions != 3)
        mf_scan_refuse(text, MESHFIX_UNSUPPORTED, "the nodes have %lld coordinates instead of 3",
                       (long long)dimensions);
    for (uint32_t i = 0; i < count; i++) {
        next_record(text);
        mf_volume_number(volume, mf_scan_integer(text, "a node's number", 0, INT64_MAX));
        mf_volume_read_position(volume, 0, 3);
    }
    next_record(text);
}

static int32_t read_material(mf_scanner *text, int64_t attributes) {
    double value = 1;
    for (int64_t i = 0; i < attributes; i++)
        value = mf_scan_real(text, "an attribute");
    if (!(fabs(value) <= INT32_MAX) || value != floor(value))
        mf_scan_refuse(text, MESHFIX_INVALID_MESH,
                       "the cell's attribute is no whole number, so it cannot be a region");
    return (int32_t)value;
}

static void read_cells(mf_volume *volume, meshfix_region_rule rule) {
    mf_scanner *text = &volume->fields.text;
    (void)mf_scan_content(text);
    uint32_t count = mf_scan_count(text, 8, "tetrahedra");
    int64_t nodes = read_optional(text, "the nodes of a cell", 4);
    if (nodes != linear.nodes && nodes != quadratic.nodes)
        mf_scan_refuse(text, MESHFIX_UNSUPPORTED, "cells of %lld nodes are not supported",
                       (long long)nodes);
    (void)mf_volume_admit(volume, nodes == linear.nodes ? &linear : &quadratic, count);
    int64_t attributes = read_optional(text, "a count of attributes", 0);
    for (uint32_t i = 0; i < count; i++) {
        next_record(text);
        (void)mf_scan_integer(text, "a cell's number", 0, INT64_MAX);
        mf_vertex vertices[4];
        mf_volume_read_nodes(volume, 0, vertices, 4);
        int32_t material = rule == MESHFIX_REGIONS_MATERIALS ? read_material(text, attributes) : 1;
        mf_volume_element(volume, &linear, vertices, 4, material);
    }
    next_record(text);
}

static void expect_end(mf_volume *volume) {
    if (mf_scan_content(&volume->fields.text))
        mf_scan_unexpected(&volume->fields.text, "no more than the header counts");
}

/* The file of the same name with another extension, in small letters or else in capitals. */
static mf_source load_partner(mf_task *task, const mf_source *source, const char *small,
                              const char *capital) {
    const char *name = mf_path_name(source->path);
    int stem = (int)(mf_path_extension(name) - name);
    const char *usual = mf_format_text(task, source->arena, "%.*s%s", stem, name, small);
    const char *other = mf_format_text(task, source->arena, "%.*s%s", stem, name, capital);
    mf_source partner;
    const char *flaw = mf_source_beside(task, source, usual, &partner);
    if (flaw && mf_source_beside(task, source, other, &partner))
        mf_source_fail(task, source, MESHFIX_IO_ERROR, "%s, which goes with it, %s", usual, flaw);
    return partner;
}

meshfix_mesh *mf_read_tetgen(mf_task *task, const mf_source *source,
                             const meshfix_file_options *options) {
    mf_volume volume = mf_volume_begin(task, source);
    bool has_cells =
        source->path && mf_span_is(mf_span_of(mf_path_extension(source->path)), ".ele");
    mf_source nodes = has_cells ? load_partner(task, source, ".node", ".NODE") : *source;
    open_text(&volume, &nodes);
    read_nodes(&volume);
    if (source->path) {
        expect_end(&volume);
        mf_source cells = has_cells ? *source : load_partner(task, source, ".ele", ".ELE");
        open_text(&volume, &cells);
    }
    read_cells(&volume, options->regions);
    expect_end(&volume);
    return mf_volume_finish(&volume, options);
}
