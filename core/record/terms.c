#include "core/record/terms.h"

#include <stdio.h>

#include "core/base/ascii.h"
#include "core/translate/type_names.h"

static void add(char *text, const char *prefix, const char *word)
{
    const size_t used = strlen(text);
    if (word)
        (void)snprintf(text + used, MF_FIELD_TEXT - used, "%s%s",
                       prefix + (!used && *prefix == ' '), word);
}

static void add_field(char *text, const char *prefix, const mf_record *record, mf_field field)
{
    char value[MF_FIELD_TEXT];
    add(text, prefix, mf_field_text(record, field, value));
}

static void add_prodos(char *text, const mf_record *record)
{
    const char *name = mf_prodos_type_name(mf_number(record, MF_PRODOS_TYPE));
    if (mf_has(record, MF_PRODOS_BLOCK_SIZE))
        add(text, " ", "disk image");
    else if (name && mf_has(record, MF_PRODOS_TYPE))
        add(text, " ", name);
    else
        add_field(text, " $", record, MF_PRODOS_TYPE);
    add_field(text, " $", record, MF_PRODOS_AUX);
}

static void add_acorn(char *text, const mf_record *record)
{
    static const struct {
        uint8_t bit;
        char letter[2];
    } letters[] = {{0x08, "L"}, {0x02, "W"}, {0x01, "R"}, {0x04, "E"}, {0x00, "/"},
                   {0x80, "l"}, {0x20, "w"}, {0x10, "r"}, {0x40, "e"}};

    if (mf_has(record, MF_ACORN_FILETYPE) && !record->is_directory) {
        add_field(text, " &", record, MF_ACORN_FILETYPE);
        add(text, " ", mf_filetype_name(mf_number(record, MF_ACORN_FILETYPE)));
    } else {
        add_field(text, " ", record, MF_ACORN_LOAD);
        add_field(text, " ", record, MF_ACORN_EXEC);
    }
    if (!mf_has(record, MF_ACORN_ACCESS))
        return;
    add(text, " ", "");
    for (size_t i = 0; i < MF_COUNT(letters); i++)
        if (!letters[i].bit || mf_number(record, MF_ACORN_ACCESS) & letters[i].bit)
            add(text, "", letters[i].letter);
}

static void add_spectrum(char *text, const mf_record *record)
{
    enum {
        NO_START_LINE = 0x8000
    };
    static const char *const kinds[] = {"Program", "Number array", "Character array", "Bytes"};
    const uint32_t type = mf_number(record, MF_SPECTRUM_TYPE);
    if (!mf_has(record, MF_SPECTRUM_TYPE)) {
        add_field(text, " Headerless, flag ", record, MF_SPECTRUM_FLAG);
        return;
    }
    if (type < MF_COUNT(kinds))
        add(text, " ", kinds[type]);
    else
        add_field(text, " Type ", record, MF_SPECTRUM_TYPE);
    if (type == 0 && mf_number(record, MF_SPECTRUM_PARAM1) < NO_START_LINE)
        add_field(text, " LINE ", record, MF_SPECTRUM_PARAM1);
    else if (type >= 3)
        add_field(text, " ", record, MF_SPECTRUM_PARAM1);
}

const char *mf_type_text(const mf_record *record, char text[MF_FIELD_TEXT])
{
    *text = '\0';
    add_prodos(text, record);
    add_field(text, " ", record, MF_MAC_TYPE);
    add_field(text, "/", record, MF_MAC_CREATOR);
    add_acorn(text, record);
    add_spectrum(text, record);
    if (mf_is_locked(record) && !mf_has(record, MF_ACORN_ACCESS))
        add(text, " ", "locked");
    return *text ? text : NULL;
}
