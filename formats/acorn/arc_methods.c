#include "formats/acorn/arc_methods.h"

#include <inttypes.h>

#include "formats/codecs/checksum.h"

enum {
    PACKED = 3,
    SQUEEZED = 4,
    CRUNCHED = 8,
    SQUASHED = 9,
    COMPRESSED = 0x7F,
    SQUASHED_WIDTH = 13
};

const mf_name_rules mf_arc_names = {
    .charset = MF_RISC_OS, .longest = 12, .dot = '/', .filler = '_'};

bool mf_is_arc_method(uint32_t method)
{
    method %= MF_ARC_ACORN;
    return (method >= MF_ARC_OLD_STORED && method <= SQUASHED) || method == COMPRESSED;
}

bool mf_arc_coding(mf_job *job, uint32_t method, uint32_t width, mf_coding *coding)
{
    *coding = (mf_coding){
        .decode = mf_decode_compress,
        .parameter = width,
        .checksum = mf_crc16_arc,
        .is_padded = true,
        .other_cause = "it may be encrypted with a password, which the format does not record"};
    switch (method % MF_ARC_ACORN) {
    case MF_ARC_OLD_STORED:
    case MF_ARC_STORED:
        coding->decode = NULL;
        return true;
    case PACKED:
        coding->decode = mf_decode_runs;
        return true;
    case SQUEEZED:
        coding->decode = mf_decode_squeeze;
        return true;
    case CRUNCHED:
        coding->parameter |= MF_THEN_RUNS;
        return true;
    case SQUASHED:
        coding->parameter = SQUASHED_WIDTH;
        return true;
    case COMPRESSED:
        return true;
    default:
        return mf_fail(job, MF_UNSUPPORTED,
                       "is packed by method &%02" PRIX32 ", which is not supported", method);
    }
}
