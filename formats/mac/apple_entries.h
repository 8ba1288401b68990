/* The entries of AppleSingle and AppleDouble that hold metadata. */
#ifndef MF_APPLE_ENTRIES_H
#define MF_APPLE_ENTRIES_H

#include "formats/mac/finder.h"

enum mf_entry_id {
    MF_ID_DATA = 1,
    MF_ID_RESOURCE = 2,
    MF_ID_NAME = 3,
    MF_ID_COMMENT = 4,
    MF_ID_FILE_INFO = 7, /* version 1; its shape depends on the home file system */
    MF_ID_DATES = 8,
    MF_ID_FINDER = 9,
    MF_ID_MAC = 10,
    MF_ID_PRODOS = 11
};

typedef enum mf_home {
    MF_NO_HOME,
    MF_HOME_PRODOS,
    MF_HOME_MAC,
    MF_HOME_MS_DOS,
    MF_HOME_UNIX,
    MF_HOME_NETATALK
} mf_home;

typedef struct mf_apple_style {
    uint32_t version; /* 1 or 2 */
    mf_home home;
} mf_apple_style;

/* The known ones, in the order that they are written and decoded; 0 ends the list. */
extern const uint32_t mf_metadata_ids[];

bool mf_is_metadata_id(mf_apple_style style, uint32_t id);

/* Whether a record has anything to put in the entry. */
bool mf_needs_entry(mf_apple_style style, const mf_record *record, uint32_t id);

enum {
    MF_SECONDS_TO_2000 = 946684800
};

/* A date in signed seconds, which are written from 2000. `epoch` is in seconds from 1970. */
void mf_apple_take_date(mf_job *job, mf_record *record, mf_field field, uint32_t date,
                        int64_t epoch);
uint32_t mf_apple_date(const mf_job *job, const mf_record *record, mf_field field);

void mf_entry_decode(mf_job *job, mf_apple_style style, uint32_t id, mf_bytes bytes,
                     mf_record *record);
mf_bytes mf_entry_encode(mf_job *job, mf_apple_style style, uint32_t id, const mf_record *record);

#endif
