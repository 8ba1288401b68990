#include "core/write/changes.h"

#include "core/record/field.h"
#include "core/translate/native.h"
#include "core/translate/translate.h"

void mf_add_change(mf_comparer *comparer, mf_change_kind kind, size_t index, const char *field,
                   const char *reason)
{
    const mf_change change = {kind, (uint32_t)index, field, reason};
    mf_sink_write(&comparer->changes.sink, &change, sizeof change);
}

size_t mf_change_count(const mf_comparer *comparer)
{
    return (size_t)comparer->changes.sink.size / sizeof(mf_change);
}

/* The reason is given in pieces, which end in NULL. */
static void add_field_change(mf_comparer *self, mf_change_kind kind, size_t index, mf_field field,
                             const char *const *pieces)
{
    mf_buffer reason;
    mf_sink *out = mf_buffer_open(&reason, self->job);
    while (*pieces)
        mf_sink_text(out, *pieces++);
    if (!mf_same(self->last_reason[field], mf_buffer_text(&reason)))
        self->last_reason[field] = mf_buffer_keep_text(&reason);
    mf_buffer_free(&reason);
    mf_add_change(self, kind, index, mf_fields[field].name, self->last_reason[field]);
}

/* What a later conversion would make of the fitted record for the field's platform. */
static mf_record recovered(const mf_job *job, const mf_record *fitted, mf_field field)
{
    mf_record back = *fitted;
    mf_translate(job, &back, mf_fields[field].platform);
    if (field == MF_PRODOS_ACCESS)
        mf_set(&back, field, mf_prodos_access(fitted));
    else if (field == MF_ACORN_ACCESS)
        mf_set(&back, field, mf_acorn_access(fitted));
    else if (field == MF_MAC_FLAGS || (field == MF_PRODOS_AUX && back.is_directory))
        mf_set(&back, field, mf_number(&back, field));
    else if (field == MF_MAC_PROTECTED)
        mf_set(&back, field, mf_is_locked(fitted));
    else if (field == MF_PRODOS_TYPE && back.is_directory)
        mf_set(&back, field, MF_TYPE_DIR);
    return back;
}

static bool keeps_access(const mf_record *entry, const mf_record *fitted)
{
    /* A native byte says the same and more, and is reported in its own right. */
    const bool is_restated = mf_has(entry, MF_PRODOS_ACCESS) || mf_has(entry, MF_ACORN_ACCESS);
    const uint32_t missing =
        mf_number(entry, MF_ACCESS) & ~mf_number_or(fitted, MF_ACCESS, MF_ACCESS_OPEN);
    return mf_is_locked(entry) == mf_is_locked(fitted) && (is_restated || !missing);
}

static bool is_same_moment(const mf_job *job, const mf_record *a, const mf_record *b,
                           mf_field field)
{
    return mf_time_ticks(mf_local_time(job, a, field)) ==
           mf_time_ticks(mf_local_time(job, b, field));
}

static bool is_kept(const mf_job *job, const mf_record *entry, const mf_record *fitted,
                    mf_field field)
{
    if (field == MF_ACCESS)
        return keeps_access(entry, fitted);
    if (mf_fields[field].form == MF_FORM_TIME)
        return mf_has(fitted, field) && is_same_moment(job, entry, fitted, field);
    const mf_record back = recovered(job, fitted, field);
    return mf_same_field(entry, &back, field);
}

static void compare_field(mf_comparer *self, size_t index, const mf_record *entry,
                          const mf_record *fitted, mf_field field)
{
    char room[MF_FIELD_TEXT];
    const mf_field_info *info = &mf_fields[field];
    const char *title = self->format->title;
    const char *held = mf_field_text(fitted, field, room);
    if (!mf_has(entry, field)) {
        if (field != MF_ACCESS)
            add_field_change(self, MF_DERIVED, index, field,
                             (const char *[]){"set to ", held, NULL});
    } else if (is_kept(self->job, entry, fitted, field)) {
        if (info->form == MF_FORM_TIME &&
            mf_get_time(entry, field).is_utc != mf_get_time(fitted, field).is_utc)
            add_field_change(self, MF_DERIVED, index, field,
                             (const char *[]){"its zone is assumed; --zone chooses it", NULL});
    } else if (!held) {
        add_field_change(self, MF_LOST, index, field,
                         (const char *[]){title, " does not hold its ", info->description, NULL});
    } else {
        add_field_change(self, MF_LOST, index, field,
                         (const char *[]){title, " holds its ", info->description, " as ",
                                          info->form == MF_FORM_TEXT ? "other text" : held, NULL});
    }
}

