/* Small string helpers that ignore the locale. */
#ifndef MF_ASCII_H
#define MF_ASCII_H

#include "core/base/job.h"

static inline bool mf_is_digit(int32_t c)
{
    return c >= '0' && c <= '9';
}

static inline bool mf_is_letter(int32_t c)
{
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static inline bool mf_is_printable(int32_t c)
{
    return c >= ' ' && c <= '~';
}

static inline char mf_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}

/* Whether `c` is one of the characters of `set`, which may be NULL. */
static inline bool mf_is_one_of(int32_t c, const char *set)
{
    return set && c > 0 && c <= '~' && strchr(set, c);
}

bool mf_is_ascii(mf_bytes bytes);

/* Equality where either side may be NULL. */
static inline bool mf_same(const char *a, const char *b)
{
    return a == b || (a && b && *a == *b && strcmp(a, b) == 0);
}

static inline bool mf_starts_with(const char *text, const char *prefix)
{
    return !*prefix || (*text == *prefix && strncmp(text, prefix, strlen(prefix)) == 0);
}

/* These three ignore the case of ASCII letters. */
bool mf_same_letters(const char *a, const char *b);
bool mf_starts_with_letters(const char *text, const char *prefix);
bool mf_ends_with(const char *text, const char *suffix);

/* Reads one to eight hex digits and nothing else. */
bool mf_parse_hex(const char *text, size_t length, uint32_t *value);
bool mf_parse_decimal(const char *text, size_t length, uint64_t *value);

enum {
    MF_DECIMAL_TEXT = 24
};
const char *mf_decimal(uint64_t number, char room[MF_DECIMAL_TEXT]);

/* Writes two digits for each byte, then a NUL. */
void mf_hex(char *text, const uint8_t *bytes, size_t size, bool upper_case);
bool mf_unhex(uint8_t *bytes, const char *text, size_t size);

/* Steps through words that are separated by spaces. False after the last. */
bool mf_next_word(const char **words, mf_bytes *word);

/* Whether one of such words, which may be NULL, is this one in any letter case. */
bool mf_lists_word(const char *words, const char *word);

/* The parts of a path with slashes. The folder of a bare name is "". */
const char *mf_leaf_of(const char *path);
const char *mf_folder_of(mf_job *job, const char *path);
const char *mf_join(mf_job *job, const char *folder, const char *name);

/* Undoes mf_join: the rest of a path that starts with `folder`. */
static inline const char *mf_path_below(const char *folder, const char *path)
{
    return path + strlen(folder) + (*folder && !mf_ends_with(folder, "/"));
}

/* What follows the last full stop of the leaf, or "". */
const char *mf_extension_of(const char *path);

/* "s" unless there is exactly one. */
static inline const char *mf_plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
