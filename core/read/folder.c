#include "core/read/folder.h"

#include <errno.h>
#include <fcntl.h>

#include "core/io/file.h"
#include "core/io/portable.h"
#include "core/sidecar/sidecar.h"
#include "core/text/namer.h"

static int by_name(const void *a, const void *b)
{
    return strcmp(((const mf_listed *)a)->name, ((const mf_listed *)b)->name);
}

static bool read_names(mf_sink *names, DIR *folder)
{
    mf_job *job = names->job;
    for (;;) {
        errno = 0;
        const struct dirent *entry = readdir(folder);
        if (!entry)
            return errno == 0;
        const char *name = entry->d_name;
        if (mf_same(name, ".") || mf_same(name, ".."))
            continue;
        struct stat status = {.st_mode = mf_entry_type(entry)};
        if (!status.st_mode && fstatat(dirfd(folder), name, &status, AT_SYMLINK_NOFOLLOW) != 0)
            return false;
        const mf_listed listed = {.name = mf_copy_string(job, name),
                                  .type = status.st_mode & S_IFMT};
        mf_sink_write(names, &listed, sizeof listed);
    }
}

bool mf_list_folder(mf_job *job, const char *folder, mf_listing *listing)
{
    *listing = (mf_listing){.folder = folder};
    const char *path = *folder ? folder : ".";
    mf_buffer names;
    mf_buffer_open(&names, job);
    DIR *opened = opendir(path);
    if (!opened || !read_names(&names.sink, opened))
        mf_fail_errno(job, path, "read the folder");
    if (opened)
        closedir(opened);
    /* A list that doubled in the job's memory would leave as much again behind it. */
    const size_t count = (size_t)names.sink.size / sizeof *listing->all.items;
    listing->all.items = mf_buffer_hand_over(&names);
    listing->all.count = listing->all.capacity = listing->all.items ? count : 0;
    mf_sort(listing->all.items, listing->all.count, sizeof *listing->all.items, by_name);
    return !mf_stopped(job);
}

/* Calls for each pattern of each convention in turn, and gives NULL after the last. */
typedef struct pattern_walk {
    size_t format, pattern;
} pattern_walk;

static const char *next_pattern(const mf_options *options, pattern_walk *walk)
{
    for (; walk->format < options->formats.count; walk->format++, walk->pattern = 0) {
        const char *const *patterns = mf_hooks_of(options->formats.items[walk->format])->companions;
        if (patterns && patterns[walk->pattern])
            return patterns[walk->pattern++];
    }
    return NULL;
}

static bool is_folder_of(const char *pattern, const char *name)
{
    return *pattern == *name && mf_starts_with(pattern, name) && pattern[strlen(name)] == '/';
}

static bool is_catalogue_of(const char *pattern, const char *name)
{
    return *pattern == *name && !strchr(pattern, '*') && mf_same_letters(pattern, name);
}

bool mf_is_reserved_name(const mf_options *options, const char *name)
{
    pattern_walk walk = {0};
    for (const char *pattern; (pattern = next_pattern(options, &walk));)
        if ((is_folder_of(pattern, name) || is_catalogue_of(pattern, name)) &&
            mf_can_write(options->formats.items[walk.format]))
            return true;
    return false;
}

bool mf_is_companion_folder(const mf_options *options, const char *name)
{
    pattern_walk walk = {0};
    for (const char *pattern; (pattern = next_pattern(options, &walk));)
        if (is_folder_of(pattern, name))
            return true;
    return false;
}

/* A resource fork that travels alone ends so once its name has been made harmless. */
#define LONE_FORK "*_rsrc"

const char *mf_stem_of(mf_job *job, const char *name)
{
    const char *stem = mf_pattern_strip(job, "*" MF_SIDECAR_SUFFIX, name);
    stem = stem ? stem : mf_pattern_strip(job, LONE_FORK, name);
    pattern_walk walk = {0};
    for (const char *pattern; !stem && (pattern = next_pattern(job->options, &walk));)
        stem = mf_pattern_strip(job, pattern, name);
    for (size_t i = 0; !stem && i < job->options->formats.count; i++) {
        const mf_hooks *hooks = mf_hooks_of(job->options->formats.items[i]);
        const size_t length = hooks->stem_length ? hooks->stem_length(name) : 0;
        stem = length ? mf_copy_text(job, name, length) : NULL;
    }
    return stem;
}

