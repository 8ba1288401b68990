#include "core/translate/translate.h"

#include "core/base/ascii.h"
#include "core/record/dos_type.h"
#include "core/translate/native.h"
#include "core/translate/signature.h"

enum {
    NONE = -1
};

/* Kinds of content that mean the same everywhere. No BASIC is among them. */
typedef struct content {
    const char *extensions;
    int32_t prodos_type, prodos_aux;
    const char *mac_type, *mac_creator;
    int32_t filetype;
} content;

static const content contents[] = {
    {"txt text", MF_TYPE_TXT, 0, "TEXT", "ttxt", 0xFFF},
    {"htm html", MF_TYPE_TXT, 0, "TEXT", "MOSS", 0xFAF},
    {"csv", MF_TYPE_TXT, 0, "TEXT", "ttxt", 0xDFE},
    {"gif", 0xC0, 0x8006, "GIFf", "ogle", 0x695},
    {"jpg jpeg", NONE, 0, "JPEG", "ogle", 0xC85},
    {"png", NONE, 0, "PNGf", "ogle", 0xB60},
    {"tif tiff", NONE, 0, "TIFF", "ogle", 0xFF0},
    {"bmp", NONE, 0, "BMPf", "ogle", 0x69C},
    {"pdf", NONE, 0, "PDF ", "CARO", 0xADF},
    {"rtf", NONE, 0, "RTF ", "MSWD", 0xC32},
    {"zip", NONE, 0, "ZIP ", "ZIP ", 0xA91},
    {"tar", NONE, 0, "TARF", "TAR ", 0xC46},
    {"gz", NONE, 0, "Gzip", "Gzip", 0xF89},
    {"mid midi", 0xD7, 0, "Midi", "TVOD", 0xFD4},
    {"aif aiff", 0xD8, 0, "AIFF", "TVOD", 0xFC2},
    {"wav", NONE, 0, "WAVE", "TVOD", 0xFB1},
    {"pict", NONE, 0, "PICT", "ttxt", NONE},
    {"mov", NONE, 0, "MooV", "TVOD", NONE},
    {"sit", NONE, 0, "SIT!", "SIT!", NONE},
    {"sea", NONE, 0, "APPL", "aust", NONE},
    {"cpt", NONE, 0, "PACT", "CPCT", NONE},
    {"pit", NONE, 0, "PIT ", "PIT ", NONE},
    {"lha lzh", NONE, 0, "LHA ", "LARC", NONE},
    {"hqx uu uue", MF_TYPE_TXT, 0, "TEXT", "SITx", 0xFFF},
    {"bsc bsq", MF_TYPE_TXT, 0, "TEXT", "ttxt", 0xFFF},
    {"dc42", MF_TYPE_LBR, 0x0005, "dImg", "dCpy", NONE},
    {"2mg", MF_TYPE_LBR, 0x0130, NULL, NULL, NONE},
    {"acu", MF_TYPE_LBR, 0x8001, NULL, NULL, NONE},
    {"shk sdk", MF_TYPE_LBR, 0x8002, NULL, NULL, NONE},
    {"bny bqy bxy", MF_TYPE_LBR, 0x8000, NULL, NULL, NONE},
};

static const content *const text_content = &contents[0];

/* Apple's table from System 6.0. Every other ProDOS type is 'p', the type and the aux type. */
static const struct apple_rule {
    uint32_t type, aux;
    const char *mac_type, *mac_creator;
    bool needs_creator;
} apple_rules[] = {
    {0x00, 0, "BINA", "pdos", false}, {MF_TYPE_TXT, 0, "TEXT", "pdos", false},
    {0xFF, 0, "PSYS", "pdos", true},  {0xB3, 0, "PS16", "pdos", true},
    {0xD7, 0, "MIDI", "pdos", false}, {0xD8, 0, "AIFF", "pdos", false},
    {0xD8, 1, "AIFC", "pdos", false}, {MF_TYPE_LBR, 5, "dImg", "dCpy", true},
};

static uint32_t code_of(const char *text)
{
    return mf_be((const uint8_t *)text, 4);
}

static void derive(mf_record *record, mf_field field, uint32_t value)
{
    mf_set(record, field, mf_number_or(record, field, value));
}

static void derive_prodos(mf_record *record, uint32_t type, uint32_t aux)
{
    mf_set(record, MF_PRODOS_TYPE, type);
    derive(record, MF_PRODOS_AUX, aux);
}

static bool is_among(const char *extension, const char *extensions)
{
    for (mf_bytes word; *extension && mf_next_word(&extensions, &word);)
        if (strlen(extension) == word.size &&
            mf_starts_with_letters((const char *)word.data, extension))
            return true;
    return false;
}

