/* The text of a BagIt bag's tag files (RFC 8493), as the tools in use write it. */
#ifndef MF_BAG_H
#define MF_BAG_H

#include "core/base/job.h"

/* Reports that a file is not as it should be. */
void mf_find_fault(mf_job *job, const char *path, const char *fault);

/* False if the line cannot be understood. It lasts only for the call. */
typedef bool mf_line_fn(void *user, const char *line);

/* Hands over each line that is not empty. One that is refused is reported as not being `what`. */
void mf_read_tag_file(mf_job *job, const char *path, const char *what, mf_line_fn *take,
                      void *user);

/* The word after "Label:" in a tag file, or NULL if it has no such line. */
const char *mf_tag_value(mf_job *job, const char *path, const char *label);

/* A manifest's path with the escapes of these characters undone. */
const char *mf_unescaped(mf_job *job, const char *path, const char *characters);

#endif
