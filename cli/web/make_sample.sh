#!/bin/sh
# make_sample.sh FOLDER COMMAND...: makes the page's sample from the corpus, which is our own.
set -eu
folder=$1 corpus=$(dirname "$0")/../../corpus/samples
shift
rm -rf "$folder"
mkdir -p "$folder/parts"

printf '%s\r' 'WELCOME ABOARD' '' 'This text is on an Apple II disk, beside an archive that opens in place.' '' \
    'Tick what you want, say what it is for, and download it.' >"$folder/parts/WELCOME"
cp "$corpus/from-spec/GAMES.BNY" "$folder/parts"
"$@" convert -q --sidecar never --set prodos.type=TXT --set modified=1988-06-01T09:30 \
    "$folder/parts/WELCOME" "$folder/parts/text.bny"
mkdir "$folder/parts/archive"
mv "$folder/parts/GAMES.BNY" "$folder/parts/archive"
"$@" convert -q --sidecar never --set prodos.type=E0 --set prodos.aux=8000 --set modified=1988-06-01T09:30 \
    "$folder/parts/archive" "$folder/parts/archive.shk"
"$@" convert -q --sidecar never --to prodos --set volume.name=HARBOUR "$folder/parts/text.bny" \
    "$folder/parts/archive.shk" "$folder/Harbour.po"
"$@" convert -q --sidecar never "$corpus/macutils/Timetable.bin" "$corpus/from-spec/Cafe.bin" \
    "$folder/Timetable.sit.hqx"
cp "$corpus/from-spec/Tide.tap" "$corpus"/from-spec/inf/TIDES* "$folder"
rm -r "$folder/parts"
