/* A record's details, and the common ways in which formats use them to keep their exact bytes.
 * Unless a format is named, these act for the one that is being called. */
#ifndef MF_LAYOUT_H
#define MF_LAYOUT_H

#include "core/record/call.h"

const mf_detail *mf_detail_find(const mf_record *record, const char *format, const char *key);
const mf_detail *mf_own_detail(const mf_job *job, const mf_record *record, const char *key);

/* Adds or replaces. Nothing is copied. */
void mf_detail_set(mf_job *job, mf_record *record, mf_detail detail);

/* Drops one key of a format's layout, or all of it if `key` is NULL. Extras stay. */
void mf_layout_drop(mf_job *job, mf_record *record, const char *format, const char *key);

/* Bytes of either kind; absent if there are none. */
mf_bytes mf_detail_bytes(mf_job *job, const mf_record *record, const char *key);
void mf_extra_put(mf_job *job, mf_record *record, const char *key, mf_bytes bytes);

/* Keeps bytes that hold only while `guard` stays the same; gives them back if it has. */
void mf_keep_guarded(mf_job *job, mf_record *record, const char *key, mf_bytes found,
                     mf_bytes guard);
mf_bytes mf_guarded(mf_job *job, const mf_record *record, const char *key, mf_bytes guard);

/* The usual case of that: bytes that were found where the writer would put `usual`. */
void mf_keep_spelling(mf_job *job, mf_record *record, const char *key, mf_bytes found,
                      mf_bytes usual);
mf_bytes mf_spelling(mf_job *job, const mf_record *record, const char *key, mf_bytes usual);
void mf_respell(mf_job *job, const mf_record *record, const char *key, uint8_t *usual, size_t size);

/* The same for a number. The record may be NULL when the number is asked for. */
void mf_keep_word(mf_job *job, mf_record *record, const char *key, uint32_t found, uint32_t usual);
uint32_t mf_kept_word(mf_job *job, const mf_record *record, const char *key, uint32_t usual);

/* A comment's text leaves out trailing NULs, and its bytes come back as they were. */
void mf_set_comment(mf_job *job, mf_record *record, const char *charset, mf_bytes bytes);
mf_bytes mf_comment_bytes(mf_job *job, const mf_record *record, const char *charset, size_t most);

/* Numbers of either kind, written in hex. */
bool mf_detail_number(const mf_job *job, const mf_record *record, const char *key, uint32_t *value);
void mf_layout_put_number(mf_job *job, mf_record *record, const char *key, uint32_t value);

/* Keeps a range of the container, unless it is too large for a sidecar, which is reported. */
void mf_keep_range(mf_job *job, mf_record *record, const char *key, bool is_extra,
                   mf_source *source, uint64_t offset, uint64_t size);

/* Keeps padding that is cut short or is not zeros, and writes padding that was kept or is. Only
 * at the very end of a container may it be short. */
void mf_keep_padding(mf_job *job, mf_record *record, const char *key, mf_source *source,
                     uint64_t offset, size_t size);
void mf_write_padding(mf_sink *sink, const mf_record *record, const char *key, size_t size,
                      bool is_last);

/* Whether all that is left from `offset` is what XMODEM pads a file with. */
bool mf_is_transfer_fill(mf_job *job, mf_source *source, uint64_t offset);

/* Reports what comes before an archive, and keeps it as an extra of the first entry. */
void mf_keep_prefix(mf_job *job, const mf_records *records, mf_source *source, uint64_t size);

/* Reports and keeps whatever follows the last entry, and writes it again. */
void mf_keep_tail(mf_job *job, mf_record *last, mf_source *source, uint64_t offset);
void mf_write_tail(mf_sink *sink, const mf_record *last);

/* A header keeps its oddities as the differences between the bytes that were found and those
 * that the writer would choose. */
void mf_keep_oddities(mf_job *job, mf_record *record, const char *key, const uint8_t *found,
                      const uint8_t *usual, size_t size);

/* Gives a header's meaning in `record`, and the sizes that it states in `sizes`. */
typedef void mf_header_fn(mf_job *job, const char *variant, const uint8_t *header,
                          mf_record *record, uint64_t sizes[4]);

/* Puts the oddities back into a fresh header, as far as they leave its meaning alone. */
void mf_restore_oddities(mf_job *job, const mf_record *record, const char *key, uint8_t *header,
                         size_t size, mf_header_fn *decode, const char *variant);

#endif
