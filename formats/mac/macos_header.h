/* The ._NAME that macOS puts beside any file that has extended attributes, such as a download. */
#ifndef MF_MACOS_HEADER_H
#define MF_MACOS_HEADER_H

#include "formats/mac/apple_file.h"

/* The layout key which says that a header had the placeholder where a fork would be. */
#define MF_PLACEHOLDER_KEY "placeholder"

/* What an AppleDouble header says of the vintage file. */
typedef struct mf_header_worth {
    bool has_fork;            /* a real one */
    bool has_placeholder;     /* what macOS writes for a file that has none */
    bool has_metadata;        /* anything else, apart from the attributes */
    bool has_more_than_flags; /* such as a type; today's macOS gives any file a colour label */
    bool has_attributes;
} mf_header_worth;

/* A damaged header counts as having everything, so that its reader reports it. */
mf_header_worth mf_weigh_header(mf_job *job, mf_source *header);

mf_source *mf_placeholder_fork(mf_job *job);

/* For a record that is about to be written as a header. Some tools have taken a placeholder for a
 * fork, which is then content. Its header gets a filler of zeros, as macOS's never has. */
void mf_vouch_for_fork(mf_job *job, mf_record *record);

#endif
