#include "core/translate/type_names.h"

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
