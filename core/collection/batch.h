/* One family on its way through a run. It is read and planned, claims its output names when its
 * turn comes, is written, and is described in the journal. */
#ifndef MF_BATCH_H
#define MF_BATCH_H

#include "core/collection/journal.h"
#include "core/collection/walk.h"
#include "core/read/container.h"
#include "core/write/emit.h"

typedef struct mf_member {
    const mf_listed *listed;
    const char *source; /* within the collection, as UTF-8 */
    const char *location;
    struct stat status;
    mf_source *content;
    const mf_record *named; /* as its folder is read, which may respell its name; or NULL */
    struct mf_item *item;   /* that it is a part of; NULL for a folder that nothing describes */
    bool has_attributes;    /* asked only of a folder */
} mf_member;

/* Files that were written together. */
typedef struct mf_output {
    const char *folder; /* within the mirror */
    mf_files files;
} mf_output;

/* Entries that are planned and written together. */
typedef struct mf_conversion {
    mf_records entries;
    mf_kept_list kept; /* those that are opened into a folder beside them */
    mf_plan plan;
    const char *written_in; /* the folder, within the mirror, that the plan's files went to */
    const char *within;     /* the path, in the source file, of the container that has them */
} mf_conversion;

/* Something that is converted or copied as a whole: a file, with its companions. */
typedef struct mf_item {
    mf_job job;
    mf_member *main;
    MF_LIST(mf_member *) companions;
    const mf_format *format;       /* NULL for a plain file */
    const mf_format *inner_format; /* if a convention describes a file that is a container */
    mf_layer *unopened;            /* an archive is opened only when it is about to be written */
    bool is_of_disk;               /* it is an entry of a disk that an earlier run opened */
    bool was_opened;               /* an earlier run took it out of a container that it kept */
    bool is_kept;                  /* the file itself is copied, and opened beside the copy */
    mf_outcome outcome;

    const char *name; /* what its output is to be called */
    bool is_folder;   /* its output is a folder of that name, and not a file beside others */
    mf_conversion own;
    MF_LIST(mf_output) outputs;

    /* For containers that are kept whole. */
    const char *opened_in; /* the folder beside its output, if one has been claimed */
    mf_strings rivals;     /* the names that were tried for that before */
    MF_LIST(mf_conversion *) opened;
    bool has_damaged_part;
    bool depends_on_folder; /* of the source, which may have the entries already */
} mf_item;

typedef struct mf_batch {
    mf_job job;
    mf_family family;
    const char *root;
    mf_member *members;
    uint64_t fingerprint;
    MF_LIST(mf_item *) items;
    mf_buffer claims; /* a line for each name: "+" given, "?" found free, "-" found taken */
} mf_batch;

/* Looks at the files without opening them. */
void mf_batch_start(mf_batch *batch, const mf_job *parent, const char *root, mf_family family,
                    uint64_t options);
void mf_batch_end(mf_batch *batch);

void mf_batch_read(mf_batch *batch);

/* Reads an item's archive. */
void mf_item_open(mf_item *item);

/* Plans the item under its present name, in the format that was asked for if that can hold it. */
void mf_item_plan(mf_item *item);
void mf_item_plan_neutrally(mf_item *item);

/* Plans a folder of a container's entries. */
void mf_plan_opened(mf_job *job, mf_conversion *conversion, const mf_layer *container);

/* These two change the folder's names, and so need the batch's turn. The second makes the claims of
 * an earlier run again, and is false, and changes nothing, if they would now come out otherwise. */
void mf_batch_claim(mf_batch *batch);
bool mf_batch_reclaim(mf_batch *batch, mf_bytes claims);

/* With no workspace, it only reads and checks. */
void mf_batch_write(mf_batch *batch, const mf_workspace *workspace);

/* Writes the sections of a member's page, and gives the rest of it. */
mf_page mf_batch_describe(mf_batch *batch, const mf_member *member, mf_sink *const *sections);

/* Whether a member is a folder that has been converted, but that no file's line speaks for. */
bool mf_needs_own_line(const mf_batch *batch, const mf_member *member);

#endif