static bool is_content(const mf_record *record, const char *extension, const content *kind)
{
    if (mf_has(record, MF_ACORN_FILETYPE))
        return (int64_t)mf_number(record, MF_ACORN_FILETYPE) == kind->filetype;
    if (mf_has(record, MF_MAC_TYPE) && kind->mac_type &&
        mf_number(record, MF_MAC_TYPE) == code_of(kind->mac_type))
        return true;
    if (mf_has(record, MF_PRODOS_TYPE))
        return (int64_t)mf_number(record, MF_PRODOS_TYPE) == kind->prodos_type &&
               (kind->prodos_type == MF_TYPE_TXT ||
                (int64_t)mf_number(record, MF_PRODOS_AUX) == kind->prodos_aux);
    return !mf_has(record, MF_MAC_TYPE) && !mf_has(record, MF_ACORN_LOAD) &&
           !mf_has(record, MF_SPECTRUM_TYPE) && is_among(extension, kind->extensions);
}

static const content *content_with(const mf_record *record, const char *extension)
{
    for (size_t i = 0; i < MF_COUNT(contents); i++)
        if (is_content(record, extension, &contents[i]))
            return &contents[i];
    return NULL;
}

static const content *content_of(const mf_record *record)
{
    return content_with(record, mf_extension_of(mf_leaf(record)));
}

static void prodos_from_mac(mf_record *record)
{
    const uint32_t type = mf_number(record, MF_MAC_TYPE);
    const uint32_t creator = mf_number(record, MF_MAC_CREATOR);
    if (!mf_has(record, MF_MAC_TYPE) || mf_has(record, MF_PRODOS_TYPE))
        return;
    for (size_t i = 0; i < MF_COUNT(apple_rules); i++) {
        const struct apple_rule *rule = &apple_rules[i];
        if (type == code_of(rule->mac_type) &&
            (!rule->needs_creator || creator == code_of(rule->mac_creator))) {
            derive_prodos(record, rule->type, rule->aux);
            return;
        }
    }
    const char digits[] = {(char)(type >> 24), (char)(type >> 16)};
    uint32_t spelt = 0;
    if (creator != code_of("pdos"))
        return;
    if (type >> 24 == 'p')
        derive_prodos(record, type >> 16 & 0xFF, type & 0xFFFF);
    else if ((type & 0xFFFF) == (' ' << 8 | ' ') && mf_parse_hex(digits, 2, &spelt))
        derive_prodos(record, spelt, 0);
}

static bool has_load_address(const mf_record *record)
{
    return mf_has(record, MF_ACORN_LOAD) && !mf_has(record, MF_ACORN_FILETYPE);
}

static void derive_prodos_type(mf_record *record)
{
    mf_derive_from_dos_type(record);
    prodos_from_mac(record);
    if (mf_has(record, MF_PRODOS_TYPE))
        return;
    const content *kind = content_of(record);
    if (kind && kind->prodos_type != NONE)
        derive_prodos(record, (uint32_t)kind->prodos_type, (uint32_t)kind->prodos_aux);
    else if (has_load_address(record))
        derive_prodos(record, MF_TYPE_BIN, mf_number(record, MF_ACORN_LOAD) & 0xFFFF);
    else if (mf_number(record, MF_SPECTRUM_TYPE) == MF_SPECTRUM_CODE)
        derive_prodos(record, MF_TYPE_BIN, mf_number(record, MF_SPECTRUM_PARAM1));
}

static void to_prodos(mf_record *record)
{
    derive_prodos_type(record);
    mf_derive_dos_type(record);
}

static void derive_mac(mf_record *record, uint32_t type, const char *creator)
{
    mf_set(record, MF_MAC_TYPE, type);
    derive(record, MF_MAC_CREATOR, code_of(creator));
}

static void mac_from_prodos(mf_record *record, uint32_t type, uint32_t aux)
{
    for (size_t i = 0; i < MF_COUNT(apple_rules); i++)
        if (type == apple_rules[i].type && aux == apple_rules[i].aux) {
            derive_mac(record, code_of(apple_rules[i].mac_type), apple_rules[i].mac_creator);
            return;
        }
    derive_mac(record, MF_CODE('p', type & 0xFF, aux >> 8 & 0xFF, aux & 0xFF), "pdos");
}

/* A Macintosh opens nothing that has no type, so a file with no extension goes by its content. */
static const content *content_for_mac(const mf_job *job, const mf_record *record)
{
    const bool is_unknown = !*mf_extension_of(mf_leaf(record)) && !mf_has(record, MF_PRODOS_TYPE) &&
                            !mf_has_group(record, MF_ACORN) && !mf_has_group(record, MF_SPECTRUM);
    if (!is_unknown)
        return content_of(record);
    /* Content that cannot be read is reported when it is written. */
    mf_job quiet;
    mf_job_branch(&quiet, job);
    const char *extension = mf_extension_by_content(&quiet, record->forks[MF_DATA]);
    mf_job_free(&quiet);
    return extension ? content_with(record, extension) : NULL;
}

