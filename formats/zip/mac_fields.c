/* The extra fields of Macintosh archivers: Info-ZIP's old and new ones, ZipIt's and SmartZIP's. */
#include "core/io/spool.h"
#include "core/read/container.h"
#include "core/read/detect.h"
#include "formats/codecs/codecs.h"
#include "formats/mac/finder.h"
#include "formats/zip/zip.h"

enum {
    OLD_INFO_ZIP = 0x07C8,
    ZIPIT_LONG = 0x2605, /* the member's content is MacBinary */
    ZIPIT_FILE = 0x2705,
    ZIPIT_FOLDER = 0x2805,
    INFO_ZIP = 0x334D,
    SMART_ZIP = 0x4D63,

    CODES_SIZE = 8,
    IS_DATA_FORK = 1 << 0,
    IS_STORED = 1 << 2,
    HAS_WIDE_DATES = 1 << 3,
    HAS_NO_ZONES = 1 << 4
};

/* Until mf_zip_join_mac_forks has dealt with it, a member says here what its content is. */
static const char part_key[] = "mac_part";
static const char resource_folder[] = "XtraStuf.mac/";

bool mf_zip_is_mac_field(uint32_t id)
{
    return id == OLD_INFO_ZIP || id == ZIPIT_LONG || id == ZIPIT_FILE || id == ZIPIT_FOLDER ||
           id == INFO_ZIP || id == SMART_ZIP;
}

static void mark_part(mf_job *job, mf_record *record, const char *part)
{
    mf_detail_set(job, record, (mf_detail){mf_format_zip.id, part_key, part, false});
}

static bool take_signature(mf_cursor *in, const char *signature)
{
    return mf_bytes_equal(mf_take(in, 4), mf_bytes_of(signature));
}

static void set_dates(mf_job *job, mf_record *record, uint32_t created, uint32_t modified)
{
    if (created)
        mf_set_time(job, record, MF_CREATED, mf_time_from_mac(created));
    if (modified)
        mf_set_time(job, record, MF_MODIFIED, mf_time_from_mac(modified));
}

static void read_finder_and_dates(mf_job *job, mf_record *record, mf_cursor *in)
{
    mf_finder_read(record, mf_take(in, MF_FINDER_BASIC_SIZE));
    const uint32_t created = mf_take_be(in, 4);
    set_dates(job, record, created, mf_take_be(in, 4));
}

static void read_new_attributes(mf_job *job, mf_record *record, mf_bytes attributes, uint32_t flags)
{
    /* Finder information in which every number is back to front. */
    static const struct {
        uint8_t width;
        mf_field field;
    } places[] = {{2, MF_MAC_FLAGS},    {2, MF_MAC_VERTICAL},       {2, MF_MAC_HORIZONTAL},
                  {2, MF_MAC_FOLDER},   {2, MF_MAC_ICON},           {6, MF_FIELD_COUNT},
                  {1, MF_MAC_SCRIPT},   {1, MF_MAC_EXTENDED_FLAGS}, {2, MF_MAC_COMMENT_ID},
                  {4, MF_MAC_PUT_AWAY}, {2, MF_FIELD_COUNT}};
    mf_cursor in = mf_cursor_over(attributes);
    for (size_t i = 0; i < MF_COUNT(places); i++) {
        const mf_bytes bytes = mf_take(&in, places[i].width);
        if (places[i].field != MF_FIELD_COUNT && !mf_all_zero(bytes.data, bytes.size))
            mf_set(record, places[i].field, mf_le(bytes.data, bytes.size));
    }
    uint32_t dates[3];
    for (size_t i = 0; i < MF_COUNT(dates); i++) {
        dates[i] = mf_take_le(&in, 4);
        mf_take(&in, flags & HAS_WIDE_DATES ? 4 : 0);
    }
    set_dates(job, record, dates[0], dates[1]);
    mf_set_time(job, record, MF_BACKED_UP, mf_time_from_mac(dates[2]));
    mf_take(&in, (flags & HAS_NO_ZONES ? 0 : 3 * sizeof(uint32_t)) + 2);
    mf_take_until(&in, 0); /* the full path */
    const mf_bytes comment = mf_take_until(&in, 0);
    if (!comment.size)
        return;
    const char *charset = mf_mac_charset(job, record);
    mf_set_text(record, MF_COMMENT, mf_decode(job, charset, comment));
    if (mf_charset_is_foreign(charset))
        mf_mark_revised(record, MF_COMMENT);
}

