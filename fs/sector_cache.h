// The sector cache: a fixed pool of lines, each for 64 neighbouring sectors of one disc. A line
// holds only the sectors that were asked for, and has its own request header to fetch them with.
//
// A task must hold a line to fill it or to wait for it. Copying from one needs no hold, since no
// other task can run meanwhile.
#pragma once

#include "drivers/cdrom/cd_device.h"
#include "kernel/lib/vector.h"

namespace fs {

class CacheLine {
public:
    static constexpr u32 sectors = 64;
    static constexpr usize size = usize{sectors} * cdrom::cooked_sector_size;

    u32 first() const { return first_; }
    u32 sectors_present() const { return __builtin_popcountll(present_); }
    bool has_failed() const { return has_failed_; }
    u32 end() const { return first_ + sectors; }
    // The cached sectors from `sector` on, up to the first gap or `count` of them.
    ConstBytes cached(u32 sector, u32 count);
    // Likewise, the length of the gap that starts at `sector`.
    u32 missing(u32 sector, u32 count) const;

    bool held() const { return held_; }
    bool filling() const { return device_ != nullptr; }
    void start_fill(cdrom::CdDevice& device, u32 sector, u32 count);
    // Holds the line until its fill has ended. An Error is about failed_sector().
    Result<void> wait_for_fill();
    u32 failed_sector() const { return request_.start + request_.count; }
    void wait_until_released();

private:
    friend class SectorCache;

    bool fill_has_ended() const;
    void take_in_fill();

    u32 disc_ = 0; // 0 while unused
    u32 first_ = 0;
    u64 present_ = 0; // one bit for each sector
    u32 last_used_ = 0;
    bool held_ = false;
    bool has_failed_ = false;
    u8* data_ = nullptr;
    cdrom::CdDevice* device_ = nullptr; // set while `request_` is in use
    cdrom::ReadLong request_;
};

class SectorCache {
public:
    struct Counts {
        u32 hits = 0;
        u32 misses = 0;
        u64 bytes = 0; // asked for, through the cache or past it
    };

    // Takes about `bytes` of memory, and never more afterwards.
    Result<void> initialize(usize bytes);
    usize size() const { return memory_.size(); }

    usize bytes_held() const;

    // Names a disc in the cache. The sectors of an earlier disc can never be taken for its own.
    u32 new_disc() { return ++last_disc_; }
    void forget(u32 disc);

    CacheLine* find(u32 disc, u32 sector);
    // Like find, but makes room. Null if every line that could serve is being filled.
    CacheLine* find_or_make(u32 disc, u32 sector);

    Counts counts;

private:
    // A sector can be in only this many of the lines, so finding it is quick.
    static constexpr usize ways = 8;
    Span<CacheLine> candidates(u32 disc, u32 sector);

    Vector<CacheLine> lines_;
    Vector<u8> memory_;
    u32 last_disc_ = 0;
    u32 clock_ = 0;
};

extern SectorCache sector_cache;

} // namespace fs
