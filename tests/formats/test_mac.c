/* MacBinary, MacTerminal's three parts, AppleSingle and AppleDouble. */
#include <criterion/criterion.h>

#include "tests/support/reading.h"

/* Forks of 3 and 2 bytes; created a day after 1970 began, and modified as 2000 began. */
#define MEMO_HEADER "00 04'Memo' @65 'TEXTttxt' 20 @83 00000003 00000002 7C270200 B492F400"
#define MEMO_FORKS "| 'abc' | 'RS' |"
#define MEMO_FIELDS \
    "mac.type=TEXT;mac.creator=ttxt;created=1970-01-02T00:00:00;modified=2000-01-01T00:00:00"
#define MEMO "path=Memo;data=abc;resource=RS;" MEMO_FIELDS
#define MEMO_1 MEMO_HEADER MEMO_FORKS
#define MEMO_2 MEMO_HEADER "@122 81 81 #" MEMO_FORKS
#define MEMO_3 MEMO_HEADER "@101 40 'mBIN' 80 04 @122 82 81 #" MEMO_FORKS
#define OPEN_FOLDER(name) "01 01'" name "' @65 'fold' FFFFFFFF @122 82 82 # |"
#define CLOSE_FOLDER "01 @65 'fold' FFFFFFFE @122 82 82 # |"
#define NOT_MACBINARY(title, bytes)                          \
    {                                                        \
        title, {{"a.bin", bytes}}, .status = MF_UNRECOGNISED \
    }

static const reading_case macbinary_files[] = {
    {"I", {{"a", MEMO_1}}, MEMO ";mac.flags=2000", "macbinary:1", .back = "macbinary"},
    {"II",
     {{"a", MEMO_HEADER "@101 40 @122 81 81 #" MEMO_FORKS}},
     MEMO ";mac.flags=2040",
     "macbinary:2",
     .back = "macbinary"},
    {"III",
     {{"a", MEMO_3}},
     MEMO ";mac.script=80;mac.extended_flags=04",
     "macbinary:3",
     .back = "macbinary"},
    {"III with the version of II",
     {{"a", MEMO_HEADER "@102 'mBIN' @122 81 81 #" MEMO_FORKS}},
     MEMO,
     "macbinary:3",
     .back = "macbinary"},
    {"a comment",
     {{"a", MEMO_HEADER "0004" MEMO_FORKS "'Caf' 8E |"}},
     "comment=Café",
     .back = "macbinary"},
    {"a comment that is not there",
     {{"a", MEMO_HEADER "0004" MEMO_FORKS}},
     "comment=-",
     .note = "no-comment",
     .back = "macbinary"},
    {"a secondary header",
     {{"a", MEMO_HEADER "@120 0005 81 81 # | 'extra'" MEMO_FORKS}},
     MEMO,
     .back = "macbinary"},
    {"protected and undated",
     {{"a", "00 02 'A' AA @65 0A575031 'SSIW' @81 01 00 00000001 | 'x' |"}},
     "path=A™;mac.protected=1;mac.type=0A575031;modified=-;resource=-",
     .back = "macbinary"},
    {"junk padding, and none at the end",
     {{"a", MEMO_HEADER "| 'abcjunk' | 'RS'"}},
     MEMO,
     .back = "macbinary"},
    {"a wrong CRC",
     {{"a", MEMO_HEADER "@122 81 81 0001" MEMO_FORKS}},
     .status = MF_DAMAGED,
     .message = "CRC"},
    {"cut short",
     {{"a", MEMO_HEADER "@122 81 81 # |"}},
     .format = "macbinary",
     .status = MF_DAMAGED},
    NOT_MACBINARY("one blank block", "@128"),
    NOT_MACBINARY("a blank disk", "@3072"),
    NOT_MACBINARY("a ROM", "00 00 00 4C 2B80 82 0E 01 'TOOLS' 00 '(C)' @2048"),
    NOT_MACBINARY("an icon", "0000 0100 0100 1010 1000 0100 0400 2801 0000 1600 @318"),
    NOT_MACBINARY("a table of vectors", "00 10 00 20 00 30 00 40 @83 00000010 @400"),
    NOT_MACBINARY("a name and nothing else", "00 03 'abc' @2048"),
};

