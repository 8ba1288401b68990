/* Telling an archive from a document that happens to be a ZIP. */
#include "core/read/container.h"
#include "core/read/detect.h"
#include "formats/zip/zip.h"

static bool has_mark_of_document(mf_job *job, mf_zip_directory *directory)
{
    static const char *const marks[] = {"mimetype", "[Content_Types].xml", "META-INF/MANIFEST.MF",
                                        "META-INF/container.xml", "AndroidManifest.xml"};
    mf_job scratch;
    mf_job_branch(&scratch, job);
    mf_zip_load_headers(&scratch, directory);
    bool is_marked = false;
    for (mf_zip_found found; !is_marked && mf_zip_next(&scratch, directory, &found);)
        for (size_t i = 0; i < MF_COUNT(marks); i++)
            is_marked |= mf_bytes_equal(found.member.name, mf_bytes_of(marks[i]));
    mf_job_report_stop(job, &scratch);
    mf_job_free(&scratch);
    return is_marked;
}

bool mf_zip_has_archive_name(const char *name)
{
    /* The suffixes are the RISC OS types of a ZIP and of any archive. */
    return mf_lists_extension("zip zipx arc arcfs spk ark arj lha lzh zoo sit cpt shk bny bxy",
                              name) ||
           mf_ends_with(name, ",a91") || mf_ends_with(name, ",ddc");
}

/* Of those that have no mark inside. */
static bool has_document_name(const char *name)
{
    return mf_lists_extension(
        "3mf aar cbz egg fcstd fla ggb ipa ipsw key kmz mcworld mscz mxl npz numbers pages pk3 "
        "pk4 procreate sb2 sb3 sketch usdz whl wsz xapk xmind xpi",
        name);
}

static bool is_vintage(const mf_record *record)
{
    /* Today's macOS still sets Finder flags, but no type. */
    return mf_number(record, MF_MAC_TYPE) || mf_number(record, MF_MAC_CREATOR) ||
           mf_source_size(record->forks[MF_RESOURCE]) || mf_has_group(record, MF_PRODOS) ||
           mf_has_group(record, MF_ACORN) || mf_has_group(record, MF_SPECTRUM);
}

static bool is_vintage_container(mf_job *job, const mf_record *record)
{
    mf_source *data = record->forks[MF_DATA];
    const mf_format *format =
        mf_source_size(data)
            ? mf_container_of(mf_detect_by_head(job, data, mf_leaf(record), MF_SHORT_HEAD))
            : NULL;
    return format && (format->platform != MF_ANY_PLATFORM || format->shape == MF_WRAPPER);
}

/* Any convention may supply it, so only reading tells. */
static bool has_vintage_metadata(mf_job *job, mf_source *archive)
{
    mf_job trial;
    mf_job_branch(&trial, job);
    /* Reading notes a source's digest and damage in it, which is for the real reading to do. */
    mf_window view = mf_window_on(archive, 0, archive->size);
    mf_records records = {0};
    mf_layer layer = {.name = "", .format.format = &mf_format_zip, .bytes = &view.source};
    mf_read_container(&trial, &layer, NULL, &records);
    bool has_any = false;
    for (size_t i = 0; i < records.count && !has_any; i++)
        has_any = is_vintage(records.items[i]) || is_vintage_container(&trial, records.items[i]);
    if (trial.status >= MF_IO_ERROR)
        mf_job_report_stop(job, &trial);
    mf_job_free(&trial);
    return has_any;
}

bool mf_zip_is_document(mf_job *job, mf_zip_directory *directory, const char *name)
{
    return has_mark_of_document(job, directory) || mf_ends_with(name, ".jar") ||
           (has_document_name(name) && !has_vintage_metadata(job, directory->archive));
}

/* Programs without number save their documents as ZIPs, so it is an archive that needs evidence. */
bool mf_zip_may_be_document(mf_job *job, const mf_sample *sample)
{
    return !mf_zip_has_archive_name(sample->name) &&
           (has_document_name(sample->name) || !has_vintage_metadata(job, sample->source));
}
