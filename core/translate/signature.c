#include "core/translate/signature.h"

#include "core/base/ascii.h"

const char *mf_extension_by_content(mf_job *job, mf_source *data)
{
    static const struct {
        const char *magic, *extension;
    } kinds[] = {{"%PDF-", "pdf"},      {"\x89PNG", "png"},          {"\xFF\xD8\xFF", "jpg"},
                 {"GIF8", "gif"},       {"PK\3\4", "zip"},           {"{\\rtf", "rtf"},
                 {"\x1F\x8B\b", "gz"},  {"\xD0\xCF\x11\xE0", "doc"}, {"SIT!", "sit"},
                 {"StuffIt (c)", "sit"}};
    char head[16] = {0};
    if (mf_source_size(data))
        mf_source_peek(job, data, 0, head, sizeof head - 1);
    for (size_t i = 0; i < MF_COUNT(kinds); i++)
        if (mf_starts_with(head, kinds[i].magic))
            return kinds[i].extension;
    return NULL;
}

mf_texture mf_texture_of(mf_job *job, mf_source *data)
{
    char head[512] = {0};
    const size_t size =
        mf_source_size(data) ? mf_source_peek(job, data, 0, head, sizeof head - 1) : 0;
    const bool is_utf16 = mf_starts_with(head, "\xFF\xFE") || mf_starts_with(head, "\xFE\xFF");
    for (size_t i = 0; i < size && !is_utf16; i++)
        if ((uint8_t)head[i] < ' ' && !mf_is_one_of(head[i], "\t\n\f\r\x1A\x1B"))
            return MF_BINARY;
    return memchr(head, '\n', size) ? MF_HOST_TEXT : MF_OTHER_TEXT;
}
