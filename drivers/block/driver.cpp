#include "drivers/block/driver.h"

namespace block {

namespace {

constexpr u16 attribute_word = takes_32_bit_sectors | DeviceHeader::takes_generic_ioctl |
                               DeviceHeader::takes_ioctl_check | takes_removable_media |
                               non_ibm_format;
constexpr u32 max_failures = 3;
constexpr u32 max_time_outs = 2;

} // namespace

Driver::Driver(Box<Store> store) : Device("", attribute_word), store_(moved(store)) {
    store_->connect(*this);
}

void Driver::describe_unit(u8 unit, Writer& out) const {
    store_->describe(out);
    const Partition& partition = units_[unit].partition;
    if (partition.number != 0)
        print(out, ", partition {}", partition.number);
    if (partition.flaw != nullptr)
        out.write(", read-only");
}

// A store may finish within submit(). This loop takes every Step, so the stack does not grow.
void Driver::interrupt() {
    if (replace(dispatching_, true))
        return;
    for (;;) {
        if (active_ == nullptr && first_request() != nullptr) {
            active_ = first_request();
            withdrawn_ = false;
            moved_ = 0;
            next_step_ = &Driver::dispatch;
        }
        if (next_step_ == nullptr)
            break;
        (this->*replace(next_step_, nullptr))();
    }
    dispatching_ = false;
}

void Driver::command_done() {
    next_step_ = &Driver::judge_command;
    interrupt();
}

void Driver::move(Action action, u32 sector, Bytes data, Step then) {
    run_ = {action, sector, data, then, store_->max_sectors()};
    unflushed_ |= action == Action::write;
    if (action == Action::flush ? !unflushed_ : data.empty())
        return end_run(success);
    continue_run();
}

void Driver::continue_run() {
    if (withdrawn_)
        return end_run(DeviceError::general_failure);
    const Bytes rest = run_.data.subspan(usize{run_.moved} * Store::sector_size);
    command_ = {run_.action, run_.sector + run_.moved,
                rest.first(min(rest.size(), usize{run_.limit} * Store::sector_size))};
    store_->submit(command_);
}

void Driver::judge_command() {
    using enum StoreCommand::Outcome;
    const u32 sectors = command_.data.size() / Store::sector_size;
    const bool reading = run_.action == Action::read;
    switch (command_.outcome) {
    case good:
        unflushed_ &= run_.action != Action::flush;
        run_.moved += sectors;
        run_.failures = 0;
        if (usize{run_.moved} * Store::sector_size == run_.data.size())
            return end_run(success);
        break;
    case write_protected:
        return end_run(DeviceError::write_protected);
    case bad_sector:
        if (sectors > 1)
            run_.limit = sectors / 2;
        // A flush that fails has dropped a sector. Another would succeed, and hide the loss.
        else if (run_.action == Action::flush || ++run_.failures == max_failures)
            return end_run(reading ? DeviceError::read_fault : DeviceError::write_fault);
        break;
    case garbled:
        if (++run_.failures == max_failures)
            return end_run(DeviceError::general_failure);
        break;
    case timed_out:
        if (++run_.time_outs < max_time_outs)
            break;
        // Those behind would each wait as long, in vain. A new request gets a fresh try.
        while (RequestHeader* waiting = active_->next_for_device)
            complete_with_count(*waiting, DeviceError::not_ready, 0);
        return end_run(DeviceError::not_ready);
    }
    continue_run();
}

void Driver::end_run(RequestStatus status) {
    run_.status = status;
    next_step_ = run_.then;
}

void Driver::finish(RequestStatus status) {
    if (status.failed())
        why_ = {};
    const u32 count = moved_ == 0 ? 0 : moved_ / unit().scale();
    complete_with_count(*replace(active_, nullptr), status, count);
}

void Driver::finish(DeviceError code, const Error& why) {
    finish(code);
    why_ = {to_error(code).code, why.cause, why.detail};
}

void Driver::complete_with_count(RequestHeader& request, RequestStatus status, u32 count) {
    if (is_transfer(request.command))
        request.as<Transfer>().count = count;
    complete(request, status);
}

void Driver::withdraw(RequestHeader& request) {
    if (&request != active_)
        return complete_with_count(request, DeviceError::general_failure, 0);
    // A command cannot be called back, but none follows it. Only a transfer is long enough to care.
    withdrawn_ = is_transfer(request.command);
}

Error Driver::explain(DeviceError error) const {
    if (error == DeviceError::not_ready)
        return {Errc::not_ready, "drive not ready: it did not answer in time, even after a reset"};
    return why_.code == to_error(error).code ? why_ : to_error(error);
}

} // namespace block
