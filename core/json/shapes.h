/* The pieces of the one JSON shape that listings, reports and sidecars share. */
#ifndef MF_SHAPES_H
#define MF_SHAPES_H

#include "core/json/json.h"
#include "core/record/record.h"

cJSON *mf_entry_json(mf_job *job, const mf_record *record);
cJSON *mf_layer_json(mf_job *job, const mf_layer *layer);
cJSON *mf_choice_json(mf_job *job, mf_choice choice);
cJSON *mf_note_json(mf_job *job, const mf_note *note);
cJSON *mf_change_json(mf_job *job, const mf_change *change, size_t entry);

/* Fills a record. Its forks only state a size and a digest, and cannot be read.
 * Returns what is wrong, or NULL. */
const char *mf_entry_parse(mf_job *job, const cJSON *object, mf_record *record);
bool mf_path_parse_json(mf_job *job, const cJSON *array, mf_path *path);

#endif
