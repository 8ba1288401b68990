#include "formats/codecs/prefix.h"

enum {
    MOST_TREE_NODES = 256
};

void mf_prefix_begin(mf_prefix_code *code)
{
    code->root = MF_NO_SYMBOL;
    code->node_count = 0;
}

static uint16_t new_node(mf_prefix_code *code)
{
    uint16_t *links = code->nodes[code->node_count];
    links[0] = links[1] = MF_NO_SYMBOL;
    return (uint16_t)(MF_FIRST_NODE + code->node_count++);
}

bool mf_prefix_add(mf_prefix_code *code, uint32_t symbol, uint32_t word, uint32_t length)
{
    if (length > MF_LONGEST_WORD || symbol >= MF_NO_SYMBOL)
        return false;
    uint16_t *link = &code->root;
    while (length--) {
        if (*link == MF_NO_SYMBOL && code->node_count < MF_PREFIX_NODES)
            *link = new_node(code);
        if (*link < MF_FIRST_NODE)
            return false;
        link = &code->nodes[*link - MF_FIRST_NODE][word >> length & 1];
    }
    if (*link != MF_NO_SYMBOL)
        return false;
    *link = (uint16_t)symbol;
    return true;
}

/* Fills the entries that begin with the `depth` bits that lead to `link`; `first` is the lowest. */
static void tabulate(mf_prefix_code *code, mf_bit_order order, uint32_t link, uint32_t depth,
                     uint32_t first)
{
    const uint32_t count = 1U << (MF_PREFIX_TABLE_BITS - depth);
    if (link >= MF_FIRST_NODE && count > 1) {
        const uint16_t *links = code->nodes[link - MF_FIRST_NODE];
        tabulate(code, order, links[0], depth + 1, first);
        tabulate(code, order, links[1], depth + 1,
                 first + (order == MF_MSB_FIRST ? count / 2 : 1U << depth));
        return;
    }
    const uint32_t step = order == MF_MSB_FIRST ? 1 : 1U << depth;
    for (uint32_t i = 0; i < count; i++)
        code->table[first + i * step] = (uint16_t)(link * 16 + depth);
}

void mf_prefix_finish(mf_prefix_code *code, mf_bit_order order)
{
    tabulate(code, order, code->root, 0, 0);
}

bool mf_prefix_from_lengths(mf_prefix_code *code, mf_bit_order order, const uint8_t *lengths,
                            size_t count)
{
    uint32_t uses[UINT8_MAX + 1] = {0};
    uint64_t next_word[UINT8_MAX + 1] = {0};
    for (size_t symbol = 0; symbol < count; symbol++)
        uses[lengths[symbol]]++;
    for (size_t length = 1; length < MF_LONGEST_WORD; length++)
        next_word[length + 1] = (next_word[length] + uses[length]) * 2;

    /* A word that overflows its length wraps round, and clashes with the first. */
    bool is_valid = true;
    mf_prefix_begin(code);
    for (uint32_t symbol = 0; symbol < count && is_valid; symbol++) {
        const uint8_t length = lengths[symbol];
        is_valid = !length || mf_prefix_add(code, symbol, (uint32_t)next_word[length]++, length);
    }
    mf_prefix_finish(code, order);
    return is_valid;
}

static bool read_branch(mf_prefix_code *code, mf_bits *bits, uint16_t *link)
{
    if (mf_msb(bits, 1)) {
        *link = (uint16_t)mf_msb(bits, 8);
        return true;
    }
    if (code->node_count == MOST_TREE_NODES)
        return false;
    *link = new_node(code);
    uint16_t *links = code->nodes[*link - MF_FIRST_NODE];
    return read_branch(code, bits, &links[0]) && read_branch(code, bits, &links[1]);
}

bool mf_prefix_from_tree(mf_prefix_code *code, mf_bits *bits)
{
    mf_prefix_begin(code);
    const bool is_valid = read_branch(code, bits, &code->root);
    mf_prefix_finish(code, MF_MSB_FIRST);
    return is_valid;
}
