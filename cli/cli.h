/* The command. It uses the library through its public header only. */
#ifndef MF_CLI_H
#define MF_CLI_H

#include <metaferry.h>
#include <stdio.h>

typedef enum exit_status {
    EXIT_DONE = 0,
    EXIT_TROUBLE = 1,
    EXIT_USAGE = 2,
    EXIT_CANNOT_HOLD = 3
} exit_status;

/* One bit for each command, so that an option can say which take it. */
typedef enum command_bit {
    IDENTIFY = 1 << 0,
    LIST = 1 << 1,
    CONVERT = 1 << 2,
    EXTRACT = 1 << 3,
    NORMALIZE = 1 << 4,
    VERIFY = 1 << 5,
    DIFF = 1 << 6,
    FORMATS = 1 << 7,
    CAT = 1 << 8
} command_bit;

typedef struct invocation {
    mf_context *context;
    const char **operands;
    size_t count;
    bool json, quiet, verbose, dry_run, force, names_target, wants_resource, wants_help;
    const char *text; /* the value of --text, or NULL */
} invocation;

typedef struct command {
    const char *name;
    command_bit bit;
    const char *operands; /* as the usage line shows them */
    size_t least, most;
    const char *missing; /* what to say when there is one operand too few */
    const char *summary;
    const char *examples;
    exit_status (*run)(const invocation *call);
} command;

extern const command identify_command, list_command, convert_command, extract_command, cat_command,
    normalize_command, verify_command, diff_command, formats_command;

/* ---- options.c ---- */

/* Sets the context's options, and gathers the operands into `call`, which has room for them. */
bool parse_arguments(const command *chosen, char **arguments, invocation *call);
void print_options(const command *chosen);

/* ---- terminal.c ---- */

typedef enum style {
    PLAIN,
    BOLD,
    DIM,
    RED,
    YELLOW,
    GREEN
} style;

/* Writes text from a file, in which no character may act on the terminal. Returns its width. */
size_t put_text(FILE *stream, style look, const char *text);
size_t text_width(const char *text);
void pad(FILE *stream, size_t width, size_t columns);

/* A sentence on standard error, after the command's name. */
void complain(const char *format, ...) MF_PRINTF(1, 2);

/* "1.5 MiB", into room for at least 16 characters. */
const char *size_text(uint64_t bytes, char *text);

/* ---- signals.c ---- */

void catch_signals(mf_context *context);
void obey_signal(void);

/* Runs a command on each operand in turn, whatever becomes of the others. The parts of one
 * container use several operands. */
exit_status run_on_each(const invocation *call,
                        exit_status (*run_next)(const invocation *call, size_t first,
                                                size_t *used));

/* ---- progress.c ---- */

void show_progress(const invocation *call);
void clear_progress(void);

/* ---- report.c ---- */

enum {
    LONGEST_FIELD = 4096
};

/* A record's field, or "", in room for LONGEST_FIELD characters. */
const char *field_of(const mf_record *record, const char *field, char *text);

/* The path of the entry that a change is to, and a colon; nothing for a change to the volume. */
void print_subject(FILE *stream, const mf_result *result, const mf_change *change);

void print_notes(const invocation *call, const mf_result *result);
void print_changes(const invocation *call, const mf_result *result);

mf_write_fn write_out; /* to the FILE that `user` is */

static inline exit_status graver(exit_status a, exit_status b)
{
    return a > b ? a : b;
}

/* Prints the JSON if that was asked for, frees the result, and gives the exit status. */
exit_status finish(const invocation *call, mf_result *result);

#endif
