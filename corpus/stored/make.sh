#!/bin/sh
# make.sh BINARY FOLDER: writes outputs that every later version must open. Run it once for each
# new value of "metaferry" in the JSON, and never change a folder that has been released.
set -eu
binary=$(cd "$(dirname "$1")" && pwd)/${1##*/}
samples=$(cd "$(dirname "$0")/../samples/from-spec" && pwd)
export SOURCE_DATE_EPOCH=1000000000

mkdir "$2" "$2/originals"
cd "$2"
for name in GAMES.BNY EXTRAS.BNY Cafe.bin Club2.black Tide.tap; do
    cp "$samples/$name" originals
done

# An output's folder has the name of its original.
store() {
    "$binary" convert -q --sidecar always --to "$2" "originals/$1" "converted/$1/$3"
}
store GAMES.BNY files files
store GAMES.BNY inf inf
store GAMES.BNY zip games.zip
store EXTRAS.BNY nufx extras.shk
store Cafe.bin binhex cafe.hqx
store Cafe.bin appledouble appledouble
store Cafe.bin tap cafe.tap
store Club2.black binary2 club.bny
store Tide.tap zip tide.zip

"$binary" normalize -q originals normalized
# The journal is for resuming on the same machine.
rm -r normalized/.metaferry
