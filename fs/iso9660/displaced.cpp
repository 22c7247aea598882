#include "fs/iso9660/displaced.h"

#include "fs/walk.h"

namespace iso9660 {
namespace {

class RestOfDisc final : public fs::Disc {
public:
    RestOfDisc(Ref<fs::Disc> whole, u32 start) : whole_(moved(whole)), start_(start) {}

    u32 sector_count() const override { return whole_->sector_count() - start_; }
    Result<void> read(u64 offset, Bytes out) override {
        return whole_->read(u64{start_} * sector_size + offset, out);
    }

private:
    Ref<fs::Disc> whole_;
    u32 start_;
};

} // namespace

Result<void> allow_for_displacement(DescriptorSet& set, const RecordHeader& root) {
    Medium& medium = set.medium;
    const u64 start = u64{set.session_start} * sector_size;
    const u64 root_at = medium.offset_of(u64{root.extent.value()} + root.attribute_blocks);

    // A directory's first record gives its own address, and so shows where the addresses start.
    RecordHeader self;
    if (start == 0 || !medium.check_extent(start + root_at, sizeof self))
        return {};
    if (const Result<void> read = medium.read(start + root_at, bytes_of(self)); !read)
        return fs::ends_walk(read.error()) ? read : Result<void>();
    if (self.extent.value() != root.extent.value() || self.identifier_length != 1)
        return {};

    medium.disc = TRY(make_ref<RestOfDisc>(medium.disc, set.session_start));
    set.displaced_by = replace(set.session_start, 0U);
    return {};
}

} // namespace iso9660
