/* INF, SoftMDFS, Black, CJR, GetBack and NAME,fff. */
#include <criterion/criterion.h>

#include "tests/support/reading.h"

/* The data's CRC-16 is 31C3, and its CRC-32 is CBF43926. */
#define DIGITS "'123456789'"
#define LINE(line, fields)                                                           \
    {                                                                                \
        line, {{"F.inf", "'" line "'"}, {"F", DIGITS}}, fields, "inf", .back = "inf" \
    }
#define RENAMING_LINE(line, fields)                                   \
    {                                                                 \
        line, {{"F.inf", "'" line "'"}, {"F", DIGITS}}, fields, "inf" \
    }
#define DOUBTFUL_LINE(line, code)                                                         \
    {                                                                                     \
        line, {{"F", DIGITS}, {"F.inf", "'" line "'"}}, "data=123456789", .note = (code), \
                                                                          .back = "inf"   \
    }
#define ADDRESSES "acorn.load=FFFF1900;acorn.exec=FFFF8023"
#define ELEVEN_FIELDS \
    "F          FFFF1900 FFFF8023 00000009 33 A557 042D16 4A05 3B0009 0102 0040\r\n"
#define ELEVEN_VALUES                                                                            \
    ADDRESSES ";acorn.access=33;modified=2023-05-23T22:45:04;created=1985-10-05T09:00:59;acorn." \
              "account=0102;acorn.aux_account=0040"

static const reading_case inf_lines[] = {
    LINE(ELEVEN_FIELDS, ELEVEN_VALUES),
    LINE("F", "path=F;acorn.load=-;acorn.exec=-;acorn.access=-"),
    LINE("F f000\n", "acorn.load=0000F000;acorn.exec=-"),
    LINE("$.F\tff1900\tFF8023\r", "path=F;acorn.filetype=-;modified=-;" ADDRESSES),
    LINE("F 00FF1C00 31900", "acorn.load=00FF1C00;acorn.exec=00031900"),
    RENAMING_LINE("T.F 003000 000000 000009\x1A",
                  "path=T/F;acorn.load=00003000;acorn.exec=00000000"),
    RENAMING_LINE(
        "READ/ME FFFFFB50 26533150 9 5D",
        "path=READ.ME;acorn.filetype=FFB;modified=2009-01-31T15:15:00.00Z;acorn.access=5D"),
    RENAMING_LINE("CB B800 B800 9 WR", "path=CB;acorn.access=03"),
    LINE("F 0 0 9 LR/R", "acorn.access=19"),
    LINE("F 0 0 9 E", "acorn.access=04"),
    LINE("F 0 7 L", "type=00000000 00000007 locked;acorn.access=-"),
    LINE("F 0 7 Locked CRC=31C3", "type=00000000 00000007 locked;acorn.crc=31C3"),
    LINE("F 0 7 L 00000009", "type=00000000 00000007 locked;acorn.access=-"),
    LINE("F 0 0 CRC= 31C3 BOOT=2", "acorn.crc=31C3;acorn.boot=2"),
    LINE("F 0 0 9 08 CRC32=CBF43926 OPT4=3", "acorn.crc32=CBF43926;acorn.boot=3"),
    LINE("F 0 0 CRC=FFFFFFFF", "acorn.crc=-"),
    LINE("F 800 802B 9 NEXT $.AB", "acorn.exec=0000802B;acorn.access=-"),
    LINE("F 800 802B TITLE=\"Side 1\" X_OTHER=2", "acorn.exec=0000802B"),
    RENAMING_LINE("TAPE Intro E00 802B", "path=Intro;acorn.load=00000E00"),
    RENAMING_LINE("\"A B%25\" E00 802B", "path=A B%;acorn.load=00000E00"),
    RENAMING_LINE("A%25 E00 802B", "path=A%25"),
    LINE("4 1900 8023 7 0", "path=F;acorn.account=0004;acorn.load=00001900;acorn.access=0B"),
    LINE("F 1900 8023 9", "acorn.load=00001900;acorn.account=-"),
    DOUBTFUL_LINE("F 0 0 100", "wrong-length"),
    DOUBTFUL_LINE("F 0 0 CRC=1234", "wrong-checksum"),
    DOUBTFUL_LINE("F 0 0 CRC32=12345678", "wrong-checksum"),
    DOUBTFUL_LINE("F 0 0 9 33 what?", "unknown-word"),
    {"a letter in an address",
     {{"d/", NULL}, {"d/F", DIGITS}, {"d/F.inf", "'F 19OO 8O23'"}},
     "path=F;acorn.load=-\npath=F.inf",
     .note = "not-inf"},
    {"upper case", {{"F", DIGITS}, {"F.INF", "'F E00 802B'"}}, "acorn.load=00000E00", "inf"},
    {"a directory's keys",
     {{"D.inf", "'D OPT=02 DIR=1 MDATE=A557 MTIME=042D16'"}, {"D/", NULL}},
     "kind=directory;acorn.boot=2;modified=2023-05-23T22:45:04"},
    {"a directory's letters",
     {{"D.inf", "'D DLR'"}, {"D/", NULL}},
     "kind=directory;acorn.access=09"},
    {"a Windows driver file",
     {{"F.inf", "'[Version]\r\nClass=Net\r\n'"}},
     .status = MF_UNRECOGNISED},
};

