/* The packing methods that Spark and ArcFS have from ARC. */
#ifndef MF_ARC_METHODS_H
#define MF_ARC_METHODS_H

#include "formats/acorn/acorn.h"
#include "formats/codecs/codecs.h"

enum {
    MF_ARC_OLD_STORED = 1,
    MF_ARC_STORED = 2,
    MF_ARC_ACORN = 0x80 /* added to a method: the member has Acorn metadata */
};

/* One name at a time, with a slash for a full stop. */
extern const mf_name_rules mf_arc_names;

bool mf_is_arc_method(uint32_t method);

/* `width` is the widest LZW code, or MF_WIDTH_IN_FIRST_BYTE. False, and reported, if the method
 * is not supported. */
bool mf_arc_coding(mf_job *job, uint32_t method, uint32_t width, mf_coding *coding);

#endif
