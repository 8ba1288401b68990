/* The one structure behind AppleSingle and AppleDouble: a header, descriptors, and entries. */
#ifndef MF_APPLE_FILE_H
#define MF_APPLE_FILE_H

#include "formats/mac/apple_entries.h"

typedef enum mf_apple_kind {
    MF_NOT_APPLE,
    MF_APPLE_SINGLE,
    MF_APPLE_DOUBLE,
    MF_APPLE_DOUBLE_MACOS /* for writing: just the two entries that macOS accepts */
} mf_apple_kind;

/* What a file's first bytes say that it is. */
mf_apple_kind mf_apple_kind_of(mf_bytes head, uint32_t *version);
mf_apple_kind mf_apple_kind_in(mf_job *job, mf_source *source);

/* Adds what the file says to a record that already has a path to fall back on.
 * Returns the version, or 0 if there is no header. */
uint32_t mf_apple_read(mf_job *job, mf_source *source, mf_record *record);

/* The same, but a header that is Netatalk's is read as that server reads it. */
uint32_t mf_apple_read_header(mf_job *job, mf_source *source, mf_record *record);

void mf_apple_write(mf_sink *sink, const mf_record *record, mf_apple_kind kind, uint32_t version);

/* ---- Shared by the reader and the writer ---- */

enum {
    MF_APPLE_SINGLE_MAGIC = 0x00051600,
    MF_APPLE_DOUBLE_MAGIC = 0x00051607,
    MF_APPLE_FILLER_SIZE = 16,
    MF_APPLE_HEADER_SIZE = 26,
    MF_APPLE_DESCRIPTOR_SIZE = 12,
    MF_APPLE_MOST_ENTRIES = 64
};

/* The layout key of a version 1 header that is Netatalk's, which its filler does not say. */
#define MF_NETATALK_KEY "netatalk"

mf_home mf_apple_home_of(uint32_t version, mf_bytes filler);
mf_bytes mf_apple_usual_filler(const mf_record *record, mf_apple_kind kind, uint32_t version);

/* The entries that a record needs, in the usual order. Returns their count. */
size_t mf_apple_usual_ids(const mf_record *record, mf_apple_kind kind, mf_apple_style style,
                          uint32_t *ids);

/* The layout key for an entry's bytes. A repeated id has its index added. */
const char *mf_apple_entry_key(mf_job *job, const uint32_t *ids, size_t index);

#endif
