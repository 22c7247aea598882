// What the end of a packet means: try again, wait, or fail, and with which DOS error.
#pragma once

#include "drivers/packet.h"
#include "drivers/request.h"
#include "kernel/timer.h"

namespace cdrom {

enum class Verdict : u8 {
    accept,
    refuse, // the drive's answer stands
    send_again,
    send_later,
    start_over, // the disc may be another, so the whole request is looked at afresh
    drive_is_faulty,
    drive_is_dead,
};

// The patience left for one request. Every kind of retry is counted, so every request ends.
class Retries {
public:
    static constexpr Milliseconds spin_up_limit = 20'000;

    explicit Retries(Milliseconds now = 0) : since_(now) {}
    Verdict judge(const PacketCommand& command, Milliseconds now);

private:
    Verdict judge_refusal(Sense sense, Milliseconds now);

    Milliseconds since_;
    u8 time_outs_ = 0;
    u8 faults_ = 0;
    u8 attentions_ = 0;
    bool found_empty_ = false;
};

bool disc_has_left(const PacketCommand& command);
// This news outranks that of a change, and may have taken its place.
bool drive_has_restarted(const PacketCommand& command);
DeviceError to_device_error(Sense sense);
const char* why_not_ready(Sense sense);

} // namespace cdrom
