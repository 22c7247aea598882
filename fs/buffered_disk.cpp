#include "fs/buffered_disk.h"

namespace fs {

namespace {

constexpr u32 mask_bits = 32;

// The length of the run of set bits that starts at bit `from`.
u32 run_at(u32 mask, u32 from) {
    return __builtin_ctzll(~(u64{mask} >> from));
}

} // namespace

BufferedDisk::BufferedDisk(const BlockUnit& unit)
    : unit_(unit), sectors_per_buffer_(min(mask_bits, max_buffer_size / unit.sector_size())) {}

Result<void> BufferedDisk::read(u64 offset, Bytes out) {
    const Mutex::Hold hold(mutex_);
    TRY(check(offset, out.size()));
    for (usize at = 0; at < out.size();) {
        const Piece piece = first_piece(offset + at, out.size() - at);
        TRY(read_piece(piece, out.subspan(at, piece.size)));
        at += piece.size;
    }
    return {};
}

Result<void> BufferedDisk::write(u64 offset, ConstBytes bytes) {
    const Mutex::Hold hold(mutex_);
    TRY(check(offset, bytes.size()));
    for (usize at = 0; at < bytes.size();) {
        const Piece piece = first_piece(offset + at, bytes.size() - at);
        TRY(write_piece(piece, bytes.subspan(at, piece.size)));
        at += piece.size;
    }
    return {};
}

Result<void> BufferedDisk::flush() {
    const Mutex::Hold hold(mutex_);
    TRY(state_);
    for (Buffer& buffer : buffers_)
        TRY(write_back(buffer));
    while (buffers_.size() > buffer_count)
        buffers_.pop_back();
    const Result<void> flushed = unit_.flush();
    return flushed ? flushed : give_up(flushed.error());
}

bool BufferedDisk::has_dirty_buffers() const {
    for (const Buffer& buffer : buffers_)
        if (buffer.dirty != 0)
            return true;
    return false;
}

void BufferedDisk::drop_clean_buffers() {
    const Mutex::Hold hold(mutex_);
    for (Buffer& buffer : buffers_)
        buffer.present = buffer.dirty;
}

void BufferedDisk::retire() {
    if (state_)
        state_ = Error{Errc::disc_changed, "the disk has been changed"};
    const Mutex::Hold hold(mutex_);
    buffers_.clear();
}

Result<void> BufferedDisk::check(u64 offset, usize length) const {
    TRY(state_);
    if (offset > size() || length > size() - offset)
        return Error{Errc::damaged, "a sector beyond the end of the volume is called for"};
    return {};
}

BufferedDisk::Piece BufferedDisk::first_piece(u64 offset, usize length) const {
    const u32 sector = offset >> __builtin_ctz(sector_size());
    const u32 skip = offset & (sector_size() - 1);
    if (skip == 0 && length / sector_size() >= sectors_per_buffer_)
        return {sector, 0, length - length % sector_size(), true};
    const u32 sectors_left = sectors_per_buffer_ - sector % sectors_per_buffer_;
    return {sector, skip, min<usize>(length, sectors_left * sector_size() - skip), false};
}

// Those of the sectors that belong in this buffer.
BufferedDisk::Mask BufferedDisk::mask_of(const Buffer& buffer, u32 sector, u32 count) const {
    const u64 from = max(sector, buffer.first);
    const u64 to = min(u64{sector} + count, u64{buffer.first} + sectors_per_buffer_);
    return from < to ? ((u64{1} << (to - from)) - 1) << (from - buffer.first) : 0;
}

Bytes BufferedDisk::sectors_of(Buffer& buffer, u32 sector, u32 count) const {
    return buffer.data.span().subspan(usize{sector - buffer.first} * sector_size(),
                                      usize{count} * sector_size());
}

Result<BufferedDisk::Buffer*> BufferedDisk::buffer_for(u32 sector) {
    const u32 first = sector - sector % sectors_per_buffer_;
    Buffer* found = buffers_.begin();
    while (found != buffers_.end() && found->first != first)
        found++;
    if (found == buffers_.end()) {
        found = TRY(make_room());
        found->first = first;
        found->present = 0;
    }
    found->last_used = ++clock_;
    return found;
}

Result<BufferedDisk::Buffer*> BufferedDisk::make_room() {
    Buffer fresh;
    if (buffers_.size() < buffer_count &&
        fresh.data.resize(usize{sectors_per_buffer_} * sector_size()) &&
        buffers_.push_back(moved(fresh)))
        return &buffers_.back();
    if (buffers_.empty())
        return out_of_memory;
    Buffer* oldest = buffers_.begin();
    for (Buffer& buffer : buffers_)
        if (buffer.last_used < oldest->last_used)
            oldest = &buffer;
    TRY(write_back(*oldest));
    return oldest;
}

Result<void> BufferedDisk::transfer(RequestCode command, u32 sector, Bytes data) {
    TRY(state_);
    const Result<void> result = unit_.transfer(command, sector, data);
    if (!result && result.error().code == Errc::disc_changed)
        state_ = result;
    return result;
}

// Reads those of the sectors that the buffer lacks.
Result<void> BufferedDisk::fetch(Buffer& buffer, u32 sector, u32 count) {
    while (const Mask missing = mask_of(buffer, sector, count) & ~buffer.present) {
        const u32 from = __builtin_ctz(missing);
        const u32 run = run_at(missing, from);
        TRY(transfer(RequestCode::input, buffer.first + from,
                     sectors_of(buffer, buffer.first + from, run)));
        buffer.present |= mask_of(buffer, buffer.first + from, run);
    }
    return {};
}

Result<void> BufferedDisk::write_back(Buffer& buffer) {
    while (buffer.dirty != 0) {
        const u32 from = __builtin_ctz(buffer.dirty);
        const u32 run = run_at(buffer.dirty, from);
        const Result<void> written = transfer(RequestCode::output, buffer.first + from,
                                              sectors_of(buffer, buffer.first + from, run));
        if (!written)
            return give_up(written.error());
        buffer.dirty &= ~mask_of(buffer, buffer.first + from, run);
    }
    return {};
}

// A write that was accepted has been lost, and nothing may build on it. So stop as a power cut
// would, which the file system is ready for. The drive mounts the volume afresh.
Result<void> BufferedDisk::give_up(const Error& why) {
    state_ = why;
    return state_;
}

Result<void> BufferedDisk::read_piece(const Piece& piece, Bytes out) {
    const u32 count = divide_up<usize>(piece.skip + piece.size, sector_size());
    if (piece.direct) {
        for (Buffer& buffer : buffers_)
            if (buffer.dirty != 0 && (buffer.dirty & mask_of(buffer, piece.sector, count)) != 0)
                TRY(write_back(buffer));
        return transfer(RequestCode::input, piece.sector, out);
    }
    Buffer& buffer = *TRY(buffer_for(piece.sector));
    if ((mask_of(buffer, piece.sector, count) & ~buffer.present) != 0) {
        // Read ahead to the buffer's end. A bad sector there is no concern of this caller's.
        Result<void> fetched =
            fetch(buffer, piece.sector, unit_.bpb().sector_count() - piece.sector);
        if (!fetched && fetched.error().code != Errc::not_ready)
            fetched = fetch(buffer, piece.sector, count);
        TRY(fetched);
    }
    copy_bytes(out, sectors_of(buffer, piece.sector, count).subspan(piece.skip, piece.size));
    return {};
}

Result<void> BufferedDisk::write_piece(const Piece& piece, ConstBytes bytes) {
    const u32 count = divide_up<usize>(piece.skip + piece.size, sector_size());
    if (piece.direct) {
        for (Buffer& buffer : buffers_) {
            // Write what is dirty first: should the new bytes fail, the old must not be lost.
            if ((buffer.dirty & mask_of(buffer, piece.sector, count)) != 0)
                TRY(write_back(buffer));
            buffer.present &= ~mask_of(buffer, piece.sector, count);
        }
        // A request has one kind of pointer for both directions.
        return transfer(RequestCode::output, piece.sector,
                        {const_cast<u8*>(bytes.data()), bytes.size()});
    }
    Buffer& buffer = *TRY(buffer_for(piece.sector));
    if (piece.skip != 0)
        TRY(fetch(buffer, piece.sector, 1));
    if ((piece.skip + piece.size) % sector_size() != 0)
        TRY(fetch(buffer, piece.sector + count - 1, 1));
    copy_bytes(sectors_of(buffer, piece.sector, count).subspan(piece.skip), bytes);
    buffer.present |= mask_of(buffer, piece.sector, count);
    buffer.dirty |= mask_of(buffer, piece.sector, count);
    return {};
}

} // namespace fs
