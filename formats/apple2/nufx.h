/* NuFX, the archive of ShrinkIt: a master header, then records, each with its threads. */
#ifndef MF_NUFX_H
#define MF_NUFX_H

#include "formats/mac/finder.h"

#define MF_NUFX_MASTER_MAGIC "\x4E\xF5\x46\xE9\x6C\xE5"
#define MF_NUFX_RECORD_MAGIC "\x4E\xF5\x46\xD8"

enum mf_nufx_master {
    MF_MASTER_CRC_AT = 6,
    MF_MASTER_COUNT_AT = 8,
    MF_MASTER_DATES_AT = 12, /* created and modified */
    MF_MASTER_VERSION_AT = 28,
    MF_MASTER_LENGTH_AT = 38,
    MF_MASTER_SIZE = 48
};

enum mf_nufx_record {
    MF_RECORD_CRC_AT = 4,
    MF_RECORD_ATTRIBUTES_SIZE_AT = 6,
    MF_RECORD_VERSION_AT = 8,
    MF_RECORD_THREADS_AT = 10,
    MF_RECORD_SYSTEM_AT = 14,
    MF_RECORD_SEPARATOR_AT = 16,
    MF_RECORD_ACCESS_AT = 18,
    MF_RECORD_TYPE_AT = 22,
    MF_RECORD_AUX_AT = 26,
    MF_RECORD_STORAGE_AT = 30,
    MF_RECORD_CREATED_AT = 32,
    MF_RECORD_MODIFIED_AT = 40,
    MF_RECORD_ARCHIVED_AT = 48,
    MF_RECORD_FIXED_SIZE = 56
};

enum {
    MF_NUFX_DATE_SIZE = 8,
    MF_NUFX_THREAD_SIZE = 16,
    MF_NUFX_DISK_BLOCK = 512,
    MF_NUFX_EXTRACTOR_SIZE = 12005,
    MF_NUFX_FORKED = 5, /* the storage type */
    MF_NUFX_PRODOS = 1, /* file systems */
    MF_NUFX_HFS = 6
};

/* A thread's class in the high byte, and its kind in the low. */
typedef enum mf_thread_role {
    MF_THREAD_OLD_COMMENT = 0x000,
    MF_THREAD_COMMENT = 0x001,
    MF_THREAD_DIRECTORY = 0x100,
    MF_THREAD_DATA = 0x200,
    MF_THREAD_DISK = 0x201,
    MF_THREAD_RESOURCE = 0x202,
    MF_THREAD_NAME = 0x300
} mf_thread_role;

enum mf_thread_method {
    MF_THREAD_STORED = 0,
    MF_THREAD_LZW_2 = 3
};

typedef struct mf_thread {
    uint32_t role, method, crc, size, packed_size;
    uint64_t at;
} mf_thread;

extern const mf_name_rules mf_nufx_names;

mf_time mf_nufx_date_decode(const uint8_t *date);
void mf_nufx_date_encode(mf_time time, uint8_t *date);

/* Where the master header is among a file's first bytes; SIZE_MAX if nowhere. */
size_t mf_nufx_find_master(mf_bytes head);

void mf_nufx_read(mf_job *job, mf_source *source, mf_records *records);
void mf_nufx_write(mf_job *job, const mf_records *records, mf_sink *sink);

/* An archive of one record, which unlike the general case needs no sink that can rewrite. */
void mf_nufx_write_one(mf_job *job, mf_record *record, mf_sink *sink);

void mf_nufx_fit(mf_job *job, const mf_records *records, mf_records *fitted);

#endif
