#include "fs/iso9660/dates.h"
#include "fs/iso9660/describe.h"
#include "fs/iso9660/el_torito.h"
#include "fs/iso9660/high_sierra.h"
#include "fs/iso9660/joliet.h"
#include "fs/walk.h"

namespace iso9660 {
namespace {

// A disc may have 65,535 directories and more; `tree` is the way to see them all.
constexpr u32 max_paths_shown = 200;

void describe_field(Writer& out, StringView name, const Descriptor& descriptor, ConstBytes field) {
    FieldText<sizeof(Descriptor::publisher)> text;
    write_field(text, descriptor, field);
    if (!text.empty())
        print(out, "  {}: {}\n", name, text);
}

void describe_tree(const Descriptor& descriptor, Writer& out) {
    describe_field(out, "label", descriptor, descriptor.label);
    describe_field(out, "system", descriptor, descriptor.system);
    describe_field(out, "volume set", descriptor, descriptor.volume_set);
    describe_field(out, "publisher", descriptor, descriptor.publisher);
    describe_field(out, "preparer", descriptor, descriptor.preparer);
    describe_field(out, "application", descriptor, descriptor.application);
    describe_field(out, "copyright file", descriptor, descriptor.copyright_file);
    describe_field(out, "abstract file", descriptor, descriptor.abstract_file);
    describe_field(out, "bibliography file", descriptor, descriptor.bibliography_file);
    describe_time(out, "  created", decode(descriptor.created));
    describe_time(out, "  modified", decode(descriptor.modified));
    describe_time(out, "  expires", decode(descriptor.expires));
    describe_time(out, "  effective", decode(descriptor.effective));
    print(out, "  size: {} blocks of {} bytes, volume {} of {}\n", descriptor.blocks.value(),
          descriptor.block_size.value(), descriptor.volume_number.value(),
          descriptor.set_size.value());
    print(out, "  root directory: block {}, {} bytes\n", descriptor.root.extent.value(),
          descriptor.root.size.value());
    print(out, "  path table: block {} (big-endian copy: {}), {} bytes\n",
          descriptor.path_table_little[0], descriptor.path_table_big[0],
          descriptor.path_table_size.value());
    constexpr usize xa_label = 1024 - offsetof(Descriptor, application_use);
    if (StringView(descriptor.application_use).substr(xa_label).starts_with("CD-XA001"))
        out.write("  CD-ROM XA\n");
}

Result<void> describe_descriptor(const Medium& medium, const Descriptor& descriptor, Writer& out) {
    switch (descriptor.type) {
    case DescriptorType::boot:
        return el_torito::describe(medium, descriptor, out);
    case DescriptorType::primary:
        out.write("primary volume descriptor\n");
        describe_tree(descriptor, out);
        return {};
    case DescriptorType::supplementary:
        if (const u8 level = joliet::level(descriptor); level != 0)
            print(out, "supplementary volume descriptor, Joliet level {}\n", level);
        else
            out.write(is_enhanced(descriptor) ? "enhanced volume descriptor, ISO 9660:1999\n"
                                              : "supplementary volume descriptor\n");
        describe_tree(descriptor, out);
        return {};
    case DescriptorType::partition:
        out.write("volume partition descriptor\n");
        return {};
    case DescriptorType::terminator:
        out.write("terminator\n");
        return {};
    }
    print(out, "descriptor of unknown type {}\n", static_cast<u8>(descriptor.type));
    return {};
}

Result<void> describe_path_table(const Medium& medium, const Descriptor& descriptor, Writer& out) {
    out.write("path table:\n  number  parent     block  name\n");
    u64 at = medium.offset_of(descriptor.path_table_little[0]);
    const u64 end = at + descriptor.path_table_size.value();
    for (u32 number = 1; at + sizeof(PathTableRecord) < end; number++) {
        if (number > max_paths_shown) {
            print(out, "  and {} bytes more\n", end - at);
            break;
        }
        PathTableRecord record;
        TRY(medium.read(at, bytes_of(record)));
        if (medium.high_sierra)
            record = high_sierra::translate(record);
        if (record.identifier_length == 0)
            return Error{Errc::damaged, "path table record {} has no name", number};
        u8 storage[max_record_length];
        const Bytes name(storage, record.identifier_length);
        TRY(medium.read(at + sizeof record, name));
        print(out, "  {:6}  {:6}  {:8}  {}", number, record.parent, record.extent,
              number == 1 ? "/" : "");
        write_field(out, descriptor, name);
        out.put('\n');
        at += sizeof record + name.size() + name.size() % 2;
    }
    return {};
}

} // namespace

// A damaged part does not keep the others from being shown; the first error is returned at the end.
Result<void> describe_volume(const Medium& medium, u32 session_start, const Descriptor& shown,
                             Writer& out) {
    Result<void> outcome;
    const auto go_on_after = [&outcome](const Result<void>& part) {
        if (outcome)
            outcome = part;
        return !part && fs::ends_walk(part.error()) ? part : Result<void>{};
    };
    DescriptorReader reader(*medium.disc, session_start);
    Descriptor descriptor;
    Result<bool> more = false;
    while ((more = reader.next(descriptor)) && *more) {
        print(out, "sector {}: ", reader.sector());
        TRY(go_on_after(describe_descriptor(medium, descriptor, out)));
    }
    if (!more)
        TRY(go_on_after(more.error()));
    TRY(go_on_after(describe_path_table(medium, shown, out)));
    return outcome;
}

} // namespace iso9660
