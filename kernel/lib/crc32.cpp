#include "kernel/lib/crc32.h"

#include "kernel/lib/endian.h"

namespace {

constexpr u32 polynomial = 0xEDB88320; // with its bits reversed
constexpr usize stride = 16;

// after[n][b] is the remainder of byte b followed by n zero bytes. With these, each byte of a
// stride is looked up on its own, and the results are combined ("slicing").
struct Tables {
    u32 after[stride][256]{};

    constexpr Tables() {
        for (u32 byte = 0; byte < 256; byte++) {
            u32 remainder = byte;
            for (auto& table : after) {
                for (int bit = 0; bit < 8; bit++)
                    remainder = remainder >> 1 ^ ((remainder & 1) != 0 ? polynomial : 0);
                table[byte] = remainder;
            }
        }
    }
};
constexpr Tables tables;

u32 remainder_of(u32 word, usize zeros) {
    return tables.after[zeros + 3][word & 0xFF] ^ tables.after[zeros + 2][word >> 8 & 0xFF] ^
           tables.after[zeros + 1][word >> 16 & 0xFF] ^ tables.after[zeros][word >> 24];
}

} // namespace

void Crc32::update(ConstBytes bytes) {
    u32 state = state_;
    const usize whole = bytes.size() / stride * stride;
    for (const u8* next = bytes.data(); next != bytes.data() + whole; next += stride) {
        const auto* words = reinterpret_cast<const Le32*>(next);
        state = remainder_of(words[0] ^ state, 12) ^ remainder_of(words[1], 8) ^
                remainder_of(words[2], 4) ^ remainder_of(words[3], 0);
    }
    for (const u8 byte : bytes.subspan(whole))
        state = state >> 8 ^ tables.after[0][(state ^ byte) & 0xFF];
    state_ = state;
}
