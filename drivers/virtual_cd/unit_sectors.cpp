// The commands that read, write and seek.
#include "drivers/virtual_cd/unit.h"
#include "kernel/task.h"

namespace virtual_cd {

namespace {

// READ CD's byte 9.
enum Fields : u8 {
    c2_errors = 0x06,
    check_bytes = 0x08,
    user_data = 0x10,
    header = 0x20,
    subheader = 0x40,
    sync = 0x80,
    main_channel = 0xF8,
};

// Its byte 10.
enum Subcode : u8 { no_subcode = 0, p_to_w = 1, q_only = 2, r_to_w = 4 };

// Its byte 1, which may demand a kind of sector.
bool is_expected(u8 type, SectorKind kind) {
    using enum SectorKind;
    enum : u8 { any, cd_da, cd_mode_1, formless, xa_form_1, xa_form_2 };
    const bool mode_2 = kind == form_1 || kind == form_2;
    return type == any || (type == cd_da && kind == audio) ||
           (type == cd_mode_1 && kind == mode_1) || (type == formless && mode_2) ||
           (type == xa_form_1 && kind == form_1) || (type == xa_form_2 && kind == form_2);
}
constexpr u8 formless_type = 3;
constexpr u8 last_type = 5;

} // namespace

bool Unit::on_disc(u32 sector, u32 count) const {
    return sector < disc_->sector_count() && count <= disc_->sector_count() - sector;
}

// A real drive would have to stop playing to read. This one has a second head.
void Unit::move_to(u32 sector) {
    if (play_state() == Playback::State::playing)
        return;
    position_ = sector;
    follows_playback_ = false;
}

Sense Unit::read_capacity() {
    send(Be32(disc_->sector_count() - 1).bytes);
    return reply(Be32(cooked_size).bytes);
}

Sense Unit::read_user_data(u32 count) {
    u32 sector = field<Be32>(2);
    if (!on_disc(sector, count))
        return sense::bad_address;
    for (const u32 end = sector + count; sector < end; move_to(sector - 1)) {
        const Track* track = disc_->track_at(sector);
        if (track == nullptr || track->is_audio())
            return sense::wrong_track_mode;
        if (!tasks::checkpoint())
            return sense::aborted;
        const u32 wanted = min(end, track->end()) - sector;

        const Bytes room = command_->data.first(room_).subspan(command_->transferred);
        const usize fitting = min<usize>(wanted, room.size() / cooked_size);
        Result<u32> direct =
            fitting == 0 ? 0U : disc_->read_cooked(sector, room.first(fitting * cooked_size));
        if (!direct)
            return fault(direct.error(), sense::read_error);
        if (*direct > 0) {
            command_->transferred += *direct * cooked_size;
            offered_ += *direct * cooked_size;
            sector += *direct;
            continue;
        }

        Bytes raw = Bytes(batch_).first(min(wanted, batch_sectors) * raw_size);
        if (const Result<void> read = disc_->read_raw(sector, raw); !read)
            return fault(read.error(), sense::read_error);
        for (; !raw.empty(); raw = raw.subspan(raw_size), sector++)
            send(cooked_part(raw));
    }
    return sense::good;
}

Sense Unit::read_cd() {
    u32 sector = field<Be32>(2);
    const u32 count = field<Be32>(5) & 0xFF'FFFF;
    const u8 type = byte(1) >> 2 & 7;
    const u8 subcode = byte(10) & 7;
    if (type > last_type || (byte(9) & c2_errors) != 0 || (subcode > q_only && subcode != r_to_w))
        return sense::bad_field;
    if (!on_disc(sector, count))
        return sense::bad_address;
    for (const u32 end = sector + count; sector < end; move_to(sector - 1)) {
        const Track* track = disc_->track_at(sector);
        if (track == nullptr)
            return sense::wrong_track_mode;
        if (!tasks::checkpoint())
            return sense::aborted;
        Bytes raw =
            Bytes(batch_).first(min(min(end, track->end()) - sector, batch_sectors) * raw_size);
        if (const Result<void> read = disc_->read_raw(sector, raw); !read)
            return fault(read.error(), sense::read_error);
        for (; !raw.empty(); raw = raw.subspan(raw_size), sector++) {
            const SectorKind kind = track->is_audio() ? SectorKind::audio : kind_of(raw);
            if (!is_expected(type, kind))
                return sense::wrong_track_mode;
            send_fields(raw.first(raw_size), kind, type == formless_type);
            if (const Result<void> sent = send_subcode(sector, subcode); !sent)
                return fault(sent.error(), sense::read_error);
        }
    }
    return sense::good;
}

void Unit::send_fields(ConstBytes raw, SectorKind kind, bool formless) {
    using enum SectorKind;
    if (kind == audio)
        return send(raw.first((byte(9) & main_channel) != 0 ? raw_size : 0));
    const bool has_form = !formless && (kind == form_1 || kind == form_2);
    const bool has_ecc = !formless && (kind == mode_1 || kind == form_1);
    const usize data_begin = has_form ? form_data_offset : body_offset;
    const struct {
        u8 bit;
        usize end;
    } parts[] = {{sync, header_offset},
                 {header, body_offset},
                 {subheader, data_begin},
                 {user_data, has_ecc ? data_begin + cooked_size : raw_size},
                 {check_bytes, raw_size}};
    usize begin = 0;
    for (const auto& part : parts) {
        if ((byte(9) & part.bit) != 0)
            send(raw.first(part.end).subspan(begin));
        begin = part.end;
    }
}

Result<void> Unit::send_subcode(u32 sector, u8 selection) {
    u8 bytes[subcode_size]{};
    if (selection == q_only) {
        constexpr usize formatted_q_size = 16;
        disc_->read_q(sector, bytes);
        send(Bytes(bytes).first(formatted_q_size));
    } else if (selection != no_subcode) {
        TRY(selection == p_to_w ? disc_->read_subcode(sector, bytes)
                                : disc_->read_r_to_w(sector, bytes));
        reply(bytes);
    }
    return {};
}

Sense Unit::seek() {
    const u32 sector = field<Be32>(2);
    if (!on_disc(sector, 1) || disc_->track_at(sector) == nullptr)
        return sense::bad_address;
    stop_play();
    move_to(sector);
    return sense::good;
}

Sense Unit::write() {
    if (!disc_->writable())
        return sense::write_protected;
    const u32 first = field<Be32>(2);
    const u32 count = field<Be16>(7);
    if (!on_disc(first, count))
        return sense::bad_address;
    const Storage storage = write_storage();
    const usize size = size_of(storage);
    if (count > 0 &&
        (command_->flow != PacketCommand::Flow::to_drive || command_->data.size() != count * size))
        return sense::bad_field;
    for (u32 i = 0; i < count; i++) {
        Result<void> written = tasks::checkpoint();
        if (written)
            written = disc_->write(first + i, storage, command_->data.subspan(i * size, size));
        if (!written)
            return fault(written.error(), sense::write_error);
        command_->transferred += size;
        move_to(first + i);
    }
    return sense::good;
}

Sense Unit::synchronize_cache() {
    return disc_->writable() ? sense::good : sense::write_protected;
}

} // namespace virtual_cd
