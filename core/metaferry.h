/* metaferry: moves vintage files between the containers that carry their metadata.
 *
 * Ownership. The caller frees two things: an mf_context and an mf_result. Every other pointer is
 * borrowed, from the result that gave it or for the length of the callback that received it.
 * A context must outlive its results. Bytes and results that a new result is made from are not
 * copied, and must outlive it too.
 *
 * Threads. Once set up, a context may be used by any number of threads at once. A result belongs
 * to one thread at a time, along with those that it is made from. The library never prints, exits
 * or changes process-wide state.
 *
 * Growth. Structures that the library hands out may gain members at the end, and enumerations may
 * gain values. The one structure that callers hand in, mf_format, carries its size.
 */
#ifndef METAFERRY_H
#define METAFERRY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define MF_API __attribute__((visibility("default")))
#define MF_PRINTF(at, first) __attribute__((format(printf, at, first)))
#else
#define MF_API
#define MF_PRINTF(at, first)
#endif

#define MF_VERSION "1.1.0"

/* The version of the library in use, which may be later than MF_VERSION. */
MF_API const char *mf_version(void);

typedef enum mf_status {
    MF_OK,
    MF_DIFFERENT,    /* a comparison or a check found something */
    MF_UNSUPPORTED,  /* a member could not be opened; the others were */
    MF_DAMAGED,      /* the input is damaged */
    MF_UNRECOGNISED, /* the input is no container */
    MF_CANNOT_HOLD,  /* the target cannot hold the input; nothing was written */
    MF_OVER_LIMIT,
    MF_IO_ERROR,
    MF_USAGE,
    MF_CANCELLED,
    MF_NO_MEMORY
} mf_status;

typedef struct mf_context mf_context; /* options and the known formats */
typedef struct mf_result mf_result;   /* what one operation found or did */
typedef struct mf_record mf_record;   /* one file or directory with its metadata */
typedef struct mf_source mf_source;   /* bytes that can be read: a fork, or a container */
typedef struct mf_format mf_format;

/* Receives the next bytes of a stream. Returns false to stop. */
typedef bool mf_write_fn(void *user, const void *bytes, size_t size);

/* ---- Contexts ---- */

/* A context that knows the built-in formats, or NULL if memory ran out. */
MF_API mf_context *mf_context_new(void);
MF_API void mf_context_free(mf_context *context);

/* Sets an option by the name of its long command-line form: "to", "zone", "force"... A switch
 * takes "yes" or "no". "set" and "only" add to earlier values. */
MF_API mf_status mf_context_set(mf_context *context, const char *option, const char *value);

/* Adds a format, which must outlive the context. */
MF_API mf_status mf_context_add_format(mf_context *context, const mf_format *format);

/* Why the last of the two calls above failed. */
MF_API const char *mf_context_error(const mf_context *context);

/* How many slips of the keyboard lie between two words, for suggesting what was meant. */
MF_API size_t mf_spelling_distance(const char *a, const char *b);

/* The known formats from index 0, and NULL after the last. */
MF_API const mf_format *mf_context_format(const mf_context *context, size_t index);

/* Copies what helps to choose a format, as mf_record_get does. False if absent. The keys are:
 *   "machine"     "Apple II", "Macintosh", "Acorn", "ZX Spectrum" or "Any"
 *   "kind"        "archive", "wrapper", "disk", "tape" or "folder"
 *   "summary"     one line; absent for a format that was added
 *   "uses"        what it is worth writing for, in words separated by spaces: "emulator",
 *                 "machine" (a real one) and "host" (this computer); absent if it is only read
 *   "kept-whole"  "yes" if mf_convert takes it as one file unless asked to open it, or "no"
 *   "needs"       "attributes" if it is kept in the host's extended attributes; or absent
 *   "extension", "extension.VARIANT"  for an output's name, with no full stop; absent for a folder
 */
MF_API bool mf_format_get(const mf_format *format, const char *key, char *text, size_t size);

typedef struct mf_progress {
    uint64_t files_done, files_total;
    uint64_t bytes_done, bytes_total;
} mf_progress;

