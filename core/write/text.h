/* --text: the one thing that changes content. */
#ifndef MF_TEXT_H
#define MF_TEXT_H

#include "core/registry/format.h"

/* Gives text files the line ends that were asked for, or else the target's, and strips a byte order
 * mark and the NULs and Ctrl-Z that a transfer leaves at their end. Bit 7 is set for DOS 3.3, and
 * cleared in Apple II text that goes elsewhere. Resident entries and random-access text stay as
 * they are. */
void mf_convert_text(mf_job *job, const mf_records *entries, const mf_format *target);

#endif
