// The full-screen CD player: its keys, and the loop that keeps its display fresh.
#include "drivers/console/console.h"
#include "drivers/console/escape_parser.h"
#include "shell/cd_argument.h"
#include "shell/player/view.h"
#include "shell/terminal.h"

namespace shell {
namespace {

using Found = console::EscapeParser::Found;

constexpr Milliseconds frame_length = 100;
constexpr Milliseconds key_poll = 20;
constexpr Milliseconds complaint_time = 3000;
constexpr i32 wind_seconds = 5;
constexpr i32 volume_step = 17; // fifteen of them make FFh

// An arrow key becomes the character that does the same.
char key_of(Found found, u32 code) {
    constexpr StringView up_down_right_left = "PN.,";
    if (found == Found::sequence && code >= 'A' && code <= 'D')
        return up_down_right_left[code - 'A'];
    return found == Found::character && code <= 'z' ? to_upper(static_cast<char>(code)) : '\0';
}

Result<void> press(player::Deck& deck, char key) {
    switch (key) {
    case ' ':
    case '\r':
        return deck.play_or_pause();
    case 'S':
        return deck.stop();
    case 'N':
        return deck.next_track();
    case 'P':
        return deck.previous_track();
    case '.':
        return deck.wind(wind_seconds);
    case ',':
        return deck.wind(-wind_seconds);
    case '+':
    case '=':
        return deck.change_volume(volume_step);
    case '-':
        return deck.change_volume(-volume_step);
    case 'E':
        return deck.eject_or_close();
    default:
        return {};
    }
}

void draw(player::View& view, player::Deck& deck, const Result<void>& last_press) {
    const Result<void> ready = deck.refresh();
    const bool playing = deck.state() == cdrom::PlayState::playing;
    Text<console::columns - 4> notice;
    if (!last_press || !ready)
        print(notice, "{}", (last_press ? ready : last_press).error());
    else if (!sound::mixer.has_card())
        notice.write("no sound card: the disc plays in silence");
    view.draw(deck, playing ? sound::mixer.levels() : sound::Levels{}, notice);
}

Result<void> run_player(Context& context) {
    if (context.in_background)
        return Error{Errc::invalid_argument, "the player needs the screen; `play` does not"};
    Text<40> title("♫ CD player  ");
    title.put(to_upper(context.arguments.empty() ? context.directory.view()[0]
                                                 : context.arguments[0][0]));
    title.put(':');
    const Ref<fs::CdDrive> drive = TRY(take_cd_drive(context));
    player::Deck deck(drive->device());
    player::View view(title);
    console::EscapeParser keys;
    Result<void> last_press;
    Milliseconds pressed_at = 0;
    while (true) {
        if (timers::now() > pressed_at + complaint_time)
            last_press = {};
        draw(view, deck, last_press);
        const Milliseconds next_frame = timers::now() + frame_length;
        while (!Terminal::input_waiting() && timers::now() < next_frame)
            TRY(tasks::sleep_for(key_poll));
        while (Terminal::input_waiting()) {
            const Found found = keys.feed(TRY(Terminal::read()));
            const char key = key_of(found, keys.code());
            if (key == 'Q')
                return {};
            last_press = press(deck, key);
            pressed_at = timers::now();
        }
    }
}

Result<void> player_command(Context& context) {
    if (!context.arguments.empty() && !is_drive_name(context.arguments[0]))
        return context.fail(context.arguments[0],
                            {Errc::invalid_argument, "not a drive, such as V:"});
    return run_player(context);
}

constexpr Command commands[] = {
    {"player", "[DRIVE:]", "a full-screen CD player", player_command, 0, 1,
     "Its keys are on its screen. The music goes on after you quit.\n"},
};
const Family family{"CD", commands};

} // namespace
} // namespace shell
