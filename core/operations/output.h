/* What OUTPUT is meant to be: first by its name and the options, then by the input. */
#ifndef MF_OUTPUT_H
#define MF_OUTPUT_H

#include "core/disk/disk.h"

typedef struct mf_output_kind {
    /* The request. */
    const char *name;
    bool is_in_memory;           /* the name is no path on the host */
    const char *first_input;     /* its path, if it has not been read yet */
    const mf_format *first_disk; /* or else its file system, if it is a disk */

    /* There may be two if one lists the extension for a variant that wraps the other; and for a
     * disk, any number. */
    MF_LIST(mf_choice) candidates;
    bool is_disk;
    const mf_medium *medium; /* that the extension names, or NULL */
    mf_choice packer;        /* the archive that the name puts inside a wrapper, or none */
    bool is_input_packed;    /* the first input is such an archive, and so is not to be opened */
} mf_output_kind;

bool mf_is_folder_output(const mf_output_kind *kind);

/* Whether --to names an archive that, by the output's name, is a medium for the input's disk. */
bool mf_target_is_medium(mf_job *job, const mf_output_kind *kind);

/* Answers the request. Fails as wrong usage if nothing says what to write. */
bool mf_find_output_kind(mf_job *job, mf_output_kind *kind);

mf_whole_policy mf_whole_policy_for(const mf_options *options, const mf_output_kind *kind);

/* Settles the format. It is NULL if the entries do not settle it, which is reported. */
mf_choice mf_choose_output(mf_job *job, const mf_output_kind *kind, const mf_layer *inputs,
                           const mf_records *entries);

/* Whether the entries have yet to be made into the archive that goes inside the wrapper. */
bool mf_needs_packing(mf_job *job, const mf_output_kind *kind, const mf_records *entries);

#endif
