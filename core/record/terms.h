/* A record as people see it, in its own platform's terms. */
#ifndef MF_TERMS_H
#define MF_TERMS_H

#include "core/record/field.h"

/* "BIN $2000", "TEXT/ttxt", "FFFF1900 FFFF8023 WR/r"... NULL if the record has no type. */
const char *mf_type_text(const mf_record *record, char text[MF_FIELD_TEXT]);

#endif
