#include "drivers/ide/probe.h"

#include "kernel/lib/endian.h"
#include "kernel/task.h"

namespace ide {

namespace {

// The BIOS has already waited for the drives to spin up.
constexpr Milliseconds time_limit = 2000;

struct IdentifyData {
    Le16 configuration;
    u8 unused[52];
    char model[40]; // the two bytes of each word are swapped
    u8 max_multiple;
    u8 unused_too[3];
    Le16 capabilities;
    Le16 words_50_to_59[10];
    Le32 lba28_sectors;
    Le16 word_62;
    Le16 multiword_dma;
    Le16 words_64_to_82[19];
    Le16 command_sets;
    Le16 words_84_to_99[16];
    Le64 lba48_sectors;
    Le16 words_104_and_105[2];
    Le16 sector_layout;
    Le16 rest[149];
};
static_assert(sizeof(IdentifyData) == 512 && offsetof(IdentifyData, model) == 2 * 27 &&
              offsetof(IdentifyData, capabilities) == 2 * 49);
static_assert(offsetof(IdentifyData, command_sets) == 2 * 83 &&
              offsetof(IdentifyData, sector_layout) == 2 * 106);

constexpr u16 dma_capable = 1 << 8, lba_capable = 1 << 9;
constexpr u16 dma_mode_selected = 0x0700;
constexpr u16 lba48_commands = 1 << 10, flush_command = 1 << 12;
constexpr u16 long_sectors = 1 << 12;
constexpr u8 cd_device_type = 5;

Status wait_while_busy(Registers& registers) {
    constexpr int quick_looks = 1000; // so that a prompt drive costs no tick
    const Milliseconds deadline = timers::now() + time_limit;
    for (int look = 0;; look++) {
        const Status status = registers.acknowledge();
        if (!status.busy() || status.floating() || timers::now() >= deadline)
            return status;
        if (look >= quick_looks)
            (void)tasks::sleep_for(timers::tick_length);
    }
}

// The signature in the registers is not enough: an absent slave can echo its master's.
bool identify(Registers& registers, Command command, IdentifyData& data) {
    registers.issue(command);
    const Status status = wait_while_busy(registers);
    if (!status.wants_data() || status.failed())
        return false;
    registers.read_data(bytes_of(data));
    const Status after = wait_while_busy(registers);
    return !after.busy() && !after.wants_data();
}

// The later words count only if their top bits are 01.
bool says(u16 word, u16 bit) {
    return word >> 14 == 1 && (word & bit) != 0;
}

void decode_disk(const IdentifyData& data, Identity& identity) {
    identity.kind = Identity::Kind::disk;
    identity.has_lba48 = says(data.command_sets, lba48_commands) && data.lba48_sectors != 0;
    identity.has_cache_to_flush = says(data.command_sets, flush_command);
    identity.max_multiple = data.max_multiple;
    if ((data.capabilities & lba_capable) != 0 && !says(data.sector_layout, long_sectors))
        identity.sectors = identity.has_lba48 ? u64{data.lba48_sectors} : u64{data.lba28_sectors};
}

Identity decode(const IdentifyData& data, bool packet_device) {
    Identity identity;
    char model[sizeof data.model];
    for (usize i = 0; i < sizeof model; i++) {
        const char c = data.model[i ^ 1];
        model[i] = c >= ' ' && c <= '~' ? c : ' ';
    }
    identity.model.assign(StringView(model, sizeof model).trimmed());
    // v86 leaves the capability clear, and yet names the DMA mode that it is in.
    identity.can_dma =
        (data.capabilities & dma_capable) != 0 || (data.multiword_dma & dma_mode_selected) != 0;
    if (packet_device) {
        const u16 word = data.configuration;
        const u8 drq_type = word >> 5 & 3;
        identity.kind = (word >> 8 & 0x1F) == cd_device_type ? Identity::Kind::cd
                                                             : Identity::Kind::other_packet_device;
        identity.drq_type = drq_type == 3 ? DrqType::slow : static_cast<DrqType>(drq_type);
        identity.packet_size = (word & 3) == 1 ? 16 : 12;
    } else {
        decode_disk(data, identity);
    }
    return identity;
}

Identity probe_position(Registers& registers, Position position) {
    const auto stuck = [&] {
        const Status status = registers.peek_status();
        return status.busy() && !status.floating();
    };
    registers.select(position);
    if (wait_while_busy(registers).floating())
        return {};
    IdentifyData data;
    if (!stuck() && identify(registers, Command::identify_packet_device, data))
        return decode(data, true);
    if (!stuck() && identify(registers, Command::identify_device, data))
        return decode(data, false);
    Identity identity;
    identity.kind = stuck() ? Identity::Kind::unresponsive : Identity::Kind::nothing;
    return identity;
}

void reset(Registers& registers) {
    registers.control(Control::reset);
    (void)tasks::sleep_for(timers::tick_length);
    registers.control(Control::no_interrupts);
    (void)tasks::sleep_for(timers::tick_length);
    wait_while_busy(registers);
}

} // namespace

void probe(Registers& registers, Identity& master, Identity& slave) {
    registers.control(Control::no_interrupts);
    // The BIOS may have left a command half done.
    const Status found = registers.peek_status();
    if (!found.floating() && (found.busy() || found.wants_data()))
        reset(registers);
    master = probe_position(registers, Position::master);
    if (master.kind == Identity::Kind::unresponsive)
        reset(registers); // or it would keep the slave from being selected
    slave = probe_position(registers, Position::slave);
    if (slave.kind == Identity::Kind::unresponsive)
        reset(registers);
    registers.control(Control::normal);
}

} // namespace ide
