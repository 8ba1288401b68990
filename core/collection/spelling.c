#include "core/collection/spelling.h"

#include <errno.h>
#include <stdlib.h>
#include <utf8proc.h>

#include "core/read/folder.h"

static const char *decomposed(mf_job *job, const char *text)
{
    char *mapped = (char *)utf8proc_NFD((const utf8proc_uint8_t *)text);
    const char *kept = mapped ? mf_copy_string(job, mapped) : text;
    free(mapped);
    return kept;
}

/* The two usual forms save listing a large folder for each of its files. */
static const char *find_leaf(mf_job *job, const char *folder, const char *leaf)
{
    const char *composed = mf_composed(job, leaf);
    const char *const usual[] = {leaf, composed, decomposed(job, leaf)};
    struct stat status;
    for (size_t i = 0; i < MF_COUNT(usual); i++)
        if (lstat(mf_join(job, folder, usual[i]), &status) == 0)
            return usual[i];
    mf_listing listing = {0};
    if (!mf_same(composed, usual[2]) && errno == ENOENT)
        mf_list_folder(job, folder, &listing);
    for (size_t i = 0; i < listing.all.count; i++)
        if (mf_same(mf_composed(job, listing.all.items[i].name), composed))
            return listing.all.items[i].name;
    return leaf;
}

const char *mf_find_spelling(mf_job *job, const char *folder, const char *path, struct stat *status)
{
    if (lstat(mf_join(job, folder, path), status) == 0)
        return path;
    if (errno != ENOENT || mf_is_ascii(mf_bytes_of(path)) || !mf_is_utf8(mf_bytes_of(path)))
        return NULL;
    const char *found = "";
    for (const char *rest = path; *rest; rest += strspn(rest, "/")) {
        const char *leaf = mf_copy_text(job, rest, strcspn(rest, "/"));
        rest += strcspn(rest, "/");
        found = mf_join(job, found, find_leaf(job, mf_join(job, folder, found), leaf));
        if (lstat(mf_join(job, folder, found), status) != 0)
            return NULL;
    }
    return found;
}
