// The medium in a block unit, behind write-back buffers. A buffer is for a few neighbouring
// sectors, and knows which of them it holds and which are dirty. Long transfers go past the
// buffers, straight to or from the caller's memory.
#pragma once

#include "fs/block_unit.h"
#include "fs/disk.h"
#include "kernel/lib/vector.h"
#include "kernel/mutex.h"

namespace fs {

class BufferedDisk final : public Disk {
public:
    static constexpr u32 max_buffer_size = 16 * KiB;
    static inline u32 buffer_count = 64; // for each disk, taken as they are needed

    explicit BufferedDisk(const BlockUnit& unit);

    u32 sector_size() const override { return unit_.sector_size(); }
    u64 size() const override { return u64{unit_.bpb().sector_count()} * sector_size(); }
    Result<void> read(u64 offset, Bytes out) override;
    Result<void> write(u64 offset, ConstBytes bytes) override;
    Result<void> flush() override;

    bool has_dirty_buffers() const;
    void drop_clean_buffers();
    // The medium has gone, and dirty buffers with it.
    void retire();
    bool retired() const { return !state_; }

private:
    using Mask = u32; // a bit for each sector of a buffer

    struct Buffer {
        u32 first = 0;
        Mask present = 0;
        Mask dirty = 0;
        u64 last_used = 0;
        Vector<u8> data;
    };

    // The part of a read or write that is served in one go.
    struct Piece {
        u32 sector;
        u32 skip; // bytes of that sector
        usize size;
        bool direct;
    };

    Result<void> check(u64 offset, usize size) const;
    Piece first_piece(u64 offset, usize size) const;
    Mask mask_of(const Buffer& buffer, u32 sector, u32 count) const;
    Bytes sectors_of(Buffer& buffer, u32 sector, u32 count) const;
    Result<Buffer*> buffer_for(u32 sector);
    Result<Buffer*> make_room();
    Result<void> transfer(RequestCode command, u32 sector, Bytes data);
    Result<void> fetch(Buffer& buffer, u32 sector, u32 count);
    Result<void> write_back(Buffer& buffer);
    Result<void> give_up(const Error& why);
    Result<void> read_piece(const Piece& piece, Bytes out);
    Result<void> write_piece(const Piece& piece, ConstBytes bytes);

    BlockUnit unit_;
    const u32 sectors_per_buffer_;
    Mutex mutex_; // guards the buffers, across the sleep of a transfer
    Vector<Buffer> buffers_;
    u64 clock_ = 0;
    Result<void> state_;
};

} // namespace fs
