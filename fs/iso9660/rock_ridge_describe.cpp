// What `stat` shows of a record's Rock Ridge entries.
#include "fs/iso9660/describe.h"
#include "fs/iso9660/rock_ridge.h"
#include "fs/iso9660/zisofs.h"
#include "fs/names.h"

namespace iso9660::rock_ridge {
namespace {

using susp::tag;

// SUSP 5.5, ER. The three texts follow.
struct Extension {
    u8 identifier_length, description_length, source_length, version;
};

void describe_posix(const Posix& posix, Writer& out) {
    const u32 bits = posix.mode.value();
    char letters[] = "?rwxrwxrwx";
    letters[0] = "?pc?d?b?-?l?s???"[(bits & mode::type_mask) / mode::pipe];
    for (u32 i = 0; i < 9; i++)
        if ((bits & (0400U >> i)) == 0)
            letters[1 + i] = '-';
    for (u32 i = 0; i < 3; i++) { // set-user-ID, set-group-ID and sticky share the place of x
        char& execute = letters[3 + 3 * i];
        if ((bits & (04000U >> i)) != 0)
            execute = (execute == 'x' ? "sst" : "SST")[i];
    }
    print(out, "mode: {}{}{}{} ({})\n", bits >> 9 & 7, bits >> 6 & 7, bits >> 3 & 7, bits & 7,
          StringView(letters));
    print(out, "links: {}\nowner: {}\ngroup: {}\n", posix.links.value(), posix.user.value(),
          posix.group.value());
}

void describe_device(const DeviceNumber& number, Writer& out) {
    u32 major = number.high.value();
    u32 minor = number.low.value();
    if (major == 0) { // the low word is then a whole Linux dev_t
        major = minor >> 8 & 0xFFF;
        minor = (minor & 0xFF) | (minor >> 20 << 8);
    }
    print(out, "device: {}, {}\n", major, minor);
}

void describe_times(const susp::Entry& entry, Writer& out) {
    constexpr const char* names[] = {"created",   "content modified", "accessed", "status changed",
                                     "backed up", "expires",          "effective"};
    u8 stamp = 0;
    for (const char* name : names)
        describe_time(out, name, find_stamp(entry, Stamp{stamp++}));
}

void describe_extension(const Extension& extension, ConstBytes texts, Writer& out) {
    out.write("extension: ");
    fs::write_safe(out, StringView(texts).substr(0, extension.identifier_length));
    print(out, ", version {}\n", extension.version);
}

void describe_entry(const susp::Entry& entry, Writer& out) {
    if (entry.tag == tag("PX") && entry.as<Posix>() != nullptr)
        describe_posix(*entry.as<Posix>(), out);
    else if (entry.tag == tag("PN") && entry.as<DeviceNumber>() != nullptr)
        describe_device(*entry.as<DeviceNumber>(), out);
    else if (entry.tag == tag("TF"))
        describe_times(entry, out);
    else if (entry.tag == tag("CL") && entry.as<Both32>() != nullptr)
        print(out, "relocated to: block {}\n", entry.as<Both32>()->value());
    else if (entry.tag == tag("ER") && entry.as<Extension>() != nullptr)
        describe_extension(*entry.as<Extension>(), entry.body.subspan(sizeof(Extension)), out);
    else if (entry.tag == tag("ZF") || entry.tag == tag("Z2"))
        zisofs::describe(entry, out);
}

} // namespace

Result<void> Volume::describe(const fs::Node& node, Writer& out) {
    TRY(iso9660::Volume::describe(node, out));
    SavedRecord record;
    TRY(record.load(medium(), node.locator[locator::record]));
    susp::Reader entries = entries_of(record);
    Text<160> tags;
    for (susp::Entry entry; TRY(entries.next(entry));) {
        describe_entry(entry, out);
        const Be16 letters = entry.tag;
        tags.put(' ');
        fs::write_safe(tags, StringView(letters.bytes));
    }
    if (!tags.empty()) {
        out.write("system use entries:");
        fs::write_safe(out, tags); // again, in case the end of the room cut a character in two
        out.write(tags.overflowed() ? "...\n" : "\n");
    }
    return {};
}

} // namespace iso9660::rock_ridge
