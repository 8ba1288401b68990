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

static const char *const machines[] = {"Apple II",    "Macintosh", "Acorn",
                                       "ZX Spectrum", "Any",       NULL};

static const struct {
    const char *use, *heading;
} jobs[] = {{"emulator", "for an emulator"},
            {"machine", "for a real machine"},
            {"host", "for this computer"},
            {NULL, NULL}};

enum {
    LONGEST_FACT = 256
};

static const char *fact_of(const mf_format *format, const char *key, char text[LONGEST_FACT])
{
    return mf_format_get(format, key, text, LONGEST_FACT) ? text : "";
}

/* The next format for a machine, from `*index` on; or NULL. */
static const mf_format *next_for(const invocation *call, const char *machine, size_t *index)
{
    char text[LONGEST_FACT];
    const mf_format *format = NULL;
    do
        format = mf_context_format(call->context, (*index)++);
    while (format && machine && strcmp(fact_of(format, "machine", text), machine) != 0);
    return format;
}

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
    char text[LONGEST_FACT];
    fputs("  ", stdout);
    pad(stdout, put_text(stdout, BOLD, format->id), 13);
    printf("%-9s", fact_of(format, "kind", text));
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
    char text[LONGEST_FACT];
    if (*fact_of(format, "summary", text))
        printf("    %s\n", text);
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
    char text[LONGEST_FACT];
    cJSON *object = cJSON_CreateObject();
    bool is_built = cJSON_AddStringToObject(object, "id", format->id) &&
                    cJSON_AddStringToObject(object, "title", format->title) &&
                    cJSON_AddStringToObject(object, "shape", shapes[format->shape]) &&
                    cJSON_AddBoolToObject(object, "writable", is_writable(abilities)) &&
                    add_words(object, "extensions", format->extensions) &&
                    add_words(object, "variants", format->variants) &&
                    cJSON_AddStringToObject(object, "machine", fact_of(format, "machine", text)) &&
                    cJSON_AddStringToObject(object, "kind", fact_of(format, "kind", text)) &&
                    cJSON_AddStringToObject(object, "summary", fact_of(format, "summary", text)) &&
                    add_words(object, "uses", fact_of(format, "uses", text)) &&
                    cJSON_AddBoolToObject(object, "kept_whole",
                                          strcmp(fact_of(format, "kept-whole", text), "yes") == 0);
    cJSON *held = cJSON_AddArrayToObject(object, "holds");
    const mf_change *change = NULL;
    for (size_t i = 0; is_built && (change = mf_result_change(abilities, i)) != NULL; i++)
        is_built = held && cJSON_AddItemToArray(held, cJSON_CreateString(change->field));
    char *line = is_built && held ? cJSON_PrintUnformatted(object) : NULL;
    if (line)
        printf("%s\n    %s", is_first ? "" : ",", line);
    cJSON_Delete(object);
    cJSON_free(line);
    return line != NULL;
}

static void print_heading(void)
{
    printf("%-15s%-9s", "Format", "Kind");
    for (size_t i = 0; columns[i].field; i++)
        printf("%s  ", columns[i].heading);
    puts("Variants");
}

/* For a machine, or with NULL for all. */
static bool print_formats(const invocation *call, const char *machine)
{
    bool is_printed = true;
    size_t index = 0;
    for (const mf_format *format; is_printed && (format = next_for(call, machine, &index));) {
        mf_result *abilities = mf_capabilities(call->context, format);
        is_printed = mf_result_status(abilities) == MF_OK &&
                     (!call->json || print_object(format, abilities, index == 1));
        if (is_printed && !call->json)
            print_row(format, abilities);
        if (is_printed && !call->json && call->verbose)
            print_details(format);
        if (!is_printed)
            print_notes(call, abilities);
        mf_result_free(abilities);
    }
    return is_printed;
}

static void print_choices(const invocation *call, const char *machine)
{
    char text[LONGEST_FACT];
    const char *heading = machine;
    for (size_t job = 0; jobs[job].use; job++) {
        size_t index = 0;
        size_t count = 0;
        for (const mf_format *format; (format = next_for(call, machine, &index));) {
            if (!strstr(fact_of(format, "uses", text), jobs[job].use))
                continue;
            if (count++ == 0)
                printf("  %-13s%-19s", heading, jobs[job].heading);
            putchar(' ');
            put_text(stdout, BOLD, format->id);
            heading = "";
        }
        if (count)
            putchar('\n');
    }
}

static exit_status run(const invocation *call)
{
    if (call->json) {
        fputs("{\n  \"metaferry\": 1,\n  \"formats\": [", stdout);
        if (!print_formats(call, NULL))
            return EXIT_TROUBLE;
        puts("\n  ]\n}");
        return EXIT_DONE;
    }
    print_heading();
    for (const char *const *machine = machines; *machine; machine++) {
        printf("%s:\n", *machine);
        if (!print_formats(call, *machine))
            return EXIT_TROUBLE;
    }
    puts("\nWhat a format does not hold goes into a sidecar. The first variant is the default.\n\n"
         "Which to write (-v says more of each):");
    for (const char *const *machine = machines; *machine; machine++)
        print_choices(call, *machine);
    return EXIT_DONE;
}

const command formats_command = {
    .name = "formats",
    .bit = FORMATS,
    .operands = "",
    .missing = "",
    .summary = "list every format, what it can hold and what it is for",
    .examples = "  metaferry formats\n"
                "  metaferry formats -v\n"
                "  metaferry formats --json\n",
    .run = run,
};
