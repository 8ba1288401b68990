#include "formats/mac/hfs_order.h"

#include "core/base/ascii.h"

/* In Mac OS Roman. The controls come before these, and all other bytes after them, by value. */
static const char ascending[] = " !\"\xD2\xD3\xC7\xC8#$%&'\xD4\xD5()*+,-./0123456789:;<=>?@"
                                "A\x88\x80\x8B\x81\xAE`\x87\x89\xBB"
                                "BC\x82"
                                "DE\x83\x8F\x90\x91"
                                "FGHI\x92\x93\x94\x95"
                                "JKLMN\x84"
                                "O\x85\x9B\xAF\xCE\x97\x98\x99\xBC"
                                "PQRS\xA7"
                                "TU\x86\x9C\x9D\x9E"
                                "VWXY\xD8"
                                "Z[\\]^_{|}~\x7F";

/* The second of each pair counts as the first. Only some accented letters have their case ignored,
 * and the hard space is a space. */
static const uint8_t twins[][2] = {{0x20, 0xCA}, {0x88, 0xCB}, {0x80, 0x8A}, {0x8B, 0xCC},
                                   {0x81, 0x8C}, {0xAE, 0xBE}, {0x82, 0x8D}, {0x83, 0x8E},
                                   {0x84, 0x96}, {0x85, 0x9A}, {0x9B, 0xCD}, {0xAF, 0xBF},
                                   {0xCE, 0xCF}, {0x86, 0x9F}};

mf_hfs_order mf_hfs_order_make(void)
{
    mf_hfs_order order = {0};
    uint8_t rank = 0;
    for (size_t byte = 0; byte < ' '; byte++)
        order.ranks[byte] = ++rank;
    for (const char *c = ascending; *c; c++)
        order.ranks[(uint8_t)*c] = ++rank;
    for (size_t letter = 'a'; letter <= 'z'; letter++)
        order.ranks[letter] = order.ranks[letter - 'a' + 'A'];
    for (size_t i = 0; i < MF_COUNT(twins); i++)
        order.ranks[twins[i][1]] = order.ranks[twins[i][0]];
    for (size_t byte = 0; byte < MF_COUNT(order.ranks); byte++)
        if (!order.ranks[byte])
            order.ranks[byte] = ++rank;
    return order;
}

const char *mf_hfs_sort_key(mf_job *job, const mf_hfs_order *order, uint32_t parent, mf_bytes name)
{
    uint8_t id[4];
    char *key = mf_alloc(job, 2 * sizeof id + name.size + 1);
    if (!key)
        return "";
    mf_put_be(id, sizeof id, parent);
    mf_hex(key, id, sizeof id, true);
    for (size_t i = 0; i < name.size; i++)
        key[2 * sizeof id + i] = (char)order->ranks[name.data[i]];
    return key;
}
