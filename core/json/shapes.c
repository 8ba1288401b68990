#include "core/json/shapes.h"

#include <inttypes.h>

#include "core/base/ascii.h"
#include "core/io/digest.h"
#include "core/record/field.h"
#include "core/record/layout.h"
#include "core/text/name.h"

static const char *const fork_keys[] = {[MF_DATA] = "data", [MF_RESOURCE] = "resource"};
static const char *const group_keys[] = {
    [MF_PRODOS] = "prodos", [MF_MAC] = "mac", [MF_ACORN] = "acorn", [MF_SPECTRUM] = "spectrum"};

static void add_size_and_digest(mf_job *job, cJSON *object, const mf_source *source)
{
    char digest[MF_SHA256_TEXT];
    mf_json_add_number(job, object, "size", source->size);
    mf_json_add_text(job, object, "sha256", mf_digest_text(source, digest));
}

static cJSON *group_in(mf_job *job, cJSON *object, const char *key)
{
    cJSON *group = cJSON_GetObjectItemCaseSensitive(object, key);
    return group ? group : mf_json_add_object(job, object, key);
}

static void add_field(mf_job *job, cJSON *entry, const mf_record *record, mf_field field)
{
    const mf_field_info *info = &mf_fields[field];
    cJSON *parent = info->platform ? group_in(job, entry, group_keys[info->platform]) : entry;
    const char *key = info->platform ? strchr(info->name, '.') + 1 : info->name;
    char room[MF_FIELD_TEXT];
    const char *text = mf_field_text(record, field, room);
    if (info->form == MF_FORM_DECIMAL) {
        mf_json_add_number(job, parent, key, mf_number(record, field));
    } else if (info->form == MF_FORM_WORDS) {
        cJSON *words = mf_json_add_array(job, parent, key);
        char *rest = NULL;
        for (char *word = strtok_r(room, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
            mf_json_add_text(job, words, NULL, word);
    } else {
        mf_json_add_text(job, parent, key, text);
    }
}

static void add_stored_name(mf_job *job, cJSON *entry, const mf_stored_name *name)
{
    cJSON *object = mf_json_add_object(job, entry, "stored_name");
    char *hex = mf_alloc(job, 2 * name->bytes.size + 1);
    if (hex)
        mf_hex(hex, name->bytes.data, name->bytes.size, true);
    mf_json_add_text(job, object, "charset", name->charset);
    mf_json_add_text(job, object, "bytes", hex);
}

void mf_add_fields_json(mf_job *job, cJSON *entry, const mf_record *record)
{
    for (mf_field field = 0; field < MF_FIELD_COUNT; field++)
        if (mf_has(record, field))
            add_field(job, entry, record, field);
    for (size_t i = 0; i < record->detail_count; i++) {
        const mf_detail *detail = &record->details[i];
        cJSON *kind = group_in(job, entry, detail->is_extra ? "extra" : "layout");
        mf_json_add_text(job, group_in(job, kind, detail->format), detail->key, detail->value);
    }
}

cJSON *mf_entry_json(mf_job *job, const mf_record *record)
{
    cJSON *entry = cJSON_CreateObject();
    mf_json_add_path(job, entry, "path", record->path);
    if (record->stored_name)
        add_stored_name(job, entry, record->stored_name);
    mf_json_add_text(job, entry, "kind", record->is_directory ? "directory" : "file");
    for (size_t fork = 0; fork < MF_FORK_COUNT; fork++)
        if (record->forks[fork])
            add_size_and_digest(job, mf_json_add_object(job, entry, fork_keys[fork]),
                                record->forks[fork]);
    mf_add_fields_json(job, entry, record);
    return entry;
}

static void add_choice(mf_job *job, cJSON *object, mf_choice choice)
{
    mf_json_add_text_or_null(job, object, "format", choice.format ? choice.format->id : NULL);
    mf_json_add_text(job, object, "variant", choice.variant);
}

cJSON *mf_choice_json(mf_job *job, mf_choice choice)
{
    cJSON *object = cJSON_CreateObject();
    add_choice(job, object, choice);
    return object;
}

cJSON *mf_layer_json(mf_job *job, const mf_layer *layer)
{
    cJSON *object = cJSON_CreateObject();
    mf_json_add_text(job, object, "name", layer->name);
    add_choice(job, object, layer->format);
    mf_json_add_text(job, object, "medium", layer->medium);
    mf_json_add_text(job, object, "compression", layer->is_gzipped ? "gzip" : NULL);
    if (layer->bytes)
        add_size_and_digest(job, object, layer->bytes);
    if (layer->entry)
        mf_json_add(job, object, "entry", mf_entry_json(job, layer->entry));
    return object;
}

cJSON *mf_note_json(mf_job *job, const mf_note *note)
{
    static const char *const levels[] = {
        [MF_INFO] = "info", [MF_WARNING] = "warning", [MF_ERROR] = "error"};
    cJSON *object = cJSON_CreateObject();
    mf_json_add_text(job, object, "level", levels[note->level]);
    mf_json_add_text(job, object, "code", note->code);
    mf_json_add_text(job, object, "file", note->file);
    mf_json_add_text(job, object, "path", note->entry);
    mf_json_add_text(job, object, "message", note->message);
    return object;
}

cJSON *mf_change_json(mf_job *job, const mf_change *change, size_t entry)
{
    cJSON *object = cJSON_CreateObject();
    mf_json_add_number(job, object, "entry", entry);
    mf_json_add_text(job, object, "field", change->field);
    mf_json_add_text(job, object, "reason", change->reason);
    return object;
}

bool mf_path_parse_json(mf_job *job, const cJSON *array, mf_path *path)
{
    const size_t count = cJSON_IsArray(array) ? (size_t)cJSON_GetArraySize(array) : 0;
    if (!mf_allows_depth(job, count))
        return false;
    const char **parts = count ? mf_alloc_raw(job, count * sizeof *parts) : NULL;
    if (!parts)
        return false;
    const cJSON *part = array->child;
    for (size_t i = 0; i < count; i++, part = part->next) {
        if (!cJSON_IsString(part))
            return false;
        parts[i] = mf_copy_string(job, part->valuestring);
    }
    *path = (mf_path){parts, count};
    return true;
}

static bool parse_fork(mf_job *job, const cJSON *object, mf_source **fork)
{
    const char *digest = mf_json_text(object, "sha256");
    mf_source *stated = *fork = mf_alloc(job, sizeof *stated);
    if (!stated ||
        !mf_json_whole_number(cJSON_GetObjectItemCaseSensitive(object, "size"), &stated->size))
        return false;
    stated->has_digest = digest != NULL;
    return !digest || (strlen(digest) == MF_SHA256_TEXT - 1 &&
                       mf_unhex(stated->sha256, digest, MF_SHA256_SIZE));
}

static bool parse_stored_name(mf_job *job, const cJSON *object, mf_record *record)
{
    const char *charset = mf_json_text(object, "charset");
    const char *hex = mf_json_text(object, "bytes");
    const size_t size = hex ? strlen(hex) / 2 : 0;
    mf_stored_name *name = mf_alloc(job, sizeof *name);
    uint8_t *bytes = mf_alloc(job, size + 1);
    if (!charset || !hex || !name || !bytes || !mf_charset_exists(charset) ||
        !mf_unhex(bytes, hex, size))
        return false;
    *name = (mf_stored_name){mf_copy_string(job, charset), {bytes, size}};
    record->stored_name = name;
    return true;
}

static bool parse_details(mf_job *job, const cJSON *formats, bool is_extra, mf_record *record)
{
    const cJSON *format = NULL;
    const cJSON *item = NULL;
    if (!cJSON_IsObject(formats))
        return false;
    cJSON_ArrayForEach (format, formats) {
        if (!cJSON_IsObject(format))
            return false;
        cJSON_ArrayForEach (item, format) {
            if (!cJSON_IsString(item) || record->detail_count == UINT8_MAX)
                return false;
            mf_detail_set(job, record,
                          (mf_detail){mf_copy_string(job, format->string),
                                      mf_copy_string(job, item->string),
                                      mf_copy_string(job, item->valuestring), is_extra});
        }
    }
    return true;
}

/* Spells a value as mf_field_parse expects it. */
static bool spell_value(const cJSON *item, mf_form form, mf_sink *out)
{
    const cJSON *word = NULL;
    uint64_t number = 0;
    if (cJSON_IsString(item)) {
        mf_sink_text(out, item->valuestring);
    } else if (form == MF_FORM_DECIMAL && mf_json_whole_number(item, &number)) {
        mf_sink_print(out, "%" PRIu64, number);
    } else if (form == MF_FORM_WORDS && cJSON_IsArray(item)) {
        cJSON_ArrayForEach (word, item) {
            mf_sink_text(out, cJSON_IsString(word) ? word->valuestring : "?");
            mf_sink_byte(out, ' ');
        }
    } else {
        return false;
    }
    return true;
}

static const char *bad_value(mf_job *job, const char *name)
{
    return mf_print(job, "has a value for \"%s\" that is not valid", name);
}

static const char *parse_field(mf_job *job, const char *group, const cJSON *item, mf_record *record)
{
    mf_buffer text;
    mf_sink *out = mf_buffer_open(&text, job);
    mf_sink_text(out, group);
    mf_sink_text(out, *group ? "." : "");
    mf_sink_text(out, item->string);
    const mf_field field = mf_field_named(mf_buffer_text(&text));
    if (field == MF_FIELD_COUNT)
        mf_warn(job, "unknown-key", "the key \"%s\" is not known, and is ignored",
                mf_buffer_text(&text));
    out->size = 0;
    const bool is_valid = field == MF_FIELD_COUNT || cJSON_IsNull(item) ||
                          (spell_value(item, mf_fields[field].form, out) &&
                           mf_field_parse(job, record, field, mf_buffer_text(&text)));
    mf_buffer_free(&text);
    return is_valid ? NULL : bad_value(job, mf_fields[field].name);
}

static const char *parse_group(mf_job *job, const cJSON *group, mf_record *record)
{
    const char *fault = cJSON_IsObject(group) ? NULL : bad_value(job, group->string);
    for (const cJSON *item = group->child; item && !fault; item = item->next)
        fault = parse_field(job, group->string, item, record);
    return fault;
}

const char *mf_field_parse_json(mf_job *job, const cJSON *item, mf_record *record)
{
    const char *key = item->string;
    for (size_t i = MF_PRODOS; i < MF_COUNT(group_keys); i++)
        if (mf_same(key, group_keys[i]))
            return parse_group(job, item, record);
    if (!mf_same(key, "layout") && !mf_same(key, "extra"))
        return parse_field(job, "", item, record);
    return parse_details(job, item, mf_same(key, "extra"), record) ? NULL : bad_value(job, key);
}

static const char *parse_member(mf_job *job, const cJSON *item, mf_record *record)
{
    const char *key = item->string;
    bool is_valid = true;
    if (mf_same(key, "path")) {
        is_valid = mf_path_parse_json(job, item, &record->path);
    } else if (mf_same(key, "kind")) {
        record->is_directory = mf_same(cJSON_GetStringValue(item), "directory");
        is_valid = record->is_directory || mf_same(cJSON_GetStringValue(item), "file");
    } else if (mf_same(key, fork_keys[MF_DATA]) || mf_same(key, fork_keys[MF_RESOURCE])) {
        is_valid = parse_fork(job, item, &record->forks[mf_same(key, fork_keys[MF_RESOURCE])]);
    } else if (mf_same(key, "stored_name")) {
        is_valid = parse_stored_name(job, item, record);
    } else {
        return mf_field_parse_json(job, item, record);
    }
    return is_valid ? NULL : bad_value(job, key);
}

const char *mf_entry_parse(mf_job *job, const cJSON *object, mf_record *record)
{
    const char *fault = cJSON_IsObject(object) ? NULL : "has an entry that is not an object";
    for (const cJSON *item = object->child; item && !fault; item = item->next)
        fault = parse_member(job, item, record);
    return fault || record->path.count ? fault : "has an entry with no \"path\"";
}
