#include "formats/spectrum/tzx_block.h"

enum {
    TURBO = 0x11,
    TURBO_BITS_AT = 0x0C,
    PURE_DATA = 0x14,
    PURE_BITS_AT = 0x04
};

static const mf_tzx_kind kinds[] = {
    {MF_TZX_STANDARD, 4, 2, 2, 1, MF_TZX_DATA, "short data"},
    {TURBO, 18, 15, 3, 1, MF_TZX_DATA, "short turbo data"},
    {0x12, 4, 0, 0, 0, MF_TZX_OTHER, "tone"},
    {0x13, 1, 0, 1, 2, MF_TZX_OTHER, "pulses"},
    {PURE_DATA, 10, 7, 3, 1, MF_TZX_DATA, "short pure data"},
    {0x15, 8, 5, 3, 1, MF_TZX_OPAQUE, "direct recording"},
    {0x18, 4, 0, 4, 1, MF_TZX_OPAQUE, "CSW recording"},
    {0x19, 4, 0, 4, 1, MF_TZX_OPAQUE, "generalized data"},
    {0x20, 2, 0, 0, 0, MF_TZX_OTHER, "pause"},
    {0x21, 1, 0, 1, 1, MF_TZX_OTHER, "group start"},
    {0x22, 0, 0, 0, 0, MF_TZX_OTHER, "group end"},
    {0x23, 2, 0, 0, 0, MF_TZX_OTHER, "jump"},
    {0x24, 2, 0, 0, 0, MF_TZX_OTHER, "loop start"},
    {0x25, 0, 0, 0, 0, MF_TZX_OTHER, "loop end"},
    {0x26, 2, 0, 2, 2, MF_TZX_OTHER, "call"},
    {0x27, 0, 0, 0, 0, MF_TZX_OTHER, "return"},
    {0x28, 2, 0, 2, 1, MF_TZX_OTHER, "select"},
    {0x2A, 4, 0, 4, 1, MF_TZX_OTHER, "stop if 48K"},
    {0x2B, 4, 0, 4, 1, MF_TZX_OTHER, "signal level"},
    {0x30, 1, 0, 1, 1, MF_TZX_OTHER, "text"},
    {0x31, 2, 1, 1, 1, MF_TZX_OTHER, "message"},
    {0x32, 2, 0, 2, 1, MF_TZX_OTHER, "archive info"},
    {0x33, 1, 0, 1, 3, MF_TZX_OTHER, "hardware type"},
    {0x34, 8, 0, 0, 0, MF_TZX_OTHER, "emulation info"},
    {0x35, 20, 16, 4, 1, MF_TZX_OTHER, "custom info"},
    {0x40, 4, 1, 3, 1, MF_TZX_OPAQUE, "snapshot"},
    {0x5A, 9, 0, 0, 0, MF_TZX_OTHER, "appended tape"},
};

const mf_tzx_kind *mf_tzx_kind_of(uint8_t id)
{
    static const mf_tzx_kind unknown = {0, 4, 0, 4, 1, MF_TZX_OPAQUE, "unknown"};
    for (size_t i = 0; i < MF_COUNT(kinds); i++)
        if (kinds[i].id == id)
            return &kinds[i];
    return &unknown;
}

bool mf_tzx_read_block(mf_job *job, mf_source *source, uint64_t at, mf_tzx_block *block)
{
    *block = (mf_tzx_block){.start = at};
    const size_t found = mf_source_peek(job, source, at, block->head, sizeof block->head);
    const mf_tzx_kind *kind = block->kind = mf_tzx_kind_of(block->head[0]);
    block->at = at + 1 + kind->fixed_size;
    block->size = (uint64_t)kind->unit * mf_le(block->head + 1 + kind->count_at, kind->count_width);
    return found > kind->fixed_size ||
           mf_source_read(job, source, at, block->head, 1U + kind->fixed_size);
}

bool mf_tzx_has_whole_bytes(const mf_tzx_block *block)
{
    const uint8_t id = block->kind->id;
    return id == MF_TZX_STANDARD ||
           block->head[1 + (id == TURBO ? TURBO_BITS_AT : PURE_BITS_AT)] == 8;
}
