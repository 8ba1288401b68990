/* The constants of StuffIt's methods 13 and 15. */
#ifndef MF_STUFFIT_TABLES_H
#define MF_STUFFIT_TABLES_H

#include <stdint.h>

enum {
    MF_SIT13_SYMBOLS = 321,
    MF_SIT13_MOST_DISTANCES = 17,
    MF_SIT13_PRESETS = 5,
    MF_SIT13_META_SYMBOLS = 37,
    MF_ARSENIC_GAPS = 256
};

/* The lengths of the words of method 13's three codes. */
typedef struct mf_sit13_lengths {
    uint8_t after_literal[MF_SIT13_SYMBOLS], after_match[MF_SIT13_SYMBOLS];
    uint8_t distance[MF_SIT13_MOST_DISTANCES];
} mf_sit13_lengths;

extern const mf_sit13_lengths mf_sit13_presets[MF_SIT13_PRESETS];

/* The code in which other lengths are given. A word's highest bit is read first. */
extern const uint16_t mf_sit13_meta_words[MF_SIT13_META_SYMBOLS];
extern const uint8_t mf_sit13_meta_lengths[MF_SIT13_META_SYMBOLS];

/* How far apart the bytes are that a randomised block has flipped. */
extern const uint16_t mf_arsenic_gaps[MF_ARSENIC_GAPS];

#endif
