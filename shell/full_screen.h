// Has the screen and COM1's terminal to itself while it lives. COM1 is slow, so only the rows that
// have changed are sent.
#pragma once

#include "kernel/lib/text.h"

namespace shell {

class FullScreen : Pinned {
public:
    static constexpr usize row_count = 24; // the usual terminal has one fewer than the screen
    using Row = Text<320>;

    // The title goes in the first row.
    explicit FullScreen(StringView title);
    ~FullScreen();

    void show(usize row, StringView text);

private:
    Row shown_[row_count];
};

} // namespace shell
