#!/bin/sh
# Receives a file over a serial line with lrzsz's rx and unwraps it with metaferry.
# See docs/transfer.md.
set -eu

usage() {
    echo "Usage: ${0##*/} [-n] [-t SECONDS] MODE DEVICE [CONVERT-OPTION...] OUTPUT" >&2
    echo "MODE is macbinary, macterminal, binary2 or text." >&2
    exit 2
}

fail() {
    echo "${0##*/}: $1" >&2
    exit 1
}

clean_up() {
    [ "$keep" ] || rm -rf "$work"
    [ -z "$reader" ] || kill "$reader" 2>/dev/null || :
    [ -z "$settings" ] || stty "$settings" <&3
}

# Prints in octal up to $2 bytes from the line, or nothing after $1 seconds.
read_bytes() {
    timeout --foreground "$1" dd bs="$2" count=1 <&4 2>/dev/null | od -An -to1 | tr -d ' \n'
}

# Waits for ESC and the letter $1, given in octal, and acknowledges them.
await_handshake() {
    before='' byte=''
    until [ "$before $byte" = "033 $1" ]; do
        before=$byte
        byte=$(read_bytes "$patience" 1)
        [ -n "$byte" ] || fail "no handshake on $device for $patience seconds"
    done
    printf '\006' >&3
}

receive() {
    (cd "$work/got" && rx -b -q "$1" <&4 >&3) || fail "the transfer failed"
}

# The specification's test: a MacBinary header has zero in bytes 0, 74 and 82.
is_document() {
    for offset in 0 74 82; do
        [ "$(od -An -to1 -j "$offset" -N 1 "$1" 2>/dev/null | tr -d ' ')" = 000 ] || return 1
    done
}

handshake=yes patience=60 settings='' reader='' keep=''
while getopts nt: option; do
    case $option in
    n) handshake= ;;
    t) patience=$OPTARG ;;
    *) usage ;;
    esac
done
shift $((OPTIND - 1))
[ $# -ge 3 ] || usage
mode=$1 device=$2
shift 2
case $mode in
macbinary | macterminal | binary2 | text) ;;
*) usage ;;
esac
[ -c "$device" ] || fail "$device is not a serial line"

work=$(mktemp -d)
trap clean_up EXIT
trap 'exit 1' HUP INT TERM
mkdir "$work/got"

exec 3<>"$device"
settings=$(stty -g <&3)
stty raw -echo -iexten cs8 -parenb <&3

# rx flushes a terminal as it goes, which on a fast line discards blocks; it cannot flush a pipe.
mkfifo "$work/line"
cat <&3 >"$work/line" &
reader=$!
exec 4<"$work/line"

if [ "$mode" = macterminal ]; then
    await_handshake 141
    # tomac sends the header unasked. Drop it, and rx's opening NAK has it sent again.
    while [ -n "$(read_bytes 2 256)" ]; do :; done
    for part in info data rsrc; do receive "Untitled.$part"; done
    input=$work/got/Untitled.info
else
    if [ "$mode" = macbinary ] && [ "$handshake" ]; then await_handshake 142; fi
    receive Untitled
    input=$work/got/Untitled
    if [ "$mode" = macbinary ] && ! is_document "$input"; then mode=text; fi
fi

# A transfer is slow to repeat, so what arrived outlives a failed conversion.
keep=yes status=0
case $mode in
macterminal) "${METAFERRY:-metaferry}" convert --from macterminal "$input" "$@" || status=$? ;;
text) "${METAFERRY:-metaferry}" convert --text - "$@" <"$input" || status=$? ;;
*) "${METAFERRY:-metaferry}" convert --from "$mode" - "$@" <"$input" || status=$? ;;
esac
if [ "$status" -ne 0 ]; then
    rm "$work/line"
    echo "${0##*/}: what arrived is kept in $work/got" >&2
    exit "$status"
fi
keep=
