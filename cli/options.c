#include <dlfcn.h>
#include <string.h>

#include "cli/cli.h"

enum {
    WRITING = CONVERT | EXTRACT,
    READING = LIST | WRITING | NORMALIZE | VERIFY | DIFF,
    EVERY = READING | IDENTIFY | FORMATS
};

typedef struct option {
    const char *name;
    char letter;
    const char *value; /* its name in the help, or NULL for a switch; in brackets if optional */
    uint32_t commands;
    const char *help;
} option;

static const option options[] = {
    {"to", 't', "FORMAT", CONVERT | NORMALIZE, "the format to write, or FORMAT:VARIANT"},
    {"from", 'f', "FORMAT", READING & ~NORMALIZE,
     "skip detection; on a folder, open each such file"},
    {"sidecar", 0, "WHEN", WRITING | NORMALIZE, "write sidecars: auto, always or never"},
    {"ignore-sidecar", 0, NULL, READING, "do not read sidecars"},
    {"strict", 0, NULL, WRITING, "refuse if the target alone would lose a field"},
    {"dry-run", 'n', NULL, WRITING | NORMALIZE, "report without writing"},
    {"set", 0, "FIELD=VALUE", LIST | WRITING, "edit every file: prodos.type=BIN, locked=yes..."},
    {"only", 0, "GLOB", LIST | WRITING | DIFF, "take only the entries that match"},
    {"unwrap", 0, NULL, READING, "open containers inside containers"},
    {"text", 0, "[=cr|lf|crlf]", WRITING, "convert the line ends of text files"},
    {"charset", 0, "NAME", READING, "the character set of stored names"},
    {"zone", 0, "ZONE", READING, "the time zone to assume (default UTC)"},
    {"salvage", 0, NULL, LIST | WRITING | NORMALIZE, "save what can be saved of damaged input"},
    {"volume-size", 0, "BYTES", CONVERT, "split a GetBack archive into volumes"},
    {"bag", 0, NULL, NORMALIZE, "make DEST a BagIt bag"},
    {"shard", 0, "K/N", NORMALIZE, "do share K of N; a last plain run merges them"},
    {"force", 0, NULL, WRITING | NORMALIZE, "replace what exists"},
    {"sync", 0, NULL, WRITING | NORMALIZE, "finish only when the output is on the disk"},
    {"max-size", 0, "BYTES", READING, "limit what one input expands to (16G)"},
    {"max-entries", 0, "N", READING, "limit its entries (1000000)"},
    {"max-depth", 0, "N", READING, "limit containers within containers (16)"},
    {"max-path-depth", 0, "N", READING, "limit the components of a path (128)"},
    {"max-sidecar-size", 0, "BYTES", READING, "limit the size of a sidecar (1G)"},
    {"plugin", 0, "FILE", EVERY, "load more formats from a shared object"},
    {"json", 0, NULL, EVERY, "print the result as JSON"},
    {"jobs", 'j', "N", EVERY, "threads to use (default: all cores)"},
    {"quiet", 'q', NULL, EVERY, "say nothing but errors"},
    {"verbose", 'v', NULL, EVERY, "show every note, loss and derived value"},
    {"help", 'h', NULL, EVERY, "show this help"},
    {NULL, 0, NULL, 0, NULL},
};

void print_options(const command *chosen)
{
    enum {
        COLUMNS = 30
    };
    for (const option *each = options; each->name; each++) {
        if (!(each->commands & chosen->bit))
            continue;
        const char *value = each->value ? each->value : "";
        const int width =
            printf("  %c%c%c --%s%s%s", each->letter ? '-' : ' ', each->letter ? each->letter : ' ',
                   each->letter ? ',' : ' ', each->name, *value && *value != '[' ? " " : "", value);
        printf("%*s %s\n", width < COLUMNS ? COLUMNS - width : 0, "", each->help);
    }
}

