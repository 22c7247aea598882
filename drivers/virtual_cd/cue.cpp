#include "drivers/virtual_cd/cue.h"

#include "drivers/cdrom/msf.h"

namespace virtual_cd {

namespace {

constexpr u32 max_number = 99; // of a track, an index or a session
constexpr u32 max_minutes = 9999;

constexpr Error bad(const char* cause, u32 detail = 0) {
    return {Errc::damaged, cause, detail};
}

// A sheet copied from a web page has these for its spaces.
constexpr StringView no_break_space = "\xC2\xA0";

StringView trimmed(StringView text) {
    for (text = text.trimmed(); text.starts_with(no_break_space);)
        text = text.substr(no_break_space.size()).trimmed();
    while (text.ends_with(no_break_space))
        text = text.substr(0, text.size() - no_break_space.size()).trimmed();
    return text;
}

StringView take_word(StringView& rest) {
    rest = trimmed(rest);
    usize length = 0;
    while (length < rest.size() && rest[length] != ' ' && rest[length] != '\t' &&
           !rest.substr(length).starts_with(no_break_space))
        length++;
    return replace(rest, trimmed(rest.substr(length))).substr(0, length);
}

StringView unquoted(StringView text) {
    const bool quoted = text.size() >= 2 && text[0] == '"' && text.back() == '"';
    return quoted ? text.substr(1, text.size() - 2) : text;
}

Result<u32> decimal(StringView digits, u32 limit, const Error& otherwise) {
    u32 value = 0;
    for (const char digit : digits) {
        value = value * 10 + (digit - '0');
        if (!is_digit(digit) || value > limit)
            return otherwise;
    }
    if (digits.empty())
        return otherwise;
    return value;
}

Result<u32> frames_in(StringView time) {
    constexpr Error wrong = bad("a time is MM:SS:FF, with seconds below 60 and frames below 75");
    const usize first = time.find(':');
    const usize last = time.rfind(':');
    if (first == last)
        return wrong;
    const u32 minutes = TRY(decimal(time.substr(0, first), max_minutes, wrong));
    const u32 seconds = TRY(decimal(time.substr(first + 1, last - first - 1), 59, wrong));
    const u32 frames = TRY(decimal(time.substr(last + 1), cdrom::frames_per_second - 1, wrong));
    return (minutes * 60 + seconds) * cdrom::frames_per_second + frames;
}

template <class Item, usize count>
const Item* find_named(const Item (&items)[count], StringView name) {
    for (const Item& item : items)
        if (item.name.equals_ignoring_case(name))
            return &item;
    return nullptr;
}

class Parser {
public:
    Parser(Sheet& sheet, u32& line) : sheet_(sheet), line_(line) {}

    Result<void> take_line(StringView text) {
        static constexpr struct {
            StringView name;
            Result<void> (Parser::*take)(StringView);
            bool needs_track = false;
        } commands[] = {{"FILE", &Parser::file},         {"TRACK", &Parser::track},
                        {"INDEX", &Parser::index, true}, {"PREGAP", &Parser::pregap, true},
                        {"FLAGS", &Parser::flags, true}, {"POSTGAP", &Parser::postgap, true},
                        {"ISRC", &Parser::isrc, true},   {"CATALOG", &Parser::catalog},
                        {"REM", &Parser::remark}};
        static constexpr struct {
            StringView name;
        } cd_text[] = {{"TITLE"},    {"PERFORMER"}, {"SONGWRITER"}, {"CDTEXTFILE"}, {"COMPOSER"},
                       {"ARRANGER"}, {"MESSAGE"},   {"GENRE"},      {"DISC_ID"},    {"UPC_EAN"}};
        const StringView word = take_word(text);
        if (word.empty() || word[0] == ';' || word[0] == '#' || word.starts_with("//") ||
            find_named(cd_text, word) != nullptr)
            return {};
        const auto* command = find_named(commands, word);
        if (command == nullptr)
            return bad("not a command of a CUE sheet");
        if (command->needs_track && sheet_.tracks.empty())
            return bad("this command needs a TRACK before it");
        return (this->*command->take)(text);
    }

    Result<void> finish() {
        if (sheet_.tracks.empty())
            return bad("the sheet ends without a TRACK");
        TRY(end_track());
        return end_file();
    }

private:
    Sheet::TrackLine& current() { return sheet_.tracks.back(); }

    Result<void> end_file() {
        if (sheet_.files.empty() || file_has_index_)
            return {};
        line_ = sheet_.files.back().line;
        return bad("this FILE has no INDEX");
    }

    Result<void> end_track() {
        if (sheet_.tracks.empty() || next_index_ > 1)
            return {};
        line_ = current().line;
        return bad("this TRACK has no INDEX 01");
    }

    Result<void> file(StringView rest) {
        static constexpr struct {
            StringView name;
            Sheet::FileType type;
        } types[] = {{"BINARY", Sheet::FileType::binary},
                     {"MOTOROLA", Sheet::FileType::motorola},
                     {"WAVE", Sheet::FileType::wave}};
        TRY(end_file());
        // The type is the last word, so that a name may have spaces even without quotes.
        usize split = rest.size();
        while (split > 0 && !StringView(" \t\"\xA0").contains(rest[split - 1]))
            split--;
        const StringView name = unquoted(trimmed(rest.substr(0, split)));
        if (name.empty() || name[0] == '"' || split == rest.size())
            return bad("FILE takes a name in double quotes, then BINARY, MOTOROLA or WAVE");
        const auto* type = find_named(types, rest.substr(split));
        if (type == nullptr)
            return Error{Errc::unsupported, "the file types are BINARY, MOTOROLA and WAVE"};
        file_has_index_ = false;
        return sheet_.files.push_back({name, type->type, line_});
    }

