/* The packing of Compact Pro, which DiskDoubler has too. */
#ifndef MF_COMPACT_PRO_CODEC_H
#define MF_COMPACT_PRO_CODEC_H

#include "core/io/decoded.h"

/* Run lengths, under LZH unless the parameter is 0. It is the cost at which a block of LZH ends. */
enum {
    MF_COMPACT_PRO_COST = 0x1FFF0
};
const char *mf_decode_compact_pro(const mf_decoding *decoding, mf_sink *out);

#endif
