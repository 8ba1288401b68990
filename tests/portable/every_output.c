/* every-output INPUT... -- FORMAT...: lists each input, converts it to each format in the current
 * folder, lists what that made, and prints each result as JSON. One process does it all, since an
 * emulator takes longer to start a program than a conversion takes. */
#include <metaferry.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool print(void *user, const void *bytes, size_t size)
{
    return fwrite(bytes, 1, size, user) == size;
}

static mf_status show(const char *action, const char *path, mf_result *result)
{
    const mf_status status = mf_result_status(result);
    printf("==== %s %s\nstatus %d\n", action, path, status);
    mf_result_json(result, print, stdout);
    mf_result_free(result);
    return status;
}

static void list(const mf_context *context, const char *path)
{
    mf_result *result = mf_open(context, path);
    mf_result_check(result);
    show("list", path, result);
}

/* Without unwrapping, most targets would take a disk or a tar as one plain file. */
static mf_context *context_for(const char *target)
{
    mf_context *context = mf_context_new();
    if (mf_context_set(context, "jobs", "1") != MF_OK ||
        (target && (mf_context_set(context, "to", target) != MF_OK ||
                    mf_context_set(context, "unwrap", "yes") != MF_OK))) {
        (void)fprintf(stderr, "every-output: %s\n", mf_context_error(context));
        exit(EXIT_FAILURE);
    }
    return context;
}

static void convert(const mf_context *reader, const char *input, const char *target)
{
    const char *slash = strrchr(input, '/');
    char output[512];
    (void)snprintf(output, sizeof output, "%s/%s/out", target, slash ? slash + 1 : input);
    mf_context *context = context_for(target);
    if (show("convert", output, mf_convert(context, &input, 1, output)) == MF_OK)
        list(reader, output);
    mf_context_free(context);
}

int main(int count, char **arguments)
{
    mf_context *reader = context_for(NULL);
    int first_target = 1;
    for (; first_target < count && strcmp(arguments[first_target], "--") != 0; first_target++)
        list(reader, arguments[first_target]);
    for (int input = 1; input < first_target; input++)
        for (int target = first_target + 1; target < count; target++)
            convert(reader, arguments[input], arguments[target]);
    mf_context_free(reader);
    return fclose(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
