// The disc in a CD drive, read through the request queue: large reads go straight into the
// caller's buffer, small ones through the sector cache.
#pragma once

#include "fs/disc.h"
#include "fs/read_ahead.h"
#include "fs/sector_cache.h"

namespace fs {

inline constexpr Error disc_changed{Errc::disc_changed,
                                    "invalid disk change: the disc was ejected or swapped"};

constexpr Error at_sector(const Error& error, u32 sector) {
    if (error.code != Errc::unreadable)
        return error;
    return {error.code, "read fault: the drive cannot read sector {}", sector};
}

class CdDisc final : public Disc {
public:
    CdDisc(Ref<cdrom::CdDevice> device, u32 sector_count);
    ~CdDisc() override { sector_cache.forget(id_); }

    u32 sector_count() const override { return sector_count_; }
    Result<void> read(u64 offset, Bytes out) override;

    bool has_left() const { return retired_ || device_->disc_changes() != changes_at_start_; }
    void forget_cache() {
        sector_cache.forget(id_);
        read_ahead_ = {};
    }
    void retire() { retired_ = true; }

private:
    // These three return how many bytes they have put at the start of `out`; 0 means "ask again".
    Result<usize> read_some(u32 sector, usize skip, Bytes out);
    Result<usize> read_directly(u32 sector, Bytes out);
    Result<usize> read_past_cache(u32 sector, usize skip, Bytes out);
    Result<void> fetch(CacheLine& line, u32 sector, u32 count);
    void read_ahead(u64 offset, usize size);

    Ref<cdrom::CdDevice> device_;
    u32 sector_count_;
    u32 changes_at_start_;
    u32 id_;
    bool retired_ = false;
    ReadAhead read_ahead_;
};

} // namespace fs