static const reading_case macbinary_streams[] = {
    {"II+ folders",
     {{"a", OPEN_FOLDER("A") OPEN_FOLDER("B") MEMO_2 CLOSE_FOLDER MEMO_2 CLOSE_FOLDER}},
     "path=A;kind=directory\npath=A/B;kind=directory\npath=A/B/Memo;data=abc\npath=A/"
     "Memo;resource=RS"},
    {"a folder left open", {{"a", OPEN_FOLDER("A") MEMO_2}}, .status = MF_DAMAGED},
    {"files and folders in a row",
     {{"a", MEMO_3 OPEN_FOLDER("A") CLOSE_FOLDER "00 81'B' |" MEMO_1 "00 80 |" MEMO_1}},
     "path=Memo\npath=A\npath=B\npath=B/Memo\n" MEMO},
    {"trailing bytes that start like a folder",
     {{"a", MEMO_2 "00 85 'junk' | 'more junk' |"}},
     MEMO,
     .note = "trailing-bytes",
     .back = "macbinary"},
};

static const writing_case macbinary_written[] = {
    {"III as I", {"a", MEMO_3}, NULL, "macbinary:1", {{"out", MEMO_1}}},
    {"I as II", {"a", MEMO_1}, NULL, "macbinary:2", {{"out", MEMO_2}}},
    {"I as III",
     {"a", MEMO_1},
     "mac.flags=2040;mac.script=80;mac.extended_flags=04",
     "macbinary:3",
     {{"out", MEMO_3}}},
    {"a locked file with a comment",
     {"é", "'x'"},
     MEMO_FIELDS ";locked=yes;comment=Hi",
     "macbinary:2",
     {{"out", "00 01 8E @65 'TEXTttxt' @81 01 00 00000001 00000000 7C270200 B492F400 0002 @122 81 "
              "81 # | 'x' | 'Hi' |"}}},
};

static const reading_case three_parts[] = {
    {"given the header",
     {{"M.info", MEMO_HEADER "|"}, {"M.data", "'abc'"}, {"M.rsrc", "'RS'"}},
     MEMO,
     "macterminal"},
    {"given the data",
     {{"M.data", "'abc'"}, {"M.info", MEMO_HEADER "@122 81 81 # |"}, {"M.rsrc", "'RS'"}},
     MEMO,
     "macterminal"},
    {"padded with fill or junk",
     {{"M.info", MEMO_HEADER "|"}, {"M.data", "'abc' 1A |"}, {"M.rsrc", "'RSjunk' |"}},
     MEMO,
     .note = "padding"},
    {"longer than padding explains",
     {{"M.info", MEMO_HEADER "|"}, {"M.data", "'abcdef'"}, {"M.rsrc", "'RS'"}},
     "data=abcdef",
     .note = "wrong-length"},
    {"a part missing",
     {{"M.info", MEMO_HEADER "|"}, {"M.data", "'abc'"}},
     .status = MF_DAMAGED,
     .message = ".rsrc"},
    {"a whole MacBinary file under that name", {{"M.info", MEMO_2}}, MEMO, "macbinary"},
};

static const writing_case three_parts_written[] = {
    {"three parts",
     {"a", MEMO_1},
     NULL,
     "macterminal",
     {{"out/Memo.info", MEMO_HEADER "@122 81 81 # |"},
      {"out/Memo.data", "'abc'"},
      {"out/Memo.rsrc", "'RS'"}}},
};

/* A version 2 header; a descriptor with a one-byte id, offset and length. */
#define SINGLE(count) "00051600 00020000 @24 00" count
#define ENTRY(id, offset, length) "000000" id "000000" offset "000000" length

