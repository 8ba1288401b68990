#include "formats/spectrum/trdos_name.h"

#include <inttypes.h>

#include "core/translate/translate.h"

enum {
    LONG_TYPE = 3,
    LONGEST = 255
};

const mf_name_rules mf_trdos_names = {
    .charset = MF_SPECTRUM_SET, .flags = MF_NAMES_CONTROLS, .longest = LONGEST, .filler = '_'};

static bool is_own_type(uint8_t letter)
{
    return mf_is_one_of(letter, "BCD");
}

/* An address seldom looks like two letters, and still more seldom like two of the type's case. */
static bool is_long_type(const uint8_t *letters)
{
    for (size_t i = 1; i < LONG_TYPE; i++)
        if (!mf_is_digit(letters[i]) &&
            (!mf_is_letter(letters[i]) || (letters[i] < 'a') != (letters[0] < 'a')))
            return false;
    return mf_is_letter(letters[0]) && !is_own_type(letters[0]);
}

bool mf_trdos_has_long_type(const uint8_t *entry)
{
    return is_long_type(entry + MF_TRDOS_TYPE_AT);
}

static size_t name_length(const uint8_t *entry)
{
    size_t length = MF_TRDOS_NAME_SIZE;
    while (length && entry[length - 1] == ' ')
        length--;
    return length;
}

mf_record *mf_trdos_add_record(mf_job *job, const uint8_t *entry, mf_records *records)
{
    uint8_t name[MF_TRDOS_NAME_SIZE + 1 + LONG_TYPE];
    const size_t length = name_length(entry);
    memcpy(name, entry, length);
    name[length] = '.';
    memcpy(name + length + 1, entry + MF_TRDOS_TYPE_AT, LONG_TYPE);
    return mf_records_add(job, records, name,
                          length + 1 + (mf_trdos_has_long_type(entry) ? LONG_TYPE : 1));
}

/* Staging keeps names apart that differ only in case or in type, which TR-DOS has no need of. */
static mf_bytes wanted_name(mf_job *job, const mf_record *record)
{
    const mf_record *original = record->original;
    if (original && original->forks[MF_DATA] == record->forks[MF_DATA])
        record = original;
    const mf_bytes kept = mf_kept_name(job, &mf_trdos_names, record);
    if (kept.data)
        return kept;
    const char *charset = mf_trdos_names.charset;
    const char *leaf = mf_fit_name(job, &mf_trdos_names, charset, mf_leaf(record), LONGEST, 0);
    return mf_path_bytes(job, &mf_trdos_names, charset, (mf_path){&leaf, 1});
}

static uint8_t letter_for(uint32_t type)
{
    return type == 0 ? MF_TRDOS_BASIC : type < MF_SPECTRUM_CODE ? MF_TRDOS_ARRAY : MF_TRDOS_CODE;
}

/* How many of the name's last bytes are its type. A stated type beats any but TR-DOS's own. */
static size_t type_length(mf_bytes name, bool is_stated)
{
    if (name.size > 1 && name.data[name.size - 2] == '.')
        return !is_stated || is_own_type(name.data[name.size - 1]);
    return !is_stated && name.size > LONG_TYPE && name.data[name.size - LONG_TYPE - 1] == '.' &&
                   is_long_type(name.data + name.size - LONG_TYPE)
               ? LONG_TYPE
               : 0;
}

void mf_trdos_name_entry(mf_job *job, const mf_record *record, uint8_t *entry)
{
    const bool is_stated = mf_has(record, MF_SPECTRUM_TYPE);
    mf_bytes name = wanted_name(job, record);
    const size_t letters = type_length(name, is_stated);
    if (letters) {
        name.size -= letters + 1;
        memcpy(entry + MF_TRDOS_TYPE_AT, name.data + name.size + 1, letters);
    }
    if (is_stated || !letters)
        entry[MF_TRDOS_TYPE_AT] =
            letter_for(mf_number_or(record, MF_SPECTRUM_TYPE, MF_SPECTRUM_CODE));
    for (size_t i = 0; i < MF_TRDOS_NAME_SIZE; i++)
        entry[i] = i < name.size ? name.data[i] : ' ';
}

bool mf_trdos_take_name(mf_job *job, mf_map *taken, const uint8_t *entry)
{
    char key[2 * MF_TRDOS_FIRST_AT + 1];
    mf_hex(key, entry, MF_TRDOS_FIRST_AT, true);
    return mf_map_add(job, taken, mf_copy_string(job, key));
}

void mf_trdos_take_free_name(mf_job *job, mf_map *taken, uint8_t *entry)
{
    const size_t length = name_length(entry);
    for (uint32_t number = 2; !mf_trdos_take_name(job, taken, entry) && !mf_stopped(job);
         number++) {
        const mf_bytes suffix = mf_bytes_of(mf_print(job, "_%" PRIu32, number));
        memcpy(entry + mf_min(length, MF_TRDOS_NAME_SIZE - suffix.size), suffix.data, suffix.size);
    }
}
