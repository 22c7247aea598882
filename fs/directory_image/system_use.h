// The Rock Ridge entries of one record, end to end. Clause numbers are those of IEEE P1282.
#pragma once

#include "fs/volume.h"

namespace fs::directory_image {

class SystemUse {
public:
    static constexpr usize continuation_entry_size = 28;

    // A piece of the entries that fits one area, and whether a CE entry must follow it there.
    struct Piece {
        ConstBytes entries;
        bool continued = false;

        u32 size() const {
            return static_cast<u32>(entries.size() + (continued ? continuation_entry_size : 0));
        }
    };

    // For the root's "." record, before anything else.
    void announce();
    void add_attributes(const Node& node);
    void add_name(StringView name);
    void add_link(StringView target);

    // Removes as many whole entries as an area of `room` bytes can hold.
    Piece take(usize room);
    // The CE entry that leads to the area at `offset` of the image.
    static Text<continuation_entry_size> continuation(u64 offset, u32 length);

private:
    // A target made of slashes doubles in size; the rest is for the entries' headers.
    Text<Name::capacity + 2 * PathText::capacity + KiB> bytes_;
    usize taken_ = 0;
};

} // namespace fs::directory_image
