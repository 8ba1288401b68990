/* The JSON of a volume. Its facts are spelt as an entry's are. */
#include "core/base/ascii.h"
#include "core/json/shapes.h"
#include "core/record/volume.h"

static cJSON *one_volume_json(mf_job *job, const mf_volume *volume)
{
    cJSON *object = cJSON_CreateObject();
    mf_json_add_text(job, object, "format", volume->format);
    mf_json_add_text(job, object, "name", volume->name);
    mf_json_add_text(job, object, "directory", volume->directory);
    if (volume->size) {
        mf_json_add_number(job, object, "size", volume->size);
        mf_json_add_number(job, object, "free", volume->free);
    }
    mf_record facts = volume->facts;
    if (mf_has(&facts, MF_ACORN_BOOT))
        mf_json_add_number(job, object, "boot", mf_number(&facts, MF_ACORN_BOOT));
    mf_clear(&facts, MF_ACORN_BOOT);
    mf_add_fields_json(job, object, &facts);
    return object;
}

cJSON *mf_volume_json(mf_job *job, const mf_volume *volume)
{
    cJSON *object = one_volume_json(job, volume);
    cJSON *others = volume->next ? mf_json_add_array(job, object, "others") : NULL;
    while ((volume = volume->next) != NULL)
        mf_json_add(job, others, NULL, one_volume_json(job, volume));
    return object;
}

static bool parse_text(mf_job *job, const cJSON *item, const char **text)
{
    *text = mf_copy_string(job, cJSON_GetStringValue(item));
    return *text || cJSON_IsNull(item);
}

static bool parse_boot(const cJSON *item, mf_volume *volume)
{
    enum {
        HIGHEST_OPTION = 3
    };
    uint64_t option = 0;
    const bool is_valid = mf_json_whole_number(item, &option) && option <= HIGHEST_OPTION;
    mf_set(&volume->facts, MF_ACORN_BOOT, (uint32_t)option);
    return is_valid;
}

static bool parse_member(mf_job *job, const cJSON *item, mf_volume *volume)
{
    const char *key = item->string;
    if (mf_same(key, "format"))
        return parse_text(job, item, &volume->format);
    if (mf_same(key, "name"))
        return parse_text(job, item, &volume->name);
    if (mf_same(key, "directory"))
        return parse_text(job, item, &volume->directory);
    if (mf_same(key, "size"))
        return mf_json_whole_number(item, &volume->size);
    if (mf_same(key, "free"))
        return mf_json_whole_number(item, &volume->free);
    if (mf_same(key, "boot"))
        return parse_boot(item, volume);
    return mf_same(key, "others") ? cJSON_IsArray(item)
                                  : !mf_field_parse_json(job, item, &volume->facts);
}

static mf_volume *parse_one(mf_job *job, const cJSON *object)
{
    mf_volume *volume = cJSON_IsObject(object) ? mf_alloc(job, sizeof *volume) : NULL;
    for (const cJSON *item = object->child; item && volume; item = item->next)
        if (!parse_member(job, item, volume))
            return NULL;
    return volume;
}

mf_volume *mf_volume_parse(mf_job *job, const cJSON *object)
{
    const cJSON *others = cJSON_GetObjectItemCaseSensitive(object, "others");
    mf_volume *first = cJSON_GetArraySize(others) < MF_MOST_VOLUMES ? parse_one(job, object) : NULL;
    mf_volume *last = first;
    for (const cJSON *item = others ? others->child : NULL; item && last; item = item->next) {
        mf_volume *next = parse_one(job, item);
        last->next = next;
        last = next;
    }
    return last ? first : NULL;
}
