// A set of 64-bit keys: a hash table with linear probing.
#pragma once

#include "kernel/lib/vector.h"

class KeySet {
public:
    // False if it was there already.
    Result<bool> insert(u64 key) {
        if (count_ >= slots_.size() / 2)
            TRY(grow());
        u64& slot = slot_for(key);
        if (slot == key)
            return false;
        slot = key;
        count_++;
        return true;
    }

private:
    static constexpr u64 vacant = ~u64{0};
    static constexpr usize first_size = 64;
    static constexpr u64 golden_ratio = 0x9E3779B97F4A7C15; // spreads evenly spaced keys

    u64& slot_for(u64 key) {
        for (auto at = static_cast<usize>(key * golden_ratio >> 32);; at++) {
            u64& slot = slots_[at & (slots_.size() - 1)];
            if (slot == vacant || slot == key)
                return slot;
        }
    }

    Result<void> grow() {
        Vector<u64> larger;
        TRY(larger.resize(max(first_size, slots_.size() * 2)));
        for (u64& slot : larger)
            slot = vacant;
        const Vector<u64> old = replace(slots_, moved(larger));
        for (const u64 key : old)
            if (key != vacant)
                slot_for(key) = key;
        return {};
    }

    Vector<u64> slots_;
    usize count_ = 0;
};
