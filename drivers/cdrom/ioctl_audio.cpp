// The IOCTLs for audio channels and the sub-channels.
#include "drivers/cdrom/mmc_control.h"
#include "drivers/cdrom/steps.h"

namespace cdrom {

namespace {

constexpr u8 channel_count = 4;

void unknown_if_illegal(Driver& driver) {
    const bool illegal = driver.last_command().sense.key == Sense::illegal_request;
    illegal ? Driver::unknown(driver) : Driver::fail(driver);
}

template <class Reply>
void ask_sub_channel(Driver& driver, Driver::Step done, Driver::Step refused) {
    driver.ask(mmc::read_sub_channel<Reply>(), sizeof(Reply), done, refused);
}

// A drive with no Q channel to read is where we last sent it.
void report_head(Driver& driver) {
    HeadLocation& answer = block<HeadLocation>(driver);
    const u32 head = driver.drive.head;
    answer.location = answer.addressing == Addressing::hsg ? head : Msf::from_sector(head).packed();
    finish_ioctl<HeadLocation>(driver);
}

void take_head(Driver& driver) {
    if (driver.reply().size() >= sizeof(mmc::Position))
        if (const Msf time = view_as<mmc::Position>(driver.reply()).on_disc; time.is_sector())
            driver.drive.head = time.sector();
    report_head(driver);
}

void take_channels(Driver& driver) {
    const mmc::AudioControl* page = mmc::AudioControl::in(driver.reply());
    if (page == nullptr)
        return driver.finish(DeviceError::general_failure);
    for (u8 output = 0; output < channel_count; output++) {
        const auto& port = page->ports[output];
        const u8 inputs = port.inputs % (1 << channel_count);
        block<AudioChannels>(driver).outputs[output] = {
            inputs == 0 ? output : static_cast<u8>(__builtin_ctz(inputs)),
            inputs == 0 ? u8{0} : port.volume};
    }
    finish_ioctl<AudioChannels>(driver);
}

void take_q_channel(Driver& driver) {
    if (driver.reply().size() < sizeof(mmc::Position))
        return driver.finish(DeviceError::general_failure);
    const auto& now = view_as<mmc::Position>(driver.reply());
    // MMC has turned the numbers into binary. MSCDEX wants that for the times only.
    const u8 track = now.track == mmc::TocEntry::lead_out ? now.track : to_bcd(now.track);
    block<QChannel>(driver) = {
        {}, swap_nibbles(now.adr_control), track, to_bcd(now.index), now.in_track, 0, now.on_disc};
    finish_ioctl<QChannel>(driver);
}

void take_upc(Driver& driver) {
    if (driver.reply().size() < sizeof(mmc::Catalogue))
        return driver.finish(DeviceError::sector_not_found);
    const auto& catalogue = view_as<mmc::Catalogue>(driver.reply());
    if ((catalogue.flags & catalogue.valid_bit) == 0)
        return driver.finish(DeviceError::sector_not_found);
    constexpr u8 adr_catalogue = 2;
    UpcCode answer{.control = adr_catalogue, .frame = catalogue.frame};
    for (usize i = 0; i < sizeof catalogue.digits; i++)
        answer.digits[i / 2] |= (catalogue.digits[i] & 0x0F) << (i % 2 == 0 ? 4 : 0);
    block<UpcCode>(driver) = answer;
    finish_ioctl<UpcCode>(driver);
}

void read_sub_channels(Driver& driver) {
    constexpr u32 max_packet_sectors = 512;
    const SubChannels& wanted = block<SubChannels>(driver);
    const u32 start = to_sector(Addressing::red_book, wanted.start);
    if (u64{start} + wanted.count > driver.disc.sector_count)
        return driver.finish(DeviceError::sector_not_found);
    const u32 done = driver.progress.sub_channels_read;
    const u32 count = min(wanted.count - done, max_packet_sectors);
    if (count == 0)
        return finish_ioctl<SubChannels>(driver);
    if (wanted.buffer == nullptr)
        return driver.finish(DeviceError::general_failure);

    const Bytes buffer(wanted.buffer + usize{done} * sub_channel_size, count * sub_channel_size);
    driver.send({mmc::read_cd(start + done, count, mmc::RawPart::sub_channels), buffer,
                 PacketCommand::Flow::sectors},
                [](Driver& d) {
                    d.progress.sub_channels_read += d.reply().size() / sub_channel_size;
                    read_sub_channels(d);
                });
}

} // namespace

void head_location(Driver& driver) {
    if (block<HeadLocation>(driver).addressing > Addressing::red_book)
        return Driver::unknown(driver);
    ask_sub_channel<mmc::Position>(driver, take_head, report_head);
}

void audio_channels(Driver& driver) {
    driver.ask(mmc::AudioControl::sense(), sizeof(mmc::AudioControl), take_channels);
}

void set_audio_channels(Driver& driver) {
    const ChannelMap& map = block<SetAudioChannels>(driver);
    for (const auto& output : map.outputs)
        if (output.input >= channel_count)
            return driver.finish(DeviceError::general_failure);
    send_channel_map(driver, map, finish_ioctl<SetAudioChannels>);
}

void send_channel_map(Driver& driver, const ChannelMap& map, Driver::Step next) {
    constexpr u8 play_returns_at_once = 0x04;
    mmc::AudioControl page{};
    page.prepare_to_select();
    page.flags = play_returns_at_once;
    for (u8 output = 0; output < channel_count; output++)
        page.ports[output] = {static_cast<u8>(1 << map.outputs[output].input),
                              map.outputs[output].volume};
    copy_bytes(driver.scratch(), bytes_of(page));
    driver.send({page.select(), driver.scratch().first(sizeof page), PacketCommand::Flow::to_drive},
                next);
}

void q_channel(Driver& driver) {
    with_same_disc(driver, [](Driver& d) {
        ask_sub_channel<mmc::Position>(d, take_q_channel, unknown_if_illegal);
    });
}

void sub_channels(Driver& driver) {
    when_head_is_free(driver, read_sub_channels);
}

void upc_code(Driver& driver) {
    with_same_disc(driver, [](Driver& d) {
        ask_sub_channel<mmc::Catalogue>(d, take_upc, unknown_if_illegal);
    });
}

void audio_status(Driver& driver) {
    const DriveState::Audio& audio = driver.drive.audio;
    block<AudioStatus>(driver) = {{}, audio.paused, audio.start.packed(), audio.end.packed()};
    finish_ioctl<AudioStatus>(driver);
}

} // namespace cdrom
