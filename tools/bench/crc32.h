// CRC-32 for the peers' untimed check of contents.
#pragma once

#include <stdint.h>

static inline uint32_t crc32(uint32_t crc, const uint8_t* bytes, uint32_t size) {
    static uint32_t table[256];
    const uint32_t polynomial = 0xEDB88320;
    for (uint32_t index = 0; table[255] == 0; index++) {
        uint32_t entry = index;
        for (int bit = 0; bit < 8; bit++)
            entry = entry >> 1 ^ (entry & 1 ? polynomial : 0);
        table[index] = entry;
    }
    crc = ~crc;
    while (size--)
        crc = crc >> 8 ^ table[(crc ^ *bytes++) & 0xFF];
    return ~crc;
}