static const option *option_named(const char *argument, size_t length)
{
    char name[32] = {0};
    const bool is_long = argument[1] == '-';
    (void)snprintf(name, sizeof name, "%.*s", (int)length - 1 - is_long, argument + 1 + is_long);
    const option *nearest = options;
    for (const option *each = options; each->name; each++) {
        if (is_long ? strcmp(each->name, name) == 0 : each->letter == *name && !name[1])
            return each;
        if (mf_spelling_distance(name, each->name) < mf_spelling_distance(name, nearest->name) ||
            (strlen(name) > 2 && strncmp(name, each->name, strlen(name)) == 0))
            nearest = each;
    }
    if (strlen(name) > 1 &&
        (mf_spelling_distance(name, nearest->name) <= 2 || strstr(nearest->name, name)))
        complain("there is no option '%.*s'; did you mean '--%s'?", (int)length, argument,
                 nearest->name);
    else
        complain("there is no option '%.*s'; --help lists them", (int)length, argument);
    return NULL;
}

static bool load_plugin(mf_context *context, const char *file)
{
    /* Without a slash, dlopen would search the system's libraries. */
    char path[LONGEST_FIELD];
    (void)snprintf(path, sizeof path, "%s%s", strchr(file, '/') ? "" : "./", file);
    void *plugin = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    void *symbol = plugin ? dlsym(plugin, "mf_plugin_init") : NULL;
    mf_status (*init)(mf_context *) = NULL;
    memcpy(&init, &symbol, sizeof init);
    if (!init)
        complain("cannot load the plugin: %s", dlerror());
    else if (init(context) != MF_OK)
        complain("%s: %s", file, mf_context_error(context));
    else
        return true;
    return false;
}

static bool apply(const option *chosen, const char *value, invocation *call)
{
    const char *name = chosen->name;
    bool *own = !strcmp(name, "json")      ? &call->json
                : !strcmp(name, "quiet")   ? &call->quiet
                : !strcmp(name, "verbose") ? &call->verbose
                : !strcmp(name, "help")    ? &call->wants_help
                                           : NULL;
    call->dry_run |= !strcmp(name, "dry-run");
    if (own)
        *own = true;
    else if (mf_context_set(call->context, name, value) != MF_OK)
        complain("%s", mf_context_error(call->context));
    return own || !*mf_context_error(call->context);
}

/* Takes one option and its value, and says how many arguments that was; 0 if it is wrong. */
static size_t take_option(const command *chosen, char **arguments, invocation *call,
                          bool wants_plugins)
{
    const char *argument = arguments[0];
    const bool is_joined = argument[1] == 'j' && argument[2];
    const size_t length = is_joined ? 2 : strcspn(argument, "=");
    const option *found = option_named(argument, length);
    if (!found)
        return 0;
    const char *value = argument[length] ? argument + length + (argument[length] == '=') : NULL;
    const bool takes_next = !value && found->value && *found->value != '[';
    value = takes_next ? arguments[1] : value;

    if (!(found->commands & chosen->bit))
        complain("--%s does not go with '%s'; 'metaferry %s --help' lists what does", found->name,
                 chosen->name, chosen->name);
    else if (takes_next && !value)
        complain("--%s needs a value: --%s %s", found->name, found->name, found->value);
    else if (value && !found->value)
        complain("--%s takes no value", found->name);
    else if (wants_plugins != !strcmp(found->name, "plugin") ||
             (wants_plugins ? value && load_plugin(call->context, value)
                            : apply(found, value, call)))
        return 1U + takes_next;
    return 0;
}

static bool parse_pass(const command *chosen, char **arguments, invocation *call,
                       bool wants_plugins)
{
    call->count = 0;
    for (bool has_options = true; *arguments;) {
        size_t taken = 1;
        if (has_options && !strcmp(*arguments, "--"))
            has_options = false;
        else if (has_options && (*arguments)[0] == '-' && (*arguments)[1])
            taken = take_option(chosen, arguments, call, wants_plugins);
        else
            call->operands[call->count++] = *arguments;
        if (taken == 0)
            return false;
        arguments += taken;
    }
    return true;
}

/* Plugins are loaded first, wherever they stand, so that other options can name their formats. */
bool parse_arguments(const command *chosen, char **arguments, invocation *call)
{
    return parse_pass(chosen, arguments, call, true) && parse_pass(chosen, arguments, call, false);
}
