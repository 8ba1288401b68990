/* Which format do I want? What each built-in one is for. */
#include "core/registry/format.h"
#include "core/text/cut.h"
#include "formats/builtin.h"

#define APPLE "Apple II"
#define MAC "Macintosh"
#define ACORN "Acorn"
#define ZX "ZX Spectrum"
#define ANY "Any"

#define EMULATOR "emulator"
#define MACHINE "machine"
#define HOST "host"
#define ONLY_READ NULL

typedef struct row {
    const char *id, *machine, *uses, *summary;
} row;

/* clang-format off */
static const row rows[] = {
    {"files", ANY, HOST, "Plain files, each with a sidecar that keeps everything"},
    {"zip", ANY, HOST " " MACHINE, "The archive that opens anywhere, with types and forks inside"},
    {"tar", ANY, ONLY_READ, "Unix archive, with any companion files in it"},

    {"prodos", APPLE, EMULATOR " " MACHINE, "ProDOS disk or hard disk image"},
    {"appledos", APPLE, EMULATOR " " MACHINE, "DOS 3.3 disk image"},
    {"nufx", APPLE, MACHINE, "ShrinkIt archive, the usual way to send Apple II files"},
    {"binary2", APPLE, MACHINE, "Simple archive that terminal programs unpack as it arrives"},
    {"prodos-names", APPLE, HOST " " EMULATOR, "Files named NAME#062000, as cross-assemblers use"},
    {"dos33", APPLE, HOST, "One DOS 3.3 file, with its address and length in front"},
    {"pascal", APPLE, ONLY_READ, "Apple Pascal disk image"},
    {"squeeze", APPLE, ONLY_READ, "One file compressed by SQ or BLU"},
    {"applelink", APPLE, ONLY_READ, "Archive of AppleLink's conversion utility"},
    {"binscii", APPLE, ONLY_READ, "Files as text, from Usenet and mail"},
    {"cadius", APPLE, ONLY_READ, "Files with a _FileInformation.txt in their folder"},

    {"hfs", MAC, EMULATOR " " MACHINE, "Macintosh disk or hard disk image"},
    {"stuffit", MAC, MACHINE, "StuffIt archive, the usual way to send several Mac files"},
    {"macbinary", MAC, MACHINE " " EMULATOR, "One file with both forks, for transfer programs"},
    {"binhex", MAC, MACHINE, "One file with both forks, as text that survives mail"},
    {"applesingle", MAC, HOST, "One Mac or ProDOS file with both forks, as cc65 makes"},
    {"appledouble", MAC, HOST, "Files with ._ companions, as macOS and Netatalk keep them"},
    {"mac-xattr", MAC, HOST, "Files with forks and types in their extended attributes"},
    {"basilisk", MAC, EMULATOR, "A shared folder for Basilisk II and SheepShaver"},
    {"macterminal", MAC, HOST, "The .info, .data and .rsrc files of macget and macput"},
    {"mfs", MAC, ONLY_READ, "400K disk image of the first Macintoshes"},
    {"compactpro", MAC, ONLY_READ, "Compact Pro archive"},
    {"packit", MAC, ONLY_READ, "PackIt archive, from before StuffIt"},
    {"diskdoubler", MAC, ONLY_READ, "File or archive compressed by DiskDoubler"},
    {"pc-exchange", MAC, ONLY_READ, "Files that a Macintosh left on a DOS disk"},

    {"dfs", ACORN, EMULATOR " " MACHINE, "BBC Micro disc image"},
    {"adfs", ACORN, EMULATOR " " MACHINE, "Disc image for the Master, Electron and Archimedes"},
    {"uef", ACORN, EMULATOR " " MACHINE, "Tape image for the BBC Micro and Electron"},
    {"inf", ACORN, HOST " " EMULATOR, "Files with their addresses in .inf companions"},
    {"acorn-names", ACORN, EMULATOR " " HOST, "Files named NAME,ffb, as HostFS and NFS use"},
    {"acorn-xattr", ACORN, HOST, "Files with their addresses in extended attributes"},
    {"softmdfs", ACORN, HOST, "Files as the SoftMDFS file server keeps them"},
    {"black", ACORN, MACHINE, "Andrew Black's simple archive for the BBC Micro"},
    {"getback", ACORN, MACHINE, "Archive of Acorn's backup programs for file servers"},
    {"spark", ACORN, ONLY_READ, "RISC OS archive of Spark and SparkFS"},
    {"arcfs", ACORN, ONLY_READ, "RISC OS archive of ArcFS"},
    {"squash", ACORN, ONLY_READ, "One file compressed by RISC OS"},
    {"cjr", ACORN, ONLY_READ, "BBC Micro archive, much like Black's"},

    {"tap", ZX, EMULATOR " " MACHINE, "The tape image that every emulator loads"},
    {"tzx", ZX, EMULATOR " " MACHINE, "Tape image with timings and a description"},
    {"trdos", ZX, EMULATOR " " MACHINE, "TR-DOS disk image, for the Beta Disk interface"},
    {"scl", ZX, EMULATOR, "The files of a TR-DOS disk, without its free space"},
    {"hobeta", ZX, EMULATOR " " HOST, "One TR-DOS file with its catalogue entry"},
    {"plus3dos", ZX, MACHINE " " EMULATOR, "One file with the header of the +3, esxDOS and the Next"},
    {"if1", ZX, MACHINE, "One file as Interface 1 sends it over a serial line"},
};
/* clang-format on */

