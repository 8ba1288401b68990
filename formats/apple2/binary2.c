/* Binary II: up to 256 ProDOS files, each a header and its data padded to 128 bytes. */
#include "formats/apple2/binary2.h"

const mf_format mf_binary2_inner_format = {
    .size = sizeof(mf_format), .id = "binary2-applesingle", .title = "Binary II"};

mf_bytes mf_take_phantom(mf_cursor *phantoms)
{
    const mf_bytes rest = {phantoms->at, phantoms->left};
    if (rest.size < MF_BINARY2_BLOCK || !mf_is_binary2_header(rest) ||
        !rest.data[MF_BINARY2_PHANTOM_AT])
        return (mf_bytes){0};
    const uint64_t size = MF_BINARY2_BLOCK + mf_binary2_place_of(rest.data).size;
    return size <= rest.size ? mf_take_up_to(phantoms, (size_t)mf_round_up(size, MF_BINARY2_BLOCK))
                             : (mf_bytes){0};
}

mf_bytes mf_phantom_finder_info(mf_bytes phantoms)
{
    enum {
        OPTION_LIST = 0x0100,
        PRODOS = 1,
        MFS = 5,
        HFS = 6,
        APPLESHARE = 13,
        FINDER_SIZE = 32
    };
    mf_cursor all = mf_cursor_over(phantoms);
    mf_bytes info = {0};
    for (mf_bytes phantom = mf_take_phantom(&all); phantom.data; phantom = mf_take_phantom(&all)) {
        mf_cursor in = mf_cursor_over((mf_bytes){phantom.data + MF_BINARY2_BLOCK,
                                                 (size_t)mf_binary2_place_of(phantom.data).size});
        const uint32_t kind = mf_take_be(&in, 2);
        mf_cursor list = mf_cursor_over(mf_take_up_to(&in, mf_take_le(&in, 2)));
        const uint32_t system = mf_take_le(&list, 2);
        if (kind == OPTION_LIST &&
            (system == PRODOS || system == MFS || system == HFS || system == APPLESHARE))
            info = mf_take_up_to(&list, FINDER_SIZE);
    }
    return info;
}

mf_record mf_binary2_envelope(const mf_record *record)
{
    mf_record envelope = *record;
    mf_set(&envelope, MF_PRODOS_TYPE, MF_TYPE_LBR);
    mf_set(&envelope, MF_PRODOS_AUX, MF_AUX_APPLESINGLE);
    return envelope;
}

static void probe(mf_job *job, const mf_sample *sample, mf_verdict *verdict)
{
    const mf_bytes head = {sample->head, sample->head_size};
    (void)job;
    if (mf_is_binary2_header(head)) {
        const bool is_whole = head.size >= MF_BINARY2_BLOCK;
        *verdict =
            (mf_verdict){.confidence = 100,
                         .basis = is_whole && mf_could_be_appbinary(head.data)
                                      ? "its four ID bytes; it is also valid AppBinary"
                                      : "its four ID bytes",
                         .variant = is_whole && head.data[MF_BINARY2_VERSION_AT] ? "v1" : "v0"};
    } else if (head.size >= MF_BINARY2_BLOCK && head.data[0] == '\r') {
        /* The first ID byte is a line feed, and so the first casualty of a text-mode transfer. */
        uint8_t mended[MF_BINARY2_BLOCK / 2];
        const bool has_grown = head.data[1] == '\n';
        for (size_t i = 0, at = 0; i < sizeof mended; i++, at++) {
            at += has_grown && head.data[at] == '\r' && head.data[at + 1] == '\n';
            mended[i] = head.data[at];
        }
        mended[0] = '\n';
        if (mf_is_binary2_header((mf_bytes){mended, sizeof mended}))
            *verdict =
                (mf_verdict){.confidence = 60, .basis = "its ID bytes, with line ends converted"};
    }
}

const mf_format mf_format_binary2 = {
    .size = sizeof(mf_format),
    .id = "binary2",
    .title = "Binary II",
    .extensions = "bny bqy bxy",
    .variants = "v1 v0 appbinary",
    .shape = MF_ARCHIVE,
    .platform = MF_PRODOS,
    .flags = MF_HOLDS_RESOURCE | MF_HOLDS_DIRECTORIES | MF_NEEDS_PARENTS | MF_EXACT,
    .names = &mf_prodos_names,
    .probe = probe,
    .read = mf_binary2_read,
    .write = mf_binary2_write,
};
