#include "core/record/field.h"

#include <inttypes.h>
#include <stdio.h>

#include "core/base/ascii.h"
#include "core/text/charset.h"
#include "core/translate/type_names.h"

#define ANY MF_ANY_PLATFORM
#define HEX8 MF_FORM_HEX, 2, UINT8_MAX
#define HEX16 MF_FORM_HEX, 4, UINT16_MAX
#define HEX32 MF_FORM_HEX, 8, UINT32_MAX

const mf_field_info mf_fields[MF_FIELD_COUNT] = {
    [MF_CREATED] = {"created", "creation date", ANY, MF_FORM_TIME, 0, 0},
    [MF_MODIFIED] = {"modified", "modification date", ANY, MF_FORM_TIME, 0, 0},
    [MF_BACKED_UP] = {"backed_up", "backup date", ANY, MF_FORM_TIME, 0, 0},
    [MF_ACCESSED] = {"accessed", "access date", ANY, MF_FORM_TIME, 0, 0},
    [MF_COMMENT] = {"comment", "comment", ANY, MF_FORM_TEXT, 0, 0},
    [MF_DAMAGE] = {"damage", "mark of damage", ANY, MF_FORM_TEXT, 0, 0},
    [MF_ACCESS] = {"access", "lock", ANY, MF_FORM_WORDS, 0, 0},
    [MF_PRODOS_TYPE] = {"prodos.type", "ProDOS file type", MF_PRODOS, MF_FORM_HEX, 2, UINT32_MAX},
    [MF_PRODOS_AUX] = {"prodos.aux", "ProDOS aux type", MF_PRODOS, MF_FORM_HEX, 4, UINT32_MAX},
    [MF_PRODOS_ACCESS] = {"prodos.access", "ProDOS access", MF_PRODOS, MF_FORM_HEX, 2, UINT32_MAX},
    [MF_PRODOS_OS_TYPE] = {"prodos.os_type", "native system", MF_PRODOS, HEX8},
    [MF_PRODOS_NATIVE_TYPE] = {"prodos.native_type", "native file type", MF_PRODOS, HEX16},
    [MF_PRODOS_DATA_FLAGS] = {"prodos.data_flags", "data flags", MF_PRODOS, HEX8},
    [MF_PRODOS_BLOCK_SIZE] = {"prodos.block_size", "mark of a disk image", MF_PRODOS,
                              MF_FORM_DECIMAL, 0, UINT16_MAX},
    [MF_MAC_TYPE] = {"mac.type", "Mac type", MF_MAC, MF_FORM_CODE, 8, UINT32_MAX},
    [MF_MAC_CREATOR] = {"mac.creator", "Mac creator", MF_MAC, MF_FORM_CODE, 8, UINT32_MAX},
    [MF_MAC_FLAGS] = {"mac.flags", "Finder flags", MF_MAC, HEX16},
    [MF_MAC_VERTICAL] = {"mac.vertical", "icon position", MF_MAC, HEX16},
    [MF_MAC_HORIZONTAL] = {"mac.horizontal", "icon position", MF_MAC, HEX16},
    [MF_MAC_FOLDER] = {"mac.folder", "Finder window", MF_MAC, HEX16},
    [MF_MAC_ICON] = {"mac.icon", "icon number", MF_MAC, HEX16},
    [MF_MAC_SCRIPT] = {"mac.script", "name script", MF_MAC, HEX8},
    [MF_MAC_EXTENDED_FLAGS] = {"mac.extended_flags", "extended Finder flags", MF_MAC, HEX8},
    [MF_MAC_COMMENT_ID] = {"mac.comment_id", "comment number", MF_MAC, HEX16},
    [MF_MAC_PUT_AWAY] = {"mac.put_away", "put-away folder", MF_MAC, HEX32},
    [MF_MAC_PROTECTED] = {"mac.protected", "protected flag", MF_MAC, MF_FORM_DECIMAL, 0, 1},
    [MF_ACORN_LOAD] = {"acorn.load", "load address", MF_ACORN, HEX32},
    [MF_ACORN_EXEC] = {"acorn.exec", "execution address", MF_ACORN, HEX32},
    [MF_ACORN_ACCESS] = {"acorn.access", "Acorn access", MF_ACORN, HEX8},
    [MF_ACORN_FILETYPE] = {"acorn.filetype", "RISC OS file type", MF_ACORN, MF_FORM_HEX, 3, 0xFFF},
    [MF_ACORN_ACCOUNT] = {"acorn.account", "account", MF_ACORN, HEX16},
    [MF_ACORN_AUX_ACCOUNT] = {"acorn.aux_account", "auxiliary account", MF_ACORN, HEX16},
    [MF_ACORN_BOOT] = {"acorn.boot", "boot option", MF_ACORN, MF_FORM_DECIMAL, 0, 3},
    [MF_ACORN_CRC] = {"acorn.crc", "stated CRC", MF_ACORN, HEX16},
    [MF_ACORN_CRC32] = {"acorn.crc32", "stated CRC-32", MF_ACORN, HEX32},
    [MF_SPECTRUM_TYPE] = {"spectrum.type", "Spectrum type", MF_SPECTRUM, MF_FORM_DECIMAL, 0, 255},
    [MF_SPECTRUM_PARAM1] = {"spectrum.param1", "Spectrum parameter", MF_SPECTRUM, MF_FORM_DECIMAL,
                            0, UINT16_MAX},
    [MF_SPECTRUM_PARAM2] = {"spectrum.param2", "Spectrum parameter", MF_SPECTRUM, MF_FORM_DECIMAL,
                            0, UINT16_MAX},
    [MF_SPECTRUM_FLAG] = {"spectrum.flag", "tape flag", MF_SPECTRUM, MF_FORM_DECIMAL, 0, 255},
};

