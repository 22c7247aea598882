#include "fs/iso9660/joliet.h"

#include "fs/iso9660/identifiers.h"
#include "fs/names.h"
#include "kernel/lib/utf8.h"

namespace iso9660::joliet {
namespace {

// RFC 2781: two units of ten bits each carry a character beyond the first 65,536.
constexpr u32 high_surrogates = 0xD800;
constexpr u32 low_surrogates = 0xDC00;
constexpr u32 surrogate_count = 0x400;
constexpr u32 first_paired_character = 0x10000;

} // namespace

u8 level(const Descriptor& descriptor) {
    if (descriptor.type != DescriptorType::supplementary)
        return 0;
    // ISO 2022 escape sequences, less the ESC. The field may list others before it.
    const StringView escapes(descriptor.escapes);
    const StringView levels = "@CE";
    for (usize at = 0; at + 2 < escapes.size(); at++)
        if (escapes[at] == '%' && escapes[at + 1] == '/' && levels.contains(escapes[at + 2]))
            return static_cast<u8>(levels.find(escapes[at + 2]) + 1);
    return 0;
}

Utf8 to_utf8(ConstBytes utf16) {
    Utf8 text;
    const usize count = utf16.size() / sizeof(Be16);
    const Span<const Be16> units(reinterpret_cast<const Be16*>(utf16.data()), count);
    for (usize i = 0; i < count;) {
        // A run of ASCII, which most names are from end to end, goes out in one piece.
        char ascii[max_record_length / sizeof(Be16)];
        usize length = 0;
        while (i < count && length < sizeof ascii && units[i] < 0x80)
            ascii[length++] = static_cast<char>(units[i++]);
        text.write({ascii, length});
        if (i == count)
            break;
        u32 character = units[i++];
        if (character - high_surrogates < surrogate_count && i < count &&
            units[i] - low_surrogates < surrogate_count)
            character = first_paired_character + (character - high_surrogates) * surrogate_count +
                        (units[i++] - low_surrogates);
        utf8::encode(text, character);
    }
    return text;
}

Result<bool> Volume::interpret(const Record& record, fs::Entry& entry) {
    const Utf8 decoded = to_utf8(record.identifier().bytes());
    StringView name = decoded;
    while (!name.empty() && name.back() == '\0') // some writers count a terminator in
        name = name.substr(0, name.size() - 1);
    if (name.empty())
        return Error{Errc::damaged, "directory record has no Joliet name"};
    // Writers that add ";1" add the full stop too. Without ";1", a last full stop is the user's.
    const StringView stem = without_first_version(name);
    fs::set_name(entry.name, stem.size() == name.size() ? name : without_full_stop(stem));
    return true;
}

} // namespace iso9660::joliet
