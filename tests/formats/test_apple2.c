/* Binary II, raw DOS 3.3 files and NAME#ttaaaa. */
#include <criterion/criterion.h>

#include "tests/support/reading.h"

/* Headers up to the name: an undated text file of one block, and a directory. */
#define TEXT_OF(size) "0A474C E3 04 0000 01 0100 @18 02 00" size "0000"
#define DIRECTORY "0A474C E3 0F 0000 0D 0100 @18 02 00"
/* Modified 1989-07-23 10:30, created 2003-01-02 03:04. */
#define PROGRAM "0A474C C3 06 0020 01 0100 F7B2 1E0A 2206 0403 02 00 030000 04'PROG'"
#define PROGRAM_FIELDS                                                                           \
    "prodos.type=06;prodos.aux=2000;prodos.access=C3;modified=1989-07-23T10:30;created=2003-01-" \
    "02T03:04"
#define WITH_SYSTEM(system, version) TEXT_OF("00") "01'A' @121 " system "@126 " version "00"

static const reading_case headers[] = {
    {"version 1",
     {{"a", PROGRAM "@117 01 @126 01 00 | 'abc' |"}},
     "path=PROG;data=abc;resource=-;" PROGRAM_FIELDS,
     "binary2:v1",
     .back = "binary2"},
    {"version 0 or AppBinary",
     {{"a", PROGRAM "| 'abc' |"}},
     PROGRAM_FIELDS,
     "binary2:v0",
     .back = "binary2"},
    {"GS/OS high bytes",
     {{"a", PROGRAM "@109 3412 56 78 @126 01 00 | 'abc' |"}},
     "prodos.aux=12342000;prodos.access=56C3;prodos.type=7806",
     .back = "binary2"},
    {"version 0 has no high word of the aux type",
     {{"a", PROGRAM "@109 3412 | 'abc' |"}},
     "prodos.aux=2000",
     .back = "binary2"},
    {"no dates", {{"a", TEXT_OF("00") "01'A' |"}}, "modified=-;created=-;data="},
    {"junk in reserved bytes and padding",
     {{"a", "0A474C E3 04 0000 00 7F00 @18 02 01 010000 01'Ajunk' @87 'Z' | 'xjunk' |"}},
     "path=A;data=x",
     .back = "binary2"},
    {"a name with high bits", {{"a", TEXT_OF("00") "02 C8C9 |"}}, "path=HI", .back = "binary2"},
    {"a native name",
     {{"a", TEXT_OF("00") "04'MY.A' @39 04'my a' @126 01 00"}},
     "path=my a",
     .back = "binary2"},
    {"version 0 has no native name", {{"a", TEXT_OF("00") "04'MY.A' @39 04'my a' |"}}, "path=MY.A"},
    {"a long path is no native name",
     {{"a", TEXT_OF("00") "13'ABCDEFGHIJKLMN/.ABC' @126 01 00"}},
     "path=ABCDEFGHIJKLMN/.ABC"},
    {"Pascal in version 0",
     {{"a", WITH_SYSTEM("02", "00")}},
     "prodos.os_type=04",
     .back = "binary2"},
    {"CP/M in version 0", {{"a", WITH_SYSTEM("03", "00")}}, "prodos.os_type=08", .back = "binary2"},
    {"MS-DOS in version 0",
     {{"a", WITH_SYSTEM("04", "00")}},
     "prodos.os_type=0A",
     .back = "binary2"},
    {"Pascal in version 1",
     {{"a", WITH_SYSTEM("04 0500", "01")}},
     "prodos.os_type=04;prodos.native_type=0005",
     .back = "binary2"},
    {"encrypted",
     {{"a", PROGRAM "@125 40 01 00 | 'abc' |"}},
     "data=abc",
     .note = "data-flags",
     .message = "encrypted",
     .back = "binary2"},
    {"sparse",
     {{"a", PROGRAM "@125 01 01 00 | 'abc' |"}},
     "data=abc",
     .note = "data-flags",
     .message = "sparse"},
    {"compressed, but not squeezed",
     {{"a", PROGRAM "@125 80 01 00 | 'abc' |"}},
     "data=abc;prodos.data_flags=80",
     .note = "data-flags",
     .back = "binary2"},
};

