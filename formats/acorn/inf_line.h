/* The one line of an INF file, in every dialect. */
#ifndef MF_INF_LINE_H
#define MF_INF_LINE_H

#include "formats/acorn/acorn.h"

typedef struct mf_inf_line {
    mf_record record; /* its path is empty if the line has no name */
    bool has_length;
    uint32_t length;
    mf_bytes keys;        /* those that no field holds, in order */
    mf_bytes home;        /* the Econet bridge's fifth number */
    const char *stranger; /* the first word that made no sense, or NULL */
    bool has_more_lines;
} mf_inf_line;

/* The caller says in `line` whether it is for a directory, and gives it the data fork, if any.
 * `host` is the data file's name, which helps to tell a name from a number. A variant that the
 * user named settles that instead. False if it cannot be an INF file. */
bool mf_inf_parse(mf_job *job, mf_bytes file, const char *host, mf_inf_line *line);

/* `variant` is NULL for the usual line. */
mf_bytes mf_inf_format(mf_job *job, const char *variant, const mf_record *record, mf_bytes name);

#endif
