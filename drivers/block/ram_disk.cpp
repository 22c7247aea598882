#include "drivers/block/ram_disk.h"

#include "drivers/block/driver.h"
#include "drivers/block/format.h"
#include "drivers/builtin.h"
#include "kernel/address.h"
#include "kernel/lib/vector.h"

namespace block {

namespace {

constexpr u32 default_size = 1 * MiB;
constexpr usize memory_to_leave = 3 * MiB; // for buffers, tasks and the shell's commands

// In KiB, as DOS has it, unless it ends in M.
Result<u32> parse_size(StringView word) {
    if (word.empty())
        return default_size;
    usize digits = 0;
    while (digits < word.size() && is_digit(word[digits]))
        digits++;
    const auto unit_is = [&](StringView name) {
        return word.substr(digits).equals_ignoring_case(name);
    };
    const bool in_mib = unit_is("M") || unit_is("MB") || unit_is("MiB");
    if (digits == 0 || !(in_mib || unit_is("") || unit_is("K") || unit_is("KB") || unit_is("KiB")))
        return Error{Errc::invalid_argument, "the size is a number of KiB, or of MiB with an M"};
    const u64 number = TRY(parse_number(word.substr(0, digits)));
    const u32 unit = in_mib ? MiB : KiB;
    if (number > max_volume_size / unit || number * unit < min_volume_size)
        return Error{Errc::over_limit, "the size must be from 16 KiB to 2047 MiB"};
    return static_cast<u32>(number * unit);
}

class RamStore final : public Store {
public:
    Result<void> configure(StringView arguments) override {
        const u32 size = TRY(parse_size(take_argument(arguments)));
        if (!take_argument(arguments).empty())
            return Error{Errc::invalid_argument, "the only argument is the size"};
        Vector<u8> left_over;
        if (!left_over.reserve(memory_to_leave) || !memory_.resize(size))
            return Error{Errc::out_of_memory, "not enough memory for {} KiB", size / KiB};
        fill_bytes(memory_.span(), 0);
        format(memory_.span(), "RAMDISK", address_of(memory_.begin())); // no other has that address
        return {};
    }

    u32 sector_count() const override { return memory_.size() / sector_size; }
    u32 max_sectors() const override { return sector_count(); }

    void submit(StoreCommand& command) override {
        const Bytes place =
            memory_.span().subspan(usize{command.sector} * sector_size, command.data.size());
        if (command.action == StoreCommand::Action::read)
            copy_bytes(command.data, place);
        else
            copy_bytes(place, command.data);
        client().command_done();
    }

    void describe(Writer& out) const override {
        print(out, "RAM disk, {} KiB", memory_.size() / KiB);
    }

private:
    Vector<u8> memory_;
};

const BuiltinDriver builtin{"RAMDISK", "[SIZE]", "a disk in memory: 512 (KiB) or 8M",
                            make_ram_disk};

} // namespace

Result<Ref<Device>> make_ram_disk() {
    return Ref<Device>(TRY(make_ref<Driver>(TRY(make_box<RamStore>()))));
}

} // namespace block
