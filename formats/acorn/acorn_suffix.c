#include "formats/acorn/acorn_suffix.h"

#include <inttypes.h>

#include "core/translate/signature.h"

enum {
    TYPE_DIGITS = 3,
    WORD_DIGITS = 8,
    YEAR_DIGITS = 4,
    LAST_YEAR = 2099,
    MEMORY_PAGE = 0x100,
    LOWEST_PROGRAM = 0x400
};

/* "Jan,Feb": programs write hex in one case, and words have no digits. */
static bool is_in_mixed_case(const char *text)
{
    return strpbrk(text, "ABCDEF") && strpbrk(text, "abcdef") && !strpbrk(text, "0123456789");
}

static bool is_numeral(const char *text)
{
    return strspn(text, "0123456789") == TYPE_DIGITS;
}

/* "Budget 10,000", "Page,001" and "good,bad", but not "Level1,ffd". */
static bool is_doubtful_type(const char *text)
{
    static const char words[] = "abc ace add bad bed bee cab dab dad dec def ebb fab fad fee";
    if (is_numeral(text))
        return true;
    for (size_t at = 0; at < sizeof words; at += TYPE_DIGITS + 1)
        if (mf_starts_with_letters(words + at, text))
            return true;
    return is_in_mixed_case(text);
}

static bool is_date(const char *text, size_t length)
{
    return length == WORD_DIGITS && (mf_starts_with(text, "19") || mf_starts_with(text, "20"));
}

/* Ranges of pages, volumes, years or dates, but not "Code,1900-8023" or "Code,1900-1900". */
static bool is_doubtful_pair(const char *first, size_t first_length, const mf_comma_suffix *found)
{
    const char *second = first + first_length + 1;
    const size_t second_length = strlen(second);
    if (is_in_mixed_case(first))
        return true;
    if (found->first == found->second || found->first == 0 || found->second == 0)
        return false;
    if (first_length <= 2 || second_length <= 2)
        return true;
    uint64_t from = 0;
    uint64_t to = 0;
    if (!mf_parse_decimal(first, first_length, &from) ||
        !mf_parse_decimal(second, second_length, &to) || from > to)
        return false;
    return (first_length <= YEAR_DIGITS && to <= LAST_YEAR) ||
           (is_date(first, first_length) && is_date(second, second_length));
}

static bool parse_pair(const char *text, size_t first_length, mf_comma_suffix *found)
{
    const char *second = text + first_length + 1;
    if (!mf_parse_hex(text, first_length, &found->first) ||
        !mf_parse_hex(second, strlen(second), &found->second))
        return false;
    found->kind = MF_ADDRESS_SUFFIX;
    found->is_doubtful = is_doubtful_pair(text, first_length, found);
    found->may_yield = first_length != WORD_DIGITS && found->second && !strpbrk(text, "abcdef");
    return true;
}

mf_comma_suffix mf_parse_comma_suffix(const char *name)
{
    const char *comma = strrchr(name, ',');
    if (!comma || comma == name)
        return (mf_comma_suffix){0};
    mf_comma_suffix found = {.stem_length = (size_t)(comma - name)};
    const char *text = comma + 1;
    const size_t length = strlen(text);
    const size_t before_dash = strcspn(text, "-");
    if (length == TYPE_DIGITS && mf_parse_hex(text, length, &found.first)) {
        found.kind = MF_TYPE_SUFFIX;
        found.is_doubtful = is_doubtful_type(text);
        found.is_usual = is_numeral(text) && !mf_is_digit(comma[-1]) && comma[-1] != ' ';
        found.may_yield = strpbrk(text, "ABCDEF") != NULL;
    } else if (mf_same_letters(text, "lxa")) {
        found.kind = MF_DATA_SUFFIX;
    } else if (before_dash < length) {
        parse_pair(text, before_dash, &found);
    } else if (length == WORD_DIGITS && found.stem_length > WORD_DIGITS + 1 &&
               comma[-WORD_DIGITS - 1] == ',' &&
               parse_pair(comma - WORD_DIGITS, WORD_DIGITS, &found)) {
        found.stem_length -= WORD_DIGITS + 1;
    }
    return found;
}

/* Any short range of years fits a file's length too, so that alone shows nothing. */
static mf_suffix_odds odds_of_addresses(bool is_native, uint32_t load, uint32_t exec, uint64_t size)
{
    const bool is_on_page = load >= LOWEST_PROGRAM && load % MEMORY_PAGE == 0;
    const bool runs_inside = exec >= load && exec - load < size;
    if (is_native && is_on_page)
        return MF_SUFFIX_UNLESS_TEXT;
    const bool fits = is_on_page ? runs_inside : is_native && load < LOWEST_PROGRAM;
    return fits ? MF_SUFFIX_IF_BINARY : MF_SUFFIX_UNLIKELY;
}

mf_suffix_claim mf_claim_of_suffix(const char *name, const mf_comma_suffix *found, uint64_t size)
{
    const size_t mark = *name == '!';
    const bool is_native = mf_is_in_capitals(name + mark, found->stem_length - mark, "-_");
    const uint32_t type = found->kind == MF_TYPE_SUFFIX ? found->first : UINT32_MAX;
    if (!found->is_doubtful)
        return (mf_suffix_claim){MF_ACORN_FILETYPE, type, MF_SUFFIX_ALL_BUT_SURE};
    if (found->kind != MF_TYPE_SUFFIX)
        return (mf_suffix_claim){MF_ACORN_FILETYPE, type,
                                 odds_of_addresses(is_native, found->first, found->second, size)};
    const bool is_numbered_word = mf_is_letter(name[mark]) &&
                                  strcspn(name, " ,.") == found->stem_length &&
                                  is_numeral(name + found->stem_length + 1);
    const bool looks_native = (is_native || is_numbered_word) && type != 0; /* not "USD10,000" */
    return (mf_suffix_claim){MF_ACORN_FILETYPE, type,
                             found->is_usual ? MF_SUFFIX_USUAL
                             : looks_native  ? MF_SUFFIX_IF_BINARY
                                             : MF_SUFFIX_UNLIKELY};
}

static bool is_doubtful_on(mf_job *job, const mf_record *record, const char *suffix)
{
    const char *stem = record->host ? mf_leaf_of(record->host) : mf_leaf(record);
    const char *name = mf_concat(job, stem, suffix, "");
    const mf_comma_suffix found = mf_parse_comma_suffix(name);
    mf_source *data = record->forks[MF_DATA];
    if (found.is_usual)
        return mf_content_belies(job, data, mf_claim_of_suffix(name, &found, 0));
    return found.is_doubtful || (found.may_yield && mf_extension_by_content(job, data));
}

/* Where the short spelling would pass for a part of the name, a longer one is used. */
const char *mf_acorn_suffix(mf_job *job, const mf_record *record)
{
    const bool is_typed = mf_has(record, MF_ACORN_FILETYPE);
    if (record->is_directory || (!is_typed && !mf_has(record, MF_ACORN_LOAD)))
        return "";
    const uint32_t load = mf_acorn_load(record);
    const uint32_t exec = mf_acorn_exec(record);
    const char *brief = is_typed
                            ? mf_print(job, ",%03" PRIx32, mf_number(record, MF_ACORN_FILETYPE))
                            : mf_print(job, ",%" PRIx32 "-%" PRIx32, load, exec);
    return mf_has(record, MF_ACORN_LOAD) && is_doubtful_on(job, record, brief)
               ? mf_print(job, ",%08" PRIx32 "-%08" PRIx32, load, exec)
               : brief;
}
