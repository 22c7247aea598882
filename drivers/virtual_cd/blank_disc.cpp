#include "drivers/virtual_cd/blank_disc.h"

namespace virtual_cd {

namespace {

constexpr u32 min_blank_sectors = 2; // READ CAPACITY cannot tell one sector from none
constexpr u32 group_size = 1000;
// The disc stops growing while this much is still free, so that it can be read and detached.
constexpr usize spare_memory = 1 * MiB;
constexpr u32 sectors_between_checks = 32;

constexpr Error memory_full{Errc::out_of_memory, "no memory is left for more sectors"};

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
        return groups_.resize(divide_up(sectors, group_size));
    }

    Result<void> read_raw(u32 sector, Bytes out) override {
        for (; !out.empty(); out = out.subspan(raw_size), sector++) {
            if (const Sector* written = find(sector))
                copy_bytes(out, written->raw);
            else
                build_empty_sector(out.first(raw_size), sector, Storage::mode_1);
        }
        return {};
    }

    Result<u32> read_cooked(u32 sector, Bytes out) override {
        const Sector* written = find(sector);
        if (written != nullptr)
            return 0U;
        fill_bytes(out.first(cooked_size), 0);
        return 1U;
    }

    bool writable() const override { return true; }

    Result<void> write(u32 sector, Storage storage, ConstBytes stored) override {
        Box<Group>& group = groups_[sector / group_size];
        if (storage == Storage::mode_1 && is_zero(stored)) {
            if (group)
                group->sectors[sector % group_size] = {};
            return {};
        }
        if (!group)
            group = TRY(allocate<Group>());
        Box<Sector>& place = group->sectors[sector % group_size];
        if (!place)
            place = TRY(allocate<Sector>());
        build_sector(place->raw, sector, storage, stored);
        return {};
    }

private:
    struct Sector {
        u8 raw[raw_size];
    };
    struct Group {
        Box<Sector> sectors[group_size];
    };

    const Sector* find(u32 sector) const {
        const Box<Group>& group = groups_[sector / group_size];
        return group ? group->sectors[sector % group_size].get() : nullptr;
    }

    template <class T>
    Result<Box<T>> allocate() {
        if (unchecked_ == 0) {
            if (Vector<u8> spare; !spare.reserve(spare_memory))
                return memory_full;
            unchecked_ = sectors_between_checks;
        }
        unchecked_--;
        return make_box<T>();
    }

    Vector<Box<Group>> groups_;
    u32 unchecked_ = 0;
};

} // namespace

Result<Ref<Disc>> make_blank_disc(u64 sectors) {
    if (sectors < min_blank_sectors || sectors > max_sectors)
        return Error{Errc::invalid_argument, "a blank disc has from 2 to {} sectors", max_sectors};
    const Ref<BlankDisc> disc = TRY(make_ref<BlankDisc>());
    TRY(disc->format(static_cast<u32>(sectors)));
    return Ref<Disc>(disc);
}

} // namespace virtual_cd
