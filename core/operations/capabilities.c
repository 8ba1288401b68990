/* mf_capabilities: what a format holds, found by planning conversions to it. */
#include "core/operations/result.h"
#include "core/record/field.h"
#include "core/write/plan.h"

/* Each sample is a file of one platform, with values that no default or translation would give. */
static const mf_edit samples[][16] = {
    {{"created", "1991-02-03T04:05"},
     {"modified", "1992-03-04"},
     {"comment", "note"},
     {"locked", "yes"}},
    {{"prodos.type", "B0"}, {"prodos.aux", "1234"}, {"prodos.access", "C7"}},
    {{"mac.type", "ABCD"},
     {"mac.creator", "EFGH"},
     {"mac.flags", "2140"},
     {"mac.vertical", "0012"},
     {"mac.horizontal", "0034"}},
    {{"acorn.load", "FFFF1900"},
     {"acorn.exec", "FFFF8023"},
     {"acorn.access", "57"},
     {"acorn.account", "0102"}},
    {{"modified", "1992-03-04T05:06:07.08Z"}, {"acorn.filetype", "FF9"}},
    {{"spectrum.type", "1"}, {"spectrum.param1", "49408"}, {"spectrum.param2", "4660"}},
};

static bool is_lost(const mf_plan *plan, const char *field)
{
    for (size_t i = 0; i < plan->changes.count; i++)
        if (plan->changes.items[i].kind == MF_LOST && mf_same(plan->changes.items[i].field, field))
            return true;
    return false;
}

static void keep(mf_result *result, const char *field)
{
    for (size_t i = 0; i < result->changes.count; i++)
        if (mf_same(result->changes.items[i].field, field))
            return;
    MF_PUSH(&result->job, &result->changes, ((mf_change){MF_KEPT, 0, field, ""}));
}

static mf_plan plan_for(mf_job *job, const mf_format *format, mf_record *record)
{
    mf_plan plan = {.entries = {&record, 1, 1}};
    plan.target =
        (mf_target){{format, NULL}, !mf_makes_one_file(format, &plan.entries), "NAME", NULL, NULL};
    mf_make_plan(job, &plan);
    return (mf_plan){.changes = plan.changes};
}

static void try_samples(mf_result *result, const mf_format *format)
{
    static const char *const name[] = {"NAME"};
    mf_job *job = &result->job;
    const mf_record blank = {.path = {name, 1},
                             .forks = {mf_source_of_bytes(job, mf_bytes_of("data"))}};

    mf_record record = blank;
    record.forks[MF_RESOURCE] = mf_source_of_bytes(job, mf_bytes_of("resource"));
    mf_plan plan = plan_for(job, format, &record);
    if (!is_lost(&plan, "resource"))
        keep(result, "resource");
    if (format->flags & MF_HOLDS_DIRECTORIES)
        keep(result, "directories");

    for (size_t i = 0; i < MF_COUNT(samples) && !mf_stopped(job); i++) {
        record = blank;
        for (const mf_edit *edit = samples[i]; edit->field; edit++)
            mf_record_set(job, &record, edit->field, edit->value);
        plan = plan_for(job, format, &record);
        for (mf_field field = 0; field < MF_FIELD_COUNT; field++)
            if (mf_has(&record, field) && !is_lost(&plan, mf_fields[field].name) &&
                (field != MF_ACCESS || i == 0))
                keep(result, mf_fields[field].name);
    }
}

mf_result *mf_capabilities(const mf_context *context, const mf_format *format)
{
    mf_result *result = mf_result_new(context, MF_SURVEY);
    if (!result)
        return NULL;
    if (!mf_is_given(&result->job, format, "format"))
        return result;
    mf_add_fact(result, "format.writable", mf_can_write(format) ? "yes" : "no");
    if (mf_can_write(format))
        try_samples(result, format);
    return result;
}
