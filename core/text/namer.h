/* Gives each of a set of entries a path that is legal and is no other's. */
#ifndef MF_NAMER_H
#define MF_NAMER_H

#include "core/base/map.h"
#include "core/text/name.h"

typedef struct mf_namer {
    mf_job *job;    /* receives the paths */
    mf_job scratch; /* holds the books, which are large and needed only while naming */
    bool is_flat;
    const char *const *companions; /* patterns, such as "*.inf", that go with each name; or NULL */
    /* Makes harmless a name that a reader would take for more than a name; or NULL. */
    const char *(*defuse)(mf_job *job, const char *name);

    mf_map taken, folders;
    struct mf_folder *root;
    uint32_t folder_count, next_number;
} mf_namer;

typedef struct mf_naming {
    const mf_name_rules *rules;
    const mf_name_rules *leaf_rules; /* if a file's own name has other rules; or NULL */
    const char *charset;
    const char *extension; /* to follow a file's name, or NULL */
    bool is_directory;
    bool is_verbatim; /* take the path as it is, legal or not */
    bool may_defuse;
} mf_naming;

void mf_namer_open(mf_namer *namer, mf_job *job);
void mf_namer_close(mf_namer *namer);

/* Each directory is named once, however often it is asked for or passed through. */
mf_path mf_namer_place(mf_namer *namer, mf_path wanted, const mf_naming *naming);

/* The path with its leaf put in place of the pattern's star. */
const char *mf_pattern_apply(mf_job *job, const char *pattern, const char *path);

/* What the star stands for in a name, or NULL if the name does not match. */
const char *mf_pattern_strip(mf_job *job, const char *pattern, const char *name);
bool mf_pattern_fits(const char *pattern, const char *name);

#endif