static const reading_case apple_singles[] = {
    {"version 2",
     {{"a", SINGLE("05") ENTRY("01", "8B", "03") ENTRY("03", "56", "03") ENTRY("08", "59", "10")
                ENTRY("09", "69", "20")
                    ENTRY("02", "89", "02") "'Aé' FFFEAE80 0000003C 80000000 80000000 'TEXTttxt' "
                                            "2000 0010 0020 @137 'RS' 'abc'"}},
     "path=Aé;created=1999-12-31T00:00:00Z;modified=2000-01-01T00:01:00Z;backed_up=-;mac.type=TEXT;"
     "mac.flags=2000;mac.vertical=0010;mac.horizontal=0020;data=abc;resource=RS",
     "applesingle:2",
     .back = "applesingle"},
    {"version 1 from ProDOS",
     {{"a",
       "00051600 00010000 'ProDOS          ' 0003" ENTRY("03", "3E", "02") ENTRY("07", "40", "10")
           ENTRY("01", "50", "01") "'A' 8E 0622 0304 B2F7 0A1E 00C3 0006 00002000 'x'"}},
     "path=Aé;created=2003-01-02T03:04;modified=1989-07-23T10:30;prodos.access=C3;prodos.type=06;"
     "prodos.aux=2000;data=x",
     "applesingle:1",
     .back = "applesingle"},
    {"version 1 from a Macintosh",
     {{"a", "00051600 00010000 'Macintosh       ' 0002" ENTRY("07", "32", "10")
                ENTRY("01", "42", "01") "7C270200 B492F400 00000000 00000002 'x'"}},
     "created=1970-01-02T00:00:00;modified=2000-01-01T00:00:00;mac.protected=1",
     .back = "applesingle"},
    {"no name, an unknown entry and a hole",
     {{"Prog.as", SINGLE("03") "80001234 0000003E 00000004" ENTRY("0B", "46", "08")
                      ENTRY("01", "4E", "01") "'minehole' 00C3 00FF 00002000 'x'"}},
     "path=Prog;prodos.type=FF;data=x;resource=-",
     .back = "applesingle"},
    {"little-endian descriptors",
     {{"a", "00160500 00000200 @24 0200 0B000000 32000000 08000000 01000000 3A000000 01000000 00C3 "
            "0006 00002000 'x'"}},
     "prodos.aux=2000;data=x",
     .back = "applesingle"},
    {"an empty entry beyond the end",
     {{"a", SINGLE("02") ENTRY("01", "32", "01") ENTRY("02", "F0", "00") "'x'"}},
     "data=x;resource=",
     .back = "applesingle"},
    {"a fork beyond the end",
     {{"a", SINGLE("01") ENTRY("01", "26", "09") "'x'"}},
     .status = MF_DAMAGED},
};

#define DOUBLE                                                          \
    "00051607 00020000 'Mac OS X        ' 0002" ENTRY("09", "32", "20") \
        ENTRY("02", "52", "02") "'TEXTttxt' @82 'RS'"
#define PAIRED "path=Memo;mac.type=TEXT;data=abc;resource=RS"
#define NAMING(header)                                                                 \
    {header, {{header, DOUBLE}, {"Memo", "'abc'"}}, PAIRED, "appledouble"},            \
    {                                                                                  \
        "beside " header, {{"Memo", "'abc'"}, {header, DOUBLE}}, PAIRED, "appledouble" \
    }

static const reading_case apple_doubles[] = {
    NAMING("._Memo"),
    NAMING("%Memo"),
    NAMING("Memo.rsrc"),
    NAMING(".AppleDouble/Memo"),
    {"a ._ file that is something else",
     {{"d/", NULL}, {"d/._Memo", "'other'"}, {"d/Memo", "'abc'"}},
     "path=._Memo;data=other\npath=Memo;resource=-"},
};

Test(format_macbinary, reads_files_and_nothing_else)
{
    CHECK_EACH(check_reading, macbinary_files);
}

Test(format_macbinary, reads_streams)
{
    CHECK_EACH(check_reading, macbinary_streams);
}

Test(format_macbinary, writes_each_version)
{
    CHECK_EACH(check_writing, macbinary_written);
}

Test(format_macterminal, reads_and_writes)
{
    CHECK_EACH(check_reading, three_parts);
    CHECK_EACH(check_writing, three_parts_written);
}

Test(format_applesingle, reads_and_writes_back)
{
    CHECK_EACH(check_reading, apple_singles);
}

Test(format_appledouble, is_found_under_each_name)
{
    CHECK_EACH(check_reading, apple_doubles);
}
