#include "core/read/shadow.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "core/text/namer.h"

/* A folder's contents have their companions in its mirror. Its own is beside that, like a file's.
 */
static bool has_companions(mf_job *job, const mf_hooks *hooks, const char *mirror)
{
    struct stat status;
    return (lstat(mirror, &status) == 0 && S_ISDIR(status.st_mode)) ||
           lstat(mf_pattern_apply(job, hooks->written[0], mirror), &status) == 0;
}

/* The nearest folder above `path`, which is absolute, whose shadow serves it; or NULL. */
static const char *shadowed_folder(mf_job *job, const mf_hooks *hooks, const char *path)
{
    for (const char *folder = path; strlen(folder) > 1;) {
        folder = mf_folder_of(job, folder);
        const char *shadow = mf_join(job, folder, hooks->shadow);
        if (has_companions(job, hooks, mf_join(job, shadow, mf_path_below(folder, path))))
            return folder;
    }
    return NULL;
}

void mf_warn_of_shadow(mf_job *job, const char *path)
{
    char whole[PATH_MAX];
    if (!realpath(path, whole))
        return;
    mf_job scratch;
    mf_job_branch(&scratch, job);
    for (size_t i = 0; i < job->options->formats.count; i++) {
        const mf_format *format = job->options->formats.items[i];
        const mf_hooks *hooks = mf_hooks_of(format);
        const char *folder = hooks->shadow ? shadowed_folder(&scratch, hooks, whole) : NULL;
        if (folder)
            mf_warn(job, "headers-outside",
                    "%s headers for it are in a %s folder outside it, and are not read; "
                    "name %s to read them",
                    format->title, hooks->shadow, mf_legible(&scratch, folder));
    }
    mf_job_report_stop(job, &scratch);
    mf_job_free(&scratch);
}