static bool is_lost_extra(const mf_detail *detail, const mf_record *fitted)
{
    const mf_detail *held = mf_detail_find(fitted, detail->format, detail->key);
    return detail->is_extra && !(held && mf_same(held->value, detail->value));
}

static void compare_extras(mf_comparer *self, size_t index, const mf_record *entry,
                           const mf_record *fitted)
{
    for (size_t i = 0; i < entry->detail_count; i++) {
        const mf_detail *detail = &entry->details[i];
        if (is_lost_extra(detail, fitted))
            mf_add_change(self, MF_LOST, index,
                          mf_print(self->job, "extra.%s.%s", detail->format, detail->key),
                          mf_concat(self->job, self->format->title, " has no place for it", ""));
    }
}

void mf_compare(mf_comparer *comparer, size_t index, const mf_record *entry,
                const mf_record *fitted)
{
    mf_job *job = comparer->job;
    if (!mf_same_path(entry->path, fitted->path))
        mf_add_change(comparer, comparer->sidecar_is_part ? MF_RENAMED : MF_LOST, index, "path",
                      mf_concat(job, "stored as ", mf_path_text(job, fitted->path), ""));
    if (comparer->sidecar_is_part)
        return;
    if (entry->forks[MF_RESOURCE] && !fitted->forks[MF_RESOURCE])
        mf_add_change(comparer, MF_LOST, index, "resource",
                      entry->forks[MF_RESOURCE]->size
                          ? "the resource fork travels as a file of its own"
                          : "an empty resource fork cannot be told from none");
    /* A disk's boot option is the one that an entry may state. */
    const bool boots_alike =
        comparer->volume && mf_has(entry, MF_ACORN_BOOT) &&
        mf_number(entry, MF_ACORN_BOOT) == mf_number(&comparer->volume->facts, MF_ACORN_BOOT);
    for (mf_field field = 0; field < MF_FIELD_COUNT; field++)
        if (!mf_same_field(entry, fitted, field) && !(field == MF_ACORN_BOOT && boots_alike))
            compare_field(comparer, index, entry, fitted, field);
    compare_extras(comparer, index, entry, fitted);
}

static void lose_of_volume(mf_comparer *self, const char *field, const char *what)
{
    mf_add_change(self, MF_LOST, 0, field,
                  mf_concat(self->job, self->format->title, " does not hold ", what));
}

static void compare_facts(mf_comparer *self, const mf_record *facts, const mf_record *fitted)
{
    mf_job *job = self->job;
    if (mf_number(facts, MF_ACORN_BOOT) != mf_number(fitted, MF_ACORN_BOOT))
        lose_of_volume(self, "volume.boot", "the boot option");
    for (mf_field field = 0; field <= MF_COMMENT; field++)
        if (mf_has(facts, field) && !is_kept(job, facts, fitted, field))
            lose_of_volume(self, mf_concat(job, "volume.", mf_fields[field].name, ""),
                           mf_concat(job, "the volume's ", mf_fields[field].description, ""));
    for (size_t i = 0; i < facts->detail_count; i++) {
        const mf_detail *detail = &facts->details[i];
        if (is_lost_extra(detail, fitted))
            mf_add_change(self, MF_LOST, 0,
                          mf_print(job, "volume.extra.%s.%s", detail->format, detail->key),
                          mf_concat(job, self->format->title,
                                    mf_detail_find(fitted, detail->format, detail->key)
                                        ? " holds it with another value"
                                        : " does not hold it here",
                                    ""));
    }
}

void mf_compare_volumes(mf_comparer *comparer, const mf_volume *volume, const mf_volume *fitted)
{
    if (!volume || comparer->sidecar_is_part)
        return;
    if (!fitted) {
        lose_of_volume(comparer, "volume", "a disk's name, size or means of booting");
        return;
    }
    for (; volume && fitted; volume = volume->next, fitted = fitted->next) {
        if (volume->name && !mf_same(volume->name, fitted->name))
            mf_add_change(
                comparer, MF_LOST, 0, "volume.name",
                mf_concat(comparer->job, "stored as '", fitted->name ? fitted->name : "", "'"));
        compare_facts(comparer, &volume->facts, &fitted->facts);
    }
    while (volume && !volume->name && !volume->directory && !volume->facts.detail_count &&
           !mf_number(&volume->facts, MF_ACORN_BOOT))
        volume = volume->next;
    if (volume)
        lose_of_volume(comparer, "volume.others", "the disk's other volumes as volumes");
}
