#include "formats/apple2/prodos.h"

static void probe(mf_job *job, const mf_disk *disk, mf_verdict *verdict)
{
    uint8_t block[MF_PRODOS_ENTRIES_AT + MF_PRODOS_ENTRY_SIZE];
    const uint8_t *header = block + MF_PRODOS_ENTRIES_AT;
    if (mf_source_peek(job, disk->sectors, mf_block_offset(MF_PRODOS_ROOT_BLOCK), block,
                       sizeof block) == sizeof block &&
        mf_le(block + MF_PRODOS_PREVIOUS_AT, 2) == 0 && header[0] > MF_PRODOS_VOLUME_HEADER << 4 &&
        header[MF_PRODOS_ENTRY_SIZE_AT] == MF_PRODOS_ENTRY_SIZE &&
        header[MF_PRODOS_ENTRIES_PER_BLOCK_AT] == MF_PRODOS_ENTRIES)
        *verdict = (mf_verdict){.confidence = MF_BLOCK_CONFIDENCE,
                                .basis = "the header of its volume directory"};
}

/* Unlike in Binary II, case flags keep small letters, and no header limits a path. */
static const mf_name_rules names = {.charset = MF_ASCII,
                                    .flags = MF_NAMES_LETTER_FIRST,
                                    .longest = MF_PRODOS_LONGEST_NAME,
                                    .separator = '/',
                                    .filler = '.',
                                    .forbidden = " !\"#$%&'()*+,-/:;<=>?@[\\]^_`{|}~"};

static const mf_file_system file_system = {
    .medium = &mf_medium_blocks, .probe = probe, .read = mf_prodos_read, .build = mf_prodos_build};

static const mf_hooks hooks = {.file_system = &file_system};

const mf_format mf_format_prodos = {
    .size = sizeof(mf_format),
    .id = "prodos",
    .title = "ProDOS",
    .extensions = "po hdv 2mg sdk dsk",
    .shape = MF_ARCHIVE,
    .platform = MF_PRODOS,
    .flags = MF_DISK | MF_KEPT_WHOLE | MF_EXACT | MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES |
             MF_NEEDS_PARENTS,
    .names = &names,
    .read = mf_read_disk,
    .write = mf_write_disk,
    .fit = mf_fit_disk,
    .hooks = &hooks,
};
