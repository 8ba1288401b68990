/* The shapes of ADFS disc, and which of them to write. */
#include <inttypes.h>

#include "core/disk/mount.h"
#include "formats/acorn/adfs.h"

enum {
    KIBIBYTE = 1024,
    LONGEST_L = 2 * 86 * MF_ADFS_TRACK, /* as far as any drive steps */
    LARGEST_OLD_MAP = 512 * KIBIBYTE * KIBIBYTE
};

/* In the order in which they are tried. D comes last, since E holds whatever it does. */
static const mf_adfs_shape floppies[] = {
    {"s", MF_ADFS_S, false, MF_ADFS_OLD}, {"m", MF_ADFS_M, false, MF_ADFS_OLD},
    {"l", MF_ADFS_L, false, MF_ADFS_OLD}, {"e", MF_ADFS_E, true, MF_ADFS_NEW},
    {"e+", MF_ADFS_E, true, MF_ADFS_BIG}, {"f", MF_ADFS_F, true, MF_ADFS_NEW},
    {"f+", MF_ADFS_F, true, MF_ADFS_BIG}, {"d", MF_ADFS_E, false, MF_ADFS_NEW}};

static const size_t usual_count = MF_COUNT(floppies) - 1;
static const char shape_key[] = "shape"; /* a word, a space, and the size that the volume had */

bool mf_adfs_may_be_interleaved(const mf_adfs_map *map, uint64_t image_size, const char *name)
{
    if (map->directories != MF_ADFS_OLD)
        return false;
    if (map->size == MF_ADFS_S || map->size == MF_ADFS_M)
        return image_size > map->size + MF_ADFS_TRACK;
    return map->size <= LONGEST_L || image_size == MF_ADFS_L ||
           (image_size <= LONGEST_L && mf_medium_is_named(&mf_medium_adl, name));
}

mf_adfs_shape mf_adfs_shape_of(const mf_adfs_map *map, const mf_disk *disk)
{
    const mf_adfs_shape found = {NULL, map->size, map->zones.count > 0, map->directories};
    const bool may_be_l = disk->sectors->size == MF_ADFS_L;
    for (const mf_adfs_shape *shape = floppies; shape < floppies + MF_COUNT(floppies); shape++)
        if (shape->has_new_map == found.has_new_map && shape->directories == found.directories &&
            (shape->size == found.size || (may_be_l && shape->size == MF_ADFS_L)))
            return *shape;
    return found;
}

static const char *word_for(const mf_adfs_shape *shape)
{
    static const char *const hard_discs[] = {
        [MF_ADFS_OLD] = "hard-old", [MF_ADFS_NEW] = "hard-new", [MF_ADFS_BIG] = "hard-big"};
    return shape->variant ? shape->variant : hard_discs[shape->directories];
}

void mf_adfs_keep_shape(mf_job *job, mf_volume *volume, mf_adfs_shape shape)
{
    const char *value = mf_print(job, "%s %" PRIu64, word_for(&shape), volume->size);
    mf_detail_set(job, &volume->facts, (mf_detail){mf_format_adfs.id, shape_key, value, false});
}

/* ---- What is asked for ---- */

typedef struct chooser {
    mf_job *job;
    const mf_medium *medium;
    mf_adfs_tree tree;
    bool has_carried; /* a volume, whose shape is this: */
    mf_adfs_shape carried;
    uint64_t named_size; /* or 0 */
    mf_adfs_shape candidates[MF_COUNT(floppies)];
    size_t count;
} chooser;

static const mf_adfs_shape *floppy_named(mf_bytes variant)
{
    for (size_t i = 0; i < MF_COUNT(floppies); i++)
        if (mf_bytes_equal(variant, mf_bytes_of(floppies[i].variant)))
            return &floppies[i];
    return NULL;
}

/* A size is named if it is not the one that the volume had. */
static void read_wishes(chooser *self, const mf_volume *wanted)
{
    const mf_detail *kept = mf_own_detail(self->job, &wanted->facts, shape_key);
    const char *words = kept ? kept->value : "";
    mf_bytes word = {0};
    mf_bytes digits = {0};
    uint64_t had = 0;
    self->has_carried = mf_next_word(&words, &word) && mf_next_word(&words, &digits) &&
                        mf_parse_decimal((const char *)digits.data, digits.size, &had);
    self->named_size = wanted->size == had ? 0 : wanted->size;
    self->carried = (mf_adfs_shape){.size = wanted->size};
    while (self->carried.directories < MF_ADFS_BIG &&
           !mf_bytes_equal(word, mf_bytes_of(word_for(&self->carried))))
        self->carried.directories++;
    if (floppy_named(word))
        self->carried = *floppy_named(word);
}

/* Of hard discs, only those of 8-bit machines are written, and only to keep one as it was. */
static bool can_keep_shape(const chooser *self)
{
    const mf_adfs_shape *shape = &self->carried;
    if (!self->has_carried || !mf_medium_holds(self->medium, shape->size))
        return false;
    if (shape->variant)
        return !self->named_size;
    return shape->directories == MF_ADFS_OLD && shape->size % MF_ADFS_UNIT == 0 && shape->size &&
           shape->size <= LARGEST_OLD_MAP && (!self->named_size || shape->size > MF_ADFS_F);
}