bool mf_is_companion_name(mf_job *job, const char *name)
{
    pattern_walk walk = {0};
    for (const char *pattern; (pattern = next_pattern(job->options, &walk));)
        if (mf_pattern_fits(pattern, name))
            return true;
    return false;
}

const char *mf_family_name(mf_job *job, const char *name)
{
    for (const char *stem; (stem = mf_stem_of(job, name));)
        name = stem;
    return mf_host_form(job, name);
}

uint32_t mf_sure_suffixes(const mf_options *options, const char *name)
{
    uint32_t found = 0;
    for (size_t i = 0; i < options->formats.count; i++) {
        const mf_hooks *hooks = mf_hooks_of(options->formats.items[i]);
        if (hooks->has_sure_suffix)
            found = found << 1 | hooks->has_sure_suffix(name);
    }
    return found;
}

static int compare_letters(const char *a, const char *b)
{
    while (*a && mf_lower(*a) == mf_lower(*b))
        a++, b++;
    return (uint8_t)mf_lower(*a) - (uint8_t)mf_lower(*b);
}

static int by_family(const void *a, const void *b)
{
    const int order =
        compare_letters(((const mf_listed *)a)->family, ((const mf_listed *)b)->family);
    return order ? order : by_name(a, b);
}

/* Replaces the folder at `index` by its files, if files are all that it has. */
static void take_in(mf_job *job, mf_listing *listing, size_t index)
{
    const char *name = listing->all.items[index].name;
    mf_listing inner;
    if (!mf_list_folder(job, mf_join(job, listing->folder, name), &inner))
        return;
    for (size_t i = 0; i < inner.all.count; i++)
        if (inner.all.items[i].type != S_IFREG)
            return;
    for (size_t i = 0; i < inner.all.count; i++) {
        const mf_listed file = {.name = mf_join(job, name, inner.all.items[i].name),
                                .type = S_IFREG};
        if (i == 0)
            listing->all.items[index] = file;
        else
            MF_PUSH(job, &listing->all, file);
    }
}

bool mf_describes_folder(const mf_options *options, const char *name)
{
    pattern_walk walk = {0};
    for (const char *pattern; (pattern = next_pattern(options, &walk));)
        if (is_catalogue_of(pattern, name))
            return true;
    return false;
}

/* What a file's name becomes in that of its lone fork, which has lost its dots. */
static const char *harmless_form(mf_job *job, const char *name)
{
    name = mf_host_form(job, name);
    const size_t size = strlen(name) + 1;
    char *harmless = mf_alloc_raw(job, size);
    for (size_t i = 0; harmless && i < size; i++)
        harmless[i] = (char)(mf_is_one_of(name[i], ".%") ? '_' : name[i]);
    return harmless ? harmless : name;
}

/* Puts each lone fork in the family of the sidecar that may tie it to a file. */
static void adopt_lone_forks(mf_job *job, mf_listing *listing)
{
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_map forks = {0};
    mf_listed *all = listing->all.items;
    for (size_t i = 0; i < listing->all.count; i++) {
        const char *stem = mf_pattern_strip(&scratch, LONE_FORK, all[i].name);
        if (stem)
            mf_map_put(&scratch, &forks, mf_host_form(&scratch, stem), &all[i]);
    }
    for (size_t i = 0; forks.count && i < listing->all.count; i++) {
        const char *subject = mf_pattern_strip(&scratch, "*" MF_SIDECAR_SUFFIX, all[i].name);
        mf_listed *fork = subject ? mf_map_get(&forks, harmless_form(&scratch, subject)) : NULL;
        if (fork && strpbrk(subject, ".%"))
            fork->family = all[i].family;
    }
    mf_job_report_stop(job, &scratch);
    mf_job_free(&scratch);
}

