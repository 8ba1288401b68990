/* What the Acorn formats share: names, dates, and BBC BASIC's way of writing values. */
#ifndef MF_ACORN_H
#define MF_ACORN_H

#include "core/translate/native.h"
#include "formats/builtin.h"

/* The characters that mean something to Acorn filing systems, and what Harston swaps them for. */
#define MF_ACORN_FORBIDDEN " \"#$%&*:@\\^|"
#define MF_ACORN_SWAPS "#?$<^>@=&+%;"

extern const mf_name_rules mf_acorn_names;      /* ten characters, as on 8-bit machines */
extern const mf_name_rules mf_acorn_long_names; /* as on later RISC OS */

/* With the defaults for a record that lacks them. */
static inline uint32_t mf_acorn_load(const mf_record *record)
{
    return mf_number(record, MF_ACORN_LOAD);
}

static inline uint32_t mf_acorn_exec(const mf_record *record)
{
    return mf_number_or(record, MF_ACORN_EXEC, mf_acorn_load(record));
}

/* Sets the modification date from a filing system's, unless a stamp gives it more exactly. */
void mf_acorn_set_modified(mf_job *job, mf_record *record, mf_time stated);

/* The OSFILE attribute word: the access byte, and above it the date. */
void mf_acorn_set_attributes(mf_job *job, mf_record *record, uint32_t attributes);
uint32_t mf_acorn_attributes(const mf_job *job, const mf_record *record);

/* The Econet bridge has the lock and execute bits the other way round, and hides with the top one.
 */
void mf_set_econet_permissions(mf_record *record, uint32_t permissions);
uint32_t mf_econet_permissions(const mf_record *record);

/* Maps each character that is first in a pair of `swaps` to the second, or the reverse. */
const char *mf_swap_characters(mf_job *job, const char *text, const char *swaps, bool backwards);

/* ",ttt" or ",load-exec", for a record that has been translated; or "". */
const char *mf_acorn_suffix(mf_job *job, const mf_record *record);

/* PRINT# writes an integer as $40 and four bytes, high first; and a string as a zero, the length,
 * and the characters from last to first. A value of another kind overruns the cursor. */
enum {
    MF_BASIC_INTEGER_SIZE = 5,
    MF_BASIC_LONGEST_STRING = 255
};
uint32_t mf_take_basic_integer(mf_cursor *in);
mf_bytes mf_take_basic_string(mf_cursor *in, uint8_t room[MF_BASIC_LONGEST_STRING]);
void mf_sink_basic_integer(mf_sink *sink, uint32_t value);
void mf_sink_basic_string(mf_sink *sink, mf_bytes text);

bool mf_is_acorn_name(mf_bytes name); /* not empty, and free of control characters */

#endif
