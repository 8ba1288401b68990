#include "core/write/stage.h"

#include "core/read/folder.h"
#include "core/sidecar/sidecar.h"
#include "core/text/namer.h"
#include "core/text/punycode.h"
#include "core/translate/translate.h"

typedef struct stager {
    mf_job *job, *owner;
    const mf_target *target;
    const mf_format *format;
    const mf_record *boot_file;
    const mf_path *arranged; /* for each entry, or NULL */
    const char *extension;   /* of each file in a folder of wrappers */
    mf_namer native, host;
    mf_map directories; /* the paths of the directory entries, and those that have been placed */
    mf_map placed;
    mf_records records;
    MF_LIST(mf_role) roles;
} stager;

static const char alone_suffix[] = ".rsrc";

static const char *own_variant(mf_job *job, const mf_format *format, const mf_record *record)
{
    const mf_detail *kept = record ? mf_detail_find(record, format->id, MF_VARIANT_KEY) : NULL;
    const char *variant = kept ? mf_variant_named(job, format, kept->value) : NULL;
    return variant ? variant : mf_default_variant(job, format);
}

mf_call mf_call_for(mf_job *job, const mf_target *target, const mf_record *first)
{
    const mf_choice choice = target->choice;
    return (mf_call){.format = choice.format,
                     .variant =
                         choice.variant ? choice.variant : own_variant(job, choice.format, first),
                     .is_variant_named = choice.variant != NULL,
                     .volume = target->volume,
                     .name = target->is_folder && first ? mf_leaf_of(first->host) : target->name};
}

static const char *with_filler_at(mf_job *job, const char *name, size_t at)
{
    return mf_concat(job, mf_copy_text(job, name, at), "_", name + at + 1);
}

const char *mf_defuse(mf_job *job, const char *name)
{
    const mf_options *options = job->options;
    for (size_t i = 0; i < options->formats.count; i++) {
        const mf_hooks *hooks = mf_hooks_of(options->formats.items[i]);
        if (hooks->has_sure_suffix && hooks->has_sure_suffix(name))
            return mf_defuse(job, with_filler_at(job, name, hooks->stem_length(name)));
        if (mf_same(name, hooks->shadow))
            return mf_concat(job, name, "_", "");
    }
    if (mf_is_reserved_name(options, name) || mf_starts_with(name, MF_WORK_PREFIX) ||
        mf_unpunycode(job, name) != name)
        name = mf_concat(job, "_", name, "");
    return mf_ends_with(name, MF_SIDECAR_SUFFIX)
               ? with_filler_at(job, name, (size_t)(strrchr(name, '.') - name))
               : name;
}

/* For a name that was seen to be taken for a companion's: spoils the affixes that they use. */
static mf_path without_affixes(mf_job *job, mf_path path)
{
    const char *leaf = path.parts[path.count - 1];
    if (!strpbrk(leaf, ".%"))
        leaf = mf_concat(job, leaf, "_", "");
    while (strpbrk(leaf, ".%") && !mf_stopped(job))
        leaf = with_filler_at(job, leaf, strcspn(leaf, ".%"));
    return mf_path_append(job, mf_path_parent(path), leaf);
}

static bool is_irregular(stager *self, const mf_record *record)
{
    const mf_detail *mark = mf_detail_find(record, self->format->id, MF_IRREGULAR_KEY);
    const mf_format *twin = mf_hooks_of(self->format)->twin;
    if (!mark && twin)
        mark = mf_detail_find(record, twin->id, MF_IRREGULAR_KEY);
    const mf_path path =
        self->format->shape == MF_WRAPPER ? mf_path_tail(record->path, 1) : record->path;
    return mark && self->format->flags & MF_EXACT &&
           mf_same(mark->value, mf_path_fingerprint(&self->native.scratch, path));
}

/* Places a host file, or a member that is like one, under rules that its format may adapt. */
static mf_path place_adapted(stager *self, mf_namer *namer, const mf_record *record, mf_path wanted,
                             mf_naming naming)
{
    const mf_hooks *hooks = mf_hooks_of(self->format);
    mf_name_rules folders = *naming.rules;
    mf_name_rules leaf = naming.leaf_rules ? *naming.leaf_rules : folders;
    if (hooks->adapt_names) {
        /* A folder that was named by the caller may be there already. */
        if (!self->target->host_name)
            hooks->adapt_names(self->job, NULL, &folders);
        hooks->adapt_names(self->job, record, &leaf);
        naming.rules = &folders;
        naming.leaf_rules = &leaf;
    }
    return mf_namer_place(namer, wanted, &naming);
}

