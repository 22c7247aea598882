#include "kernel/lib/sha256.h"

#include "kernel/lib/endian.h"

namespace {

// The fractions of the square roots of the first 8 primes (5.3.3).
constexpr u32 initial_state[8] = {0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a,
                                  0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19};

// The fractions of the cube roots of the first 64 primes (4.2.2).
constexpr u32 round_constants[64] = {
    0x428a2f98, 0x71374491, 0xb5c0fbcf, 0xe9b5dba5, 0x3956c25b, 0x59f111f1, 0x923f82a4, 0xab1c5ed5,
    0xd807aa98, 0x12835b01, 0x243185be, 0x550c7dc3, 0x72be5d74, 0x80deb1fe, 0x9bdc06a7, 0xc19bf174,
    0xe49b69c1, 0xefbe4786, 0x0fc19dc6, 0x240ca1cc, 0x2de92c6f, 0x4a7484aa, 0x5cb0a9dc, 0x76f988da,
    0x983e5152, 0xa831c66d, 0xb00327c8, 0xbf597fc7, 0xc6e00bf3, 0xd5a79147, 0x06ca6351, 0x14292967,
    0x27b70a85, 0x2e1b2138, 0x4d2c6dfc, 0x53380d13, 0x650a7354, 0x766a0abb, 0x81c2c92e, 0x92722c85,
    0xa2bfe8a1, 0xa81a664b, 0xc24b8b70, 0xc76c51a3, 0xd192e819, 0xd6990624, 0xf40e3585, 0x106aa070,
    0x19a4c116, 0x1e376c08, 0x2748774c, 0x34b0bcb5, 0x391c0cb3, 0x4ed8aa4a, 0x5b9cca4f, 0x682e6ff3,
    0x748f82ee, 0x78a5636f, 0x84c87814, 0x8cc70208, 0x90befffa, 0xa4506ceb, 0xbef9a3f7, 0xc67178f2};

constexpr u32 rotate(u32 word, int bits) {
    return word >> bits | word << (32 - bits);
}

} // namespace

Sha256::Sha256() {
    copy_bytes(bytes_of(state_), {reinterpret_cast<const u8*>(initial_state), sizeof state_});
}

// 6.2.2, with the standard's names for the variables.
void Sha256::compress(ConstBytes block) {
    u32 w[64];
    const auto& words = view_as<Be32[16]>(block);
    for (usize t = 0; t < 16; t++)
        w[t] = words[t];
#pragma GCC unroll 8
    for (usize t = 16; t < 64; t++) {
        const u32 sigma0 = rotate(w[t - 15], 7) ^ rotate(w[t - 15], 18) ^ w[t - 15] >> 3;
        const u32 sigma1 = rotate(w[t - 2], 17) ^ rotate(w[t - 2], 19) ^ w[t - 2] >> 10;
        w[t] = sigma1 + w[t - 7] + sigma0 + w[t - 16];
    }

    auto [a, b, c, d, e, f, g, h] = state_;
#pragma GCC unroll 8
    for (usize t = 0; t < 64; t++) {
        const u32 sum0 = rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22);
        const u32 sum1 = rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25);
        const u32 choice = (e & f) ^ (~e & g);
        const u32 majority = (a & b) ^ (a & c) ^ (b & c);
        const u32 t1 = h + sum1 + choice + round_constants[t] + w[t];
        h = g;
        g = f;
        f = e;
        e = d + t1;
        d = c;
        c = b;
        b = a;
        a = t1 + sum0 + majority;
    }
    const u32 results[] = {a, b, c, d, e, f, g, h};
    for (usize i = 0; i < 8; i++)
        state_[i] += results[i];
}

void Sha256::update(ConstBytes bytes) {
    while (!bytes.empty()) {
        const usize held = length_ % block_size;
        const ConstBytes piece = bytes.first(min(bytes.size(), block_size - held));
        if (piece.size() == block_size) {
            compress(piece);
        } else {
            copy_bytes(Bytes(partial_).subspan(held), piece);
            if (held + piece.size() == block_size)
                compress(partial_);
        }
        length_ += piece.size();
        bytes = bytes.subspan(piece.size());
    }
}

// The padding is a one bit, zeros, and the length in bits at the end of a block (5.1.1).
void Sha256::finish(Writer& out) {
    Stored<u64, true> bit_count = length_ * 8;
    u8 padding = 0x80;
    do {
        update(bytes_of(padding));
        padding = 0;
    } while (length_ % block_size != block_size - sizeof bit_count);
    update(bytes_of(bit_count));
    for (const u32 word : state_)
        print(out, "{:08x}", word);
}
