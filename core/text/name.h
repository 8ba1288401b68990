/* Between a path and the bytes that a format stores for it, and fitting names to rules. */
#ifndef MF_NAME_H
#define MF_NAME_H

#include "core/record/record.h"
#include "core/text/charset.h"

/* Beside the public mf_name_flags. */
enum {
    MF_NAMES_ESCAPED = 1 << 16,    /* forbidden ASCII becomes %xx */
    MF_NAMES_PRIVATE = 1 << 17,    /* what Windows forbids becomes a private character, as in SMB */
    MF_NAMES_SOFT_SPACES = 1 << 20 /* a hard space is written as a plain one */
};

/* SMB's private characters: the controls, then these signs; the last two only end a name. */
#define MF_PRIVATE_SIGNS "\"*/<>?\\| ."
enum {
    MF_PRIVATE_CONTROLS = 0xF000,
    MF_FIRST_PRIVATE_SIGN = 0xF020
};

/* Names for host files. */
extern const mf_name_rules mf_host_names;

/* Splits UTF-8 text as the rules say. Empty components are dropped, but a path is never empty. */
mf_path mf_path_parse(mf_job *job, const mf_name_rules *rules, const char *text);

/* A copy of the list of components, in which to replace some. NULL on failure. */
const char **mf_path_parts_copy(mf_job *job, mf_path path);

/* Gives a record its path. `charset` is the one that the container states, or NULL. */
void mf_set_name(mf_job *job, mf_record *record, const mf_name_rules *rules, const char *charset,
                 mf_bytes stored);

/* Puts a record inside a directory. False if that is too deep, which is reported. */
bool mf_place_in(mf_job *job, mf_record *record, mf_path directory);

/* Whether a path of this many components is within the limit. If not, it is reported. */
bool mf_allows_depth(mf_job *job, size_t count);

/* The record's stored bytes if they still spell its path under these rules, or else absent. */
mf_bytes mf_kept_name(mf_job *job, const mf_name_rules *rules, const mf_record *record);

/* The stored bytes, or a fresh spelling; at most `most` of them. */
mf_bytes mf_name_bytes(mf_job *job, const mf_name_rules *rules, const mf_record *record,
                       size_t most);
mf_bytes mf_path_bytes(mf_job *job, const mf_name_rules *rules, const char *charset, mf_path path);

/* The set in which to write this record's text. */
const char *mf_writing_charset(const mf_job *job, const mf_name_rules *rules,
                               const mf_record *record);

/* The same for its name, which stays UTF-8 if it was found so in such a field. */
const char *mf_name_charset(const mf_job *job, const mf_name_rules *rules, const mf_record *record);

/* The set in which to read, where the container states none. */
const char *mf_reading_charset(const mf_job *job, const mf_name_rules *rules);

/* A legal name of at most `most` bytes in `charset`. Unless `number` is 0, it is worked in. */
const char *mf_fit_name(mf_job *job, const mf_name_rules *rules, const char *charset,
                        const char *name, size_t most, uint32_t number);

size_t mf_name_size(const char *charset, const char *name);

#endif
