/* The pieces of the one JSON shape that listings, reports and sidecars share. */
#ifndef MF_SHAPES_H
#define MF_SHAPES_H

#include "core/json/json.h"
#include "core/record/record.h"

cJSON *mf_entry_json(mf_job *job, const mf_record *record);
void mf_add_fields_json(mf_job *job, cJSON *entry, const mf_record *record); /* and its details */
cJSON *mf_volume_json(mf_job *job, const struct mf_volume *volume);
cJSON *mf_layer_json(mf_job *job, const mf_layer *layer);
cJSON *mf_choice_json(mf_job *job, mf_choice choice);
cJSON *mf_note_json(mf_job *job, const mf_note *note);
cJSON *mf_change_json(mf_job *job, const mf_change *change, size_t entry);

/* Fills a record. Its forks only state a size and a digest, and cannot be read.
 * Returns what is wrong, or NULL. */
const char *mf_entry_parse(mf_job *job, const cJSON *object, mf_record *record);
const char *mf_field_parse_json(mf_job *job, const cJSON *item, mf_record *record);

struct mf_volume *mf_volume_parse(mf_job *job, const cJSON *object); /* NULL if it is not valid */
bool mf_path_parse_json(mf_job *job, const cJSON *array, mf_path *path);

#endif