static const writing_case inf_written[] = {
    {"all eleven fields",
     {"F", DIGITS},
     ELEVEN_VALUES,
     "inf",
     {{"out/F.inf", "'" ELEVEN_FIELDS "'"}, {"out/F", DIGITS}}},
    {"the two keys, in order",
     {"F", DIGITS},
     ADDRESSES ";acorn.access=03;acorn.boot=1;acorn.crc=31C3",
     "inf",
     {{"out/F.inf", "'F          FFFF1900 FFFF8023 00000009 03 CRC=31C3 BOOT=1\r\n'"}}},
    {"a name that needs quotes",
     {"TAPE", DIGITS},
     ADDRESSES ";acorn.access=03",
     "inf",
     {{"out/TAPE.inf", "'\"TAPE\"     FFFF1900 FFFF8023 00000009 03\r\n'"}}},
    {"the short form",
     {"F", DIGITS},
     ADDRESSES ";locked=yes",
     "inf:short",
     {{"out/F.inf", "'F          FFFF1900 FFFF8023 L\r\n'"}}},
};

#define WORDS(last) "FFFF1900FFFF80230000000900000019000000000000000000000000" last
#define LOCKED_FILE "path=F;data=123456789;acorn.access=19;" ADDRESSES

static const reading_case softmdfs_folders[] = {
    {"the usual name",
     {{"d/", NULL}, {"d/F", DIGITS}, {"d/!!Metadata", "'F\t" WORDS("00000000") "\n'"}},
     LOCKED_FILE,
     "softmdfs"},
    {"the hidden name",
     {{"d/", NULL}, {"d/F", DIGITS}, {"d/\xA0Metadata", "'F  " WORDS("00000000") "\n'"}},
     LOCKED_FILE,
     "softmdfs"},
    {"words of unknown meaning",
     {{"F", DIGITS}, {"!!Metadata", "'F\t" WORDS("12345678") "\n'"}},
     LOCKED_FILE,
     .back = "softmdfs"},
};

/* In BBC BASIC's values: a reversed name, then length, load and exec. */
#define BLACK_ENTRY "00 03 'F.$' 40 00000009 40 FFFF1900 40 FFFF8023"
#define BLACK_HEADER(count) "0000 40 FF0000" count "40 00000000 40 00000000"
#define TEN_ZEROS                                                                              \
    "4000000000 4000000000 4000000000 4000000000 4000000000 4000000000 4000000000 4000000000 " \
    "4000000000 4000000000"

static const reading_case black_archives[] = {
    {"version 1",
     {{"a", BLACK_ENTRY DIGITS "00 05 'C/B.T' 40 00000000 40 00000001 40 00000002"}},
     "path=F;data=123456789;acorn.access=-;" ADDRESSES "\npath=T/B.C;data=;acorn.exec=00000002",
     "black:1",
     .back = "black"},
    {"version 2",
     {{"a", BLACK_HEADER("22") BLACK_ENTRY "40 77A55719" DIGITS}},
     LOCKED_FILE ";modified=2023-05-23",
     "black:2",
     .back = "black"},
    {"an entry that is no file",
     {{"a", "00 01 'X' 40 FF000002 40 00000000 40 00000000 'no'" BLACK_ENTRY DIGITS}},
     "path=F",
     .back = "black"},
    {"addresses in the header",
     {{"a", "0000 40 FF000022 40 00000001 40 00000002" BLACK_ENTRY "40 00000019" DIGITS}},
     LOCKED_FILE,
     .from = "black",
     .back = "black"},
    {"cut short",
     {{"a", BLACK_HEADER("22") BLACK_ENTRY "40 00000019 '1234'"}},
     .status = MF_DAMAGED},
    {"a BASIC data file",
     {{"a", BLACK_ENTRY "40 00000001 40 00000002 40 00000003"}},
     .status = MF_UNRECOGNISED},
    {"CJR",
     {{"a", "40 000000FF" TEN_ZEROS TEN_ZEROS TEN_ZEROS TEN_ZEROS TEN_ZEROS
            "00 01 'F' 40 FFFF1900 40 FFFF8023 40 00000009 40 00000019" DIGITS}},
     LOCKED_FILE,
     "cjr"},
};

