/* Sidecars: the entries as the source listed them, and ties to what the output holds for each. */
#ifndef MF_SIDECAR_H
#define MF_SIDECAR_H

#include "core/record/volume.h"
#include "core/registry/format.h"

#define MF_SIDECAR_SUFFIX ".mf.json" /* alone, it names a folder's own sidecar */
#define MF_NO_ENTRY SIZE_MAX

/* Ties describe an output as it was read when they were made. This numbers the rules of reading;
 * release 1.0.0, whose sidecars state no number, had the first. */
enum {
    MF_READING = 2
};

typedef struct mf_tie {
    size_t entry;     /* MF_NO_ENTRY for something that only the target needed */
    bool is_resource; /* it is the entry's resource fork, travelling alone */
    bool is_of_first_reading;
    mf_path path;     /* as the output lists it; empty if the output has nothing */
    const char *file; /* for a resource fork in a folder: its host file, beside the sidecar */

    /* Fingerprints that show what was edited afterwards: of the entry's fields that restate one
     * another, and of the fields that the output itself holds. */
    const char *seal, *holds;
} mf_tie;

typedef MF_LIST(mf_tie) mf_ties;

typedef struct mf_sidecar {
    const char *name;        /* for messages */
    const char *format;      /* of the output, or NULL if it does not say */
    const char *charset;     /* that --charset gave the output's names, or NULL */
    const mf_volume *volume; /* or NULL */
    mf_records entries;
    mf_ties ties;
    mf_strings order; /* in a folder's own: its entries' main files */
    bool is_abridged; /* its one entry and its seals have been let go, to save memory */
} mf_sidecar;

/* NULL if it cannot be used, which is reported. If `may_be_other` is set, a file that is no
 * sidecar at all is passed over in silence. */
mf_sidecar *mf_sidecar_read(mf_job *job, mf_source *source, const char *name, bool may_be_other);
mf_sidecar *mf_sidecar_read_file(mf_job *job, const char *path, bool may_be_other);

/* A copy of a host file's sidecar with no entry, and ties that share `path` if they can. */
mf_sidecar *mf_sidecar_abridge(mf_job *job, const mf_sidecar *whole, mf_path path);

/* The sidecar itself or, if that is abridged, what reading it again gives, which may be NULL. */
const mf_sidecar *mf_sidecar_in_full(mf_job *job, const mf_sidecar *sidecar);

/* Turns what was found for an entry into what its sidecar states, but with the content that was
 * found and any edits made since. `resource` may be NULL. Nothing is left that points into the
 * sidecar, so that can be read into scratch memory. */
void mf_sidecar_restore(mf_job *job, const mf_record *stated, const mf_tie *tie, mf_record *entry,
                        const mf_record *resource);

/* Replaces what was read from a container by what its sidecar says. */
void mf_sidecar_apply(mf_job *job, const mf_sidecar *sidecar, mf_records *records);

/* Gives a container the volume that its sidecar has for it, if any. */
void mf_sidecar_restore_volume(mf_job *job, const mf_sidecar *sidecar, mf_layer *layer);

/* The fingerprints, or NULL where there is nothing to watch. */
const char *mf_seal(mf_job *job, const mf_record *entry);
const char *mf_holds(mf_job *job, const mf_record *fitted, const char *seal); /* may be it */
void mf_follow_edits(mf_job *job, mf_record *entry, const mf_tie *tie, const mf_record *found);

/* Whether the output was already read with this damage when it was written. */
bool mf_tie_foresees_damage(const mf_tie *tie, const mf_record *found);

/* What goes into a sidecar. Ties and changes number the entries from `first`. */
typedef struct mf_draft {
    mf_choice output;
    const mf_layer *source;
    const mf_volume *volume;
    bool always_lists_containers;
    mf_record *const *entries;
    size_t first, count;
    const mf_tie *ties;
    size_t tie_count;
    const mf_change *changes;
    size_t change_count;
    mf_strings order;
} mf_draft;

/* Takes an mf_draft. The digests that it mentions must be known by then. */
void mf_sidecar_write(const void *subject, mf_sink *sink);

/* The parts that `list --json` shares. */
struct mf_json_writer;
void mf_write_entries(struct mf_json_writer *writer, const mf_draft *draft);
void mf_write_changes(struct mf_json_writer *writer, const mf_draft *draft, const char *key,
                      mf_change_kind kind, bool even_if_none);

#endif
