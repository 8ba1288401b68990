#include "core/text/namer.h"

#include "core/base/ascii.h"

enum {
    USEFUL_ROOM = 8,  /* with less left of a path's length, a name moves up a level */
    PATIENT_TRIES = 8 /* after these, numbers come from a counter that never repeats */
};

typedef struct mf_folder {
    const struct mf_folder *parent;
    mf_path path;
    size_t size; /* of the stored path, with a separator after it */
    uint32_t number;
} folder;

static void sink_pattern(mf_sink *out, const char *pattern, const char *name)
{
    const char *star = strchr(pattern, '*');
    mf_sink_write(out, pattern, star ? (size_t)(star - pattern) : strlen(pattern));
    if (star) {
        mf_sink_text(out, name);
        mf_sink_text(out, star + 1);
    }
}

const char *mf_pattern_apply(mf_job *job, const char *pattern, const char *path)
{
    const char *leaf = mf_leaf_of(path);
    mf_buffer text;
    mf_sink_write(mf_buffer_open(&text, job), path, (size_t)(leaf - path));
    sink_pattern(&text.sink, pattern, leaf);
    return mf_buffer_keep_text(&text);
}

bool mf_pattern_fits(const char *pattern, const char *name)
{
    const char *star = *pattern == '*' || *pattern == *name ? strchr(pattern, '*') : NULL;
    return star && mf_ends_with(name, star + 1) &&
           strncmp(name, pattern, (size_t)(star - pattern)) == 0 && strlen(name) >= strlen(pattern);
}

const char *mf_pattern_strip(mf_job *job, const char *pattern, const char *name)
{
    if (!mf_pattern_fits(pattern, name))
        return NULL;
    return mf_copy_text(job, name + strcspn(pattern, "*"), strlen(name) - (strlen(pattern) - 1));
}

void mf_namer_open(mf_namer *namer, mf_job *job)
{
    *namer = (mf_namer){.job = job};
    mf_job_branch(&namer->scratch, job);
    namer->root = mf_alloc(&namer->scratch, sizeof *namer->root);
}

void mf_namer_close(mf_namer *namer)
{
    mf_job_report_stop(namer->job, &namer->scratch);
    mf_job_free(&namer->scratch);
}

static mf_sink *start_key(mf_namer *namer, mf_buffer *key, const folder *parent)
{
    char digits[9];
    uint8_t number[4];
    mf_put_le(number, sizeof number, parent->number);
    mf_hex(digits, number, sizeof number, false);
    mf_sink *out = mf_buffer_open(key, &namer->scratch);
    mf_sink_text(out, digits);
    return out;
}

/* The last number tried for a name that is taken; NULL if it is free, when `takes` takes it. */
static uint32_t *look_up(mf_namer *namer, const folder *parent, const char *name, bool takes)
{
    mf_buffer key;
    mf_sink_folded(start_key(namer, &key, parent), name);
    uint32_t *last = mf_map_get(&namer->taken, mf_buffer_text(&key));
    if (!last && takes)
        mf_map_put(&namer->scratch, &namer->taken, mf_buffer_keep_text(&key),
                   mf_alloc(&namer->scratch, sizeof *last));
    mf_buffer_free(&key);
    return last;
}

static uint32_t *look_up_family(mf_namer *namer, const folder *parent, const char *name, bool takes)
{
    uint32_t *last = look_up(namer, parent, name, takes);
    for (const char *const *each = namer->companions; each && *each && !last; each++) {
        mf_buffer companion;
        sink_pattern(mf_buffer_open(&companion, &namer->scratch), *each, name);
        /* A name that all files share, such as a catalogue's, only needs keeping clear. */
        if (strchr(*each, '*'))
            last = look_up(namer, parent, mf_buffer_text(&companion), takes);
        mf_buffer_free(&companion);
    }
    return last;
}

static const char *free_name(mf_namer *namer, const folder *parent, const char *name, size_t room,
                             const mf_naming *naming, bool is_file)
{
    const mf_name_rules *rules = is_file && naming->leaf_rules ? naming->leaf_rules : naming->rules;
    const char *charset = rules == naming->rules ? naming->charset : rules->charset;
    room = (size_t)mf_min(room, rules->longest);
    uint32_t *last = NULL;
    for (uint32_t number = 0, tries = 0;; tries++) {
        const char *candidate = mf_fit_name(namer->job, rules, charset, name, room, number);
        if (naming->may_defuse)
            candidate = namer->defuse(namer->job, candidate);
        if (is_file && naming->extension)
            candidate = mf_concat(namer->job, candidate, ".", naming->extension);
        uint32_t *taken = look_up_family(namer, parent, candidate, false);
        if (!taken || mf_stopped(namer->job)) {
            look_up_family(namer, parent, candidate, true);
            return candidate;
        }
        last = last ? last : taken;
        number = tries < PATIENT_TRIES ? (*last ? *last : 1) + 1 : namer->next_number + 1;
        *last = number;
        namer->next_number = number > namer->next_number ? number : namer->next_number;
    }
}

/* Names `*name` in `parent`, or in a folder above it if the path would be too long, and returns
 * that folder. */
static const folder *place(mf_namer *namer, const folder *parent, const char **name,
                           const mf_naming *naming, bool is_file)
{
    const mf_name_rules *rules = naming->rules;
    if (naming->is_verbatim) {
        look_up(namer, parent, *name, true);
        return parent;
    }
    const size_t longest_path = rules->longest_path ? rules->longest_path : SIZE_MAX;
    const size_t useful = (size_t)mf_min(rules->longest, USEFUL_ROOM);
    while (parent->parent && parent->size + useful > longest_path)
        parent = parent->parent;
    const size_t room = (size_t)mf_min(rules->longest, longest_path - parent->size);
    *name = free_name(namer, parent, *name, room, naming, is_file);
    return parent;
}

static const folder *enter(mf_namer *namer, const folder *parent, const char *name,
                           const mf_naming *naming)
{
    mf_buffer key;
    mf_sink_text(start_key(namer, &key, parent), name);
    folder *known = mf_map_get(&namer->folders, mf_buffer_text(&key));
    if (!known && (known = mf_alloc(&namer->scratch, sizeof *known))) {
        parent = place(namer, parent, &name, naming, false);
        *known =
            (folder){parent, mf_path_append(namer->job, parent->path, name),
                     parent->size + mf_name_size(naming->charset, name) + 1, ++namer->folder_count};
        mf_map_put(&namer->scratch, &namer->folders, mf_buffer_keep_text(&key), known);
    }
    mf_buffer_free(&key);
    return known;
}

mf_path mf_namer_place(mf_namer *namer, mf_path wanted, const mf_naming *naming)
{
    wanted = namer->is_flat ? mf_path_tail(wanted, 1) : wanted;
    const folder *at = namer->root;
    for (size_t i = 0; at && i + !naming->is_directory < wanted.count; i++)
        at = enter(namer, at, wanted.parts[i], naming);
    if (!at) {
        mf_fail_memory(namer->job);
        return wanted;
    }
    if (naming->is_directory)
        return at->path;
    const char *leaf = wanted.parts[wanted.count - 1];
    at = place(namer, at, &leaf, naming, true);
    const bool is_unchanged =
        leaf == wanted.parts[wanted.count - 1] && mf_same_path(at->path, mf_path_parent(wanted));
    return is_unchanged ? wanted : mf_path_append(namer->job, at->path, leaf);
}
