// Choosing a command's handler, and the commands about the drive itself.
#include "drivers/virtual_cd/unit.h"

namespace virtual_cd {

Unit::Unit(Ref<Disc> disc, PlaybackMaker make_playback)
    : disc_(moved(disc)), make_playback_(make_playback) {}

void Unit::execute(PacketCommand& command) {
    using enum PacketCommand::Outcome;
    command_ = &command;
    command.transferred = offered_ = 0;
    room_ = command.flow == PacketCommand::Flow::to_drive ? 0 : command.data.size();
    last_sense_ = command.sense = dispatch();
    if (command.sense.key == Sense::aborted_command)
        command.outcome = timed_out;
    else if (command.sense.key != Sense::no_sense)
        command.outcome = refused;
    else if (command.flow == PacketCommand::Flow::sectors && offered_ != command.data.size())
        command.outcome = garbled;
    else
        command.outcome = good;
    command_ = nullptr;
}

Sense Unit::dispatch() {
    // A unit attention fails every command but those that MMC lets through.
    enum Needs : u8 { nothing, no_attention, disc };
    static constexpr struct {
        u8 opcode;
        Sense (Unit::*run)();
        Needs needs;
        u8 allocation_offset = 0; // of a 16-bit limit on the reply
    } commands[] = {
        {mmc::test_unit_ready_code, &Unit::do_nothing, disc},
        {mmc::request_sense_code, &Unit::request_sense, nothing, 3},
        {mmc::inquiry_code, &Unit::inquiry, nothing, 3},
        {mmc::start_stop_code, &Unit::start_stop_unit, no_attention},
        {mmc::prevent_removal_code, &Unit::prevent_allow, no_attention},
        {mmc::read_capacity_code, &Unit::read_capacity, disc},
        {mmc::read_10_code, &Unit::read_10, disc},
        {mmc::write_10_code, &Unit::write, disc},
        {mmc::seek_code, &Unit::seek, disc},
        {mmc::write_and_verify_code, &Unit::write, disc}, // memory needs no second look
        {mmc::synchronize_cache_code, &Unit::synchronize_cache, disc},
        {mmc::read_sub_channel_code, &Unit::read_sub_channel, disc, 7},
        {mmc::read_toc_code, &Unit::read_toc, disc, 7},
        {mmc::get_configuration_code, &Unit::get_configuration, nothing, 7},
        {mmc::play_audio_msf_code, &Unit::play_audio_msf, disc},
        {mmc::get_event_status_code, &Unit::get_event_status, nothing, 7},
        {mmc::pause_resume_code, &Unit::pause_resume, disc},
        {mmc::stop_play_code, &Unit::stop_play, disc},
        {mmc::mode_select_code, &Unit::mode_select, no_attention},
        {mmc::mode_sense_code, &Unit::mode_sense, no_attention, 7},
        {mmc::read_12_code, &Unit::read_12, disc},
        {mmc::read_cd_code, &Unit::read_cd, disc},
    };
    for (const auto& command : commands) {
        if (command.opcode != byte(0))
            continue;
        if (command.needs != nothing && replace(attention_, false))
            return sense::new_disc;
        if (command.needs == disc && !has_disc())
            return tray_open_ ? sense::tray_open : sense::no_disc;
        if (command.allocation_offset != 0)
            room_ = min<usize>(room_, field<Be16>(command.allocation_offset));
        return (this->*command.run)();
    }
    return sense::bad_opcode;
}

void Unit::send(ConstBytes bytes) {
    const usize count = min(bytes.size(), room_ - command_->transferred);
    copy_bytes(command_->data.subspan(command_->transferred), bytes.first(count));
    command_->transferred += count;
    offered_ += bytes.size();
}

Sense Unit::fault(const Error& error, Sense otherwise) {
    if (error.code == Errc::cancelled)
        return sense::aborted;
    last_fault_ = error;
    if (error.code != Errc::disc_changed)
        return otherwise;
    // Open files do not outlive a change of their disc, so ours has gone with it.
    stop_play();
    files_lost_ = true;
    event_ = MediaEvent::removed;
    return sense::no_disc;
}

void Unit::remove_disc() {
    playback_ = {};
    follows_playback_ = attention_ = false;
    disc_ = {};
}

Sense Unit::request_sense() {
    const Sense told = replace(attention_, false) ? sense::new_disc : last_sense_;
    constexpr u8 current_error = 0x70;
    u8 data[18] = {current_error, 0, told.key};
    data[7] = sizeof data - 8;
    data[12] = told.code;
    data[13] = told.qualifier;
    return reply(data);
}

Sense Unit::inquiry() {
    constexpr u8 vital_product_data = 1, cd_device = 5, removable = 0x80, atapi_format = 0x21;
    if ((byte(1) & vital_product_data) != 0)
        return sense::bad_field;
    constexpr StringView names = "PITLAND VIRTUAL CD      1.0 ";
    reply({cd_device, removable, 0, atapi_format, names.size() + 3, 0, 0, 0});
    send(names.bytes());
    return sense::good;
}

Sense Unit::start_stop_unit() {
    const bool start = (byte(4) & 1) != 0;
    const bool moves_tray = (byte(4) & 2) != 0;
    if (!moves_tray)
        return start ? sense::good : stop_play();
    if (tray_open_ != start)
        return sense::good; // it is there already
    if (!start && locked_)
        return sense::removal_prevented;
    stop_play();
    position_ = 0;
    tray_open_ = !start;
    attention_ = has_disc();
    event_ = has_disc() ? MediaEvent::arrived : MediaEvent::removed;
    return sense::good;
}

Sense Unit::prevent_allow() {
    locked_ = (byte(4) & 1) != 0;
    return sense::good;
}

Sense Unit::get_event_status() {
    constexpr u8 polled = 1, media_class = 4, media_bit = 1 << media_class, no_class = 0x80;
    if ((byte(1) & polled) == 0)
        return sense::bad_field;
    if ((byte(4) & media_bit) == 0)
        return reply({0, 2, no_class, media_bit});
    const auto event = static_cast<u8>(replace(event_, MediaEvent::none));
    const u8 status = (tray_open_ ? 1 : 0) | (has_disc() ? 2 : 0);
    return reply({0, 6, media_class, media_bit, event, status, 0, 0});
}

Sense Unit::get_configuration() {
    enum Wanted : u8 { all, current_ones, just_one };
    constexpr u8 removable_disk = 0x02, cd_rom = 0x08; // profiles
    const u8 wanted = byte(1) & 3;
    if (wanted > just_one)
        return sense::bad_field;
    constexpr u8 random_writable = 0x20;
    const bool writable = has_disc() && is_recorder();
    const Be32 last = has_disc() ? disc_->sector_count() - 1 : 0;
    const u8* const end = last.bytes;
    const struct {
        u8 code;
        bool current;
        u8 length;
        u8 data[12];
    } features[] = {
        {0x00, true, 8, {0, cd_rom, has_disc(), 0, 0, removable_disk, writable, 0}}, // Profiles
        {0x01, true, 4, {0, 0, 0, 2}},                                               // Core: ATAPI
        {0x03, true, 4, {0x29}},                   // Removable Medium: tray, eject, lock
        {0x10, has_disc(), 8, {0, 0, 8, 0, 0, 1}}, // Random Readable: 2048 bytes, singly
        {0x1E, has_disc(), 4, {}},                 // CD Read
        {random_writable, writable, 12, {end[0], end[1], end[2], end[3], 0, 0, 8, 0, 0, 1}},
    };

    constexpr usize header_size = 8;
    const Bytes out(batch_);
    usize size = header_size;
    for (const auto& feature : features) {
        if (feature.code < field<Be16>(2) || (wanted == current_ones && !feature.current) ||
            (wanted == just_one && feature.code != field<Be16>(2)) ||
            (feature.code == random_writable && !is_recorder()))
            continue;
        const u8 header[] = {0, feature.code, feature.current, feature.length};
        copy_bytes(out.subspan(size), header);
        copy_bytes(out.subspan(size + sizeof header), feature.data);
        size += sizeof header + feature.length;
    }
    send(Be32(size - sizeof(Be32)).bytes);
    reply({0, 0, 0, has_disc() ? cd_rom : u8{0}});
    send(out.first(size).subspan(header_size));
    return sense::good;
}

} // namespace virtual_cd
