#include "core/record/field.h"
#include "formats/acorn/inf_line.h"
#include "formats/acorn/inf_words.h"

/* The numbers, in the order that a line gives them. */
enum {
    LOAD,
    EXEC,
    LENGTH,
    ACCESS,
    MODIFIED_DATE,
    MODIFIED_CLOCK,
    CREATED_DATE,
    CREATED_CLOCK,
    ACCOUNT,
    AUX_ACCOUNT,
    NUMBER_COUNT
};

typedef struct parser {
    mf_job *job;
    mf_inf_line *line;
    const char *const *words;
    size_t count, next;
    uint32_t numbers[NUMBER_COUNT];
    bool has[NUMBER_COUNT];
    size_t position; /* of the next number */
    uint64_t data_size;
    bool is_locked, has_access_byte;
    mf_time datetime;
    mf_buffer keys;
} parser;

static bool is_hex(const char *word, size_t most_digits)
{
    uint32_t value = 0;
    return strlen(word) <= most_digits && mf_parse_hex(word, strlen(word), &value);
}

/* "owner load exec permissions [home]" */
static bool looks_like_econet(const parser *self)
{
    const char *const *words = self->words;
    return (self->count == 4 || (self->count == 5 && is_hex(words[4], 4))) && is_hex(words[0], 4) &&
           is_hex(words[1], 8) && is_hex(words[2], 8) && is_hex(words[3], 2);
}

static size_t count_numbers(const parser *self)
{
    size_t count = 0;
    while (count < self->count && is_hex(self->words[count], 8))
        count++;
    return count;
}

static bool is_the_length(const parser *self, size_t index)
{
    uint32_t value = 0;
    return index < count_numbers(self) && mf_parse_acorn_hex(self->words[index], &value) &&
           value == self->data_size;
}

/* Two addresses of the same full width. */
static bool starts_with_addresses(const parser *self)
{
    const size_t width = strlen(self->words[0]);
    return count_numbers(self) >= 2 && (width == 6 || width == 8) &&
           strpbrk(self->words[0], "0123456789") && strlen(self->words[1]) == width;
}

/* As 1942 is in $.1942 and 1942.bin. */
static bool is_in_host_name(const char *word, const char *host)
{
    const size_t length = strlen(word);
    for (const char *part = host; *part; part += strcspn(part, "._,"), part += *part != '\0')
        if (strcspn(part, "._,") == length && mf_starts_with_letters(part, word))
            return true;
    return false;
}

/* "load exec ...", as The BBC Lives had it: a line may go without a name, but not without both
 * addresses. With more numbers, a name of hex digits is told by where the length is. */
static bool looks_nameless(const parser *self, const char *host)
{
    const char *first = self->words[0];
    const size_t count = count_numbers(self);
    if (count < 2 || is_in_host_name(first, host))
        return false;
    if (count == 2)
        return strpbrk(first, "0123456789") || strspn(first, "Ff") >= 6;
    if (starts_with_addresses(self))
        return count == 3 || !is_the_length(self, 1 + LENGTH);
    return self->data_size && is_the_length(self, LENGTH) && !is_the_length(self, 1 + LENGTH) &&
           strlen(first) >= 3 && (strlen(self->words[1]) < 8 || strlen(first) == 8);
}

static void parse_econet(parser *self)
{
    mf_record *record = &self->line->record;
    uint32_t numbers[4] = {0};
    for (size_t i = 0; i < MF_COUNT(numbers); i++)
        mf_parse_acorn_hex(self->words[i], &numbers[i]);
    mf_set(record, MF_ACORN_ACCOUNT, numbers[0]);
    mf_set_acorn_addresses(self->job, record, numbers[1], numbers[2]);
    mf_set_econet_permissions(record, numbers[3]);
    if (self->count == 5 && self->words[4][strspn(self->words[4], "0")])
        self->line->home = mf_bytes_of(mf_copy_string(self->job, self->words[4]));
}

static void keep_word(parser *self, const char *word)
{
    mf_sink_text(&self->keys.sink, self->keys.sink.size ? " " : "");
    mf_sink_text(&self->keys.sink, word);
}

