// An fs::Disk in memory, of any size, that can keep a log of what is written to it.
#pragma once

#include "fs/fat/mount.h"

#include <array>
#include <map>
#include <vector>

namespace host {

class MemoryDisk final : public fs::Disk {
public:
    static constexpr u32 sector = 512;
    using Sector = std::array<u8, sector>;
    struct Write {
        u64 number;
        Sector contents;
    };

    explicit MemoryDisk(u64 bytes) : size_(bytes) {}

    u32 sector_size() const override { return sector; }
    u64 size() const override { return size_; }

    Result<void> read(u64 offset, Bytes out) override {
        reads++;
        largest_read = max(largest_read, out.size());
        for_each_part(offset, out.size(), [&](u64 number, usize skip, usize done, usize count) {
            if (const auto found = sectors.find(number); found != sectors.end())
                copy_bytes(out.subspan(done), {&found->second[skip], count});
            else
                fill_bytes(out.subspan(done, count), 0);
        });
        return {};
    }

    Result<void> write(u64 offset, ConstBytes bytes) override {
        largest_write = max(largest_write, bytes.size());
        if (++writes == failing_write)
            return Error{Errc::device_fault, "write fault"};
        for_each_part(offset, bytes.size(), [&](u64 number, usize skip, usize done, usize count) {
            copy_bytes({&sectors[number][skip], count}, bytes.subspan(done, count));
            log.back().push_back({number, sectors[number]});
        });
        return {};
    }

    Result<void> flush() override {
        log.emplace_back();
        return {};
    }

    template <class T>
    T peek(u64 offset) {
        T value{};
        read(offset, bytes_of(value)).take();
        return value;
    }

    Result<Ref<fs::Volume>> mount() {
        constexpr u32 bpb_offset = 11;
        return fat::mount(Ref<fs::Disk>(this), peek<Bpb>(bpb_offset));
    }

    std::map<u64, Sector> sectors;           // the rest are zeros
    std::vector<std::vector<Write>> log{{}}; // a flush ends each group but the last
    usize reads = 0, writes = 0;
    usize largest_read = 0, largest_write = 0;
    usize failing_write = 0;

private:
    template <class Action>
    void for_each_part(u64 offset, usize size, Action action) {
        CHECK(offset <= size_ && size <= size_ - offset);
        for (usize done = 0, count = 0; done < size; done += count) {
            const usize skip = (offset + done) % sector;
            count = min<usize>(sector - skip, size - done);
            action((offset + done) / sector, skip, done, count);
        }
    }

    u64 size_;
};

} // namespace host
