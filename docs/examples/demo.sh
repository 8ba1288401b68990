#!/bin/sh
# demo.sh BINARY OUTDIR: a tour of metaferry on the samples in corpus/. `make demo` runs it.
set -eu

if [ $# -ne 2 ]; then
    echo "Usage: ${0##*/} BINARY OUTDIR" >&2
    exit 2
fi
binary=$(cd "$(dirname "$1")" && pwd)/${1##*/}
samples=$(cd "$(dirname "$0")/../../corpus/samples" && pwd)
out=$2

# Only a folder that an earlier demo made is emptied.
[ ! -e "$out/.demo" ] || rm -rf "$out"
if [ -d "$out" ] && [ -n "$(ls -A "$out")" ]; then
    echo "${0##*/}: $out is not empty; name a new folder" >&2
    exit 1
fi
mkdir -p "$out"
cd "$out"
: >.demo
cp -R "$samples" samples
cp samples/from-spec/GAMES.BNY samples/from-spec/Cafe.bin samples/from-spec/App.zip \
    samples/from-spec/Tide.tap .

metaferry() {
    "$binary" "$@"
}

heading() {
    printf '\n== %s\n' "$1"
}

show() {
    printf '\n$ %s\n' "$*"
    "$@" 2>&1
}

heading 'Four machines, each in its own terms'
show metaferry identify GAMES.BNY Cafe.bin App.zip Tide.tap
for sample in GAMES.BNY Cafe.bin App.zip Tide.tap; do
    show metaferry list "$sample"
done

heading 'MacBinary to BinHex: what BinHex cannot hold goes into a sidecar'
show metaferry convert Cafe.bin Cafe.hqx

heading 'Binary II to ZIP to INF and back'
show metaferry convert -q GAMES.BNY games.zip
show metaferry convert -q --to inf games.zip games-inf
show cat games-inf/GAMES/LANDER.inf
show metaferry convert -q games-inf BACK.BNY
show cmp GAMES.BNY BACK.BNY
echo 'The same bytes.'

heading 'Plain files, with the metadata as JSON'
show metaferry extract Cafe.bin cafe
show ls cafe
cat cafe/*.mf.json

heading 'A whole mixed collection'
# Status 1 means that some file is damaged, which the report explains.
show metaferry normalize samples archive || [ $? -eq 1 ]
show metaferry verify archive

printf '\nEverything is in %s. Open %s in a browser.\n' "$out" "$out/archive/report.html"