static bool parse_datetime(parser *self, const char *digits)
{
    return strlen(digits) == 14 &&
           mf_time_parse(mf_print(self->job, "%.4s-%.2s-%.2sT%.2s:%.2s:%.2s", digits, digits + 4,
                                  digits + 6, digits + 8, digits + 10, digits + 12),
                         &self->datetime);
}

/* False if no field holds the key. */
static bool parse_key(parser *self, const char *key, const char *text)
{
    static const char *const date_keys[] = {"MDATE", "MTIME", "CDATE", "CTIME"};
    mf_record *record = &self->line->record;
    uint32_t value = 0;
    if (mf_same_letters(key, "DATETIME"))
        return parse_datetime(self, text);
    if (!mf_parse_acorn_hex(text, &value))
        return false;
    for (size_t i = 0; i < MF_COUNT(date_keys); i++)
        if (mf_same_letters(key, date_keys[i])) {
            self->numbers[MODIFIED_DATE + i] = value;
            return self->has[MODIFIED_DATE + i] = true;
        }
    const bool is_boot =
        mf_same_letters(key, "BOOT") || mf_same_letters(key, "OPT") || mf_same_letters(key, "OPT4");
    const mf_field field = is_boot                         ? MF_ACORN_BOOT
                           : mf_same_letters(key, "CRC")   ? MF_ACORN_CRC
                           : mf_same_letters(key, "CRC32") ? MF_ACORN_CRC32
                                                           : MF_FIELD_COUNT;
    if (field == MF_FIELD_COUNT || value > mf_fields[field].largest)
        /* Old collections say "none" with FFFFFFFF; and the host says what is a directory. */
        return (field == MF_ACORN_CRC && value == UINT32_MAX) || mf_same_letters(key, "DIR");
    mf_set(record, field, value);
    return true;
}

static void take_key(parser *self, const char *word)
{
    const char *value = strchr(word, '=') + 1;
    const char *key = mf_copy_text(self->job, word, (size_t)(value - 1 - word));
    if (!*value && mf_same_letters(key, "CRC") && self->next < self->count &&
        is_hex(self->words[self->next], 8))
        value = self->words[self->next++];
    if (!parse_key(self, key, value))
        keep_word(self, word);
}

static bool take_number(parser *self, const char *word)
{
    const size_t position = self->position;
    if (position == NUMBER_COUNT || (position == ACCESS && mf_is_one_of(*word, "EeDd") && !word[1]))
        return false;
    uint32_t *number = &self->numbers[position];
    if (position <= EXEC ? !mf_parse_acorn_address(word, number)
                         : !mf_parse_acorn_hex(word, number))
        return false;
    self->has_access_byte |= position == ACCESS;
    return self->has[self->position++] = true;
}

/* *INFO ends its line with the start sector: in three digits, or six on ADFS. An access byte that
 * wide is B-Em's, and has a date after it. */
static bool is_start_sector(const parser *self, const char *word)
{
    const size_t width = strlen(word);
    const char *next = self->next < self->count ? self->words[self->next] : "";
    const bool follows_length =
        self->position == ACCESS || (self->position == MODIFIED_DATE && !self->has_access_byte);
    return follows_length && is_hex(word, 6) && !(strlen(next) == 4 && is_hex(next, 4)) &&
           (width == 3 || (width == 6 && strspn(word, "0") < 4));
}

static void take_word(parser *self, const char *word)
{
    uint32_t letters = 0;
    if (mf_same(word, "NEXT")) {
        for (self->next--; self->next < self->count;)
            keep_word(self, self->words[self->next++]);
    } else if (strchr(word, '=')) {
        take_key(self, word);
    } else if (mf_same(word, "L") || mf_same_letters(word, "Locked")) {
        self->is_locked = true;
        self->position += self->position == ACCESS;
    } else if (is_start_sector(self, word)) {
        keep_word(self, mf_concat(self->job, "X_START_SECTOR=", word, ""));
        mf_mark_revised(&self->line->record, MF_ACCESS);
        mf_mark_revised(&self->line->record, MF_ACORN_ACCESS);
    } else if (take_number(self, word)) {
        return;
    } else if (!self->has[ACCESS] && mf_parse_acorn_access(word, &letters)) {
        self->numbers[ACCESS] = letters;
        self->has[ACCESS] = true;
        self->position += self->position == ACCESS;
    } else {
        self->line->stranger =
            self->line->stranger ? self->line->stranger : mf_copy_string(self->job, word);
        keep_word(self, word);
    }
}

