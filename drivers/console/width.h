// How many columns text takes. The screen keeps to the same widths as a terminal on COM1, so that
// the line editor can move both cursors with the same bytes.
#pragma once

#include "kernel/lib/utf8.h"

namespace console {

// The common combining marks take none, and the main East Asian and emoji blocks take two.
constexpr usize width_of(u32 code_point) {
    struct Block {
        u32 first, last;
        usize width;
    };
    constexpr Block blocks[] = {{0x0300, 0x036F, 0},  {0x1100, 0x115F, 2},   {0x200B, 0x200F, 0},
                                {0x2E80, 0x3098, 2},  {0x3099, 0x309A, 0},   {0x309B, 0xA4CF, 2},
                                {0xAC00, 0xD7A3, 2},  {0xF900, 0xFAFF, 2},   {0xFE00, 0xFE0F, 0},
                                {0xFF01, 0xFF60, 2},  {0x1F300, 0x1F64F, 2}, {0x1F900, 0x1F9FF, 2},
                                {0x20000, 0x3FFFD, 2}};
    for (const Block& block : blocks)
        if (code_point <= block.last)
            return code_point >= block.first ? block.width : 1;
    return 1;
}

inline usize width_of(StringView text) {
    usize width = 0;
    while (!text.empty())
        width += width_of(utf8::take(text));
    return width;
}

} // namespace console
