#include "fs/directory_image/system_use.h"

#include "fs/directory_image/encoding.h"
#include "fs/iso9660/rock_ridge_layout.h"

namespace fs::directory_image {
namespace {

using namespace iso9660::rock_ridge;

constexpr usize header_size = 4; // tag, length and version
constexpr usize length_offset = 2;
constexpr usize max_payload = 0xFF - header_size - 1; // after a byte of flags

template <class T>
StringView raw(const T& value) {
    return {reinterpret_cast<const char*>(&value), sizeof value};
}

void write_entry(Writer& out, StringView tag, StringView body, StringView more = {}) {
    constexpr u8 version = 1;
    out.write(tag);
    out.put(static_cast<char>(header_size + body.size() + more.size()));
    out.put(version);
    out.write(body);
    out.write(more);
}

u32 mode_of(Kind kind) {
    constexpr u32 regular = 0100000;
    constexpr u32 readable = 0444;
    constexpr u32 searchable = 0555;
    switch (kind) {
    case Kind::file:
        return regular | readable;
    case Kind::directory:
        return mode::directory | searchable;
    case Kind::link:
        return mode::link | searchable;
    default:
        return mode::pipe | readable; // a Node does not say which special file it is
    }
}

// 4.1.3. Readers disagree on whether a '/' stands between two SL entries, so an entry that has a
// sequel always ends in the middle of a component.
class LinkWriter {
public:
    explicit LinkWriter(Writer& out) : out_(out) {}

    void add(u8 flags, StringView text) {
        while (text.size() + sizeof(Component) > room()) {
            const StringView head = text.substr(0, room());
            append(part::continues, head);
            end_entry(part::continues);
            text = text.substr(head.size());
        }
        append(flags, text);
    }

    void end_entry(u8 flags) {
        write_entry(out_, "SL", raw(flags), components_);
        components_.clear();
    }

private:
    usize room() const { return max_payload - components_.size() - sizeof(Component); }
    void append(u8 flags, StringView text) {
        components_.write(raw(Component{flags, static_cast<u8>(text.size())}));
        components_.write(text);
    }

    Writer& out_;
    Text<max_payload> components_;
};

} // namespace

void SystemUse::announce() {
    constexpr u8 check_bytes_and_skip[] = {0xBE, 0xEF, 0};
    write_entry(bytes_, "SP", raw(check_bytes_and_skip));
    // The lengths of an identifier, a description and a source, and the extension's version.
    constexpr u8 lengths_and_version[] = {10, 10, 4, 1};
    write_entry(bytes_, "ER", raw(lengths_and_version),
                "RRIP_1991A"
                "ROCK RIDGE"
                "IEEE");
}

void SystemUse::add_attributes(const Node& node) {
    const u32 links = node.kind == Kind::directory ? 2 : 1;
    write_entry(bytes_, "PX",
                raw(Posix{both(mode_of(node.kind)), both(links), both(0U), both(0U)}));
    constexpr u8 stamps = 1 << static_cast<u8>(Stamp::modified);
    if (const iso9660::ShortDate date = short_date(node.modified); date.month != 0)
        write_entry(bytes_, "TF", raw(stamps), raw(date));
}

void SystemUse::add_name(StringView name) {
    while (!name.empty()) {
        const StringView head = name.substr(0, max_payload);
        name = name.substr(head.size());
        write_entry(bytes_, "NM", raw(name.empty() ? u8{0} : part::continues), head);
    }
}

void SystemUse::add_link(StringView target) {
    LinkWriter link(bytes_);
    if (target.starts_with("/")) {
        link.add(part::root, {});
        target = target.substr(1);
    }
    for (usize at = 0; !target.empty() && at <= target.size();) {
        const StringView component = target.substr(at, target.find('/', at) - at);
        const u8 flags = component == "." ? part::current : component == ".." ? part::parent : 0;
        link.add(flags, flags == 0 ? component : "");
        at += component.size() + 1;
    }
    link.end_entry(0);
}

SystemUse::Piece SystemUse::take(usize room) {
    CHECK(!bytes_.overflowed());
    const ConstBytes rest = bytes_.view().bytes().subspan(taken_);
    usize length = rest.size();
    if (length > room) {
        length = 0;
        while (length + rest[length + length_offset] + continuation_entry_size <= room)
            length += rest[length + length_offset];
    }
    taken_ += length;
    return {rest.first(length), length < rest.size()};
}

Text<SystemUse::continuation_entry_size> SystemUse::continuation(u64 offset, u32 length) {
    const iso9660::Both32 place[] = {both(static_cast<u32>(offset / sector_size)),
                                     both(static_cast<u32>(offset % sector_size)), both(length)};
    Text<continuation_entry_size> entry;
    write_entry(entry, "CE", raw(place));
    return entry;
}

} // namespace fs::directory_image
