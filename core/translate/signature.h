/* What a file's first bytes say of it, where nothing else gives it a type. */
#ifndef MF_SIGNATURE_H
#define MF_SIGNATURE_H

#include "core/record/record.h"

/* The usual extension of content that has a well-known signature, or NULL. `data` may be NULL. */
const char *mf_extension_by_content(mf_job *job, mf_source *data);

typedef enum mf_texture {
    MF_BINARY,
    MF_HOST_TEXT, /* it has line feeds, which neither an Acorn nor an Apple II usually writes */
    MF_OTHER_TEXT /* or too little to tell */
} mf_texture;

mf_texture mf_texture_of(mf_job *job, mf_source *data);

#endif