static const reading_case archives[] = {
    {"a directory has no data, whatever its EOF",
     {{"a", DIRECTORY "000200 01'D' @127 01 |" TEXT_OF("01") "03'D/F' | 'x' |"}},
     "path=D;kind=directory;data=-\npath=D/F;data=x",
     .back = "binary2"},
    {"a directory's type with a high byte",
     {{"a", DIRECTORY "000000 01'D' @112 FF @126 01 00"}},
     "kind=directory;prodos.type=FF0F",
     .back = "binary2"},
    {"too few files to follow",
     {{"a", TEXT_OF("00") "01'A' |" TEXT_OF("00") "01'B' |"}},
     "path=A\npath=B",
     .note = "wrong-count",
     .back = "binary2"},
    {"too many files to follow",
     {{"a", TEXT_OF("00") "01'A' @127 01"}},
     .status = MF_DAMAGED,
     .message = "promises 1 more"},
    {"no last padding", {{"a", PROGRAM "| 'abc'"}}, "data=abc", .back = "binary2"},
    {"data cut short", {{"a", PROGRAM "| 'ab'"}}, .status = MF_DAMAGED},
    {"trailing bytes",
     {{"a", PROGRAM "| 'abc' | 1A1A"}},
     "data=abc",
     .note = "trailing-bytes",
     .back = "binary2"},
    {"a phantom note",
     {{"a",
       TEXT_OF("08") "01'N' @124 01 00 01 01 | 0000 'Hello' 00 |" PROGRAM "@126 01 00 | 'abc' |"}},
     "path=PROG",
     .note = "phantom-note",
     .message = "Hello",
     .back = "binary2"},
    {"a last phantom, typed as a directory",
     {{"a", PROGRAM "@126 01 01 | 'abc' |" DIRECTORY "030000 01'P' @124 01 00 01 00 | 0003 'p' |"}},
     "path=PROG",
     .back = "binary2"},
    {"an option list is for the next file only",
     {{"a", TEXT_OF("26") "01'A' @124 01 00 01 02 | 0100 2200 0D00 'TEXTMPS ' 2000 |" TEXT_OF(
                "00") "01'A' @126 01 01 |" TEXT_OF("00") "01'B' @126 01 00"}},
     "path=A;mac.type=TEXT;mac.creator=MPS ;mac.flags=2000\npath=B;mac.type=-",
     .back = "binary2"},
    {"a forked file",
     {{"a",
       "0A474C E3 E0 0100 01 0100 @18 02 00 5C0000 02'PT' @126 01 00 | 00051600 00020000 @24 0004"
       "00000003 0000004A 00000005 0000000B 0000004F 00000008 00000002 00000057 00000002 00000001 "
       "00000059 00000003"
       "'Paint' 00E3 00B3 0000DB07 'RS' 'abc' |"}},
     "path=Paint;prodos.type=B3;prodos.aux=DB07;data=abc;resource=RS",
     .back = "binary2"},
};

static const writing_case written[] = {
    {"version 1",
     {"PROG", "'abc'"},
     PROGRAM_FIELDS,
     "binary2",
     {{"out", PROGRAM "@117 01 @126 01 00 | 'abc' |"}}},
    {"version 0",
     {"PROG", "'abc'"},
     PROGRAM_FIELDS,
     "binary2:v0",
     {{"out", PROGRAM "@117 01 | 'abc' |"}}},
    {"AppBinary",
     {"PROG", "'abc'"},
     PROGRAM_FIELDS,
     "binary2:appbinary",
     {{"out", PROGRAM "| 'abc' |"}}},
    {"version 0 numbers CP/M its own way",
     {"a", WITH_SYSTEM("08", "01")},
     NULL,
     "binary2:v0",
     {{"out", TEXT_OF("00") "01'A' @117 01000000 03 |"}}},
    {"version 1 does too",
     {"a", WITH_SYSTEM("03", "00")},
     NULL,
     "binary2:v1",
     {{"out", TEXT_OF("00") "01'A' @117 01000000 08 @126 01 00"}}},
};

#define RAW(variant, bytes, fields)                                               \
    {                                                                             \
        "a raw file of kind " variant, {{"F", bytes}},                            \
            "path=F;data=abc;prodos.os_type=01;" fields, .from = "dos33:" variant \
    }

