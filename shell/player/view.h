// The player's display.
#pragma once

#include "drivers/sound/mixer.h"
#include "shell/full_screen.h"
#include "shell/player/deck.h"

namespace shell::player {

class View : FullScreen {
public:
    explicit View(StringView title);

    void draw(const Deck& deck, sound::Levels levels, StringView notice);

private:
    void draw_time(const Deck& deck);
    void draw_meter(usize side, u32 peak);
    void draw_tracks(const Deck& deck);

    usize meters_[sound::channels]{};
};

} // namespace shell::player
