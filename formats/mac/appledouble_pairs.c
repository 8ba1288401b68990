/* Finding the file that each AppleDouble header in a tree describes. */
#include "core/io/digest.h"
#include "core/read/detect.h"
#include "core/read/folder.h"
#include "core/read/precedence.h"
#include "core/text/namer.h"
#include "core/text/punycode.h"
#include "formats/mac/appledouble.h"
#include "formats/mac/host_names.h"
#include "formats/mac/macos_header.h"
#include "formats/mac/netatalk.h"

#define AUX_PATTERN "%*"
#define UNAR_PATTERN "*.rsrc"
#define NETATALK_PATTERN (MF_NETATALK_FOLDER "/*")

const char *const mf_appledouble_patterns[] = {
    MF_MACOS_PATTERN, AUX_PATTERN, UNAR_PATTERN, NETATALK_PATTERN, "R.*", "*.ADF", NULL};

typedef struct gatherer {
    mf_job *job;
    mf_tree *tree;
    mf_map parents; /* the folders that have contents; made on first use */
    mf_mac_folders folders;
    size_t left_out; /* headers whose marks have no entry to stay with */
} gatherer;

typedef struct pair {
    mf_node *header;
    mf_node *partner; /* NULL if it is missing */
    const char *name; /* the partner's; NULL if the header's own fits no pattern */
    const char *pattern;
    mf_header_worth worth;
    bool is_for_folder; /* whatever is or is not in it */
} pair;

/* The name with its __MACOSX folder taken out, or NULL if it is not in one. */
static const char *out_of_shadow(mf_job *job, const char *name)
{
    const size_t length = strlen(MF_MACOS_FOLDER);
    for (const char *at = name; (at = strstr(at, MF_MACOS_FOLDER)); at += length)
        if ((at == name || at[-1] == '/') && (at[length] == '/' || !at[length]))
            return mf_concat(job, mf_copy_text(job, name, (size_t)(at - name)),
                             at + length + (at[length] == '/'), "");
    return NULL;
}

static bool is_header(mf_job *job, const mf_node *node)
{
    return node->file.content && mf_apple_kind_in(job, node->file.content) == MF_APPLE_DOUBLE;
}

/* For the files A and A.rsrc, unar writes the headers A.rsrc and A.rsrc.rsrc. */
static bool is_unar_header(mf_job *job, const mf_node *node)
{
    return mf_pattern_fits(UNAR_PATTERN, mf_leaf_of(node->file.name)) && !node->sidecar &&
           !mf_node_has_first_reading(job, node) && is_header(job, node);
}

static bool says_nothing(mf_header_worth worth)
{
    return !worth.has_fork && !worth.has_metadata;
}

static bool is_mere_mark(mf_header_worth worth)
{
    return !worth.has_fork && !worth.has_more_than_flags;
}

/* In Netatalk's folder, a name that fits another pattern is just a file's name; but a Mac that has
 * copied the folder may have marked the headers themselves. */
static const char *const *patterns_for(mf_job *job, const mf_node *header)
{
    static const char *const served[] = {NETATALK_PATTERN, NULL};
    const bool is_served = mf_netatalk_served_folder(job, header) &&
                           !(mf_is_macos_header(job, header) &&
                             is_mere_mark(mf_weigh_header(job, header->file.content)));
    return is_served ? served : mf_appledouble_patterns;
}

static pair pair_of(gatherer *self, mf_node *header)
{
    mf_job *job = self->job;
    pair found = {.header = header, .worth = {.has_fork = true}};
    mf_node plain = *header;
    const char *unshadowed = out_of_shadow(job, header->file.name);
    plain.file.name = unshadowed ? unshadowed : plain.file.name;
    const char *const *pattern = patterns_for(job, &plain);
    for (; *pattern && !found.name; pattern++) {
        found.partner = mf_tree_partner(job, self->tree, &plain, *pattern, &found.name);
        found.pattern = found.name ? *pattern : NULL;
    }
    if (mf_same(found.pattern, UNAR_PATTERN) && found.partner && is_unar_header(job, found.partner))
        found.partner = NULL;
    return found;
}

static bool has_contents(gatherer *self, const char *name)
{
    mf_job *job = self->job;
    const mf_tree *tree = self->tree;
    for (size_t i = self->parents.count ? tree->nodes.count : 0; i < tree->nodes.count; i++)
        for (const char *folder = mf_folder_of(job, tree->nodes.items[i]->file.name);
             mf_map_add(job, &self->parents, mf_host_form(job, folder)) && !mf_stopped(job);)
            folder = mf_folder_of(job, folder);
    return mf_map_get(&self->parents, mf_host_form(job, name)) != NULL;
}

/* A header whose data file is missing stands for the file by itself. */
static void stand_alone(mf_job *job, mf_node *header, const char *name, bool is_folder)
{
    mf_record *record = header->record;
    const mf_bytes bytes = mf_bytes_of(name);
    mf_set_name(job, record, &mf_host_names, mf_is_utf8(bytes) ? MF_UTF8 : MF_LATIN_1, bytes);
    mf_unpunycode_path(job, record);
    header->file.name = name;
    record->forks[MF_DATA] = NULL;
    record->is_directory = is_folder;
    if (is_folder && record->is_host_dated)
        mf_clear(record, MF_MODIFIED);
    if (!is_folder)
        MF_ABOUT_ENTRY (job, record)
            mf_warn(job, "no-data-file", "this AppleDouble header has no data file beside it");
}

