// The console: the screen and keyboard, and COM1 at the same time. Both directions speak UTF-8
// with ANSI escape sequences, so the keyboard's arrow keys arrive as a terminal's would.
#pragma once

#include "kernel/lib/format.h"
#include "kernel/task.h"

namespace console {

class Terminal;

inline constexpr usize columns = 80;
inline constexpr usize rows = 25;
inline constexpr StringView clear_screen = "\x1b[H\x1b[2J";

// Output works from here on, even with interrupts off.
void initialize_output();
// Needs the interrupt controllers.
void initialize_input();

// To both the screen and COM1. "\n" starts a new line. It never sleeps.
Writer& output();
// To the screen alone: for colours, which would get in the way of a script that reads COM1.
Writer& screen();
// To COM1 alone, with line ends as they are given.
Writer& serial();
// False if the last thing written to output() left a line unfinished.
bool at_line_start();
// What the screen shows, and a number that changes with each write to output().
const Terminal& screen_contents();
u32 write_count();
// Returns when everything written has been shown and sent.
void drain();

// Covers the screen's last row with `text`, over a bar that is `filled` columns long.
void show_status(StringView text, usize filled);
void hide_status();

// The screen stands still until this is undone or a key is pressed. COM1 goes on.
void hold_screen(bool held);

// For the CON driver, with interrupts off. None of them waits. CR LF arrives as CR alone.
usize take_input(Bytes out);
usize peek_input(Bytes out);
void discard_input();
void on_input(void (*handler)(void* context), void* context); // it runs at interrupt time

// For when interrupts are off and have to stay so. Ctrl-C is returned like any other key.
u8 poll_for_key();
// Ctrl-C cancels this task. While it is 0, Ctrl-C is input like any other byte.
void set_foreground(tasks::Id task);
tasks::Id foreground();

} // namespace console
