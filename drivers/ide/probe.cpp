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
    u8 unused_too[4];
    Le16 capabilities;
    u8 rest[412];
};
static_assert(sizeof(IdentifyData) == 512 && offsetof(IdentifyData, model) == 2 * 27 &&
              offsetof(IdentifyData, capabilities) == 2 * 49);

constexpr u16 dma_capable = 1 << 8;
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

Identity decode(const IdentifyData& data, bool packet_device) {
    Identity identity;
    char model[sizeof data.model];
    for (usize i = 0; i < sizeof model; i++) {
        const char c = data.model[i ^ 1];
        model[i] = c >= ' ' && c <= '~' ? c : ' ';
    }
    identity.model.assign(StringView(model, sizeof model).trimmed());
    identity.can_dma = (data.capabilities & dma_capable) != 0;
    identity.kind = Identity::Kind::disk;
    if (packet_device) {
        const u16 word = data.configuration;
        const u8 drq_type = word >> 5 & 3;
        identity.kind = (word >> 8 & 0x1F) == cd_device_type ? Identity::Kind::cd
                                                             : Identity::Kind::other_packet_device;
        identity.drq_type = drq_type == 3 ? DrqType::slow : static_cast<DrqType>(drq_type);
        identity.packet_size = (word & 3) == 1 ? 16 : 12;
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
