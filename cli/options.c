#include <dlfcn.h>
#include <string.h>

#include "cli/cli.h"

enum {
    WRITING = CONVERT | EXTRACT,
    READING = LIST | CAT | WRITING | NORMALIZE | VERIFY | DIFF,
    EVERY = READING | IDENTIFY | FORMATS,
    LONGEST_OPTION = 32
};

typedef struct option {
    const char *name;
    char letter;
    uint32_t commands;
    const char *value; /* its name in the help, or NULL for a switch; in brackets if optional */
    const char *help;
} option;

static const option options[] = {
    {"to", 't', WRITING | NORMALIZE, "FORMAT", "the format to write, or FORMAT:VARIANT"},
    {"from", 'f', READING & ~NORMALIZE, "FORMAT",
     "skip detection; on a folder, open each such file"},
    {"sidecar", 0, WRITING | NORMALIZE, "WHEN", "write sidecars: auto, always or never"},
    {"ignore-sidecar", 0, READING, NULL, "do not read sidecars"},
    {"strict", 0, WRITING, NULL, "refuse if the target alone would lose a field"},
    {"dry-run", 'n', WRITING | NORMALIZE, NULL, "report without writing"},
    {"set", 0, LIST | WRITING, "FIELD=VALUE", "edit every file: prodos.type=BIN, locked=yes..."},
    {"only", 0, LIST | WRITING | DIFF, "GLOB", "take only the entries that match"},
    {"unwrap", 0, READING, NULL, "open containers inside containers"},
    {"resource", 0, CAT, NULL, "write the resource fork, not the data"},
    {"text", 0, WRITING | CAT, "[=cr|lf|crlf]", "convert the line ends of text files"},
    {"charset", 0, READING, "NAME", "the character set of stored names"},
    {"zone", 0, READING, "ZONE", "the time zone to assume (default UTC)"},
    {"salvage", 0, LIST | WRITING | NORMALIZE, NULL, "save what can be saved of damaged input"},
    {"volume-size", 0, CONVERT, "BYTES", "the size of a disk, or of each GetBack volume"},
    {"bag", 0, NORMALIZE, NULL, "make DEST a BagIt bag"},
    {"shard", 0, NORMALIZE, "K/N", "do share K of N; a last plain run merges them"},
    {"force", 0, WRITING | NORMALIZE | CAT, NULL, "replace what exists; write bytes to a terminal"},
    {"sync", 0, WRITING | NORMALIZE, NULL, "finish only when the output is on the disk"},
    {"max-size", 0, READING, "BYTES", "limit what one input expands to (16G)"},
    {"max-entries", 0, READING, "N", "limit its entries (1000000)"},
    {"max-depth", 0, READING, "N", "limit containers within containers (16)"},
    {"max-path-depth", 0, READING, "N", "limit the components of a path (128)"},
    {"max-sidecar-size", 0, READING, "BYTES", "limit the size of a sidecar (1G)"},
    {"plugin", 0, EVERY, "FILE", "load more formats from a shared object"},
    {"json", 0, EVERY & ~CAT, NULL, "print the result as JSON"},
    {"jobs", 'j', EVERY, "N", "threads to use (default: all cores)"},
    {"quiet", 'q', EVERY, NULL, "say nothing but errors"},
    {"verbose", 'v', EVERY, NULL, "show every note, loss and detail"},
    {"help", 'h', EVERY, NULL, "show this help"},
    {NULL, 0, 0, NULL, NULL},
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

/* What people who know other tools try. */
static const struct {
    const char *name, *advice;
} habits[] = {
    {"o", "the output is the last argument"},
    {"output", "the output is the last argument"},
    {"format", "--to names the output's format, and --from the input's"},
    {"overwrite", "did you mean '--force'?"},
    {"r", "folders are always read whole, and --unwrap opens the containers inside"},
    {"recursive", "folders are always read whole, and --unwrap opens the containers inside"},
};

/* The argument without its dashes and its value. */
static const char *bare_name(const char *argument, char name[LONGEST_OPTION])
{
    argument += strspn(argument, "-");
    (void)snprintf(name, LONGEST_OPTION, "%.*s", (int)strcspn(argument, "="), argument);
    return name;
}

static const option *option_named(const char *name)
{
    for (const option *each = options; each->name; each++)
        if (strcmp(each->name, name) == 0)
            return each;
    return NULL;
}

static const option *option_lettered(char letter)
{
    for (const option *each = options; each->name; each++)
        if (each->letter == letter)
            return each;
    return NULL;
}

static const option *nearest_option(const char *name)
{
    const size_t length = strlen(name);
    const option *nearest = options;
    for (const option *each = options; each->name; each++) {
        if (length > 1 && strncmp(name, each->name, length) == 0)
            return each;
        if (mf_spelling_distance(name, each->name) < mf_spelling_distance(name, nearest->name))
            nearest = each;
    }
    return mf_spelling_distance(name, nearest->name) <= (length > 3 ? 2 : length / 2) ? nearest
                                                                                      : NULL;
}

static void explain_unknown(const char *argument)
{
    char name[LONGEST_OPTION];
    const int length = (int)strcspn(argument, "=");
    const option *nearest = nearest_option(bare_name(argument, name));
    const char *advice = NULL;
    for (size_t i = 0; i < sizeof habits / sizeof *habits; i++)
        if (strcmp(habits[i].name, name) == 0)
            advice = habits[i].advice;
    if (nearest && !advice)
        complain("there is no option '%.*s'; did you mean '--%s'?", length, argument,
                 nearest->name);
    else
        complain("there is no option '%.*s'; %s", length, argument,
                 advice ? advice : "--help lists them");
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
    bool *own = !strcmp(name, "json")       ? &call->json
                : !strcmp(name, "quiet")    ? &call->quiet
                : !strcmp(name, "verbose")  ? &call->verbose
                : !strcmp(name, "resource") ? &call->wants_resource
                : !strcmp(name, "help")     ? &call->wants_help
                                            : NULL;
    call->dry_run |= !strcmp(name, "dry-run");
    call->force |= !strcmp(name, "force");
    call->names_target |= !strcmp(name, "to");
    if (!strcmp(name, "text"))
        call->text = value ? value : "";
    if (own)
        *own = true;
    else if (mf_context_set(call->context, name, value) != MF_OK)
        complain("%s", mf_context_error(call->context));
    return own || !*mf_context_error(call->context);
}

/* Whether a word is among those of an optional value, as in "[=cr|lf]". */
static bool is_a_choice(const option *found, const char *word)
{
    for (const char *choice = found->value + 1; word && *choice != ']';) {
        const size_t length = strcspn(++choice, "|]");
        if (strlen(word) == length && strncmp(word, choice, length) == 0)
            return true;
        choice += length;
    }
    return false;
}

typedef struct parser {
    const command *chosen;
    invocation *call;
    char **rest; /* the arguments after the one in hand */
    bool wants_plugins;
} parser;

/* `value` is what was joined to the option, or NULL. */
static bool take(parser *self, const option *found, const char *value)
{
    const bool takes_next = !value && found->value && *found->value != '[';
    if (takes_next && *self->rest)
        value = *self->rest++;

    if (!(found->commands & self->chosen->bit))
        complain("--%s does not go with '%s'; 'metaferry %s --help' lists what does", found->name,
                 self->chosen->name, self->chosen->name);
    else if (takes_next && !value)
        complain("--%s needs a value: --%s %s", found->name, found->name, found->value);
    else if (value && !found->value)
        complain("--%s takes no value", found->name);
    else if (!value && found->value && is_a_choice(found, *self->rest))
        complain("--%s takes its value after an equals sign: --%s=%s", found->name, found->name,
                 *self->rest);
    else if (!strcmp(found->name, "plugin"))
        return !self->wants_plugins || (value && load_plugin(self->call->context, value));
    else
        return self->wants_plugins || apply(found, value, self->call);
    return false;
}

static bool take_long(parser *self, const char *argument)
{
    char name[LONGEST_OPTION];
    const option *found = option_named(bare_name(argument, name));
    const char *equals = strchr(argument, '=');
    if (!found || argument[2] == '-') {
        explain_unknown(argument);
        return false;
    }
    return take(self, found, equals ? equals + 1 : NULL);
}

/* As in -qn or -j4. A long option that lacks a dash, such as -json, is not read as letters. */
static bool take_letters(parser *self, const char *argument)
{
    char name[LONGEST_OPTION];
    const bool lacks_dash = option_named(bare_name(argument, name)) != NULL;
    for (const char *letter = argument + 1; *letter; letter++) {
        const option *found = lacks_dash ? NULL : option_lettered(*letter);
        if (!found) {
            explain_unknown(argument);
            return false;
        }
        if (found->value && letter[1])
            return take(self, found, letter + 1 + (letter[1] == '='));
        if (!take(self, found, NULL))
            return false;
    }
    return true;
}

static bool parse_pass(parser self)
{
    self.call->count = 0;
    for (bool has_options = true; *self.rest;) {
        const char *argument = *self.rest++;
        if (!has_options || argument[0] != '-' || !argument[1])
            self.call->operands[self.call->count++] = argument;
        else if (!strcmp(argument, "--"))
            has_options = false;
        else if (!(argument[1] == '-' ? take_long : take_letters)(&self, argument))
            return false;
    }
    return true;
}

/* Plugins are loaded first, wherever they stand, so that other options can name their formats. */
bool parse_arguments(const command *chosen, char **arguments, invocation *call)
{
    return parse_pass((parser){chosen, call, arguments, true}) &&
           parse_pass((parser){chosen, call, arguments, false});
}
