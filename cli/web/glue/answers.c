/* Turns the library's structures and callbacks into JSON, so that the page knows no layout. The
 * page calls the rest of the public header directly. Each answer is freed by the caller. */
#include <cJSON.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/web/glue/host.h"
#include "core/metaferry.h"

char *web_formats(const mf_context *context);
char *web_identity(const mf_context *context, const char *path);
char *web_report(const mf_result *result);
char *web_row(mf_result *result, const mf_record *entry);
char *web_fields(const mf_record *entry);
char *web_text(mf_result *result, const mf_record *entry, size_t size);
void web_report_progress(mf_context *context);
void web_free_result(mf_result *result);

enum {
    LONGEST_TEXT = 4096
};

static char *answer(cJSON *value)
{
    char *text = cJSON_PrintUnformatted(value);
    cJSON_Delete(value);
    return text;
}

static cJSON *append_object(cJSON *list)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddItemToArray(list, object);
    return object;
}

static void put(cJSON *object, const char *key, const char *text)
{
    if (text)
        cJSON_AddStringToObject(object, key, text);
}

static void append_field(void *list, const char *key, const char *value, const char *description)
{
    cJSON *field = append_object(list);
    put(field, "key", key);
    put(field, "value", value);
    put(field, "description", description);
}

static void put_variant_extensions(cJSON *object, const mf_format *format)
{
    for (const char *at = format->variants; at && *at; at += strspn(at, " ")) {
        const size_t length = strcspn(at, " ");
        char key[LONGEST_TEXT];
        char text[LONGEST_TEXT];
        snprintf(key, sizeof key, "extension.%.*s", (int)length, at);
        if (mf_format_get(format, key, text, sizeof text))
            put(object, key + strlen("extension."), text);
        at += length;
    }
}

char *web_formats(const mf_context *context)
{
    static const char *const keys[] = {"machine", "kind", "summary", "uses", "extension", "needs"};
    static const char *const shapes[] = {
        [MF_ARCHIVE] = "archive", [MF_WRAPPER] = "wrapper", [MF_CONVENTION] = "convention"};
    cJSON *list = cJSON_CreateArray();
    const mf_format *format = NULL;
    for (size_t i = 0; (format = mf_context_format(context, i)) != NULL; i++) {
        cJSON *each = append_object(list);
        char text[LONGEST_TEXT];
        put(each, "id", format->id);
        put(each, "title", format->title);
        put(each, "variants", format->variants);
        put_variant_extensions(cJSON_AddObjectToObject(each, "variantExtensions"), format);
        put(each, "shape", shapes[format->shape]);
        for (size_t k = 0; k < sizeof keys / sizeof *keys; k++)
            put(each, keys[k], mf_format_get(format, keys[k], text, sizeof text) ? text : NULL);
    }
    return answer(list);
}

static void keep_identity(void *json, const mf_identity *identity)
{
    if (!*(char **)json)
        *(char **)json = strdup(identity->json);
}

char *web_identity(const mf_context *context, const char *path)
{
    char *json = NULL;
    mf_result_free(mf_identify(context, &path, 1, keep_identity, &json));
    return json ? json : strdup("{}");
}

static void append_note(cJSON *list, const mf_note *note)
{
    static const char *const levels[] = {
        [MF_INFO] = "info", [MF_WARNING] = "warning", [MF_ERROR] = "error"};
    cJSON *each = append_object(list);
    put(each, "level", levels[note->level]);
    put(each, "code", note->code);
    put(each, "file", note->file);
    put(each, "entry", note->entry);
    put(each, "message", note->message);
}

static void append_change(cJSON *list, const mf_result *result, const mf_change *change)
{
    static const char *const kinds[] = {[MF_LOST] = "lost",
                                        [MF_DERIVED] = "derived",
                                        [MF_RENAMED] = "renamed",
                                        [MF_DIFFERS] = "differs",
                                        [MF_KEPT] = "kept"};
    const mf_record *entry = mf_result_entry(result, change->entry);
    char path[LONGEST_TEXT];
    cJSON *each = append_object(list);
    put(each, "kind", kinds[change->kind]);
    put(each, "field", change->field);
    put(each, "reason", change->reason);
    if (entry && strncmp(change->field, "volume", strlen("volume")) != 0 &&
        mf_record_get(entry, "path", path, sizeof path))
        put(each, "entry", path);
}

