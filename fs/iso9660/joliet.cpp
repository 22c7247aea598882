#include "fs/iso9660/joliet.h"

#include "fs/iso9660/identifiers.h"
#include "fs/names.h"
#include "kernel/lib/utf8.h"

namespace iso9660::joliet {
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
        Span<const Be16> rest = units.subspan(i);
        utf8::encode(text, utf8::take_utf16(rest));
        i = count - rest.size();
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
