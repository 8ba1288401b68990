/* TR-DOS: a catalogue and a sector about the disc in track 0, and then files, each in one piece. */
#include <inttypes.h>

#include "core/disk/image.h"
#include "formats/spectrum/trdos_entry.h"

enum {
    SECTOR = MF_TRDOS_SECTOR_SIZE,
    SECTORS_A_TRACK = 16,
    TRACK = SECTORS_A_TRACK * SECTOR,
    SMALLEST_DISC = 40 * TRACK,
    HALF_DISC = 80 * TRACK,
    USUAL_DISC = 160 * TRACK,
    LARGEST_DISC = 254 * TRACK,

    /* A slot of the catalogue is an entry, and its file's place: a sector and a track. */
    PLACE_AT = MF_TRDOS_ENTRY_SIZE,
    SLOT_SIZE = 16,
    SLOTS = 128,
    END_MARK = 0x00,
    DELETED_MARK = 0x01,

    /* From the start of the disc. */
    FREE_PLACE_AT = 0x8E1,
    SHAPE_AT = 0x8E3,
    COUNT_AT = 0x8E4,
    FREE_SECTORS_AT = 0x8E5,
    MARK_AT = 0x8E7,
    PASSWORD_AT = 0x8EA,
    PASSWORD_SIZE = 9,
    LABEL_AT = 0x8F5,
    LABEL_SIZE = 8,
    SYSTEM_SIZE = 0x900,

    MARK = 0x10
};

enum shape {
    EIGHTY_DOUBLE = 0x16,
    FORTY_DOUBLE,
    EIGHTY_SINGLE,
    FORTY_SINGLE
};

static const char spare_key[] = "spare_sectors"; /* of track 0, where some keep boot code */
static const char password_key[] = "password";

static uint32_t offset_at(const uint8_t *place)
{
    return (uint32_t)place[1] * TRACK + (uint32_t)place[0] * SECTOR;
}

static void put_place(uint8_t *place, uint64_t offset)
{
    place[0] = (uint8_t)(offset % TRACK / SECTOR);
    place[1] = (uint8_t)(offset / TRACK);
}

static bool is_place(const uint8_t *place)
{
    return place[0] < SECTORS_A_TRACK && place[1] > 0;
}

/* Entries of no sectors, which only decorate a catalogue, may point anywhere. */
static bool is_sound(const uint8_t *slot)
{
    return is_place(slot + PLACE_AT) || slot[MF_TRDOS_SECTORS_AT] == 0;
}

static size_t count_slots(const uint8_t *system)
{
    size_t count = 0;
    while (count < SLOTS && system[count * SLOT_SIZE] != END_MARK)
        count++;
    return count;
}

static void probe(mf_job *job, const mf_disk *disk, mf_verdict *verdict)
{
    uint8_t system[SYSTEM_SIZE];
    if (mf_source_peek(job, disk->sectors, 0, system, sizeof system) < sizeof system ||
        system[MARK_AT] != MARK)
        return;
    const size_t count = count_slots(system);
    size_t unsound = 0;
    for (size_t i = 0; i < count; i++)
        unsound += !is_sound(system + i * SLOT_SIZE);
    const bool is_usual = system[SHAPE_AT] >= EIGHTY_DOUBLE && system[SHAPE_AT] <= FORTY_SINGLE &&
                          system[COUNT_AT] <= SLOTS && is_place(system + FREE_PLACE_AT);
    if (is_usual && 4 * unsound <= count && (count || !system[COUNT_AT]))
        *verdict = (mf_verdict){.confidence = 85, .basis = "its disc sector and its catalogue"};
    else
        *verdict = (mf_verdict){.confidence = mf_medium_is_named(disk->medium, disk->name) ? 55 : 1,
                                .basis = "its extension and the mark of TR-DOS"};
}

static uint64_t size_of_shape(uint32_t shape)
{
    return shape == FORTY_SINGLE                             ? SMALLEST_DISC
           : shape == FORTY_DOUBLE || shape == EIGHTY_SINGLE ? HALF_DISC
                                                             : USUAL_DISC;
}

