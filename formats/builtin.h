/* The built-in formats, in the one table that lists them.
 *
 * Conventions are tried on a folder in this order, which is their order of precedence. The neutral
 * one, `files`, must be last. */
#ifndef MF_BUILTIN_H
#define MF_BUILTIN_H

#include "core/disk/disk.h"

/* clang-format off */
#define MF_BUILTIN_FORMATS(X) \
    X(binary2)                \
    X(nufx)                   \
    X(squeeze)                \
    X(applelink)              \
    X(binscii)                \
    X(dos33)                  \
    X(prodos)                 \
    X(appledos)               \
    X(pascal)                 \
    X(macbinary)              \
    X(applesingle)            \
    X(binhex)                 \
    X(stuffit)                \
    X(compactpro)             \
    X(packit)                 \
    X(diskdoubler)            \
    X(hfs)                    \
    X(mfs)                    \
    X(zip)                    \
    X(tar)                    \
    X(black)                  \
    X(getback)                \
    X(spark)                  \
    X(arcfs)                  \
    X(cjr)                    \
    X(squash)                 \
    X(uef)                    \
    X(dfs)                    \
    X(adfs)                   \
    X(tap)                    \
    X(tzx)                    \
    X(if1)                    \
    X(hobeta)                 \
    X(plus3dos)               \
    X(scl)                    \
    X(trdos)                  \
    X(inf)                    \
    X(softmdfs)               \
    X(macterminal)            \
    X(prodos_names)           \
    X(acorn_names)            \
    X(acorn_xattr)            \
    X(cadius)                 \
    X(mac_xattr)              \
    X(basilisk)               \
    X(pc_exchange)            \
    X(appledouble)            \
    X(files)

/* The media of disks, and the ways of dividing one. A tie goes to the earlier. */
#define MF_BUILTIN_MEDIA(X) \
    X(2img)                 \
    X(woz)                  \
    X(moof)                 \
    X(disk_copy)            \
    X(dart)                 \
    X(nib)                  \
    X(shrinkit)             \
    X(partition_map)        \
    X(dos_master)           \
    X(dos_halves)           \
    X(trd)                  \
    X(dos_order)            \
    X(d13)                  \
    X(blocks)               \
    X(dsk)                  \
    X(physical_order)       \
    X(adfs)                 \
    X(adl)                  \
    X(hdf)                  \
    X(ads)                  \
    X(adm)                  \
    X(adf)                  \
    X(dsd)                  \
    X(ssd)                  \
    X(dfs)                  \
    X(dfs_sides)
/* clang-format on */

#define MF_DECLARE_FORMAT(name) extern const mf_format mf_format_##name;
MF_BUILTIN_FORMATS(MF_DECLARE_FORMAT)

#define MF_DECLARE_MEDIUM(name) extern const mf_medium mf_medium_##name;
MF_BUILTIN_MEDIA(MF_DECLARE_MEDIUM)

bool mf_is_builtin(const mf_format *format);

/* Names the formats that are known but not opened. */
void mf_recognise_foreign(const mf_sample *sample, mf_identity *identity);

#endif
