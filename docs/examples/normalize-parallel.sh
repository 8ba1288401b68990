#!/bin/sh
# Normalises a collection in shares under GNU parallel, then merges the reports.
#
#     normalize-parallel.sh SHARES SOURCE DEST [OPTION...]
#
# The options go to every run of metaferry. To spread the shares over machines that see SOURCE and
# DEST at the same paths, set PARALLEL='--sshlogin one,two --workdir .'.
set -eu

if [ $# -lt 3 ]; then
    echo "usage: $0 SHARES SOURCE DEST [OPTION...]" >&2
    exit 2
fi
shares=$1 source=$2 dest=$3
shift 3

# The names go through the environment, where parallel does not look for its {} patterns.
export source dest
# A share that meets a damaged file fails, and one that dies leaves work undone. The last run
# reports the first and finishes the second, so its exit status is the one that counts.
# shellcheck disable=SC2016
seq "$shares" | parallel --quote --env source --env dest \
    sh -c 'exec metaferry normalize "$@" -- "$source" "$dest"' sh \
    --quiet --jobs 1 --shard "{}/$shares" "$@" || true

exec metaferry normalize "$@" -- "$source" "$dest"