/* Gives a pair's file, and the folders that it is in, their Macintosh names and what the header
 * says. Returns its node. */
static mf_node *join(gatherer *self, const pair *found)
{
    mf_job *job = self->job;
    const char *name = found->name ? found->name : found->header->file.name;
    const mf_host_spelling spelling = mf_same(found->pattern, AUX_PATTERN) ? MF_SPELT_BY_AUX
                                      : mf_same(found->pattern, NETATALK_PATTERN)
                                          ? MF_SPELT_BY_NETATALK
                                          : MF_SPELT_BY_MACOS;
    if (!found->partner)
        stand_alone(job, found->header, name, found->is_for_folder || has_contents(self, name));
    mf_node *node = found->partner ? found->partner : found->header;
    if (!node->stated.count && !node->is_settled)
        mf_name_from_host(job, node, node->file.name, spelling);
    if (spelling != MF_SPELT_BY_AUX && !mf_node_has_first_reading(job, node))
        mf_mac_folders_add(job, &self->folders,
                           node->record->is_directory ? node->file.name
                                                      : mf_folder_of(job, node->file.name),
                           spelling);
    mf_apply_header(job, node, found->header);
    return node;
}

/* A header may add to what another description has said, but to a file that has metadata of its own
 * only what that lacks. */
static bool can_take_header(const mf_job *job, const pair *found)
{
    const mf_node *node = found->partner;
    const mf_record *record = node->record;
    if (node->format == job->call->format)
        return !node->sidecar && mf_node_may_be_described(job, node) &&
               mf_node_may_be_companion(job, found->header) && !says_nothing(found->worth);
    return mf_node_is_free(job, node) ||
           (node->format && !node->sidecar && mf_node_may_be_described(job, node)) ||
           (!node->owner && !node->members && !node->sidecar &&
            !(found->worth.has_fork && record->forks[MF_RESOURCE]) &&
            !mf_has_group(record, MF_MAC));
}

/* Joins a header that has no real fork, and leaves the file the fork that it had, if any. */
static void join_without_fork(gatherer *self, const pair *found)
{
    mf_node *before = found->partner;
    mf_source *fork = before ? before->record->forks[MF_RESOURCE] : NULL;
    const bool was_described = before && (before->format || before->is_settled);
    const bool is_second = before && before->format == self->job->call->format;
    if (before)
        before->record->forks[MF_RESOURCE] = NULL;
    mf_node *node = join(self, found);
    node->record->forks[MF_RESOURCE] = fork;
    node->is_only_marked = !was_described && says_nothing(found->worth);
    if (found->worth.has_placeholder && !fork && !is_second)
        mf_layout_put_number(self->job, node->record, MF_PLACEHOLDER_KEY, 1);
}

static void weigh(mf_job *job, pair *found)
{
    if (mf_same(found->pattern, MF_MACOS_PATTERN))
        found->worth = mf_weigh_header(job, found->header->file.content);
}

/* Whether a header must wait until its file has had the chance of a real fork, or of turning out to
 * be a companion itself. */
static bool waits(gatherer *self, const pair *found)
{
    mf_job *job = self->job;
    const mf_node *node = found->partner;
    if (!node)
        return says_nothing(found->worth) && !found->header->is_asked;
    if (found->worth.has_fork || mf_node_has_first_reading(job, node))
        return false;
    const bool may_be_companion = mf_is_companion_name(job, mf_leaf_of(node->file.name)) ||
                                  mf_netatalk_served_folder(job, node);
    return says_nothing(found->worth) ||
           (may_be_companion && (is_mere_mark(found->worth) || is_header(job, node))) ||
           (found->worth.has_placeholder &&
            (node->format || node->file.is_directory ||
             mf_tree_find_any_form(job, self->tree,
                                   mf_pattern_apply(job, UNAR_PATTERN, node->file.name)) ||
             mf_container_of(
                 mf_detect_by_head(job, node->file.content, node->file.name, MF_LARGEST_HEAD))));
}

/* Other tools list the placeholder of a header that they are given as its fork. So it is here, but
 * not for one that marks a download. */
static bool hides_placeholder(const mf_job *job, const pair *found)
{
    const mf_node *node = found->partner;
    return found->worth.has_placeholder && !(node && mf_node_has_first_reading(job, node)) &&
           !job->options->first_reading &&
           !(found->header->is_asked && !(node && found->worth.has_attributes));
}

/* The name of the folder that the user has named the .Parent of, or "" if the path lacks it. */
static const char *asked_folder(mf_job *job, const mf_node *header)
{
    const char *name = mf_leaf_of(mf_netatalk_parent_of(job, header->location));
    return mf_same(name, ".") || mf_same(name, "..") ? "" : name;
}

