/* Each platform's own words for its types. */
#ifndef MF_TERMS_H
#define MF_TERMS_H

#include "core/record/field.h"

bool mf_prodos_type_named(const char *name, uint32_t *type);
const char *mf_prodos_type_name(uint32_t type); /* or NULL */
bool mf_filetype_named(const char *name, uint32_t *type);
const char *mf_filetype_name(uint32_t type); /* or NULL */

/* "BIN $2000", "TEXT/ttxt", "FFFF1900 FFFF8023 WR/r"... NULL if the record has no type. */
const char *mf_type_text(const mf_record *record, char text[MF_FIELD_TEXT]);

#endif