char *web_report(const mf_result *result)
{
    cJSON *report = cJSON_CreateObject();
    cJSON *notes = cJSON_AddArrayToObject(report, "notes");
    cJSON *changes = cJSON_AddArrayToObject(report, "changes");
    mf_result_facts(result, append_field, cJSON_AddArrayToObject(report, "facts"));
    for (size_t i = 0; mf_result_note(result, i); i++)
        append_note(notes, mf_result_note(result, i));
    for (size_t i = 0; mf_result_change(result, i); i++)
        append_change(changes, result, mf_result_change(result, i));
    return answer(report);
}

/* As mf_format_get names it, or NULL. */
static const char *machine_of(const mf_record *entry)
{
    static const struct {
        const char *field, *machine;
    } signs[] = {{"prodos.type", "Apple II"},
                 {"mac.type", "Macintosh"},
                 {"acorn.load", "Acorn"},
                 {"spectrum.type", "ZX Spectrum"}};
    char text[LONGEST_TEXT];
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if (mf_record_get(entry, signs[i].field, text, sizeof text))
            return signs[i].machine;
    return NULL;
}

/* With no result, it does not look whether the entry is a container. */
char *web_row(mf_result *result, const mf_record *entry)
{
    static const char *const keys[] = {"type", "modified", "text", "damage"};
    static const char *const forks[] = {[MF_DATA] = "size", [MF_RESOURCE] = "resourceSize"};
    cJSON *row = cJSON_CreateObject();
    cJSON *path = cJSON_AddArrayToObject(row, "path");
    char text[LONGEST_TEXT];
    for (size_t i = 0; mf_record_part(entry, i); i++)
        cJSON_AddItemToArray(path, cJSON_CreateString(mf_record_part(entry, i)));
    cJSON_AddBoolToObject(row, "isDirectory", mf_record_is_directory(entry));
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++)
        put(row, keys[k], mf_record_get(entry, keys[k], text, sizeof text) ? text : NULL);
    put(row, "machine", machine_of(entry));
    for (mf_fork fork = MF_DATA; fork <= MF_RESOURCE; fork++)
        if (mf_record_fork(entry, fork))
            cJSON_AddNumberToObject(row, forks[fork],
                                    (double)mf_source_size(mf_record_fork(entry, fork)));
    const mf_format *container = result ? mf_result_container(result, entry) : NULL;
    put(row, "container", container ? container->id : NULL);
    return answer(row);
}

char *web_fields(const mf_record *entry)
{
    cJSON *fields = cJSON_CreateArray();
    mf_record_fields(entry, append_field, fields);
    return answer(fields);
}

typedef struct gathered {
    char *text;
    size_t size;
} gathered;

static bool gather(void *user, const void *bytes, size_t size)
{
    gathered *self = user;
    char *longer = realloc(self->text, self->size + size + 1);
    if (!longer)
        return false;
    memcpy(longer + self->size, bytes, size);
    self->text = longer;
    self->size += size;
    self->text[self->size] = '\0';
    return true;
}

char *web_text(mf_result *result, const mf_record *entry, size_t size)
{
    gathered all = {0};
    mf_result_text(result, entry, size, gather, &all);
    cJSON *text = cJSON_CreateString(all.text ? all.text : "");
    free(all.text);
    return answer(text);
}

/* A function that has a detour cannot be exported. */
void web_free_result(mf_result *result)
{
    mf_result_free(result);
}

static void pass_progress(void *user, const mf_progress *progress)
{
    (void)user;
    host_progress((double)progress->bytes_done, (double)progress->bytes_total);
}

void web_report_progress(mf_context *context)
{
    mf_context_on_progress(context, pass_progress, NULL);
}
