#!/bin/sh
# Wraps a file with metaferry and sends it over a serial line with lrzsz's sx.
# See docs/transfer.md.
set -eu

usage() {
    echo "Usage: ${0##*/} [-n] [-t SECONDS] MODE DEVICE [CONVERT-OPTION...] INPUT..." >&2
    echo "MODE is macbinary, macterminal, binary2 or text." >&2
    exit 2
}

fail() {
    echo "${0##*/}: $1" >&2
    exit 1
}

convert() {
    "${METAFERRY:-metaferry}" convert --sidecar never "$@"
}

# Sets `byte` to the next byte from the line, in octal.
read_byte() {
    byte=$(timeout --foreground "$patience" dd bs=1 count=1 <&3 2>/dev/null | od -An -to1)
    byte=${byte##* }
    [ -n "$byte" ] || fail "no answer on $device for $patience seconds"
    [ "$byte" != "$CAN" ] || fail "the receiver cancelled the transfer"
}

# Passes on the receiver's replies up to the ACK numbered $1. Given the line itself, sx reads
# ahead and flushes it, and so can lose the NAK that asks for the next part.
replies() {
    byte=
    until [ "$byte" = "$NAK" ] || [ "$byte" = "$WANT_CRC" ]; do read_byte; done
    left=$1
    while printf '%b' "\\0$byte"; do
        [ "$byte" != "$ACK" ] || left=$((left - 1))
        [ "$left" -gt 0 ] || break
        read_byte
    done
}

send() {
    # sx would pad with Ctrl-Z; the MacBinary specification asks for NULs.
    dd if="$1" of="$work/blocks" bs=128 conv=sync 2>/dev/null || fail "cannot copy $1"
    replies $(($(wc -c <"$work/blocks") / 128 + 1)) | sx -b -q "$work/blocks" >&3 ||
        fail "the transfer failed"
}

send_three_parts() {
    info=$(find "$work/parts" -type f -name '*.info')
    [ -f "$info" ] || fail "MacTerminal takes one file at a time; pick it with --only"
    printf '\033a' >&3
    byte=
    until [ "$byte" = "$ACK" ]; do read_byte; done
    for part in "$info" "${info%.info}.data" "${info%.info}.rsrc"; do
        [ -f "$part" ] || part=/dev/null # a missing fork is still a transfer, of no blocks
        send "$part"
    done
}

ACK=006 NAK=025 CAN=030 WANT_CRC=103
handshake=yes patience=60 settings=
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

work=$(mktemp -d)
trap 'rm -rf "$work"; [ -z "$settings" ] || stty "$settings" <&3' EXIT
trap 'exit 1' HUP INT TERM

# Convert first, so that bad input puts nothing on the line.
case $mode in
macbinary | binary2) convert --to "$mode" "$@" - >"$work/file" ;;
macterminal) convert --to macterminal "$@" "$work/parts" >/dev/null ;;
text) convert --to files --text=crlf "$@" - >"$work/file" ;;
*) usage ;;
esac

[ -c "$device" ] || fail "$device is not a serial line"
exec 3<>"$device"
settings=$(stty -g <&3)
stty raw -echo -iexten cs8 -parenb <&3

if [ "$mode" = macterminal ]; then
    send_three_parts
else
    if [ "$mode" = macbinary ] && [ "$handshake" ]; then printf '\033b' >&3; fi
    send "$work/file"
fi
