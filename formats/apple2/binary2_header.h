/* The 128-byte header of Binary II and of AppBinary, its forerunner. */
#ifndef MF_BINARY2_HEADER_H
#define MF_BINARY2_HEADER_H

#include "core/translate/translate.h"
#include "formats/builtin.h"

enum {
    MF_BINARY2_BLOCK = 128,
    MF_BINARY2_PHANTOM_AT = 124,
    MF_BINARY2_VERSION_AT = 126,
    MF_BINARY2_FOLLOWING_AT = 127,
    MF_BINARY2_LONGEST_PATH = 64,

    MF_DATA_COMPRESSED = 0x80,
    MF_DATA_ENCRYPTED = 0x40,
    MF_DATA_SPARSE = 0x01
};

/* A forked file travels as an AppleSingle member of type MF_TYPE_LBR and this aux type. */
enum {
    MF_AUX_APPLESINGLE = 1
};

extern const mf_name_rules mf_prodos_names;

/* What a header says beyond its record. */
typedef struct mf_binary2_place {
    mf_bytes name;
    mf_bytes native_name; /* or absent */
    uint64_t size;
    uint32_t disk_space; /* of the whole archive, in the first header */
    uint32_t following;
    bool is_forked;
} mf_binary2_place;

bool mf_is_binary2_header(mf_bytes bytes);
bool mf_could_be_appbinary(const uint8_t *header);

/* The names point into the header. */
mf_binary2_place mf_binary2_place_of(const uint8_t *header);

/* Has the shape of mf_header_fn. */
void mf_binary2_decode(mf_job *job, const char *variant, const uint8_t *header, mf_record *record,
                       uint64_t sizes[4]);

/* Any variant other than "v0" and "appbinary" is version 1. */
void mf_binary2_encode(const mf_job *job, const char *variant, const mf_record *record,
                       const mf_binary2_place *place, uint8_t header[MF_BINARY2_BLOCK]);

/* The blocks that a file takes on a ProDOS disk, with its index blocks. */
uint32_t mf_prodos_blocks(uint64_t size);
uint32_t mf_prodos_storage_type(uint64_t size);

#endif
