/* What a conversion carries over from the disks among its inputs. */
#ifndef MF_CARRY_H
#define MF_CARRY_H

#include "core/write/plan.h"

/* Gives a plan, whose target and entries are known, its volume. Where it adds files to a disk, the
 * entries of later inputs replace those of the disk, and the rest of the disk's are resident. */
void mf_carry_volume(mf_job *job, mf_plan *plan, const mf_layer *inputs);

/* Warns of each disk among the entries' containers that has something in sectors of no file. */
void mf_warn_of_leftovers(mf_job *job, const mf_layer *inputs, const mf_records *entries);

#endif
