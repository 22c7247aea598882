#include "dos/process/image.h"

#include "kernel/task.h"

namespace dos {

namespace {

constexpr u32 exe_page_size = 512;
constexpr u32 max_size = memory_top * paragraph_size;
constexpr Error too_big{Errc::over_limit, "program is too big to fit in 640 KiB"};

} // namespace

Result<Image> Image::open(Ref<File> file) {
    if (file->is_stream())
        return Error{Errc::unknown_format, "a device is not a program"};
    if (file->size() == 0)
        return Error{Errc::unknown_format, "an empty file is not a program"};
    Image image;
    image.file_ = moved(file);
    u8 first[2]{};
    TRY(image.file_->read_at(0, first));
    const StringView signature{ConstBytes(first)};
    image.is_exe_ = signature == "MZ" || signature == "ZM";
    if (image.is_exe_) {
        TRY(image.measure_exe());
    } else {
        image.size_ = min<u64>(image.file_->size(), max_size);
        image.paragraphs_ = divide_up(image.size_, paragraph_size);
    }
    if (image.size_ >= max_size)
        return too_big;
    return image;
}

Result<void> Image::measure_exe() {
    const u64 file_size = file_->size();
    if (file_size < sizeof header_)
        return Error{Errc::damaged, "EXE header is cut short"};
    TRY(read(0, bytes_of(header_)));

    // Early linkers wrote nonsense for the last page's length, so DOS loads that page whole. What
    // lies beyond it, such as overlays, is the program's own business.
    const u32 end = header_.pages * exe_page_size;
    start_ = header_.header_paragraphs * paragraph_size;
    if (start_ >= min<u64>(end, file_size))
        return Error{Errc::damaged, "EXE header leaves no room for a program"};
    if (file_size + exe_page_size <= end)
        return Error{Errc::damaged, "EXE file is shorter than the {} pages that its header names",
                     header_.pages};
    size_ = min<u64>(end, file_size) - start_;
    paragraphs_ = (end - start_) / paragraph_size;

    const u32 table_size = header_.relocation_count * sizeof(FarPointer);
    if (table_size != 0 && header_.relocation_table + table_size > file_size)
        return Error{Errc::damaged, "EXE relocation table lies outside the file"};
    return {};
}

Result<void> Image::load(Memory& memory, u16 segment, u16 relocation) const {
    u8 buffer[8 * KiB];
    for (u32 done = 0; done < size_; done += sizeof buffer) {
        const Bytes piece(buffer, min<usize>(sizeof buffer, size_ - done));
        TRY(tasks::checkpoint());
        TRY(read(start_ + done, piece));
        memory.write(far(segment + done / paragraph_size, 0), piece);
    }
    TRY(relocate(memory, segment, relocation));
    if (memory.exhausted())
        return out_of_memory;
    return {};
}

Result<void> Image::relocate(Memory& memory, u16 segment, u16 relocation) const {
    constexpr u32 batch = 256;
    FarPointer places[batch];
    for (u32 done = 0; done < header_.relocation_count; done += batch) {
        const u32 count = min(batch, header_.relocation_count - done);
        TRY(read(header_.relocation_table + done * sizeof(FarPointer),
                 bytes_of(places).first(count * sizeof(FarPointer))));
        for (const FarPointer place : Span(places, count)) {
            if (place.linear() % Memory::size + sizeof(Le16) >
                (paragraphs() + header_.min_extra) * paragraph_size)
                return Error{Errc::damaged, "EXE relocation lies outside the program"};
            const FarPointer at = far(segment + place.segment, place.offset);
            memory.put<Le16>(at, memory.get<Le16>(at) + relocation);
        }
    }
    return {};
}

Result<void> Image::read(u32 offset, Bytes out) const {
    if (TRY(file_->read_at(offset, out)) != out.size())
        return Error{Errc::damaged, "program ends before its recorded size"};
    return {};
}

} // namespace dos
