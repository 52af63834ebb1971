/* Expat calls back for each element. A failure in there is caught, stops the parser, and goes on
 * once Expat has returned. */
#include "assets/xml.h"

#include <expat.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

enum {
    SEPARATOR = '\n', /* between a namespace and a name */
    MAX_DEPTH = 256,
    MAX_TAG = 8 << 20, /* bytes of one tag or comment, which Expat must hold at once */
    CHUNK = 256 << 10
};

typedef struct declaration {
    const char *prefix, *space;
} declaration;

struct mf_xml {
    mf_task *task;
    const mf_source *source;
    const char *file_name;
    XML_Parser parser;
    mf_xml_handler *handler;
    void *data;
    MF_VECTOR(declaration) declarations;
    size_t quiet_bytes; /* fed since Expat last called back */
    bool failed;
    size_t depth;
    int kinds[MAX_DEPTH + 1];
    /* The arguments of the callback that is running. */
    const char *name, **attributes;
    declaration declared;
};

void mf_xml_fail(const mf_xml_element *element, meshfix_status status, const char *format, ...) {
    const mf_xml *xml = element->xml;
    char cause[200];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    mf_source_fail(xml->task, xml->source, status, "%s, line %lu: %s",
                   mf_span_excerpt(mf_span_of(xml->file_name)).text,
                   (unsigned long)XML_GetCurrentLineNumber(xml->parser), cause);
}

static _Noreturn void refuse(mf_xml *xml, meshfix_status status, const char *cause) {
    mf_xml_fail(&(mf_xml_element){.xml = xml}, status, "%s", cause);
}

static void guarded(mf_xml *xml, void (*body)(mf_task *task, void *data)) {
    xml->quiet_bytes = 0;
    if (xml->failed || mf_try(xml->task, body, xml))
        return;
    xml->failed = true;
    (void)XML_StopParser(xml->parser, XML_FALSE);
}

static void enter_element(mf_task *task, void *data) {
    (void)task;
    mf_xml *xml = data;
    if (xml->depth == MAX_DEPTH)
        refuse(xml, MESHFIX_LIMIT_EXCEEDED, "elements nest deeper than 256 levels");
    const char *separator = strrchr(xml->name, SEPARATOR);
    mf_xml_element element = {.xml = xml,
                              .space = {xml->name, separator ? (size_t)(separator - xml->name) : 0},
                              .name = separator ? separator + 1 : xml->name,
                              .attributes = xml->attributes,
                              .parent = xml->kinds[xml->depth]};
    int kind = element.parent == MF_XML_SKIP ? MF_XML_SKIP : xml->handler(xml->data, &element);
    xml->kinds[++xml->depth] = kind;
}

static void on_start(void *data, const char *name, const char **attributes) {
    mf_xml *xml = data;
    xml->name = name;
    xml->attributes = attributes;
    guarded(xml, enter_element);
}

static void on_end(void *data, const char *name) {
    (void)name;
    mf_xml *xml = data;
    xml->quiet_bytes = 0;
    xml->depth -= !xml->failed;
}

static void on_text(void *data, const char *text, int size) {
    (void)text;
    (void)size;
    ((mf_xml *)data)->quiet_bytes = 0;
}

static void keep_declaration(mf_task *task, void *data) {
    mf_xml *xml = data;
    mf_arena *arena = xml->source->arena;
    declaration kept = {mf_duplicate_text(task, arena, xml->declared.prefix),
                        mf_duplicate_text(task, arena, xml->declared.space)};
    MF_PUSH(task, arena, xml->declarations, kept);
}

static void on_namespace(void *data, const char *prefix, const char *space) {
    mf_xml *xml = data;
    xml->declared = (declaration){prefix ? prefix : "", space ? space : ""};
    if (!xml->depth)
        guarded(xml, keep_declaration);
}

static void refuse_document_type(mf_task *task, void *data) {
    (void)task;
    refuse(data, MESHFIX_MALFORMED_FILE, "a document type is not allowed, and no entity is read");
}

static void on_document_type(void *data, const char *name, const char *system, const char *public,
                             int has_subset) {
    (void)name;
    (void)system;
    (void)public;
    (void)has_subset;
    guarded(data, refuse_document_type);
}

static void release_parser(void *data) {
    mf_xml *xml = data;
    if (xml->parser)
        XML_ParserFree(xml->parser);
    xml->parser = NULL;
}

static void feed(mf_xml *xml, const char *bytes, size_t count) {
    xml->quiet_bytes += count;
    enum XML_Status status = XML_Parse(xml->parser, bytes, (int)count, count == 0);
    if (xml->failed)
        mf_rethrow(xml->task);
    enum XML_Error error = XML_GetErrorCode(xml->parser);
    if (error == XML_ERROR_UNKNOWN_ENCODING)
        refuse(xml, MESHFIX_UNSUPPORTED, "the declared encoding is unknown; save it as UTF-8");
    if (status != XML_STATUS_OK)
        refuse(xml, error == XML_ERROR_NO_MEMORY ? MESHFIX_OUT_OF_MEMORY : MESHFIX_MALFORMED_FILE,
               XML_ErrorString(error));
    if (xml->quiet_bytes > MAX_TAG)
        refuse(xml, MESHFIX_LIMIT_EXCEEDED, "a tag or a comment is longer than 8 MiB");
}

