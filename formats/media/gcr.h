/* Finding sectors among the nibbles of Apple's floppy disks. */
#ifndef MF_GCR_H
#define MF_GCR_H

#include "formats/media/apple_facts.h"

enum {
    MF_QUARTERS = 4, /* the places of the head from one 5.25 inch track to the next */
    MF_NO_VALUE = 0x80
};

/* The first member of each kind of image. */
typedef struct mf_tracks {
    /* The nibbles of two turns of the disk, which last until the next call; or none. A place is
     * 4 * track on a 5.25 inch disk, and 2 * track + side on a 3.5 inch one. */
    mf_bytes (*nibbles_at)(struct mf_tracks *tracks, uint32_t place);
} mf_tracks;

/* These give the disk its sectors, and a flaw for each that cannot be read. */
void mf_decode_gcr525(mf_job *job, mf_tracks *tracks, mf_disk *disk);
void mf_decode_gcr35(mf_job *job, mf_tracks *tracks, mf_disk *disk);

/* Gives the disk the sectors of an image that is nothing but tracks of nibbles. */
void mf_open_nibbles(mf_job *job, mf_source *file, mf_disk *disk);

/* The value of each nibble, or MF_NO_VALUE. */
typedef struct mf_nibble_code {
    uint8_t values[UINT8_MAX + 1];
} mf_nibble_code;

mf_nibble_code mf_six_bit_code(void);
mf_nibble_code mf_five_bit_code(void);

/* Takes `count` nibbles as values. False if there are too few, or one has no value. */
bool mf_take_values(mf_cursor *nibbles, const mf_nibble_code *code, uint8_t *values, size_t count);

enum mf_mark {
    MF_MARK_ADDRESS = 0x96,
    MF_MARK_OLD_ADDRESS = 0xB5, /* of 13 sectors */
    MF_MARK_DATA = 0xAD
};

/* Steps over the next D5 AA and the mark after it, and gives that; 0 at the end. */
uint8_t mf_take_mark(mf_cursor *nibbles);

/* What follows the mark of the data field that belongs to an address field just taken. It has
 * overrun if there is none. */
mf_cursor mf_data_field_after(mf_cursor nibbles);

#endif
