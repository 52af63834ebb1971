/* Reading the XML files of an archive as a stream, through Expat, and escaping text for XML. A
 * document type is refused, so there are no entities. Handlers may fail like any other code. */
#ifndef MF_ASSETS_XML_H
#define MF_ASSETS_XML_H

#include "assets/archive.h"

enum {
    MF_XML_SKIP = -1, /* an element that is passed over with all that it holds */
    MF_XML_TOP = 0    /* the parent of the root */
};

typedef struct mf_xml mf_xml;

typedef struct mf_xml_element {
    mf_xml *xml;
    mf_span space; /* the namespace, or empty */
    const char *name;
    const char **attributes;
    int parent; /* what the handler returned for it */
} mf_xml_element;

/* Returns the kind of the element, a number of the handler's own, or MF_XML_SKIP. */
typedef int mf_xml_handler(void *data, const mf_xml_element *element);

void mf_xml_read(mf_task *task, const mf_source *source, mf_archive *archive, mf_entry entry,
                 mf_xml_handler *handler, void *data);

/* Fails with the archive, the file and the line in front of the message. */
_Noreturn void mf_xml_fail(const mf_xml_element *element, meshfix_status status, const char *format,
                           ...) MF_PRINTF(3, 4);

/* Fails with the attribute, what it should be and what it is. */
_Noreturn void mf_xml_unexpected(const mf_xml_element *element, const char *name, const char *what);

/* An attribute without a namespace, or with one; NULL if it is absent. mf_xml_need() then fails. */
const char *mf_xml_get(const mf_xml_element *element, const char *name);
const char *mf_xml_get_in(const mf_xml_element *element, const char *space, const char *name);
const char *mf_xml_need(const mf_xml_element *element, const char *name);

/* The namespace that the root declares for a prefix, or NULL. */
const char *mf_xml_namespace(const mf_xml_element *element, mf_span prefix);

/* Takes the next word of a list; empty at its end. */
mf_span mf_xml_word(const char **list);

/* From `fewest` to `most` finite numbers in an attribute that must be there. Returns how many. */
size_t mf_xml_reals(const mf_xml_element *element, const char *name, double *reals, size_t fewest,
                    size_t most);

/* The same for at least one whole number below 2^31. */
size_t mf_xml_indices(const mf_xml_element *element, const char *name, uint32_t *indices,
                      size_t most);

/* One such number. mf_xml_index_or() gives the fallback if the attribute is absent. */
uint32_t mf_xml_index(const mf_xml_element *element, const char *name);
uint32_t mf_xml_index_or(const mf_xml_element *element, const char *name, uint32_t fallback);

/* For a value in double quotes. What XML cannot hold becomes the replacement character. */
void mf_put_xml_text(mf_sink *sink, const char *text);

#endif
