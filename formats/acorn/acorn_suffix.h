/* The suffixes of typed names: ",ttt", ",load-exec" and their rarer forms. */
#ifndef MF_ACORN_SUFFIX_H
#define MF_ACORN_SUFFIX_H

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
} mf_comma_suffix;

mf_comma_suffix mf_parse_comma_suffix(const char *name);

#endif