/* In the order of the bits of mf_access. */
static const char *const access_words[] = {
    "read",    "write",       "rename",       "destroy",        "backup", "invisible",
    "execute", "public-read", "public-write", "public-execute", "locked"};

mf_field mf_field_named(const char *name)
{
    mf_field field = 0;
    while (field < MF_FIELD_COUNT && !mf_same(mf_fields[field].name, name))
        field++;
    return field;
}

static void spell_words(uint32_t access, char *text)
{
    char *end = text;
    *end = '\0';
    for (size_t bit = 0; bit < MF_COUNT(access_words); bit++)
        if (access >> bit & 1)
            end = stpcpy(stpcpy(end, end == text ? "" : " "), access_words[bit]);
}

static void spell_hex(uint32_t value, size_t digits, char *text)
{
    while (digits < 8 && value >> 4 * digits)
        digits *= 2;
    text[digits] = '\0';
    for (; digits; value >>= 4)
        text[--digits] = "0123456789ABCDEF"[value & 0xF];
}

static bool spell_code(uint32_t code, char *text)
{
    mf_put_be((uint8_t *)text, 4, code);
    text[4] = '\0';
    return mf_is_printable(text[0]) && mf_is_printable(text[1]) && mf_is_printable(text[2]) &&
           mf_is_printable(text[3]);
}

const char *mf_field_text(const mf_record *record, mf_field field, char text[MF_FIELD_TEXT])
{
    const mf_field_info *info = &mf_fields[field];
    if (!mf_has(record, field))
        return NULL;
    if (info->form == MF_FORM_TIME)
        return mf_time_text(mf_get_time(record, field), text);
    if (info->form == MF_FORM_TEXT)
        return mf_text(record, field);

    const uint32_t value = mf_number(record, field);
    if (info->form == MF_FORM_WORDS)
        spell_words(value, text);
    else if (info->form == MF_FORM_DECIMAL)
        (void)snprintf(text, MF_FIELD_TEXT, "%" PRIu32, value);
    else if (info->form != MF_FORM_CODE || !spell_code(value, text))
        spell_hex(value, info->digits, text);
    return text;
}

