// The CD-ROM driver: turns DOS requests into MMC packets, one request at a time.
//
// It runs at interrupt time, so it cannot wait. A request is served by a chain of Steps instead:
// each ends by calling send(), naming the Step that the reply leads to, or by calling finish().
// steps.h lists the first Step of each request; retry.cpp decides what a failure leads to.
#pragma once

#include "drivers/cdrom/cd_device.h"
#include "drivers/cdrom/disc.h"
#include "drivers/cdrom/drive_state.h"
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
        u32 sub_channels_read = 0;
        // Where to go on after the shared Steps of steps.h.
        Step with_disc = nullptr;
        Step if_same_disc = nullptr;
        Step with_abilities = nullptr;
        Step after_catching_up = nullptr;
    };

    // `transport_owner` is kept alive for as long as the driver.
    Driver(StringView device_name, PacketTransport& transport, Ref<Shared> transport_owner = {});
    ~Driver() override;

    const PacketClient* packet_client() const override { return this; }
    u32 disc_changes() const override { return disc.changes; }
    u32 last_session_start() const override { return disc.last_session_start; }
    u32 session_end(u8 track) const override { return Span(disc.tracks)[track].session_end; }
    void describe(Writer& out) const override;
    Result<void> use_dma(bool wanted) override { return transport_.use_dma(wanted); }

    // The rest is for Steps.
    RequestHeader& request() const { return *active_; }
    // `refused` runs if the drive says no, and trying again would not help.
    void send(const PacketCommand& command, Step done, Step refused = fail);
    // Sends a packet whose reply, of at most `length` bytes, goes to reply().
    void ask(const Packet& packet, usize length, Step done, Step refused = fail);
    const PacketCommand& last_command() const { return command_; }
    ConstBytes reply() const { return command_.data.first(command_.transferred); }
    // Room to build a command's data in. The next reply overwrites it.
    Bytes scratch() { return reply_; }
    void finish(RequestStatus status);
    void finish_not_ready(const char* why);
    void forget_disc();

    static void succeed(Driver& driver) { driver.finish(success); }
    static void fail(Driver& driver);
    static void unknown(Driver& driver) { driver.finish(DeviceError::unknown_command); }

    Progress progress;
    Disc disc;
    DriveState drive;

private:
    void interrupt() override;
    void withdraw(RequestHeader& request) override;
    Error explain(DeviceError error) const override;
    void packet_done() override;
    void drive_was_reset(bool change_likely) override;

    void serve();
    static void dispatch(Driver& driver);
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
    u8 reply_[raw_sector_size]{};
    static_assert(sizeof reply_ >= Disc::max_toc_size);
};

} // namespace cdrom