static const char kept_in_attributes[] = "acorn-xattr mac-xattr";

/* A format that was added is known only by its platform. */
static row row_of(const mf_format *format)
{
    static const char *const machines[] = {[MF_ANY_PLATFORM] = ANY,
                                           [MF_PRODOS] = APPLE,
                                           [MF_MAC] = MAC,
                                           [MF_ACORN] = ACORN,
                                           [MF_SPECTRUM] = ZX};
    for (size_t i = 0; i < MF_COUNT(rows); i++)
        if (mf_same(rows[i].id, format->id) && mf_is_builtin(format))
            return rows[i];
    return (row){.machine =
                     format->platform < MF_COUNT(machines) ? machines[format->platform] : ANY};
}

static const char *kind_of(const mf_format *format)
{
    if (format->flags & (MF_DISK | MF_DISK_LIKE | MF_TAPE))
        return format->flags & MF_TAPE ? "tape" : "disk";
    if (format->shape == MF_CONVENTION)
        return "folder";
    return format->shape == MF_WRAPPER ? "wrapper" : "archive";
}

static const char *fact_of(const mf_format *format, const char *key)
{
    if (mf_same(key, "kind"))
        return kind_of(format);
    if (mf_same(key, "kept-whole"))
        return format->flags & MF_KEPT_WHOLE ? "yes" : "no";
    if (mf_same(key, "needs"))
        return mf_lists_word(kept_in_attributes, format->id) ? "attributes" : NULL;
    const row found = row_of(format);
    if (mf_same(key, "machine"))
        return found.machine;
    if (mf_same(key, "uses"))
        return found.uses;
    return mf_same(key, "summary") ? found.summary : NULL;
}

/* The first that implies the variant; or else the first that implies none; or else the first. */
static mf_bytes extension_for(const mf_format *format, const char *variant)
{
    mf_bytes first = {0};
    mf_bytes plain = {0};
    const char *rest = format->extensions ? format->extensions : "";
    for (mf_bytes word; mf_next_word(&rest, &word);) {
        const uint8_t *colon = memchr(word.data, ':', word.size);
        const mf_bytes extension = {word.data, colon ? (size_t)(colon - word.data) : word.size};
        if (colon && variant &&
            mf_bytes_equal((mf_bytes){colon + 1, word.size - extension.size - 1},
                           mf_bytes_of(variant)))
            return extension;
        first = first.data ? first : extension;
        plain = plain.data || colon ? plain : extension;
    }
    return plain.data ? plain : first;
}

static const char *extension_of(const mf_format *format, const char *key, char *room, size_t size)
{
    static const char prefix[] = "extension.";
    const char *variant = mf_starts_with(key, prefix) ? key + strlen(prefix) : NULL;
    if (variant ? !mf_lists_word(format->variants, variant) : !mf_same(key, "extension"))
        return NULL;
    const mf_bytes extension = extension_for(format, variant);
    if (!extension.data || extension.size >= size)
        return NULL;
    room[extension.size] = '\0';
    return memcpy(room, extension.data, extension.size);
}

bool mf_format_get(const mf_format *format, const char *key, char *text, size_t size)
{
    char room[64];
    const char *value = format && key ? fact_of(format, key) : NULL;
    if (format && key && !value)
        value = extension_of(format, key, room, sizeof room);
    mf_copy_cut(text, size, value ? value : "");
    return value != NULL;
}
