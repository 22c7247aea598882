// The volume descriptors (clause 8): sectors from 16 on, each of which may name a directory tree.
#pragma once

#include "fs/iso9660/medium.h"
#include "kernel/lib/text.h"

namespace iso9660 {

inline constexpr u32 max_descriptors = 256;

// Reads the descriptors of one session in turn, the terminator included. High Sierra's come back
// in the layout of ISO 9660.
class DescriptorReader {
public:
    DescriptorReader(fs::Disc& disc, u32 session_start)
        : disc_(disc), next_sector_(u64{session_start} + system_area_sectors) {}

    Result<bool> next(Descriptor& descriptor);
    u32 sector() const { return static_cast<u32>(next_sector_ - 1); } // of the last one read
    bool high_sierra() const { return high_sierra_; }

private:
    fs::Disc& disc_;
    u64 next_sector_;
    u32 count_ = 0;
    bool ended_ = false;
    bool high_sierra_ = false;
};

// The descriptors that have a tree we can show. At least one is there.
struct DescriptorSet {
    Medium medium;
    u32 session_start = 0;
    u32 displaced_by = 0; // see displaced.h
    Box<Descriptor> primary;
    Box<Descriptor> joliet;
    Box<Descriptor> enhanced;
};

Result<void> read_descriptors(Ref<fs::Disc> disc, u32 session_start, DescriptorSet& set);

// ISO 9660:1999 marks its tree, which has long names, by version 2.
inline bool is_enhanced(const Descriptor& descriptor) {
    return descriptor.type == DescriptorType::supplementary && descriptor.version == 2;
}

// Room for a field of N bytes once it is safe. At worst, two bytes of UTF-16 become three escapes.
template <usize N>
using FieldText = Text<N * 9 / 2>;

// Writes text of up to 255 bytes in the descriptor's character set: safe, and without padding.
void write_field(Writer& out, const Descriptor& descriptor, ConstBytes field);
void write_padded_text(Writer& out, ConstBytes field);

} // namespace iso9660
