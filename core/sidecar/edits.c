/* Telling which fields were edited since a sidecar was written.
 *
 * A seal is six hex digits for each field: part of the CRC-32 of "name=value". A field whose
 * digits are not among them has changed. Copies of the values would do, but an edit by search
 * and replace would change the copies too. */
#include "core/io/digest.h"
#include "core/record/field.h"
#include "core/sidecar/sidecar.h"
#include "core/translate/native.h"

enum {
    DIGITS = 6
};

/* The fields that restate one another, in the order in which edits to them are followed. */
static const mf_field coupled[] = {MF_ACCESS,     MF_PRODOS_ACCESS,  MF_ACORN_ACCESS, MF_ACORN_LOAD,
                                   MF_ACORN_EXEC, MF_ACORN_FILETYPE, MF_MODIFIED};

static void fingerprint(const mf_record *record, mf_field field, char digits[DIGITS + 1])
{
    char room[MF_FIELD_TEXT];
    const char *parts[] = {mf_fields[field].name, "=", mf_field_text(record, field, room)};
    uint32_t sum = 0;
    for (size_t i = 0; i < MF_COUNT(parts); i++)
        sum = mf_crc32(sum, (const uint8_t *)parts[i], strlen(parts[i]));
    uint8_t bytes[DIGITS / 2];
    mf_put_be(bytes, sizeof bytes, sum);
    mf_hex(digits, bytes, sizeof bytes, false);
}

static bool has_changed(const mf_record *record, mf_field field, const char *seal)
{
    char digits[DIGITS + 1];
    if (!seal || !mf_has(record, field))
        return false;
    fingerprint(record, field, digits);
    for (size_t left = strlen(seal); left >= DIGITS; left -= DIGITS, seal += DIGITS)
        if (memcmp(seal, digits, DIGITS) == 0)
            return false;
    return true;
}

static const char *seal_of(mf_job *job, const mf_record *record, uint64_t fields, const char *like)
{
    char seal[MF_FIELD_COUNT * DIGITS + 1];
    size_t size = 0;
    for (mf_field field = 0; field < MF_FIELD_COUNT; field++)
        if ((fields & record->present) >> field & 1) {
            fingerprint(record, field, seal + size);
            size += DIGITS;
        }
    return !size ? NULL : mf_same(seal, like) ? like : mf_copy_text(job, seal, size);
}

const char *mf_seal(mf_job *job, const mf_record *entry)
{
    uint64_t fields = 0;
    for (size_t i = 0; i < MF_COUNT(coupled); i++)
        fields |= UINT64_C(1) << coupled[i];
    const bool restates = mf_has(entry, MF_PRODOS_ACCESS) || mf_has(entry, MF_ACORN_ACCESS) ||
                          mf_has(entry, MF_ACORN_LOAD);
    return restates ? seal_of(job, entry, fields, NULL) : NULL;
}

/* Copying a host file changes its date and permissions, which is no edit. */
static uint64_t held_fields(const mf_record *record)
{
    const uint64_t hosts = UINT64_C(1) << MF_MODIFIED | UINT64_C(1) << MF_ACCESS;
    return record->present & ~(UINT64_C(1) << MF_DAMAGE) & ~(record->is_host_dated ? hosts : 0);
}

const char *mf_holds(mf_job *job, const mf_record *fitted, const char *seal)
{
    return seal_of(job, fitted, held_fields(fitted) | UINT64_C(1) << MF_DAMAGE, seal);
}

bool mf_tie_foresees_damage(const mf_tie *tie, const mf_record *found)
{
    return mf_has(found, MF_DAMAGE) && tie->holds && !has_changed(found, MF_DAMAGE, tie->holds);
}

static void adopt(mf_job *job, mf_record *entry, const mf_record *from, mf_field field)
{
    mf_copy_field(entry, from, field);
    mf_reconcile(job, entry, field);
}

void mf_follow_edits(mf_job *job, mf_record *entry, const mf_tie *tie, const mf_record *found)
{
    const mf_record written = *entry;
    for (size_t i = 0; i < MF_COUNT(coupled); i++) {
        const bool lacks_meaning = !mf_has(entry, MF_ACCESS) && (coupled[i] == MF_PRODOS_ACCESS ||
                                                                 coupled[i] == MF_ACORN_ACCESS);
        if (lacks_meaning || has_changed(&written, coupled[i], tie->seal))
            adopt(job, entry, &written, coupled[i]);
    }
    const uint64_t watched = held_fields(found) & ~(tie->is_of_first_reading ? found->revised : 0);
    for (mf_field field = 0; field < MF_FIELD_COUNT; field++)
        if (watched >> field & 1 && has_changed(found, field, tie->holds)) {
            mf_warn(job, "metadata-changed",
                    "its %s has changed since the sidecar was written; the new one is used",
                    mf_fields[field].description);
            adopt(job, entry, found, field);
        }
}