/* The callback runs on any of the library's threads, but never on two at once for one operation. */
typedef void mf_progress_fn(void *user, const mf_progress *progress);
MF_API void mf_context_on_progress(mf_context *context, mf_progress_fn *callback, void *user);

/* Ends the context's operations, now and later, with MF_CANCELLED. Safe in a signal handler. */
MF_API void mf_context_cancel(mf_context *context);

/* ---- Operations ----
 * Each returns a result, which is NULL only if memory ran out. Every function takes a NULL context
 * or result to mean that. The path "-" is standard input or output. */

/* Reads the entries of a container, a folder or either half of a pair. Forks are not read yet. */
MF_API mf_result *mf_open(const mf_context *context, const char *path);

/* The same for the first of several paths, with those straight after it that are later parts of the
 * same container. `*used` becomes how many paths that was, and at least 1. */
MF_API mf_result *mf_open_next(const mf_context *context, const char *const *paths, size_t count,
                               size_t *used);

/* Like mf_open, for a container in memory. Its file name, which may be NULL, breaks ties. */
MF_API mf_result *mf_open_buffer(const mf_context *context, const char *name, const void *bytes,
                                 size_t size);

/* The same with the text of its sidecar, which may be NULL. */
MF_API mf_result *mf_open_with_sidecar(const mf_context *context, const char *name,
                                       const void *bytes, size_t size, const void *sidecar,
                                       size_t sidecar_size);

/* Like mf_open, for an entry of another result. MF_UNRECOGNISED if it is no container. */
MF_API mf_result *mf_open_entry(const mf_context *context, const mf_record *entry);

/* Writes the entries of a result, opened or built, as one file. Its `name` chooses the format as a
 * path would, and may be NULL if "to" is set. The bytes go to `write`, or into the new result if
 * that is NULL; so does the sidecar, always. See mf_result_output. */
MF_API mf_result *mf_write(const mf_context *context, const mf_result *entries, const char *name,
                           mf_write_fn *write, void *user);

/* The same to a host file or folder, in any format. */
MF_API mf_result *mf_write_path(const mf_context *context, const mf_result *entries,
                                const char *path);

/* Converts the entries of all inputs into one output. */
MF_API mf_result *mf_convert(const mf_context *context, const char *const *inputs, size_t count,
                             const char *output);

/* Turns a mixed collection into one uniform tree with reports. */
MF_API mf_result *mf_normalize(const mf_context *context, const char *source,
                               const char *destination);

/* Checks a container, a folder with sidecars, a normalised tree or a bag. */
MF_API mf_result *mf_verify(const mf_context *context, const char *path);

/* The same for the paths that mf_open_next would take. */
MF_API mf_result *mf_verify_next(const mf_context *context, const char *const *paths, size_t count,
                                 size_t *used);

/* Compares two inputs field by field. The differences are the result's changes. */
MF_API mf_result *mf_diff(const mf_context *context, const char *first, const char *second);

/* Tries a format on sample records. The result's changes of kind MF_KEPT name what it holds. */
MF_API mf_result *mf_capabilities(const mf_context *context, const mf_format *format);

typedef struct mf_identity {
    const char *path;
    const char *format; /* NULL for no container; so are the other strings when unknown */
    const char *variant;
    uint32_t confidence; /* 0 to 100 */
    const char *basis;
    const char *puid;       /* PRONOM identifier */
    const char *looks_like; /* a format that is known but not opened... */
    const char *opened_by;  /* ...and a tool that does open it */
    const char *json;       /* all the others as one line */
    const char *medium;     /* of a disk image */
    bool is_gzipped;
} mf_identity;

/* Reports each file, and each file under each folder, in order and on the calling thread. */
typedef void mf_identity_fn(void *user, const mf_identity *identity);
MF_API mf_result *mf_identify(const mf_context *context, const char *const *paths, size_t count,
                              mf_identity_fn *callback, void *user);

/* ---- Results ---- */

typedef enum mf_level {
    MF_INFO,
    MF_WARNING,
    MF_ERROR
} mf_level;

typedef struct mf_note {
    mf_level level;
    const char *code;  /* stable, for programs */
    const char *file;  /* or NULL */
    const char *entry; /* or NULL */
    const char *message;
} mf_note;

