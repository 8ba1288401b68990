/* TZX: a Spectrum tape as blocks of many kinds. Those with data make files, as in TAP; the rest are
 * kept as they are with the file beside them. */
#ifndef MF_TZX_H
#define MF_TZX_H

#include "formats/spectrum/tape.h"
#include "formats/spectrum/tzx_block.h"

#define MF_TZX_SIGNATURE "ZXTape!\x1A"

/* Layout keys. What tape.c keeps is under TAP's id, so that it moves between the two formats. */
#define MF_TZX_HEADER_TIMING "header_timing"
#define MF_TZX_DATA_TIMING "data_timing"
#define MF_TZX_WHOLE "whole_block" /* the content has no flag or checksum taken off */

/* For the blocks that yield no file, by their mf_tape_place. */
extern const char *const mf_tzx_others_keys[MF_TAPE_PLACES];

/* A standard block, and a second's pause. */
extern const mf_bytes mf_tzx_usual_timing;

void mf_tzx_read(mf_job *job, mf_source *source, mf_records *records);

#endif
