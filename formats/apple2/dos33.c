/* One file as DOS 3.3 keeps it on a disk. No name, and no mark to know one by. */
#include <inttypes.h>

#include "formats/apple2/dos_file.h"
#include "formats/builtin.h"

enum {
    SECTOR = 256
};

/* False if the call names none. */
static bool type_of_variant(const mf_job *job, uint32_t *type)
{
    static const struct {
        const char *variant;
        uint32_t type;
    } kinds[] = {{"b", MF_DOS_B}, {"a", MF_DOS_A}, {"i", MF_DOS_I}, {"t", MF_DOS_T}};
    for (size_t i = 0; i < MF_COUNT(kinds); i++)
        if (mf_is_variant(job, kinds[i].variant)) {
            *type = kinds[i].type;
            return true;
        }
    return false;
}

/* An Integer BASIC line starts with its length and ends with a 1. Applesoft's has a link first. */
static bool is_integer_basic(mf_bytes head)
{
    return head.size > 3 && head.data[2] > 3 && 1U + head.data[2] < head.size &&
           head.data[1 + head.data[2]] == 1;
}

static bool has_length(mf_bytes head, uint32_t type, uint32_t unit, uint64_t size)
{
    const size_t header_size = mf_dos_header_size(type);
    return head.size >= header_size &&
           mf_round_up(header_size + mf_dos_stated_size(type, head.data), unit) == size;
}

/* The type whose length fits the file exactly, or failing that to the sector. */
static uint32_t guess_type(mf_bytes head, uint64_t size)
{
    for (uint32_t unit = 1; unit <= SECTOR; unit *= SECTOR) {
        if (has_length(head, MF_DOS_B, unit, size))
            return MF_DOS_B;
        if (has_length(head, MF_DOS_A, unit, size))
            return is_integer_basic(head) ? MF_DOS_I : MF_DOS_A;
    }
    return MF_DOS_T;
}

static void read_dos33(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t bytes[2 + SECTOR];
    const mf_bytes head = {bytes, mf_source_peek(job, source, 0, bytes, sizeof bytes)};
    uint32_t type = 0;
    if (!type_of_variant(job, &type))
        type = guess_type(head, source->size);
    const size_t start = mf_dos_header_size(type);
    mf_found_variant(job, NULL);
    mf_record *record = mf_source_has(job, source, 0, start, "its length")
                            ? mf_records_add_nameless(job, records)
                            : NULL;
    if (!record)
        return;
    mf_dos_describe(job, record, type, bytes);
    const uint64_t size = start ? mf_dos_stated_size(type, bytes) : source->size;
    if (mf_record_set_fork(job, record, MF_DATA, source, start, size))
        mf_keep_tail(job, record, source, start + size);
}

static void write_dos33(mf_job *job, const mf_records *records, mf_sink *sink)
{
    const mf_record *record = records->items[0];
    const uint64_t size = mf_source_size(record->forks[MF_DATA]);
    uint32_t type = 0;
    if (!type_of_variant(job, &type))
        type = mf_dos_type_for(record);
    type = type == MF_DOS_R ? MF_DOS_B : type; /* nothing would tell an R file from text */
    if (type != MF_DOS_T && size > UINT16_MAX)
        mf_fail(job, MF_CANNOT_HOLD,
                "a DOS 3.3 A, I or B file holds at most %d bytes, not %" PRIu64 "; use binary2",
                UINT16_MAX, size);
    mf_dos_write_header(sink, type, record);
    mf_sink_copy(sink, record->forks[MF_DATA]);
    if (type != MF_DOS_T)
        mf_write_tail(sink, record);
}

static const mf_name_rules names = {
    .charset = MF_ASCII, .flags = MF_NAMES_TRIMMED, .longest = 30, .filler = '.', .forbidden = ","};

const mf_format mf_format_dos33 = {
    .size = sizeof(mf_format),
    .id = "dos33",
    .title = "raw DOS 3.3",
    .extensions = "dos33",
    .variants = "auto b a i t",
    .shape = MF_WRAPPER,
    .platform = MF_PRODOS,
    .flags = MF_HIGH_BIT_TEXT,
    .names = &names,
    .read = read_dos33,
    .write = write_dos33,
};
