#include "dos/files/dos_name.h"

#include "drivers/console/cp437.h"
#include "fs/fat/record.h"
#include "fs/names.h"
#include "kernel/lib/calendar.h"
#include "kernel/lib/utf8.h"

namespace dos {
namespace {

constexpr u32 first_accented = 0x80, last_accented = 0xA5; // the Latin letters of the code page

bool is_name_character(char c) {
    return static_cast<u8>(c) > ' ' && !StringView(".\"/\\[]:|<>+=;,").contains(c);
}

// False if there was nothing to take, and then `part` is as it was.
bool take_part(StringView& text, Bytes part, bool with_spaces) {
    usize length = 0;
    while (length < text.size() &&
           (is_name_character(text[length]) || (with_spaces && length > 0 && text[length] == ' ')))
        length++;
    if (length == 0)
        return false;
    fill_bytes(part, ' ');
    for (usize at = 0; at < min(length, part.size()); at++) {
        if (text[at] == '*') {
            fill_bytes(part.subspan(at), '?');
            break;
        }
        part[at] = upper_case(text[at]);
    }
    text = text.substr(length);
    return true;
}

bool take_any(StringView& text, StringView wanted) {
    if (text.empty() || !wanted.contains(text[0]))
        return false;
    text = text.substr(1);
    return true;
}

// 0 if the code page lacks it.
u8 exact_character(u32 code_point) {
    const u8 byte = cp437::from_unicode(code_point);
    return cp437::to_unicode(byte) == code_point ? upper_case(byte) : 0;
}

} // namespace

u8 upper_case(u8 character) {
    if (character < first_accented || character > last_accented)
        return to_upper(static_cast<char>(character));
    const u32 letter = cp437::to_unicode(character);
    for (u32 other = first_accented; other <= last_accented; other++)
        if (other != character && fs::fold_case(cp437::to_unicode(other)) == letter)
            return other;
    return character;
}

bool parse_name(StringView text, ShortName& name) {
    name = {};
    if (!take_part(text, name.stem, true))
        return false;
    if (take_any(text, "."))
        take_part(text, name.extension, true);
    return text.trimmed().empty();
}

bool parse_fcb_name(StringView& text, u8 options, FcbName& fcb) {
    constexpr u8 skips_separator = 1, keeps_drive = 2, keeps_stem = 4, keeps_extension = 8;
    if ((options & keeps_drive) == 0)
        fcb.drive = 0;
    if ((options & keeps_stem) == 0)
        fill_bytes(fcb.name.stem, ' ');
    if ((options & keeps_extension) == 0)
        fill_bytes(fcb.name.extension, ' ');
    const auto skip_blanks = [&] {
        while (take_any(text, " \t")) {
        }
    };
    skip_blanks();
    if ((options & skips_separator) != 0 && take_any(text, ":;,=+"))
        skip_blanks();
    const bool names_drive = text.size() >= 2 && is_name_character(text[0]) && text[1] == ':';
    if (names_drive) {
        fcb.drive = to_upper(text[0]) - 'A' + 1;
        text = text.substr(2);
    }
    take_part(text, fcb.name.stem, false);
    if (take_any(text, ".") && !take_part(text, fcb.name.extension, false))
        fill_bytes(fcb.name.extension, ' ');
    return names_drive;
}

bool fits_dos(StringView native, ShortName& name) {
    Text<sizeof(ShortName) + 1> text;
    while (!native.empty() && !text.overflowed())
        text.put(static_cast<char>(exact_character(utf8::take(native))));
    return !text.overflowed() && parse_name(text, name) && !has_wildcards(name) &&
           name.text().view() == text.view();
}

ShortName to_padded(StringView native) {
    ShortName name;
    for (u8& byte : bytes_of(name))
        if (!native.empty()) {
            const u8 exact = exact_character(utf8::take(native));
            byte = exact != 0 ? exact : '_';
        }
    return name;
}

Text<36> to_native(const ShortName& name) {
    Text<36> native;
    for (const Text<12> text = name.text(); const u8 byte : text.view().bytes())
        utf8::encode(native, cp437::to_unicode(byte));
    return native;
}

bool has_wildcards(const ShortName& name) {
    return name.padded().contains('?');
}

bool matches(const ShortName& pattern, const ShortName& name) {
    for (usize at = 0; at < sizeof name; at++)
        if (pattern.padded()[at] != '?' && pattern.padded()[at] != name.padded()[at])
            return false;
    return true;
}

u8 attributes_of(fs::Volume& volume, const fs::Node& node) {
    if (volume.writable() != nullptr)
        return node.dos_attributes;
    return (node.kind == fs::Kind::directory ? attribute::directory : attribute::read_only) |
           (node.hidden ? attribute::hidden : 0);
}

u32 size_of(const fs::Node& node) {
    return node.kind == fs::Kind::directory ? 0 : min<u64>(node.size, ~u32{0});
}

Stamp stamp_of(const fs::DateTime& when) {
    fat::Slot slot;
    fat::set_modified(slot, when.year != 0 ? when : fs::DateTime{calendar::first_year, 1, 1});
    return {slot.time, slot.date};
}

Device* device_called(const ShortName& name) {
    const StringView stem = StringView(name.stem).trimmed();
    if (Device* device = Device::named(stem))
        return device;
    return Device::named(stem == "LPT1" ? "PRN" : stem == "COM1" ? "AUX" : "");
}

} // namespace dos
