#include "fs/iso9660/zisofs.h"

#include "fs/names.h"
#include "kernel/lib/inflate.h"
#include "kernel/lib/vector.h"
#include "kernel/mutex.h"
#include "kernel/task.h"

namespace iso9660::zisofs {
namespace {

// The body of a ZF entry.
struct Marker {
    u8 algorithm[2];
    u8 header_words;
    u8 block_shift;
    u8 size[8]; // Both32 in version 1, Le64 in version 2
};

// What the stored file starts with. The table of block offsets follows.
struct Header1 {
    u8 magic[8];
    Le32 size;
    u8 header_words;
    u8 block_shift;
};
struct Header2 {
    u8 magic[8];
    u8 version;
    u8 header_words;
    u8 algorithm;
    u8 block_shift;
    Le64 size;
};

constexpr u8 smallest_block_shift = 15;
constexpr u8 largest_block_shift = 20;

struct Shape {
    u64 size = 0;
    u32 table = 0;
    u8 pointer_size = 0;
    u8 block_shift = 0;
};

Result<void> read_all(File& stored, u64 offset, Bytes out) {
    if (TRY(stored.read_at(offset, out)) != out.size())
        return Error{Errc::damaged, "zisofs file is cut short"};
    return {};
}

Result<Shape> read_shape(File& stored) {
    u8 start[sizeof(Header2)] = {};
    TRY(stored.read_at(0, start));
    const auto& one = view_as<Header1>(start);
    const auto& two = view_as<Header2>(start);
    if (StringView(one.magic) == "\x37\xE4\x53\x96\xC9\xDB\xD6\x07")
        return Shape{one.size, one.header_words * 4U, sizeof(Le32), one.block_shift};
    if (StringView(two.magic) == "\xEF\x22\x55\xA1\xBC\x1B\x95\xA0")
        return Shape{two.size, two.header_words * 4U, sizeof(Le64), two.block_shift};
    return Error{Errc::damaged, "zisofs file has no zisofs header"};
}

class CompressedFile final : public File {
public:
    CompressedFile(const Ref<File>& stored, const Shape& shape) : stored_(stored), shape_(shape) {}

    u64 size() const override { return shape_.size; }

    Result<usize> read_at(u64 offset, Bytes out) override {
        if (offset >= size())
            return usize{0};
        const auto count = static_cast<usize>(min<u64>(out.size(), size() - offset));
        const Mutex::Hold hold(buffers_);
        const u32 block_size = 1U << shape_.block_shift;
        for (out = out.first(count); !out.empty();) {
            TRY(tasks::checkpoint());
            const u64 index = offset >> shape_.block_shift;
            const usize skip = static_cast<usize>(offset) & (block_size - 1);
            const auto length = static_cast<usize>(min<u64>(block_size, size() - (offset - skip)));
            const usize wanted = min(length - skip, out.size());
            if (wanted == length) {
                TRY(expand(index, out.first(length)));
            } else {
                TRY(keep(index, length));
                copy_bytes(out, kept_.span().subspan(skip, wanted));
            }
            out = out.subspan(wanted);
            offset += wanted;
        }
        return count;
    }

private:
    static constexpr u64 no_block = ~u64{0};

    // Holds on to a block that is wanted only in part, since the next read will want more of it.
    Result<void> keep(u64 index, usize length) {
        if (kept_index_ == index)
            return {};
        kept_index_ = no_block;
        TRY(kept_.resize(length));
        TRY(expand(index, kept_.span()));
        kept_index_ = index;
        return {};
    }

    Result<u64> pointer(u64 index) {
        Le64 value = 0;
        TRY(read_all(*stored_, shape_.table + index * shape_.pointer_size,
                     bytes_of(value).first(shape_.pointer_size)));
        return u64{value};
    }

    Result<void> expand(u64 index, Bytes out) {
        const auto number = static_cast<u32>(index);
        const u64 start = TRY(pointer(index));
        const u64 end = TRY(pointer(index + 1));
        // Deflate adds little even to noise, so twice the block's size is out of the question.
        if (start < shape_.table || start > end || end > stored_->size() ||
            end - start > 2U << shape_.block_shift)
            return Error{Errc::damaged, "zisofs block {} has a corrupt pointer", number};
        if (start == end) {
            fill_bytes(out, 0);
            return {};
        }
        TRY(packed_.resize(static_cast<usize>(end - start)));
        TRY(read_all(*stored_, start, packed_.span()));
        Result<usize> length = inflate_zlib(packed_.span(), out);
        if (!length || *length != out.size())
            return Error{Errc::damaged, "zisofs block {} is corrupt", number};
        return {};
    }

    Ref<File> stored_;
    Shape shape_;
    Mutex buffers_; // guards the three below, across sleeps
    Vector<u8> packed_;
    Vector<u8> kept_;
    u64 kept_index_ = no_block;
};

} // namespace

Result<u64> expanded_size(const susp::Entry& marker) {
    const auto* body = marker.as<Marker>();
    if (body == nullptr)
        return Error{Errc::damaged, "zisofs ZF entry is too short"};
    return marker.version == 2 ? u64{view_as<Le64>(body->size)}
                               : u64{view_as<Both32>(body->size).value()};
}

Result<Ref<File>> open(const Ref<File>& stored, const susp::Entry& marker) {
    const u64 size = TRY(expanded_size(marker));
    if (!StringView(marker.as<Marker>()->algorithm).equals_ignoring_case("pz"))
        return Error{Errc::unsupported, "zisofs file is compressed by something other than zlib"};
    const Shape shape = TRY(read_shape(*stored));
    if (shape.size != size)
        return Error{Errc::damaged, "zisofs header and ZF entry disagree about the size"};
    if (shape.block_shift < smallest_block_shift || shape.block_shift > largest_block_shift)
        return Error{Errc::damaged, "zisofs block size of 2^{} is not allowed", shape.block_shift};
    if ((size >> shape.block_shift) * shape.pointer_size > stored->size())
        return Error{Errc::damaged, "zisofs file is too short for its table of blocks"};
    return Ref<File>(TRY(make_ref<CompressedFile>(stored, shape)));
}

void describe(const susp::Entry& marker, Writer& out) {
    const auto* body = marker.as<Marker>();
    if (body == nullptr)
        return;
    print(out, "compression: zisofs version {}, blocks of 2^{} bytes, algorithm ", marker.version,
          body->block_shift);
    fs::write_safe(out, StringView(body->algorithm));
    out.put('\n');
}

} // namespace iso9660::zisofs
