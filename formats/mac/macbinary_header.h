/* The 128-byte header of MacBinary, which MacTerminal's .info file also is.
 * `variant`, "1", "2" or "3", says which fields it has. */
#ifndef MF_MACBINARY_HEADER_H
#define MF_MACBINARY_HEADER_H

#include "formats/mac/finder.h"

/* The parts that follow a header. */
enum mf_macbinary_part {
    MF_PART_SECONDARY,
    MF_PART_DATA,
    MF_PART_RESOURCE,
    MF_PART_COMMENT,
    MF_PART_COUNT
};

enum {
    MF_MACBINARY_NAME_LENGTH_AT = 1,
    MF_MACBINARY_TYPE_AT = 65,
    MF_MACBINARY_CREATOR_AT = 69,
    MF_MACBINARY_HEADER = 128
};

typedef struct mf_macbinary_look {
    const char *variant; /* NULL if it is no header at all */
    bool has_right_crc;  /* versions 2 and 3 */
    bool is_tidy;        /* version 1: nothing stands where later versions have fields */
    bool is_legible;     /* its name, type and creator are printable */
    uint64_t sizes[MF_PART_COUNT];
} mf_macbinary_look;

mf_macbinary_look mf_macbinary_look_at(const uint8_t header[MF_MACBINARY_HEADER]);

/* Has the shape of mf_header_fn. */
void mf_macbinary_decode(mf_job *job, const char *variant, const uint8_t *header, mf_record *record,
                         uint64_t sizes[MF_PART_COUNT]);

/* Keeps what mf_macbinary_encode would not give again. The record must have its forks. */
void mf_macbinary_keep_oddities(mf_job *job, const char *variant, mf_record *record,
                                const uint8_t *header, const uint64_t sizes[MF_PART_COUNT]);

/* False if a fork is too large, which is reported. */
bool mf_macbinary_encode(mf_job *job, const char *variant, const mf_record *record,
                         const uint64_t sizes[MF_PART_COUNT], uint8_t header[MF_MACBINARY_HEADER]);

#endif
