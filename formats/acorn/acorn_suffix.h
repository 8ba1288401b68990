/* The suffixes of typed names: ",ttt", ",load-exec" and their rarer forms. */
#ifndef MF_ACORN_SUFFIX_H
#define MF_ACORN_SUFFIX_H

#include "core/read/suffixes.h"
#include "formats/acorn/acorn.h"

typedef enum mf_suffix_kind {
    MF_NO_SUFFIX,
    MF_TYPE_SUFFIX,
    MF_ADDRESS_SUFFIX,
    MF_DATA_SUFFIX /* ",lxa": the addresses are the last eight bytes */
} mf_suffix_kind;

typedef struct mf_comma_suffix {
    mf_suffix_kind kind;
    size_t stem_length;
    uint32_t first, second;
    bool is_doubtful; /* an ordinary name could end so */
    bool is_usual;    /* though it is far more often a type, as in "Tune,001" */
    bool may_yield;   /* not doubtful, unless the content is well known: "Rent,FEB" */
} mf_comma_suffix;

mf_comma_suffix mf_parse_comma_suffix(const char *name);

/* What a suffix that is not sure says of a file of this name and size. */
mf_suffix_claim mf_claim_of_suffix(const char *name, const mf_comma_suffix *found, uint64_t size);

#endif