static void to_mac(const mf_job *job, mf_record *record)
{
    if (mf_has(record, MF_MAC_TYPE))
        return;
    const content *kind = content_for_mac(job, record);
    if (mf_has(record, MF_PRODOS_TYPE))
        mac_from_prodos(record, mf_number(record, MF_PRODOS_TYPE),
                        mf_number(record, MF_PRODOS_AUX));
    else if (kind && kind->mac_type)
        derive_mac(record, code_of(kind->mac_type), kind->mac_creator);
    else if (kind && kind->prodos_type != NONE)
        mac_from_prodos(record, (uint32_t)kind->prodos_type, (uint32_t)kind->prodos_aux);
    if (mf_number(record, MF_ACCESS) & MF_INVISIBLE)
        derive(record, MF_MAC_FLAGS, MF_FINDER_INVISIBLE);
}

/* Harston's table puts the type in bits 16 and 17 of both addresses. */
static void acorn_from_spectrum(mf_record *record)
{
    const uint32_t type = mf_number(record, MF_SPECTRUM_TYPE);
    mf_set(record, MF_ACORN_LOAD, (type & 3) << 16 | mf_number(record, MF_SPECTRUM_PARAM1));
    derive(record, MF_ACORN_EXEC,
           ((type + (type >> 2)) & 3) << 16 |
               mf_number_or(record, MF_SPECTRUM_PARAM2, MF_SPECTRUM_UNUSED));
}

static void to_acorn(const mf_job *job, mf_record *record)
{
    if (mf_has(record, MF_ACORN_LOAD))
        return;
    mf_record prodos = *record;
    prodos_from_mac(&prodos);
    const content *kind = content_of(&prodos);
    if (kind && kind->filetype != NONE)
        derive(record, MF_ACORN_FILETYPE, (uint32_t)kind->filetype);

    if (mf_has(record, MF_ACORN_FILETYPE)) {
        mf_restamp(job, record);
    } else if (mf_has(record, MF_SPECTRUM_TYPE)) {
        acorn_from_spectrum(record);
    } else if (mf_number(&prodos, MF_PRODOS_TYPE) == MF_TYPE_BIN) {
        mf_set(record, MF_ACORN_LOAD, mf_number(&prodos, MF_PRODOS_AUX));
        derive(record, MF_ACORN_EXEC, mf_number(&prodos, MF_PRODOS_AUX));
    }
}

static void derive_spectrum(mf_record *record, uint32_t type, uint32_t first, uint32_t second)
{
    mf_set(record, MF_SPECTRUM_TYPE, type);
    derive(record, MF_SPECTRUM_PARAM1, first & 0xFFFF);
    derive(record, MF_SPECTRUM_PARAM2, second & 0xFFFF);
}

static void to_spectrum(mf_record *record)
{
    enum {
        BBC_BASIC_PAGE = 0x80 /* of the execution address that each version saves */
    };
    if (mf_has(record, MF_SPECTRUM_TYPE) || mf_has(record, MF_SPECTRUM_FLAG))
        return;
    mf_record prodos = *record;
    prodos_from_mac(&prodos);
    if (has_load_address(record)) {
        const uint32_t load = mf_number(record, MF_ACORN_LOAD);
        const uint32_t exec = mf_number_or(record, MF_ACORN_EXEC, load);
        const uint32_t type = (load >> 16 & 3) + 4 * (((exec >> 16) - (load >> 16)) & 3);
        /* By the table alone, BBC BASIC would be a Spectrum program longer than its file. */
        const bool is_bbc_basic = type == 0 && exec >> 8 == BBC_BASIC_PAGE &&
                                  exec > mf_source_size(record->forks[MF_DATA]);
        derive_spectrum(record, is_bbc_basic ? MF_SPECTRUM_CODE : type, load, exec);
    } else if (mf_number(&prodos, MF_PRODOS_TYPE) == MF_TYPE_BIN) {
        derive_spectrum(record, MF_SPECTRUM_CODE, mf_number(&prodos, MF_PRODOS_AUX),
                        MF_SPECTRUM_UNUSED);
    }
}

void mf_translate(const mf_job *job, mf_record *record, mf_platform platform)
{
    if (record->is_directory)
        return;
    switch (platform) {
    case MF_PRODOS:
        to_prodos(record);
        break;
    case MF_MAC:
        to_mac(job, record);
        break;
    case MF_ACORN:
        to_acorn(job, record);
        break;
    case MF_SPECTRUM:
        to_spectrum(record);
        break;
    case MF_ANY_PLATFORM:
        break;
    }
}

bool mf_is_text(const mf_record *record)
{
    mf_record prodos = *record;
    prodos_from_mac(&prodos);
    const content *kind = content_of(&prodos);
    /* A ProDOS text file with an aux type has fixed-length records, which must not move. */
    return kind && kind->prodos_type == MF_TYPE_TXT && mf_number(&prodos, MF_PRODOS_AUX) == 0;
}

void mf_mark_as_text(mf_record *record, mf_platform platform)
{
    if (platform == MF_PRODOS)
        derive_prodos(record, MF_TYPE_TXT, 0);
    else if (platform == MF_MAC)
        derive_mac(record, code_of(text_content->mac_type), text_content->mac_creator);
    else if (platform == MF_ACORN)
        mf_set(record, MF_ACORN_FILETYPE, (uint32_t)text_content->filetype);
}
