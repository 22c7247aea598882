// The CD-ROM driver: turns DOS requests into MMC packets, one request at a time.
//
// It runs at interrupt time, so it cannot wait. A request is served by a chain of Steps instead:
// each ends by calling send(), naming the Step that the reply leads to, or by calling finish().
// The Steps are in disc.cpp, read.cpp and ioctl.cpp; retry.cpp decides what a failure leads to.
#pragma once

#include "drivers/cdrom/cd_device.h"
#include "drivers/cdrom/disc.h"
#include "drivers/cdrom/retry.h"
#include "kernel/timer.h"

namespace cdrom {

class Driver final : public CdDevice, PacketClient {
public:
    using Step = void (*)(Driver&);

    // How far the active request has come.
    struct Progress {
        u32 moved = 0;          // becomes the request's count
        u32 packet_limit = ~0U; // in sectors; it shrinks to close in on a bad one
        Step with_disc = nullptr;
        Step if_same_disc = nullptr;
    };

    // `transport_owner` is kept alive for as long as the driver.
    Driver(StringView device_name, PacketTransport& transport, Ref<Shared> transport_owner = {});

    u32 disc_changes() const override { return disc.changes; }
    u32 last_session_start() const override { return disc.last_session_start; }
    void describe(Writer& out) const override { transport_.describe(out); }
    Result<void> use_dma(bool wanted) override { return transport_.use_dma(wanted); }

    // The rest is for Steps.
    RequestHeader& request() const { return *active_; }
    // `refused` runs if the drive says no, and trying again would not help.
    void send(const PacketCommand& command, Step done, Step refused = fail);
    // Sends a packet whose reply, of at most `length` bytes, goes to reply().
    void ask(const Packet& packet, usize length, Step done, Step refused = fail);
    const PacketCommand& last_command() const { return command_; }
    ConstBytes reply() const { return command_.data.first(command_.transferred); }
    void finish(RequestStatus status);

    static void succeed(Driver& driver) { driver.finish(success); }
    static void fail(Driver& driver);

    Disc disc;
    Progress progress;

private:
    void interrupt() override;
    void withdraw(RequestHeader& request) override;
    Error explain(DeviceError error) const override;
    void packet_done() override;
    void drive_was_reset(bool change_likely) override;

    void serve();
    void resend();
    void complete_with_count(RequestHeader& request, RequestStatus status, u32 count);
    void give_up_on_drive();

    PacketTransport& transport_;
    Ref<Shared> transport_owner_;
    RequestHeader* active_ = nullptr;
    bool dispatching_ = false;
    bool withdrawn_ = false;
    const char* why_not_ready_ = "drive not ready";

    PacketCommand command_;
    Step on_done_ = nullptr;
    Step on_refusal_ = nullptr;
    Retries retries_;
    Timer pause_{::call<&Driver::resend>, this};
    u8 reply_[Disc::max_toc_size]{};
};

// The first Step of each kind of request.
void read_long(Driver& driver);
void ioctl_input(Driver& driver);

// Goes on with `next` once the disc's size and tracks are known.
void learn_disc(Driver& driver, Driver::Step next);
// The same, but the first request after a change of disc fails instead, as MSCDEX expects.
void with_same_disc(Driver& driver, Driver::Step next);

} // namespace cdrom
