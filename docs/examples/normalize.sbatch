#!/bin/sh
# Normalises a collection as a Slurm array. Submit it twice: the shares, then the run that merges.
#
#     job=$(sbatch --parsable --array=1-16 normalize.sbatch SOURCE DEST [OPTION...])
#     sbatch --dependency="afterany:${job%%;*}" normalize.sbatch SOURCE DEST [OPTION...]
#
# The array counts from 1, with no gaps. It is "afterany" because a share that meets a damaged file
# exits with 1, and because the last run finishes whatever a share left undone.
#
#SBATCH --job-name=normalize
#SBATCH --cpus-per-task=1
#SBATCH --mem=512M
set -eu

if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then
    set -- --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_MAX" "$@"
fi
exec metaferry normalize --jobs "${SLURM_CPUS_PER_TASK:-1}" "$@"
