// The BIOS data area, at segment 40h. Programs read and write it, so the BIOS keeps no copy.
#pragma once

#include "dos/monitor/memory.h"

namespace dos::bios {

inline constexpr u16 data_segment = 0x40;

template <class T>
struct Variable {
    u16 offset;

    T get(const Memory& memory) const { return memory.get<T>(far(data_segment, offset)); }
    void set(Memory& memory, T value) const { memory.put(far(data_segment, offset), value); }
    constexpr Variable operator[](usize index) const {
        return {static_cast<u16>(offset + index * sizeof(T))};
    }
};

struct Position {
    u8 column = 0;
    u8 row = 0;
    bool operator==(const Position&) const = default;
};

namespace data {

inline constexpr Variable<u16> equipment{0x10};
inline constexpr Variable<u16> memory_kib{0x13};
inline constexpr Variable<u8> shift_flags{0x17};
inline constexpr Variable<u16> key_head{0x1A}; // these two are offsets in this segment
inline constexpr Variable<u16> key_tail{0x1C};
inline constexpr Variable<u16> keys{0x1E};
inline constexpr Variable<u8> video_mode{0x49};
inline constexpr Variable<u16> screen_columns{0x4A};
inline constexpr Variable<u16> page_size{0x4C};
inline constexpr Variable<u16> page_start{0x4E};
inline constexpr Variable<Position> cursors{0x50}; // one for each page
inline constexpr Variable<u16> cursor_shape{0x60};
inline constexpr Variable<u8> active_page{0x62};
inline constexpr Variable<u16> crt_controller{0x63};
inline constexpr Variable<u8> cga_mode{0x65};
inline constexpr Variable<u32> ticks{0x6C};
inline constexpr Variable<u8> midnight_passed{0x70};
inline constexpr Variable<u16> keys_start{0x80};
inline constexpr Variable<u16> keys_end{0x82};
inline constexpr Variable<u8> last_row{0x84};
inline constexpr Variable<u16> character_height{0x85};
inline constexpr Variable<u8> video_control{0x87};
inline constexpr Variable<u8> video_switches{0x88};
inline constexpr Variable<u8> vga_flags{0x89};
inline constexpr Variable<u8> keyboard_type{0x96};

} // namespace data

} // namespace dos::bios
