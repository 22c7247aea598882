#include "drivers/virtual_cd/drive.h"

#include "kernel/cpu.h"

namespace virtual_cd {

namespace {

// Long enough for the drive that holds the image to spin up, and to be reset.
constexpr Milliseconds command_limit = 90'000;

} // namespace

Drive::Drive(Ref<Disc> disc, StringView source)
    : unit_(moved(disc), Playback::create), source_(source) {}

Drive::~Drive() {
    const InterruptLock lock;
    quitting_ = true;
    tasks::cancel(task_);
    while (task_ != 0)
        tasks::sleep_on(&task_);
}

Result<void> Drive::start(StringView task_name) {
    task_ = TRY(tasks::spawn(task_name, call<&Drive::run>, this));
    return {};
}

void Drive::unplug() {
    const InterruptLock lock;
    unplugging_ = true;
    tasks::cancel(task_);
    while (unplugging_)
        tasks::sleep_on(&task_);
}

void Drive::submit(PacketCommand& command) {
    CHECK(command_ == nullptr);
    command_ = &command;
    deadline_.start(command_limit);
    tasks::wake(&command_);
}

void Drive::hurry() {
    if (command_ != nullptr)
        tasks::cancel(task_);
}

void Drive::describe(Writer& out) const {
    print(out, "virtual drive, {}", source_);
    if (unit_.last_fault().code != Errc::none)
        print(out, " (last fault: {})", unit_.last_fault());
}

void Drive::run() {
    cpu::disable_interrupts();
    while (!quitting_) {
        if (unplugging_) {
            cpu::enable_interrupts();
            unit_.remove_disc();
            cpu::disable_interrupts();
            tasks::clear_cancel();
            unplugging_ = false;
            tasks::wake(&task_);
        } else if (command_ != nullptr) {
            run_command();
        } else {
            tasks::sleep_on(&command_);
        }
    }
    task_ = 0;
    tasks::wake(&task_);
}

void Drive::run_command() {
    cpu::enable_interrupts();
    (void)tasks::checkpoint(); // an endless chain of packets must not keep other tasks out
    if (!quitting_)
        unit_.execute(*command_);
    cpu::disable_interrupts();
    deadline_.stop();
    tasks::clear_cancel();
    command_ = nullptr;
    if (!quitting_) // or else the client is being destroyed
        client().packet_done();
}

} // namespace virtual_cd
