/* Metadata in extended attributes, in hex: user.acorn.* or the Econet bridge's user.econet_*. */
#include <inttypes.h>

#include "core/read/tree.h"
#include "core/record/field.h"
#include "formats/acorn/acorn.h"

typedef struct dialect {
    const char *variant;
    const char *load, *exec, *access;
} dialect;

static const dialect dialects[] = {
    {"acorn", "user.acorn.load", "user.acorn.exec", "user.acorn.attr"},
    {"econet", "user.econet_load", "user.econet_exec", "user.econet_perm"}};
static const dialect *const econet = &dialects[1];
static const char owner_name[] = "user.econet_owner";
static const char home_name[] = "user.econet_homeof";

static bool number_in(mf_job *job, mf_node *node, const char *name, uint32_t *value)
{
    enum {
        LONGEST_VALUE = 64
    };
    mf_source *found = mf_node_attribute(job, node, name);
    char room[LONGEST_VALUE + 1] = {0};
    const char *text = found ? room : NULL;
    if (found && found->size <= LONGEST_VALUE)
        mf_source_peek(job, found, 0, room, LONGEST_VALUE);
    if (text && !mf_parse_acorn_hex(text, value))
        mf_warn(job, "unknown-word", "its attribute %s is not a hex number, and is ignored", name);
    return text && mf_parse_acorn_hex(text, value);
}

static bool gather_dialect(mf_job *job, mf_node *node, const dialect *its)
{
    mf_record *record = node->record;
    uint32_t load = 0;
    uint32_t value = 0;
    bool has_load = false;
    MF_ABOUT_ENTRY (job, record)
        has_load = number_in(job, node, its->load, &load);
    if (!has_load)
        return false;
    mf_node_claim(job, node, NULL);
    mf_set(record, MF_ACORN_LOAD, load);
    if (number_in(job, node, its->exec, &value))
        mf_set_acorn_addresses(job, record, load, value);
    if (number_in(job, node, its->access, &value))
        (its == econet ? mf_set_econet_permissions : mf_set_acorn_access)(record, value & 0xFF);
    if (its != econet)
        return true;
    mf_detail_set(job, record,
                  (mf_detail){job->call->format->id, MF_VARIANT_KEY, its->variant, false});
    if (number_in(job, node, owner_name, &value))
        mf_set(record, MF_ACORN_ACCOUNT, value & 0xFFFF);
    if (number_in(job, node, home_name, &value) && value)
        mf_extra_put(job, record, "home_of", mf_bytes_of(mf_print(job, "%04" PRIX32, value)));
    return true;
}

static void gather(mf_job *job, mf_tree *tree)
{
    for (size_t i = 0; i < tree->nodes.count; i++)
        if (mf_node_is_free(job, tree->nodes.items[i]) &&
            mf_node_has_attributes(job, tree->nodes.items[i]) &&
            !gather_dialect(job, tree->nodes.items[i], dialects))
            gather_dialect(job, tree->nodes.items[i], econet);
}

static void add(mf_job *job, mf_file *file, const char *name, const char *value)
{
    mf_attribute_add(job, &file->attributes, name, mf_source_of_bytes(job, mf_bytes_of(value)));
}

static void scatter(mf_job *job, const mf_records *records, mf_files *files)
{
    const dialect *its = mf_is_variant(job, econet->variant) ? econet : dialects;
    for (size_t i = 0; i < records->count; i++) {
        const mf_record *record = records->items[i];
        mf_file *file = mf_files_add_main(job, files, record, "");
        if (!file)
            return;
        const mf_bytes home = mf_detail_bytes(job, record, "home_of");
        add(job, file, its->load, mf_print(job, "%08" PRIX32, mf_acorn_load(record)));
        add(job, file, its->exec, mf_print(job, "%08" PRIX32, mf_acorn_exec(record)));
        add(job, file, its->access,
            mf_print(job, "%02" PRIX32,
                     its == econet ? mf_econet_permissions(record) : mf_acorn_access(record)));
        if (its == econet)
            add(job, file, owner_name,
                mf_print(job, "%04" PRIX32, mf_number(record, MF_ACORN_ACCOUNT)));
        if (its == econet && home.size)
            add(job, file, home_name, mf_copy_text(job, home.data, home.size));
    }
}

static const mf_hooks hooks = {.gather = gather, .scatter = scatter};

const mf_format mf_format_acorn_xattr = {
    .size = sizeof(mf_format),
    .id = "acorn-xattr",
    .title = "Acorn attributes",
    .variants = "acorn econet",
    .shape = MF_CONVENTION,
    .platform = MF_ACORN,
    .flags = MF_HOLDS_DIRECTORIES,
    .hooks = &hooks,
};
