#include "core/translate/terms.h"

#include <stdio.h>

#include "core/base/ascii.h"

typedef struct term {
    uint32_t type;
    const char *name;
} term;

static const term prodos_types[] = {
    {0x00, "NON"}, {0x01, "BAD"}, {0x02, "PCD"}, {0x03, "PTX"}, {0x04, "TXT"}, {0x05, "PDA"},
    {0x06, "BIN"}, {0x07, "FNT"}, {0x08, "FOT"}, {0x09, "BA3"}, {0x0A, "DA3"}, {0x0B, "WPF"},
    {0x0C, "SOS"}, {0x0F, "DIR"}, {0x19, "ADB"}, {0x1A, "AWP"}, {0x1B, "ASP"}, {0x50, "GWP"},
    {0x51, "GSS"}, {0x52, "GDB"}, {0x53, "DRW"}, {0x54, "GDP"}, {0x55, "HMD"}, {0x5A, "CFG"},
    {0xB0, "SRC"}, {0xB1, "OBJ"}, {0xB2, "LIB"}, {0xB3, "S16"}, {0xB4, "RTL"}, {0xB5, "EXE"},
    {0xB6, "PIF"}, {0xB7, "TIF"}, {0xB8, "NDA"}, {0xB9, "CDA"}, {0xBA, "TOL"}, {0xBB, "DVR"},
    {0xBC, "LDF"}, {0xBD, "FST"}, {0xBF, "DOC"}, {0xC0, "PNT"}, {0xC1, "PIC"}, {0xC2, "ANI"},
    {0xC3, "PAL"}, {0xC7, "CDV"}, {0xC8, "FON"}, {0xC9, "FND"}, {0xCA, "ICN"}, {0xD5, "MUS"},
    {0xD6, "INS"}, {0xD7, "MDI"}, {0xD8, "SND"}, {0xE0, "LBR"}, {0xE2, "ATK"}, {0xEF, "PAS"},
    {0xF0, "CMD"}, {0xF9, "P16"}, {0xFA, "INT"}, {0xFB, "IVR"}, {0xFC, "BAS"}, {0xFD, "VAR"},
    {0xFE, "REL"}, {0xFF, "SYS"}, {0, NULL}};

static const term filetypes[] = {{0x11D, "SpecTAP"},  {0x3FB, "ArcFS"},    {0x695, "GIF"},
                                 {0x69C, "BMP"},      {0xA91, "Zip"},      {0xADF, "PDF"},
                                 {0xAFF, "DrawFile"}, {0xB60, "PNG"},      {0xC32, "RTF"},
                                 {0xC46, "Tar"},      {0xC85, "JPEG"},     {0xDDC, "Archive"},
                                 {0xDFE, "CSV"},      {0xF89, "GZip"},     {0xFAE, "Resource"},
                                 {0xFAF, "HTML"},     {0xFB1, "WaveForm"}, {0xFC2, "AIFF"},
                                 {0xFC8, "DOSDisc"},  {0xFCA, "Squash"},   {0xFD1, "BASICTxt"},
                                 {0xFD4, "MIDI"},     {0xFD6, "TaskExec"}, {0xFD7, "TaskObey"},
                                 {0xFE1, "Makefile"}, {0xFE4, "DOS"},      {0xFEA, "Desktop"},
                                 {0xFEB, "Obey"},     {0xFEC, "Template"}, {0xFED, "Palette"},
                                 {0xFF0, "TIFF"},     {0xFF2, "Config"},   {0xFF4, "Printout"},
                                 {0xFF5, "PoScript"}, {0xFF6, "Font"},     {0xFF7, "BBCFont"},
                                 {0xFF8, "Absolute"}, {0xFF9, "Sprite"},   {0xFFA, "Module"},
                                 {0xFFB, "BASIC"},    {0xFFC, "Utility"},  {0xFFD, "Data"},
                                 {0xFFE, "Command"},  {0xFFF, "Text"},     {0, NULL}};

static const char *name_of(const term *terms, uint32_t type)
{
    while (terms->name && terms->type != type)
        terms++;
    return terms->name;
}

static bool type_of(const term *terms, const char *name, uint32_t *type)
{
    while (terms->name && !mf_same_letters(terms->name, name))
        terms++;
    *type = terms->type;
    return terms->name != NULL;
}

bool mf_prodos_type_named(const char *name, uint32_t *type)
{
    return type_of(prodos_types, name, type);
}

const char *mf_prodos_type_name(uint32_t type)
{
    return name_of(prodos_types, type);
}

bool mf_filetype_named(const char *name, uint32_t *type)
{
    return type_of(filetypes, name, type);
}

const char *mf_filetype_name(uint32_t type)
{
    return name_of(filetypes, type);
}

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

bool mf_record_get(const mf_record *record, const char *field, char *text, size_t size)
{
    char room[MF_FIELD_TEXT];
    const mf_field named = mf_field_named(field);
    const char *value = named < MF_FIELD_COUNT   ? mf_field_text(record, named, room)
                        : mf_same(field, "type") ? mf_type_text(record, room)
                                                 : NULL;
    if (size)
        (void)snprintf(text, size, "%s", value ? value : "");
    if (!mf_same(field, "path"))
        return value != NULL;
    for (size_t i = 0, used = 0; i < record->path.count && used + 1 < size; i++) {
        (void)snprintf(text + used, size - used, "%s%s", i ? "/" : "", record->path.parts[i]);
        used += strlen(text + used);
    }
    return true;
}
