#include "formats/acorn/adfs_directory.h"

#include "formats/acorn/disc_title.h"

/* Old and new directories. */
enum {
    MARK_SIZE = 5, /* a sequence number and a word, at the start and before the last byte */
    LOAD_AT = 10,
    EXEC_AT = 14,
    SIZE_AT = 18,
    ADDRESS_AT = 22,
    ATTRIBUTES_AT = 25,
    ENTRY_SIZE = 26
};

static const struct fixed_layout {
    size_t size, most, tail_at, name_at, parent_at, title_at;
    const char *word;
} fixed[] = {[MF_ADFS_OLD] = {0x500, 47, 0x4CC, 0x4CC, 0x4D6, 0x4D9, "Hugo"},
             [MF_ADFS_NEW] = {0x800, 77, 0x7D8, 0x7F0, 0x7DA, 0x7DD, "Nick"}};

/* A big directory is a header, entries, a heap of names, and at its end a copy of each address. */
enum {
    BIG_WORD_AT = 0x04,
    BIG_NAME_SIZE_AT = 0x08,
    BIG_SIZE_AT = 0x0C,
    BIG_COUNT_AT = 0x10,
    BIG_HEAP_SIZE_AT = 0x14,
    BIG_PARENT_AT = 0x18,
    BIG_NAME_AT = 0x1C,
    BIG_ENTRY_SIZE = 28,
    BIG_TAIL_SIZE = 8,
    BIG_UNIT = 2048,
    LONGEST_NAME = 255,
    WORD = 4
};

enum {
    ACCESS_READ = 0x01,
    ACCESS_EXECUTE = 0x04,
    ACCESS_LOCK = 0x08,
    ACCESS_SHARED_BITS = 0x33, /* that mean the same in new attributes */
    ACCESS_SPARE_BITS = 0xC0,
    NEW_LOCK = 0x04,
    NEW_DIRECTORY = 0x08,
    OLD_DIRECTORY_AT = 3
};

/* The bit of the access byte that each character of an old name carries. */
static const uint8_t old_access_bits[MF_ADFS_SHORT_NAME] = {0x01, 0x02, 0x08, 0,    0x04,
                                                            0x10, 0x20, 0x40, 0x80, 0};

/* ---- Check bytes ---- */

/* Takes whole words, and then what is left byte by byte. */
static uint32_t accumulate(uint32_t check, const uint8_t *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
        const size_t width = size - at >= WORD ? WORD : 1;
        check = mf_le(bytes + at, width) ^ (check >> 13 | check << 19);
        at += width;
    }
    return check;
}

static uint8_t check_byte(mf_bytes bytes, mf_adfs_directory_kind kind, size_t used)
{
    const size_t tail_at = kind == MF_ADFS_BIG ? bytes.size - BIG_TAIL_SIZE : fixed[kind].tail_at;
    const size_t end = bytes.size - (kind == MF_ADFS_BIG ? 1 : WORD);
    const uint32_t check =
        accumulate(accumulate(0, bytes.data, used), bytes.data + tail_at, end - tail_at);
    return (uint8_t)(check ^ check >> 8 ^ check >> 16 ^ check >> 24);
}

/* ---- Sizes ---- */

size_t mf_adfs_most_entries(mf_adfs_directory_kind kind)
{
    return kind == MF_ADFS_BIG ? SIZE_MAX : fixed[kind].most;
}

uint64_t mf_adfs_directory_size(mf_adfs_directory_kind kind, size_t count, uint64_t names_size)
{
    const uint64_t big =
        BIG_NAME_AT + (uint64_t)count * (BIG_ENTRY_SIZE + WORD) + names_size + BIG_TAIL_SIZE;
    return kind == MF_ADFS_BIG ? mf_round_up(big, BIG_UNIT) : fixed[kind].size;
}

