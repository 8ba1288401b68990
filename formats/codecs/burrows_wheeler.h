#ifndef MF_BURROWS_WHEELER_H
#define MF_BURROWS_WHEELER_H

#include "core/base/bytes.h"

/* Undoes the Burrows-Wheeler transform in place, in five times the block's size of memory. `uses`
 * has how often each byte occurs; start < size <= 2^24. False if memory ran out. */
bool mf_undo_burrows_wheeler(uint8_t *block, uint32_t size, uint32_t start,
                             const uint32_t uses[256]);

#endif
