/* How a Macintosh's names are spelt on a host. */
#ifndef MF_HOST_NAMES_H
#define MF_HOST_NAMES_H

#include "core/read/tree.h"

typedef enum mf_host_spelling {
    MF_SPELT_BY_MACOS,    /* a colon is a slash; what Windows forbids may be a private character */
    MF_SPELT_BY_AUX,      /* %xx is a byte */
    MF_SPELT_BY_NETATALK, /* :xx is a byte */
    MF_SPELT_BY_BASILISK /* as by macOS, but some %XX are bytes, and the set may be the Mac's own */
} mf_host_spelling;

/* What Basilisk II spells as %XX on Windows. */
bool mf_is_escaped_by_basilisk(uint8_t byte);

/* False if no part of a host path can stand for another name. */
bool mf_may_be_respelt(const char *host, mf_host_spelling spelling);

/* The `may_respell` hook for macOS's spelling, which covers Netatalk's. */
bool mf_macos_may_respell(const char *name);

/* Gives a node the Macintosh's name for the leaf of `host`, if that is any different. */
void mf_name_from_host(mf_job *job, mf_node *node, const char *host, mf_host_spelling spelling);

/* The folders that are known to be a Macintosh's, and how each is spelt. A zeroed one is empty. */
typedef struct mf_mac_folders {
    mf_map names;
    bool are_host_bytes; /* they are added as mf_node_host_bytes gives them */
} mf_mac_folders;

/* Adds a folder and all that are above it. The first spelling that changes a name holds. */
void mf_mac_folders_add(mf_job *job, mf_mac_folders *folders, const char *folder,
                        mf_host_spelling spelling);

/* Renames them in the path of all that is inside, whether or not it has a header itself. */
void mf_mac_folders_rename(mf_job *job, const mf_mac_folders *folders, const mf_tree *tree);

/* The `adapt_names` hooks. A folder gets the names that macOS uses on FAT disks and shares, which
 * every system takes; an archive gets those that it uses on its own disks. */
void mf_macos_file_names(const mf_job *job, const mf_record *file, mf_name_rules *rules);
void mf_macos_member_names(const mf_job *job, const mf_record *file, mf_name_rules *rules);

/* For a convention that lives on Unix, where a name can be the Macintosh's own but for a slash. */
void mf_use_unix_names(const mf_record *file, mf_name_rules *rules);

#endif