/* Netatalk's header for the folder itself. That of the input has no entry to describe. */
static void gather_parent(gatherer *self, mf_node *header, const char *folder)
{
    mf_job *job = self->job;
    const pair found = {.header = header,
                        .worth.has_fork = true,
                        .is_for_folder = true,
                        .partner = header->is_asked ? NULL : mf_tree_find(self->tree, folder),
                        .name = folder,
                        .pattern = NETATALK_PATTERN};
    if (*folder && (!found.partner || can_take_header(job, &found))) {
        /* The server shows a folder by its host name, and the one in the header may be stale. */
        mf_node *node = join(self, &found);
        node->stated = (mf_path){0};
        node->record->stored_name = NULL;
        return;
    }
    header->owner = header;
    MF_ABOUT_ENTRY (job, header->record)
        mf_inform(job, "not-kept",
                  "is Netatalk's header for a folder that is no entry, and is left out");
}

/* The server makes a header's file before it has anything to put in it. */
static void gather_non_header(mf_job *job, const pair *found, bool is_parent)
{
    mf_node *file = found->header;
    if (!mf_netatalk_served_folder(job, file))
        return;
    if (mf_source_size(file->file.content) == 0)
        file->owner = is_parent ? file : found->partner;
    else if ((is_parent || found->partner) && mf_node_may_be_companion(job, file))
        mf_keep_malformed(job, file, "is no AppleDouble header");
}

static void gather_one(gatherer *self, mf_node *header)
{
    mf_job *job = self->job;
    pair found = pair_of(self, header);
    if (!found.name && !header->is_asked)
        return;
    const char *folder = mf_netatalk_parent_of(job, header->file.name);
    if (!is_header(job, header)) {
        gather_non_header(job, &found, folder != NULL);
    } else if (folder) {
        gather_parent(self, header, header->is_asked ? asked_folder(job, header) : folder);
    } else if (!found.partner || can_take_header(job, &found)) {
        weigh(job, &found);
        if (waits(self, &found))
            return;
        if (hides_placeholder(job, &found))
            join_without_fork(self, &found);
        else
            join(self, &found);
    }
}

void mf_appledouble_gather(mf_job *job, mf_tree *tree)
{
    gatherer self = {.job = job, .tree = tree};
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = tree->nodes.items[i];
        if (!mf_node_is_free(job, node))
            continue;
        if (!node->file.is_directory)
            gather_one(&self, node);
        else if (out_of_shadow(job, node->file.name) || mf_netatalk_served_folder(job, node))
            node->is_implied = true;
    }
    mf_netatalk_gather_rest(job, tree, &self.folders);
    mf_mac_folders_rename(job, &self.folders, tree);
}

/* A header with no fork, and no entry to keep the rest with. */
static void leave_out(gatherer *self, const pair *found)
{
    mf_job *job = self->job;
    mf_node *header = found->header;
    header->owner = found->partner ? found->partner : header;
    /* In an archive, its checksum still counts. */
    mf_source_digest(job, header->file.content);
    if (found->partner)
        self->left_out += found->worth.has_attributes || found->worth.has_metadata;
    else
        MF_ABOUT_ENTRY (job, header->record)
            mf_warn(
                job, "no-data-file",
                "has no data file beside it and only macOS's attributes in it, and is left out");
}

static void gather_leftover(gatherer *self, mf_node *header)
{
    mf_job *job = self->job;
    pair found = pair_of(self, header);
    weigh(job, &found);
    mf_node *node = found.partner;
    if (found.worth.has_fork)
        return;
    const bool is_for_companions = mf_is_companion_folder(job->options, mf_leaf_of(found.name));
    const bool has_entry = node ? can_take_header(job, &found) && mf_node_is_entry_itself(node)
                                : has_contents(self, found.name);
    if (has_entry && !is_for_companions) {
        join_without_fork(self, &found);
    } else if (says_nothing(found.worth) ? node || !header->is_asked
                                         : node && !mf_node_is_entry_itself(node)) {
        leave_out(self, &found);
    }
}

void mf_appledouble_gather_last(mf_job *job, mf_tree *tree)
{
    gatherer self = {.job = job, .tree = tree};
    /* The sidecar of the archive has an entry for each header that was left over. */
    if (job->options->first_reading)
        return;
    for (size_t i = 0; i < tree->nodes.count && !mf_stopped(job); i++) {
        mf_node *node = tree->nodes.items[i];
        if (!node->sidecar && mf_node_is_free(job, node) && mf_is_macos_header(job, node))
            gather_leftover(&self, node);
    }
    mf_mac_folders_rename(job, &self.folders, tree);
    mf_end_entry(job);
    if (self.left_out)
        mf_inform(
            job, "not-kept",
            "macOS's attributes of %zu host file%s, such as a download's origin, are left out",
            self.left_out, mf_plural(self.left_out));
}

bool mf_is_macos_header(mf_job *job, const mf_node *node)
{
    return mf_pattern_fits(MF_MACOS_PATTERN, mf_leaf_of(node->file.name)) && is_header(job, node);
}
