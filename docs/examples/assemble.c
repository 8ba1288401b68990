/* assemble >hello.ssd: an assembler's last step, from machine code to a disc that a BBC Micro
 * boots. No file is opened. */
#include <metaferry.h>
#include <stdio.h>

/* Prints the text that follows it, through OSASCI. It is assembled for &1900. */
static const uint8_t code[] = {0xA2, 0x00,       /* LDX #0 */
                               0xBD, 0x0E, 0x19, /* LDA text,X */
                               0xF0, 0x06,       /* BEQ done */
                               0x20, 0xE3, 0xFF, /* JSR OSASCI */
                               0xE8,             /* INX */
                               0xD0, 0xF5,       /* BNE to the LDA */
                               0x60,             /* done: RTS */
                               'A',  'H',  'O',  'Y', '\r', 0};
static const char boot[] = "*RUN HELLO\r";

static bool write_to(void *file, const void *bytes, size_t size)
{
    return fwrite(bytes, 1, size, file) == size;
}

int main(void)
{
    mf_context *context = mf_context_new();
    mf_context_set(context, "sidecar", "never");

    /* A failure sticks, and comes out in the last result. */
    mf_result *disc = mf_build(context);
    mf_record *program = mf_build_file(disc, "HELLO", code, sizeof code);
    mf_build_set(disc, program, "acorn.load", "1900");
    mf_build_set(disc, program, "acorn.exec", "1900");
    mf_build_file(disc, "!BOOT", boot, sizeof boot - 1);
    mf_build_set(disc, NULL, "volume.name", "HELLO");
    mf_build_set(disc, NULL, "volume.boot", "3"); /* *EXEC !BOOT */
    mf_result *written = mf_write(context, disc, "hello.ssd", write_to, stdout);

    const mf_note *note = NULL;
    for (size_t i = 0; (note = mf_result_note(written, i)) != NULL; i++)
        (void)fprintf(stderr, "%s: %s\n", note->code, note->message);

    const mf_status status = mf_result_status(written);
    mf_result_free(written);
    mf_result_free(disc);
    mf_context_free(context);
    return status == MF_OK && fflush(stdout) == 0 ? 0 : 1;
}
