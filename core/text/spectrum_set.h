/* The ZX Spectrum's characters, among which are the keywords of its BASIC. */
#ifndef MF_SPECTRUM_SET_H
#define MF_SPECTRUM_SET_H

#include "core/io/sink.h"

/* Keywords are spelt out and spaced as the ROM prints them, but with no space at either end. */
void mf_spectrum_decode(mf_sink *out, mf_bytes bytes);

/* The byte for a character beyond ASCII, or 0 if there is none. */
uint8_t mf_spectrum_byte(int32_t character);

#endif
