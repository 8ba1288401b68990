/* The checksums that vintage formats use. Each has the shape of mf_checksum_fn. */
#ifndef MF_CHECKSUM_H
#define MF_CHECKSUM_H

#include "core/io/digest.h"

/* CRC-16/XMODEM: MacBinary, BinHex, NuFX and INF. */
uint32_t mf_crc16(uint32_t sum, const uint8_t *bytes, size_t size);

/* CRC-16/ARC: Spark, ArcFS and StuffIt. */
uint32_t mf_crc16_arc(uint32_t sum, const uint8_t *bytes, size_t size);

/* The 16-bit sum of Squeeze, and the exclusive-or of Spectrum tapes. */
uint32_t mf_sum16(uint32_t sum, const uint8_t *bytes, size_t size);
uint32_t mf_xor8(uint32_t sum, const uint8_t *bytes, size_t size);

#endif
