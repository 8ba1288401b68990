#include "core/record/volume.h"

#include "core/record/field.h"
#include "core/record/layout.h"

mf_volume *mf_volume_keep(mf_job *job, const mf_volume *volume)
{
    static const mf_record unlike = {0};
    mf_volume *copy = volume ? mf_alloc(job, sizeof *copy) : NULL;
    if (copy)
        *copy = (mf_volume){.format = mf_copy_string(job, volume->format),
                            .name = mf_copy_string(job, volume->name),
                            .directory = mf_copy_string(job, volume->directory),
                            .size = volume->size,
                            .free = volume->free,
                            .facts = mf_record_keep(job, &volume->facts, &unlike),
                            .next = mf_volume_keep(job, volume->next)};
    return copy;
}

bool mf_same_volume(const mf_volume *a, const mf_volume *b)
{
    if (!a || !b)
        return a == b;
    return mf_same(a->format, b->format) && mf_same(a->name, b->name) &&
           mf_same(a->directory, b->directory) && a->size == b->size &&
           mf_same_metadata(&a->facts, &b->facts) && mf_same_volume(a->next, b->next);
}

bool mf_volume_set(mf_job *job, mf_volume *volume, const char *field, const char *value)
{
    if (mf_same(field, "volume.boot"))
        return mf_field_parse(job, &volume->facts, MF_ACORN_BOOT, value);
    if (!mf_same(field, "volume.name"))
        return false;
    volume->name = *value ? value : NULL;
    return true;
}

void mf_add_missing_facts(mf_job *job, mf_record *to, const mf_record *from)
{
    if (!mf_has(to, MF_COMMENT))
        mf_copy_field(to, from, MF_COMMENT);
    for (size_t i = 0; i < from->detail_count; i++)
        if (!mf_detail_find(to, from->details[i].format, from->details[i].key))
            mf_detail_set(job, to, from->details[i]);
}
