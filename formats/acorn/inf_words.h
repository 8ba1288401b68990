/* The words of an INF file's first line. */
#ifndef MF_INF_WORDS_H
#define MF_INF_WORDS_H

#include "formats/acorn/acorn.h"

enum {
    MF_INF_MOST_WORDS = 64
};

typedef struct mf_inf_words {
    const char *items[MF_INF_MOST_WORDS]; /* with their quotes */
    size_t count;
    bool has_more_lines;
} mf_inf_words;

/* False if the line has control characters, or too many words. */
bool mf_inf_split(mf_job *job, mf_bytes file, mf_inf_words *words);

mf_bytes mf_inf_unquote(mf_job *job, const char *word);

#endif
