/* Prefix codes. A code is a tree, and a table that walks its first levels in one step. */
#ifndef MF_PREFIX_H
#define MF_PREFIX_H

#include "formats/codecs/bits.h"

enum {
    MF_LONGEST_WORD = 32,
    MF_PREFIX_TABLE_BITS = 11,
    MF_PREFIX_NODES = 1024,

    /* A link of the tree is a symbol, or one of these. */
    MF_NO_SYMBOL = 1023, /* for bits that begin no word; above every symbol */
    MF_FIRST_NODE = 1024 /* plus the index of a node */
};

typedef struct mf_prefix_code {
    uint16_t table[1 << MF_PREFIX_TABLE_BITS]; /* a link times 16, plus the bits that lead to it */
    uint16_t nodes[MF_PREFIX_NODES][2];        /* the links for a 0 and a 1 */
    uint16_t root, node_count;
} mf_prefix_code;

/* Makes the code of Deflate: shorter words first, ties by symbol, and none for a length of 0. It
 * may be incomplete or empty. False if the lengths are too long, or too short to go round. */
bool mf_prefix_from_lengths(mf_prefix_code *code, mf_bit_order order, const uint8_t *lengths,
                            size_t count);

/* Reads a tree in which a 1 and eight bits are a leaf, and a 0 comes before two branches. The
 * order is msb. False if it is too large. */
bool mf_prefix_from_tree(mf_prefix_code *code, mf_bits *bits);

/* Any other code is begun, given its words or its nodes, and finished. A word's highest bit is the
 * first to be read, in either order. Adding fails if the word clashes or there is no room. */
void mf_prefix_begin(mf_prefix_code *code);
bool mf_prefix_add(mf_prefix_code *code, uint32_t symbol, uint32_t word, uint32_t length);
void mf_prefix_finish(mf_prefix_code *code, mf_bit_order order);

/* The next symbol, or MF_NO_SYMBOL. The order is the one that the code was made for. */
MF_HOT uint32_t mf_prefix_read(mf_bits *bits, mf_bit_order order, const mf_prefix_code *code)
{
    const uint32_t entry = code->table[mf_bits_peek(bits, order, MF_PREFIX_TABLE_BITS)];
    mf_bits_drop(bits, order, entry % 16);
    uint32_t link = entry / 16;
    while (__builtin_expect(link >= MF_FIRST_NODE, false))
        link = mf_bits_overrun(bits)
                   ? MF_NO_SYMBOL
                   : code->nodes[link - MF_FIRST_NODE][mf_bits_take(bits, order, 1)];
    return link;
}

MF_HOT uint32_t mf_lsb_symbol(mf_bits *bits, const mf_prefix_code *code)
{
    return mf_prefix_read(bits, MF_LSB_FIRST, code);
}

MF_HOT uint32_t mf_msb_symbol(mf_bits *bits, const mf_prefix_code *code)
{
    return mf_prefix_read(bits, MF_MSB_FIRST, code);
}

#endif
