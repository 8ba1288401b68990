/* What is known while a plan is being made. */
#ifndef MF_PLANNER_H
#define MF_PLANNER_H

#include <pthread.h>

#include "core/sidecar/sidecar.h"
#include "core/write/plan.h"
#include "core/write/predict.h"

#define MF_NOWHERE UINT32_MAX

/* What is known of an entry: where its two forks went, as indexes of staged records, and more. */
typedef struct mf_account {
    uint32_t main, resource;
    size_t first_change;
    uint32_t change_count;
    bool comes_back; /* as it is, with no sidecar */
} mf_account;

typedef struct mf_planner {
    mf_job *job;
    mf_job scratch;
    mf_job staging; /* owns the staged records of a convention, whose files do not refer to them */
    mf_plan *plan;
    mf_stage stage;
    mf_account *accounts;    /* for each entry */
    const char **main_files; /* for each staged record, in a folder */
    mf_tie *ties;            /* for each staged record */
    mf_map parents;          /* made on first use */
    mf_comparer comparer;
    pthread_mutex_t lock; /* over those two and `scratch` */
    uint8_t *misread;     /* see mf_stage_entries */
    bool loses_volume, changes_order;
    const mf_record *lost; /* an entry that this round would not give back */
} mf_planner;

/* Fills in the accounts and ties of what was predicted, or else `misread` and `lost`. */
mf_fitted_fn mf_assess_fits;

/* For a directory that the target has no place for. */
void mf_assess_unstaged(mf_planner *self, size_t index);

/* For an entry in a folder, once it has been predicted. */
bool mf_gets_own_sidecar(const mf_planner *self, size_t index);

void mf_add_sidecars(mf_planner *self);

#endif
