/* nested ARCHIVE DISK FILE: prints a file from a disk image that is inside an archive. */
#include <metaferry.h>
#include <stdio.h>
#include <string.h>

static const mf_record *find(const mf_result *result, const char *wanted)
{
    const mf_record *entry = NULL;
    char path[1024];
    for (size_t i = 0; (entry = mf_result_entry(result, i)) != NULL; i++)
        if (mf_record_get(entry, "path", path, sizeof path) && strcmp(path, wanted) == 0)
            return entry;
    (void)fprintf(stderr, "there is no %s\n", wanted);
    return NULL;
}

static bool write_to(void *file, const void *bytes, size_t size)
{
    return fwrite(bytes, 1, size, file) == size;
}

/* False if anything went wrong in the result. */
static bool report(const mf_result *result)
{
    const mf_note *note = NULL;
    for (size_t i = 0; (note = mf_result_note(result, i)) != NULL; i++)
        if (note->level == MF_ERROR)
            (void)fprintf(stderr, "%s: %s\n", note->code, note->message);
    return mf_result_status(result) == MF_OK;
}

static bool print_file(const mf_context *context, const mf_record *image, const char *path)
{
    mf_result *disk = mf_open_entry(context, image);
    const mf_record *file = find(disk, path);
    const bool is_printed =
        file && mf_result_read(disk, mf_record_fork(file, MF_DATA), write_to, stdout) == MF_OK;
    const bool is_sound = report(disk);
    mf_result_free(disk);
    return is_printed && is_sound;
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        (void)fputs("Usage: nested ARCHIVE DISK FILE\n", stderr);
        return 2;
    }
    mf_context *context = mf_context_new();
    mf_context_set(context, "memory-only", "yes");
    mf_result *archive = mf_open(context, argv[1]);
    const mf_record *image = report(archive) ? find(archive, argv[2]) : NULL;
    const bool is_done = image && print_file(context, image, argv[3]);
    mf_result_free(archive);
    mf_context_free(context);
    return is_done && fflush(stdout) == 0 ? 0 : 1;
}
