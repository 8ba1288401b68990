#include "core/base/ascii.h"
#include "core/json/json.h"
#include "core/text/charset.h"

cJSON *mf_json_add(mf_job *job, cJSON *parent, const char *key, cJSON *item)
{
    if (key ? cJSON_AddItemToObjectCS(parent, key, item) : cJSON_AddItemToArray(parent, item))
        return item;
    cJSON_Delete(item);
    mf_fail_memory(job);
    return NULL;
}

cJSON *mf_json_add_object(mf_job *job, cJSON *parent, const char *key)
{
    return mf_json_add(job, parent, key, cJSON_CreateObject());
}

cJSON *mf_json_add_array(mf_job *job, cJSON *parent, const char *key)
{
    return mf_json_add(job, parent, key, cJSON_CreateArray());
}

/* As raw digits, since cJSON's own numbers are slow to print and inexact when large. */
void mf_json_add_number(mf_job *job, cJSON *parent, const char *key, uint64_t number)
{
    char room[MF_DECIMAL_TEXT];
    mf_json_add(job, parent, key, cJSON_CreateRaw(mf_decimal(number, room)));
}

void mf_json_add_text(mf_job *job, cJSON *parent, const char *key, const char *text)
{
    if (text)
        mf_json_add(job, parent, key, cJSON_CreateString(mf_legible(job, text)));
}

void mf_json_add_text_or_null(mf_job *job, cJSON *parent, const char *key, const char *text)
{
    if (text)
        mf_json_add_text(job, parent, key, text);
    else
        mf_json_add(job, parent, key, cJSON_CreateNull());
}

void mf_json_add_path(mf_job *job, cJSON *parent, const char *key, mf_path path)
{
    cJSON *parts = mf_json_add_array(job, parent, key);
    for (size_t i = 0; i < path.count; i++)
        mf_json_add_text(job, parts, NULL, path.parts[i]);
}

/* Those that end a line or turn the direction of the text. */
static bool moves_text(int32_t character)
{
    return (character >= 0x2028 && character <= 0x202E) ||
           (character >= 0x2066 && character <= 0x2069);
}

/* cJSON leaves alone some characters that terminals obey, and the start of a tag. */
static void sink_escaped(mf_sink *sink, const char *text)
{
    while (*text) {
        const size_t plain = strcspn(text, "<\x7F\xC2\xE2");
        mf_sink_write(sink, text, plain);
        text += plain;
        const int32_t character = mf_next_character(&text);
        if (character >= 0xA0 && !moves_text(character))
            mf_sink_character(sink, character);
        else if (character)
            mf_sink_print(sink, "\\u%04x", (unsigned)character);
    }
}

static void print(mf_sink *sink, cJSON *item)
{
    char brief[2048];
    if (cJSON_PrintPreallocated(item, brief, sizeof brief, false)) {
        sink_escaped(sink, brief);
        return;
    }
    char *text = cJSON_PrintUnformatted(item);
    if (text)
        sink_escaped(sink, text);
    else
        mf_fail_memory(sink->job);
    cJSON_free(text);
}

void mf_json_print(mf_sink *sink, cJSON *item)
{
    print(sink, item);
    cJSON_Delete(item);
}

void mf_json_print_text(mf_sink *sink, const char *text)
{
    size_t plain = 0;
    while (text && mf_is_printable(text[plain]) && text[plain] != '"' && text[plain] != '\\' &&
           text[plain] != '<')
        plain++;
    if (!text || text[plain]) {
        mf_json_print(sink,
                      text ? cJSON_CreateString(mf_legible(sink->job, text)) : cJSON_CreateNull());
        return;
    }
    mf_sink_byte(sink, '"');
    mf_sink_write(sink, text, plain);
    mf_sink_byte(sink, '"');
}

static void start_line(mf_sink *sink, bool *has_earlier, const char *indent, const char *key)
{
    mf_sink_text(sink, *has_earlier ? ",\n" : "\n");
    mf_sink_text(sink, indent);
    *has_earlier = true;
    if (key) {
        mf_sink_byte(sink, '"');
        mf_sink_text(sink, key);
        mf_sink_text(sink, "\": ");
    }
}

mf_json_writer mf_json_begin(mf_sink *sink)
{
    mf_json_writer writer = {.sink = sink};
    mf_sink_byte(sink, '{');
    start_line(sink, &writer.has_members, "  ", "metaferry");
    mf_sink_byte(sink, '0' + MF_JSON_VERSION);
    return writer;
}

void mf_json_member(mf_json_writer *writer, const char *key, cJSON *item)
{
    start_line(writer->sink, &writer->has_members, "  ", key);
    mf_json_print(writer->sink, item);
}

void mf_json_begin_array(mf_json_writer *writer, const char *key)
{
    start_line(writer->sink, &writer->has_members, "  ", key);
    mf_sink_byte(writer->sink, '[');
    writer->has_elements = false;
}

void mf_json_element(mf_json_writer *writer, cJSON *item)
{
    start_line(writer->sink, &writer->has_elements, "    ", NULL);
    mf_json_print(writer->sink, item);
}

void mf_json_spread_element(mf_json_writer *writer, cJSON *object)
{
    bool has_members = false;
    cJSON *member = NULL;
    if (!object)
        mf_fail_memory(writer->sink->job);
    start_line(writer->sink, &writer->has_elements, "    {", NULL);
    cJSON_ArrayForEach (member, object) {
        start_line(writer->sink, &has_members, "      ", member->string);
        print(writer->sink, member);
    }
    mf_sink_text(writer->sink, "\n    }");
    cJSON_Delete(object);
}

void mf_json_end_array(mf_json_writer *writer)
{
    mf_sink_text(writer->sink, writer->has_elements ? "\n  ]" : "]");
}

void mf_json_end(mf_json_writer *writer)
{
    mf_sink_text(writer->sink, "\n}\n");
}
