/* The titles of Acorn discs and directories, which may be padded in any way and hold teletext
 * codes. */
#ifndef MF_DISC_TITLE_H
#define MF_DISC_TITLE_H

#include "core/record/volume.h"

/* A field up to its NUL or CR, without the spaces at its end. */
mf_bytes mf_acorn_title(mf_bytes field);

/* Names a volume with the legible part of a title, and keeps the rest as layout. */
void mf_set_disc_title(mf_job *job, mf_volume *volume, const char *charset, mf_bytes title);

/* At most `most` bytes; none if the volume has no name. */
mf_bytes mf_disc_title(mf_job *job, const mf_volume *volume, const char *charset, size_t most);

#endif
