/* For a file that several conventions describe. They are tried in the order of the table of
 * formats: the earlier one's values stand, and a later one adds only what is missing. */
#ifndef MF_PRECEDENCE_H
#define MF_PRECEDENCE_H

#include "core/read/tree.h"

/* Whether the convention that is being called may describe the node, alone or after another. */
bool mf_node_may_be_described(const mf_job *job, const mf_node *node);

/* Whether nothing shows the node to be a file in its own right. */
bool mf_node_may_be_companion(const mf_job *job, const mf_node *node);

/* Like mf_node_claim, but a node that is described already keeps its format. */
void mf_node_join(mf_job *job, mf_node *node, mf_node *companion);

/* Puts back what the node's record stated `before` it was read from `source`, which is a phrase
 * such as "its .finf file", and reports where the two disagree. */
void mf_keep_earlier(mf_job *job, mf_node *node, const mf_record *before, const char *source);

/* Gives the node a resource fork. False if it has a different one, which is reported with the
 * `fate` of this one. */
bool mf_offer_fork(mf_job *job, mf_node *node, mf_source *fork, const char *source,
                   const char *fate);

#define MF_STAYS_A_FILE "is kept as an ordinary file"

/* Says why a node that is named like a companion is not taken for one. */
void mf_keep_malformed(mf_job *job, const mf_node *companion, const char *reason);

/* The same for a catalogue, whose sound part still applies. If it `is_used`, an output must not
 * have it under this name, since it would describe its neighbours there too. */
void mf_keep_malformed_catalogue(mf_job *job, const mf_node *catalogue, const char *reason,
                                 bool is_used);

/* Says so of a companion whose data file is missing. */
void mf_keep_unpaired(mf_job *job, const mf_node *companion);

#endif
