#include "drivers/console/vga.h"

#include "kernel/address.h"

namespace console {
namespace {

constexpr u32 text_buffer = 0xB8000;
constexpr u16 crt_controller = 0x3D4; // the index goes in the low byte, the value in the high
constexpr u8 cursor_high = 0x0E;
constexpr u8 cursor_low = 0x0F;
constexpr usize off_screen = rows * columns;

} // namespace

void Vga::show(const Terminal& terminal) {
    auto* video = static_cast<volatile u32*>(pointer_at(text_buffer));
    for (usize row = 0; row < rows; row++) {
        const Cell* cells = terminal.visible_row(row).data();
        for (u32& shown : shown_[row]) {
            const u32 pair = cells[0] | static_cast<u32>(cells[1]) << 16;
            if (replace(shown, pair) != pair)
                *video = pair;
            video++;
            cells += 2;
        }
    }
    const usize cursor = terminal.cursor_shown()
                             ? terminal.cursor_row() * columns + terminal.cursor_column()
                             : off_screen;
    if (replace(cursor_, cursor) != cursor || cursor == 0) {
        ports_->out16(crt_controller, (cursor & 0xFF00) | cursor_high);
        ports_->out16(crt_controller, (cursor & 0x00FF) << 8 | cursor_low);
    }
}

} // namespace console