static mf_time time_at(const parser *self, size_t date)
{
    return mf_time_from_acorn(self->numbers[date] & 0xFFFF, self->numbers[date + 1],
                              self->has[date + 1] ? MF_SECOND : MF_DAY);
}

static void fill_record(parser *self)
{
    mf_record *record = &self->line->record;
    const uint32_t *numbers = self->numbers;
    if (self->has[EXEC])
        mf_set_acorn_addresses(self->job, record, numbers[LOAD], numbers[EXEC]);
    else if (self->has[LOAD])
        mf_set(record, MF_ACORN_LOAD, numbers[LOAD]);
    /* Nobody agrees on the rest of the byte that a bare L stands for. */
    if (self->has[ACCESS])
        mf_set_acorn_access(record, (numbers[ACCESS] & 0xFF) | (self->is_locked ? 0x08 : 0));
    else if (self->is_locked)
        mf_set(record, MF_ACCESS, MF_ACCESS_LOCKED);
    mf_acorn_set_modified(self->job, record,
                          mf_time_is_valid(self->datetime) ? self->datetime
                                                           : time_at(self, MODIFIED_DATE));
    mf_set_time(self->job, record, MF_CREATED, time_at(self, CREATED_DATE));
    if (self->has[ACCOUNT])
        mf_set(record, MF_ACORN_ACCOUNT, numbers[ACCOUNT] & 0xFFFF);
    if (self->has[AUX_ACCOUNT])
        mf_set(record, MF_ACORN_AUX_ACCOUNT, numbers[AUX_ACCOUNT] & 0xFFFF);
    self->line->has_length = self->has[LENGTH];
    self->line->length = numbers[LENGTH];
}

/* Whether the first word is a name decides what every number is. */
static void mark_all_revised(mf_record *record)
{
    mf_mark_path_revised(record);
    for (mf_field field = 0; field < MF_FIELD_COUNT; field++)
        mf_mark_revised(record, field);
}

static void parse_words(parser *self, const char *host)
{
    mf_job *job = self->job;
    const bool may_be_nameless = job->call->is_variant_named
                                     ? mf_is_variant(job, "econet")
                                     : !mf_same_letters(self->words[0], host);
    if (may_be_nameless && looks_like_econet(self)) {
        parse_econet(self);
        return;
    }
    if (!may_be_nameless || !looks_nameless(self, host)) {
        self->next = self->count > 1 && mf_same(self->words[0], "TAPE");
        mf_set_name(job, &self->line->record, &mf_acorn_long_names, NULL,
                    mf_inf_unquote(job, self->words[self->next++]));
    }
    const bool was_nameless = may_be_nameless && self->count <= 3 && starts_with_addresses(self);
    if (was_nameless != (self->next == 0))
        mark_all_revised(&self->line->record);
    while (self->next < self->count)
        take_word(self, self->words[self->next++]);
    fill_record(self);
}

static bool parse_line(mf_job *job, const mf_inf_words *words, const char *host, mf_inf_line *line)
{
    parser self = {.job = job,
                   .line = line,
                   .words = words->items,
                   .count = words->count,
                   .data_size = mf_source_size(line->record.forks[MF_DATA])};
    const bool is_directory = line->record.is_directory;
    *line =
        (mf_inf_line){.record.is_directory = is_directory, .has_more_lines = words->has_more_lines};
    mf_buffer_open(&self.keys, job);
    if (self.count)
        parse_words(&self, host);
    line->keys = mf_buffer_keep(&self.keys);

    /* Windows drivers and Inform sources end in .inf too, and have lines of words. */
    if (line->has_more_lines)
        return mf_has(&line->record, MF_ACORN_EXEC) && !line->stranger;
    return mf_has(&line->record, MF_ACORN_LOAD) ||
           (!line->stranger && (!self.count || !mf_is_one_of(*self.words[0], "[;")));
}

bool mf_inf_parse(mf_job *job, mf_bytes file, const char *host, mf_inf_line *line)
{
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_inf_words words;
    const bool is_split = mf_inf_split(&scratch, file, &words);
    mf_job_report(job, &scratch);
    const bool is_line = is_split && parse_line(job, &words, host, line);
    mf_job_free(&scratch);
    return is_line;
}
