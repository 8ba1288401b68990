/* The bytes of a DFS catalogue, and whether some bytes are one. */
#include "formats/acorn/dfs.h"

enum {
    /* Names are in the first sector and numbers in the second, each after a header of this size. */
    ENTRY_SIZE = 8,
    TITLE_END_AT = 0x100,
    COUNT_AT = 0x105,
    OPTION_AT = 0x106,
    SECTORS_AT = 0x106, /* ten bits, high byte first */
    BOOT_SHIFT = 4,
    FOREIGN_OPTIONS = 0xCC, /* double-density systems use these bits */

    LOAD_AT = 0,
    EXEC_AT = 2,
    SIZE_AT = 4,
    TOP_BITS_AT = 6,
    START_AT = 6, /* ten bits, high byte first */
    LOAD_SHIFT = 2,
    SIZE_SHIFT = 4,
    EXEC_SHIFT = 6,

    LOCK = 0x80,
    IO_PROCESSOR = 3 /* in the top two of an address's 18 bits */
};

static const uint8_t watford_mark[ENTRY_SIZE] = {0xAA, 0xAA, 0xAA, 0xAA, 0xAA, 0xAA, 0xAA, 0xAA};

static uint32_t long_number(const uint8_t *numbers, size_t at, uint32_t shift)
{
    return mf_le(numbers + at, 2) | (uint32_t)(numbers[TOP_BITS_AT] >> shift & 3) << 16;
}

static uint32_t address(const uint8_t *numbers, size_t at, uint32_t shift)
{
    const uint32_t value = long_number(numbers, at, shift);
    return value >> 16 == IO_PROCESSOR ? value | 0xFFFF0000 : value;
}

static void add_files(mf_dfs_catalogue *self, const uint8_t *sectors)
{
    self->is_ragged |= sectors[COUNT_AT] % ENTRY_SIZE != 0;
    const uint64_t count = mf_round_up(sectors[COUNT_AT], ENTRY_SIZE) / ENTRY_SIZE;
    for (size_t i = (size_t)mf_min(count, MF_DFS_FILES); i > 0; i--) {
        const uint8_t *name = sectors + i * ENTRY_SIZE;
        const uint8_t *numbers = name + MF_DFS_SECTOR;
        mf_dfs_file *file = &self->files[self->count++];
        *file = (mf_dfs_file){.is_locked = name[MF_DFS_NAME] & LOCK,
                              .load = address(numbers, LOAD_AT, LOAD_SHIFT),
                              .exec = address(numbers, EXEC_AT, EXEC_SHIFT),
                              .size = long_number(numbers, SIZE_AT, SIZE_SHIFT),
                              .start = mf_be(numbers + START_AT, 2) & MF_DFS_MOST_SECTORS};
        for (size_t at = 0; at < sizeof file->name; at++)
            file->name[at] = name[at] & 0x7F;
    }
}

/* An ordinary file in the third sector can start with the mark too. */
static bool has_second_catalogue(const mf_dfs_catalogue *first, mf_bytes rest)
{
    for (size_t i = 0; i < first->count; i++)
        if (first->files[i].start == MF_DFS_CATALOGUE / MF_DFS_SECTOR)
            return false;
    return rest.size >= sizeof watford_mark &&
           memcmp(rest.data, watford_mark, sizeof watford_mark) == 0;
}

bool mf_dfs_overlaps(const mf_dfs_catalogue *catalogue, size_t index)
{
    const mf_dfs_file *file = &catalogue->files[index];
    bool overlaps = file->start < mf_dfs_catalogue_size(catalogue) / MF_DFS_SECTOR;
    for (const mf_dfs_file *other = catalogue->files; other < file; other++)
        overlaps |=
            other->size && other->start < mf_dfs_end(file) && file->start < mf_dfs_end(other);
    return overlaps && file->size;
}

static bool is_regular(const mf_dfs_catalogue *self, size_t index)
{
    const mf_dfs_file *file = &self->files[index];
    for (size_t at = 0; at < sizeof file->name; at++)
        if (!mf_is_printable(file->name[at]))
            return false;
    return file->name[0] != ' ' && file->start >= MF_DFS_CATALOGUE / MF_DFS_SECTOR &&
           mf_dfs_end(file) <= MF_DFS_MOST_SECTORS && !mf_dfs_overlaps(self, index);
}

static mf_dfs_grade grade(const mf_dfs_catalogue *self, uint64_t image_size)
{
    const uint64_t stated = (uint64_t)self->sectors * MF_DFS_SECTOR;
    const bool is_usual_size = stated == MF_DFS_40_TRACKS || stated == MF_DFS_80_TRACKS;
    size_t regular = 0;
    bool is_in_order = true;
    bool is_whole = self->count > 0 && !self->is_ragged;
    for (size_t i = 0; i < self->count; i++) {
        const mf_dfs_file *file = &self->files[i];
        regular += is_regular(self, i);
        is_in_order &= i == 0 || self->is_watford || file[-1].start <= file->start;
        is_whole &= file->size && (uint64_t)file->start * MF_DFS_SECTOR + file->size <= image_size;
    }
    if (regular == self->count && is_in_order && (!stated || mf_dfs_side_size(self) == stated) &&
        (is_usual_size || is_whole))
        return MF_DFS_SOUND;
    return (is_usual_size && !self->is_ragged) || 2 * regular > self->count ? MF_DFS_DOUBTFUL
                                                                            : MF_DFS_NONE;
}