typedef enum mf_change_kind {
    MF_LOST,    /* the target alone does not hold the field */
    MF_DERIVED, /* the target needed a value that the source did not state */
    MF_RENAMED, /* only the host file's name differs; its sidecar has the real one */
    MF_DIFFERS, /* from mf_diff */
    MF_KEPT     /* from mf_capabilities */
} mf_change_kind;

typedef struct mf_change {
    mf_change_kind kind;
    uint32_t entry; /* index for mf_result_entry */
    const char *field;
    const char *reason;
} mf_change;

/* A file that mf_write has made in memory. */
typedef struct mf_memory_file {
    const char *name;
    const uint8_t *bytes;
    size_t size;
    bool is_sidecar;
} mf_memory_file;

MF_API void mf_result_free(mf_result *result);
MF_API mf_status mf_result_status(const mf_result *result);

/* These give the item at an index, and NULL after the last. */
MF_API const mf_record *mf_result_entry(const mf_result *result, size_t index);
MF_API const mf_note *mf_result_note(const mf_result *result, size_t index);
MF_API const mf_change *mf_result_change(const mf_result *result, size_t index);

/* The file, unless it went to a callback; its later parts, if "volume-size" split it; and then its
 * sidecar, if it needs one. */
MF_API const mf_memory_file *mf_result_output(const mf_result *result, size_t index);

/* A fact about the operation as a whole, or NULL. Reading gives "source.format" and
 * "source.variant", and for a disk "source.medium" and "volume." with "format", "name", "size",
 * "free", "boot", "directory" or a field; its later volumes are "volume.2." and so on. Converting
 * adds "output.format", "output.variant", "output.sidecars", for a sector copy "output.medium" and,
 * if it got so far, "output.done"; mf_normalize and mf_verify give the counts of their JSON
 * summary, as "summary.files" and so on; mf_capabilities gives "format.writable". */
MF_API const char *mf_result_fact(const mf_result *result, const char *key);

/* Gives every fact. `description` is for people, and may be NULL. */
typedef void mf_field_fn(void *user, const char *key, const char *value, const char *description);
MF_API void mf_result_facts(const mf_result *result, mf_field_fn *callback, void *user);

/* Reads every fork, so that checksums are tested and digests known. */
MF_API mf_status mf_result_check(mf_result *result);

/* Streams a fork of one of the result's entries. */
MF_API mf_status mf_result_read(mf_result *result, mf_source *fork, mf_write_fn *write, void *user);

/* Copies a range of a fork, cut to what exists, and says how many bytes that was. A checksum is
 * tested only by reading the whole. `count` may be NULL. */
MF_API mf_status mf_result_read_at(mf_result *result, mf_source *fork, uint64_t offset, void *bytes,
                                   size_t size, size_t *count);

/* Streams at most the first `size` bytes of an entry's data, decoded from its own character set
 * and line ends to UTF-8 and LF. Other control characters but tab become their symbols. */
MF_API mf_status mf_result_text(mf_result *result, const mf_record *entry, size_t size,
                                mf_write_fn *write, void *user);

/* The format that mf_open_entry is likely to find, or NULL. Of a large entry that is compressed,
 * little more than the start is read. */
MF_API const mf_format *mf_result_container(mf_result *result, const mf_record *entry);

/* Streams the result as JSON. */
MF_API mf_status mf_result_json(mf_result *result, mf_write_fn *write, void *user);

/* ---- Records ----
 * NULL is taken for a record that has nothing. */

typedef enum mf_fork {
    MF_DATA,
    MF_RESOURCE
} mf_fork;

/* A component of the path in UTF-8, and NULL after the last. */
MF_API const char *mf_record_part(const mf_record *record, size_t index);
MF_API bool mf_record_is_directory(const mf_record *record);

/* A fork, or NULL if it is absent. An empty fork is present. */
MF_API mf_source *mf_record_fork(const mf_record *record, mf_fork fork);
MF_API uint64_t mf_source_size(const mf_source *source);

/* Copies a field as JSON spells it ("modified", "prodos.type"...), cut to fit between two
 * characters. False if absent. Three more keys are for display: "path"; "type", in the terms of the
 * record's own platform; and "text", which is "yes" if its type or name says that it is text. */
