/* TAP, Interface 1 headers, and the mapping to Acorn addresses. */
#include <criterion/criterion.h>

#include "tests/support/reading.h"

/* The name's bytes give 4F when XORed, and those of the data 60. */
#define TAPE_HEADER(type, parameters, check) "1300 00" type "'o         ' 0300" parameters check
#define TAPE_DATA "0500 FF 'abc' 9F"
#define TAPE_CODE TAPE_HEADER("03", "0090 0080", "5F") TAPE_DATA
#define TAPE_PROGRAM TAPE_HEADER("00", "0A00 0200", "44") TAPE_DATA
#define TAPE_ARRAY TAPE_HEADER("01", "0081 0080", "4C") TAPE_DATA
#define CODE "data=abc;spectrum.type=3;spectrum.param1=36864;spectrum.param2=32768"
#define PROGRAM "data=abc;spectrum.type=0;spectrum.param1=10;spectrum.param2=2"
#define BLACK(load, exec) "00 01 'o' 40 00000003 40" load "40" exec "'abc'"

static const reading_case tapes[] = {
    {"two files",
     {{"a", TAPE_PROGRAM TAPE_CODE}},
     "path=o;" PROGRAM "\npath=o;" CODE,
     "tap",
     .back = "tap"},
    {"a headerless block",
     {{"a", TAPE_CODE "0300 07 'x' 7F"}},
     CODE "\ndata=x;spectrum.flag=7;spectrum.type=-",
     .back = "tap"},
    {"a wrong checksum",
     {{"a", TAPE_HEADER("03", "0090 0080", "5F") "0500 FF 'abc' 00"}},
     CODE,
     .status = MF_DAMAGED,
     .message = "checksum"},
    {"cut short", {{"a", TAPE_CODE "0500 FF 'a'"}}, .status = MF_DAMAGED},
};

static const reading_case interface_files[] = {
    {"a program",
     {{"o.if1", "00 0300 105D 0200 0A00 'abc'"}},
     "path=o;" PROGRAM,
     "if1",
     .back = "if1"},
    {"code", {{"o", "03 0300 0090 FFFF FFFF 'abc'"}}, CODE, "if1", .back = "if1"},
    {"an array's name moves to the high byte",
     {{"o.if1", "01 0300 105D 8100 FFFF 'abc'"}},
     "spectrum.type=1;spectrum.param1=33024",
     .back = "if1"},
};

static const writing_case written[] = {
    {"a tape",
     {"o", "'abc'"},
     "spectrum.type=0;spectrum.param1=10;spectrum.param2=2",
     "tap",
     {{"out", TAPE_PROGRAM}}},
    {"an array on tape",
     {"o.if1", "01 0300 105D 8100 FFFF 'abc'"},
     NULL,
     "tap",
     {{"out", TAPE_ARRAY}}},
    {"code for the Interface 1",
     {"a", TAPE_CODE},
     NULL,
     "if1",
     {{"out", "03 0300 0090 FFFF FFFF 'abc'"}}},
    {"a program for the Interface 1",
     {"a", TAPE_PROGRAM},
     NULL,
     "if1",
     {{"out", "00 0300 055D 0200 0A00 'abc'"}}},
    {"code on an Acorn",
     {"a", TAPE_CODE},
     NULL,
     "black:1",
     {{"out", BLACK("00039000", "00038000")}}},
    {"a program on an Acorn",
     {"a", TAPE_PROGRAM},
     NULL,
     "black:1",
     {{"out", BLACK("0000000A", "00000002")}}},
    {"type 7 on an Acorn",
     {"a", TAPE_HEADER("07", "0090 0080", "5B") TAPE_DATA},
     NULL,
     "black:1",
     {{"out", BLACK("00039000", "00008000")}}},
    {"type 13 from an Acorn",
     {"a", BLACK("00019000", "00008000")},
     NULL,
     "tap",
     {{"out", TAPE_HEADER("0D", "0090 0080", "51") TAPE_DATA}}},
    {"only two of the high bits count",
     {"a", BLACK("FFFF9000", "FFFF8000")},
     NULL,
     "tap",
     {{"out", TAPE_CODE}}},
};

Test(format_tap, reads_blocks)
{
    CHECK_EACH(check_reading, tapes);
}

Test(format_if1, reads_each_type)
{
    CHECK_EACH(check_reading, interface_files);
}

Test(format_spectrum, writes_headers_and_maps_addresses)
{
    CHECK_EACH(check_writing, written);
}