static mf_path native_path(stager *self, const mf_record *record, bool is_first_of_its_name)
{
    const mf_hooks *hooks = mf_hooks_of(self->format);
    const mf_name_rules *own = hooks->names_for ? hooks->names_for(self->job, record) : NULL;
    const mf_name_rules *rules = own ? own : self->format->names;
    const bool is_verbatim = is_irregular(self, record);
    const mf_naming naming = {.rules = rules,
                              .charset = mf_name_charset(self->job, rules, record),
                              .is_directory =
                                  record->is_directory && (is_first_of_its_name || is_verbatim),
                              .is_verbatim = is_verbatim,
                              .may_defuse = hooks->names_for && !own};
    return naming.may_defuse ? place_adapted(self, &self->native, record, record->path, naming)
                             : mf_namer_place(&self->native, record->path, &naming);
}

static mf_path host_path(stager *self, const mf_record *record, mf_role role, bool was_misread,
                         bool is_first_of_its_name)
{
    mf_job *job = self->job;
    const mf_hooks *hooks = mf_hooks_of(self->format);
    mf_path wanted = record->path;
    const mf_path parent = mf_path_parent(wanted);
    if (self->target->host_name) {
        const char *name =
            mf_concat(job, self->target->host_name, role.is_resource ? alone_suffix : "", "");
        wanted = mf_path_append(job, (mf_path){0}, name);
        wanted = was_misread ? without_affixes(job, wanted) : wanted;
    } else if (hooks->names_parent && parent.count && hooks->names_parent(job, record) &&
               !mf_map_get(&self->directories, mf_path_key(&self->host.scratch, parent)))
        wanted =
            mf_path_append(job, mf_path_parent(parent),
                           mf_concat(job, parent.parts[parent.count - 1], ".", mf_leaf(record)));
    const mf_naming naming = {.rules = &mf_host_names,
                              .leaf_rules = record->is_directory ? NULL : hooks->host_names,
                              .charset = MF_UTF8,
                              .extension = record->is_directory ? NULL : self->extension,
                              .is_directory = record->is_directory && is_first_of_its_name,
                              .may_defuse = true};
    return place_adapted(self, &self->host, record, wanted, naming);
}

static void add(stager *self, const mf_record *record, mf_role role, bool was_misread)
{
    mf_job *job = self->job;
    mf_job *scratch = &self->host.scratch;
    mf_record *staged = mf_record_copy(self->owner, record);
    if (!staged)
        mf_fail_memory(job);
    if (!staged || !MF_PUSH(job, &self->records, staged) || !MF_PUSH(job, &self->roles, role))
        return;
    staged->serial = (uint32_t)self->records.count;
    mf_translate(job, staged, self->format->platform);
    if (was_misread)
        staged->path = without_affixes(job, staged->path);

    /* A second entry for one directory becomes another directory, so that both survive. */
    const bool is_first = !staged->is_directory ||
                          mf_map_add(scratch, &self->placed, mf_path_key(scratch, record->path));
    const mf_path host = self->target->is_folder
                             ? host_path(self, staged, role, was_misread, is_first)
                             : (mf_path){0};
    staged->host = host.count ? mf_path_text(job, host) : NULL;
    staged->path = self->format->names ? native_path(self, staged, is_first) : host;
}

/* Where there is no volume, the file that boots it states the boot option; or else the first. */
static const mf_record *boot_file_of(const mf_target *target, const mf_records *entries)
{
    const mf_record *first = NULL;
    if (!target->volume || target->choice.format->flags & MF_DISK ||
        !mf_number(&target->volume->facts, MF_ACORN_BOOT))
        return NULL;
    for (size_t i = 0; i < entries->count; i++) {
        const mf_record *entry = entries->items[i];
        if (!entry->is_directory && entry->path.count == 1U + (target->volume->directory != NULL) &&
            mf_same_letters(mf_leaf(entry), "!BOOT"))
            return entry;
        first = first || entry->is_directory ? first : entry;
    }
    return first;
}

static void add_entry(stager *self, const mf_record *entry, size_t index, const uint8_t *misread)
{
    mf_job *job = self->job;
    const mf_format *format = self->format;
    const char *variant = self->target->choice.variant;
    mf_record record = *entry;
    record.original = entry;
    if (entry == self->boot_file)
        mf_copy_field(&record, &self->target->volume->facts, MF_ACORN_BOOT);
    record.path = self->arranged ? self->arranged[index] : entry->path;
    if (variant && entry->detail_count && !mf_same(variant, own_variant(job, format, entry)))
        mf_layout_drop(job, &record, format->id, NULL);

    mf_source *resource = entry->forks[MF_RESOURCE];
    if (!(format->flags & MF_HOLDS_RESOURCE) || entry->is_directory || misread[MF_DATA] > 1)
        record.forks[MF_RESOURCE] = NULL;
    if (!entry->is_directory || self->target->is_folder || format->flags & MF_HOLDS_DIRECTORIES)
        add(self, &record, (mf_role){index, false}, misread[MF_DATA] > 0);

    if (mf_source_size(resource) && !record.forks[MF_RESOURCE]) {
        mf_record alone = {.forks = {resource}, .original = entry};
        alone.path = mf_path_append(job, mf_path_parent(record.path),
                                    mf_concat(job, mf_leaf(&record), alone_suffix, ""));
        mf_copy_field(&alone, entry, MF_MODIFIED);
        add(self, &alone, (mf_role){index, true}, misread[MF_RESOURCE] > 0);
    }
}

