/* The table of a record's fields, and their values as text. */
#ifndef MF_FIELD_H
#define MF_FIELD_H

#include "core/record/record.h"

typedef enum mf_form {
    MF_FORM_TIME,
    MF_FORM_TEXT,
    MF_FORM_WORDS, /* access */
    MF_FORM_HEX,
    MF_FORM_CODE, /* four characters, or eight hex digits */
    MF_FORM_DECIMAL
} mf_form;

typedef struct mf_field_info {
    const char *name; /* "group.key", or just the key */
    const char *description;
    mf_platform platform;
    mf_form form;
    uint8_t digits; /* the usual width in hex; wider values double it */
    uint32_t largest;
} mf_field_info;

extern const mf_field_info mf_fields[MF_FIELD_COUNT];

enum {
    MF_FIELD_TEXT = 128
};

/* MF_FIELD_COUNT if there is none of that name. */
mf_field mf_field_named(const char *name);

/* The value as JSON spells it, with spaces between access words. NULL if absent. */
const char *mf_field_text(const mf_record *record, mf_field field, char text[MF_FIELD_TEXT]);

/* Sets one field and no other. Also takes the spellings that people use: BIN, $2000, &1900. */
bool mf_field_parse(mf_job *job, mf_record *record, mf_field field, const char *text);

/* A load or execution address. Six digits that start FF are DFS's short form of FFFFxxxx. */
bool mf_parse_acorn_address(const char *text, uint32_t *address);
bool mf_parse_acorn_hex(const char *text, uint32_t *value);

/* Letters such as "WR/r". */
bool mf_parse_acorn_access(const char *text, uint32_t *access);

#endif
