#include "fs/iso9660/apple.h"
#include "fs/iso9660/dates.h"
#include "fs/iso9660/describe.h"
#include "fs/iso9660/file.h"
#include "fs/iso9660/xa.h"

namespace iso9660 {
namespace {

// 9.5: the start of an extended attribute record.
struct Attributes {
    Both16 owner, group;
    Be16 permissions;
};

void describe_extent(const RecordHeader& header, Writer& out) {
    print(out, "extent: block {}, {} bytes", header.extent.value(), header.size.value());
    if (header.attribute_blocks != 0)
        print(out, ", after {} blocks of extended attributes", header.attribute_blocks);
    if (header.unit_blocks != 0)
        print(out, ", interleaved in units of {} blocks with gaps of {}", header.unit_blocks,
              header.gap_blocks);
    out.put('\n');
}

Result<void> describe_attributes(const Medium& medium, const RecordHeader& header, Writer& out) {
    Attributes attributes;
    TRY(medium.read(medium.offset_of(header.extent.value()), bytes_of(attributes)));
    print(out, "extended attributes: owner {}, group {}, permissions {:04X}h\n",
          attributes.owner.value(), attributes.group.value(), attributes.permissions);
    return {};
}

} // namespace

void describe_time(Writer& out, StringView name, const fs::DateTime& time) {
    if (time.year == 0)
        return;
    const int zone = time.minutes_east < 0 ? -time.minutes_east : time.minutes_east;
    print(out, "{}: {:04}-{:02}-{:02} {:02}:{:02}:{:02} {}{:02}:{:02}\n", name, time.year,
          time.month, time.day, time.hour, time.minute, time.second,
          time.minutes_east < 0 ? '-' : '+', zone / 60, zone % 60);
}

void end_with_flags(Writer& out, u32 flags, Span<const FlagName> names) {
    bool any = false;
    for (const FlagName& one : names)
        if ((flags & one.mask) != 0)
            print(out, "{}{}", replace(any, true) ? ", " : " (", one.name);
    out.write(any ? ")\n" : "\n");
}

Result<void> describe_node(const Medium& medium, const fs::Node& node, Writer& out) {
    constexpr FlagName flags[] = {{flag::hidden, "hidden"},
                                  {flag::directory, "directory"},
                                  {flag::associated, "associated"},
                                  {flag::more_extents, "multi-extent"}};
    SavedRecord record;
    TRY(record.load(medium, node.locator[locator::record]));
    print(out, "record: sector {}, offset {}, {} bytes\n", record.position / sector_size,
          record.position % sector_size, record.bytes.size());
    print(out, "flags: {:02X}h", record.flags);
    end_with_flags(out, record.flags, flags);
    describe_time(out, "recorded", recorded_time(medium, record.header()));
    TRY(for_each_part(medium, node, [&](const Record& part) {
        describe_extent(part.header(), out);
        return Result<void>{};
    }));
    if (record.header().attribute_blocks != 0)
        TRY(describe_attributes(medium, record.header(), out));
    if (const xa::Record* found = xa::find(record.system_use()))
        xa::describe(*found, out);
    apple::describe(medium, record, out);
    return {};
}

} // namespace iso9660
