// The IOCTLs for the door and the drive as a whole.
#include "drivers/cdrom/mmc_control.h"
#include "drivers/cdrom/steps.h"

namespace cdrom {

namespace {

// Device status takes three questions: is there a disc, is the door open, is it locked.
void report_status(Driver& driver) {
    block<DeviceStatus>(driver).bits = driver.drive.status_bits | driver.drive.abilities.bits |
                                       (driver.drive.locked ? 0U : DeviceStatus::door_unlocked);
    finish_ioctl<DeviceStatus>(driver);
}

void take_lock(Driver& driver) {
    if (const mmc::Capabilities* page = mmc::Capabilities::in(driver.reply()))
        driver.drive.locked = (page->mechanism & page->locked_bit) != 0;
    report_status(driver);
}

void ask_lock(Driver& driver) {
    driver.ask(mmc::Capabilities::sense(), sizeof(mmc::Capabilities), take_lock, report_status);
}

void take_door(Driver& driver) {
    if (driver.reply().size() >= sizeof(mmc::MediaEvent)) {
        const auto& event = view_as<mmc::MediaEvent>(driver.reply());
        if (event.event_class == event.media_class && (event.status & event.door_open_bit) != 0)
            driver.drive.status_bits |= DeviceStatus::door_open;
    }
    ask_lock(driver);
}

void take_presence(Driver& driver) {
    DriveState& drive = driver.drive;
    const bool empty = driver.last_command().sense.code == mmc::medium_not_present;
    drive.ejected &= empty;
    drive.status_bits =
        (empty ? DeviceStatus::no_disc : 0U) | (drive.ejected ? DeviceStatus::door_open : 0U);
    driver.ask(mmc::get_media_event(), sizeof(mmc::MediaEvent), take_door, ask_lock);
}

// The refusal of an empty drive does not matter.
template <Driver::Step next>
void unlock_then(Driver& driver) {
    driver.drive.locked = false;
    driver.ask(mmc::lock_door(false), 0, next, next);
}

void open_tray(Driver& driver) {
    driver.ask(mmc::move_tray(false), 0, [](Driver& d) {
        d.forget_disc(); // QEMU reports no change that we make ourselves
        d.drive.ejected = true;
        finish_ioctl<Eject>(d);
    });
}

void note_lock(Driver& driver) {
    driver.drive.locked = block<LockDoor>(driver).lock != 0;
    finish_ioctl<LockDoor>(driver);
}

void default_channels(Driver& driver) {
    if ((driver.drive.abilities.bits & DeviceStatus::controls_channels) == 0)
        return finish_ioctl<ResetDrive>(driver);
    send_channel_map(driver, {}, finish_ioctl<ResetDrive>);
}

void forget_settings(Driver& driver) {
    driver.drive.audio = {};
    driver.drive.control_reply.size = driver.drive.control_reply.taken = 0;
    drop_prefetch(driver);
    learn_abilities(driver, default_channels);
}

} // namespace

void device_status(Driver& driver) {
    learn_abilities(
        driver, [](Driver& d) { d.ask(mmc::test_unit_ready(), 0, take_presence, take_presence); });
}

void eject(Driver& driver) {
    unlock_then<open_tray>(driver);
}

void close_tray(Driver& driver) {
    driver.ask(mmc::move_tray(true), 0, [](Driver& d) {
        d.drive.ejected = false;
        finish_ioctl<CloseTray>(d);
    });
}

void lock_door(Driver& driver) {
    const u8 lock = block<LockDoor>(driver).lock;
    if (lock > 1)
        return Driver::unknown(driver);
    if (lock == 0)
        return unlock_then<note_lock>(driver);
    driver.ask(mmc::lock_door(true), 0, note_lock);
}

void restore_lock(Driver& driver, Driver::Step next) {
    driver.drive.lock_lost = false;
    driver.ask(mmc::lock_door(true), 0, next, next);
}

// By packets, because a reset of the channel would disturb the other drive on it.
void reset_drive(Driver& driver) {
    constexpr Driver::Step next = unlock_then<forget_settings>;
    driver.ask({{mmc::stop_play_code}}, 0, next, next);
}

} // namespace cdrom
