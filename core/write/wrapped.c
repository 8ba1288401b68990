#include "core/write/wrapped.h"

#include "core/io/spool.h"

typedef struct wrapping {
    mf_target target;
    const mf_format *packer;
    mf_source *archive;
} wrapping;

/* A wrapper's header needs the archive's size, which is known only once it has been made. */
static void write_wrapped(const void *subject, mf_sink *sink)
{
    const wrapping *self = subject;
    mf_job *job = sink->job;
    const size_t errors = job->errors;
    const char *name = self->target.name;
    const char *stem = mf_copy_text(job, name, strlen(name) - strlen(mf_extension_of(name)) - 1);
    mf_record record = {.path = mf_path_append(job, (mf_path){0}, mf_legible(job, stem)),
                        .forks = {mf_source_spooled(job, self->archive)}};
    mf_hooks_of(self->packer)->describe_output(&record);
    mf_plan plan = {.target = self->target,
                    .entries = {&(mf_record *){&record}, 1, 1},
                    .sidecar = MF_SIDECAR_NEVER};
    if (job->errors == errors && mf_make_plan(job, &plan))
        mf_sink_copy(sink, plan.files.items[0].content);
}

bool mf_wrap_plan(mf_job *job, mf_plan *plan, mf_choice wrapper)
{
    wrapping *self = mf_alloc(job, sizeof *self);
    mf_file *file = &plan->files.items[0];
    if (!self)
        return false;
    *self = (wrapping){
        {.choice = wrapper, .name = plan->target.name}, plan->target.choice.format, file->content};
    file->content = mf_source_made_by(job, write_wrapped, self);
    return !mf_stopped(job);
}
