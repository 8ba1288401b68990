/* What turns up beside the built-in formats, and is better opened by another tool. */
#include "formats/acorn/uef.h"
#include "formats/builtin.h"
#include "formats/mac/hfs.h"

static bool has_at(const mf_sample *sample, size_t offset, const char *text)
{
    return sample->head_size >= offset + strlen(text) &&
           memcmp(sample->head + offset, text, strlen(text)) == 0;
}

static bool is_stuffit_segment(const mf_sample *sample)
{
    enum {
        NAME_AT = 5,
        LONGEST_NAME = 63,
        HEADER_SIZE = 100
    };
    if (sample->head_size < HEADER_SIZE || !has_at(sample, 0, "\xB0\x56") || sample->head[2])
        return false;
    const size_t length = sample->head[NAME_AT - 1];
    return length >= 1 && length <= LONGEST_NAME && !memchr(sample->head + NAME_AT, 0, length);
}

static bool is_mfm_moof(const mf_sample *sample)
{
    enum {
        KIND_AT = 21,
        KIND_1440K = 3
    };
    return has_at(sample, 0, "MOOF\xFF\n\r\n") && sample->head_size > KIND_AT &&
           sample->head[KIND_AT] >= KIND_1440K;
}

/* Games that boot without AmigaDOS have only the size and the extension. */
static bool is_amiga_disk(const mf_sample *sample)
{
    const uint64_t floppy = 880 * 1024;
    return (sample->size == floppy || sample->size == 2 * floppy) &&
           (has_at(sample, 0, "DOS") || mf_ends_with(sample->name, ".adf"));
}

/* A catalogue like DFS's that counts tracks of 16 or 18 sectors, or Opus's table of volumes. */
static bool is_double_density_dfs(const mf_sample *sample)
{
    enum {
        SECTOR = 256,
        COUNT_AT = 0x105,
        SECTORS_AT = 0x106,
        OPUS_TABLE_AT = 16 * SECTOR
    };
    const uint8_t *head = sample->head;
    if (sample->head_size < OPUS_TABLE_AT + 4 || sample->size % SECTOR || head[COUNT_AT] % 8)
        return false;
    const uint32_t sectors = head[OPUS_TABLE_AT + 3] == 18 ? mf_be(head + OPUS_TABLE_AT + 1, 2)
                                                           : mf_be(head + SECTORS_AT, 2) & 0x7FF;
    const uint64_t side = (uint64_t)sectors * SECTOR;
    return mf_lists_extension("sdd ddd", sample->name) ||
           ((sectors == 640 || sectors == 720 || sectors == 1280 || sectors == 1440) &&
            (sample->size == side || sample->size == 2 * side));
}

static const struct {
    const char *name, *tool, *medium; /* the last if it is plain sectors, which can be copied */
    size_t offset;
    const char *magic;
    bool (*test)(const mf_sample *sample);
} known[] = {
    {"StuffIt X", "unar", NULL, 0, "StuffIt!", NULL},
    {"StuffIt X", "unar", NULL, 0, "StuffIt?", NULL},
    {"a segment of a split StuffIt archive", "unar", NULL, 0, NULL, is_stuffit_segment},
    {"LHA", "lhasa", NULL, 2, "-lh", NULL},
    {"Acorn Atom tape", "Atomulator", NULL, 0, NULL, mf_is_atom_tape},
    {"+3 or Amstrad disk image", "cpmtools", NULL, 0, "MV - CPC", NULL},
    {"+3 or Amstrad disk image", "cpmtools", NULL, 0, "EXTENDED CPC DSK", NULL},
    {"HFE disk image", "HxCFloppyEmulator", NULL, 0, "HXCPICFE", NULL},
    {"HFE disk image", "HxCFloppyEmulator", NULL, 0, "HXCHFEV3", NULL},
    {"Amiga disk image", "unadf", NULL, 0, NULL, is_amiga_disk},
    {"double-density DFS disk image", "Disc Image Manager", NULL, 0, NULL, is_double_density_dfs},
    {"HFS Plus disk image", "7-Zip", "raw", 0, NULL, mf_is_hfs_plus},
    {"Disk Copy 6 image", "Disk Copy or ndif2raw", NULL, 0, NULL, mf_is_disk_copy_6},
    {"MOOF image of a 1440K disk", "floptool", NULL, 0, NULL, is_mfm_moof},
    {"Applesauce flux image", "Applesauce", NULL, 0, "A2R2\xFF\n\r\n", NULL},
    {"Applesauce flux image", "Applesauce", NULL, 0, "A2R3\xFF\n\r\n", NULL},
};

void mf_recognise_foreign(const mf_sample *sample, mf_identity *identity)
{
    for (size_t i = 0; i < MF_COUNT(known) && !identity->looks_like; i++)
        if (known[i].test ? known[i].test(sample)
                          : has_at(sample, known[i].offset, known[i].magic)) {
            identity->looks_like = known[i].name;
            identity->opened_by = known[i].tool;
            identity->medium = known[i].medium;
        }
}