void mf_xml_read(mf_task *task, const mf_source *source, mf_archive *archive, mf_entry entry,
                 mf_xml_handler *handler, void *data) {
    mf_xml *xml = MF_NEW(task, mf_call_arena(task), mf_xml, 1);
    *xml = (mf_xml){.task = task,
                    .source = source,
                    .file_name = mf_archive_name(archive, entry),
                    .handler = handler,
                    .data = data};
    mf_defer(task, release_parser, xml);
    xml->parser = XML_ParserCreateNS(NULL, SEPARATOR);
    if (!xml->parser)
        mf_fail(task, MESHFIX_OUT_OF_MEMORY, "there is no memory for an XML parser");
    XML_SetUserData(xml->parser, xml);
    XML_SetElementHandler(xml->parser, on_start, on_end);
    XML_SetCharacterDataHandler(xml->parser, on_text);
    XML_SetStartNamespaceDeclHandler(xml->parser, on_namespace);
    XML_SetStartDoctypeDeclHandler(xml->parser, on_document_type);
    size_t size = mf_archive_begin(archive, entry), room = size < CHUNK ? size + 1 : CHUNK, count;
    char *buffer = MF_NEW(task, source->arena, char, room);
    do {
        count = mf_archive_read(archive, buffer, room);
        feed(xml, buffer, count);
    } while (count);
    mf_free(buffer);
    release_parser(xml);
}

const char *mf_xml_namespace(const mf_xml_element *element, mf_span prefix) {
    const mf_xml *xml = element->xml;
    mf_poll(xml->task);
    for (size_t i = 0; i < xml->declarations.count; i++)
        if (mf_span_is(prefix, xml->declarations.at[i].prefix))
            return xml->declarations.at[i].space;
    return NULL;
}

const char *mf_xml_get(const mf_xml_element *element, const char *name) {
    for (const char **at = element->attributes; *at; at += 2)
        if (**at == *name && strcmp(*at, name) == 0)
            return at[1];
    return NULL;
}

const char *mf_xml_get_in(const mf_xml_element *element, const char *space, const char *name) {
    size_t size = strlen(space);
    for (const char **at = element->attributes; *at; at += 2)
        if (strncmp(*at, space, size) == 0 && (*at)[size] == SEPARATOR &&
            strcmp(*at + size + 1, name) == 0)
            return at[1];
    return NULL;
}

const char *mf_xml_need(const mf_xml_element *element, const char *name) {
    const char *value = mf_xml_get(element, name);
    if (!value)
        mf_xml_fail(element, MESHFIX_MALFORMED_FILE, "<%s> lacks the attribute %s", element->name,
                    name);
    return value;
}

void mf_xml_unexpected(const mf_xml_element *element, const char *name, const char *what) {
    mf_xml_fail(element, MESHFIX_MALFORMED_FILE, "%s of <%s> must be %s, not \"%s\"", name,
                element->name, what, mf_span_excerpt(mf_span_of(mf_xml_need(element, name))).text);
}

mf_span mf_xml_word(const char **list) {
    const char *at = *list;
    while (*at && (uint8_t)*at <= ' ')
        at++;
    const char *start = at;
    while ((uint8_t)*at > ' ')
        at++;
    *list = at;
    return (mf_span){start, (size_t)(at - start)};
}

size_t mf_xml_reals(const mf_xml_element *element, const char *name, double *reals, size_t fewest,
                    size_t most) {
    const char *list = mf_xml_need(element, name);
    size_t count = 0;
    mf_span word;
    while ((word = mf_xml_word(&list)).count && count < most) {
        const char *stop = mf_parse_double(word.at, list, &reals[count]);
        if (stop != list)
            mf_xml_unexpected(element, name,
                              stop && *stop == ',' ? "written with a decimal point" : "numeric");
        if (!isfinite(reals[count++]))
            mf_xml_fail(element, MESHFIX_INVALID_MESH, "%s of <%s> is NaN or infinite", name,
                        element->name);
    }
    if (word.count || count < fewest)
        mf_xml_fail(element, MESHFIX_MALFORMED_FILE, "%s of <%s> must hold %s%zu %s", name,
                    element->name, fewest < most ? "at most " : "", most,
                    most == 1 ? "number" : "numbers");
    return count;
}

size_t mf_xml_indices(const mf_xml_element *element, const char *name, uint32_t *indices,
                      size_t most) {
    const char *list = mf_xml_need(element, name);
    size_t count = 0;
    for (mf_span word; (word = mf_xml_word(&list)).count || !count;) {
        int64_t index;
        if (mf_parse_integer(word.at, list, &index) != list || index < 0 || index > INT32_MAX)
            mf_xml_unexpected(element, name, "whole and from 0 to 2^31 - 1");
        if (count == most)
            mf_xml_unexpected(element, name, "fewer numbers");
        indices[count++] = (uint32_t)index;
    }
    return count;
}

uint32_t mf_xml_index(const mf_xml_element *element, const char *name) {
    uint32_t index;
    mf_xml_indices(element, name, &index, 1);
    return index;
}

uint32_t mf_xml_index_or(const mf_xml_element *element, const char *name, uint32_t fallback) {
    const char *value = mf_xml_get(element, name);
    return value && *value ? mf_xml_index(element, name) : fallback;
}

void mf_put_xml_text(mf_sink *sink, const char *text) {
    char *valid = mf_span_name(sink->task, sink->arena, mf_span_of(text));
    for (const char *at = valid; *at; at++) {
        bool no_character = !strncmp(at, "\xef\xbf\xbe", 3) || !strncmp(at, "\xef\xbf\xbf", 3);
        if (strchr("<>&\"'\t\n\r", *at))
            mf_put_format(sink, "&#%d;", *at);
        else if ((uint8_t)*at < ' ' || no_character)
            mf_put_text(sink, "\xef\xbf\xbd");
        else
            mf_put_char(sink, *at);
        at += no_character ? 2 : 0;
    }
    mf_free(valid);
}
