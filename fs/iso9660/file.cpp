#include "fs/iso9660/file.h"

#include "kernel/lib/vector.h"
#include "kernel/trace.h"

namespace iso9660 {
namespace {

struct Run {
    u64 offset;
    u32 length;
};

// 6.4: one part of a file.
struct Extent {
    u64 start = 0;
    u32 size = 0;
    // 6.4.3: when interleaved, `unit` bytes of the file alternate with `gap` bytes of others.
    u32 unit = 0;
    u32 gap = 0;
    u32 skip = 0; // the extended attribute record, which is interleaved like the data

    // Where byte `at` of this part is on the disc, and how many follow it there.
    Run run_at(u32 at) const {
        const u64 place = u64{skip} + at;
        if (unit == 0 || gap == 0)
            return {start + place, size - at};
        const auto left_in_unit = static_cast<u32>(unit - place % unit);
        return {start + place + place / unit * gap, min(left_in_unit, size - at)};
    }
};

Extent extent_of(const Medium& medium, const RecordHeader& header) {
    return {medium.offset_of(header.extent.value()), header.size.value(),
            header.unit_blocks * medium.block_size, header.gap_blocks * medium.block_size,
            header.attribute_blocks * medium.block_size};
}

class ExtentFile final : public File {
public:
    explicit ExtentFile(Volume& volume) : volume_(&volume) {}

    Result<void> append(const Extent& extent) {
        if (extent.size == 0)
            return {}; // writers put anything at all in an empty file's address
        TRY(volume_->medium().check_extent(extent.run_at(extent.size - 1).offset, 1));
        if (later_.size() + 1 == max_extents)
            return Error{Errc::over_limit, "file has more than {} extents", max_extents};
        if (size_ == 0)
            first_ = extent;
        else
            TRY(later_.push_back(extent));
        size_ += extent.size;
        return {};
    }

    u64 size() const override { return size_; }

    Result<usize> read_at(u64 offset, Bytes out) override {
        if (offset >= size_)
            return usize{0};
        const auto count = static_cast<usize>(min<u64>(out.size(), size_ - offset));
        trace::record(trace::Point::file_read, offset, count);
        const Extent* extent = &first_;
        usize next = 0;
        for (out = out.first(count); !out.empty();) {
            while (offset >= extent->size) {
                offset -= extent->size;
                extent = &later_[next++];
            }
            const Run run = extent->run_at(static_cast<u32>(offset));
            const usize length = min<usize>(run.length, out.size());
            TRY(volume_->medium().disc->read(run.offset, out.first(length)));
            out = out.subspan(length);
            offset += length;
        }
        return count;
    }

private:
    Ref<Volume> volume_;
    u64 size_ = 0;
    Extent first_; // apart from the rest, so that the usual file needs no list
    Vector<Extent> later_;
};

} // namespace

Result<Ref<File>> open_extents(Volume& volume, const fs::Node& file) {
    const Medium& medium = volume.medium();
    const Ref<ExtentFile> opened = TRY(make_ref<ExtentFile>(volume));
    if (const u64 start = file.locator[locator::data]; start != 0)
        TRY(opened->append({start, static_cast<u32>(file.size)}));
    else
        TRY(for_each_part(medium, file, [&](const Record& part) {
            return opened->append(extent_of(medium, part.header()));
        }));
    return Ref<File>(opened);
}

} // namespace iso9660
