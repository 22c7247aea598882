#include "kernel/lib/text_file.h"

#include "kernel/lib/endian.h"
#include "kernel/lib/text.h"
#include "kernel/lib/utf8.h"

namespace {

constexpr char ctrl_z = 0x1A;
constexpr StringView utf8_mark = "\xEF\xBB\xBF";

template <class Unit>
Result<Vector<u8>> from_utf16(ConstBytes bytes) {
    Span<const Unit> units(reinterpret_cast<const Unit*>(bytes.data()), bytes.size() / 2);
    Vector<u8> text;
    while (!units.empty()) {
        Text<4> character;
        utf8::encode(character, utf8::take_utf16(units));
        for (const u8 byte : character.view().bytes())
            TRY(text.push_back(byte));
    }
    return text;
}

// Without a mark, the zero half of the first character gives UTF-16 away.
Result<Vector<u8>> decode(Vector<u8> bytes) {
    const StringView start = StringView(bytes.span()).substr(0, 2);
    if (start.size() < 2)
        return bytes;
    if (start == "\xFF\xFE" || start[1] == 0)
        return from_utf16<Le16>(bytes.span());
    if (start == "\xFE\xFF" || start[0] == 0)
        return from_utf16<Be16>(bytes.span());
    return bytes;
}

} // namespace

Result<TextFile> TextFile::read(File& file, u32 size_limit) {
    if (file.size() > size_limit)
        return Error{Errc::over_limit, "a text file may have at most {} KiB", size_limit / KiB};
    Vector<u8> bytes;
    TRY(bytes.resize(file.size()));
    TRY(bytes.resize(TRY(file.read_at(0, bytes.span()))));

    TextFile result;
    result.text_ = TRY(decode(moved(bytes)));
    StringView text(result.text_.span());
    text = text.substr(0, text.find(ctrl_z));
    while (!text.empty() && text.back() == 0) // padding
        text = text.substr(0, text.size() - 1);
    if (text.contains(0))
        return Error{Errc::unknown_format, "not a text file in UTF-8, UTF-16 or a code page"};
    TRY(result.text_.resize(text.size()));
    return result;
}

bool TextFile::next_line(StringView& line) {
    const StringView rest = StringView(text_.span()).substr(position_);
    if (rest.empty())
        return false;
    usize length = 0;
    while (length < rest.size() && rest[length] != '\r' && rest[length] != '\n')
        length++;
    line = rest.substr(0, length);
    position_ += min(rest.size(), length + (rest.substr(length).starts_with("\r\n") ? 2 : 1));
    line_number_++;
    while (line.starts_with(utf8_mark)) // on any line, as files get joined
        line = line.substr(utf8_mark.size());
    return true;
}
