#include "formats/codecs/checksum.h"

#include <pthread.h>

enum {
    XMODEM_POLYNOMIAL = 0x1021,
    ARC_POLYNOMIAL = 0xA001,
    STRIDE = 16
};

/* Entry [n][b] is the CRC of the byte b and then n zeros, so that STRIDE bytes go in one step. */
static uint16_t xmodem[STRIDE][256];
static uint16_t arc[STRIDE][256];
static pthread_once_t tables_once = PTHREAD_ONCE_INIT;

static void make_tables(void)
{
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t left = byte << 8;
        uint32_t right = byte;
        for (size_t bit = 0; bit < 8; bit++) {
            left = left << 1 ^ (left & 0x8000 ? XMODEM_POLYNOMIAL : 0);
            right = right >> 1 ^ (right & 1 ? ARC_POLYNOMIAL : 0);
        }
        xmodem[0][byte] = (uint16_t)left;
        arc[0][byte] = (uint16_t)right;
    }
    for (size_t n = 1; n < STRIDE; n++) {
        for (size_t byte = 0; byte < 256; byte++) {
            xmodem[n][byte] =
                (uint16_t)(xmodem[n - 1][byte] << 8 ^ xmodem[0][xmodem[n - 1][byte] >> 8]);
            arc[n][byte] = arc[n - 1][byte] >> 8 ^ arc[0][arc[n - 1][byte] & 0xFF];
        }
    }
}

uint32_t mf_crc16(uint32_t sum, const uint8_t *bytes, size_t size)
{
    pthread_once(&tables_once, make_tables);
    for (; size >= STRIDE; size -= STRIDE, bytes += STRIDE) {
        uint32_t rest = 0;
#pragma GCC unroll 14
        for (size_t i = 2; i < STRIDE; i++)
            rest ^= xmodem[STRIDE - 1 - i][bytes[i]];
        sum = rest ^ xmodem[STRIDE - 1][bytes[0] ^ (sum >> 8 & 0xFF)] ^
              xmodem[STRIDE - 2][bytes[1] ^ (sum & 0xFF)];
    }
    for (size_t i = 0; i < size; i++)
        sum = (sum << 8 & 0xFFFF) ^ xmodem[0][bytes[i] ^ (sum >> 8 & 0xFF)];
    return sum;
}

uint32_t mf_crc16_arc(uint32_t sum, const uint8_t *bytes, size_t size)
{
    pthread_once(&tables_once, make_tables);
    for (; size >= STRIDE; size -= STRIDE, bytes += STRIDE) {
        uint32_t rest = 0;
#pragma GCC unroll 14
        for (size_t i = 2; i < STRIDE; i++)
            rest ^= arc[STRIDE - 1 - i][bytes[i]];
        sum = rest ^ arc[STRIDE - 1][bytes[0] ^ (sum & 0xFF)] ^
              arc[STRIDE - 2][bytes[1] ^ (sum >> 8 & 0xFF)];
    }
    for (size_t i = 0; i < size; i++)
        sum = sum >> 8 ^ arc[0][bytes[i] ^ (sum & 0xFF)];
    return sum;
}

uint32_t mf_sum16(uint32_t sum, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        sum += bytes[i];
    return sum & 0xFFFF;
}

uint32_t mf_xor8(uint32_t sum, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        sum ^= bytes[i];
    return sum;
}
