/* A DOS 3.3 file's native type, which restates its ProDOS type and its lock by the table of the
 * Binary II specification. Other records are left alone. */
#ifndef MF_DOS_TYPE_H
#define MF_DOS_TYPE_H

#include "core/record/record.h"

/* Whether the record says that it is a file of DOS 3.3 or 3.2. */
bool mf_is_dos_file(const mf_record *record);

/* Each adds the side that is absent. */
void mf_derive_from_dos_type(mf_record *record);
void mf_derive_dos_type(mf_record *record);

/* Makes the two sides agree after an edit. */
void mf_reconcile_dos_type(mf_record *record, mf_field changed);

#endif
