/* What the headers before a member of a tar say about it. */
#ifndef MF_PAX_H
#define MF_PAX_H

#include "core/read/tree.h"
#include "formats/tar/sparse.h"

/* Each field that is present overrides the member's own header. */
typedef struct mf_pax {
    mf_bytes path, link, comment;
    mf_bytes sparse_path; /* overrides `path`, which is then for tools that know of no holes */
    mf_time modified, created;
    uint64_t size;
    bool has_size;
    bool is_sparse;
    mf_sparse_map map;
    mf_attribute *attributes;
} mf_pax;

/* Takes the records of an extended header, into which `pax` then points; attributes and the map are
 * in the job's memory. False if one is malformed. */
bool mf_pax_read(mf_job *job, mf_bytes records, mf_pax *pax);

/* From seconds after 1970. Absent for 0, which tools write for none, and for an absurd number. */
mf_time mf_tar_time(uint64_t seconds, bool is_negative, uint32_t centiseconds);

#endif
