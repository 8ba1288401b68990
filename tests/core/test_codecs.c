/* Checksums and codecs on known vectors: the CRC catalogue's check values, Python's binascii and
 * zlib, compress streams that gzip accepts, and streams laid out from the formats' descriptions. */
#include <criterion/criterion.h>

#include "core/io/digest.h"
#include "core/registry/format.h"
#include "formats/codecs/checksum.h"
#include "formats/codecs/codecs.h"
#include "formats/codecs/runs.h"
#include "formats/codecs/shrinkit.h"
#include "tests/support/fixture.h"

#define BYTES(text)                               \
    {                                             \
        (const uint8_t *)(text), sizeof(text) - 1 \
    }

/* Sixteen runs of 256 As, DB 41 FF, as nine-bit LZW codes. */
#define CHUNK_CODES "\xDB\x82\xFC\x0B\x38\x50\x20\xC1\x83\x06\x13\x16\x5C\x88\x90\xA1\x42\x82"

TestSuite(codecs, .init = start_job, .fini = finish_job);

typedef struct vector {
    mf_decode_fn *decode;
    uint32_t parameter;
    mf_bytes packed;
    const char *text; /* what it expands to, or part of what is wrong with it */
} vector;

static const char *expand(const vector *input, uint64_t size, mf_bytes *result)
{
    mf_buffer out;
    const mf_decoding decoding = {.packed = mf_source_of_bytes(&job, input->packed),
                                  .size = size,
                                  .parameter = input->parameter};
    const char *fault = input->decode(&decoding, mf_buffer_open(&out, &job));
    *result = mf_buffer_keep(&out);
    return fault;
}

Test(codecs, checksums_whole_and_in_pieces)
{
    static const struct {
        mf_checksum_fn *update;
        uint32_t start, of_digits, of_every_byte;
    } cases[] = {{mf_crc16, 0, 0x31C3, 0x7E55},      {mf_crc16, 0xFFFF, 0x29B1, 0x3FBD},
                 {mf_crc16_arc, 0, 0xBB3D, 0xBAD3},  {mf_crc32, 0, 0xCBF43926, 0x29058C73},
                 {mf_sum16, 0xFF00, 0x00DD, 0x7E80}, {mf_xor8, 0xFF, 0xCE, 0xFF}};
    uint8_t all[256];
    for (size_t i = 0; i < sizeof all; i++)
        all[i] = (uint8_t)i;
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        mf_checksum_fn *update = cases[i].update;
        cr_expect_eq(update(cases[i].start, (const uint8_t *)"123456789", 9), cases[i].of_digits,
                     "case %zu", i);
        for (size_t cut = 0; cut <= 17; cut++)
            cr_expect_eq(update(update(cases[i].start, all, cut), all + cut, sizeof all - cut),
                         cases[i].of_every_byte, "case %zu, cut at %zu", i, cut);
    }
}

