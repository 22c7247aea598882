#include "drivers/virtual_cd/blank_disc.h"

namespace virtual_cd {

namespace {

constexpr u32 max_blank_sectors = 1U << 22;
// The disc stops growing while this much is still free, so that it can be read and detached.
constexpr usize spare_memory = 1 * MiB;

// Twelve sectors all but fill seven pages, which the heap gives back when they are freed.
struct Chunk {
    static constexpr u32 sectors = 12;
    bool written[sectors];
    u8 raw[sectors][raw_size];
};

bool is_zero(ConstBytes bytes) {
    u8 bits = 0;
    for (const u8 byte : bytes)
        bits |= byte;
    return bits == 0;
}

class BlankDisc final : public Disc {
public:
    Result<void> format(u32 sectors) {
        TRY(tracks.resize(1));
        tracks[0].length = sectors;
        return chunks_.resize(divide_up(sectors, Chunk::sectors));
    }

    Result<void> read_raw(u32 sector, Bytes out) override {
        for (; !out.empty(); out = out.subspan(raw_size), sector++) {
            if (const ConstBytes written = find(sector); !written.empty())
                copy_bytes(out, written);
            else
                build_empty_sector(out.first(raw_size), sector, Storage::mode_1);
        }
        return {};
    }

    Result<u32> read_cooked(u32 sector, Bytes out) override {
        if (const ConstBytes written = find(sector); !written.empty())
            copy_bytes(out, cooked_part(written));
        else
            fill_bytes(out.first(cooked_size), 0);
        return 1U;
    }

    bool writable() const override { return true; }

    Result<void> write(u32 sector, Storage storage, ConstBytes stored) override {
        Box<Chunk>& chunk = chunks_[sector / Chunk::sectors];
        if (!chunk) {
            if (storage == Storage::mode_1 && is_zero(stored))
                return {};
            if (Vector<u8> spare; !spare.reserve(spare_memory))
                return Error{Errc::out_of_memory, "no memory is left for more sectors"};
            chunk = TRY(make_box<Chunk>());
        }
        build_sector(chunk->raw[sector % Chunk::sectors], sector, storage, stored);
        chunk->written[sector % Chunk::sectors] = true;
        return {};
    }

private:
    ConstBytes find(u32 sector) const {
        const Box<Chunk>& chunk = chunks_[sector / Chunk::sectors];
        const u32 place = sector % Chunk::sectors;
        return chunk && chunk->written[place] ? ConstBytes(chunk->raw[place]) : ConstBytes();
    }

    Vector<Box<Chunk>> chunks_;
};

} // namespace

Result<Ref<Disc>> make_blank_disc(u64 sectors) {
    if (sectors == 0 || sectors > max_blank_sectors)
        return Error{Errc::invalid_argument, "a blank disc has from 1 to {} sectors",
                     max_blank_sectors};
    const Ref<BlankDisc> disc = TRY(make_ref<BlankDisc>());
    TRY(disc->format(static_cast<u32>(sectors)));
    return Ref<Disc>(disc);
}

} // namespace virtual_cd
