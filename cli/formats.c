#include <cJSON.h>
#include <string.h>

#include "cli/cli.h"

static const char *const shapes[] = {
    [MF_ARCHIVE] = "archive", [MF_WRAPPER] = "wrapper", [MF_CONVENTION] = "convention"};

/* The table's columns, and the field that stands for each. */
static const struct {
    const char *heading, *field;
} columns[] = {{"rsrc", "resource"},
               {"dirs", "directories"},
               {"created", "created"},
               {"modified", "modified"},
               {"lock", "access"},
               {"comment", "comment"},
               {"ProDOS", "prodos.aux"},
               {"Mac", "mac.creator"},
               {"Acorn", "acorn.load"},
               {"ZX", "spectrum.param1"},
               {NULL, NULL}};

static bool holds(const mf_result *abilities, const char *field)
{
    const mf_change *change = NULL;
    for (size_t i = 0; (change = mf_result_change(abilities, i)) != NULL; i++)
        if (strcmp(change->field, field) == 0)
            return true;
    return false;
}

static bool is_writable(const mf_result *abilities)
{
    const char *answer = mf_result_fact(abilities, "format.writable");
    return answer && strcmp(answer, "yes") == 0;
}

static void print_row(const mf_format *format, const mf_result *abilities)
{
    pad(stdout, put_text(stdout, BOLD, format->id), 13);
    printf("%-11s", shapes[format->shape]);
    if (!is_writable(abilities)) {
        puts("read only");
        return;
    }
    for (size_t i = 0; columns[i].field; i++)
        printf("%-*s",
               columns[i + 1].field || format->variants ? (int)strlen(columns[i].heading) + 2 : 0,
               holds(abilities, columns[i].field) ? "yes" : "-");
    puts(format->variants ? format->variants : "");
}

/* Words are separated by spaces, and each counts up to any colon. */
static int word_length(const char *words)
{
    return (int)strcspn(words, ": ");
}

static const char *next_word(const char *words)
{
    words += strcspn(words, " ");
    return words + strspn(words, " ");
}

static void print_details(const mf_format *format)
{
    fputs("    ", stdout);
    put_text(stdout, DIM, format->title);
    for (const char *words = format->extensions; words && *words; words = next_word(words))
        printf(" .%.*s", word_length(words), words);
    putchar('\n');
}

static bool add_words(cJSON *object, const char *key, const char *words)
{
    cJSON *array = cJSON_AddArrayToObject(object, key);
    for (; array && words && *words; words = next_word(words)) {
        char word[64];
        (void)snprintf(word, sizeof word, "%.*s", word_length(words), words);
        if (!cJSON_AddItemToArray(array, cJSON_CreateString(word)))
            return false;
    }
    return array != NULL;
}

static bool print_object(const mf_format *format, const mf_result *abilities, bool is_first)
{
    cJSON *object = cJSON_CreateObject();
    bool is_built = cJSON_AddStringToObject(object, "id", format->id) &&
                    cJSON_AddStringToObject(object, "title", format->title) &&
                    cJSON_AddStringToObject(object, "shape", shapes[format->shape]) &&
                    cJSON_AddBoolToObject(object, "writable", is_writable(abilities)) &&
                    add_words(object, "extensions", format->extensions) &&
                    add_words(object, "variants", format->variants);
    cJSON *held = cJSON_AddArrayToObject(object, "holds");
    const mf_change *change = NULL;
    for (size_t i = 0; is_built && (change = mf_result_change(abilities, i)) != NULL; i++)
        is_built = held && cJSON_AddItemToArray(held, cJSON_CreateString(change->field));
    char *text = is_built && held ? cJSON_PrintUnformatted(object) : NULL;
    if (text)
        printf("%s\n    %s", is_first ? "" : ",", text);
    cJSON_Delete(object);
    cJSON_free(text);
    return text != NULL;
}

static void print_heading(void)
{
    printf("%-13s%-11s", "Format", "Shape");
    for (size_t i = 0; columns[i].field; i++)
        printf("%s  ", columns[i].heading);
    puts("Variants");
}

static exit_status run(const invocation *call)
{
    if (call->json)
        fputs("{\n  \"metaferry\": 1,\n  \"formats\": [", stdout);
    else
        print_heading();
    const mf_format *format = NULL;
    for (size_t i = 0; (format = mf_context_format(call->context, i)) != NULL; i++) {
        mf_result *abilities = mf_capabilities(call->context, format);
        const bool is_printed = mf_result_status(abilities) == MF_OK &&
                                (!call->json || print_object(format, abilities, i == 0));
        if (is_printed && !call->json)
            print_row(format, abilities);
        if (is_printed && !call->json && call->verbose)
            print_details(format);
        if (!is_printed)
            print_notes(call, abilities);
        mf_result_free(abilities);
        if (!is_printed)
            return EXIT_TROUBLE;
    }
    puts(call->json ? "\n  ]\n}"
                    : "\nWhat a format does not hold goes into a sidecar. The first variant is the "
                      "default.");
    return EXIT_DONE;
}

const command formats_command = {
    .name = "formats",
    .bit = FORMATS,
    .operands = "",
    .missing = "",
    .summary = "list every format and what it can hold",
    .examples = "  metaferry formats\n"
                "  metaferry formats -v\n"
                "  metaferry formats --json\n",
    .run = run,
};
