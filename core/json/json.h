/* JSON through cJSON, a value at a time, so that no large document is ever held as a tree. */
#ifndef MF_JSON_H
#define MF_JSON_H

#include <cJSON.h>

#include "core/io/source.h"

/* Each adds to an object, or to an array if `key` is NULL. Keys are not copied. A NULL parent
 * means that memory ran out earlier, and is harmless. */
cJSON *mf_json_add(mf_job *job, cJSON *parent, const char *key, cJSON *item);
cJSON *mf_json_add_object(mf_job *job, cJSON *parent, const char *key);
cJSON *mf_json_add_array(mf_job *job, cJSON *parent, const char *key);
void mf_json_add_number(mf_job *job, cJSON *parent, const char *key, uint64_t number);
void mf_json_add_path(mf_job *job, cJSON *parent, const char *key, mf_path path);

/* NULL text is left out, or is null. Bytes that are not UTF-8 are spelt \xNN. */
void mf_json_add_text(mf_job *job, cJSON *parent, const char *key, const char *text);
void mf_json_add_text_or_null(mf_job *job, cJSON *parent, const char *key, const char *text);

/* Prints on one line, and frees. The text is safe on a terminal and inside a script element. */
void mf_json_print(mf_sink *sink, cJSON *item);
void mf_json_print_text(mf_sink *sink, const char *text); /* NULL is null */

/* A document is an object whose members are written one by one. */
typedef struct mf_json_writer {
    mf_sink *sink;
    bool has_members, has_elements;
} mf_json_writer;

/* It starts with the version of the shape. */
mf_json_writer mf_json_begin(mf_sink *sink);
void mf_json_member(mf_json_writer *writer, const char *key, cJSON *item);
void mf_json_begin_array(mf_json_writer *writer, const char *key);
void mf_json_element(mf_json_writer *writer, cJSON *item);
void mf_json_spread_element(mf_json_writer *writer, cJSON *object); /* a line for each member */
void mf_json_end_array(mf_json_writer *writer);
void mf_json_end(mf_json_writer *writer);

enum {
    MF_JSON_VERSION = 1
};

/* Receives each member of a document; an array arrives an element at a time. */
typedef void mf_json_fn(void *user, const char *key, const cJSON *item);

/* Returns what is wrong with the text, or NULL. */
const char *mf_json_read(mf_job *job, mf_source *source, mf_json_fn *receive, void *user);

/* A member's text, or NULL. */
const char *mf_json_text(const cJSON *object, const char *key);
bool mf_json_whole_number(const cJSON *item, uint64_t *number);

#endif