MF_API bool mf_record_get(const mf_record *record, const char *field, char *text, size_t size);

/* Gives every field that the record has, whole. What only one format understands comes last, as
 * "extra.FORMAT.KEY" or "layout.FORMAT.KEY". */
MF_API void mf_record_fields(const mf_record *record, mf_field_fn *callback, void *user);

/* ---- Building ----
 * A built result lists entries from memory and from other results, for mf_write. A failure sticks
 * to it: later calls do nothing, and it is not written. So only the last status needs a check. */

MF_API mf_result *mf_build(const mf_context *context);

/* These append an entry, and give it for editing; or NULL. A path is UTF-8, with slashes. */
MF_API mf_record *mf_build_file(mf_result *built, const char *path, const void *data, size_t size);
MF_API mf_record *mf_build_directory(mf_result *built, const char *path);
MF_API mf_record *mf_build_entry(mf_result *built, const mf_result *from, size_t index);

/* Appends all of a result's entries. As with the inputs of mf_convert, the first disk gives its
 * volume, and an entry that is added later replaces one of that disk's with the same path. */
MF_API mf_status mf_build_all(mf_result *built, const mf_result *from);

/* Replaces a fork. NULL makes it absent. */
MF_API mf_status mf_build_fork(mf_result *built, mf_record *entry, mf_fork fork, const void *bytes,
                               size_t size);

/* Sets a field, "name" or "locked" as `--set` does; NULL or "" clears a field. "path" moves an
 * entry, and a directory that is moved or renamed takes along what is in it by then. "within" puts
 * one name, which may have slashes, in front of this entry's path alone. With NULL for the entry,
 * this sets "volume.name", "volume.boot" or "volume.size". */
MF_API mf_status mf_build_set(mf_result *built, mf_record *entry, const char *field,
                              const char *value);

/* ---- Formats ----
 * All that follows is for adding a format; docs/plugins.md is the guide. A format's functions may
 * run on several threads at once, each with its own job. They return nothing: a failure sticks to
 * the job, and later calls on it are harmless. */

typedef struct mf_job mf_job;         /* owns the memory and notes of the work in hand */
typedef struct mf_records mf_records; /* a list of records */
typedef struct mf_sink mf_sink;       /* where a container's bytes go */

typedef enum mf_shape {
    MF_ARCHIVE,   /* one file of many entries */
    MF_WRAPPER,   /* one file of one entry */
    MF_CONVENTION /* host names or companion files; built-in formats only */
} mf_shape;

typedef enum mf_platform {
    MF_ANY_PLATFORM,
    MF_PRODOS,
    MF_MAC,
    MF_ACORN,
    MF_SPECTRUM
} mf_platform;

enum mf_format_flags {
    MF_HOLDS_RESOURCE = 1 << 0,    /* otherwise a resource fork arrives as an entry of its own */
    MF_HOLDS_DIRECTORIES = 1 << 1, /* otherwise directory entries are withheld */
    MF_NEEDS_PARENTS = 1 << 2,     /* each directory must have an entry before its contents */
    MF_EXACT = 1 << 3 /* names that break the rules return unchanged to the format they came from */
};

enum mf_name_flags {
    MF_NAMES_UPPER_CASE = 1 << 0,
    MF_NAMES_LETTER_FIRST = 1 << 1,
    MF_NAMES_CONTROLS = 1 << 2, /* control characters are legal */
    MF_NAMES_SCRIPTED = 1 << 3, /* the character set follows the machine's language */
    MF_NAMES_TRIMMED = 1 << 4,  /* a name cannot end in a space */
    MF_NAMES_RELATIVE = 1 << 5, /* "." and ".." are not names */
    MF_NAMES_PORTABLE = 1 << 6  /* must be valid on Linux, macOS and Windows */
};

