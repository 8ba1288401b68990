#include "formats/mac/netatalk.h"

#include <stdlib.h>

enum {
    ID_SHORT_NAME = 13,
    ID_AFP_INFO = 14,
    ID_FOLDER_ID = 15,
    INFO_SIZE = 16,
    MODIFIED_AT = 4,
    ATTRIBUTES_AT = 14,
    AFP_INFO_SIZE = 4
};

enum afp_attribute {
    NO_WRITING = 0x0020,
    NO_RENAMING = 0x0080,
    NO_DELETING = 0x0100,
    ALL_INHIBITS = NO_WRITING | NO_RENAMING | NO_DELETING
};

static const struct {
    uint32_t attribute, right;
} inhibits[] = {
    {NO_WRITING, MF_MAY_WRITE}, {NO_RENAMING, MF_MAY_RENAME}, {NO_DELETING, MF_MAY_DESTROY}};

static const mf_field info_fields[] = {MF_CREATED, MF_MODIFIED, MF_BACKED_UP};

/* The file's device and inode, and the stamp of the server's database and its id there. */
static bool is_private(uint32_t id)
{
    return id == 0x80444556 || id == 0x80494E4F || id == 0x8053594E || id == 0x8053567E;
}

bool mf_is_netatalk_header(uint32_t version, mf_bytes filler, const uint32_t *ids, size_t count)
{
    /* Every release starts with these; some of version 2 have no private entries. */
    const uint32_t first[] = {MF_ID_RESOURCE, MF_ID_NAME, MF_ID_COMMENT,
                              version == 1 ? MF_ID_FILE_INFO : MF_ID_DATES, MF_ID_FINDER};
    bool has_own = false;
    bool has_private = false;
    for (size_t i = 0; i < count; i++) {
        has_own |= ids[i] == ID_AFP_INFO;
        has_private |= is_private(ids[i]);
    }
    const bool starts_alike = count >= MF_COUNT(first) && memcmp(ids, first, sizeof first) == 0;
    return has_private ||
           (mf_all_zero(filler.data, filler.size) && starts_alike && (version == 1 || has_own));
}

static void decode_attributes(uint32_t attributes, mf_record *record)
{
    if (!(attributes & ALL_INHIBITS) || mf_has(record, MF_PRODOS_ACCESS))
        return;
    uint32_t access = MF_ACCESS_OPEN;
    for (size_t i = 0; i < MF_COUNT(inhibits); i++)
        if (attributes & inhibits[i].attribute)
            access &= ~inhibits[i].right;
    mf_set(record, MF_ACCESS, access | (attributes & (NO_WRITING | NO_DELETING) ? MF_LOCKED : 0));
}

/* Dates count from 2000 or, in older files, from 1970. The host file's date decides if it agrees
 * with either. Copying changes that, so otherwise a date is taken from 1970 if that puts it within
 * the life of the Macintosh, where the other way gives 2014 or later. */
static int64_t epoch_of(const mf_job *job, const uint8_t *info, const mf_record *record)
{
    enum {
        SECONDS_TO_1984 = 441763200,
        NEAR = 2 * 24 * 60 * 60
    };
    static const int64_t epochs[] = {MF_SECONDS_TO_2000, 0};
    const int64_t modified = (int32_t)mf_be(info + MODIFIED_AT, 4);
    const mf_time host = mf_utc_time(job, record, MF_MODIFIED);
    for (size_t i = 0; host.precision && i < MF_COUNT(epochs); i++)
        if (llabs(mf_time_ticks(host) / 100 - modified - epochs[i]) < NEAR)
            return epochs[i];
    return modified < SECONDS_TO_1984 ? MF_SECONDS_TO_2000 : 0;
}

void mf_netatalk_decode_info(mf_job *job, mf_bytes info, mf_record *record)
{
    if (info.size < INFO_SIZE)
        return;
    const int64_t epoch = epoch_of(job, info.data, record);
    for (size_t i = 0; i < MF_COUNT(info_fields); i++) {
        const uint32_t date = mf_be(info.data + 4 * i, 4);
        if (date)
            mf_apple_take_date(job, record, info_fields[i], date, epoch);
    }
    decode_attributes(mf_be(info.data + ATTRIBUTES_AT, 2), record);
}

