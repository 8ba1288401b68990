#include "formats/mac/host_names.h"

#include "formats/mac/finder.h"

enum {
    PRIVATE_APPLE_LOGO = 0xF02A, /* the last of SMB's private characters */
    APPLE_LOGO = 0xF8FF
};

static int32_t from_private(int32_t c)
{
    if (c <= MF_PRIVATE_CONTROLS || c > PRIVATE_APPLE_LOGO)
        return c;
    return c == PRIVATE_APPLE_LOGO      ? APPLE_LOGO
           : c >= MF_FIRST_PRIVATE_SIGN ? MF_PRIVATE_SIGNS[c - MF_FIRST_PRIVATE_SIGN]
                                        : c - MF_PRIVATE_CONTROLS;
}

bool mf_is_escaped_by_basilisk(uint8_t byte)
{
    return byte < ' ' || mf_is_one_of(byte, "/*?\"<>|%");
}

/* Takes bytes of the Macintosh's own character set: ASCII and escapes, or all that there are. */
static mf_bytes take_bytes(mf_job *job, const char **host, mf_host_spelling spelling,
                           bool takes_all)
{
    const int32_t escape = spelling == MF_SPELT_BY_MACOS      ? '\0'
                           : spelling == MF_SPELT_BY_NETATALK ? ':'
                                                              : '%';
    mf_buffer bytes;
    mf_sink *out = mf_buffer_open(&bytes, job);
    const char *at = *host;
    for (uint8_t byte = 0; *at && (takes_all || (uint8_t)*at <= INT8_MAX); at++) {
        if (*at == escape && mf_unhex(&byte, at + 1, 1) && byte &&
            (spelling != MF_SPELT_BY_BASILISK || mf_is_escaped_by_basilisk(byte)))
            at += 2;
        else
            byte = *at == ':' && spelling != MF_SPELT_BY_AUX ? '/' : (uint8_t)*at;
        mf_sink_byte(out, byte);
    }
    *host = at;
    return mf_buffer_keep(&bytes);
}

/* In a name that the host keeps as Unicode, only the escapes are in the Macintosh's set. */
static mf_bytes decode_mixed(mf_job *job, const char *host, mf_host_spelling spelling)
{
    mf_buffer text;
    mf_sink *out = mf_buffer_open(&text, job);
    const char *charset = mf_reading_charset(job, &mf_mac_names);
    while (*host && !mf_stopped(job)) {
        const mf_bytes bytes = take_bytes(job, &host, spelling, false);
        mf_sink_text(out, mf_decode(job, mf_is_ascii(bytes) ? MF_UTF8 : charset, bytes));
        if (*host)
            mf_sink_character(out, from_private(mf_next_character(&host)));
    }
    return mf_buffer_keep(&text);
}

bool mf_may_be_respelt(const char *host, mf_host_spelling spelling)
{
    static const char private_start[] = "\xEF\x80";
    if (spelling == MF_SPELT_BY_BASILISK && (strchr(host, '%') || !mf_is_utf8(mf_bytes_of(host))))
        return true;
    return strchr(host, spelling == MF_SPELT_BY_AUX ? '%' : ':') || strstr(host, private_start);
}

bool mf_macos_may_respell(const char *name)
{
    return mf_may_be_respelt(name, MF_SPELT_BY_MACOS);
}

/* A record that has only the name. Its path is empty if the host's name needs no change. */
static mf_record named_from_host(mf_job *job, const char *leaf, mf_host_spelling spelling)
{
    mf_record named = {0};
    if (!mf_may_be_respelt(leaf, spelling))
        return named;
    const mf_bytes host = mf_bytes_of(leaf);
    const bool is_mixed = !mf_is_ascii(host) && mf_is_utf8(host);
    const mf_bytes name =
        is_mixed ? decode_mixed(job, leaf, spelling) : take_bytes(job, &leaf, spelling, true);
    const bool is_unicode = is_mixed || (spelling != MF_SPELT_BY_NETATALK && mf_is_utf8(name));
    if (!mf_bytes_equal(name, host) || (spelling == MF_SPELT_BY_BASILISK && !is_unicode))
        mf_set_name(job, &named, &mf_mac_names, is_unicode ? MF_UTF8 : NULL, name);
    return named;
}

void mf_name_from_host(mf_job *job, mf_node *node, const char *host, mf_host_spelling spelling)
{
    const mf_record named = named_from_host(job, mf_leaf_of(host), spelling);
    if (!named.path.count)
        return;
    node->stated = named.path;
    node->record->stored_name = named.stored_name;
    mf_mark_path_revised(node->record);
}

void mf_mac_folders_add(mf_job *job, mf_mac_folders *folders, const char *folder,
                        mf_host_spelling spelling)
{
    for (; mf_may_be_respelt(folder, spelling) && !mf_stopped(job);
         folder = mf_folder_of(job, folder)) {
        if (mf_map_get(&folders->names, folder))
            return;
        const mf_record named = named_from_host(job, mf_leaf_of(folder), spelling);
        const char **name = named.path.count ? mf_alloc(job, sizeof *name) : NULL;
        if (name) {
            *name = mf_leaf(&named);
            mf_map_put(job, &folders->names, folder, name);
        }
    }
}

static void rename_folders_of(mf_job *job, const mf_mac_folders *folders, mf_record *record,
                              const char *host)
{
    const size_t count = record->path.count - !record->is_directory;
    const char **parts = NULL;
    for (size_t i = 0, end = 0; i < count && host[end]; i++) {
        end += (i > 0) + strcspn(host + end + (i > 0), "/");
        const char *const *name = mf_map_get(&folders->names, mf_copy_text(job, host, end));
        if (name && !parts)
            parts = mf_path_parts_copy(job, record->path);
        if (name && parts)
            parts[i] = *name;
    }
    if (!parts)
        return;
    record->path.parts = parts;
    mf_mark_path_revised(record);
}

void mf_mac_folders_rename(mf_job *job, const mf_mac_folders *folders, const mf_tree *tree)
{
    for (size_t i = 0; folders->names.count && i < tree->nodes.count; i++) {
        const mf_node *node = tree->nodes.items[i];
        const char *host =
            folders->are_host_bytes ? mf_node_host_bytes(job, node) : node->file.name;
        if (!node->owner && mf_may_be_respelt(host, MF_SPELT_BY_BASILISK))
            rename_folders_of(job, folders, node->record, host);
    }
}

/* Only a file with a header is known for a Macintosh's when it is read again. */
static bool gets_header(const mf_record *file)
{
    return file->forks[MF_RESOURCE] || mf_has_finder_info(file) || mf_has(file, MF_PRODOS_TYPE);
}

void mf_macos_file_names(const mf_job *job, const mf_record *file, mf_name_rules *rules)
{
    (void)job;
    if (!file || gets_header(file))
        rules->flags |= MF_NAMES_PRIVATE;
}

static void spell_as_macos(const mf_record *file, mf_name_rules *rules)
{
    rules->swaps = "/:";
    /* The Finder shows a folder's icon only from a file of this very name. */
    if (file && mf_same(mf_leaf(file), "Icon\r"))
        rules->flags |= MF_NAMES_CONTROLS;
}

void mf_macos_member_names(const mf_job *job, const mf_record *file, mf_name_rules *rules)
{
    (void)job;
    if (!file || gets_header(file))
        spell_as_macos(file, rules);
}

void mf_use_unix_names(const mf_record *file, mf_name_rules *rules)
{
    rules->flags &= ~(uint32_t)MF_NAMES_PORTABLE;
    rules->forbidden = ":";
    spell_as_macos(file, rules);
}
