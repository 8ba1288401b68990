/* The declarations of release 1.0.0, which programs were built against. They never change. */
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

#define MF_VERSION "1.0.0"

MF_API const char *mf_version(void);

typedef enum mf_status {
    MF_OK,
    MF_DIFFERENT,
    MF_UNSUPPORTED,
    MF_DAMAGED,
    MF_UNRECOGNISED,
    MF_CANNOT_HOLD,
    MF_OVER_LIMIT,
    MF_IO_ERROR,
    MF_USAGE,
    MF_CANCELLED,
    MF_NO_MEMORY
} mf_status;

typedef struct mf_context mf_context;
typedef struct mf_result mf_result;
typedef struct mf_record mf_record;
typedef struct mf_source mf_source;
typedef struct mf_format mf_format;

typedef bool mf_write_fn(void *user, const void *bytes, size_t size);

MF_API mf_context *mf_context_new(void);
MF_API void mf_context_free(mf_context *context);

MF_API mf_status mf_context_set(mf_context *context, const char *option, const char *value);

MF_API mf_status mf_context_add_format(mf_context *context, const mf_format *format);

MF_API const char *mf_context_error(const mf_context *context);

MF_API size_t mf_spelling_distance(const char *a, const char *b);

MF_API const mf_format *mf_context_format(const mf_context *context, size_t index);

typedef struct mf_progress {
    uint64_t files_done, files_total;
    uint64_t bytes_done, bytes_total;
} mf_progress;

typedef void mf_progress_fn(void *user, const mf_progress *progress);
MF_API void mf_context_on_progress(mf_context *context, mf_progress_fn *callback, void *user);

MF_API void mf_context_cancel(mf_context *context);

MF_API mf_result *mf_open(const mf_context *context, const char *path);

MF_API mf_result *mf_open_buffer(const mf_context *context, const char *name, const void *bytes,
                                 size_t size);

MF_API mf_result *mf_convert(const mf_context *context, const char *const *inputs, size_t count,
                             const char *output);

MF_API mf_result *mf_normalize(const mf_context *context, const char *source,
                               const char *destination);

MF_API mf_result *mf_verify(const mf_context *context, const char *path);

MF_API mf_result *mf_diff(const mf_context *context, const char *first, const char *second);

MF_API mf_result *mf_capabilities(const mf_context *context, const mf_format *format);

typedef struct mf_identity {
    const char *path;
    const char *format;
    const char *variant;
    uint32_t confidence;
    const char *basis;
    const char *puid;
    const char *looks_like;
    const char *opened_by;
    const char *json;
} mf_identity;

typedef void mf_identity_fn(void *user, const mf_identity *identity);
MF_API mf_result *mf_identify(const mf_context *context, const char *const *paths, size_t count,
                              mf_identity_fn *callback, void *user);

typedef enum mf_level {
    MF_INFO,
    MF_WARNING,
    MF_ERROR
} mf_level;

typedef struct mf_note {
    mf_level level;
    const char *code;
    const char *file;
    const char *entry;
    const char *message;
} mf_note;

typedef enum mf_change_kind {
    MF_LOST,
    MF_DERIVED,
    MF_RENAMED,
    MF_DIFFERS,
    MF_KEPT
} mf_change_kind;

typedef struct mf_change {
    mf_change_kind kind;
    uint32_t entry;
    const char *field;
    const char *reason;
} mf_change;

MF_API void mf_result_free(mf_result *result);
MF_API mf_status mf_result_status(const mf_result *result);

MF_API const mf_record *mf_result_entry(const mf_result *result, size_t index);
MF_API const mf_note *mf_result_note(const mf_result *result, size_t index);
MF_API const mf_change *mf_result_change(const mf_result *result, size_t index);

MF_API const char *mf_result_fact(const mf_result *result, const char *key);

MF_API mf_status mf_result_check(mf_result *result);

MF_API mf_status mf_result_read(mf_result *result, mf_source *fork, mf_write_fn *write, void *user);

MF_API mf_status mf_result_json(mf_result *result, mf_write_fn *write, void *user);

typedef enum mf_fork {
    MF_DATA,
    MF_RESOURCE
} mf_fork;

