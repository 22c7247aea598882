// MODE SENSE(10) and MODE SELECT(10).
#include "drivers/virtual_cd/unit.h"

namespace virtual_cd {

namespace {

enum PageCode : u8 {
    write_parameters = 0x05,
    audio_control = 0x0E,
    capabilities = 0x2A,
    all_pages = 0x3F,
};
enum Values : u8 { current, changeable, defaults, saved };
enum BlockType : u8 { raw_block = 0, mode_1_block = 8, mode_2_block = 9, form_1_block = 10 };

constexpr usize list_header_size = 8;
constexpr usize page_header_size = 2;
constexpr usize block_type_offset = 4;
constexpr usize ports_offset = 8;

// With its header; 0 for a page that there is not.
constexpr usize page_size(u8 code) {
    return code == write_parameters ? 52
           : code == audio_control  ? 16
           : code == capabilities   ? 22
                                    : 0;
}

void describe_drive(Bytes page, bool writes, bool locked) {
    constexpr u8 audio_play = 0x01, both_forms = 0x30, multisession = 0x40;
    constexpr u8 accurate_cd_da = 0x03, r_to_w = 0x04, isrc_and_upc = 0x60;
    constexpr u8 can_lock = 0x01, is_locked = 0x02, can_eject = 0x08, tray = 0x20;
    constexpr u8 cd_r_and_rw = 0x03, separate_volume_and_mute = 0x03;
    constexpr u16 volume_levels = 256;
    page[2] = cd_r_and_rw;
    page[3] = writes ? cd_r_and_rw : 0;
    page[4] = audio_play | both_forms | multisession;
    page[5] = accurate_cd_da | r_to_w | isrc_and_upc;
    page[6] = can_lock | can_eject | tray | (locked ? is_locked : 0);
    page[7] = separate_volume_and_mute;
    copy_bytes(page.subspan(10), Be16(volume_levels).bytes);
}

} // namespace

Storage Unit::write_storage() const {
    switch (settings_.block_type) {
    case raw_block:
        return Storage::raw;
    case mode_2_block:
        return Storage::mode_2;
    case form_1_block:
        return Storage::form_1;
    default:
        return Storage::mode_1;
    }
}

usize Unit::write_page(u8 code, u8 which_values, Bytes out) const {
    constexpr OutputPort any_port{0x0F, 0xFF};
    constexpr Settings mask{{any_port, any_port, any_port, any_port}, 0x0F};
    constexpr u8 returns_at_once = 0x04;
    const bool real = which_values != changeable;
    Settings shown = which_values == current ? settings_ : real ? Settings{} : mask;

    const Bytes page = out.first(page_size(code));
    fill_bytes(page, 0);
    page[0] = code;
    page[1] = page.size() - page_header_size;
    if (code == write_parameters) {
        page[3] = real ? Track::data : 0;
        page[block_type_offset] = shown.block_type;
    } else if (code == audio_control) {
        page[2] = real ? returns_at_once : 0;
        copy_bytes(page.subspan(ports_offset), bytes_of(shown.ports));
    } else if (real) {
        describe_drive(page, is_recorder(), locked_);
    }
    return page.size();
}

Sense Unit::mode_sense() {
    const u8 wanted = byte(2) & all_pages;
    const u8 which_values = byte(2) >> 6;
    if (which_values == saved)
        return sense::cannot_save;
    usize size = 0;
    for (u8 code = 0; code < all_pages; code++)
        if (page_size(code) != 0 && (wanted == code || wanted == all_pages))
            size += write_page(code, which_values, Bytes(batch_).subspan(size));
    if (size == 0)
        return sense::bad_field;
    send(Be16(list_header_size + size - sizeof(Be16)).bytes);
    reply({0, 0, 0, 0, 0, 0});
    send(Bytes(batch_).first(size));
    return sense::good;
}

Sense Unit::mode_select() {
    constexpr u8 save_pages = 1;
    const usize length = field<Be16>(7);
    if ((byte(1) & save_pages) != 0)
        return sense::bad_field;
    if (length == 0)
        return sense::good;
    if (command_->flow != PacketCommand::Flow::to_drive || length > command_->data.size() ||
        length < list_header_size)
        return sense::bad_list_length;
    command_->transferred = length;

    Settings next = settings_; // a list with a fault changes nothing
    for (ConstBytes list = command_->data.first(length).subspan(list_header_size); !list.empty();) {
        if (list.size() < page_header_size || list.size() < page_header_size + list[1])
            return sense::bad_list_length;
        const ConstBytes page = list.first(page_header_size + list[1]);
        const u8 code = page[0] & all_pages;
        if (code == capabilities || page.size() != page_size(code))
            return sense::bad_parameter;
        if (code == audio_control)
            copy_bytes(bytes_of(next.ports), page.subspan(ports_offset));
        else
            next.block_type = page[block_type_offset] & 0x0F;
        list = list.subspan(page.size());
    }
    if (next.block_type != raw_block &&
        (next.block_type < mode_1_block || next.block_type > form_1_block))
        return sense::bad_parameter;
    settings_ = next;
    if (playback_)
        playback_->route(next.ports[0], next.ports[1]);
    return sense::good;
}

} // namespace virtual_cd
