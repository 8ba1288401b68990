#include "tests/support/corpus.h"

#include <criterion/criterion.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "core/base/ascii.h"

enum {
    MOST_SAMPLES = 256,
    LARGEST = 256 * 1024
};

struct criterion_test_params samples_matching(const char *pattern)
{
    static sample_path paths[MOST_SAMPLES];
    size_t count = 0;
    glob_t found;
    if (glob(pattern, GLOB_MARK, NULL, &found) != 0 || found.gl_pathc > MOST_SAMPLES) {
        (void)fprintf(stderr, "%s: no samples, or too many\n", pattern);
        exit(EXIT_FAILURE);
    }
    for (size_t i = 0; i < found.gl_pathc; i++)
        if (!mf_ends_with(found.gl_pathv[i], "/"))
            (void)snprintf(paths[count++].text, sizeof *paths, "%s", found.gl_pathv[i]);
    globfree(&found);
    return cr_make_param_array(sample_path, paths, count);
}

sample_file load_sample(const char *path)
{
    sample_file loaded = {.bytes = malloc(LARGEST)};
    (void)snprintf(loaded.name, sizeof loaded.name, "%s", strrchr(path, '/') + 1);
    if (mf_ends_with(path, ".gz")) {
        *strrchr(loaded.name, '.') = '\0';
        gzFile file = gzopen(path, "rb");
        loaded.size = file ? gzfread(loaded.bytes, 1, LARGEST, file) : 0;
        cr_assert_eq(gzclose(file), Z_OK, "%s", path);
    } else {
        FILE *file = fopen(path, "rb");
        loaded.size = file ? fread(loaded.bytes, 1, LARGEST, file) : 0;
        cr_assert(file && fclose(file) == 0, "%s", path);
    }
    cr_assert_lt(loaded.size, LARGEST, "%s is too large", path);
    return loaded;
}

bool add_to_sum(void *sum, const void *bytes, size_t size)
{
    *(unsigned long *)sum = crc32(*(unsigned long *)sum, bytes, (unsigned)size);
    return true;
}

bool says(const mf_result *result, mf_level level, const char *words)
{
    const mf_note *note = NULL;
    for (size_t i = 0; (note = mf_result_note(result, i)) != NULL; i++)
        if (note->level == level && strstr(note->message, words))
            return true;
    return false;
}