/* Load, exec, length, access and date. */
#define GETBACK_FIELDS "0019FFFF 2380FFFF 09000000 19 054A"

static const reading_case getback_archives[] = {
    {"a directory's length is not followed by data",
     {{"a", "'$.D' 0D 02 01 00000000 00000000 00020000 08 054A 0000 '$.D.F' 0D 01 01" GETBACK_FIELDS
            "09 29" DIGITS}},
     "path=D;kind=directory;acorn.access=08\npath=D/"
     "F;data=123456789;modified=1985-10-05T09:41;" ADDRESSES,
     "getback",
     .back = "getback"},
    {"junk for a time, and a leading dot",
     {{"a", "'.F' 0D 01 01" GETBACK_FIELDS "E5 07" DIGITS}},
     LOCKED_FILE ";modified=1985-10-05",
     .back = "getback"},
    {"a file split between volumes",
     {{"a", "'F' 0D 01 01" GETBACK_FIELDS "0929 '1234' 01 01"},
      {"a.2", "'F' 0D 01 02" GETBACK_FIELDS "0929 '56789'"}},
     LOCKED_FILE,
     "getback"},
    {"a change of volume between files",
     {{"disc1/a", "'F' 0D 01 01" GETBACK_FIELDS "0929" DIGITS "01 01"},
      {"disc2/a", "'G' 0D 01 02" GETBACK_FIELDS "0929" DIGITS}},
     LOCKED_FILE "\npath=G;data=123456789"},
    {"a volume missing",
     {{"a", "'F' 0D 01 01" GETBACK_FIELDS "0929 '1234' 01 01"}},
     .from = "getback",
     .status = MF_DAMAGED},
};

static const reading_case suffixed_names[] = {
    {"a type", {{"!Run,feb", DIGITS}}, "path=!Run;acorn.filetype=FEB", "acorn-names"},
    {"addresses",
     {{"Code,e00-A614", DIGITS}},
     "path=Code;acorn.load=00000E00;acorn.exec=0000A614;acorn.access=-"},
    {"addresses after commas", {{"F,ffff1900,ffff8023", DIGITS}}, "path=F;" ADDRESSES},
    {"no suffix", {{"Smith,Joe", DIGITS}}, .status = MF_UNRECOGNISED},
};

#define DATED_FILE ADDRESSES ";acorn.access=19;modified=1985-10-05T09:41"

static const writing_case archives_written[] = {
    {"SoftMDFS",
     {"F", DIGITS},
     ADDRESSES ";acorn.access=19",
     "softmdfs",
     {{"out/!!Metadata", "'F\t" WORDS("00000000") "\n'"}, {"out/F", DIGITS}}},
    {"Black 1",
     {"A.B", DIGITS},
     DATED_FILE,
     "black:1",
     {{"out", "00 03 'B/A' 40 00000009 40 FFFF1900 40 FFFF8023" DIGITS}}},
    {"Black 2",
     {"F", DIGITS},
     DATED_FILE,
     "black",
     {{"out",
       BLACK_HEADER("20") "00 01 'F' 40 00000009 40 FFFF1900 40 FFFF8023 40 004A0519" DIGITS}}},
    {"the defaults for exec and access",
     {"F", DIGITS},
     "acorn.load=1900",
     "black",
     {{"out",
       BLACK_HEADER("20") "00 01 'F' 40 00000009 40 00001900 40 00001900 40 00000033" DIGITS}}},
    {"GetBack",
     {"F", DIGITS},
     DATED_FILE,
     "getback",
     {{"out", "'F' 0D 01 01" GETBACK_FIELDS "09 29" DIGITS}}},
    {"a type as a suffix",
     {"F", DIGITS},
     "acorn.filetype=FFB",
     "acorn-names",
     {{"out/F,ffb", DIGITS}}},
    {"addresses as a suffix",
     {"F", DIGITS},
     ADDRESSES,
     "acorn-names",
     {{"out/F,ffff1900-ffff8023", DIGITS}}},
};

Test(format_inf, reads_every_dialect)
{
    CHECK_EACH(check_reading, inf_lines);
}

Test(format_inf, writes_the_rigid_form)
{
    CHECK_EACH(check_writing, inf_written);
}

Test(format_softmdfs, reads_both_names)
{
    CHECK_EACH(check_reading, softmdfs_folders);
}

Test(format_black, reads_both_versions_and_cjr)
{
    CHECK_EACH(check_reading, black_archives);
}

Test(format_getback, reads_files_directories_and_volumes)
{
    CHECK_EACH(check_reading, getback_archives);
}

Test(format_acorn_names, reads_each_suffix)
{
    CHECK_EACH(check_reading, suffixed_names);
}

Test(format_acorn, writes_each_container)
{
    CHECK_EACH(check_writing, archives_written);
}
