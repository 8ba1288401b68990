/* What the conventions of typed names need to know of AppleDouble headers. */
#ifndef MF_TYPED_HEADER_H
#define MF_TYPED_HEADER_H

#include "core/read/tree.h"

/* Whether the file has an AppleDouble header that gives it a type, and so a Macintosh name. */
bool mf_has_typed_header(mf_job *job, const mf_tree *tree, const mf_node *node);

/* Whether it is itself such a header, which repeats its file's name with whatever that ends in. */
bool mf_is_header_of_another(mf_job *job, const mf_node *node);

#endif
