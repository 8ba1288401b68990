/* What ZIP borrows of AppleDouble, for the __MACOSX folder. */
#ifndef MF_APPLEDOUBLE_H
#define MF_APPLEDOUBLE_H

#include "formats/builtin.h"

#define MF_MACOS_FOLDER "__MACOSX"

/* The header that macOS would make for a record; NULL if there is nothing to put in one. */
mf_source *mf_macos_header(mf_job *job, const mf_record *record);

#endif
