/* A file as DOS 3.3 keeps it: a B file starts with its address and length, an A or I file with
 * its length, and a T file with nothing. No name, and no mark to know one by. */
#include <inttypes.h>

#include "core/translate/translate.h"
#include "formats/builtin.h"

enum {
    SECTOR = 256
};

typedef struct kind {
    const char *variant;
    uint32_t dos_type, prodos_type;
    size_t header_size;
} kind;

static const kind kinds[] = {{"b", 0x04, MF_TYPE_BIN, 4},
                             {"a", 0x02, MF_TYPE_BAS, 2},
                             {"i", 0x01, MF_TYPE_INT, 2},
                             {"t", 0x00, MF_TYPE_TXT, 0}};

static const kind *kind_named(const char *variant)
{
    for (size_t i = 0; i < MF_COUNT(kinds); i++)
        if (mf_same(kinds[i].variant, variant))
            return &kinds[i];
    return NULL;
}

/* An Integer BASIC line starts with its length and ends with a 1. Applesoft's has a link first. */
static bool is_integer_basic(mf_bytes head)
{
    return head.size > 3 && head.data[2] > 3 && 1U + head.data[2] < head.size &&
           head.data[1 + head.data[2]] == 1;
}

/* The kind whose length fits the file exactly, or failing that to the sector. */
static const kind *guess_kind(mf_bytes head, uint64_t size)
{
    for (uint32_t unit = 1; unit <= SECTOR; unit *= SECTOR)
        for (const kind *each = kinds; each < kinds + 2; each++)
            if (head.size >= each->header_size &&
                mf_round_up(each->header_size + mf_le(head.data + each->header_size - 2, 2),
                            unit) == size)
                return each != kinds && is_integer_basic(head) ? kind_named("i") : each;
    return kind_named("t");
}

static void read_dos33(mf_job *job, mf_source *source, mf_records *records)
{
    uint8_t bytes[2 + SECTOR];
    const mf_bytes head = {bytes, mf_source_peek(job, source, 0, bytes, sizeof bytes)};
    const kind *named = kind_named(job->call->variant);
    const kind *its = named ? named : guess_kind(head, source->size);
    mf_found_variant(job, NULL);
    mf_record *record = mf_source_has(job, source, 0, its->header_size, "its length")
                            ? mf_records_add_nameless(job, records)
                            : NULL;
    if (!record)
        return;
    mf_set(record, MF_PRODOS_OS_TYPE, MF_OS_DOS_3_3);
    mf_set(record, MF_PRODOS_NATIVE_TYPE, its->dos_type);
    if (its->prodos_type == MF_TYPE_BIN)
        mf_set(record, MF_PRODOS_AUX, mf_le(bytes, 2));
    mf_translate(job, record, MF_PRODOS);
    const uint64_t size = its->header_size ? mf_le(bytes + its->header_size - 2, 2) : source->size;
    if (mf_record_set_fork(job, record, MF_DATA, source, its->header_size, size))
        mf_keep_tail(job, record, source, its->header_size + size);
}

static const kind *kind_to_write(const mf_job *job, const mf_record *record)
{
    const kind *its = kind_named(job->call->variant);
    for (size_t i = 0; !its && i < MF_COUNT(kinds); i++)
        if (kinds[i].prodos_type == mf_number(record, MF_PRODOS_TYPE))
            its = &kinds[i];
    return its ? its : kinds;
}

static void write_dos33(mf_job *job, const mf_records *records, mf_sink *sink)
{
    const mf_record *record = records->items[0];
    const kind *its = kind_to_write(job, record);
    const uint64_t size = mf_source_size(record->forks[MF_DATA]);
    if (its->header_size && size > UINT16_MAX)
        mf_fail(job, MF_CANNOT_HOLD,
                "a DOS 3.3 A, I or B file holds at most %d bytes, not %" PRIu64 "; use binary2",
                UINT16_MAX, size);
    if (its->prodos_type == MF_TYPE_BIN)
        mf_sink_le(sink, 2, mf_number(record, MF_PRODOS_AUX));
    if (its->header_size)
        mf_sink_le(sink, 2, size);
    mf_sink_copy(sink, record->forks[MF_DATA]);
    if (its->header_size)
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