/* An .adf is for any Archimedes, so it gets big directories only if the disc had them. */
static bool is_candidate(const chooser *self, const mf_adfs_shape *shape)
{
    const bool is_adf = self->medium == &mf_medium_adf;
    if (is_adf && shape->directories == MF_ADFS_BIG &&
        !(self->has_carried && self->carried.directories == MF_ADFS_BIG))
        return false;
    return mf_medium_holds(self->medium, shape->size) &&
           (self->named_size ? shape->size == self->named_size : !is_adf || shape->has_new_map);
}

static bool list_candidates(chooser *self)
{
    mf_job *job = self->job;
    const char *variant = job->call->is_variant_named ? job->call->variant : NULL;
    const mf_adfs_shape *named = variant ? floppy_named(mf_bytes_of(variant)) : NULL;
    if (named && self->named_size && self->named_size != named->size)
        return mf_fail(job, MF_CANNOT_HOLD, "adfs:%s has %" PRIu64 "K, and no other --volume-size",
                       variant, named->size / KIBIBYTE);
    if (named && !mf_medium_holds(self->medium, named->size))
        return mf_fail(job, MF_CANNOT_HOLD, "%s cannot hold adfs:%s; use another extension",
                       self->medium->title, variant);
    if (named || can_keep_shape(self))
        self->candidates[self->count++] = named ? *named : self->carried;
    else
        for (size_t i = 0; i < usual_count; i++)
            if (is_candidate(self, &floppies[i]))
                self->candidates[self->count++] = floppies[i];
    return self->count ||
           mf_fail(job, MF_CANNOT_HOLD,
                   "%s cannot have a size of %" PRIu64 " bytes; --volume-size is 160K for .ads, "
                   "320K for .adm, 640K for .adl, and 800K or 1600K for .adf",
                   self->medium->title, self->named_size);
}

/* ---- What a shape holds ---- */

static const mf_adfs_node *overfull_directory(const chooser *self, const mf_adfs_shape *shape)
{
    for (size_t i = 0; i < self->tree.count; i++)
        if (self->tree.items[i]->children.count > mf_adfs_most_entries(shape->directories))
            return self->tree.items[i];
    return NULL;
}

static bool holds_names(const chooser *self, const mf_adfs_shape *shape)
{
    for (size_t i = 0; shape->directories != MF_ADFS_BIG && i < self->tree.count; i++) {
        const mf_bytes name = self->tree.items[i]->entry.name;
        if (name.size > MF_ADFS_SHORT_NAME ||
            (shape->directories == MF_ADFS_OLD && !mf_is_ascii(name)))
            return false;
    }
    return true;
}

static const mf_adfs_shape *first_that_holds(const chooser *self, const mf_adfs_shape *shapes,
                                             size_t count, bool with_names)
{
    for (const mf_adfs_shape *shape = shapes; shape < shapes + count; shape++)
        if (!overfull_directory(self, shape) && (!with_names || holds_names(self, shape)) &&
            mf_adfs_needs(shape, &self->tree) <= shape->size)
            return shape;
    return NULL;
}

static const char *remedy(const chooser *self)
{
    const mf_adfs_shape *shape = first_that_holds(self, floppies, usual_count, false);
    if (!shape)
        return "no --volume-size of a floppy holds them; pick some with --only, or use zip";
    return mf_print(self->job, "--to adfs:%s (--volume-size %" PRIu64 "K) would hold them%s",
                    shape->variant, shape->size / KIBIBYTE,
                    mf_medium_holds(self->medium, shape->size) ? "" : ", in another kind of image");
}

static bool refuse(const chooser *self, const mf_adfs_shape *shape)
{
    mf_job *job = self->job;
    const mf_adfs_node *directory = overfull_directory(self, shape);
    if (directory)
        return mf_refuse(job, directory->record,
                         mf_print(job,
                                  "%s has %zu entries, and a directory of this disc holds %zu; %s",
                                  directory->record ? "it" : "the root", directory->children.count,
                                  mf_adfs_most_entries(shape->directories), remedy(self)));
    return mf_fail(job, MF_CANNOT_HOLD,
                   "the entries need %" PRIu64 "K of %s, and the volume has %" PRIu64 "K; %s",
                   mf_round_up(mf_adfs_needs(shape, &self->tree), KIBIBYTE) / KIBIBYTE,
                   mf_format_adfs.title, shape->size / KIBIBYTE, remedy(self));
}

bool mf_adfs_choose_shape(mf_job *job, const mf_records *records, mf_adfs_shape *shape)
{
    const mf_call *call = job->call;
    chooser self = {.job = job,
                    .medium = mf_medium_named(job->options, call->name, call->format),
                    .tree = mf_adfs_tree_of(job, records)};
    if (call->volume)
        read_wishes(&self, call->volume);
    if (mf_stopped(job) || !list_candidates(&self))
        return false;
    const mf_adfs_shape *best = first_that_holds(&self, self.candidates, self.count, true);
    best = best ? best : first_that_holds(&self, self.candidates, self.count, false);
    if (!best)
        return refuse(&self, &self.candidates[self.count - 1]);
    *shape = *best;
    return true;
}
