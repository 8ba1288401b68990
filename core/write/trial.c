#include "core/write/trial.h"

static bool take_unread(mf_sink *sink, mf_source *source)
{
    (void)sink, (void)source;
    return true;
}

void mf_try_writer(mf_job *job, const mf_plan *plan)
{
    const mf_format *format = plan->target.choice.format;
    if (!format || plan->target.is_folder || plan->files.count != 1 ||
        (format->fit && !(format->flags & MF_DISK)))
        return;
    mf_job trial;
    mf_job_branch(&trial, job);
    mf_sink nowhere = mf_null_sink(&trial);
    const mf_sink_type type = {.write = nowhere.type->write, .hold = take_unread};
    nowhere.type = &type;
    mf_source *file = plan->files.items[0].content;
    mf_source_pour(file, 0, mf_source_size(file), &nowhere);
    if (trial.status == MF_OK)
        mf_job_report(job, &trial);
    mf_job_report_stop(job, &trial);
    mf_job_free(&trial);
}
