#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <utf8proc.h>

#include "cli/cli.h"

static bool allows_colour(FILE *stream)
{
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return !(refusal && *refusal) && !(terminal && !strcmp(terminal, "dumb")) &&
           isatty(fileno(stream));
}

/* A long listing would otherwise ask the system for every row. */
static bool has_colour(FILE *stream)
{
    static FILE *asked;
    static bool answer;
    if (stream != asked)
        answer = allows_colour(stream);
    asked = stream;
    return answer;
}

/* Controls, and the marks that turn the direction of what follows. */
static bool acts_on_terminal(int32_t c)
{
    return c < ' ' || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E) ||
           (c >= 0x2066 && c <= 0x2069);
}

/* With no stream it only measures. */
static size_t render(FILE *stream, const char *text)
{
    size_t width = 0;
    while (text[width] >= ' ' && text[width] <= '~')
        width++;
    if (stream)
        fwrite(text, 1, width, stream);
    for (text += width; *text;) {
        int32_t c = 0;
        char escape[16];
        const utf8proc_ssize_t size =
            utf8proc_iterate((const uint8_t *)text, (utf8proc_ssize_t)strnlen(text, 4), &c);
        const bool is_escaped = size < 0 || acts_on_terminal(c);
        if (is_escaped)
            (void)snprintf(escape, sizeof escape,
                           size < 0 || c <= 0xFF ? "\\x%02" PRIX32 : "\\u%04" PRIX32,
                           size < 0 ? (uint8_t)*text : (uint32_t)c);
        if (stream)
            fwrite(is_escaped ? escape : text, 1, is_escaped ? strlen(escape) : (size_t)size,
                   stream);
        width += is_escaped ? strlen(escape) : (size_t)utf8proc_charwidth(c);
        text += size < 0 ? 1 : size;
    }
    return width;
}

size_t put_text(FILE *stream, style look, const char *text)
{
    static const char *const codes[] = {
        [BOLD] = "1", [DIM] = "2", [RED] = "1;31", [YELLOW] = "33", [GREEN] = "32"};
    const bool is_styled = look != PLAIN && has_colour(stream);
    if (is_styled)
        fprintf(stream, "\033[%sm", codes[look]);
    const size_t width = render(stream, text);
    if (is_styled)
        fputs("\033[0m", stream);
    return width;
}

size_t text_width(const char *text)
{
    return render(NULL, text);
}

void pad(FILE *stream, size_t width, size_t columns)
{
    fprintf(stream, "%*s", (int)(width < columns ? columns - width : 0), "");
}

void complain(const char *format, ...)
{
    char sentence[LONGEST_FIELD];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    fputs("metaferry: ", stderr);
    put_text(stderr, PLAIN, sentence);
    fputc('\n', stderr);
}

const char *size_text(uint64_t bytes, char *text)
{
    static const char *const units[] = {"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    size_t unit = 0;
    double amount = (double)bytes;
    for (; amount >= 1024; unit++)
        amount /= 1024;
    (void)snprintf(text, 16, "%.*f %s", unit ? 1 : 0, amount, units[unit]);
    return text;
}
