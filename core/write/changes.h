/* Finding losses by comparing an entry with what the target would give back for it. */
#ifndef MF_CHANGES_H
#define MF_CHANGES_H

#include "core/record/volume.h"
#include "core/registry/format.h"

typedef MF_LIST(mf_change) mf_changes;

typedef struct mf_comparer {
    mf_job *job;
    const mf_format *format;
    const mf_volume *volume; /* that the target would give back, or NULL */
    mf_buffer changes;       /* of mf_change */
    bool sidecar_is_part;    /* of the format, so that only a host file's name can differ */
    const char *last_reason[MF_FIELD_COUNT]; /* most repeat, and are kept once */
} mf_comparer;

void mf_compare(mf_comparer *comparer, size_t index, const mf_record *entry,
                const mf_record *fitted);

/* `fitted` is NULL if the target has no volume. The changes are given to entry 0. */
void mf_compare_volumes(mf_comparer *comparer, const mf_volume *volume, const mf_volume *fitted);

size_t mf_change_count(const mf_comparer *comparer);
void mf_add_change(mf_comparer *comparer, mf_change_kind kind, size_t index, const char *field,
                   const char *reason);

#endif
