#include "core/collection/walk.h"

#include "core/collection/real_names.h"

static int by_name(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Shards must enter them in the same order, whether or not they have settled the place. */
static void list_subfolders(mf_place *place)
{
    mf_strings *names = &place->subfolders;
    for (size_t i = 0; i < place->listing.all.count; i++)
        if (place->listing.all.items[i].type == S_IFDIR)
            MF_PUSH(&place->job, names, place->listing.all.items[i].name);
    mf_sort(names->items, names->count, sizeof *names->items, by_name);
}

static size_t count_files(const mf_listed *listed, size_t count)
{
    size_t files = 0;
    for (size_t i = 0; i < count; i++)
        files += listed[i].type != S_IFDIR;
    return files;
}

/* A folder that is alone in its family may still have attributes, or a real name. */
static bool has_something_to_read(mf_walk *walk, const mf_family *family)
{
    mf_job scratch;
    mf_job_branch(&scratch, walk->job);
    bool has_any = count_files(family->members, family->count) > 0;
    for (size_t i = 0; i < family->count && !has_any; i++)
        has_any = mf_real_name_of(family->place, family->members[i].name) ||
                  mf_has_attributes(
                      mf_join(&scratch, family->place->listing.folder, family->members[i].name));
    walk->lacked_memory |= scratch.status == MF_NO_MEMORY;
    mf_job_free(&scratch);
    return has_any;
}

/* Says whether the folder itself is worth a mention: it is empty, or cannot be read. */
static bool enter(mf_walk *walk, const char *name)
{
    const mf_options *options = walk->job->options;
    const mf_place *parent = walk->current;
    mf_place *place = mf_place_open(walk->job, walk->root, walk->current, name);
    if (!place) {
        walk->lacked_memory = true;
        return false;
    }
    walk->current = place;
    const bool is_empty = place->listing.all.count == 0;
    const size_t files = count_files(place->listing.all.items, place->listing.all.count);
    place->peers = parent ? mf_min(parent->peers * parent->subfolders.count, UINT32_MAX) : 1;
    place->deal = mf_deal_folder(options, &walk->next_shard, files, place->peers);
    const bool has_part = mf_has_part_in(options, place->deal);
    if (has_part || place->companion_folders.count)
        mf_place_settle(place);
    if (mf_stopped(&place->job))
        place->listing.all.count = 0;
    list_subfolders(place);
    if (!has_part) {
        place->next_member = SIZE_MAX;
        walk->files_passed += files;
    }
    for (const mf_place *each = place; each; each = each->parent)
        walk->lacked_memory |= each->job.status == MF_NO_MEMORY;
    return has_part && (is_empty || mf_stopped(&place->job));
}

static void leave(mf_walk *walk)
{
    mf_place *place = walk->current;
    walk->current = place->parent;
    mf_place_release(place);
}

bool mf_walk_next(mf_walk *walk, mf_family *family)
{
    bool is_found = !walk->has_started && enter(walk, NULL);
    walk->has_started = true;
    *family = (mf_family){.place = walk->current};
    while (!is_found && walk->current && !walk->lacked_memory) {
        mf_place *place = walk->current;
        if (place->next_member < place->listing.all.count) {
            *family = (mf_family){.place = place,
                                  .members = place->listing.all.items + place->next_member,
                                  .count = mf_family_size(&place->listing, place->next_member)};
            place->next_member += family->count;
            is_found = has_something_to_read(walk, family);
        } else if (place->next_folder < place->subfolders.count) {
            is_found = enter(walk, place->subfolders.items[place->next_folder++]);
            *family = (mf_family){.place = walk->current};
        } else {
            leave(walk);
        }
    }
    if (!is_found || walk->lacked_memory)
        return false;
    mf_place *place = family->place;
    family->is_own = mf_is_own_turn(walk->job->options, place->deal, place->families++);
    place->users++;
    return true;
}

void mf_walk_end(mf_walk *walk)
{
    while (walk->current)
        leave(walk);
}
