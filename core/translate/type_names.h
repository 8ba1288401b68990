/* Each platform's own words for its types. */
#ifndef MF_TYPE_NAMES_H
#define MF_TYPE_NAMES_H

#include "core/base/job.h"

bool mf_prodos_type_named(const char *name, uint32_t *type);
const char *mf_prodos_type_name(uint32_t type); /* or NULL */
bool mf_filetype_named(const char *name, uint32_t *type);
const char *mf_filetype_name(uint32_t type); /* or NULL */

#endif