static bool parse_words(const char *text, uint32_t *access)
{
    *access = 0;
    for (text += strspn(text, " ,"); *text; text += strspn(text, " ,")) {
        const mf_bytes word = {(const uint8_t *)text, strcspn(text, " ,")};
        size_t bit = 0;
        while (bit < MF_COUNT(access_words) &&
               !mf_bytes_equal(word, mf_bytes_of(access_words[bit])))
            bit++;
        if (bit == MF_COUNT(access_words))
            return false;
        *access |= 1U << bit;
        text += word.size;
    }
    return true;
}

static const char *after_hex_prefix(const char *text)
{
    return text + (mf_starts_with_letters(text, "0x") ? 2 : *text == '&');
}

bool mf_parse_acorn_hex(const char *text, uint32_t *value)
{
    text = after_hex_prefix(text);
    return mf_parse_hex(text, strlen(text), value);
}

bool mf_parse_acorn_address(const char *text, uint32_t *address)
{
    if (!mf_parse_acorn_hex(text, address))
        return false;
    if (strlen(after_hex_prefix(text)) == 6 && *address >> 16 == 0xFF)
        *address |= 0xFF000000U;
    return true;
}

bool mf_parse_acorn_access(const char *text, uint32_t *access)
{
    static const char letters[] = "RWELrwel";
    bool is_public = false;
    *access = 0;
    for (const char *c = text; *c; c++) {
        if (mf_is_one_of(*c, letters))
            *access |= 1U << (strchr(letters, is_public ? mf_lower(*c) : *c) - letters);
        else if (*c == '/')
            is_public = true;
        else if (mf_lower(*c) != 'd')
            return false;
    }
    return *text != '\0';
}

/* Short codes are padded with spaces, as in "PDF ". */
static bool parse_code(mf_job *job, const char *text, uint32_t *code)
{
    if (strlen(text) == 8 && mf_parse_hex(text, 8, code))
        return true;
    uint8_t padded[] = "    ";
    const mf_bytes bytes = mf_encode(job, MF_MAC_ROMAN, text, sizeof padded, '?');
    memcpy(padded, bytes.data, bytes.size);
    *code = mf_be(padded, 4);
    return bytes.size >= 1 && bytes.size <= 4;
}

static bool parse_number(mf_job *job, mf_field field, const char *text, uint32_t *value)
{
    uint64_t wide = 0;
    if (mf_fields[field].form == MF_FORM_CODE)
        return parse_code(job, text, value);
    if (mf_fields[field].form == MF_FORM_DECIMAL) {
        const bool is_valid = mf_parse_decimal(text, strlen(text), &wide) && wide <= UINT32_MAX;
        *value = (uint32_t)wide;
        return is_valid;
    }
    if (field == MF_ACORN_LOAD || field == MF_ACORN_EXEC)
        return mf_parse_acorn_address(text + (*text == '$'), value);
    return (field == MF_PRODOS_TYPE && mf_prodos_type_named(text, value)) ||
           (field == MF_ACORN_FILETYPE && mf_filetype_named(text, value)) ||
           mf_parse_acorn_hex(text + (*text == '$'), value) ||
           (field == MF_ACORN_ACCESS && mf_parse_acorn_access(text, value));
}

bool mf_field_parse(mf_job *job, mf_record *record, mf_field field, const char *text)
{
    const mf_field_info *info = &mf_fields[field];
    mf_time time;
    uint32_t value = 0;
    if (info->form == MF_FORM_TIME) {
        if (!mf_time_parse(text, &time))
            return false;
        mf_set_time(job, record, field, time);
    } else if (info->form == MF_FORM_TEXT) {
        mf_set_text(record, field, mf_decode(job, MF_UTF8, mf_bytes_of(text)));
    } else if (info->form == MF_FORM_WORDS
                   ? parse_words(text, &value)
                   : parse_number(job, field, text, &value) && value <= info->largest) {
        mf_set(record, field, value);
    } else {
        return false;
    }
    return true;
}
