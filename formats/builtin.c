#include "formats/builtin.h"

#define FORMAT(name) &mf_format_##name,
#define MEDIUM(name) &mf_medium_##name,

static const mf_format *const formats[] = {MF_BUILTIN_FORMATS(FORMAT)};

/* Those of release 1.0.0. A plugin of that time was free to take any other. */
static const char reserved_ids[] =
    "acorn-names acorn-xattr appledouble applesingle arcfs binary2 binhex black cjr dos33 files "
    "getback if1 inf macbinary macterminal nufx prodos-names softmdfs spark squeeze tap zip";

bool mf_is_builtin(const mf_format *format)
{
    for (size_t i = 0; i < MF_COUNT(formats); i++)
        if (formats[i] == format)
            return true;
    return false;
}

mf_context *mf_context_new(void)
{
    static const mf_medium *const media[] = {MF_BUILTIN_MEDIA(MEDIUM)};
    _Static_assert(MF_COUNT(media) <= MF_MOST_MEDIA, "too many media");
    return mf_context_with(formats, MF_COUNT(formats), reserved_ids,
                           (mf_options){.media = media,
                                        .medium_count = MF_COUNT(media),
                                        .recognise = mf_recognise_foreign});
}
