/* Extended attributes of host files, and of the members of archives that store them. */
#ifndef MF_ATTRIBUTE_H
#define MF_ATTRIBUTE_H

#include "core/io/source.h"

typedef struct mf_attribute {
    const char *name;
    mf_source *value; /* NULL for a host file's, until it is asked for */
    struct mf_attribute *next;
    bool is_used; /* a convention has asked for it */
} mf_attribute;

/* Nothing is copied. A NULL value adds nothing. */
void mf_attribute_add(mf_job *job, mf_attribute **list, const char *name, mf_source *value);

/* Linux has "user." before the names that macOS gives bare, so either spelling finds both. */
mf_attribute *mf_attribute_find(mf_attribute *list, const char *name);

/* Whether a host file may have any but the system's own. It takes no memory from a job. */
bool mf_has_attributes(const char *path);

/* The names of those. */
mf_attribute *mf_list_attributes(mf_job *job, const char *path);

/* A long value is read only when it is poured. NULL on failure, which is reported. */
mf_source *mf_attribute_source(mf_job *job, const char *path, const char *name);

/* Gives an open file its attributes. Failure is reported. */
bool mf_write_attributes(mf_job *job, int file, const char *path, const mf_attribute *list);

#endif
