/* What a folder holds, for telling whether a container has been opened into it already. */
#ifndef MF_HOLDINGS_H
#define MF_HOLDINGS_H

#include "core/collection/batch.h"

/* Whether a host folder has every entry of the conversion. */
bool mf_host_folder_holds(mf_job *job, const char *folder, const mf_conversion *conversion);

/* The same for a folder within a plan's output. */
bool mf_planned_folder_holds(mf_job *job, const mf_plan *plan, const char *folder,
                             const mf_conversion *conversion);

#endif