typedef struct orderer {
    stager *from;
    mf_map entries; /* of directories, by path */
    mf_map written;
    mf_records records;
    MF_LIST(mf_role) roles;
} orderer;

/* A staged record's serial is cleared once it has its place. */
static void put(orderer *self, mf_record *record)
{
    mf_job *job = self->from->job;
    const mf_role added = {MF_NO_ENTRY, false};
    MF_PUSH(job, &self->roles,
            record->original ? self->from->roles.items[record->serial - 1] : added);
    MF_PUSH(job, &self->records, record);
    record->serial = 0;
}

static void put_directory(orderer *self, mf_path path)
{
    mf_job *scratch = &self->from->host.scratch;
    const char *key = path.count ? mf_path_key(scratch, path) : NULL;
    if (!key || !mf_map_add(scratch, &self->written, key))
        return;
    put_directory(self, mf_path_parent(path));
    mf_record *record = mf_map_get(&self->entries, key);
    if (!record && (record = mf_alloc(self->from->job, sizeof *record)))
        *record = (mf_record){.path = path, .is_directory = true, .serial = 1};
    if (record && record->serial)
        put(self, record);
}

/* Moves each directory ahead of its contents, and adds those that have no entry. */
static void put_parents_first(stager *from)
{
    mf_job *scratch = &from->host.scratch;
    orderer self = {.from = from};
    for (size_t i = from->records.count; i-- > 0;)
        if (from->records.items[i]->is_directory)
            mf_map_put(scratch, &self.entries, mf_path_key(scratch, from->records.items[i]->path),
                       from->records.items[i]);
    for (size_t i = 0; i < from->records.count; i++) {
        mf_record *record = from->records.items[i];
        if (!is_irregular(from, record))
            put_directory(&self, mf_path_parent(record->path));
        /* Directories that the source did without must stay absent for its later entries too. */
        for (mf_path path = record->is_directory ? record->path : mf_path_parent(record->path);
             path.count && mf_map_add(scratch, &self.written, mf_path_key(scratch, path));)
            path = mf_path_parent(path);
        if (record->serial)
            put(&self, record);
    }
    from->records = self.records;
    from->roles.items = self.roles.items;
    for (size_t i = 0; i < self.records.count; i++)
        self.records.items[i]->serial = (uint32_t)(i + 1);
}

bool mf_stage_entries(mf_job *job, mf_job *owner, const mf_target *target,
                      const mf_records *entries, const uint8_t *misread, mf_stage *stage)
{
    const mf_format *format = target->choice.format;
    stager self = {.job = job, .owner = owner, .target = target, .format = format};
    const mf_call call = mf_call_for(job, target, NULL);
    if (format->shape == MF_WRAPPER && target->is_folder)
        self.extension = mf_default_extension(job, format);
    self.boot_file = boot_file_of(target, entries);
    mf_namer_open(&self.native, job);
    mf_namer_open(&self.host, job);
    self.native.is_flat = !target->is_folder && !format->names->separator;
    self.native.defuse = self.host.defuse = mf_defuse;
    self.host.companions = mf_hooks_of(format)->written;

    MF_RESERVE(job, &self.records, entries->count);
    MF_RESERVE(job, &self.roles, entries->count);
    mf_job *scratch = &self.host.scratch;
    for (size_t i = 0; i < entries->count; i++)
        if (entries->items[i]->is_directory)
            mf_map_add(scratch, &self.directories, mf_path_key(scratch, entries->items[i]->path));
    if (mf_hooks_of(format)->arrange)
        MF_CALLING (job, &call)
            self.arranged = mf_hooks_of(format)->arrange(job, entries);
    MF_CALLING (job, &call)
        for (size_t i = 0; i < entries->count && !mf_stopped(job); i++)
            add_entry(&self, entries->items[i], i, misread + MF_FORK_COUNT * i);
    if (format->flags & MF_NEEDS_PARENTS && !mf_stopped(job))
        put_parents_first(&self);

    mf_namer_close(&self.native);
    mf_namer_close(&self.host);
    *stage = (mf_stage){self.records, self.roles.items};
    return !mf_stopped(job);
}
