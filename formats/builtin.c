#include "formats/builtin.h"

#define ADDRESS_OF(name) &mf_format_##name,

mf_context *mf_context_new(void)
{
    static const mf_format *const formats[] = {MF_BUILTIN_FORMATS(ADDRESS_OF)};
    return mf_context_with(formats, MF_COUNT(formats), mf_recognise_foreign);
}
