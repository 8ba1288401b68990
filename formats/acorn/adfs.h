/* What the parts of Acorn ADFS share. A disc has one of two kinds of map, which says where objects
 * lie, and one of three kinds of directory. */
#ifndef MF_ADFS_H
#define MF_ADFS_H

#include "formats/acorn/acorn.h"
#include "formats/acorn/adfs_directory.h"
#include "formats/acorn/adfs_map.h"

enum {
    MF_ADFS_TRACK = 16 * MF_ADFS_UNIT, /* of S, M and L */
    MF_ADFS_S = 160 * 1024,
    MF_ADFS_M = 320 * 1024,
    MF_ADFS_L = 640 * 1024,
    MF_ADFS_E = 800 * 1024,
    MF_ADFS_F = 1600 * 1024
};

#define MF_ADFS_TITLE_KEY "title" /* of a directory, if it is not its name */
#define MF_ADFS_SHUT_KEY "shut"   /* of a file that really has no rights; see mf_adfs_is_shut */
#define MF_ADFS_MAP_NAME_KEY "map_name" /* RISC OS's name for a disc with an old map */

/* Whether an access byte gives no right at all. That is how many tools describe a DFS file, which
 * can be read; so only a file that was so on ADFS is written so. */
static inline bool mf_adfs_is_shut(uint32_t access)
{
    return (access & 0x77) == 0;
}

/* ---- adfs_read.c ---- */

/* Reads the whole tree, and says how many of its directories are broken. */
size_t mf_adfs_read_tree(mf_job *job, mf_disk *disk, mf_adfs_map *map, mf_volume *volume,
                         mf_records *records);

/* ---- adfs_tree.c: the entries that are to be written ---- */

typedef struct mf_adfs_node {
    const mf_record *record;     /* NULL for the root, and for a directory that is only implied */
    struct mf_adfs_node *parent; /* the root is its own */
    MF_LIST(struct mf_adfs_node *) children;
    mf_adfs_entry entry;
    uint64_t size;      /* of a file's data */
    size_t lone_sharer; /* the index of a child whose fragment has room for another, or 0 */
} mf_adfs_node;

/* The root comes first, and each directory before its contents. */
typedef MF_LIST(mf_adfs_node *) mf_adfs_tree;

mf_adfs_tree mf_adfs_tree_of(mf_job *job, const mf_records *records);

/* The bytes of a file or a directory. */
uint64_t mf_adfs_node_size(const mf_adfs_node *node, mf_adfs_directory_kind kind);

/* Copies of the records, with names that such directories hold. */
mf_records mf_adfs_rename(mf_job *job, const mf_records *records, mf_adfs_directory_kind kind);

void mf_adfs_set_name(mf_job *job, mf_record *record, mf_bytes name);

/* ---- adfs_shape.c ---- */

typedef struct mf_adfs_shape {
    const char *variant; /* NULL for a hard disc */
    uint64_t size;
    bool has_new_map;
    mf_adfs_directory_kind directories;
} mf_adfs_shape;

/* Only L has sides that can be stored in two orders, but not every such disc states L's size, and
 * its image may be trimmed or have a tail. */
bool mf_adfs_may_be_interleaved(const mf_adfs_map *map, uint64_t image_size, const char *name);

/* The shape of a disc that has been mounted; and a note of it, for building the disc again. */
mf_adfs_shape mf_adfs_shape_of(const mf_adfs_map *map, const mf_disk *disk);
void mf_adfs_keep_shape(mf_job *job, mf_volume *volume, mf_adfs_shape shape);

/* The shape to write, by the variant, the medium, the volume and the entries. False if that cannot
 * hold them, which is reported. */
bool mf_adfs_choose_shape(mf_job *job, const mf_records *records, mf_adfs_shape *shape);

/* ---- adfs_space.c ---- */

/* The bytes of a disc that the tree takes, with the map. */
uint64_t mf_adfs_needs(const mf_adfs_shape *shape, const mf_adfs_tree *tree);

/* Gives each node its address and writes the map. The pieces of the disc that each node has are
 * left in `places`, by its index in the tree. */
void mf_adfs_allocate(mf_image *image, const mf_adfs_shape *shape, const mf_adfs_tree *tree,
                      const mf_adfs_label *label, mf_extents *places);

/* ---- adfs_write.c ---- */

void mf_adfs_build(mf_job *job, const mf_volume *wanted, const mf_records *records,
                   mf_image *image);
void mf_adfs_fit(mf_job *job, const mf_records *records, mf_records *fitted);

#endif
