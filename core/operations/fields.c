/* A record's fields as callers see them: by name, and as text. */
#include <stdio.h>

#include "core/base/ascii.h"
#include "core/record/field.h"
#include "core/record/terms.h"
#include "core/text/cut.h"
#include "core/translate/translate.h"

enum {
    LONGEST_KEY = 256
};

static const char *key_of(const mf_detail *detail, char key[LONGEST_KEY])
{
    char whole[LONGEST_KEY + 1];
    (void)snprintf(whole, sizeof whole, "%s.%s.%s", detail->is_extra ? "extra" : "layout",
                   detail->format, detail->key);
    mf_copy_cut(key, LONGEST_KEY, whole);
    return key;
}

static const char *value_of(const mf_record *record, const char *key, char room[MF_FIELD_TEXT])
{
    const mf_field field = mf_field_named(key);
    if (field < MF_FIELD_COUNT)
        return mf_field_text(record, field, room);
    if (mf_same(key, "type"))
        return mf_type_text(record, room);
    if (mf_same(key, "text"))
        return !record->is_directory && mf_is_text(record) ? "yes" : NULL;
    char other[LONGEST_KEY];
    for (size_t i = 0; i < record->detail_count; i++)
        if (mf_same(key, key_of(&record->details[i], other)))
            return record->details[i].value;
    return NULL;
}

static void copy_path(mf_path path, char *text, size_t size)
{
    for (size_t i = 0, used = 0; i < path.count; i++) {
        if (i && !mf_copy_cut(text + used, size - used, "/"))
            return;
        used += i > 0;
        if (!mf_copy_cut(text + used, size - used, path.parts[i]))
            return;
        used += strlen(path.parts[i]);
    }
}

bool mf_record_get(const mf_record *record, const char *field, char *text, size_t size)
{
    char room[MF_FIELD_TEXT];
    const char *value = record ? value_of(record, field, room) : NULL;
    mf_copy_cut(text, size, value ? value : "");
    if (!record || !mf_same(field, "path"))
        return value != NULL;
    if (text)
        copy_path(record->path, text, size);
    return true;
}

void mf_record_fields(const mf_record *record, mf_field_fn *callback, void *user)
{
    if (!record || !callback)
        return;
    char room[LONGEST_KEY];
    for (mf_field field = 0; field < MF_FIELD_COUNT; field++)
        if (mf_has(record, field))
            callback(user, mf_fields[field].name, mf_field_text(record, field, room),
                     mf_fields[field].description);
    for (size_t i = 0; i < record->detail_count; i++)
        callback(user, key_of(&record->details[i], room), record->details[i].value, NULL);
}
