/* Netatalk 1 and 2: what sets the server's AppleDouble headers and folders apart. */
#ifndef MF_NETATALK_H
#define MF_NETATALK_H

#include "formats/mac/apple_entries.h"
#include "formats/mac/host_names.h"

#define MF_NETATALK_FOLDER ".AppleDouble"
#define MF_NETATALK_PARENT ".Parent"

/* Whether a header with this filler and these entries is the server's. */
bool mf_is_netatalk_header(uint32_t version, mf_bytes filler, const uint32_t *ids, size_t count);

/* Version 1's file information. The record's date, if it has one, is its host file's. */
void mf_netatalk_decode_info(mf_job *job, mf_bytes info, mf_record *record);
void mf_netatalk_encode_info(mf_sink *out, const mf_record *record);

/* The AFP attributes for a record's access, with any bits of `others` that say something else. */
uint32_t mf_netatalk_attributes(const mf_record *record, uint32_t others);

/* Takes what it can from an entry that is the server's own. True if nothing else is in it. */
bool mf_netatalk_decode_own(uint32_t id, mf_bytes bytes, mf_record *record);

/* Takes away the codes that the server gives a file with no type. */
void mf_netatalk_drop_default_type(mf_record *record);

/* The folder that a file describes if it is a .Parent header; else NULL. */
const char *mf_netatalk_parent_of(mf_job *job, const char *name);

/* The folder whose headers a node is, or is one of; else NULL. */
const char *mf_netatalk_served_folder(mf_job *job, const mf_node *node);

/* In a tree that the server has used, leaves out its databases and names what has no header. */
void mf_netatalk_gather_rest(mf_job *job, const mf_tree *tree, mf_mac_folders *folders);

#endif