static enum shape shape_for(uint64_t size)
{
    return size == SMALLEST_DISC ? FORTY_SINGLE : size == HALF_DISC ? FORTY_DOUBLE : EIGHTY_DOUBLE;
}

static mf_bytes trimmed(const uint8_t *text, size_t size)
{
    while (size && (text[size - 1] == ' ' || text[size - 1] == 0))
        size--;
    return (mf_bytes){text, size};
}

static mf_bytes label_bytes(mf_job *job, const char *name)
{
    return mf_encode(job, mf_trdos_names.charset, name ? name : "", LABEL_SIZE, '_');
}

static void read_volume(mf_job *job, const mf_disk *disk, const uint8_t *system, mf_volume *volume)
{
    const mf_bytes label = trimmed(system + LABEL_AT, LABEL_SIZE);
    volume->name = label.size ? mf_decode(job, mf_trdos_names.charset, label) : NULL;
    mf_keep_spelling(job, &volume->facts, "label", label, label_bytes(job, volume->name));

    /* A disc that was formatted beyond its shape shows that in its free space. */
    volume->free = (uint64_t)mf_le(system + FREE_SECTORS_AT, 2) * SECTOR;
    const uint64_t reach = mf_round_up(offset_at(system + FREE_PLACE_AT) + volume->free, 2 * TRACK);
    volume->size = size_of_shape(system[SHAPE_AT]);
    if (volume->size == USUAL_DISC && reach > USUAL_DISC && reach <= LARGEST_DISC)
        volume->size = reach;
    mf_keep_word(job, &volume->facts, "shape", system[SHAPE_AT], shape_for(volume->size));

    if (trimmed(system + PASSWORD_AT, PASSWORD_SIZE).size)
        mf_extra_put(job, &volume->facts, password_key,
                     (mf_bytes){system + PASSWORD_AT, PASSWORD_SIZE});
    uint8_t spare[TRACK - SYSTEM_SIZE];
    const size_t size = mf_source_peek(job, disk->sectors, SYSTEM_SIZE, spare, sizeof spare);
    if (!mf_all_zero(spare, size))
        mf_extra_put(job, &volume->facts, spare_key, (mf_bytes){spare, size});
}

static void read_slot(mf_job *job, mf_disk *disk, const uint8_t *slot, mf_records *records)
{
    const uint32_t offset = offset_at(slot + PLACE_AT);
    if (is_sound(slot)) {
        mf_trdos_read_file(job, slot, disk->sectors, offset, records);
        mf_disk_own(job, disk, offset, mf_trdos_span(slot));
        return;
    }
    mf_record *record = mf_trdos_add_record(job, slot, records);
    if (!record)
        return;
    record->forks[MF_DATA] = mf_source_empty(job);
    mf_set_text(record, MF_DAMAGE, "its place on the disc is impossible");
    mf_fail(job, MF_DAMAGED, "it starts at track %d, sector %d, where no file can",
            slot[PLACE_AT + 1], slot[PLACE_AT]);
}

static void read_trdos(mf_job *job, mf_disk *disk, mf_volume *volume, mf_records *records)
{
    uint8_t system[SYSTEM_SIZE];
    if (!mf_source_read(job, disk->sectors, 0, system, sizeof system))
        return;
    mf_disk_own(job, disk, 0, TRACK);
    read_volume(job, disk, system, volume);
    const size_t count = count_slots(system);
    for (size_t i = 0; i < count && !mf_stopped(job); i++)
        if (system[i * SLOT_SIZE] != DELETED_MARK)
            read_slot(job, disk, system + i * SLOT_SIZE, records);
    mf_end_entry(job);
    mf_trdos_note_repeats(job, records);
    if (count < system[COUNT_AT])
        mf_warn(job, "wrong-count", "the disc counts %d entries, but its catalogue ends after %zu",
                system[COUNT_AT], count);
}