static const reading_case raw_files[] = {
    RAW("b", "0003 0300 'abc'", "prodos.type=06;prodos.aux=0300;prodos.native_type=0004"),
    RAW("a", "0300 'abc'", "prodos.type=FC;prodos.aux=0801;prodos.native_type=0002"),
    RAW("i", "0300 'abc'", "prodos.type=FA;prodos.aux=0C00;prodos.native_type=0001"),
    RAW("t", "'abc'", "prodos.type=04;prodos.aux=0000;prodos.native_type=0000"),
};

#define FROM_DOS(native, attributes)                                                             \
    {                                                                                            \
        "DOS type " native, {"F", "'abc'"}, "prodos.os_type=01;prodos.native_type=" native,      \
            "binary2",                                                                           \
        {                                                                                        \
            {                                                                                    \
                "out",                                                                           \
                    "0A474C" attributes "01 0000 @18 02 00 030000 01'F' @117 01000000 01" native \
                    "@126 01 00 | 'abc' |"                                                       \
            }                                                                                    \
        }                                                                                        \
    }

static const writing_case dos_files[] = {
    FROM_DOS("00", "E3 04 0000"),
    FROM_DOS("81", "21 FA 000C"),
    FROM_DOS("02", "E3 FC 0108"),
    FROM_DOS("08", "E3 06 0000"),
    FROM_DOS("90", "21 FE 0000"),
    FROM_DOS("A0", "21 06 0000"),
    FROM_DOS("40", "E3 06 0000"),
    {"a B file gains its address and length",
     {"a", PROGRAM "| 'abc' |"},
     NULL,
     "dos33",
     {{"out", "0020 0300 'abc'"}}},
    {"an A file gains its length", {"F#fc0801", "'abc'"}, NULL, "dos33", {{"out", "0300 'abc'"}}},
    {"an I file gains its length", {"F#fa0c00", "'abc'"}, NULL, "dos33", {{"out", "0300 'abc'"}}},
    {"a T file gains nothing", {"F#040000", "'abc'"}, NULL, "dos33", {{"out", "'abc'"}}},
};

static const reading_case host_names[] = {
    {"either case",
     {{"Prog#B3db07", "'abc'"}},
     "path=Prog;prodos.type=B3;prodos.aux=DB07",
     "prodos-names"},
    {"a resource fork",
     {{"P#b3db07", "'abc'"}, {"P#b3db07r", "'RS'"}},
     "path=P;data=abc;resource=RS",
     .back = "prodos-names"},
    {"HFS codes", {{"M#5445585474747874", ""}}, "path=M;mac.type=TEXT;mac.creator=ttxt"},
    {"an extension is ignored, and the last mark counts",
     {{"A#1#040000.txt", ""}},
     "path=A#1;prodos.type=04"},
    {"escapes", {{"50%%%3f%00#040000", ""}}, "path=50%?"},
    {"too few digits", {{"x#123", "'abc'"}}, .status = MF_UNRECOGNISED},
    {"letters after the digits", {{"x#040000xyz", "'abc'"}}, .status = MF_UNRECOGNISED},
};

static const writing_case host_names_written[] = {
    {"lower case",
     {"P", "'abc'"},
     "prodos.type=B3;prodos.aux=DB07",
     "prodos-names",
     {{"out/P#b3db07", "'abc'"}}},
    {"a percent sign",
     {"50%", "'abc'"},
     "prodos.type=04;prodos.aux=0000",
     "prodos-names",
     {{"out/50%%#040000", "'abc'"}}},
};

Test(format_binary2, reads_headers)
{
    CHECK_EACH(check_reading, headers);
}

Test(format_binary2, reads_archives)
{
    CHECK_EACH(check_reading, archives);
}

Test(format_binary2, writes_each_version)
{
    CHECK_EACH(check_writing, written);
}

Test(format_dos33, follows_the_rules_both_ways)
{
    CHECK_EACH(check_reading, raw_files);
    CHECK_EACH(check_writing, dos_files);
}

Test(format_prodos_names, reads_and_writes)
{
    CHECK_EACH(check_reading, host_names);
    CHECK_EACH(check_writing, host_names_written);
}
