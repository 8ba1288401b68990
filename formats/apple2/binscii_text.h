/* Finding and decoding the segments of BinSCII amid other text. */
#ifndef MF_BINSCII_TEXT_H
#define MF_BINSCII_TEXT_H

#include "core/io/stream.h"

enum {
    MF_BINSCII_LONGEST_NAME = 15,
    MF_BINSCII_LINE = 64,

    MF_BINSCII_FILE_SIZE_AT = 0,
    MF_BINSCII_OFFSET_AT = 3,
    MF_BINSCII_ACCESS_AT = 6,
    MF_BINSCII_TYPE_AT = 7,
    MF_BINSCII_AUX_AT = 8,
    MF_BINSCII_DATES_AT = 13,
    MF_BINSCII_SIZE_AT = 21,
    MF_BINSCII_CRC_AT = 24,
    MF_BINSCII_HEADER_SIZE = 27
};

typedef struct mf_binscii_header {
    char name[MF_BINSCII_LONGEST_NAME + 1];
    uint8_t fields[MF_BINSCII_HEADER_SIZE];
    uint64_t start; /* of the segment's first line in the text */
    bool has_alphabet, is_sound;
} mf_binscii_header;

typedef struct mf_binscii_text {
    mf_stream stream;
    uint8_t values[UINT8_MAX + 1]; /* of the characters, plus one */
    uint8_t line[MF_BINSCII_LINE];
    size_t length; /* of the trimmed line, which may be more than is held */
    uint64_t line_start;
    bool is_unread; /* the line is to be given again */
    bool has_prose; /* lines came between the last segment and this one, or the end */
} mf_binscii_text;

/* Whether a segment seems to start in these bytes, with only text before it. */
bool mf_binscii_is_in(mf_bytes text);

void mf_binscii_open(mf_binscii_text *text, mf_job *job, mf_source *source);

/* Goes to the next segment. False if there is none. */
bool mf_binscii_next(mf_binscii_text *text, mf_binscii_header *header);

/* Decodes the segment whose sound header was just read. Returns what is wrong with it, or NULL. */
const char *mf_binscii_decode(mf_binscii_text *text, const mf_binscii_header *header, mf_sink *out);

/* Where the text goes on after a segment. */
uint64_t mf_binscii_offset(const mf_binscii_text *text);

#endif