typedef struct mf_name_rules {
    const char *charset;   /* "ascii", "macroman", "riscos", "cp437", "utf-8" or an iconv name */
    uint32_t flags;        /* mf_name_flags */
    uint32_t longest;      /* bytes in one component */
    uint32_t longest_path; /* bytes in a whole path, or 0 */
    char separator;        /* or 0 if the format has no directories */
    char dot;              /* what stands for a full stop, or 0 for itself */
    char filler;           /* replaces what is forbidden */
    const char *forbidden; /* ASCII characters, or NULL */
    const char *swaps;     /* pairs of a forbidden character and a better replacement, or NULL */
    const char *root;      /* a leading component that means the top, or NULL */
} mf_name_rules;

/* What a probe may look at. */
typedef struct mf_sample {
    const char *name;    /* the file's own name */
    uint64_t size;       /* of the whole file */
    const uint8_t *head; /* its first bytes: at least 128 if it has that many */
    size_t head_size;
    mf_source *source; /* NULL when only the head is at hand */
} mf_sample;

typedef struct mf_verdict {
    uint32_t confidence; /* 0 no; under 50 perhaps, given more than the head; 100 certain */
    const char *basis;
    const char *variant;
    const char *puid;
    bool is_document; /* a container that people think of as one file, such as an EPUB */
} mf_verdict;

struct mf_format {
    size_t size; /* sizeof(mf_format) */
    const char *id;
    const char *title;
    const char *extensions; /* separated by spaces; "ext:variant" implies a variant */
    const char *variants;   /* separated by spaces, the default first; or NULL */
    mf_shape shape;
    mf_platform platform; /* records are translated to it before they are written */
    uint32_t flags;       /* mf_format_flags */
    const mf_name_rules *names;

    void (*probe)(mf_job *job, const mf_sample *sample, mf_verdict *verdict);
    void (*read)(mf_job *job, mf_source *source, mf_records *records);
    void (*write)(mf_job *job, const mf_records *records, mf_sink *sink);

    /* Gives what reading would give after writing, in the same order. Optional: without it the
     * library writes to memory, with forks held by reference, and reads that back. */
    void (*fit)(mf_job *job, const mf_records *records, mf_records *fitted);

    const struct mf_hooks *hooks; /* for built-in formats; NULL otherwise */
};

/* A plugin defines this function; `metaferry --plugin` calls it. */
MF_API mf_status mf_plugin_init(mf_context *context);

MF_API void mf_warn(mf_job *job, const char *code, const char *format, ...) MF_PRINTF(3, 4);
/* Records an error. Returns false, for the caller to return in turn. */
MF_API bool mf_fail(mf_job *job, mf_status status, const char *format, ...) MF_PRINTF(3, 4);

/* Reads exactly `size` bytes. Running off the end is reported as damage. */
MF_API bool mf_source_read(mf_job *job, mf_source *source, uint64_t offset, void *bytes,
                           size_t size);

MF_API void mf_sink_write(mf_sink *sink, const void *bytes, size_t size);
MF_API void mf_sink_copy(mf_sink *sink, mf_source *source); /* NULL is empty */

MF_API const mf_record *mf_records_at(const mf_records *records, size_t index);

/* Appends a file whose stored name is decoded by the format's rules. NULL on failure. */
MF_API mf_record *mf_records_add(mf_job *job, mf_records *records, const void *name, size_t size);
MF_API void mf_record_make_directory(mf_record *record);

/* Makes a range of `source` a fork. A range that runs off the end is cut and reported as damage. */
MF_API bool mf_record_set_fork(mf_job *job, mf_record *record, mf_fork fork, mf_source *source,
                               uint64_t offset, uint64_t size);

/* Sets a field from text, as `--set` does. False if the field or the value is not valid. */
MF_API bool mf_record_set(mf_job *job, mf_record *record, const char *field, const char *value);

/* The path as the format stores it. `*size` excludes the NUL that follows. */
MF_API const uint8_t *mf_record_stored_name(mf_job *job, const mf_record *record, size_t *size);

/* A record's layout holds whatever else a format needs to write the same bytes again. */
MF_API void mf_layout_put(mf_job *job, mf_record *record, const char *key, const void *bytes,
                          size_t size);
MF_API const uint8_t *mf_layout_get(mf_job *job, const mf_record *record, const char *key,
                                    size_t *size);

#ifdef __cplusplus
}
#endif

#endif
