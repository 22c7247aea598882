// The virtual drive's firmware: carries out one MMC packet on a Disc. It knows nothing of tasks or
// interrupts. The commands are in unit.cpp (state and tray), unit_sectors.cpp, unit_toc.cpp,
// unit_audio.cpp (with the sub-channel) and unit_pages.cpp.
#pragma once

#include "drivers/cdrom/mmc.h"
#include "drivers/virtual_cd/disc.h"
#include "drivers/virtual_cd/playback.h"
#include "kernel/lib/endian.h"

namespace virtual_cd {

namespace sense {
inline constexpr Sense good{};
inline constexpr Sense no_disc{Sense::not_ready, mmc::medium_not_present, 1};
inline constexpr Sense tray_open{Sense::not_ready, mmc::medium_not_present, 2};
inline constexpr Sense removal_prevented{Sense::not_ready, mmc::removal_prevented, 2};
inline constexpr Sense write_error{Sense::medium_error, 0x0C};
inline constexpr Sense read_error{Sense::medium_error, mmc::unrecovered_read_error};
inline constexpr Sense no_resources{Sense::hardware_error, 0x55, 3};
inline constexpr Sense bad_list_length{Sense::illegal_request, 0x1A};
inline constexpr Sense bad_opcode{Sense::illegal_request, mmc::invalid_opcode};
inline constexpr Sense bad_address{Sense::illegal_request, mmc::address_out_of_range};
inline constexpr Sense bad_field{Sense::illegal_request, mmc::invalid_field};
inline constexpr Sense bad_parameter{Sense::illegal_request, 0x26};
inline constexpr Sense out_of_sequence{Sense::illegal_request, 0x2C};
inline constexpr Sense cannot_save{Sense::illegal_request, 0x39};
inline constexpr Sense wrong_track_mode{Sense::illegal_request, mmc::illegal_mode_for_track};
inline constexpr Sense new_disc{Sense::unit_attention, mmc::medium_may_have_changed};
inline constexpr Sense write_protected{Sense::data_protect, 0x27};
inline constexpr Sense aborted{Sense::aborted_command};
} // namespace sense

class Unit final : AudioSource, Pinned {
public:
    using PlaybackMaker = Result<Box<Playback>> (*)(AudioSource&);

    Unit(Ref<Disc> disc, PlaybackMaker make_playback);

    // Sets the command's outcome, count and sense. May sleep.
    void execute(PacketCommand& command);
    // Lets go of the disc and its files for good. Not while a command runs.
    void remove_disc();
    // Why the disc last failed to give or take a sector, which sense data cannot say.
    const Error& last_fault() const { return last_fault_; }

private:
    static constexpr u32 batch_sectors = 32;
    enum class MediaEvent : u8 { none = 0, arrived = 2, removed = 3 };

    // The packet's fields, by offset.
    u8 byte(usize offset) const { return ConstBytes(command_->packet.bytes)[offset]; }
    template <class Field>
    u32 field(usize offset) const {
        return view_as<Field>(ConstBytes(command_->packet.bytes).subspan(offset));
    }
    bool has_disc() const { return disc_ && !tray_open_ && !files_lost_; }
    bool is_recorder() const { return disc_ && disc_->writable(); }

    Sense dispatch();
    // Adds to the reply. What the packet or the buffer has no room for is dropped.
    void send(ConstBytes bytes);
    template <usize size>
    Sense reply(const u8 (&bytes)[size]) {
        send(bytes);
        return sense::good;
    }
    Sense fault(const Error& error, Sense otherwise);

    Sense do_nothing() { return sense::good; }
    Sense request_sense();
    Sense inquiry();
    Sense start_stop_unit();
    Sense prevent_allow();
    Sense get_event_status();
    Sense get_configuration();

    Sense read_capacity();
    Sense read_10() { return read_user_data(field<Be16>(7)); }
    Sense read_12() { return read_user_data(field<Be32>(6)); }
    Sense read_user_data(u32 count);
    Sense read_cd();
    void send_fields(ConstBytes raw, SectorKind kind, bool formless);
    Result<void> send_subcode(u32 sector, u8 selection);
    Sense seek();
    Sense write();
    Sense synchronize_cache();
    bool on_disc(u32 sector, u32 count) const;
    void move_to(u32 sector);

    Sense read_toc();
    Sense list_tracks(u8 from);
    Sense list_last_session();
    Sense list_lead_ins(u8 from);
    void send_toc_header(usize entry_bytes, u8 first, u8 last);
    void send_toc_entry(const Track& track, u8 number, u32 start);

    Sense read_sub_channel();
    void send_position();
    void send_code(StringView code);
    void send_address(u32 sector);
    Sense play_audio_msf();
    Sense pause_resume();
    Sense stop_play();
    u8 take_audio_status();
    u32 position();
    Playback::State play_state() { return playback_ ? playback_->state() : Playback::State::idle; }
    Result<void> read_audio(u32 sector, Bytes out) override;

    struct Settings {
        OutputPort ports[4] = {{1, 0xFF}, {2, 0xFF}, {4, 0xFF}, {8, 0xFF}};
        u8 block_type = 8; // Mode 1
    };
    Sense mode_sense();
    Sense mode_select();
    usize write_page(u8 code, u8 which_values, Bytes out) const;
    Storage write_storage() const;

    Ref<Disc> disc_;
    PlaybackMaker make_playback_;
    Settings settings_;
    bool tray_open_ = false;
    bool locked_ = false;
    bool files_lost_ = false; // they were on a disc that has been taken out
    bool attention_ = false;
    MediaEvent event_ = MediaEvent::none;
    Sense last_sense_;
    Error last_fault_;

    u32 position_ = 0;
    bool follows_playback_ = false; // and position_ is out of date
    bool end_reported_ = false;

    PacketCommand* command_ = nullptr;
    usize room_ = 0;
    usize offered_ = 0; // bytes, whether there was room for them or not
    u8 batch_[batch_sectors * raw_size];

    Box<Playback> playback_; // made at the first PLAY; last, as it reads the disc until it is gone
};

} // namespace virtual_cd
