#include "formats/builtin.h"

#define FORMAT(name) &mf_format_##name,
#define MEDIUM(name) &mf_medium_##name,

mf_context *mf_context_new(void)
{
    static const mf_format *const formats[] = {MF_BUILTIN_FORMATS(FORMAT)};
    static const mf_medium *const media[] = {MF_BUILTIN_MEDIA(MEDIUM)};
    _Static_assert(MF_COUNT(media) <= MF_MOST_MEDIA, "too many media");
    return mf_context_with(formats, MF_COUNT(formats),
                           (mf_options){.media = media,
                                        .medium_count = MF_COUNT(media),
                                        .recognise = mf_recognise_foreign});
}
