// Small tools for writing the structures of fs/iso9660/layout.h.
#pragma once

#include "fs/iso9660/layout.h"
#include "fs/volume.h"

namespace fs::directory_image {

using iso9660::sector_size;

constexpr u64 offset_of(u32 sector) {
    return u64{sector} * sector_size;
}

// The part of the image that is being read. A structure is written whole, at its true offset, and
// what falls outside is dropped. So writing to an empty window measures it.
struct Window {
    u64 start = 0;
    Bytes bytes;

    u64 end() const { return start + bytes.size(); }
    bool shows(u64 from, u64 to) const { return from < end() && to > start; }
    void put(u64 offset, ConstBytes piece) const {
        const u64 from = max(offset, start);
        const u64 to = min(offset + piece.size(), end());
        if (from < to)
            copy_bytes(
                bytes.subspan(static_cast<usize>(from - start)),
                piece.subspan(static_cast<usize>(from - offset), static_cast<usize>(to - from)));
    }
};

template <class T>
constexpr iso9660::Both<T> both(T value) {
    return {value, value};
}

constexpr i8 quarter_hours_east(const DateTime& time) {
    return static_cast<i8>(time.minutes_east / 15);
}

// 9.1.5: all zeros if the time is not known, or lies outside the 256 years that fit.
constexpr iso9660::ShortDate short_date(const DateTime& time) {
    constexpr u16 first_year = 1900;
    if (time.year < first_year || time.year > first_year + 0xFF)
        return {};
    return {static_cast<u8>(time.year - first_year),
            time.month,
            time.day,
            time.hour,
            time.minute,
            time.second,
            quarter_hours_east(time)};
}

} // namespace fs::directory_image
