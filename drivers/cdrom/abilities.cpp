// Finding out what the drive can really do, with commands that change nothing.
#include "drivers/cdrom/mmc_control.h"
#include "drivers/cdrom/steps.h"

namespace cdrom {

namespace {

// The driver does these itself.
constexpr u32 always =
    DeviceStatus::interleaves | DeviceStatus::prefetches | DeviceStatus::takes_red_book;

void note(Driver& driver, u32 ability, bool present) {
    driver.drive.abilities.bits |= present ? ability : 0;
}

// "No disc" and "nothing to pause" both show that the drive knows the command.
bool was_understood(const Driver& driver) {
    return driver.last_command().sense.code != mmc::invalid_opcode;
}

ConstBytes good_reply(const Driver& driver) {
    return driver.last_command().outcome == PacketCommand::Outcome::good ? driver.reply()
                                                                         : ConstBytes();
}

// Whether the feature is current does not matter: that comes and goes with the disc.
void take_feature(Driver& driver) {
    note(driver, DeviceStatus::writes,
         good_reply(driver).size() >= sizeof(mmc::Feature) &&
             view_as<mmc::Feature>(driver.reply()).number == mmc::Feature::random_writable);
    driver.drive.abilities.known = true;
    driver.progress.with_abilities(driver);
}

void take_capabilities(Driver& driver) {
    const mmc::Capabilities* page = mmc::Capabilities::in(good_reply(driver));
    note(driver, DeviceStatus::reads_sub_channels,
         page != nullptr && (page->audio & page->sub_channel_bit) != 0);
    driver.ask(mmc::get_feature(mmc::Feature::random_writable), sizeof(mmc::Feature), take_feature,
               take_feature);
}

void take_audio_page(Driver& driver) {
    note(driver, DeviceStatus::controls_channels,
         (driver.drive.abilities.bits & DeviceStatus::plays_audio) != 0 &&
             mmc::AudioControl::in(good_reply(driver)) != nullptr);
    driver.ask(mmc::Capabilities::sense(), sizeof(mmc::Capabilities), take_capabilities,
               take_capabilities);
}

void take_pause(Driver& driver) {
    note(driver, DeviceStatus::plays_audio, was_understood(driver));
    driver.ask(mmc::AudioControl::sense(), sizeof(mmc::AudioControl), take_audio_page,
               take_audio_page);
}

// Nothing of ours is playing, since PLAY comes through here first.
void take_raw_read(Driver& driver) {
    note(driver, DeviceStatus::reads_raw, was_understood(driver));
    driver.ask(mmc::pause_or_resume(false), 0, take_pause, take_pause);
}

} // namespace

void learn_abilities(Driver& driver, Driver::Step next) {
    if (driver.drive.abilities.known)
        return next(driver);
    driver.drive.abilities.bits = always;
    driver.progress.with_abilities = next;
    driver.ask(mmc::read_cd(0, 0, mmc::RawPart::whole_sector), 0, take_raw_read, take_raw_read);
}

} // namespace cdrom
