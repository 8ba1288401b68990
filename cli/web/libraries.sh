#!/bin/sh
# libraries.sh FOLDER COMPILER...: builds the libraries for WebAssembly from Debian's source
# packages, as FOLDER/libraries.a, FOLDER/include and FOLDER/NOTICES.
set -eu
mkdir -p "$1"
folder=$(cd "$1" && pwd)
shift
packages='bzip2 cjson libdeflate libmd libzip utf8proc zlib'

# The lists of sources stay in the folder, so that the system's are left alone.
apt() {
    tool=apt-$1
    shift
    "$tool" -qq -o Dir::Etc::SourceList=/dev/null -o Dir::Etc::SourceParts="$folder/apt/parts" \
        -o Dir::State::Lists="$folder/apt/lists" -o Dir::Cache="$folder/apt" \
        -o APT::Sandbox::User="$(id -un)" "$@"
}

list_sources() {
    mkdir -p apt/parts apt/lists/partial
    for list in /etc/apt/sources.list /etc/apt/sources.list.d/*.list \
        /etc/apt/sources.list.d/*.sources; do
        [ ! -f "$list" ] || sed -e '/^deb-src /d' -e 's/^deb /deb-src /' \
            -e 's/^Types:.*/Types: deb-src/' "$list" >"apt/parts/${list##*/}"
    done
    apt get update
}

# A mirror may list a version whose files it lacks, so each is tried, the newest first.
fetch() {
    for version in $(apt cache showsrc --only-source "$1" | sed -n 's/^Version: //p' | sort -urV); do
        if (cd apt && apt get source --download-only --only-source "$1=$version" >/dev/null 2>&1); then
            dpkg-source -x "apt/$1_${version#*:}.dsc" "$1" >/dev/null 2>&1
            return
        fi
        echo "The source of $1 $version cannot be fetched; trying an earlier one." >&2
    done
    echo "Debian's source package $1 cannot be fetched." >&2
    exit 1
}

# This is all that libzip needs of its own configuring, which takes longer than compiling it.
configure() {
    mkdir -p include private
    cp cjson/cJSON.h libdeflate/libdeflate.h libmd/include/sha2.h libzip/lib/zip.h \
        utf8proc/utf8proc.h zlib/zlib.h zlib/zconf.h include
    # shellcheck disable=SC2016 # CMake's variables, not the shell's
    sed -e 's/${LIBZIP_TYPES_INCLUDE}/#include <inttypes.h>/' -e '/^#cmakedefine/d' \
        -e 's/${ZIP_\(U*INT[0-9]*_T\)}/\L\1/' -e '/${/d' libzip/cmake-zipconf.h.in >include/zipconf.h
    printf '#define %s\n' 'SIZEOF_OFF_T 8' 'SIZEOF_SIZE_T 4' HAVE_FILENO HAVE_FSEEKO HAVE_FTELLO \
        HAVE_LIBBZ2 HAVE_LOCALTIME_R HAVE_SNPRINTF HAVE_STDBOOL_H HAVE_STRCASECMP HAVE_STRDUP \
        HAVE_STRINGS_H HAVE_UNISTD_H >private/config.h
    echo '#include "zipconf.h"' >>private/config.h
    {
        echo '#include "zipint.h"'
        echo 'const char *const _zip_err_str[] = {'
        sed -n 's|^#define ZIP_ER_.*/\* . \(.*\) \*/|"\1",|p' include/zip.h
        echo '}; const int _zip_nerr_str = sizeof _zip_err_str / sizeof *_zip_err_str;'
        echo 'enum { N = ZIP_ET_NONE, S = ZIP_ET_SYS, Z = ZIP_ET_ZLIB };'
        echo 'const int _zip_err_type[] = {'
        sed -n 's|^#define ZIP_ER_.*/\* \(.\) .*|\1,|p' include/zip.h
        echo '};'
    } >private/zip_err_str.c
}

sources() {
    for name in blocksort bzlib compress crctable decompress huffman randtable; do
        echo "bzip2/$name.c"
    done
    for name in adler32 crc32 deflate inffast inflate inftrees trees zutil; do
        echo "zlib/$name.c"
    done
    printf '%s\n' libzip/lib/*.c | grep -v 'crypto\|win32\|winzip\|_xz\|_uwp\|_version'
    printf '%s\n' cjson/cJSON.c libdeflate/lib/crc32.c libdeflate/lib/deflate_*.c \
        libdeflate/lib/utils.c libmd/src/sha2.c private/zip_err_str.c utf8proc/utf8proc.c
}

notices() {
    for package in $packages; do
        printf '==== %s %s\n\n' "$package" "$(dpkg-parsechangelog -l "$package/debian/changelog" -SVersion)"
        case $package in
        libdeflate) cat libdeflate/COPYING ;;
        libmd) sed -n '/^\/\*$/,/\*\//{p;/\*\//q}' libmd/src/sha2.c ;;
        zlib) sed '/\*\//q' zlib/zlib.h ;;
        *) cat "$package"/LICENSE* ;;
        esac
        echo
    done
    printf '==== emscripten, with its C library (musl) and compiler-rt\n\n'
    cat /usr/share/emscripten/system/lib/libc/musl/COPYRIGHT /usr/share/doc/emscripten/copyright
}

cd "$folder"
for package in $packages; do
    [ -d "$package" ] || { [ -f apt/listed ] || list_sources; touch apt/listed; fetch "$package"; }
done
configure
notices >NOTICES
sources | xargs -P "$(nproc)" -I SOURCE "$@" -w -DBZ_NO_STDIO -Iinclude -Iprivate -Ibzip2 \
    -Ilibdeflate -Ilibzip/lib -c SOURCE -o SOURCE.o
rm -f libraries.a
sources | sed 's/$/.o/' | xargs emar qcs libraries.a
