#include "core/collection/page.h"

#include "core/collection/manifest.h"
#include "core/io/digest.h"

/* A page starts with its size and then the CRC-32 of the rest. */
enum {
    SUM_AT = 4,
    FRAME_SIZE = 8,
    NUMBERS_SIZE = 8 + 1 + 4 * 8 + 4 * MF_SECTION_COUNT,
    HEAD_SIZE = FRAME_SIZE + NUMBERS_SIZE,
    SIZES_AT = HEAD_SIZE - 4 * MF_SECTION_COUNT
};

const char *const mf_outcome_names[MF_OUTCOME_COUNT] = {"converted", "copied", "companion",
                                                        "damaged",   "failed", "empty_folders"};

void mf_page_start(mf_page_writer *self, const mf_job *parent)
{
    for (size_t i = 0; i < MF_SECTION_COUNT; i++) {
        mf_job_branch(&self->jobs[i], parent);
        self->sections[i] = mf_spool_open(&self->spools[i], &self->jobs[i]);
    }
}

static void write_page(const mf_page *page, mf_source *const *sections, mf_sink *sink)
{
    const uint64_t counts[] = {page->entries, page->losses, page->output_count, page->output_bytes};
    uint8_t numbers[NUMBERS_SIZE];
    uint8_t *at = numbers + 8;
    mf_put_le(numbers, 8, page->fingerprint);
    *at++ = (uint8_t)page->outcome;
    for (size_t i = 0; i < MF_COUNT(counts); i++, at += 8)
        mf_put_le(at, 8, counts[i]);
    uint64_t size = HEAD_SIZE;
    for (size_t i = 0; i < MF_SECTION_COUNT; i++, at += 4) {
        mf_put_le(at, 4, mf_source_size(sections[i]));
        size += mf_source_size(sections[i]);
    }
    uint32_t sum = mf_crc32(0, numbers, sizeof numbers);
    for (size_t i = 0; i < MF_SECTION_COUNT; i++)
        sum = mf_source_checksum(sink->job, sections[i], mf_crc32, sum);
    mf_sink_le(sink, 4, size);
    mf_sink_le(sink, 4, sum);
    mf_sink_write(sink, numbers, sizeof numbers);
    for (size_t i = 0; i < MF_SECTION_COUNT; i++)
        mf_sink_copy(sink, sections[i]);
}

void mf_page_finish(mf_page_writer *self, mf_job *job, const mf_page *page, mf_sink *sink)
{
    mf_source *sections[MF_SECTION_COUNT];
    for (size_t i = 0; i < MF_SECTION_COUNT; i++) {
        sections[i] = mf_spool_close(&self->spools[i]);
        mf_job_report_stop(job, &self->jobs[i]);
    }
    if (sink && !mf_stopped(job))
        write_page(page, sections, sink);
    for (size_t i = 0; i < MF_SECTION_COUNT; i++)
        mf_job_free(&self->jobs[i]);
}

bool mf_page_parse(mf_bytes whole, mf_page *page)
{
    mf_cursor in = mf_cursor_over(whole);
    mf_take(&in, 4);
    const uint32_t sum = mf_take_le(&in, 4);
    const bool is_sound = sum == mf_crc32(0, in.at, in.left);
    *page = (mf_page){.fingerprint = mf_take_le64(&in)};
    const uint32_t outcome = mf_take_le(&in, 1);
    page->outcome = (mf_outcome)(outcome % MF_OUTCOME_COUNT);
    uint64_t *const counts[] = {&page->entries, &page->losses, &page->output_count,
                                &page->output_bytes};
    for (size_t i = 0; i < MF_COUNT(counts); i++)
        *counts[i] = mf_take_le64(&in);
    mf_cursor sizes = mf_cursor_over(mf_take(&in, (size_t)4 * MF_SECTION_COUNT));
    for (size_t i = 0; i < MF_SECTION_COUNT; i++)
        page->sections[i] = mf_take(&in, mf_take_le(&sizes, 4));
    return is_sound && outcome < MF_OUTCOME_COUNT && !in.overrun && in.left == 0;
}

bool mf_page_copy_section(mf_source *page, mf_section section, mf_sink *sink)
{
    uint8_t head[HEAD_SIZE];
    if (mf_source_peek(sink->job, page, 0, head, sizeof head) < sizeof head)
        return false;
    mf_summer summer = mf_summing(sink->job, NULL, mf_crc32, 0);
    mf_source_pour(page, FRAME_SIZE, page->size, &summer.sink);
    if (summer.sum != mf_le(head + SUM_AT, 4))
        return false;
    uint64_t start = 0;
    uint64_t size = section == MF_WHOLE_PAGE ? page->size : HEAD_SIZE;
    for (size_t i = 0; section != MF_WHOLE_PAGE && i <= section; i++) {
        start += size;
        size = mf_le(head + SIZES_AT + 4 * i, 4);
    }
    mf_source_pour(page, start, size, sink);
    return true;
}

const char *mf_take_output(mf_job *job, mf_cursor *lines)
{
    const size_t before = MF_SHA256_TEXT + 1 + sizeof MF_PAYLOAD_FOLDER;
    const mf_bytes line = mf_take_until(lines, '\n');
    return line.size > before ? mf_copy_text(job, line.data + before, line.size - before) : NULL;
}