static uint64_t big_entry_offset(const uint8_t *header, size_t index)
{
    return BIG_NAME_AT + mf_round_up((uint64_t)mf_le(header + BIG_NAME_SIZE_AT, 4) + 1, WORD) +
           (uint64_t)index * BIG_ENTRY_SIZE;
}

/* ---- Reading ---- */

bool mf_adfs_has_mark(mf_bytes bytes, size_t offset)
{
    return bytes.size >= offset + MARK_SIZE &&
           (memcmp(bytes.data + offset + 1, fixed[MF_ADFS_OLD].word, WORD) == 0 ||
            memcmp(bytes.data + offset + 1, fixed[MF_ADFS_NEW].word, WORD) == 0);
}

static mf_adfs_health parse_fixed(mf_bytes bytes, mf_adfs_directory *directory)
{
    const struct fixed_layout *layout = &fixed[directory->kind];
    const size_t last_mark_at = layout->size - 1 - MARK_SIZE;
    if (bytes.size != layout->size || !mf_adfs_has_mark(bytes, 0) ||
        !mf_adfs_has_mark(bytes, last_mark_at))
        return MF_ADFS_NO_DIRECTORY;
    size_t used = MARK_SIZE;
    for (; directory->count < layout->most && bytes.data[used]; used += ENTRY_SIZE)
        directory->count++;
    directory->title =
        mf_acorn_title((mf_bytes){bytes.data + layout->title_at, MF_ADFS_LONGEST_TITLE});
    if (memcmp(bytes.data, bytes.data + last_mark_at, MARK_SIZE) != 0)
        return MF_ADFS_HALF_WRITTEN;

    /* 8-bit ADFS writes zero, and nothing enforces an old directory's. */
    const uint8_t stated = bytes.data[bytes.size - 1];
    const bool is_old = directory->kind == MF_ADFS_OLD;
    if ((is_old && stated == 0) || stated == check_byte(bytes, directory->kind, used))
        return MF_ADFS_SOUND;
    return is_old ? MF_ADFS_UNCHECKED : MF_ADFS_WRONG_CHECK;
}

static mf_adfs_health parse_big(mf_bytes bytes, mf_adfs_directory *directory)
{
    if (bytes.size < BIG_UNIT || memcmp(bytes.data + BIG_WORD_AT, "SBPr", WORD) != 0)
        return MF_ADFS_NO_DIRECTORY;
    const uint8_t *tail = bytes.data + bytes.size - BIG_TAIL_SIZE;
    const uint32_t count = mf_le(bytes.data + BIG_COUNT_AT, 4);
    const uint64_t used = big_entry_offset(bytes.data, count) +
                          mf_round_up(mf_le(bytes.data + BIG_HEAP_SIZE_AT, 4), WORD);
    if (memcmp(tail, "oven", WORD) != 0 || used > bytes.size - BIG_TAIL_SIZE)
        return MF_ADFS_NO_DIRECTORY;
    directory->count = count;
    if (tail[WORD] != bytes.data[0])
        return MF_ADFS_HALF_WRITTEN;
    return bytes.data[bytes.size - 1] == check_byte(bytes, MF_ADFS_BIG, (size_t)used)
               ? MF_ADFS_SOUND
               : MF_ADFS_WRONG_CHECK;
}

mf_adfs_health mf_adfs_parse(mf_bytes bytes, mf_adfs_directory *directory)
{
    *directory = (mf_adfs_directory){.kind = directory->kind};
    return directory->kind == MF_ADFS_BIG ? parse_big(bytes, directory)
                                          : parse_fixed(bytes, directory);
}

static void set_attributes(mf_adfs_entry *entry, uint32_t attributes)
{
    entry->access = (attributes & (ACCESS_SHARED_BITS | ACCESS_SPARE_BITS)) |
                    (attributes & NEW_LOCK ? ACCESS_LOCK : 0U);
    entry->is_directory = attributes & NEW_DIRECTORY;
}

