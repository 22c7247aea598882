#include "fs/iso9660/descriptors.h"

#include "fs/iso9660/displaced.h"
#include "fs/iso9660/foreign.h"
#include "fs/iso9660/high_sierra.h"
#include "fs/iso9660/joliet.h"
#include "fs/names.h"
#include "fs/walk.h"

namespace iso9660 {
namespace {

// 6.1.2 and 6.2.2: a power of two, from 512 up to the size of a sector.
Result<u32> block_size_of(const Descriptor& descriptor) {
    const u32 halves[] = {descriptor.block_size.little, descriptor.block_size.big};
    for (const u32 size : halves)
        if (size == 512 || size == 1024 || size == sector_size)
            return size;
    return Error{Errc::damaged, "logical block size of {} is not 512, 1024 or 2048", halves[0]};
}

Box<Descriptor>* place_for(const Descriptor& descriptor, DescriptorSet& set) {
    if (descriptor.type == DescriptorType::primary)
        return &set.primary;
    if (joliet::level(descriptor) != 0)
        return &set.joliet;
    return is_enhanced(descriptor) ? &set.enhanced : nullptr;
}

} // namespace

Result<bool> DescriptorReader::next(Descriptor& descriptor) {
    if (ended_ || next_sector_ >= disc_.sector_count())
        return false;
    if (count_++ == max_descriptors) {
        ended_ = true;
        return Error{Errc::over_limit, "more than {} volume descriptors", max_descriptors};
    }
    ended_ = true;
    TRY(disc_.read(next_sector_++ * sector_size, bytes_of(descriptor)));
    if (high_sierra::translate(descriptor))
        high_sierra_ = true;
    else if (StringView(descriptor.standard) != "CD001")
        return false; // some discs have no terminator
    ended_ = descriptor.type == DescriptorType::terminator;
    return true;
}

Result<void> read_descriptors(Ref<fs::Disc> disc, u32 session_start, DescriptorSet& set) {
    DescriptorReader reader(*disc, session_start);
    Descriptor descriptor;
    bool any = false;
    Result<bool> more = false;
    while ((more = reader.next(descriptor)) && *more) {
        any = true;
        Box<Descriptor>* place = place_for(descriptor, set);
        if (place != nullptr && !*place)
            *place = TRY(make_box<Descriptor>(descriptor));
    }
    const Box<Descriptor>& first = set.primary  ? set.primary
                                   : set.joliet ? set.joliet
                                                : set.enhanced;
    // A fault further along the list takes nothing from the trees that were found before it.
    if (!more && (!first || fs::ends_walk(more.error())))
        return more.error();
    if (!any)
        return name_foreign_format(*disc, session_start);
    if (!first)
        return Error{Errc::damaged, "no primary volume descriptor"};

    set.session_start = session_start;
    set.medium.disc = moved(disc);
    set.medium.block_size = TRY(block_size_of(*first));
    set.medium.declared_end = set.medium.offset_of(first->blocks.value());
    set.medium.high_sierra = reader.high_sierra();
    return allow_for_displacement(set, first->root);
}

void write_padded_text(Writer& out, ConstBytes field) {
    StringView text(field);
    text = text.substr(0, text.find('\0'));
    while (text.ends_with(" "))
        text = text.substr(0, text.size() - 1);
    fs::write_safe(out, text);
}

void write_field(Writer& out, const Descriptor& descriptor, ConstBytes field) {
    if (joliet::level(descriptor) == 0)
        return write_padded_text(out, field);
    write_padded_text(out, joliet::to_utf8(field).view().bytes());
}

} // namespace iso9660
