#include "tests/support/embedding.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/write/emit.h"

mf_context *embedder;

static char folder[] = "/tmp/metaferry-embedding-XXXXXX";
static mf_result *results[512];
static size_t result_count;

void start_embedding(void)
{
    char *corpus = realpath("corpus/samples", NULL);
    cr_assert(corpus && mkdtemp(folder) && chdir(folder) == 0 && symlink(corpus, "samples") == 0);
    free(corpus);
    embedder = mf_context_new();
    cr_assert_eq(mf_context_set(embedder, "jobs", "1"), MF_OK);
}

void finish_embedding(void)
{
    while (result_count)
        mf_result_free(results[--result_count]);
    mf_context_free(embedder);
    mf_remove_tree(AT_FDCWD, folder);
}

mf_result *held(mf_result *result)
{
    cr_assert_lt(result_count, sizeof results / sizeof(mf_result *));
    return results[result_count++] = result;
}

mf_result *sound(mf_result *result)
{
    const mf_note *note = NULL;
    for (size_t i = 0; (note = mf_result_note(result, i)) != NULL; i++)
        cr_assert_neq(note->level, MF_ERROR, "%s: %s", note->file, note->message);
    cr_assert_eq(mf_result_status(result), MF_OK);
    return held(result);
}

mf_result *there_and_back(const mf_result *entries, const char *name)
{
    const mf_result *written = sound(mf_write(embedder, entries, name, NULL, NULL));
    const mf_memory_file *file = mf_result_output(written, 0);
    const mf_memory_file *sidecar = mf_result_output(written, 1);
    cr_assert(file && !file->is_sidecar && (!sidecar || sidecar->is_sidecar));
    return sound(mf_open_with_sidecar(embedder, name, file->bytes, file->size,
                                      sidecar ? sidecar->bytes : NULL,
                                      sidecar ? sidecar->size : 0));
}

bool receive(void *user, const void *bytes, size_t size)
{
    received *into = user;
    if (size >= sizeof into->bytes - into->size)
        return false;
    memcpy(into->bytes + into->size, bytes, size);
    into->size += size;
    into->bytes[into->size] = '\0';
    return true;
}

const char *field_of(const mf_record *entry, const char *field)
{
    static char text[256];
    return mf_record_get(entry, field, text, sizeof text) ? text : "-";
}

const char *fork_of(mf_result *result, size_t index, mf_fork fork)
{
    static received content;
    cr_assert_not_null(mf_result_entry(result, index));
    mf_source *source = mf_record_fork(mf_result_entry(result, index), fork);
    content.size = 0;
    *content.bytes = '\0';
    cr_assert_eq(mf_result_read(result, source, receive, &content), MF_OK);
    return source ? content.bytes : "-";
}

const char *paths_of(const mf_result *result)
{
    static char text[1024];
    *text = '\0';
    for (size_t i = 0; mf_result_entry(result, i); i++)
        (void)snprintf(text + strlen(text), sizeof text - strlen(text), "%s ",
                       field_of(mf_result_entry(result, i), "path"));
    return text;
}

bool mentions(const mf_result *result, const char *words)
{
    size_t i = 0;
    while (mf_result_note(result, i) && !strstr(mf_result_note(result, i)->message, words))
        i++;
    return mf_result_note(result, i) != NULL;
}