static mf_adfs_entry big_entry_at(mf_bytes bytes, size_t count, size_t index)
{
    mf_cursor in = mf_cursor_over(bytes);
    mf_take(&in, (size_t)big_entry_offset(bytes.data, index));
    mf_adfs_entry entry = {0};
    entry.load = mf_take_le(&in, 4);
    entry.exec = mf_take_le(&in, 4);
    entry.size = mf_take_le(&in, 4);
    entry.address = mf_take_le(&in, 4);
    set_attributes(&entry, mf_take_le(&in, 4));
    const uint32_t name_size = mf_take_le(&in, 4);

    mf_cursor heap = {bytes.data + big_entry_offset(bytes.data, count),
                      mf_le(bytes.data + BIG_HEAP_SIZE_AT, 4), false};
    mf_take(&heap, mf_take_le(&in, 4));
    if (name_size && name_size <= LONGEST_NAME)
        entry.name = mf_take(&heap, name_size);
    return entry;
}

mf_adfs_entry mf_adfs_entry_at(mf_bytes bytes, const mf_adfs_directory *directory, size_t index,
                               uint8_t room[MF_ADFS_SHORT_NAME])
{
    if (directory->kind == MF_ADFS_BIG)
        return big_entry_at(bytes, directory->count, index);
    const uint8_t *at = bytes.data + MARK_SIZE + index * ENTRY_SIZE;
    mf_adfs_entry entry = {.load = mf_le(at + LOAD_AT, 4),
                           .exec = mf_le(at + EXEC_AT, 4),
                           .size = mf_le(at + SIZE_AT, 4),
                           .address = mf_le(at + ADDRESS_AT, 3)};
    memcpy(room, at, MF_ADFS_SHORT_NAME);
    if (directory->kind == MF_ADFS_NEW) {
        set_attributes(&entry, at[ATTRIBUTES_AT]);
    } else {
        entry.is_directory = at[OLD_DIRECTORY_AT] & 0x80;
        for (size_t i = 0; i < MF_ADFS_SHORT_NAME; i++) {
            entry.access |= at[i] & 0x80 ? old_access_bits[i] : 0U;
            room[i] &= 0x7F;
        }
    }
    while (entry.name.size < MF_ADFS_SHORT_NAME && room[entry.name.size] >= ' ')
        entry.name.size++;
    entry.name.data = entry.name.size ? room : NULL;
    return entry;
}

/* ---- Writing ---- */

static int32_t upper_case(uint8_t c)
{
    return (c >= 'a' && c <= 'z') || (c >= 0xE0 && c != 0xF7 && c != 0xFF) ? c & ~0x20 : c;
}

/* ADFS gives up a search at the first name that sorts later. */
static int by_name(const void *a, const void *b)
{
    const mf_adfs_entry *first = a;
    const mf_adfs_entry *second = b;
    for (size_t i = 0; i < first->name.size && i < second->name.size; i++)
        if (upper_case(first->name.data[i]) != upper_case(second->name.data[i]))
            return upper_case(first->name.data[i]) - upper_case(second->name.data[i]);
    if (first->name.size != second->name.size)
        return first->name.size > second->name.size ? 1 : -1;
    return (first->address > second->address) - (first->address < second->address);
}

static void put_text(uint8_t *field, size_t size, mf_bytes text)
{
    memset(field, '\r', size);
    if (text.size)
        memcpy(field, text.data, (size_t)mf_min(text.size, size));
}

/* RISC OS has no files that can only be run. */
static uint32_t attributes_of(const mf_adfs_entry *entry)
{
    return (entry->access & ACCESS_SHARED_BITS) |
           (entry->access & ACCESS_EXECUTE ? ACCESS_READ : 0U) |
           (entry->access & ACCESS_LOCK ? NEW_LOCK : 0U) |
           (entry->is_directory ? NEW_DIRECTORY : 0U);
}