uint32_t mf_netatalk_attributes(const mf_record *record, uint32_t others)
{
    const uint32_t access = mf_number_or(record, MF_ACCESS, MF_ACCESS_OPEN);
    uint32_t attributes = others & ~(uint32_t)ALL_INHIBITS;
    for (size_t i = 0; i < MF_COUNT(inhibits); i++)
        attributes |= access & inhibits[i].right ? 0 : inhibits[i].attribute;
    return attributes;
}

void mf_netatalk_encode_info(mf_sink *out, const mf_record *record)
{
    for (size_t i = 0; i < MF_COUNT(info_fields); i++)
        mf_sink_be(out, 4, mf_apple_date(out->job, record, info_fields[i]));
    mf_sink_be(out, 4, mf_netatalk_attributes(record, 0));
}

bool mf_netatalk_decode_own(uint32_t id, mf_bytes bytes, mf_record *record)
{
    if (id != ID_AFP_INFO || bytes.size != AFP_INFO_SIZE)
        return is_private(id) || id == ID_FOLDER_ID || (id == ID_SHORT_NAME && bytes.size == 0);
    const uint32_t attributes = mf_be(bytes.data, AFP_INFO_SIZE);
    decode_attributes(attributes, record);
    return !(attributes & ~(uint32_t)ALL_INHIBITS);
}

void mf_netatalk_drop_default_type(mf_record *record)
{
    if (mf_number(record, MF_MAC_TYPE) != MF_CODE('T', 'E', 'X', 'T') ||
        mf_number(record, MF_MAC_CREATOR) != MF_CODE('U', 'N', 'I', 'X'))
        return;
    mf_clear(record, MF_MAC_TYPE);
    mf_clear(record, MF_MAC_CREATOR);
    if (mf_number(record, MF_MAC_FLAGS) == 0)
        mf_clear(record, MF_MAC_FLAGS);
}

static const char *folder_around(mf_job *job, const char *headers)
{
    return mf_same(mf_leaf_of(headers), MF_NETATALK_FOLDER) ? mf_folder_of(job, headers) : NULL;
}

const char *mf_netatalk_parent_of(mf_job *job, const char *name)
{
    return mf_same(mf_leaf_of(name), MF_NETATALK_PARENT)
               ? folder_around(job, mf_folder_of(job, name))
               : NULL;
}

const char *mf_netatalk_served_folder(mf_job *job, const mf_node *node)
{
    const char *name = node->file.name;
    if (!strstr(name, MF_NETATALK_FOLDER))
        return NULL;
    return folder_around(job, node->file.is_directory ? name : mf_folder_of(job, name));
}

static bool is_in_database(const char *name)
{
    static const char *const databases[] = {".AppleDB", ".AppleDesktop"};
    for (const char *part = name; *part; part += strcspn(part, "/"), part += *part != 0)
        for (size_t i = 0; i < MF_COUNT(databases); i++)
            if (mf_starts_with(part, databases[i]) && strcspn(part, "/") == strlen(databases[i]))
                return true;
    return false;
}

static void drop_databases(mf_job *job, const mf_tree *tree)
{
    size_t count = 0;
    for (size_t i = 0; i < tree->nodes.count; i++) {
        mf_node *node = tree->nodes.items[i];
        if (!is_in_database(node->file.name) || !mf_node_is_free(job, node) || node->sidecar)
            continue;
        node->owner = node;
        count += !node->file.is_directory;
    }
    mf_end_entry(job);
    if (count)
        mf_warn(job, "not-kept",
                "Netatalk's own databases, %zu file%s in .AppleDB and .AppleDesktop, are left out",
                count, mf_plural(count));
}

void mf_netatalk_gather_rest(mf_job *job, const mf_tree *tree, mf_mac_folders *folders)
{
    mf_map served = {0};
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const char *folder = mf_netatalk_served_folder(job, tree->nodes.items[i]);
        if (folder)
            mf_map_add(job, &served, folder);
    }
    if (served.count == 0)
        return;
    drop_databases(job, tree);
    for (size_t i = 0; i < tree->nodes.count; i++) {
        mf_node *node = tree->nodes.items[i];
        const char *name = node->file.name;
        if (!strchr(name, ':') || !mf_node_is_free(job, node) ||
            !mf_map_get(&served, mf_folder_of(job, name)))
            continue;
        if (node->file.is_directory)
            mf_mac_folders_add(job, folders, name, MF_SPELT_BY_NETATALK);
        else
            mf_name_from_host(job, node, name, MF_SPELT_BY_NETATALK);
    }
}