void mf_sort_by_family(mf_job *job, mf_listing *listing)
{
    for (size_t i = 0; i < listing->all.count; i++) {
        const mf_listed found = listing->all.items[i];
        if (found.type == S_IFDIR && mf_is_companion_folder(job->options, found.name))
            take_in(job, listing, i);
        listing->is_one_family |= mf_describes_folder(job->options, found.name);
        if (found.type == S_IFREG)
            listing->sure_suffixes |= mf_sure_suffixes(job->options, found.name);
        listing->all.items[i].family = mf_family_name(job, listing->all.items[i].name);
    }
    adopt_lone_forks(job, listing);
    mf_sort(listing->all.items, listing->all.count, sizeof *listing->all.items, by_family);
}

static void trade_inside(mf_job *job, mf_listing *listing, const char *inside, bool has_parent)
{
    size_t kept = 0;
    for (size_t i = 0; i < listing->all.count; i++)
        if (!has_parent || !mf_same(listing->all.items[i].name, inside))
            listing->all.items[kept++] = listing->all.items[i];
    listing->all.count = kept;
    for (size_t i = 0; i < kept; i++) {
        const mf_listed folder = listing->all.items[i];
        const char *name = folder.type == S_IFDIR ? mf_join(job, folder.name, inside) : NULL;
        struct stat status;
        if (name && lstat(mf_join(job, listing->folder, name), &status) == 0 &&
            S_ISREG(status.st_mode))
            MF_PUSH(job, &listing->all,
                    ((mf_listed){.name = name, .family = folder.family, .type = S_IFREG}));
    }
    if (listing->all.count > kept)
        mf_sort(listing->all.items, listing->all.count, sizeof *listing->all.items, by_family);
}

void mf_trade_inside_companions(mf_job *job, mf_listing *listing, bool has_parent)
{
    for (size_t i = 0; i < job->options->formats.count; i++) {
        const char *inside = mf_hooks_of(job->options->formats.items[i])->inside;
        if (inside)
            trade_inside(job, listing, inside, has_parent);
    }
}

size_t mf_family_size(const mf_listing *listing, size_t index)
{
    const mf_listed *all = listing->all.items;
    size_t end = index + 1;
    while (end < listing->all.count &&
           (listing->is_one_family || mf_same_letters(all[end].family, all[index].family)))
        end++;
    return end - index;
}

const mf_listed *mf_family_of(mf_job *job, const mf_listing *listing, const char *name,
                              size_t *count)
{
    const char *family = mf_family_name(job, name);
    for (size_t i = mf_pattern_strip(job, LONE_FORK, name) ? listing->all.count : 0; i-- > 0;)
        if (mf_same(listing->all.items[i].name, name))
            family = listing->all.items[i].family;
    size_t low = 0;
    for (size_t high = listing->is_one_family ? 0 : listing->all.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (compare_letters(listing->all.items[middle].family, family) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    *count = low < listing->all.count ? mf_family_size(listing, low) : 0;
    return *count ? &listing->all.items[low] : NULL;
}

bool mf_node_fill_from_host(mf_job *job, const mf_tree *tree, mf_node *node,
                            const struct stat *status)
{
    enum {
        NANOSECONDS_PER_TICK = 10000000
    };
    const int64_t sane = INT64_C(1) << 40;
    const struct timespec modified = mf_stat_modified(status);
    mf_file file = {.name = node->file.name,
                    .is_directory = S_ISDIR(status->st_mode),
                    .is_locked = !(status->st_mode & S_IWUSR)};
    if (modified.tv_sec > -sane && modified.tv_sec < sane)
        file.modified = (int64_t)modified.tv_sec * 100 + modified.tv_nsec / NANOSECONDS_PER_TICK;
    if (!file.is_directory && !(file.content = mf_file_source(job, node->location, status)))
        return false;
    return mf_node_fill(job, tree, node, &file);
}

mf_node *mf_tree_add_host(mf_job *job, mf_tree *tree, const char *name, const char *location,
                          const struct stat *status)
{
    mf_node *node = mf_tree_add_name(job, tree, name);
    if (!node)
        return NULL;
    node->location = location;
    return mf_node_fill_from_host(job, tree, node, status) ? node : NULL;
}

const char *mf_special_kind(mode_t type)
{
    return S_ISLNK(type)    ? "a symbolic link"
           : S_ISFIFO(type) ? "a pipe"
           : S_ISSOCK(type) ? "a socket"
                            : "a device";
}