MF_API const char *mf_record_part(const mf_record *record, size_t index);
MF_API bool mf_record_is_directory(const mf_record *record);

MF_API mf_source *mf_record_fork(const mf_record *record, mf_fork fork);
MF_API uint64_t mf_source_size(const mf_source *source);

MF_API bool mf_record_get(const mf_record *record, const char *field, char *text, size_t size);

typedef struct mf_job mf_job;
typedef struct mf_records mf_records;
typedef struct mf_sink mf_sink;

typedef enum mf_shape {
    MF_ARCHIVE,
    MF_WRAPPER,
    MF_CONVENTION
} mf_shape;

typedef enum mf_platform {
    MF_ANY_PLATFORM,
    MF_PRODOS,
    MF_MAC,
    MF_ACORN,
    MF_SPECTRUM
} mf_platform;

enum mf_format_flags {
    MF_HOLDS_RESOURCE = 1 << 0,
    MF_HOLDS_DIRECTORIES = 1 << 1,
    MF_NEEDS_PARENTS = 1 << 2,
    MF_EXACT = 1 << 3
};

enum mf_name_flags {
    MF_NAMES_UPPER_CASE = 1 << 0,
    MF_NAMES_LETTER_FIRST = 1 << 1,
    MF_NAMES_CONTROLS = 1 << 2,
    MF_NAMES_SCRIPTED = 1 << 3,
    MF_NAMES_TRIMMED = 1 << 4,
    MF_NAMES_RELATIVE = 1 << 5,
    MF_NAMES_PORTABLE = 1 << 6
};

typedef struct mf_name_rules {
    const char *charset;
    uint32_t flags;
    uint32_t longest;
    uint32_t longest_path;
    char separator;
    char dot;
    char filler;
    const char *forbidden;
    const char *swaps;
    const char *root;
} mf_name_rules;

typedef struct mf_sample {
    const char *name;
    uint64_t size;
    const uint8_t *head;
    size_t head_size;
    mf_source *source;
} mf_sample;

typedef struct mf_verdict {
    uint32_t confidence;
    const char *basis;
    const char *variant;
    const char *puid;
    bool is_document;
} mf_verdict;

struct mf_format {
    size_t size;
    const char *id;
    const char *title;
    const char *extensions;
    const char *variants;
    mf_shape shape;
    mf_platform platform;
    uint32_t flags;
    const mf_name_rules *names;

    void (*probe)(mf_job *job, const mf_sample *sample, mf_verdict *verdict);
    void (*read)(mf_job *job, mf_source *source, mf_records *records);
    void (*write)(mf_job *job, const mf_records *records, mf_sink *sink);

    void (*fit)(mf_job *job, const mf_records *records, mf_records *fitted);

    const struct mf_hooks *hooks;
};

MF_API mf_status mf_plugin_init(mf_context *context);

MF_API void mf_warn(mf_job *job, const char *code, const char *format, ...) MF_PRINTF(3, 4);

MF_API bool mf_fail(mf_job *job, mf_status status, const char *format, ...) MF_PRINTF(3, 4);

MF_API bool mf_source_read(mf_job *job, mf_source *source, uint64_t offset, void *bytes,
                           size_t size);

MF_API void mf_sink_write(mf_sink *sink, const void *bytes, size_t size);
MF_API void mf_sink_copy(mf_sink *sink, mf_source *source);

MF_API const mf_record *mf_records_at(const mf_records *records, size_t index);

MF_API mf_record *mf_records_add(mf_job *job, mf_records *records, const void *name, size_t size);
MF_API void mf_record_make_directory(mf_record *record);

MF_API bool mf_record_set_fork(mf_job *job, mf_record *record, mf_fork fork, mf_source *source,
                               uint64_t offset, uint64_t size);

MF_API bool mf_record_set(mf_job *job, mf_record *record, const char *field, const char *value);

MF_API const uint8_t *mf_record_stored_name(mf_job *job, const mf_record *record, size_t *size);

MF_API void mf_layout_put(mf_job *job, mf_record *record, const char *key, const void *bytes,
                          size_t size);
MF_API const uint8_t *mf_layout_get(mf_job *job, const mf_record *record, const char *key,
                                    size_t *size);

#ifdef __cplusplus
}
#endif

#endif
