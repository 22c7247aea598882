#include "drivers/cdrom/driver.h"

#include "drivers/cdrom/steps.h"
#include "drivers/faults.h"

namespace cdrom {

namespace {

constexpr Milliseconds pause_before_retry = 100;

} // namespace

Driver::Driver(StringView device_name, PacketTransport& transport, Ref<Shared> transport_owner)
    : CdDevice(device_name), transport_(transport), transport_owner_(moved(transport_owner)) {
    transport.connect(*this);
}

Driver::~Driver() {
    RequestHeader& ahead = drive.prefetch.request.header;
    if (drive.prefetch.started) {
        cancel(ahead);
        (void)wait(ahead);
    }
}

void Driver::interrupt() {
    // A request may finish within serve(). The loop takes the next, so the stack does not grow.
    if (replace(dispatching_, true))
        return;
    while (active_ == nullptr && first_request() != nullptr) {
        active_ = first_request();
        withdrawn_ = false;
        progress = {};
        retries_ = Retries(timers::now());
        serve();
    }
    dispatching_ = false;
}

// First, catch up with what has happened in the drive since the last request.
void Driver::serve() {
    if (drive.lock_lost)
        return restore_lock(*this, [](Driver& d) { d.serve(); });
    if (drive.audio.playing)
        return check_play(*this, dispatch);
    dispatch(*this);
}

void Driver::dispatch(Driver& driver) {
    RequestHeader& request = driver.request();
    // Real callers often give just the header's length, so no more is demanded.
    if (request.length < sizeof(RequestHeader))
        return driver.finish(DeviceError::bad_length);
    if (request.unit != 0)
        return driver.finish(DeviceError::unknown_unit);
    first_step(request)(driver);
}

void Driver::send(const PacketCommand& command, Step done, Step refused) {
    command_ = command;
    on_done_ = done;
    on_refusal_ = refused;
    resend();
}

void Driver::ask(const Packet& packet, usize length, Step done, Step refused) {
    send({packet, Bytes(reply_).first(length)}, done, refused);
}

void Driver::resend() {
    if (withdrawn_)
        return finish(DeviceError::general_failure);
    transport_.submit(command_);
}

void Driver::packet_done() {
    faults::spoil(*this, command_);
    if (disc_has_left(command_))
        forget_disc();
    if (drive_has_restarted(command_)) {
        disc.powering_on = !disc.known && !disc.change_unreported;
        drive_was_reset(false);
    }
    drive.statistics.count(command_.outcome);
    // We cut its time short, so this says nothing about the drive.
    if (withdrawn_ && command_.outcome == PacketCommand::Outcome::timed_out)
        return finish(DeviceError::general_failure);
    switch (retries_.judge(command_, timers::now())) {
    case Verdict::accept:
        return on_done_(*this);
    case Verdict::refuse:
        return on_refusal_(*this);
    case Verdict::send_again:
        return resend();
    case Verdict::send_later:
        return pause_.start(pause_before_retry);
    case Verdict::start_over:
        return serve();
    case Verdict::drive_is_faulty:
        return finish(DeviceError::general_failure);
    case Verdict::drive_is_dead:
        return give_up_on_drive();
    }
}

void Driver::fail(Driver& driver) {
    const Sense sense = driver.command_.sense;
    if (sense.key == Sense::not_ready)
        driver.why_not_ready_ = why_not_ready(sense);
    driver.finish(to_device_error(sense));
}

void Driver::finish_not_ready(const char* why) {
    why_not_ready_ = why;
    finish(DeviceError::not_ready);
}

// Those behind would each wait as long, in vain. A new request gets a fresh try.
void Driver::give_up_on_drive() {
    while (RequestHeader* waiting = active_->next_for_device)
        complete_with_count(*waiting, DeviceError::not_ready, 0);
    finish_not_ready("drive not ready: it did not answer in time, even after a reset");
}

void Driver::finish(RequestStatus status) {
    complete_with_count(*replace(active_, nullptr), status, progress.moved);
    interrupt();
}

void Driver::complete_with_count(RequestHeader& request, RequestStatus status, u32 count) {
    // Every request that has a transfer address has its count in the same place.
    if (has_transfer_address(request.command))
        request.as<IoctlRequest>().count = count;
    complete(request, status.with(drive.audio.playing ? RequestStatus::busy_bit : 0));
}

void Driver::withdraw(RequestHeader& request) {
    if (&request != active_)
        return complete_with_count(request, DeviceError::general_failure, 0);
    withdrawn_ = true; // a packet cannot be called back, but none follows it
    transport_.hurry();
}

void Driver::forget_disc() {
    disc.forget();
    drive.audio = {};
    drive.abilities.known = false;
    drive.head = 0;
}

void Driver::drive_was_reset(bool change_likely) {
    drive.lock_lost = drive.locked;
    drive.audio = {};
    if (change_likely)
        forget_disc();
    else
        disc.in_doubt = true;
}

void Driver::describe(Writer& out) const {
    transport_.describe(out);
    if (drive.users != 0)
        print(out, ", opened by {}", drive.users);
}

Error Driver::explain(DeviceError error) const {
    return error == DeviceError::not_ready ? Error{Errc::not_ready, why_not_ready_}
                                           : to_error(error);
}

} // namespace cdrom
