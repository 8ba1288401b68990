#ifndef MF_UEF_H
#define MF_UEF_H

#include "formats/builtin.h"

/* Whether the sample is a UEF image of an Acorn Atom's tape, whose blocks are not read. */
bool mf_is_atom_tape(const mf_sample *sample);

#endif