/* Text can pass for a catalogue, which however always has some small number in it. */
static bool is_text(mf_bytes bytes)
{
    for (size_t i = 0; i < bytes.size; i++)
        if (bytes.data[i] < '\t')
            return false;
    return true;
}

mf_dfs_grade mf_dfs_parse(mf_bytes start, uint64_t image_size, mf_dfs_catalogue *catalogue)
{
    mf_cursor in = mf_cursor_over(start);
    const mf_bytes first = mf_take(&in, MF_DFS_CATALOGUE);
    if (!first.data || first.data[OPTION_AT] & FOREIGN_OPTIONS || is_text(first))
        return MF_DFS_NONE;
    *catalogue =
        (mf_dfs_catalogue){.boot = first.data[OPTION_AT] >> BOOT_SHIFT,
                           .sectors = mf_be(first.data + SECTORS_AT, 2) & MF_DFS_MOST_SECTORS};
    memcpy(catalogue->title, first.data, ENTRY_SIZE);
    memcpy(catalogue->title + ENTRY_SIZE, first.data + TITLE_END_AT, MF_DFS_TITLE - ENTRY_SIZE);
    add_files(catalogue, first.data);

    const mf_bytes second = mf_take_up_to(&in, MF_DFS_CATALOGUE);
    catalogue->is_watford = has_second_catalogue(catalogue, second);
    if (catalogue->is_watford && second.size == MF_DFS_CATALOGUE)
        add_files(catalogue, second.data);
    return grade(catalogue, image_size);
}

mf_dfs_grade mf_dfs_peek(mf_job *job, mf_source *side, mf_dfs_catalogue *catalogue)
{
    uint8_t start[2 * MF_DFS_CATALOGUE];
    const size_t size = mf_source_peek(job, side, 0, start, sizeof start);
    return mf_dfs_parse((mf_bytes){start, size}, side->size, catalogue);
}

uint64_t mf_dfs_whole_side(uint64_t size)
{
    return size <= MF_DFS_40_TRACKS   ? MF_DFS_40_TRACKS
           : size <= MF_DFS_80_TRACKS ? MF_DFS_80_TRACKS
                                      : mf_round_up(size, MF_DFS_TRACK);
}

uint64_t mf_dfs_side_size(const mf_dfs_catalogue *catalogue)
{
    uint32_t end = mf_dfs_catalogue_size(catalogue) / MF_DFS_SECTOR;
    for (size_t i = 0; i < catalogue->count; i++)
        if (is_regular(catalogue, i) && mf_dfs_end(&catalogue->files[i]) > end)
            end = mf_dfs_end(&catalogue->files[i]);
    const uint64_t used = (uint64_t)end * MF_DFS_SECTOR;
    if (end <= catalogue->sectors)
        return (uint64_t)catalogue->sectors * MF_DFS_SECTOR;
    return used > MF_DFS_80_TRACKS ? used : MF_DFS_80_TRACKS;
}

static void put_long_number(uint8_t *numbers, size_t at, uint32_t shift, uint32_t value)
{
    mf_put_le(numbers + at, 2, value);
    numbers[TOP_BITS_AT] |= (uint8_t)((value >> 16 & 3) << shift);
}

/* DFS finds room for a new file by the order of the entries: the last on the disc comes first. */
static void put_files(const mf_dfs_catalogue *self, size_t first, uint8_t *sectors)
{
    const size_t count =
        self->count > first ? (size_t)mf_min(self->count - first, MF_DFS_FILES) : 0;
    sectors[COUNT_AT] = (uint8_t)(count * ENTRY_SIZE);
    mf_put_be(sectors + SECTORS_AT, 2, self->sectors);
    sectors[OPTION_AT] |= (uint8_t)((self->boot & 3) << BOOT_SHIFT);
    for (size_t i = 0; i < count; i++) {
        const mf_dfs_file *file = &self->files[first + i];
        uint8_t *name = sectors + (count - i) * ENTRY_SIZE;
        uint8_t *numbers = name + MF_DFS_SECTOR;
        for (size_t at = 0; at < sizeof file->name; at++)
            name[at] = file->name[at] & 0x7F;
        name[MF_DFS_NAME] |= file->is_locked ? LOCK : 0;
        mf_put_be(numbers + START_AT, 2, file->start);
        put_long_number(numbers, LOAD_AT, LOAD_SHIFT, file->load);
        put_long_number(numbers, EXEC_AT, EXEC_SHIFT, file->exec);
        put_long_number(numbers, SIZE_AT, SIZE_SHIFT, file->size);
    }
}

void mf_dfs_encode(const mf_dfs_catalogue *catalogue, uint8_t *bytes)
{
    memcpy(bytes, catalogue->title, ENTRY_SIZE);
    memcpy(bytes + TITLE_END_AT, catalogue->title + ENTRY_SIZE, MF_DFS_TITLE - ENTRY_SIZE);
    put_files(catalogue, 0, bytes);
    if (catalogue->is_watford) {
        memcpy(bytes + MF_DFS_CATALOGUE, watford_mark, sizeof watford_mark);
        put_files(catalogue, MF_DFS_FILES, bytes + MF_DFS_CATALOGUE);
    }
}
