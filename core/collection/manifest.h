/* The manifests of a normalised tree or of any BagIt bag. */
#ifndef MF_MANIFEST_H
#define MF_MANIFEST_H

#include "core/base/job.h"

#define MF_PAYLOAD_FOLDER "data"
#define MF_MANIFEST "manifest-sha256.txt"
#define MF_TAG_MANIFEST "tagmanifest-sha256.txt"
#define MF_BAG_DECLARATION "bagit.txt"
#define MF_BAG_INFO "bag-info.txt"
#define MF_STATE_FOLDER ".metaferry"

/* Whether a folder is one of those, finished or not. */
bool mf_has_manifest(mf_job *job, const char *folder);

/* Reports each file that is missing, extra or changed. Returns how many were listed. */
uint64_t mf_verify_manifests(mf_job *job, const char *folder);

#endif
