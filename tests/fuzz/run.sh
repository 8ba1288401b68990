#!/bin/sh
# run.sh BUILD SECONDS [TARGET...]: runs each target from the project's samples, FUZZ_JOBS at a
# time. A finding is left as BUILD/findings/TARGET-*; once it is fixed, move it to
# tests/fuzz/findings/, where the tests replay it.
set -eu
build=$1 seconds=$2
shift 2

if [ "${FUZZ_TARGET-}" ]; then
    FUZZ_SCRATCH=$(mktemp -d)
    export FUZZ_SCRATCH
    trap 'rm -rf "$FUZZ_SCRATCH"' EXIT
    mkdir -p "$build/inputs/$FUZZ_TARGET"
    log=$build/$FUZZ_TARGET.log
    result=ok
    "$build/fuzzer" -max_total_time="$seconds" -max_len=262144 -timeout=30 -print_final_stats=1 \
        -artifact_prefix="$build/findings/$FUZZ_TARGET-" "$build/inputs/$FUZZ_TARGET" \
        "$build/seeds" corpus/samples corpus/seeds corpus/stored \
        tests/fuzz/findings >"$log" 2>&1 || result="FAILED, see $log"
    echo "$FUZZ_TARGET: $(sed -n 's/.*number_of_executed_units: *//p' "$log") inputs, $result"
    [ "$result" = ok ]
    exit
fi

mkdir -p "$build/findings" "$build/seeds"
for image in corpus/samples/*/*.gz; do
    gzip -dc "$image" >"$build/seeds/$(basename "$image" .gz)"
done
if [ $# -gt 0 ]; then printf '%s\n' "$@"; else "$build/fuzzer"; fi |
    xargs -P "${FUZZ_JOBS:-$(getconf _NPROCESSORS_ONLN)}" -I {} env FUZZ_TARGET={} "$0" "$build" "$seconds"
