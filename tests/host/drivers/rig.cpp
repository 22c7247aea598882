#include "tests/host/drivers/rig.h"

#include "kernel/log.h"
#include "kernel/task.h"

#include <cstring>

namespace {

constexpr usize guard_size = 64;
constexpr u8 guard_byte = 0xA5;

// An interrupt may look at a drive for about 50 us, and may do so on each of two channels.
constexpr u64 max_accesses_in_one_interrupt = 300;

bool belongs_to_a_pending_read(ConstBytes region) {
    for (RequestHeader* header = Device::first_request_in_system(); header != nullptr;
         header = header->next_in_system) {
        if (header->command != RequestCode::read_long)
            continue;
        const auto& read = header->as<cdrom::ReadLong>();
        const u8* buffer = read.buffer;
        if (region.begin() >= buffer && region.end() <= buffer + read.count * model::sector_size)
            return true;
    }
    return false;
}

} // namespace

std::ostream& operator<<(std::ostream& out, StatusWord status) {
    const RequestStatus decoded = success.with(status);
    out << host::printed("{:04X}h, ", u16{status});
    if (decoded.failed())
        return out << "failed: " << to_error(decoded.error()).cause;
    return out << (decoded.done() ? "done" : "not done");
}

Read::Read(u32 start, u16 count, usize misalignment)
    : asked_(count), front_guard_(guard_size + misalignment), size_(count * model::sector_size),
      memory_(new u8[front_guard_ + size_ + guard_size]) {
    std::memset(memory_.get(), guard_byte, front_guard_ + size_ + guard_size);
    request = {.buffer = memory_.get() + front_guard_, .count = count, .start = start};
}

testing::AssertionResult Read::is_true_to(const model::Disc& disc) const {
    static const std::vector<u8> guard(guard_size, guard_byte);
    const u8* buffer = memory_.get() + front_guard_;
    if (std::memcmp(buffer - guard_size, guard.data(), guard_size) != 0 ||
        std::memcmp(buffer + size_, guard.data(), guard_size) != 0)
        return testing::AssertionFailure() << "a byte outside the buffer was overwritten";
    if (!done() || count() > asked_ || request.header.status.failed() == (count() == asked_))
        return testing::AssertionFailure()
               << "status " << status() << " with " << count() << " of " << asked_ << " sectors";
    if (count() > 0 && (u64{request.start} + count() > disc.sectors() ||
                        std::memcmp(buffer, &disc.bytes[request.start * model::sector_size],
                                    count() * model::sector_size) != 0))
        return testing::AssertionFailure() << "wrong bytes from sector " << u32{request.start};
    return testing::AssertionSuccess();
}

Rig::Rig() {
    constexpr u16 bus_masters[] = {0xC000, 0xC008, 0, 0};
    constexpr u16 bases[] = {0x1F0, 0x170, 0x1E8, 0x168};
    constexpr u16 control_offset = 0x206;
    for (int i = 0; i < 4; i++) {
        cables[i].model = &machine.add_channel(bases[i], bases[i] + control_offset, bus_masters[i]);
        cables[i].channel = std::make_unique<ide::Channel>(machine, ide::legacy_channels[i],
                                                           bus_masters[i] != 0, bus_masters[i]);
    }
    machine.may_dma_into = belongs_to_a_pending_read;
    news();
}

Rig::~Rig() {
    tasks::clear_cancel();
    machine.run_for(100 * millisecond); // a late DMA or interrupt would show now
    for (const std::string& violation : machine.violations)
        ADD_FAILURE() << "protocol violation: " << violation;
    EXPECT_LE(machine.longest_interrupt, max_accesses_in_one_interrupt);
}

Cd& Rig::plug_cd(int channel, int position) {
    Cd& cd = cables[channel].cds[position];
    cd.drive = &cables[channel].model->plug<model::CdDrive>(position);
    cd.drive->unit.disc = model::Disc::noise(disc_sectors, 2 * channel + position);
    return cd;
}

void Rig::boot() {
    for (Cable& cable : cables) {
        ide::probe(cable.channel->registers(), cable.found[0], cable.found[1]);
        for (int i = 0; i < 2; i++) {
            if (cable.found[i].kind != ide::Identity::Kind::cd)
                continue;
            Cd& cd = cable.cds[i];
            cd.atapi = std::make_unique<ide::AtapiDrive>(
                *cable.channel, static_cast<ide::Position>(i), cable.found[i]);
            cd.driver = make_ref<cdrom::Driver>("MSCD000", *cd.atapi).take();
        }
        cable.model->handler = [&cable] { cable.channel->on_interrupt(); };
    }
}

void Rig::boot_and_settle(bool dma) {
    boot();
    for (Cable& cable : cables) {
        for (Cd& cd : cable.cds) {
            if (!cd.driver)
                continue;
            if (!dma)
                cd.driver->use_dma(false).take();
            EXPECT_EQ(run(cd, 0, 1), done) << "the first read of the test's set-up has failed";
            cd.drive->log.clear();
        }
    }
}

void Rig::finish(const Read& read) {
    const model::Nanoseconds hung = machine.now + 600 * second;
    while (!read.done()) {
        CHECK(machine.now < hung && "a read was still not done after ten minutes");
        machine.step();
    }
}

StatusWord Rig::run(Cd& cd, Read& read) {
    cd.driver->strategy(read.request.header);
    finish(read);
    static const model::Disc no_disc;
    EXPECT_TRUE(read.is_true_to(cd.drive->unit.disc ? cd.disc() : no_disc));
    return read.status();
}

StatusWord Rig::run(Cd& cd, u32 start, u16 count) {
    Read read(start, count);
    return run(cd, read);
}

std::string Rig::news() {
    host::StringWriter out;
    kernel_log::print_news(out);
    return out.text;
}
