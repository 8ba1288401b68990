/* Notes and losses for people, and the exit status. */
#include <string.h>

#include "cli/cli.h"

enum {
    MOST_KINDS = 64,
    SHOWN_OF_A_KIND = 3,
    ERRORS_SHOWN = 20
};

/* Counts things by name. Any beyond the last kind are counted with it. */
typedef struct tally {
    const char *names[MOST_KINDS];
    size_t counts[MOST_KINDS];
    size_t firsts[MOST_KINDS];
    size_t kinds;
} tally;

static size_t count(tally *self, const char *name, size_t index)
{
    size_t kind = 0;
    while (kind < self->kinds && kind + 1 < MOST_KINDS && strcmp(self->names[kind], name) != 0)
        kind++;
    if (kind == self->kinds) {
        self->names[self->kinds++] = name;
        self->firsts[kind] = index;
    }
    return ++self->counts[kind];
}

const char *field_of(const mf_record *record, const char *field, char *text)
{
    *text = '\0';
    if (record)
        mf_record_get(record, field, text, LONGEST_FIELD);
    return text;
}

static void start_line(const char *label, style look)
{
    fputs("metaferry: ", stderr);
    put_text(stderr, look, label);
    fputs(": ", stderr);
}

static void print_note(const mf_note *note)
{
    static const char *const labels[] = {
        [MF_INFO] = "note", [MF_WARNING] = "warning", [MF_ERROR] = "error"};
    static const style looks[] = {[MF_INFO] = DIM, [MF_WARNING] = YELLOW, [MF_ERROR] = RED};
    const char *const places[] = {note->file, note->entry};
    start_line(labels[note->level], looks[note->level]);
    for (size_t i = 0; i < 2; i++)
        if (places[i]) {
            put_text(stderr, BOLD, places[i]);
            fputs(": ", stderr);
        }
    put_text(stderr, PLAIN, note->message);
    fputc('\n', stderr);
}

static size_t most_shown(const invocation *call, const mf_note *note)
{
    return call->verbose ? SIZE_MAX : note->level == MF_ERROR ? ERRORS_SHOWN : SHOWN_OF_A_KIND;
}

void print_notes(const invocation *call, const mf_result *result)
{
    tally codes = {0};
    const mf_note *note = NULL;
    clear_progress();
    fflush(stdout);
    for (size_t i = 0; (note = mf_result_note(result, i)) != NULL; i++)
        if ((!call->quiet || note->level == MF_ERROR) &&
            count(&codes, note->code, i) <= most_shown(call, note))
            print_note(note);
    for (size_t kind = 0; kind < codes.kinds; kind++) {
        const size_t shown = most_shown(call, mf_result_note(result, codes.firsts[kind]));
        if (codes.counts[kind] > shown)
            complain("%zu more of the kind '%s'; -v shows them", codes.counts[kind] - shown,
                     codes.names[kind]);
    }
}

void print_subject(FILE *stream, const mf_result *result, const mf_change *change)
{
    char path[LONGEST_FIELD];
    if (strncmp(change->field, "volume", strlen("volume")) == 0)
        return;
    put_text(stream, BOLD, field_of(mf_result_entry(result, change->entry), "path", path));
    fputs(": ", stream);
}

static void print_change(const mf_result *result, const mf_change *change, const char *label,
                         size_t others)
{
    start_line(label, change->kind == MF_LOST ? YELLOW : DIM);
    print_subject(stderr, result, change);
    put_text(stderr, PLAIN, change->field);
    fputs(": ", stderr);
    put_text(stderr, PLAIN, change->reason);
    if (others)
        fprintf(stderr, " (and %zu more)", others);
    fputc('\n', stderr);
}

/* Unless every one is wanted, there is a line for each field, with its first case. */
static void print_kind(const invocation *call, const mf_result *result, mf_change_kind kind,
                       const char *label)
{
    tally fields = {0};
    const mf_change *change = NULL;
    for (size_t i = 0; (change = mf_result_change(result, i)) != NULL; i++)
        if (change->kind == kind && call->verbose)
            print_change(result, change, label, 0);
        else if (change->kind == kind)
            count(&fields, change->field, i);
    for (size_t i = 0; i < fields.kinds; i++)
        print_change(result, mf_result_change(result, fields.firsts[i]), label,
                     fields.counts[i] - 1);
}

static void print_derived_fields(const mf_result *result)
{
    tally fields = {0};
    const mf_change *change = NULL;
    for (size_t i = 0; (change = mf_result_change(result, i)) != NULL; i++)
        if (change->kind == MF_DERIVED)
            count(&fields, change->field, i);
    if (fields.kinds == 0)
        return;
    start_line("derived", DIM);
    for (size_t i = 0; i < fields.kinds; i++)
        fprintf(stderr, "%s%s", i ? ", " : "", fields.names[i]);
    fputs("; -v shows the values\n", stderr);
}

void print_changes(const invocation *call, const mf_result *result)
{
    const char *sidecars = mf_result_fact(result, "output.sidecars");
    const bool is_refused = mf_result_status(result) == MF_CANNOT_HOLD;
    if ((call->quiet || mf_result_status(result) > MF_DAMAGED) && !is_refused)
        return;
    const bool are_kept = sidecars && strcmp(sidecars, "0") != 0 && !is_refused;
    print_kind(call, result, MF_LOST,
               are_kept     ? "in the sidecar"
               : is_refused ? "would be lost"
                            : "warning: lost");
    print_kind(call, result, MF_RENAMED, "renamed");
    if (call->verbose)
        print_kind(call, result, MF_DERIVED, "derived");
    else if (!is_refused)
        print_derived_fields(result);
}

bool write_out(void *user, const void *bytes, size_t size)
{
    return fwrite(bytes, 1, size, user) == size;
}

exit_status finish(const invocation *call, mf_result *result)
{
    const mf_status before = mf_result_status(result);
    if (call->json && before != MF_USAGE && before != MF_NO_MEMORY &&
        mf_result_json(result, write_out, stdout) == MF_NO_MEMORY)
        complain("out of memory");
    const mf_status status = mf_result_status(result);
    mf_result_free(result);
    return status == MF_OK            ? EXIT_DONE
           : status == MF_USAGE       ? EXIT_USAGE
           : status == MF_CANNOT_HOLD ? EXIT_CANNOT_HOLD
                                      : EXIT_TROUBLE;
}
