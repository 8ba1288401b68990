/* The values that Netatalk 3 and Samba keep in an extended attribute. */
#ifndef MF_SERVER_ATTRIBUTES_H
#define MF_SERVER_ATTRIBUTES_H

#include "core/record/record.h"

/* These give false, and leave the record alone, if the value is malformed. */
bool mf_netatalk_attribute_read(mf_job *job, mf_bytes value, mf_record *record);
bool mf_afp_info_read(mf_job *job, mf_bytes value, mf_record *record);

mf_bytes mf_netatalk_attribute(mf_job *job, const mf_record *record);

#endif
