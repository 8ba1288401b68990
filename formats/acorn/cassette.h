/* The cassette filing system of the BBC Micro and the Electron: files as numbered blocks in a
 * stream of bytes, however an image holds that stream. */
#ifndef MF_CASSETTE_H
#define MF_CASSETTE_H

#include "formats/acorn/acorn.h"

enum {
    MF_CASSETTE_NAME_SIZE = 10,
    MF_CASSETTE_SYNC = 0x2A,
    MF_CASSETTE_BLOCK_SIZE = 256,
    MF_CASSETTE_SPARE_SIZE = 4,
    MF_CASSETTE_CRC_SIZE = 2,

    /* A block's flags. */
    MF_CASSETTE_PROTECTED = 0x01, /* the file can be run but not loaded, which no lock means */
    MF_CASSETTE_EMPTY = 0x40,
    MF_CASSETTE_LAST = 0x80
};

#define MF_CASSETTE_PROTECTED_KEY "copy_protected"
#define MF_CASSETTE_SPARE_KEY "spare"

/* Adds the files of a tape. Gives the number of bytes that belong to none and are not mere filler;
 * they are kept with the files beside them, if there are any. */
uint64_t mf_cassette_read(mf_job *job, mf_source *tape, mf_records *records);

/* Whether the bytes have a block's header anywhere, whose CRC is right. */
bool mf_holds_cassette_block(mf_job *job, mf_source *bytes);

/* Gives each block of a file, from its sync byte on, to `write`. */
typedef void mf_cassette_block_fn(mf_sink *sink, mf_bytes block);
void mf_cassette_write(mf_sink *sink, const mf_record *record, mf_cassette_block_fn *write);

#endif
