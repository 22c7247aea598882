#include "shell/player/view.h"

#include "shell/command.h"

namespace shell::player {
namespace {

constexpr StringView cyan = "\x1b[96m";
constexpr StringView green = "\x1b[92m";
constexpr StringView yellow = "\x1b[93m";
constexpr StringView red = "\x1b[91m";

enum Rows : usize {
    time_row = 2,
    progress_row = 3,
    meter_rows = 5,
    scale_row = 7,
    heading_row = 9,
    track_rows = 10,
    notice_row = 21,
    key_rows = 22,
};
constexpr usize tracks_shown = 10;
constexpr usize bar_width = 64;

// A meter's cell is 0.75 dB, so eight of them are a factor of two.
constexpr u32 cell_ratio_per_mille = 917;
constexpr usize first_yellow_cell = bar_width - 16;
constexpr usize first_red_cell = bar_width - 4;
constexpr usize meter_fall = 5; // cells in a frame

usize cells_for(u32 peak) {
    usize cells = bar_width;
    for (u32 level = sound::full_scale; cells > 0; cells--) {
        level = level * cell_ratio_per_mille / 1000;
        if (peak > level)
            break;
    }
    return cells;
}

Text<8> duration(u32 sectors) {
    const cdrom::Msf time = cdrom::Msf::from_frames(sectors);
    Text<8> text;
    print(text, "{:02}:{:02}", u32{time.minute}, u32{time.second});
    return text;
}

void write_cells(Writer& out, StringView shade, StringView cell, usize from, usize to) {
    if (from < to)
        out.write(shade);
    for (usize i = from; i < to; i++)
        out.write(cell);
}

StringView name_of(cdrom::PlayState state) {
    if (state == cdrom::PlayState::playing)
        return "► Playing";
    return state == cdrom::PlayState::paused ? "‼ Paused " : "■ Stopped";
}

} // namespace

View::View(StringView title) : FullScreen(title) {
    Row row;
    print(row, "{}     -48 dB          -36             -24             -12            0",
          colour::faint);
    show(scale_row, row);
    show(heading_row, "\x1b[1m     Track  Kind   Starts  Length");
    show(key_rows, "  \x1b[96mSpace\x1b[m play or pause   \x1b[96mS\x1b[m stop     "
                   "\x1b[96m↑ ↓\x1b[m previous or next track");
    show(key_rows + 1, "  \x1b[96m← →\x1b[m   wind 5 seconds  \x1b[96m- +\x1b[m volume "
                       "\x1b[96mE\x1b[m eject or close   \x1b[96mQ\x1b[m quit");
}

void View::draw(const Deck& deck, sound::Levels levels, StringView notice) {
    draw_time(deck);
    for (usize side = 0; side < sound::channels; side++)
        draw_meter(side, levels.peak[side]);
    draw_tracks(deck);
    Row row;
    print(row, "  {}{}", yellow, notice);
    show(notice_row, row);
}

void View::draw_time(const Deck& deck) {
    const Track* track = deck.track();
    const u32 length = track != nullptr ? track->end - track->start : 0;
    const u32 played =
        track != nullptr ? min(length, deck.position() - min(deck.position(), track->start)) : 0;
    Row row;
    print(row, "     {}{}", colour::heading, name_of(deck.state()));
    if (track != nullptr)
        print(row, "     Track {:02}     {} / {}{}             Volume {:3}%", u32{track->number},
              duration(played), duration(length), colour::plain,
              divide_up<u32>(deck.volume() * 100, sound::full_volume));
    show(time_row, row);

    const usize filled = u64{played} * bar_width / max(length, 1U);
    row.assign("     ");
    write_cells(row, cyan, "═", 0, filled);
    write_cells(row, colour::faint, "─", filled, bar_width);
    show(progress_row, row);
}

void View::draw_meter(usize side, u32 peak) {
    usize& lit = meters_[side];
    lit = max(cells_for(peak), lit - min(lit, meter_fall));
    Row row(side == 0 ? "  L  " : "  R  ");
    write_cells(row, green, "■", 0, min(lit, first_yellow_cell));
    write_cells(row, yellow, "■", first_yellow_cell, min(lit, first_red_cell));
    write_cells(row, red, "■", first_red_cell, lit);
    write_cells(row, colour::faint, "·", lit, bar_width);
    show(meter_rows + side, row);
}

// The list scrolls to keep the current track in its middle.
void View::draw_tracks(const Deck& deck) {
    const Span<const Track> tracks = deck.tracks();
    const usize current = deck.track() != nullptr ? deck.track() - tracks.begin() : 0;
    const usize first = min(current - min(current, tracks_shown / 2),
                            tracks.size() - min(tracks.size(), tracks_shown));
    for (usize line = 0; line < tracks_shown; line++) {
        Row row;
        if (first + line < tracks.size()) {
            const Track& track = tracks[first + line];
            const bool is_current = &track == deck.track();
            const StringView shade = track.is_audio() ? colour::plain : colour::faint;
            print(row, "{}  {}  {:5}  {:5}  {:>6}  {:>6}", is_current ? cyan : shade,
                  is_current ? "►" : " ", u32{track.number}, track.is_audio() ? "audio" : "data",
                  duration(track.start + cdrom::frames_before_sector_0),
                  duration(track.end - track.start));
        }
        show(track_rows + line, row);
    }
}

} // namespace shell::player
