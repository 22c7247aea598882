// The player's display, which has the screen and COM1's terminal to itself while it lives.
// COM1 is slow, so only the rows that have changed are sent.
#pragma once

#include "drivers/sound/mixer.h"
#include "kernel/lib/text.h"
#include "shell/player/deck.h"

namespace shell::player {

class View : Pinned {
public:
    explicit View(StringView title);
    ~View();

    void draw(const Deck& deck, sound::Levels levels, StringView notice);

private:
    static constexpr usize row_count = 24; // the usual terminal has one fewer than the screen
    using Row = Text<320>;

    void draw_time(const Deck& deck);
    void draw_meter(usize side, u32 peak);
    void draw_tracks(const Deck& deck);
    void show(usize row, StringView text);

    Row shown_[row_count];
    usize meters_[sound::channels]{};
};

} // namespace shell::player