static void read_info_zip(mf_job *job, mf_record *record, mf_cursor *in)
{
    const uint32_t size = mf_take_le(in, 4);
    const uint32_t flags = mf_take_le(in, 2);
    mf_finder_read(record, mf_take(in, CODES_SIZE));
    if (!in->overrun && !(flags & IS_DATA_FORK) && !record->is_directory)
        mark_part(job, record, "resource");
    /* Only the local copy goes on. */
    const bool is_deflated = !(flags & IS_STORED) && mf_take_le(in, 2) == MF_ZIP_DEFLATED;
    mf_take(in, flags & IS_STORED ? 0 : 4);
    mf_source packed = mf_source_view(mf_take(in, in->left));
    if (packed.size == 0 || size > UINT16_MAX)
        return;
    const mf_coding coding = {.decode = is_deflated ? mf_decode_deflate : NULL};
    uint8_t attributes[1024];
    const size_t got =
        mf_source_peek(job, mf_source_decoded(job, &packed, 0, packed.size, size, &coding), 0,
                       attributes, sizeof attributes);
    read_new_attributes(job, record, (mf_bytes){attributes, got}, flags);
}

static void read_field(mf_job *job, mf_record *record, uint32_t id, mf_cursor *in)
{
    if (id == INFO_ZIP) {
        read_info_zip(job, record, in);
    } else if (id == OLD_INFO_ZIP && take_signature(in, "JLEE")) {
        read_finder_and_dates(job, record, in);
        const bool is_data = mf_take_be(in, 4) & IS_DATA_FORK;
        if (!in->overrun && !record->is_directory)
            mark_part(job, record, is_data ? "d" : "r");
    } else if (id == SMART_ZIP && take_signature(in, "dZip")) {
        read_finder_and_dates(job, record, in);
    } else if (id == ZIPIT_LONG && take_signature(in, "ZPIT")) {
        mf_take(in, mf_take_be(in, 1));
        mf_finder_read(record, mf_take(in, CODES_SIZE));
        mark_part(job, record, "macbinary");
    } else if (id == ZIPIT_FILE && take_signature(in, "ZPIT")) {
        mf_finder_read(record, mf_take_up_to(in, CODES_SIZE + 2));
    } else if (id == ZIPIT_FOLDER && take_signature(in, "ZPIT")) {
        mf_set_unless_zero(record, MF_MAC_FLAGS, mf_take_be(in, 2));
    }
}

void mf_zip_read_mac_fields(mf_job *job, mf_record *record, mf_bytes fields)
{
    mf_cursor all = mf_cursor_over(fields);
    mf_bytes body = {0};
    bool is_malformed = false;
    for (uint32_t id = 0; mf_zip_next_field(&all, &id, &body, &is_malformed);) {
        mf_cursor in = mf_cursor_over(body);
        read_field(job, record, id, &in);
    }
}

static void open_macbinary(mf_job *job, mf_node *node)
{
    mf_record *record = node->record;
    mf_records inner = {0};
    record->forks[MF_DATA] = mf_source_spooled(job, record->forks[MF_DATA]);
    if (!record->forks[MF_DATA] ||
        !mf_could_be(job, record->forks[MF_DATA], "", &mf_format_macbinary))
        return;
    mf_read_member(job, record, NULL, (mf_choice){&mf_format_macbinary, NULL}, &inner);
    if (inner.count != 1)
        return;
    mf_place_members(job, record, false, &inner);
    node->record = inner.items[0];
    node->record->layer = record->layer;
}

static const char *own_name(mf_job *job, const char *name, const char *part)
{
    if (strlen(part) == 1 && strlen(mf_leaf_of(name)) > 1 && mf_ends_with(name, part))
        return mf_copy_text(job, name, strlen(name) - 1);
    return mf_starts_with(name, resource_folder) ? name + strlen(resource_folder) : name;
}

/* Each fork was a member of its own; the first of a pair takes in the second. */
static void join_fork(mf_job *job, mf_map *files, mf_node *node, const char *part)
{
    mf_record *record = node->record;
    const mf_fork fork = *part == 'r' ? MF_RESOURCE : MF_DATA;
    const char *name = own_name(job, node->file.name, part);
    mf_node *first = mf_map_get(files, name);
    if (first && !first->record->forks[fork]) {
        first->record->forks[fork] = node->file.content;
        node->owner = first;
        return;
    }
    if (name != node->file.name) {
        record->path = mf_path_parse(job, &mf_zip_names, name);
        record->stored_name = NULL;
    }
    record->forks[MF_DATA] = NULL;
    record->forks[fork] = node->file.content;
    mf_map_put(job, files, name, node);
}

void mf_zip_join_mac_forks(mf_job *job, mf_tree *tree)
{
    mf_map files = {0};
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = tree->nodes.items[i];
        const mf_detail *mark = mf_detail_find(node->record, mf_format_zip.id, part_key);
        if (node->file.is_directory || (!mark && !mf_has(node->record, MF_MAC_TYPE)))
            continue;
        const char *part = mark ? mark->value : "data";
        mf_layout_drop(job, node->record, mf_format_zip.id, part_key);
        node->is_settled = true;
        if (mf_same(part, "macbinary"))
            open_macbinary(job, node);
        else
            join_fork(job, &files, node, part);
    }
}
