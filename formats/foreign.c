/* What turns up beside the built-in formats, and is better opened by another tool. */
#include "formats/builtin.h"

static bool has_at(const mf_sample *sample, size_t offset, const char *text)
{
    return sample->head_size >= offset + strlen(text) &&
           memcmp(sample->head + offset, text, strlen(text)) == 0;
}

/* Two ones, and the offset of a directory that lies near the end. */
static bool is_compact_pro(const mf_sample *sample)
{
    enum {
        DIRECTORY_AT = 4,
        HEADER_SIZE = 8,
        LARGEST_DIRECTORY = 1024 * 1024
    };
    if (sample->head_size < HEADER_SIZE || !has_at(sample, 0, "\1\1"))
        return false;
    const uint64_t directory = mf_be(sample->head + DIRECTORY_AT, 4);
    return directory >= HEADER_SIZE && directory < sample->size &&
           sample->size - directory < LARGEST_DIRECTORY &&
           (directory > sample->size / 2 || mf_ends_with(sample->name, ".cpt"));
}

static bool is_disk_copy(const mf_sample *sample)
{
    enum {
        DATA_SIZE_AT = 64,
        TAG_SIZE_AT = 68,
        MAGIC_AT = 82,
        HEADER_SIZE = 84
    };
    const uint8_t *head = sample->head;
    return sample->head_size >= HEADER_SIZE && head[0] < DATA_SIZE_AT &&
           mf_be(head + MAGIC_AT, 2) == 0x0100 && mf_be(head + DATA_SIZE_AT, 4) % 512 == 0 &&
           (uint64_t)mf_be(head + DATA_SIZE_AT, 4) + mf_be(head + TAG_SIZE_AT, 4) + HEADER_SIZE ==
               sample->size;
}

/* The catalogue has a count of eight-byte entries, a usual number of sectors, and names. */
static bool is_dfs(const mf_sample *sample)
{
    enum {
        SECTOR = 256,
        COUNT_AT = 0x105,
        SECTORS_AT = 0x106,
        ENTRY = 8
    };
    if (sample->head_size < (size_t)2 * SECTOR || sample->size % SECTOR)
        return false;
    const size_t used = sample->head[COUNT_AT];
    const uint32_t sectors = mf_be(sample->head + SECTORS_AT, 2) & 0x3FF;
    if (used % ENTRY || (sectors != 400 && sectors != 800 && sectors != 720))
        return false;
    for (size_t i = ENTRY; i < ENTRY + used; i++)
        if (!mf_is_printable(sample->head[i] & 0x7F))
            return false;
    return true;
}

static const struct {
    const char *name, *tool, *puid;
    size_t offset;
    const char *magic;
    bool (*test)(const mf_sample *sample);
} known[] = {
    {"StuffIt", "unar", NULL, 10, "rLau", NULL},
    {"StuffIt 5", "unar", NULL, 0, "StuffIt (c)1997", NULL},
    {"StuffIt X", "unar", NULL, 0, "StuffIt!", NULL},
    {"PackIt", "unar", NULL, 0, "PMag", NULL},
    {"LHA", "lhasa", NULL, 2, "-lh", NULL},
    {"2MG disk image", "CiderPress II", NULL, 0, "2IMG", NULL},
    {"WOZ disk image", "CiderPress II", NULL, 4, "\xFF\n\r\n", NULL},
    {"TZX tape image", "tapeconv", "fmt/1000", 0, "ZXTape!\x1A", NULL},
    {"ADFS disk image", "Disc Image Manager", NULL, 0x201, "Hugo", NULL},
    {"DiskCopy 4.2 disk image", "CiderPress II", NULL, 0, NULL, is_disk_copy},
    {"DFS disk image", "Disc Image Manager", NULL, 0, NULL, is_dfs},
    {"Compact Pro", "unar", NULL, 0, NULL, is_compact_pro},
};

void mf_recognise_foreign(const mf_sample *sample, mf_identity *identity)
{
    for (size_t i = 0; i < MF_COUNT(known) && !identity->looks_like; i++)
        if (known[i].test ? known[i].test(sample)
                          : has_at(sample, known[i].offset, known[i].magic)) {
            identity->looks_like = known[i].name;
            identity->opened_by = known[i].tool;
            identity->puid = known[i].puid;
        }
}
