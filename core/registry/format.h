/* The registry of formats, and what built-in formats may do beyond the public descriptor. */
#ifndef MF_FORMAT_H
#define MF_FORMAT_H

#include "core/base/ascii.h"
#include "core/record/layout.h"
#include "core/registry/sample.h"
#include "core/text/name.h"

typedef struct mf_tree mf_tree;
typedef struct mf_files mf_files;
typedef MF_LIST(mf_source *) mf_sources;

/* Beside the public mf_format_flags. */
enum {
    MF_REWRITES = 1 << 16,   /* its writer goes back over its output */
    MF_NEUTRAL = 1 << 17,    /* the default, in which sidecars are part of the format */
    MF_SEPARABLE = 1 << 18,  /* an archive in which an entry fits alike whatever the others are */
    MF_KEPT_WHOLE = 1 << 19, /* it travels as one file unless it is asked to be opened */
    MF_TAPE = 1 << 20,
    MF_DISK = 1 << 21,         /* see core/disk/disk.h */
    MF_DISK_LIKE = 1 << 22,    /* it has no sectors, but stands for a disk */
    MF_HIGH_BIT_TEXT = 1 << 23 /* its text files have bit 7 set in every character */
};

typedef struct mf_hooks {
    /* A convention finds its pairs and names in a tree, and lays records out as host files. */
    void (*gather)(mf_job *job, mf_tree *tree);
    void (*scatter)(mf_job *job, const mf_records *records, mf_files *files);
    /* Runs before any `gather`, to set aside companions that repeat their files' names. */
    void (*gather_first)(mf_job *job, mf_tree *tree);
    /* Runs after every `gather`, whatever format was named, for what a host puts beside any file.
     */
    void (*gather_last)(mf_job *job, mf_tree *tree);

    /* Patterns for the companions that it reads and writes, ending in NULL. The star is the main
     * file's name. One without a star describes its whole folder. */
    const char *const *companions;
    const char *const *written;
    const char *inside; /* the path, within a folder, of a companion for that folder itself */
    const char *shadow; /* a folder that mirrors the tree and holds only companions */

    /* The length of a host name without the suffix that holds metadata, or 0 if it has none. */
    size_t (*stem_length)(const char *name);
    /* Whether a name has such a suffix, and no ordinary name would end so. */
    bool (*has_sure_suffix)(const char *name);
    const mf_name_rules *host_names; /* for files; NULL for the usual ones */
    /* Changes the rules for a host file's own name, or for folders if `file` is NULL, where they
     * depend on its companions. In an archive, it serves the members that are like host files. */
    void (*adapt_names)(const mf_job *job, const mf_record *file, mf_name_rules *rules);
    /* False if no companion could show that a host name stands for another. */
    bool (*may_respell)(const char *name);
    /* Whether the name inside a companion includes the directory, so that no folder is needed. */
    bool (*names_parent)(mf_job *job, const mf_record *record);

    /* For an archive in which conventions work as in a folder: the rules for a member that has
     * metadata of its own, or NULL for a member that is like a host file. */
    const mf_name_rules *(*names_for)(const mf_job *job, const mf_record *record);

    /* Replaces `write` in a format that can span volumes. */
    void (*write_volumes)(mf_job *job, const mf_records *records, mf_sources *volumes);

    bool has_loose_parts; /* they may be any files near the first, whatever their names */

    /* Whether a main file or folder of this path reads otherwise if the user names the format. */
    bool (*is_ambiguous)(const char *host, bool is_directory);

    /* Whether a whole file that its probe took for no document could be one all the same. It is
     * then kept, and opened beside itself. */
    bool (*may_be_document)(mf_job *job, const mf_sample *sample);

    const struct mf_file_system *file_system; /* of a disk */

    /* For a format whose paths have a shape of their own: the path that each entry asks for, before
     * names are made legal and distinct. NULL leaves them as they are. */
    const mf_path *(*arrange)(mf_job *job, const mf_records *entries);

    /* Gives the type of the container itself, for when OUTPUT's name puts a wrapper around it. */
    void (*describe_output)(mf_record *record);

    const char *disguise;  /* a variant that is taken for another format without its sidecar */
    const mf_format *twin; /* another image of the same thing, whose irregular names it takes too */
} mf_hooks;

extern const mf_hooks mf_no_hooks;

/* Never NULL. */
static inline const mf_hooks *mf_hooks_of(const mf_format *format)
{
    return format->hooks ? format->hooks : &mf_no_hooks;
}

bool mf_can_write(const mf_format *format);

/* Whether it writes one companion for a whole folder, rather than one for each file. */
bool mf_writes_catalogue(const mf_format *format);

const mf_format *mf_format_named(const mf_options *options, const char *id);
const mf_format *mf_neutral_format(const mf_options *options);

/* The index of the first format that a program or a plugin added. A file or an extension that such
 * a format claims is never left to a kept-whole one, since release 1.0.0 had none of those. */
size_t mf_first_added_format(const mf_options *options);

/* Reads "id" or "id:variant". Fails as wrong usage, with a suggestion. */
bool mf_choice_parse(mf_job *job, const char *text, mf_choice *choice);
const char *mf_variant_named(mf_job *job, const mf_format *format, const char *name); /* or NULL */
const char *mf_default_variant(mf_job *job, const mf_format *format);                 /* or NULL */

/* Whether the format lists a name's extension, and the variant that this implies. */
bool mf_has_extension(mf_job *job, const mf_format *format, const char *name, const char **variant);
const char *mf_default_extension(mf_job *job, const mf_format *format);

/* For formats that store no name: the container's own, without the format's extension. */
mf_record *mf_records_add_nameless(mf_job *job, mf_records *records);

/* Whether a name ends in one of the extensions, which are separated by spaces and may be NULL. */
static inline bool mf_lists_extension(const char *extensions, const char *name)
{
    return mf_lists_word(extensions, mf_extension_of(name));
}

/* For a probe: whether the file has one of the format's extensions. */
bool mf_is_named(mf_job *job, const mf_sample *sample);

/* Layout keys that the core keeps on behalf of any format. */
#define MF_VARIANT_KEY "variant"
#define MF_IRREGULAR_KEY "irregular_name"

/* The value of MF_IRREGULAR_KEY: it holds only for the path that it was made for. */
const char *mf_path_fingerprint(mf_job *job, mf_path path);

/* A context with these formats, and the media and `recognise` of these options. An added format
 * cannot have one of the `reserved` ids. formats/builtin.c has the public way to make one. */
mf_context *mf_context_with(const mf_format *const *formats, size_t count, const char *reserved,
                            mf_options options);
const mf_options *mf_context_options(const mf_context *context);

#endif