Test(codecs, sha256)
{
    char text[MF_SHA256_TEXT];
    mf_source *source = mf_source_of_bytes(&job, mf_bytes_of("abc"));
    cr_assert(mf_source_digest(&job, source));
    cr_expect_str_eq(mf_digest_text(source, text),
                     "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

Test(codecs, decoding)
{
    static const vector cases[] = {
        {mf_decode_runs, 0, BYTES("x\x90\x04y"), "xxxxy"},
        {mf_decode_runs, 0, BYTES("x\x90\x01"), "x"},
        {mf_decode_runs, 0, BYTES("x\x90\x00\x90\x03"), "x\x90\x90\x90"},
        /* Two nodes: A is 0, B is 10 and the end is 11. */
        {mf_decode_squeeze, 0, BYTES("\x02\x00\xBE\xFF\x01\x00\xBD\xFF\xFF\xFE\x32"), "ABA"},
        {mf_decode_squeeze, 0, BYTES("\x00\x00"), ""},
        /* Codes 65 66 257 259 66, of which 259 is used before it is defined. */
        {mf_decode_compress, MF_WIDTH_IN_HEADER, BYTES("\x1F\x9D\x90\x41\x84\x04\x1C\x28\x04"),
         "ABABABAB"},
        /* A clear code wastes the rest of its group of eight. */
        {mf_decode_compress, 13, BYTES("\x41\x84\x00\x04\x00\x00\x00\x00\x00\x43\x02\x02"),
         "ABCCC"},
        {mf_decode_compress, MF_WIDTH_IN_FIRST_BYTE | MF_THEN_RUNS, BYTES("\x0C\x41\x20\x15\x00"),
         "AAAAA"},
        {mf_decode_shrinkit, 1, BYTES("\x94\xD6\x00\xDB\x30\x00\x01" CHUNK_CODES), "AAAAA"},
        {mf_decode_shrinkit, 2, BYTES("\xFE\xDB\x30\x80\x16\x00" CHUNK_CODES), "AAAAA"},
        {mf_decode_deflate, 0, BYTES("\x4B\x4B\x2D\x2A\xAA\x54\x48\x43\x90\x00"),
         "ferry ferry ferry"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        mf_bytes result;
        const char *fault = expand(&cases[i], strlen(cases[i].text), &result);
        cr_expect_null(fault, "case %zu: %s", i, fault);
        cr_expect(mf_bytes_equal(result, mf_bytes_of(cases[i].text)), "case %zu", i);
    }
}

Test(codecs, faults_are_named)
{
    static const vector cases[] = {
        {mf_decode_squeeze, 0, BYTES("\x02\x00\xBE\xFF"), "tree is cut short"},
        {mf_decode_squeeze, 0, BYTES("\x01\x00\xBE\xFF\xFF\xFE\x00"), "before its end mark"},
        {mf_decode_squeeze, 0, BYTES("\x01\x00\x05\x00\xFF\xFE\x00"), "tree is not valid"},
        {mf_decode_compress, 12, BYTES("\x41\x58\x02"), "not defined"},
        {mf_decode_compress, MF_WIDTH_IN_FIRST_BYTE, BYTES("\x11\x41\x00"), "code width"},
        {mf_decode_shrinkit, 1, BYTES("\x95\xD6\x00\xDB\x30\x00\x01" CHUNK_CODES), "checksum"},
        {mf_decode_shrinkit, 2, BYTES("\xFE\xDB\x30\x80\x16\x00\xDB\x82"), "cut short"},
        {mf_decode_shrinkit, 2, BYTES("\xFE\xDB\x03\x00\xDB\x41\xFF"), "do not fill"},
        {mf_decode_shrinkit, 2, BYTES("\xFE\xDB\x01\x10"), "too large"}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        mf_bytes result;
        const char *fault = expand(&cases[i], 5, &result);
        cr_expect(fault && strstr(fault, cases[i].text), "case %zu: %s", i, fault ? fault : "none");
    }
}

Test(codecs, runs_are_packed_and_unpacked_a_byte_at_a_time)
{
    static const mf_bytes cases[][2] = {{BYTES("xxy"), BYTES("xxy")},
                                        {BYTES("xyyyyy"), BYTES("xy\x90\x05")},
                                        {BYTES("\0\0\0\0"), BYTES("\0\x90\x04")},
                                        {BYTES("\x90\x90\x90"), BYTES("\x90\0\x90\0\x90\0")}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        mf_buffer packed;
        mf_buffer plain;
        mf_runs packer = mf_packing_runs(mf_buffer_open(&packed, &job));
        mf_runs unpacker = mf_unpacking_runs(mf_buffer_open(&plain, &job));
        for (size_t at = 0; at < cases[i][0].size; at++)
            mf_sink_byte(&packer.sink, cases[i][0].data[at]);
        mf_finish_packing(&packer);
        for (size_t at = 0; at < cases[i][1].size; at++)
            mf_sink_byte(&unpacker.sink, cases[i][1].data[at]);
        cr_expect(mf_bytes_equal(mf_buffer_keep(&plain), cases[i][0]), "case %zu", i);
        cr_expect(mf_bytes_equal(mf_buffer_keep(&packed), cases[i][1]), "case %zu", i);
    }
}

Test(codecs, a_run_is_at_most_255)
{
    mf_buffer packed;
    mf_runs packer = mf_packing_runs(mf_buffer_open(&packed, &job));
    mf_sink_fill(&packer.sink, 'x', 259);
    mf_finish_packing(&packer);
    cr_expect(mf_bytes_equal(mf_buffer_keep(&packed), mf_bytes_of("x\x90\xFFx\x90\x04")));
}

Test(codecs, lzw2_comes_back_after_its_table_fills)
{
    static uint8_t plain[20 * MF_CHUNK_SIZE + 1];
    uint32_t state = 1;
    for (size_t i = 0; i < sizeof plain; i++) {
        state = state * 1103515245 + 12345;
        plain[i] = (uint8_t)(0xD8 + (state >> 29)); /* eight values, the run escape among them */
    }
    const mf_bytes whole = {plain, sizeof plain};
    mf_buffer packed;
    const uint32_t crc =
        mf_encode_shrinkit(mf_source_of_bytes(&job, whole), mf_buffer_open(&packed, &job));
    cr_expect_eq(crc, mf_crc16(0xFFFF, plain, sizeof plain));
    const vector input = {mf_decode_shrinkit, 2, mf_buffer_keep(&packed), NULL};
    cr_expect_lt(input.packed.size, sizeof plain * 3 / 4);
    mf_bytes result;
    cr_expect_null(expand(&input, sizeof plain, &result));
    cr_expect(mf_bytes_equal(result, whole));
}