    Result<void> track(StringView rest) {
        constexpr Error wrong = bad("a track's number is from 1 to 99");
        if (sheet_.files.empty())
            return bad("TRACK needs a FILE before it");
        TRY(end_track());
        Sheet::TrackLine next;
        next.line = line_;
        next.track.number = TRY(decimal(take_word(rest), max_number, wrong));
        if (next.track.number == 0)
            return wrong;
        if (!sheet_.tracks.empty()) {
            const Track& last = current().track;
            if (next.track.number != last.number + 1)
                return bad("tracks are numbered in order, and the one before is {}", last.number);
            next.track.session = last.session + (new_session_ ? 1 : 0);
        }
        TRY(set_track_type(next, rest));
        new_session_ = false;
        next_index_ = 0;
        return sheet_.tracks.push_back(moved(next));
    }

    Result<void> index(StringView rest) {
        const u32 number =
            TRY(decimal(take_word(rest), max_number, bad("an index's number is from 0 to 99")));
        if (number != next_index_ && !(number == 1 && next_index_ == 0))
            return bad("indexes are numbered in order, so this should be {}", max(next_index_, 1U));
        const u32 frame = TRY(frames_in(rest));
        if (file_has_index_) {
            const Sheet::IndexLine& last = sheet_.indexes.back();
            if (frame < last.frame + (last.number == 0 ? 0 : 1)) // only a pregap may be empty
                return bad("this INDEX is not later than the one on line {}", last.line);
        }
        next_index_ = number + 1;
        file_has_index_ = true;
        return sheet_.indexes.push_back(
            {sheet_.files.size() - 1, sheet_.tracks.size() - 1, number, frame, line_});
    }

    Result<void> pregap(StringView rest) {
        current().pregap = TRY(frames_in(rest));
        return {};
    }

    Result<void> postgap(StringView rest) {
        current().postgap = TRY(frames_in(rest));
        return {};
    }

    Result<void> flags(StringView rest) {
        static constexpr struct {
            StringView name;
            u8 bit;
        } known[] = {{"DCP", Track::copy_permitted},
                     {"4CH", Track::four_channels},
                     {"PRE", Track::pre_emphasis},
                     {"SCMS", 0},
                     {"DATA", 0}};
        Track& flagged = current().track;
        while (!rest.empty()) {
            const auto* flag = find_named(known, take_word(rest));
            if (flag == nullptr)
                return bad("the flags are DCP, 4CH, PRE and SCMS");
            flagged.control |= flagged.is_audio() ? flag->bit : flag->bit & Track::copy_permitted;
        }
        return {};
    }

    Result<void> isrc(StringView rest) {
        Text<12>& code = current().track.isrc;
        code.clear();
        bool valid = true;
        for (const char c : unquoted(rest)) {
            valid &= is_letter(c) || is_digit(c) || c == '-';
            if (c != '-')
                code.put(to_upper(c));
        }
        if (!valid || code.overflowed() || (!code.empty() && code.size() != code.capacity))
            return bad("an ISRC is 12 letters and digits");
        return {};
    }

    Result<void> catalog(StringView rest) {
        const StringView digits = unquoted(rest);
        bool valid = digits.empty() || digits.size() == 12 || digits.size() == 13;
        for (const char c : digits)
            valid &= is_digit(c);
        if (!valid)
            return bad("CATALOG takes 13 digits, or the 12 of a UPC");
        sheet_.catalog.assign(digits.size() == 12 ? "0" : "");
        sheet_.catalog.write(digits);
        return {};
    }

    Result<void> remark(StringView rest) {
        if (!take_word(rest).equals_ignoring_case("SESSION"))
            return {};
        // Without a number, it is a remark like any other.
        if (Result<u32> number = decimal(take_word(rest), max_number, bad(""))) {
            new_session_ |= *number != replace(session_, *number);
            sheet_.names_sessions = true;
        }
        return {};
    }

    Sheet& sheet_;
    u32& line_;
    u32 next_index_ = 0;
    u32 session_ = 1;
    bool new_session_ = false;
    bool file_has_index_ = false;
};

} // namespace

Result<void> set_track_type(Sheet::TrackLine& track, StringView type) {
    using enum Storage;
    static constexpr struct {
        StringView name;
        Storage storage, gap_storage;
    } types[] = {
        {"AUDIO", raw, raw},         {"CDG", raw_with_subcode, raw}, {"MODE1/2048", mode_1, mode_1},
        {"MODE1/2352", raw, mode_1}, {"MODE2/2048", form_1, form_1}, {"MODE2/2336", mode_2, form_1},
        {"MODE2/2352", raw, form_1}, {"CDI/2336", mode_2, form_1},   {"CDI/2352", raw, form_1}};
    const auto* found = find_named(types, type);
    if (found == nullptr)
        return Error{Errc::unsupported, "the track types are AUDIO, CDG, MODE1/2048, MODE1/2352, "
                                        "MODE2/2048, MODE2/2336 and MODE2/2352"};
    track.storage = found->storage;
    track.gap_storage = found->gap_storage;
    track.track.control = found->gap_storage == raw ? 0 : Track::data;
    track.track.mode_2 = found->gap_storage == form_1;
    return {};
}

Result<Sheet> parse_cue(TextFile& text, u32& line) {
    Sheet sheet;
    Parser parser(sheet, line);
    line = 1;
    for (StringView each; text.next_line(each);) {
        line = text.line_number();
        TRY(parser.take_line(each));
    }
    TRY(parser.finish());
    return sheet;
}

} // namespace virtual_cd