static void put_fixed_entry(mf_adfs_directory_kind kind, const mf_adfs_entry *entry, uint8_t *at)
{
    put_text(at, MF_ADFS_SHORT_NAME, entry->name);
    mf_put_le(at + LOAD_AT, 4, entry->load);
    mf_put_le(at + EXEC_AT, 4, entry->exec);
    mf_put_le(at + SIZE_AT, 4, entry->size);
    mf_put_le(at + ADDRESS_AT, 3, entry->address);
    if (kind == MF_ADFS_NEW) {
        at[ATTRIBUTES_AT] = (uint8_t)attributes_of(entry);
        return;
    }
    for (size_t i = 0; i < MF_ADFS_SHORT_NAME; i++)
        at[i] = (uint8_t)((at[i] & 0x7F) | (entry->access & old_access_bits[i] ? 0x80 : 0));
    at[OLD_DIRECTORY_AT] |= entry->is_directory ? 0x80 : 0;
}

/* These two return where the entries end. */
static size_t encode_fixed(const mf_adfs_directory *directory, const mf_adfs_entry *entries,
                           uint8_t *bytes)
{
    const struct fixed_layout *layout = &fixed[directory->kind];
    memcpy(bytes + 1, layout->word, WORD);
    memcpy(bytes + layout->size - 1 - WORD, layout->word, WORD);
    put_text(bytes + layout->name_at, MF_ADFS_SHORT_NAME, directory->name);
    put_text(bytes + layout->title_at, MF_ADFS_LONGEST_TITLE, directory->title);
    mf_put_le(bytes + layout->parent_at, 3, directory->parent);
    for (size_t i = 0; i < directory->count; i++)
        put_fixed_entry(directory->kind, &entries[i], bytes + MARK_SIZE + i * ENTRY_SIZE);
    return MARK_SIZE + directory->count * ENTRY_SIZE;
}

static size_t encode_big(const mf_adfs_directory *directory, const mf_adfs_entry *entries,
                         uint8_t *bytes, size_t size)
{
    mf_put_le(bytes + BIG_NAME_SIZE_AT, 4, directory->name.size);
    put_text(bytes + BIG_NAME_AT, directory->name.size + 1, directory->name);
    const size_t heap_at = (size_t)big_entry_offset(bytes, directory->count);
    uint8_t *tail = bytes + size - BIG_TAIL_SIZE;
    size_t heap_size = 0;
    for (size_t i = 0; i < directory->count; i++) {
        const mf_adfs_entry *entry = &entries[i];
        const uint64_t words[] = {entry->load,    entry->exec,          entry->size,
                                  entry->address, attributes_of(entry), entry->name.size,
                                  heap_size};
        for (size_t n = 0; n < MF_COUNT(words); n++)
            mf_put_le(bytes + big_entry_offset(bytes, i) + n * WORD, WORD, words[n]);
        put_text(bytes + heap_at + heap_size, entry->name.size + 1, entry->name);
        heap_size += mf_adfs_name_room(entry->name);
        mf_put_le(tail - (directory->count - i) * WORD, WORD, entry->address);
    }
    put_text(bytes + BIG_WORD_AT, WORD, mf_bytes_of("SBPr"));
    mf_put_le(bytes + BIG_SIZE_AT, 4, size);
    mf_put_le(bytes + BIG_COUNT_AT, 4, directory->count);
    mf_put_le(bytes + BIG_HEAP_SIZE_AT, 4, heap_size);
    mf_put_le(bytes + BIG_PARENT_AT, 4, directory->parent);
    put_text(tail, WORD, mf_bytes_of("oven"));
    return heap_at + heap_size;
}

void mf_adfs_encode(const mf_adfs_directory *directory, mf_adfs_entry *entries, uint8_t *bytes,
                    size_t size)
{
    mf_sort(entries, directory->count, sizeof *entries, by_name);
    const size_t used = directory->kind == MF_ADFS_BIG ? encode_big(directory, entries, bytes, size)
                                                       : encode_fixed(directory, entries, bytes);
    if (directory->kind != MF_ADFS_OLD)
        bytes[size - 1] = check_byte((mf_bytes){bytes, size}, directory->kind, used);
}