static uint64_t needs(const void *used, uint64_t size)
{
    const bool is_possible = size == SMALLEST_DISC || size == HALF_DISC ||
                             (size >= USUAL_DISC && size <= LARGEST_DISC && size / 2 % TRACK == 0);
    return is_possible ? *(const uint64_t *)used : UINT64_MAX;
}

static void put_padded(uint8_t *field, size_t size, mf_bytes text)
{
    for (size_t i = 0; i < size; i++)
        field[i] = i < text.size ? text.data[i] : ' ';
}

static void describe_disc(mf_job *job, const mf_volume *wanted, uint64_t size, uint64_t used,
                          uint8_t *system)
{
    const mf_record *facts = &wanted->facts;
    put_place(system + FREE_PLACE_AT, used);
    system[SHAPE_AT] = (uint8_t)mf_kept_word(job, facts, "shape", shape_for(size));
    mf_put_le(system + FREE_SECTORS_AT, 2, (size - used) / SECTOR);
    system[MARK_AT] = MARK;
    put_padded(system + PASSWORD_AT, PASSWORD_SIZE, mf_detail_bytes(job, facts, password_key));
    put_padded(system + LABEL_AT, LABEL_SIZE,
               mf_spelling(job, facts, "label", label_bytes(job, wanted->name)));
}

static void build(mf_job *job, const mf_volume *wanted, const mf_records *records, mf_image *image)
{
    /* The smaller shapes are rare, and so are made only on request. */
    static const uint64_t usual[] = {USUAL_DISC, 0};
    if (records->count > SLOTS) {
        mf_fail(job, MF_CANNOT_HOLD,
                "a TR-DOS disc holds at most %d files, not %zu; choose some with --only, or use %s",
                SLOTS, records->count, records->count > UINT8_MAX ? "tap" : "scl");
        return;
    }
    const mf_trdos_file *files = mf_trdos_lay_out(job, records);
    uint8_t *system = mf_image_bytes(image, 0, SYSTEM_SIZE);
    if (!files || !system)
        return;
    uint64_t used = TRACK;
    for (size_t i = 0; i < records->count; i++) {
        uint8_t *slot = system + i * SLOT_SIZE;
        memcpy(slot, files[i].entry, sizeof files[i].entry);
        slot[0] = slot[0] > DELETED_MARK ? slot[0] : (uint8_t)mf_trdos_names.filler;
        put_place(slot + PLACE_AT, used);
        mf_image_put(image, used, files[i].sectors, 0, mf_trdos_span(slot));
        used += mf_trdos_span(slot);
    }
    image->size =
        mf_image_choose_size(image, wanted->size, &(mf_sizing){usual, needs, &used, "scl"});
    system[COUNT_AT] = (uint8_t)records->count;
    describe_disc(job, wanted, image->size, used, system);
    mf_image_put(image, SYSTEM_SIZE,
                 mf_source_of_bytes(job, mf_detail_bytes(job, &wanted->facts, spare_key)), 0,
                 TRACK - SYSTEM_SIZE);
}

/* Names are settled only as the disc is built, but the files keep their order. */
static void fit_trdos(mf_job *job, const mf_records *records, mf_records *fitted)
{
    mf_fit_disk(job, records, fitted);
    for (size_t i = 0; i < mf_min(records->count, fitted->count); i++)
        fitted->items[i]->serial = records->items[i]->serial;
}

static const mf_file_system file_system = {
    .medium = &mf_medium_trd, .probe = probe, .read = read_trdos, .build = build};

const mf_format mf_format_trdos = {
    .size = sizeof(mf_format),
    .id = "trdos",
    .title = "TR-DOS",
    .extensions = "trd",
    .shape = MF_ARCHIVE,
    .platform = MF_SPECTRUM,
    .flags = MF_KEPT_WHOLE | MF_DISK,
    .names = &mf_trdos_names,
    .read = mf_read_disk,
    .write = mf_write_disk,
    .fit = fit_trdos,
    .hooks = &(const mf_hooks){.file_system = &file_system},
};
