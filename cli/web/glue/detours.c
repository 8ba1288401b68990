/* Calls that the linker sends here first, with --wrap. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include <string.h>
#include <sys/types.h>

#include "cli/web/glue/host.h"
#include "core/metaferry.h"

#define DETOUR(result, name, parameters) \
    result __real_##name parameters;     \
    result __wrap_##name parameters;     \
    result __wrap_##name parameters

DETOUR(uint32_t, libdeflate_crc32, (uint32_t sum, const void *bytes, size_t size))
{
    enum {
        WORTH_THE_CALL = 2048
    };
    return size >= WORTH_THE_CALL && host_crc32(&sum, bytes, size)
               ? sum
               : __real_libdeflate_crc32(sum, bytes, size);
}

/* No script can read extended attributes. These two let the host say so when it may matter. */
DETOUR(ssize_t, mf_get_attribute_names, (const char *path, char *names, size_t size))
{
    host_attributes_wanted(path);
    return __real_mf_get_attribute_names(path, names, size);
}

static bool is_container(const char *id)
{
    mf_context *context = id ? mf_context_new() : NULL;
    const mf_format *format = NULL;
    for (size_t i = 0; context && (format = mf_context_format(context, i)) != NULL; i++)
        if (strcmp(format->id, id) == 0)
            break;
    mf_context_free(context);
    return format && format->shape != MF_CONVENTION;
}

DETOUR(void, mf_result_free, (mf_result * result))
{
    host_result_freed(is_container(mf_result_fact(result, "source.format")));
    __real_mf_result_free(result);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
