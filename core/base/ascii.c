#include "core/base/ascii.h"

bool mf_is_ascii(mf_bytes bytes)
{
    uint8_t seen = 0;
    for (size_t i = 0; i < bytes.size; i++)
        seen |= bytes.data[i];
    return seen < 0x80;
}

bool mf_starts_with_letters(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++)
        if (mf_lower(*text) != mf_lower(*prefix))
            return false;
    return true;
}

bool mf_same_letters(const char *a, const char *b)
{
    return mf_starts_with_letters(a, b) && a[strlen(b)] == '\0';
}

bool mf_ends_with(const char *text, const char *suffix)
{
    const size_t length = strlen(text);
    const size_t wanted = strlen(suffix);
    return length >= wanted && mf_starts_with_letters(text + length - wanted, suffix);
}

bool mf_parse_hex(const char *text, size_t length, uint32_t *value)
{
    uint32_t sum = 0;
    if (length < 1 || length > 8)
        return false;
    for (size_t i = 0; i < length; i++) {
        const char c = mf_lower(text[i]);
        if (!mf_is_digit(c) && (c < 'a' || c > 'f'))
            return false;
        sum = sum << 4 | (uint32_t)(mf_is_digit(c) ? c - '0' : c - 'a' + 10);
    }
    *value = sum;
    return true;
}

bool mf_parse_decimal(const char *text, size_t length, uint64_t *value)
{
    uint64_t sum = 0;
    if (length < 1 || length > 18)
        return false;
    for (size_t i = 0; i < length; i++) {
        if (!mf_is_digit(text[i]))
            return false;
        sum = sum * 10 + (uint64_t)(text[i] - '0');
    }
    *value = sum;
    return true;
}

const char *mf_decimal(uint64_t number, char room[MF_DECIMAL_TEXT])
{
    char *start = room + MF_DECIMAL_TEXT - 1;
    *start = '\0';
    do
        *--start = (char)('0' + number % 10);
    while ((number /= 10) > 0);
    return start;
}

void mf_hex(char *text, const uint8_t *bytes, size_t size, bool upper_case)
{
    const char *digits = upper_case ? "0123456789ABCDEF" : "0123456789abcdef";
    for (size_t i = 0; i < size; i++) {
        *text++ = digits[bytes[i] >> 4];
        *text++ = digits[bytes[i] & 0xF];
    }
    *text = '\0';
}

bool mf_unhex(uint8_t *bytes, const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        uint32_t value = 0;
        if (!mf_parse_hex(text + 2 * i, 2, &value))
            return false;
        bytes[i] = (uint8_t)value;
    }
    return true;
}

bool mf_next_word(const char **words, mf_bytes *word)
{
    if (!*words)
        return false;
    const char *start = *words + strspn(*words, " ");
    *word = (mf_bytes){(const uint8_t *)start, strcspn(start, " ")};
    *words = start + word->size;
    return word->size > 0;
}

bool mf_lists_word(const char *words, const char *word)
{
    for (mf_bytes each; mf_next_word(&words, &each);)
        if (each.size == strlen(word) && mf_starts_with_letters((const char *)each.data, word))
            return true;
    return false;
}

const char *mf_leaf_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *mf_folder_of(mf_job *job, const char *path)
{
    const char *slash = strrchr(path, '/');
    if (!slash)
        return "";
    return slash == path ? "/" : mf_copy_text(job, path, (size_t)(slash - path));
}

const char *mf_join(mf_job *job, const char *folder, const char *name)
{
    if (!*folder || !*name)
        return *folder ? folder : name;
    return mf_concat(job, folder, mf_ends_with(folder, "/") ? "" : "/", name);
}

const char *mf_extension_of(const char *path)
{
    const char *leaf = mf_leaf_of(path);
    const char *dot = strrchr(leaf, '.');
    return dot && dot != leaf ? dot + 1 : "";
}

size_t mf_spelling_distance(const char *a, const char *b)
{
    enum {
        LONGEST = 32
    };
    const size_t rows = strnlen(a, LONGEST);
    const size_t columns = strnlen(b, LONGEST);
    uint8_t cost[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            uint64_t least = i + j;
            if (i && j)
                least = mf_min(mf_min(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] +
                                   (mf_lower(a[i - 1]) != mf_lower(b[j - 1]) ? 1U : 0));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                least = mf_min(least, cost[i - 2][j - 2] + 1U);
            cost[i][j] = (uint8_t)least;
        }
    return cost[rows][columns];
}
