/* Filling a caller's buffer with text. */
#ifndef MF_CUT_H
#define MF_CUT_H

#include <stdbool.h>
#include <string.h>

/* Copies as many whole UTF-8 characters as fit before a NUL. False if that is not all of them. */
static inline bool mf_copy_cut(char *room, size_t size, const char *text)
{
    if (!room || size == 0)
        return false;
    size_t length = strnlen(text, size - 1);
    while (length && (text[length] & 0xC0) == 0x80)
        length--;
    memcpy(room, text, length);
    room[length] = '\0';
    return text[length] == '\0';
}

#endif
