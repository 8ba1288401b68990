#include "formats/acorn/disc_title.h"

#include "core/record/layout.h"
#include "core/text/charset.h"

static const char key[] = "title";

static mf_bytes trimmed(mf_bytes text)
{
    while (text.size && text.data[text.size - 1] == ' ')
        text.size--;
    return text;
}

mf_bytes mf_acorn_title(mf_bytes field)
{
    size_t size = 0;
    while (size < field.size && field.data[size] != '\0' && field.data[size] != '\r')
        size++;
    return trimmed((mf_bytes){field.data, size});
}

static mf_bytes legible(mf_job *job, const char *charset, mf_bytes title)
{
    const bool has_eight_bits = !mf_same(charset, MF_ASCII);
    mf_buffer text;
    mf_sink *out = mf_buffer_open(&text, job);
    for (size_t i = 0; i < title.size; i++)
        if (mf_is_printable(title.data[i]) || (has_eight_bits && title.data[i] > 0x7F))
            mf_sink_byte(out, title.data[i]);
    return trimmed(mf_buffer_keep(&text));
}

void mf_set_disc_title(mf_job *job, mf_volume *volume, const char *charset, mf_bytes title)
{
    const mf_bytes name = legible(job, charset, title);
    volume->name = name.size ? mf_decode(job, charset, name) : NULL;
    mf_keep_spelling(job, &volume->facts, key, title, name);
}

mf_bytes mf_disc_title(mf_job *job, const mf_volume *volume, const char *charset, size_t most)
{
    const mf_bytes name =
        legible(job, charset, mf_encode(job, charset, volume->name ? volume->name : "", most, '?'));
    const mf_bytes kept = mf_spelling(job, &volume->facts, key, name);
    return kept.size <= most ? kept : name;
}
