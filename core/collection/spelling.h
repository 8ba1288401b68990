/* Finding a host file whose name macOS may have decomposed, or another system composed. */
#ifndef MF_SPELLING_H
#define MF_SPELLING_H

#include <sys/stat.h>

#include "core/base/job.h"

/* The path below `folder` as the host spells it. NULL, with errno set, if there is none. */
const char *mf_find_spelling(mf_job *job, const char *folder, const char *path,
                             struct stat *status);

#endif
