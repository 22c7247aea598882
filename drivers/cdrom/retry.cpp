#include "drivers/cdrom/retry.h"

#include "drivers/cdrom/mmc.h"

namespace cdrom {

namespace {

constexpr u8 max_time_outs = 2;
constexpr u8 max_faults = 4;
constexpr u8 max_attentions = 8; // a drive can have several waiting

// Qualifiers of unit_not_ready that only a command or a person can cure.
constexpr u8 start_command_required = 2;
constexpr u8 manual_intervention_required = 3;

bool is_becoming_ready(Sense sense) {
    return sense.key == Sense::not_ready && sense.code == mmc::unit_not_ready &&
           sense.qualifier != start_command_required &&
           sense.qualifier != manual_intervention_required;
}

bool is_empty(Sense sense) {
    return sense.key == Sense::not_ready && sense.code == mmc::medium_not_present;
}

bool is_change(Sense sense) {
    return sense.key == Sense::unit_attention && sense.code == mmc::medium_may_have_changed;
}

} // namespace

Verdict Retries::judge(const PacketCommand& command, Milliseconds now) {
    switch (command.outcome) {
    case PacketCommand::Outcome::good:
        if (command.flow != PacketCommand::Flow::reply)
            *this = Retries(now); // a long request that gets on earns new patience
        return Verdict::accept;
    case PacketCommand::Outcome::timed_out:
        return ++time_outs_ < max_time_outs ? Verdict::send_again : Verdict::drive_is_dead;
    case PacketCommand::Outcome::garbled:
        return ++faults_ < max_faults ? Verdict::send_again : Verdict::drive_is_faulty;
    case PacketCommand::Outcome::refused:
        break;
    }
    return judge_refusal(command.sense, now);
}

Verdict Retries::judge_refusal(Sense sense, Milliseconds now) {
    if (is_becoming_ready(sense))
        return now - since_ < spin_up_limit ? Verdict::send_later : Verdict::refuse;
    // After a swap, QEMU first says that there is no disc, and only then that there is a new one.
    if (is_empty(sense))
        return replace(found_empty_, true) ? Verdict::refuse : Verdict::start_over;
    switch (sense.key) {
    case Sense::unit_attention:
        if (++attentions_ >= max_attentions)
            return Verdict::drive_is_faulty;
        return is_change(sense) ? Verdict::start_over : Verdict::send_again;
    case Sense::no_sense:
    case Sense::recovered_error:
    case Sense::aborted_command:
        return ++faults_ < max_faults ? Verdict::send_again : Verdict::refuse;
    default:
        return Verdict::refuse;
    }
}

bool disc_has_left(const PacketCommand& command) {
    return command.outcome == PacketCommand::Outcome::refused &&
           (is_empty(command.sense) || is_change(command.sense));
}

bool drive_has_restarted(const PacketCommand& command) {
    return command.sense.key == Sense::unit_attention && command.sense.code == mmc::reset_occurred;
}

DeviceError to_device_error(Sense sense) {
    switch (sense.code) {
    case mmc::no_seek_complete:
    case mmc::positioning_error:
        return DeviceError::seek_error;
    case mmc::crc_or_ecc_error:
        return DeviceError::crc_error;
    case mmc::invalid_opcode:
        return DeviceError::unknown_command;
    case mmc::address_out_of_range:
    case mmc::illegal_mode_for_track:
        return DeviceError::sector_not_found;
    case mmc::incompatible_medium:
        return DeviceError::unknown_media;
    default:
        break;
    }
    switch (sense.key) {
    case Sense::not_ready:
        return DeviceError::not_ready;
    case Sense::medium_error:
        return DeviceError::read_fault;
    case Sense::data_protect:
        return DeviceError::write_protected;
    case Sense::blank_check:
        return DeviceError::sector_not_found;
    case Sense::miscompare:
        return DeviceError::write_fault;
    default:
        return DeviceError::general_failure;
    }
}

const char* why_not_ready(Sense sense) {
    if (is_empty(sense))
        return "drive not ready: no disc in the drive";
    if (sense.code == mmc::removal_prevented)
        return "drive not ready: its door is locked";
    return is_becoming_ready(sense) ? "drive not ready: the disc did not spin up in time"
                                    : "drive not ready";
}

} // namespace cdrom
