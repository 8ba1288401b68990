/* Character sets. Text inside the library is UTF-8. */
#ifndef MF_CHARSET_H
#define MF_CHARSET_H

#include "core/io/sink.h"

#define MF_ASCII "ascii" /* the high bit is ignored, as on the Apple II */
#define MF_MAC_ROMAN "macroman"
#define MF_RISC_OS "riscos"
#define MF_LATIN_1 "latin1"
#define MF_SPECTRUM_SET "spectrum"
#define MF_CP437 "cp437"
#define MF_UTF8 "utf-8"

enum {
    MF_NUL_SYMBOL = 0x2400, /* stands for a NUL byte, which a C string cannot hold */
    MF_HARD_SPACE = 0xA0,
    MF_REPLACEMENT = 0xFFFD,
    MF_LONGEST_CHARACTER = 8
};

bool mf_charset_exists(const char *charset);

/* The set for a name that a user gives, such as "japanese"; NULL if there is none. */
const char *mf_charset_named(const char *name);

/* The set for a Finder script code; NULL for Roman, for an unknown script, or for none. */
const char *mf_charset_of_script(uint32_t script);

/* Whether it is none of the above: another Macintosh script, or one that iconv knows. */
bool mf_charset_is_foreign(const char *charset);

/* Whether the bytes are their own UTF-8, being ASCII that the set takes as such. */
bool mf_reads_as_ascii(const char *charset, mf_bytes bytes);

/* Bytes that mean nothing in the set become U+FFFD. */
const char *mf_decode(mf_job *job, const char *charset, mf_bytes bytes);

/* The bytes for one character and their count, which is 0 if the set lacks it. */
size_t mf_encode_character(const char *charset, int32_t character,
                           uint8_t bytes[MF_LONGEST_CHARACTER]);

/* Encodes as much as fits in `most` bytes, with `filler` for what the set lacks. */
mf_bytes mf_encode(mf_job *job, const char *charset, const char *text, size_t most, char filler);

bool mf_is_utf8(mf_bytes bytes);

/* A host name as UTF-8, with any stray bytes spelt \xNN. */
const char *mf_legible(mf_job *job, const char *text);

/* Takes the next character of UTF-8 text, or 0 at its end. */
int32_t mf_next_character(const char **text);
void mf_sink_character(mf_sink *sink, int32_t character);

/* NFC; and a key that is the same for names that some file system would confuse. */
const char *mf_composed(mf_job *job, const char *text);
void mf_sink_folded(mf_sink *sink, const char *text);

/* A text file as people save them: in UTF-16, after a byte-order mark, before a Ctrl-Z. The
 * result has none of those. `*is_unicode` says whether the file was marked as Unicode. */
mf_bytes mf_plain_text(mf_job *job, mf_bytes file, bool *is_unicode);
bool mf_is_utf16(mf_bytes head);

#endif
